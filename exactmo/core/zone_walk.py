"""The search of zones inside one call of a backend, as ``Walk`` is for two objectives."""

from __future__ import annotations

import json
from collections.abc import Iterable
from fractions import Fraction
from typing import TypeVar

from exactmo.core.answers import Enumerated, Optimal, Stopped
from exactmo.core.control import Control
from exactmo.core.details import restored
from exactmo.core.ledger import Ledger
from exactmo.core.space import Box, Cut, Solution, Values
from exactmo.core.subproblems import Subproblem, Task
from exactmo.core.walk import Minimize, saved_state
from exactmo.core.zones import search_zones

SNAPSHOT_FORMAT = {"format": "exactmo-zones", "version": 1}

T = TypeVar("T")


class _Halted(Exception):
    def __init__(self, answer: Stopped) -> None:
        self.answer = answer


class ZoneWalk:
    """A ``Search`` of one box, with a ledger of its own. That ledger is also its snapshot."""

    gap = Fraction(0)

    def __init__(self, box: Box, minimize: Minimize, control: Control) -> None:
        self._ledger, self._minimize, self._control = Ledger(box), minimize, control
        saved = saved_state(SNAPSHOT_FORMAT, control)
        for values, decision in saved.get("solutions", ()):
            self._keep(Solution(tuple(values), restored(decision)))
        for upper, weights, level in saved.get("cuts", ()):
            self._ledger.add_cut(Cut(upper, weights, level))
        for solution in control.known:
            self._keep(solution)

    def finish(self) -> Enumerated | Stopped:
        try:
            search_zones(self)
        except _Halted as halt:
            return halt.answer
        return Enumerated(tuple(self._ledger.solutions))

    @property
    def upper(self) -> Values:
        return self._ledger.space.upper

    def open_corners(self) -> list[Values]:
        return list(self._ledger.open_corners(self.gap, self.upper))

    def stage(self, name: str) -> None:
        self._control.report(name)

    def solve(self, tasks: Iterable[Task[T]]) -> list[T]:
        return list(map(self._run, tasks))

    def _run(self, task: Task[T]) -> T:
        best = None
        try:
            while True:
                best = self._optimum(task.send(best))
        except StopIteration as end:
            result: T = end.value
            return result

    def _optimum(self, subproblem: Subproblem) -> Values | None:
        ledger, control, weights = self._ledger, self._control, subproblem.weights
        assert weights is not None
        if not ledger.settles(subproblem):
            self.stage(f"{len(ledger.solutions)} points so far")
            box = ledger.cuts.box_under(subproblem.upper)
            answer = Stopped() if control.should_stop() else self._minimize(weights, box)
            if isinstance(answer, Stopped):
                solutions, cuts = (*ledger.solutions, *answer.incumbents), (*ledger.cuts,)
                raise _Halted(Stopped(solutions, cuts + tuple(answer.cuts)))
            if isinstance(answer, Optimal):
                control.found(answer.solution)
            for cut in ledger.record(subproblem, answer):
                control.proved(cut)
            if control.wants_snapshot():
                control.save_snapshot([json.dumps(SNAPSHOT_FORMAT | ledger.contents()).encode()])
        best = ledger.incumbent(weights, subproblem.upper)
        return best.values if best else None

    def _keep(self, solution: Solution) -> None:
        if solution.values in self._ledger.space:
            self._ledger.add(solution)
