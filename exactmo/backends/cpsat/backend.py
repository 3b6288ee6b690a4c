"""The subproblems of any CP-SAT model with linear objectives."""

from __future__ import annotations

import os
import time
import warnings
from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from math import gcd
from typing import NamedTuple

import psutil
from ortools.sat.python import cp_model

from exactmo.backends.cpsat.linear import Bounds, Linear, bounds_of
from exactmo.backends.cpsat.monitor import SolverMonitor
from exactmo.backends.cpsat.solver import (
    POLL_SECONDS,
    PRESOLVE_LIMIT,
    Assignment,
    Verdict,
    new_solver,
    solve,
)
from exactmo.backends.from_front import best_of
from exactmo.core.answers import Enumerated, Infeasible, Optimal, Stopped, Ties, stopped_listing
from exactmo.core.backend import Backend
from exactmo.core.control import Control
from exactmo.core.errors import ExactmoWarning, SolverError
from exactmo.core.space import (
    Box,
    Cut,
    Decision,
    Solution,
    Values,
    Weights,
    shifted,
    weighted,
)
from exactmo.core.walk import Walk
from exactmo.processes.calls import Lost, Result
from exactmo.processes.isolated import Isolated

MAX_WEIGHTED_SUM = 2**53  # larger ones are kept from CP-SAT, which overflows at 2^62


@dataclass(frozen=True)
class Formulation:
    """A model that has no objective of its own, and those to minimise over it.

    Attributes:
        modest: whether every number, and every sum that a row or an objective can reach, is known
            to be below ``PRESOLVE_LIMIT``.
        presolve_seconds: how long CP-SAT's presolve may take before it counts as stuck. It runs
            only on a modest model.
    """

    model: cp_model.CpModel
    objectives: tuple[Linear, ...]
    modest: bool = False
    presolve_seconds: float = 0

    @cached_property
    def bounds(self) -> Bounds:
        return bounds_of(self.model)

    @cached_property
    def ranges(self) -> list[tuple[int, int]]:
        return [objective.extremes(self.bounds) for objective in self.objectives]

    @cached_property
    def magnitudes(self) -> Values:
        return tuple(objective.magnitude(self.bounds) for objective in self.objectives)

    def under(self, upper: Values) -> cp_model.CpModel:
        """A copy of the model, with every objective kept strictly under ``upper``.

        The copy is overwritten by the next call in this process.
        """
        model = _scratch()
        model.proto.copy_from(self.model.proto)
        for objective, bound, span in zip(self.objectives, upper, self.ranges, strict=True):
            objective.require_below(bound, model, *span)
        return model


@cache
def _scratch() -> cp_model.CpModel:
    """Making a ``CpModel`` takes as long as a short search."""
    return cp_model.CpModel()


class ShortSearch(NamedTuple):
    """A search with these parameters and no hint. It has presolve only if it asks for that."""

    tuning: str
    presolve: bool = False


