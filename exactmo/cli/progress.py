"""One live line on standard error while a search runs, on a terminal only."""

from __future__ import annotations

import sys
from contextlib import suppress
from datetime import timedelta
from typing import TYPE_CHECKING, Self

from exactmo.core.wording import counted, number_text, percent_text, printable

if TYPE_CHECKING:
    from rich.live import Live

    from exactmo.run.progress import Progress, ProgressCallback

DELAY = 0.3  # a run that ends sooner shows nothing, and does not pay for loading Rich
REFRESH = 0.08


def progress_line(progress: Progress) -> str:
    """The figures come first, since a narrow terminal cuts the end off."""
    parts = [str(timedelta(seconds=int(progress.seconds))), progress.stage]
    if progress.points:
        proven = f", {progress.proven} proven" if progress.proven else ""
        parts.append(counted(progress.points, "point") + proven)
    if progress.gap is not None and progress.gap < 1:
        parts.append(f"gap {percent_text(progress.gap)}")
    for name, values in (("best", progress.best), ("bound", progress.bounds)):
        if values:
            parts.append(f"{name} {', '.join(map(number_text, values))}")
    if progress.subproblems > 1:
        parts.append(counted(progress.subproblems, "subproblem"))
    return printable(" | ".join(filter(None, [*parts, progress.activity])))


class ProgressLine:
    """Drawn by the run's own heartbeat: a drawing thread could hold a lock when a worker forks."""

    def __init__(self) -> None:
        self._live: Live | None = None
        self._next = DELAY

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def callback(self) -> ProgressCallback | None:
        """What draws the line; None off a terminal."""
        return self._show if sys.stderr is not None and sys.stderr.isatty() else None

    def _show(self, progress: Progress) -> None:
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
        """Erases the line."""
        if self._live is not None:
            with suppress(OSError):
                self._live.stop()
