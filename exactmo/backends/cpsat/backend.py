"""The subproblems of any CP-SAT model with two linear objectives."""

from __future__ import annotations

import os
import warnings
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import gcd

import psutil
from ortools.sat.python import cp_model

from exactmo.backends.cpsat.linear import Bounds, Linear, bounds_of
from exactmo.backends.cpsat.solver import PRESOLVE_LIMIT, Assignment, new_solver, solve
from exactmo.backends.from_front import best_of
from exactmo.core.answers import Enumerated, Infeasible, Optimal, Stopped, Ties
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
    weighted,
)
from exactmo.core.walk import Walk

MAX_WEIGHTED_SUM = 2**53  # larger ones are kept from CP-SAT, which overflows at 2^62


@dataclass(frozen=True)
class Formulation:
    """A model that has no objective of its own, and the two to minimise over it.

    ``presolve`` says that its numbers are small enough for CP-SAT's presolve, and that it pays.
    """

    model: cp_model.CpModel
    objectives: tuple[Linear, Linear]
    presolve: bool = False

    @cached_property
    def bounds(self) -> Bounds:
        return bounds_of(self.model)

    def under(self, upper: Values) -> cp_model.CpModel:
        """A copy of the model, with both objectives kept strictly under ``upper``."""
        model = self.model.clone()
        for objective, bound in zip(self.objectives, upper, strict=True):
            objective.require_below(bound, model, self.bounds)
        return model


class CpSatBackend(Backend):
    """Solves a fresh copy of a subclass's model for each subproblem."""

    tuning = ""

    def __init__(self) -> None:
        self._resident_at_first: dict[int, int] = {}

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
        walk = Walk.resumed(box, control)

        def step(weights: Weights, part: Box) -> Optimal | Infeasible | Stopped:
            return self.improve_on([*control.known, *walk.steps[-1:]], weights, part, control)

        return walk.finish(step, control)

    def ties(
        self, points: Sequence[Values], limit: int, control: Control
    ) -> Sequence[Ties] | Stopped:
        formulation = self.formulate(control, listing=True)
        if formulation is None:
            return Stopped()
        lists: list[Ties] = []
        for point in points:
            control.report(f"CP-SAT, point {len(lists) + 1} of {len(points)}")
            listed = self._list(formulation, point, limit, control)
            if listed is None:
                return Stopped()
            lists.append(listed)
        return lists

    def must_stop(self, control: Control) -> bool:
        """CP-SAT heeds no memory limit, so the process is watched and the search stopped at it."""
        if control.should_stop():
            return True
        if control.memory is None:
            return False
        resident = psutil.Process().memory_info().rss
        if resident - self._resident_at_first.setdefault(os.getpid(), resident) <= control.memory:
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
        """Asks CP-SAT only for solutions that beat the best known one in the box."""

        def cost(solution: Solution) -> int:
            return weighted(weights, solution.values)

        def excess(solution: Solution) -> int:
            return sum(max(0, solution.values[axis] + 1 - box.upper[axis]) for axis in (0, 1))

        common = gcd(*weights)
        weights = weights[0] // common, weights[1] // common
        nearest = min(known, key=lambda solution: (excess(solution), cost(solution)), default=None)
        found = [nearest] if nearest is not None and not excess(nearest) else []
        if found and cost(found[0]) <= weighted(weights, box.lower):
            return Optimal(found[0])
        formulation = None if self.must_stop(control) else self.formulate(control)
        if formulation is None:
            return Stopped(tuple(found))
        goal = Linear.mix(weights, formulation.objectives)
        magnitude = goal.magnitude(formulation.bounds)
        if sum(weights) > 1 and magnitude >= MAX_WEIGHTED_SUM:
            return best_of(self.enumerate(box, control), weights)

        model = formulation.under(box.upper)
        goal.minimize_in(model)
        if found:
            goal.require_below(cost(found[0]), model, formulation.bounds)
        if nearest is not None:
            hint = self.hint(nearest.decision)
            model.proto.clear_solution_hint()
            model.proto.solution_hint.vars.extend(range(len(hint)))
            model.proto.solution_hint.values.extend(hint)

        def receive(assignment: Assignment) -> None:
            solution = self.decode(formulation, assignment)
            control.found(solution)
            found[:] = [min([*found, solution], key=cost)]

        presolve = formulation.presolve and magnitude < PRESOLVE_LIMIT
        solver = new_solver(control.threads, presolve=presolve, tuning=self.tuning)
        verdict = solve(solver, model, lambda: self.must_stop(control), receive)
        if verdict.closed:
            return Optimal(found[0]) if found else Infeasible()
        if verdict.floor is None:
            return Stopped(tuple(found))
        level = min(verdict.floor + goal.constant, cost(found[0]))
        return Stopped(tuple(found), (Cut(box.upper, weights, level),))

    def _list(
        self, formulation: Formulation, point: Values, limit: int, control: Control
    ) -> Ties | None:
        decisions: dict[Decision, None] = {}

        def receive(assignment: Assignment) -> None:
            solution = self.decode(formulation, assignment)
            if solution.values != point:
                raise SolverError(f"{point} was proven optimal, but {solution.values} beats it")
            decisions[solution.decision] = None

        if self.must_stop(control):
            return None
        model = formulation.under((point[0] + 1, point[1] + 1))
        solver = new_solver(
            control.threads, presolve=formulation.presolve, list_all=True, tuning=self.tuning
        )
        verdict = solve(solver, model, lambda: self.must_stop(control), receive, most=limit + 1)
        truncated = len(decisions) > limit
        return Ties(tuple(decisions)[:limit], truncated) if truncated or verdict.closed else None
