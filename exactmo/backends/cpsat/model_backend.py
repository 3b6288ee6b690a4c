"""The backend behind a ``ModelProblem``."""

from __future__ import annotations

import re
import time
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from math import inf
from operator import lt, mul
from typing import Any

from ortools.sat.python import cp_model

from exactmo.backends.cpsat import short_searches
from exactmo.backends.cpsat.backend import CpSatBackend, Formulation, ShortSearch
from exactmo.backends.cpsat.cores import Core, CoreFormulation, Matrix
from exactmo.backends.cpsat.linear import Linear, bounds_of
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
        elif short_searches.is_schedule(model):
            self._tuning = short_searches.SCHEDULING
        self._policy = short_searches.ShortSearchPolicy(self._tuning == short_searches.SCHEDULING)
        self._windows = short_searches.Windows()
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
        """Tries a short search first. Its solutions are kept as incumbents for later calls."""
        self._incumbents = [
            each for each in self._incumbents if all(map(lt, each.values, box.upper))
        ]
        self._incumbents = nondominated(self._incumbents)
        sizes = self._formulation.magnitudes
        options = short_searches.tie_breaking(weights, box), weights
        fitting = (each for each in options if weighted(each, sizes) < MAX_SHORT_SEARCH_SUM)
        # With no relaxation, a bound on a weighted sum prunes far less than one on an objective.
        refined = next(fitting, None) if self.linear else weights
        if refined is None or not (self._tuning and self._policy.due()):
            return self.search([*known, *self._incumbents], weights, box, control)
        if answer := self._short_search(
            [*known, *self._incumbents], weights, refined, box, control
        ):
            self._policy.succeeded()
            return answer
        began = time.monotonic()
        answer = self.search([*known, *self._incumbents], weights, box, control)
        self._policy.failed(time.monotonic() - began)
        return answer

    def _short_search(
        self,
        known: Sequence[Solution],
        weights: Weights,
        refined: Weights,
        box: Box,
        control: Control,
    ) -> Optimal | Infeasible | Stopped | None:
        """None if it has used up its own time."""
        left = inf if control.deadline is None else control.deadline - time.monotonic()
        seconds = min(self._policy.allowance, left / 2)
        if refined == weights:
            time_slice = TimeSlice(control, seconds)
        else:
            time_slice = TimeSlice(
                control, seconds, partial(short_searches.on_one_objective, weights)
            )
        answer = self._by_windows(known, weights, refined, box, time_slice)
        self._incumbents += time_slice.solutions
        if isinstance(answer, Optimal) and refined != weights:
            axis, values = 1 - weights.index(0), answer.solution.values
            control.proved(Cut(with_value(values, axis, values[axis] + 1)))
        overran = isinstance(answer, Stopped) and time_slice.expired and not control.should_stop()
        return None if overran else answer

    def _by_windows(
        self,
        known: Sequence[Solution],
        weights: Weights,
        refined: Weights,
        box: Box,
        time_slice: TimeSlice,
    ) -> Optimal | Infeasible | Stopped:
        """Seeks the least value of one objective close to its relaxed bound, then further off.

        The narrower the window, the fewer variables are free in it.
        """
        short, axis = ShortSearch(self._tuning or ""), weights.index(max(weights))
        matrix = self._matrix if weights.count(0) == len(weights) - 1 else None
        if matrix is None or (relaxed := matrix.relaxed(axis, box.upper)) is None:
            return self.search(known, refined, box, time_slice, short)
        inside = (each.values[axis] for each in known if all(map(lt, each.values, box.upper)))
        for top in self._windows.tops(relaxed.least, min(inside, default=box.upper[axis] - 1) + 1):
            window = box.below(axis, top)
            if window.empty:
                answer: Optimal | Infeasible | Stopped = Infeasible()
                continue
            narrowed = partial(
                ModelBackend._of_core, core=matrix.core(relaxed.multiples, window.upper)
            )
            answer = self.search(
                known, refined, window, time_slice, short._replace(narrowed=narrowed)
            )
            if not isinstance(answer, Infeasible):
                break
        if isinstance(answer, Optimal):
            self._windows.note(answer.solution.values[axis] - relaxed.least)
        return answer

    @cached_property
    def _matrix(self) -> Matrix | None:
        return Matrix.of(self._formulation)

    def _of_core(self, core: Core) -> Formulation:
        assert self._matrix is not None
        return self._matrix.formulation(core)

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
        if isinstance(formulation, CoreFormulation):
            assignment = formulation.core.expanded(assignment)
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
        sum(map(mul, map(abs, _listed(r.coeffs)), map(sizes.__getitem__, _listed(r.vars))))
        for r in rows
    )
    return max([*sums, *(each.magnitude(bounds) for each in objectives)]) < PRESOLVE_LIMIT


def _listed(field: Sequence[int]) -> Iterator[int]:
    """Iterating over one of OR-Tools' fields ends in a C++ exception, which is slow."""
    return map(field.__getitem__, range(len(field)))
