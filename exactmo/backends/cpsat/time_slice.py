"""The control of a search that has only a share of the run's time."""

from __future__ import annotations

import time
from collections.abc import Callable

from exactmo.core.control import Control
from exactmo.core.space import Cut, Solution


class TimeSlice(Control):
    """The run's control with a nearer deadline. It keeps what is found, in ``solutions``.

    ``restate`` turns each cut into the one that the run gets.
    """

    def __init__(
        self, run: Control, seconds: float, restate: Callable[[Cut], Cut] = lambda cut: cut
    ) -> None:
        super().__init__(run.known, run.threads, run.memory, deadline=time.monotonic() + seconds)
        self.solutions: list[Solution] = []
        self._run, self._restate = run, restate

    @property
    def expired(self) -> bool:
        return super().should_stop()

    def should_stop(self) -> bool:
        return self._run.should_stop() or self.expired

    def found(self, solution: Solution) -> None:
        self.solutions.append(solution)
        self._run.found(solution)

    def proved(self, cut: Cut) -> None:
        self._run.proved(self._restate(cut))
