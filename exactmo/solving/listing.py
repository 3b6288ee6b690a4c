"""All the decisions of each point of a proven front, or as many as the limits allow."""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence
from itertools import zip_longest

from exactmo.core.answers import Stopped, Ties
from exactmo.core.errors import SolverError, warn
from exactmo.core.space import Decision, Solution, Values
from exactmo.run.search import Dispatcher
from exactmo.run.state import BACKEND_LIMIT, TIME_LIMIT, RunState

RESULT_COST = 4  # the time to check and write a decision, in evaluations of it
OVERTIME = 0.2  # seconds for which decisions are still checked once the run must stop


class Listing:
    """Every decision in it has been re-evaluated. It is ``complete`` if no limit cut it short."""

    def __init__(self, cap: int) -> None:
        self.cap, self.complete = cap, False
        self._checked: dict[Values, set[Decision]] = {}
        self._whole: set[Values] = set()  # the points whose decisions are all in `_checked`

    def of(self, solution: Solution) -> Ties:
        decisions = self._checked.get(solution.values) or {solution.decision}
        return Ties(tuple(sorted(decisions)), truncated=solution.values not in self._whole)

    def fill(self, run: RunState, search: Dispatcher) -> None:
        points = [solution.values for solution in run.ledger.solutions]
        self.complete = not points
        if not points or run.should_stop():
            return
        run.announce("all schedules")
        control = search.control()
        if control.deadline is not None:
            control.deadline -= self._seconds_for_result(run, control.deadline)
        answer = run.problem.backend.ties(points, self.cap, control)
        if isinstance(answer, Stopped):
            if not run.should_stop():
                run.stop(TIME_LIMIT if control.should_stop() else BACKEND_LIMIT)
            found: dict[Values, list[Decision]] = {point: [] for point in points}
            for solution in answer.incumbents:
                found.get(solution.values, []).append(solution.decision)
            self._check(run, {point: each[: self.cap] for point, each in found.items()})
            return
        if len(answer) != len(points):
            raise SolverError(f"the backend gave {len(answer)} lists for {len(points)} points")
        lists = dict(zip(points, answer, strict=True))
        self.complete = self._check(run, {point: each.decisions for point, each in lists.items()})
        for point, each in lists.items():
            all_checked = len(self._checked[point]) == len(each.decisions)
            if not 0 < len(each.decisions) <= self.cap or (self.complete and not all_checked):
                raise SolverError(f"the list for {point} is empty, too long or has repeats")
            if all_checked and not each.truncated:
                self._whole.add(point)

    def _seconds_for_result(self, run: RunState, deadline: float) -> float:
        """Enough for full lists, but at most half of the time that is left."""
        solutions, began = list(run.ledger.solutions), time.monotonic()
        sample = solutions[:20]
        for solution in sample:
            run.ledger.checked(solution)
        each = RESULT_COST * (time.monotonic() - began) / len(sample)
        return min(each * self.cap * len(solutions), (deadline - began) / 2)

    def _check(self, run: RunState, lists: Mapping[Values, Sequence[Decision]]) -> bool:
        """Takes the points in turns, so that each gets its share. Tells if all were checked."""
        self._checked = {point: set() for point in lists}
        left, end = sum(map(len, lists.values())), None
        places = (range(len(each)) for each in lists.values())
        for turn in zip_longest(*places):
            for (point, decisions), at in zip(lists.items(), turn, strict=True):
                if at is None:
                    continue
                if end is None and _must_end(run):
                    end = time.monotonic() + OVERTIME
                if end is not None and time.monotonic() > end:
                    warn(f"{left:,} more schedules were found, but no time was left to check them")
                    return False
                checked = run.ledger.checked(Solution(point, decisions[at]))
                self._checked[point].add(checked.decision)
                left -= 1
        return True


def _must_end(run: RunState) -> bool:
    """A run that only its backend has stopped still has the time that was set aside."""
    if not run.should_stop():
        return False
    backend_stopped = run.reason in (TIME_LIMIT, BACKEND_LIMIT) and not run.interrupts.received
    return not backend_stopped or run.settings.limits.seconds_left == 0
