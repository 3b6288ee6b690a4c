"""One live line on standard error while a search runs, on a terminal only."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import TYPE_CHECKING

from exactmo.core.wording import counted, printable
from exactmo.run.progress import Progress, ProgressCallback

if TYPE_CHECKING:
    from rich.live import Live

DELAY = 0.3  # a run that ends sooner shows nothing, and does not pay for loading Rich
REFRESH = 0.08


@contextmanager
def live_progress() -> Iterator[ProgressCallback | None]:
    """A progress callback that draws the line, which is erased at the end; None off a terminal."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    display = _Display()
    try:
        yield display.show
    finally:
        display.close()


def progress_line(progress: Progress) -> str:
    """The figures come first, since a narrow terminal cuts the end off."""
    parts = [str(timedelta(seconds=int(progress.seconds))), progress.stage]
    if progress.points:
        proven = f", {progress.proven} proven" if progress.proven else ""
        parts.append(counted(progress.points, "point") + proven)
    if progress.gap is not None and progress.gap < 1:
        parts.append(f"gap {progress.gap:.1%}")
    if progress.subproblems > 1:
        parts.append(counted(progress.subproblems, "subproblem"))
    return printable(" | ".join(filter(None, [*parts, progress.activity])))


class _Display:
    """Drawn by the run's own heartbeat: a drawing thread could hold a lock when a worker forks."""

    def __init__(self) -> None:
        self._live: Live | None = None
        self._next = DELAY

    def show(self, progress: Progress) -> None:
        if progress.seconds < self._next:
            return
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        self._next = progress.seconds + REFRESH
        with suppress(OSError):  # a terminal that has gone away must not end the search
            if self._live is None:
                console = Console(file=sys.stderr)
                self._live = Live(
                    console=console, auto_refresh=False, transient=True, redirect_stdout=False
                )
                self._live.start()
                console.show_cursor()  # or a killed run would leave the terminal without one
            line = Text(progress_line(progress), no_wrap=True, overflow="ellipsis")
            self._live.update(line, refresh=True)

    def close(self) -> None:
        if self._live is not None:
            with suppress(OSError):
                self._live.stop()
