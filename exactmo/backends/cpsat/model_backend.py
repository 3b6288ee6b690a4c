"""The backend behind a ``ModelProblem``."""

from __future__ import annotations

import re
import time
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from itertools import product
from math import inf
from operator import lt, mul
from typing import Any
from weakref import proxy

from ortools.sat.python import cp_model

from exactmo.backends.cpsat import short_searches
from exactmo.backends.cpsat.backend import CpSatBackend, Formulation, ShortSearch
from exactmo.backends.cpsat.branch_and_bound import BranchAndBound
from exactmo.backends.cpsat.linear import Linear, bounds_of
from exactmo.backends.cpsat.monitor import SolverMonitor
from exactmo.backends.cpsat.narrowing import narrowed
from exactmo.backends.cpsat.rows import listed
from exactmo.backends.cpsat.short_searches import ShortSearchPolicy
from exactmo.backends.cpsat.solver import PRESOLVE_LIMIT, Assignment, new_solver, solve
from exactmo.backends.cpsat.time_slice import TimeSlice
from exactmo.backends.cpsat.warm_start import warm_start
from exactmo.core.answers import Infeasible, Optimal, Stopped
from exactmo.core.control import Control
from exactmo.core.errors import InputError
from exactmo.core.space import (
    Box,
    Cut,
    Decision,
    Solution,
    Values,
    Weights,
    nondominated,
    shifted,
    weighted,
    with_value,
)

MAX_SHORT_SEARCH_SUM = 2**44  # past this, the linear relaxation's floats are too coarse to guide it
# Presolve counts as stuck after so many seconds, and one more for so many characters of the model.
PRESOLVE_SECONDS, PRESOLVE_PACE = 1.0, 20_000
CAPS = 2**16, 2**20, 2**24  # on an objective of a schedule whose domains are too wide for presolve

Improve = Callable[[Sequence[Solution], Weights, Box, Control], Optimal | Infeasible | Stopped]


