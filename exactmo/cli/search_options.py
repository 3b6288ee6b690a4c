"""The flags of the commands that search, and how such a command ends."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Annotated

from typer import Option

from exactmo.cli.exits import Exit
from exactmo.cli.progress import live_progress
from exactmo.core.errors import Interrupted
from exactmo.core.front import Front
from exactmo.methods import METHODS
from exactmo.methods.ppm import DEFAULT_PARTITIONS
from exactmo.run.progress import ProgressCallback
from exactmo.solving import BACKENDS

MethodOption = Annotated[
    str, Option("--method", metavar="NAME", help=f"One of auto, {', '.join(METHODS)}.")
]
BackendOption = Annotated[
    str, Option("--backend", metavar="NAME", help=f"One of {', '.join(BACKENDS)}.")
]
WorkersOption = Annotated[
    int | None, Option("--workers", metavar="N", help="Cores to keep busy. Default: all available.")
]
PartitionsOption = Annotated[
    int | None,
    Option(
        "--partitions",
        metavar="K",
        help=f"Into how many parts ppm splits the front. Default: {DEFAULT_PARTITIONS}.",
    ),
]
TimeLimitOption = Annotated[
    float | None,
    Option("--time-limit", metavar="SECONDS", help="Stop then, with the best result so far."),
]
MemoryLimitOption = Annotated[
    str | None,
    Option(
        "--memory-limit",
        metavar="SIZE",
        help="Such as 500M or 4G, for all workers together. Default: 75% of what is available.",
    ),
]
CheckpointOption = Annotated[
    str | None,
    Option("--checkpoint", metavar="FILE", help="Save the run here; the same command resumes it."),
]
SchedulerOption = Annotated[
    str | None,
    Option("--scheduler", metavar="ADDRESS", help="Share the work out on this Dask cluster."),
]


def time_left(time_limit: float | None, started: float) -> float | None:
    """The limit less the time since ``started``. A bad limit is left for the library to refuse."""
    if time_limit is None or not time_limit > 0:
        return time_limit
    return max(time_limit - (time.monotonic() - started), 0.0)


def searched(search: Callable[[ProgressCallback | None], Front]) -> tuple[Front, Exit]:
    """Runs a search under the progress display. Ctrl-C gives a front too."""
    try:
        with live_progress() as progress:
            front = search(progress)
    except Interrupted as interruption:
        return interruption.front, Exit.INTERRUPTED
    return front, Exit.DONE if front.complete else Exit.PARTIAL
