"""What a run tells its progress callback."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """The state of a run. A callback that returns ``True`` stops the run as a time limit would.

    Attributes:
        seconds: the time since the call began.
        stage: which part of the method is running.
        activity: what the backend last said that it was doing.
        points: how many nondominated points are known.
        proven: how many of them are proven to be Pareto points.
        open_boxes: how many boxes may still hold other Pareto points.
        gap: how much better than the known points those could be, as a fraction.
        subproblems: how many subproblems the method has asked so far.
    """

    seconds: float
    stage: str
    activity: str = ""
    points: int = 0
    proven: int = 0
    open_boxes: int = 0
    gap: float | None = None
    subproblems: int = 0


ProgressCallback = Callable[[Progress], object]
