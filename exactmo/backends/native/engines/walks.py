"""Refines the time-indexed walks round by round, and raises the goal's lower corner to them."""

from dataclasses import dataclass

from exactmo.backends.native.bounds.context_walks import ContextWalks
from exactmo.backends.native.portfolio import Engine
from exactmo.backends.native.task import Task


@dataclass
class _Progress:
    """Of one objective."""

    seconds: float  # that its next round should take
    lower: int = 0
    stalls: int = 0  # rounds in a row that have gained nothing


class WalkRounds(Engine):
    def __init__(self, task: Task) -> None:
        super().__init__(task)
        (self._bound,) = (f for f in task.selection.filters if isinstance(f, ContextWalks))
        self._tuning, seconds = task.parameters.walks, self._bound.first_round_effort / 1e9
        self._progress = {at: _Progress(seconds) for at in self._bound.rounds}

    @classmethod
    def applies(cls, task: Task) -> bool:
        return task.anytime and any(isinstance(f, ContextWalks) for f in task.selection.filters)

    def share(self) -> float:
        at = self._next()
        return 0 if at is None else self._tuning.shares[not self._is_near(at)]

    def least_credit(self) -> float:
        """A round cannot be paused, and nothing shows yet that the first will pay."""
        at = self._next()
        return (
            0 if at is None else self._progress[at].seconds / (2 if self._bound.rounds[at] else 1)
        )

    def step(self, credit: float) -> None:
        if (at := self._next()) is None:
            return
        task, bound, progress = self.task, self._bound, self._progress[at]
        began = task.clock.now()
        task.control.report("refining the walks")
        lower = bound.improve(at)
        growth = (1 + self._tuning.growth) ** self._tuning.refinements
        progress.seconds = (task.clock.now() - began) * (growth if bound.rounds[at] > 1 else 0.5)
        progress.stalls = 0 if lower > progress.lower else progress.stalls + 1
        progress.lower = lower
        task.raise_lower(task.view.axes[at], lower)
        bound.idle = not any(self._is_near(each) for each in bound.walks)

    def _next(self) -> int | None:
        """Of the objectives that may still gain in time, that with most gap for its seconds."""
        left = self.task.clock.until(self.task.control.deadline) / 1.5
        able = [
            (self._is_near(at), self._own_gap(at) / max(each.seconds, 1e-6), at)
            for at, each in self._progress.items()
            if each.stalls < self._tuning.stalls and each.seconds < left and self._own_gap(at) > 0
        ]
        return max(able)[2] if able else None

    def _own_gap(self, at: int) -> float:
        """Between its bound and the best value known."""
        goal, axis = self.task.goal, self.task.view.axes[at]
        best = min((each.values[axis] for each in goal.inside), default=goal.box.upper[axis])
        if best <= goal.box.lower[axis]:
            return 0
        return (best - self._progress[at].lower) / max(1, abs(best))

    def _is_near(self, at: int) -> bool:
        """Whether a few more rounds may beat the best gap. The first waits to see it wide."""
        gap, tuning = self.task.goal.gap, self._tuning
        if not self._bound.rounds[at]:
            return self._bound.forces_idle_time or tuning.wide_gap < gap < 1
        return self._own_gap(at) * tuning.hope <= gap