class ModelBackend(CpSatBackend):
    """A decision is the value of every variable. ``text`` is the model in CP-SAT's text format."""

    def __init__(self, text: str, objectives: tuple[Linear, ...]) -> None:
        super().__init__()
        model = cp_model.CpModel()
        if not model.proto.parse_text_format(text):
            raise InputError("this version of OR-Tools cannot read the model")
        self._text = text
        seconds = PRESOLVE_SECONDS + len(text) / PRESOLVE_PACE
        self._formulation = Formulation(
            model, objectives, _is_modest(text, model, objectives), seconds
        )
        self._tuning = short_searches.tuning_for(model)
        self.linear = self._tuning is not None
        if self.linear:  # by default, clauses such as covering rows stay out of the relaxation
            self.tuning = "linearization_level: 2"
        self._is_schedule = short_searches.is_schedule(model)
        self._narrowed: dict[tuple[int, int], ModelBackend | None] = {}  # by axis and cap
        self._incumbents: list[Solution] = []

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._text, self._formulation.objectives)

    def space(self) -> Box:
        least, most = zip(*self._formulation.ranges, strict=True)
        return Box(least, shifted(most, 1))

    def start(self, control: Control) -> None:
        """The warm start is skipped where points are known, as on a cluster or when resuming."""
        if control.deadline is not None and len(control.known) <= len(self.space().upper):
            warm_start(self, control, control.deadline)

    def improve_on(
        self, known: Sequence[Solution], weights: Weights, box: Box, control: Control
    ) -> Optimal | Infeasible | Stopped:
        """Tries short searches first. Their solutions are kept as incumbents for later calls."""
        if self._is_schedule and not self._formulation.modest:
            return self._by_caps(known, weights, box, control)
        return self._improve_on(known, weights, box, control)

    def release(self) -> None:
        super().release()
        for backend in filter(None, self._narrowed.values()):
            backend.release()

    def _by_caps(
        self, known: Sequence[Solution], weights: Weights, box: Box, control: Control
    ) -> Optimal | Infeasible | Stopped:
        """Hands the search to a modest copy of the model, under a cap that is known or guessed."""
        for cap, (axis, top) in product(CAPS, enumerate(box.upper)):
            if top <= cap and (backend := self._under(axis, cap, control)):
                return backend.improve_on(known, weights, box, control)
        axis = weights.index(max(weights))
        for cap in CAPS:
            if box.lower[axis] < cap and (backend := self._under(axis, cap, control)):
                answer = backend.improve_on(known, weights, box.below(axis, cap), control)
                beyond = weighted(weights, with_value(box.lower, axis, cap))
                if isinstance(answer, Optimal):
                    if weighted(weights, answer.solution.values) <= beyond:
                        return answer
                    known = [*known, answer.solution]
                elif isinstance(answer, Stopped):
                    return answer
        return self._improve_on(known, weights, box, control)

    def _under(self, axis: int, cap: int, control: Control) -> ModelBackend | None:
        """For the solutions with one objective under a cap, if that makes the model modest."""
        if (axis, cap) not in self._narrowed:
            # It can take seconds, and a process of its own can be ended at a limit.
            narrow = partial(ModelBackend._text_under, axis=axis, cap=cap)
            if (text := self._ask(narrow, SolverMonitor(control, self.must_stop))) is None:
                return None
            backend = ModelBackend(text, self._formulation.objectives) if text else None
            self._narrowed[axis, cap] = backend if backend and backend._formulation.modest else None
        return self._narrowed[axis, cap]

    def _text_under(self, control: Control, axis: int, cap: int) -> str:
        model = narrowed(self._formulation, axis, cap)
        return "" if model is None else str(model.proto)

    def _improve_on(
        self, known: Sequence[Solution], weights: Weights, box: Box, control: Control
    ) -> Optimal | Infeasible | Stopped:
        self._incumbents = [
            each for each in self._incumbents if all(map(lt, each.values, box.upper))
        ]
        self._incumbents = nondominated(self._incumbents)
        sizes = self._formulation.magnitudes
        options = short_searches.tie_breaking(weights, box), weights
        fitting = (each for each in options if weighted(each, sizes) < MAX_SHORT_SEARCH_SUM)
        # With no relaxation, a bound on a weighted sum prunes far less than one on an objective.
        refined = next(fitting, None) if self.linear else weights
        failed, answer = [], None
        for policy, search in self._short_searches:
            if refined is None or not policy.due():
                continue
            if answer := self._short_search(
                partial(search, [*known, *self._incumbents], refined, box),
                policy.allowance,
                weights,
                refined,
                control,
            ):
                policy.succeeded()
                break
            failed.append((policy, time.monotonic()))
        answer = answer or self.search([*known, *self._incumbents], weights, box, control)
        for policy, ended in failed:
            policy.failed(time.monotonic() - ended)
        return answer

    @cached_property
    def _short_searches(self) -> list[tuple[ShortSearchPolicy, Improve]]:
        """In the order in which they are tried."""
        searches: list[tuple[float, Improve]] = []
        if self._tuning is not None:
            search = partial(CpSatBackend.search, proxy(self), short=ShortSearch(self._tuning))
            searches.append((short_searches.FIRST_ALLOWANCE, search))
            if own := BranchAndBound.of(self._formulation):
                before, after = short_searches.OWN_ALLOWANCES
                searches = [(before, own.search), *searches, (after, own.search)]
        elif self._is_schedule:
            short = ShortSearch(short_searches.SCHEDULING, presolve=True)
            search = partial(CpSatBackend.search, proxy(self), short=short)
            searches.append((short_searches.SCHEDULING_ALLOWANCE, search))
        return [(ShortSearchPolicy(allowance), search) for allowance, search in searches]

    def _short_search(
        self,
        search: Callable[[Control], Optimal | Infeasible | Stopped],
        allowance: float,
        weights: Weights,
        refined: Weights,
        control: Control,
    ) -> Optimal | Infeasible | Stopped | None:
        """None if it has used up its own time."""
        left = inf if control.deadline is None else control.deadline - time.monotonic()
        seconds = min(allowance, left / 2)
        if refined == weights:
            time_slice = TimeSlice(control, seconds)
        else:
            time_slice = TimeSlice(
                control, seconds, partial(short_searches.on_one_objective, weights)
            )
        answer = search(time_slice)
        self._incumbents += time_slice.solutions
        if isinstance(answer, Optimal) and refined != weights:
            axis, values = 1 - weights.index(0), answer.solution.values
            control.proved(Cut(with_value(values, axis, values[axis] + 1)))
        overran = isinstance(answer, Stopped) and time_slice.expired and not control.should_stop()
        return None if overran else answer

    def evaluate(self, decision: Decision) -> Values:
        return tuple(objective.at(decision) for objective in self._formulation.objectives)

    def admits(self, decision: Decision) -> bool:
        """Whether these values of the variables are a solution."""
        ranges = zip(decision, self._formulation.bounds, strict=True)
        if not all(lower <= value <= upper for value, (lower, upper) in ranges):
            return False
        model = self._formulation.model.clone()
        for index, value in enumerate(decision):
            model.add(model.get_int_var_from_proto_index(index) == value)
        found: list[Assignment] = []
        solve(new_solver(1, presolve=False), model, lambda: False, found.append)
        return bool(found)

    def formulate(self, control: Control, listing: bool = False) -> Formulation:
        return self._formulation

    def decode(self, formulation: Formulation, assignment: Assignment) -> Solution:
        values = tuple(objective.at(assignment) for objective in formulation.objectives)
        return Solution(values, assignment)

    def hint(self, decision: Decision) -> Sequence[int]:
        return decision


def _is_modest(text: str, model: cp_model.CpModel, objectives: Sequence[Linear]) -> bool:
    """Whether every number, and every sum that a linear row can reach, is fit for presolve."""
    open_ends = {cp_model.INT_MAX, -cp_model.INT_MIN}
    numbers = set(map(int, re.findall(r"\d{10,}", text))) - open_ends
    if max(numbers, default=0) >= PRESOLVE_LIMIT:
        return False
    bounds = bounds_of(model)
    sizes = [max(-lower, upper, 1) for lower, upper in bounds]
    rows = (row.linear for row in model.proto.constraints if row.has_linear())
    sums = (
        sum(map(mul, map(abs, listed(r.coeffs)), map(sizes.__getitem__, listed(r.vars))))
        for r in rows
    )
    return max([*sums, *(each.magnitude(bounds) for each in objectives)]) < PRESOLVE_LIMIT