class CpSatBackend(Isolated, Backend):
    """Solves a fresh copy of a subclass's model for each subproblem.

    CP-SAT does not always hear a request to stop, so it runs in a process of its own.
    """

    tuning = ""

    def __init__(self) -> None:
        self._resident_at_first: dict[int, int] = {}
        self._next_measure = 0.0
        self._presolve_sticks = False

    @abstractmethod
    def formulate(self, control: Control, listing: bool = False) -> Formulation | None:
        """The model, or None if the call has to stop.

        For ``listing`` it must have exactly one solution for each decision.
        """

    @abstractmethod
    def decode(self, formulation: Formulation, assignment: Assignment) -> Solution:
        """The decision that an assignment stands for, with its true values."""

    @abstractmethod
    def hint(self, decision: Decision) -> Sequence[int]:
        """The values that a decision gives to the model's first variables, or to all."""

    def minimize(
        self, weights: Weights, box: Box, control: Control
    ) -> Optimal | Infeasible | Stopped:
        return self.improve_on(control.known, weights, box, control)

    def enumerate(self, box: Box, control: Control) -> Enumerated | Stopped:
        """The default walk, with each step as a hint for the next."""
        if len(box.upper) > 2:
            return super().enumerate(box, control)
        walk = Walk.resumed(box, control)

        def step(weights: Weights, part: Box) -> Optimal | Infeasible | Stopped:
            return self.improve_on([*control.known, *walk.steps[-1:]], weights, part, control)

        return walk.finish(step, control)

    def ties(
        self, points: Sequence[Values], limit: int, control: Control
    ) -> Sequence[Ties] | Stopped:
        if self.formulate(control) is None:
            return Stopped()
        lists: list[Ties] = []
        for point in points:
            control.report(f"CP-SAT, point {len(lists) + 1} of {len(points)}")
            search = partial(CpSatBackend._list, point=point, limit=limit)
            listed = self._ask(search, SolverMonitor(control, self.must_stop))
            if not isinstance(listed, Ties):
                done = stopped_listing(zip(points, (e.decisions for e in lists), strict=False))
                return Stopped(done.incumbents + (listed.incumbents if listed else ()))
            lists.append(listed)
        return lists

    def must_stop(self, control: Control) -> bool:
        """CP-SAT heeds no memory limit, so its process and this one are watched."""
        if control.should_stop():
            return True
        if control.memory is None or time.monotonic() < self._next_measure:
            return False
        if self._growth(os.getpid()) + self._growth(self.worker_pid) <= control.memory:
            self._next_measure = time.monotonic() + POLL_SECONDS
            return False
        warnings.warn(
            "CP-SAT has reached the memory limit and cannot go on with less; "
            "raise the limit or use fewer workers",
            ExactmoWarning,
            stacklevel=1,
        )
        return True

    def improve_on(
        self, known: Sequence[Solution], weights: Weights, box: Box, control: Control
    ) -> Optimal | Infeasible | Stopped:
        """``minimize``, from these solutions."""
        return self.search(known, weights, box, control)

    def search(
        self,
        known: Sequence[Solution],
        weights: Weights,
        box: Box,
        control: Control,
        short: ShortSearch | None = None,
    ) -> Optimal | Infeasible | Stopped:
        """Asks CP-SAT only for solutions that beat the best known one in the box."""

        def cost(solution: Solution) -> int:
            return weighted(weights, solution.values)

        def excess(solution: Solution) -> int:
            return sum(
                max(0, v + 1 - top) for v, top in zip(solution.values, box.upper, strict=True)
            )

        common = gcd(*weights)
        weights = tuple(weight // common for weight in weights)
        nearest = min(known, key=lambda solution: (excess(solution), cost(solution)), default=None)
        found = [nearest] if nearest is not None and not excess(nearest) else []
        if found and cost(found[0]) <= weighted(weights, box.lower):
            return Optimal(found[0])
        formulation = None if self.must_stop(control) else self.formulate(control)
        if formulation is None:
            return Stopped(tuple(found))
        magnitude = weighted(weights, formulation.magnitudes)
        if sum(weights) > 1 and magnitude >= MAX_WEIGHTED_SUM:
            return best_of(self.enumerate(box, control), weights)

        modest = formulation.modest and magnitude < PRESOLVE_LIMIT
        presolve = modest and not self._presolve_sticks and (short is None or short.presolve)
        monitor = SolverMonitor(
            control, self.must_stop, formulation.presolve_seconds if presolve else 0
        )
        search = partial(
            CpSatBackend._search,
            upper=box.upper,
            weights=weights,
            below=cost(found[0]) if found else None,
            near=None if short else nearest,
            tuning=short.tuning if short else self.tuning,
            presolve=monitor.presolve_seconds > 0,
        )
        verdict = self._ask(search, monitor) or Verdict(closed=False)
        if monitor.stuck:
            self._presolve_sticks = True
            return self.search([*known, *monitor.solutions], weights, box, control, short)
        found = sorted([*found, *monitor.solutions], key=cost)[:1]
        if verdict.closed:
            return Optimal(found[0]) if found else Infeasible()
        return Stopped(tuple(found), tuple(monitor.cuts[-1:]))

    def _ask(
        self, search: Callable[[CpSatBackend, Control], Result], monitor: SolverMonitor
    ) -> Result | None:
        """Runs ``search`` in CP-SAT's process. None if that had to be ended, or died."""
        if monitor.should_stop():
            return None
        result = self.call_isolated(search, monitor)
        if not isinstance(result, Lost):
            return result
        monitor.stuck |= monitor.presolving
        if not monitor.should_stop():
            message = f"CP-SAT's process failed ({result.reason}), so its search stays open"
            warnings.warn(message, ExactmoWarning, stacklevel=1)
        return None

    def _growth(self, pid: int | None) -> int:
        try:
            resident = psutil.Process(pid).memory_info().rss if pid else 0
        except psutil.Error:  # it has just died
            return 0
        return resident - self._resident_at_first.setdefault(pid or 0, resident)

    def _search(
        self,
        control: Control,
        upper: Values,
        weights: Weights,
        below: int | None,
        near: Solution | None,
        tuning: str,
        presolve: bool,
    ) -> Verdict | None:
        """Hands over ever better solutions under ``upper``, and bounds. ``near`` is the hint."""
        if (formulation := self.formulate(control)) is None:
            return None
        model = formulation.under(upper)
        goal = Linear.mix(weights, formulation.objectives)
        goal.minimize_in(model)
        if below is not None:
            least, most = (weighted(weights, end) for end in zip(*formulation.ranges, strict=True))
            goal.require_below(below, model, least, most)
        if near is not None:
            hint = self.hint(near.decision)
            model.proto.clear_solution_hint()
            model.proto.solution_hint.vars.extend(range(len(hint)))
            model.proto.solution_hint.values.extend(hint)

        costs = []

        def receive(assignment: Assignment) -> None:
            control.found(solution := self.decode(formulation, assignment))
            costs.append(weighted(weights, solution.values))

        def bounded(floor: int) -> None:
            # CP-SAT's bound holds only for solutions better than its last one.
            control.proved(Cut(upper, weights, min(floor + goal.constant, costs[-1])))

        solver = new_solver(control.threads, presolve=presolve, tuning=tuning)
        if presolve:
            SolverMonitor.report_presolve(solver, control)
        return solve(solver, model, control.should_stop, receive, bounded=bounded)

    def _list(self, control: Control, point: Values, limit: int) -> Ties | Stopped:
        if (formulation := self.formulate(control, listing=True)) is None:
            return Stopped()
        decisions: dict[Decision, None] = {}

        def receive(assignment: Assignment) -> None:
            solution = self.decode(formulation, assignment)
            if solution.values != point:
                raise SolverError(f"{point} was proven optimal, but {solution.values} beats it")
            decisions[solution.decision] = None

        model = formulation.under(shifted(point, 1))
        # With no bound to report, a listing could not tell a stuck presolve from a hard search.
        solver = new_solver(control.threads, presolve=False, list_all=True, tuning=self.tuning)
        verdict = solve(solver, model, control.should_stop, receive, most=limit + 1)
        truncated = len(decisions) > limit
        if truncated or verdict.closed:
            return Ties(tuple(decisions)[:limit], truncated)
        return stopped_listing([(point, decisions)])
