"""The one scheduler: it shares a task's time among engines, and knows none of them by name."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from fractions import Fraction

from exactmo.backends.native.task import Task
from exactmo.core.answers import Stopped
from exactmo.core.space import Cut


class Engine(ABC):
    """A search that works on a task in steps.

    It hands solutions to ``task.offer``, raises ``task.goal.box``, or proves a gap with
    ``task.goal.close``. If it can be split over a cluster or saved in a checkpoint, it does that
    within its steps, through ``task.control``.
    """

    def __init__(self, task: Task) -> None:
        self.task = task

    @classmethod
    @abstractmethod
    def applies(cls, task: Task) -> bool:
        """Whether the shop has the properties that it requires, and it is of any use."""

    @abstractmethod
    def step(self, credit: float) -> None:
        """Works for a short while. Its share has earned it ``credit`` seconds; more is a debt."""

    def share(self) -> float:
        """Its weight in the sharing of time: 0 while it has nothing to do, infinite to go first."""
        return 1

    def least_credit(self) -> float:
        """The seconds that it must have earned before its next step."""
        return 0

    def gap(self) -> Fraction | None:
        """The least gap that it has proven, if it competes with others to close the goal."""
        return None

    def stop(self) -> Sequence[Cut]:
        """Called when the run stops. Returns what its unfinished work has proven."""
        return ()


class Portfolio:
    """Stride scheduling: each engine is charged its time over its share, and the least goes next.

    Of the engines that have a gap, all but the best get a smaller share. An anytime task is timed
    by the clock. A single pass is timed by counted effort, so every run takes the same course.
    """

    def __init__(self, task: Task, kinds: Iterable[type[Engine]]) -> None:
        self.task = task
        self._charged = {kind(task): 0.0 for kind in kinds if kind.applies(task)}

    @property
    def closed(self) -> bool:
        return not (self.task.goal.gap and self.task.goal.most())

    def run(self) -> Stopped | None:
        """None once the goal's incumbents are proven."""
        while not self.closed:
            if self.task.control.should_stop():
                cuts = tuple(cut for engine in self._charged for cut in engine.stop())
                return Stopped(tuple(self.task.goal.inside), cuts)
            self.step()
        return None

    def step(self) -> None:
        shares = self._shares()
        due = {e: self._charged[e] + e.least_credit() / share for e, share in shares.items()}
        engine = min(due, key=lambda each: (due[each], -shares[each]))
        until = min((due[other] for other in due if other is not engine), default=math.inf)
        began = self._now()
        engine.step((until - self._charged[engine]) * shares[engine])
        self._charged[engine] += (self._now() - began) / shares[engine]

    def _shares(self) -> dict[Engine, float]:
        """Of the engines that have something to do. Of two equal gaps, the later listed leads."""
        shares = {engine: share for engine in self._charged if (share := engine.share())}
        gaps = {engine: gap for engine in reversed(shares) if (gap := engine.gap()) is not None}
        for engine in sorted(gaps, key=gaps.__getitem__)[1:]:
            shares[engine] *= self.task.parameters.portfolio.lagging_share
        return shares

    def _now(self) -> float:
        return self.task.clock.now() if self.task.anytime else self.task.effort / 1e9
