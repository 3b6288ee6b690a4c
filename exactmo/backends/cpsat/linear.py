"""Linear expressions over a model's variables, in Python's unbounded integers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import mul

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model_helper import CpObjectiveProto, LinearConstraintProto

from exactmo.core.space import Weights, weighted

Bounds = Sequence[tuple[int, int]]
"""The least and the greatest value of each of a model's variables."""


def bounds_of(model: cp_model.CpModel) -> Bounds:
    domains = (variable.domain for variable in model.proto.variables)
    return [(domain[0], domain[len(domain) - 1]) for domain in domains]


@dataclass(frozen=True)
class Linear:
    """``constant`` plus the sum of the terms, each a variable's index and its coefficient.

    The constant never reaches CP-SAT, which would hold it as a double.
    """

    terms: tuple[tuple[int, int], ...]
    constant: int = 0

    @classmethod
    def of(cls, expression: cp_model.LinearExpr) -> Linear:
        flat = cp_model.FlatIntExpr(expression)
        indices = (variable.index for variable in flat.vars)
        return cls(tuple(sorted(zip(indices, flat.coeffs, strict=True))), flat.offset)

    @classmethod
    def mix(cls, weights: Weights, parts: Sequence[Linear]) -> Linear:
        total: defaultdict[int, int] = defaultdict(int)
        for weight, part in zip(weights, parts, strict=True):
            for index, factor in part.terms if weight else ():
                total[index] += weight * factor
        constant = weighted(weights, tuple(part.constant for part in parts))
        return cls(tuple(term for term in sorted(total.items()) if term[1]), constant)

    def at(self, assignment: Sequence[int]) -> int:
        indices, factors = self._columns
        return self.constant + sum(map(mul, factors, map(assignment.__getitem__, indices)))

    def extremes(self, bounds: Bounds) -> tuple[int, int]:
        """The least and the greatest value that the variables' bounds allow."""
        least = sum([factor * bounds[index][factor < 0] for index, factor in self.terms])
        most = sum([factor * bounds[index][factor > 0] for index, factor in self.terms])
        return self.constant + least, self.constant + most

    def magnitude(self, bounds: Bounds) -> int:
        """No coefficient and no sum of some of the terms is further from zero."""
        return sum(
            abs(factor) * max(-bounds[index][0], bounds[index][1], 1)
            for index, factor in self.terms
        )

    def require_below(self, bound: int, model: cp_model.CpModel, least: int, greatest: int) -> None:
        """Its value is known to lie between ``least`` and ``greatest``."""
        if bound <= least:
            model.proto.constraints.add().bool_or.literals.extend([])
        elif bound <= greatest:
            row = model.proto.constraints.add().linear
            self.write(row)
            row.domain.extend([least - self.constant, bound - 1 - self.constant])

    def minimize_in(self, model: cp_model.CpModel) -> None:
        if self.terms:
            self.write(model.proto.objective)

    def write(self, target: LinearConstraintProto | CpObjectiveProto) -> None:
        target.vars.extend(self._columns[0])
        target.coeffs.extend(self._columns[1])

    @cached_property
    def _columns(self) -> tuple[list[int], list[int]]:
        return [index for index, _ in self.terms], [factor for _, factor in self.terms]
