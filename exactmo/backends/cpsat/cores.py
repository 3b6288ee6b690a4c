"""The core of a linear model in a box: the variables that its solutions there can differ in.

Every solution meets any sum of multiples of the rows and of the box's caps. A variable whose factor
in that sum exceeds all the room that the sum leaves must stay at a bound. The linear relaxation
only suggests the multiples; they are rounded, and the rest is computed in integers.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import ceil, inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]
from ortools.sat.python import cp_model

from exactmo.backends.cpsat.backend import Formulation
from exactmo.backends.cpsat.linear import Linear
from exactmo.backends.cpsat.solver import Assignment
from exactmo.core.errors import SolverError
from exactmo.core.space import Values

Integers = NDArray[np.int64]

MAX_TERMS = 100_000  # past this, the relaxation takes too long to set up and to solve
_MAX_SUM = 2**59
_RELAXATION_MILLISECONDS = 100


class Core(NamedTuple):
    """The indices of the ``free`` variables, and the ``values`` of all, with zero for those."""

    free: Integers
    values: Integers

    def expanded(self, assignment: Assignment) -> Assignment:
        values = self.values.copy()
        values[self.free] = assignment
        return tuple(values.tolist())


@dataclass(frozen=True, kw_only=True)
class CoreFormulation(Formulation):
    core: Core


class Relaxed(NamedTuple):
    """``least`` is about the least value of the objective, which the multiples show."""

    least: int
    multiples: Integers


class Matrix:
    """A model's rows and then its objectives. Every sum that one can reach is below 2^30."""

    def __init__(self, formulation: Formulation) -> None:
        self._formulation = formulation
        rows = [row.linear for row in formulation.model.proto.constraints]
        sums = [*map(Linear.of_row, rows), *formulation.objectives]
        entries = [(number, *term) for number, each in enumerate(sums) for term in each.terms]
        self._rows, self._columns, self._factors = np.array(entries, np.int64).reshape(-1, 3).T
        self._lower, self._upper = np.array(formulation.bounds, np.int64).reshape(-1, 2).T
        self._sizes = np.array([each.magnitude(formulation.bounds) for each in sums], np.int64)
        limits = np.array([list(row.domain) for row in rows], np.int64).reshape(-1, 2)
        sizes = self._sizes[: len(rows), None]
        self._limits = limits.clip(-sizes - 1, sizes + 1)
        self._goals = slice(len(rows), None)
        self._model = cp_model.CpModel()
        self._axis: int | None = None

    @classmethod
    def of(cls, formulation: Formulation) -> Matrix | None:
        """None unless the numbers are modest, and all rows and domains are plain intervals."""
        proto = formulation.model.proto
        plain = all(len(variable.domain) == 2 for variable in proto.variables) and all(
            row.has_linear() and len(row.linear.domain) == 2 and not len(row.enforcement_literal)
            for row in proto.constraints
        )
        if not (plain and formulation.modest):
            return None
        indices = [index for row in proto.constraints for index in row.linear.vars]
        return (
            cls(formulation) if len(indices) <= MAX_TERMS and min(indices, default=0) >= 0 else None
        )

    def relaxed(self, axis: int, upper: Values) -> Relaxed | None:
        """Minimises one objective under the caps on the others. None if that fails."""
        solver, columns, rows = self._relaxation
        objective = self._formulation.objectives[axis]
        if axis != self._axis:
            self._axis = axis
            solver.Objective().Clear()
            for index, factor in objective.terms:
                solver.Objective().SetCoefficient(columns[index], factor)
        for number, (row, cap) in enumerate(zip(rows[self._goals], self._caps(upper), strict=True)):
            row.SetUb(inf if number == axis else cap)
        if solver.Solve() != solver.OPTIMAL:
            return None
        rough = -np.array([row.dual_value() for row in rows])
        rough[self._goals][axis] = 1
        if not (size := np.abs(rough) @ (self._sizes + 1)) < _MAX_SUM:
            return None
        least = ceil(solver.Objective().Value()) + objective.constant
        return Relaxed(least, np.rint(rough * (_MAX_SUM // size)).astype(np.int64))

    def core(self, multiples: Integers, upper: Values) -> Core:
        """Every solution under ``upper`` lies in it, whatever the multiples are."""
        least = np.append(self._limits[:, 0], -self._sizes[self._goals])
        most = np.append(self._limits[:, 1], self._caps(upper))
        factors = np.zeros_like(self._lower)
        np.add.at(factors, self._columns, multiples[self._rows] * self._factors)
        values = np.where(factors > 0, self._lower, self._upper)
        room = multiples @ np.where(multiples > 0, most, least) - factors @ values
        free = np.flatnonzero((np.abs(factors) <= room) & (self._lower < self._upper))
        values[free] = 0
        return Core(free, values)

    def formulation(self, core: Core) -> CoreFormulation:
        """Of the core alone. The model is overwritten by the next call."""
        spent = np.zeros_like(self._sizes)
        np.add.at(spent, self._rows, self._factors * core.values[self._columns])
        renumbered = np.full_like(self._lower, -1)
        renumbered[core.free] = np.arange(len(core.free))
        kept = renumbered[self._columns] >= 0
        columns, factors = renumbered[self._columns[kept]].tolist(), self._factors[kept].tolist()
        ends = self._rows[kept].searchsorted(np.arange(len(spent) + 1)).tolist()
        spans = [slice(start, end) for start, end in pairwise(ends)]
        bounds = zip(self._lower[core.free].tolist(), self._upper[core.free].tolist(), strict=True)
        limits = (self._limits - spent[: len(self._limits), None]).tolist()
        text = [f"variables{{domain:[{lower},{upper}]}}" for lower, upper in bounds]
        text += [
            f"constraints{{linear{{vars:{columns[span]} coeffs:{factors[span]} domain:{limit}}}}}"
            for span, limit in zip(spans, limits, strict=False)
        ]
        if not self._model.proto.parse_text_format("".join(text)):
            raise SolverError("OR-Tools cannot read the core of the model")
        goals = zip(
            self._formulation.objectives, spans[self._goals], spent[self._goals], strict=True
        )
        objectives = tuple(
            Linear(
                tuple(zip(columns[span], factors[span], strict=True)), whole.constant + int(part)
            )
            for whole, span, part in goals
        )
        return CoreFormulation(self._model, objectives, core=core)

    def _caps(self, upper: Values) -> list[int]:
        goals = zip(upper, self._formulation.objectives, self._formulation.magnitudes, strict=True)
        return [max(-size - 1, min(top - 1 - goal.constant, size)) for top, goal, size in goals]

    @cached_property
    def _relaxation(self) -> tuple[Any, list[Any], list[Any]]:
        """One solver for all searches, so that each starts from the last one's basis."""
        solver = pywraplp.Solver.CreateSolver("GLOP")
        solver.SetSolverSpecificParametersAsString("use_preprocessing:false use_dual_simplex:true")
        solver.SetTimeLimit(_RELAXATION_MILLISECONDS)
        columns = [solver.NumVar(lower, upper, "") for lower, upper in self._formulation.bounds]
        rows = [solver.Constraint(lower, upper) for lower, upper in self._limits.tolist()]
        rows += [solver.Constraint(-inf, inf) for _ in self._formulation.objectives]
        entries = self._rows.tolist(), self._columns.tolist(), self._factors.tolist()
        for row, column, factor in zip(*entries, strict=True):
            rows[row].SetCoefficient(columns[column], factor)
        return solver, columns, rows
