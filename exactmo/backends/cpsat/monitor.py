"""The control of one search in CP-SAT's process."""

from __future__ import annotations

import time
from collections.abc import Callable
from math import inf

from ortools.sat.python import cp_model

from exactmo.core.control import Control
from exactmo.core.space import Cut, Solution

_PRESOLVING, _SEARCHING = "presolving", "searching"


class SolverMonitor(Control):
    """Collects solutions and cuts. Stops the search when the run stops or presolve takes too long.

    Presolve can go round for ever, even on a few small variables.
    """

    def __init__(
        self, run: Control, must_stop: Callable[[Control], bool], presolve_seconds: float = 0
    ) -> None:
        super().__init__(threads=run.threads)
        self.presolve_seconds = presolve_seconds
        self.solutions: list[Solution] = []
        self.cuts: list[Cut] = []
        self.stuck = False
        self._run, self._must_stop = run, must_stop
        self._stopped, self._stuck_at = False, inf

    @staticmethod
    def report_presolve(solver: cp_model.CpSolver, control: Control) -> None:
        """Called in CP-SAT's process before the search. The first bound ends the presolve."""
        control.report(_PRESOLVING)
        solver.best_bound_callback = lambda _: control.report(_SEARCHING)

    @property
    def presolving(self) -> bool:
        return self._stuck_at < inf

    def should_stop(self) -> bool:
        self.stuck = self.stuck or time.monotonic() > self._stuck_at
        self._stopped = self._stopped or self.stuck or self._must_stop(self._run)
        return self._stopped

    def found(self, solution: Solution) -> None:
        self._stuck_at = inf
        self.solutions.append(solution)
        self._run.found(solution)

    def proved(self, cut: Cut) -> None:
        self.cuts.append(cut)
        self._run.proved(cut)

    def report(self, activity: str) -> None:
        presolving = activity == _PRESOLVING
        self._stuck_at = time.monotonic() + self.presolve_seconds if presolving else inf
