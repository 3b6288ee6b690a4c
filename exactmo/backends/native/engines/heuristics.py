"""Local search and beam search as engines. They find solutions and prove nothing."""

from collections.abc import Callable
from itertools import count

from exactmo.backends.native.engines.beam import FlowBeams, PriceBeams
from exactmo.backends.native.goal import as_margin
from exactmo.backends.native.helper_control import HelperControl
from exactmo.backends.native.parameters import HeuristicParameters
from exactmo.backends.native.portfolio import Engine
from exactmo.backends.native.task import Task
from exactmo.core.staircase import Staircase
from exactmo.flowshop.objectives import Objective
from exactmo.heuristics.search import slowness
from exactmo.heuristics.seeding import less_late


def _next_factor(factor: float, found: bool, tuning: HeuristicParameters) -> float:
    """Turns shorten while nothing is found, as when the incumbents already are the front."""
    return 1.0 if found else max(tuning.least_effort_factor, factor * tuning.effort_decay)


class CountedHeuristics(Engine):
    """Beside a single pass, whose own sequences appear only in its last layer."""

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._tuning, self._beams = task.parameters.heuristics, FlowBeams(task)
        self._evaluations = 0  # granted so far

    @classmethod
    def applies(cls, task: Task) -> bool:
        return task.parameters.heuristics.enabled and not task.anytime

    def share(self) -> float:
        return self._tuning.single_pass_share

    def least_credit(self) -> float:
        """Each turn at least doubles the evaluations."""
        return self._evaluations * self.task.evaluation_effort / 1e9

    def step(self, credit: float) -> None:
        task, earned = self.task, int(credit * 1e9 / self.task.evaluation_effort)
        granted = earned + (0 if self._evaluations else self._tuning.first_evaluations)
        self._evaluations += granted
        task.effort += earned * task.evaluation_effort
        evaluations = int(granted * task.effort_factor)
        found = bool(task.selection.active) and self._beams.run(
            evaluations * task.evaluation_effort
        )
        found |= task.local_search(evaluations, seed=self._evaluations)
        task.effort_factor = _next_factor(task.effort_factor, found, self._tuning)


class TimedHeuristics(Engine):
    """In an anytime search. Their share of the time follows what they gain."""

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._tuning, self._began, seeds = task.parameters.heuristics, task.clock.now(), count()
        self._share = self._tuning.shares[1]
        heuristics: list[Callable[[int], bool]] = [
            FlowBeams(task).run,
            PriceBeams(task).run,
            lambda effort: task.local_search(effort // task.evaluation_effort, next(seeds)),
        ]
        # For each: the effort that it gets through in a second, and its effort factor.
        self._paces = dict.fromkeys(heuristics, (5e8, 1.0))

    @classmethod
    def applies(cls, task: Task) -> bool:
        return task.parameters.heuristics.enabled and task.anytime

    def share(self) -> float:
        return self._share

    def step(self, credit: float) -> None:
        """Turns grow with the time spent, since a wider beam is a better one."""
        goal, clock, tuning = self.task.goal, self.task.clock, self._tuning
        turn = self._share * (clock.now() - self._began) / 6
        turn = min(turn, clock.until(self.task.control.deadline) / 3)
        before = goal.most(as_margin(tuning.notable_gain * max(float(goal.gap), tuning.least_gap)))
        for heuristic, (speed, factor) in self._paces.items():
            seconds, began = max(tuning.shortest_turn, turn * factor), clock.now()
            found = heuristic(int(seconds * speed))
            if (taken := clock.now() - began) > seconds / 10:  # or it declined so small an effort
                speed *= min(max(seconds / taken, 0.5), 2)
                self._paces[heuristic] = speed, _next_factor(factor, found, tuning)
        notable = any(map(Staircase(solution.values for solution in goal.known).covers, before))
        self._share = tuning.shares[1] if notable else max(tuning.shares[0], self._share / 2)


class LeastLate(Engine):
    """Long runs on one measure of lateness alone, where the turns of the others are too short.

    That is so for tardy jobs, and for any measure in a shop whose sequences are slow to evaluate.
    """

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._tuning, self._runs = task.parameters.heuristics, count()
        self._shares = dict.fromkeys(self._axes(task), 1.0)

    @staticmethod
    def _axes(task: Task) -> list[int]:
        slow, objectives = slowness(task.shop) > 1, task.objectives
        late = (axis for axis in task.view.wanted if objectives[axis].needs_due_dates)
        return [axis for axis in late if slow or objectives[axis] is Objective.TARDY_JOBS]

    @classmethod
    def applies(cls, task: Task) -> bool:
        return TimedHeuristics.applies(task) and bool(cls._axes(task))

    def share(self) -> float:
        return max(map(self._share_of, self._shares))

    def least_credit(self) -> float:
        return self._tuning.shortest_turn

    def step(self, credit: float) -> None:
        task, tuning, axis = self.task, self._tuning, max(self._shares, key=self._share_of)
        before, run = self._least(axis), next(self._runs)
        helper = HelperControl(task.goal.known, task.control.threads, parent=task.control)
        evaluations = tuning.late_effort * helper.threads // task.evaluation_effort
        task.offer(less_late(task.shop, task.objectives, axis, evaluations, helper, run))
        less = max(tuning.least_late_share, self._shares[axis] * tuning.effort_decay)
        self._shares[axis] = 1.0 if self._least(axis) < before else less

    def _share_of(self, axis: int) -> float:
        return self._shares[axis] if self._least(axis) > self.task.goal.box.lower[axis] else 0

    def _least(self, axis: int) -> int:
        return min((each.values[axis] for each in self.task.goal.known), default=0)
