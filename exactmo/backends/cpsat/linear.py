"""Linear expressions over a model's variables, in Python's unbounded integers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ortools.sat.python import cp_model

from exactmo.core.space import Weights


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
    def mix(cls, weights: Weights, parts: tuple[Linear, Linear]) -> Linear:
        total: Counter[int] = Counter()
        for weight, part in zip(weights, parts, strict=True):
            total.update({index: weight * factor for index, factor in part.terms})
        constant = weights[0] * parts[0].constant + weights[1] * parts[1].constant
        return cls(tuple(term for term in sorted(total.items()) if term[1]), constant)

    def __neg__(self) -> Linear:
        return Linear(tuple((index, -factor) for index, factor in self.terms), -self.constant)

    def at(self, assignment: Sequence[int]) -> int:
        return self.constant + sum(factor * assignment[index] for index, factor in self.terms)

    def extremes(self, model: cp_model.CpModel) -> tuple[int, int]:
        """The least and the greatest value that the variables' domains allow."""
        ends = self._term_ends(model)
        return self.constant + sum(map(min, ends)), self.constant + sum(map(max, ends))

    def magnitude(self, model: cp_model.CpModel) -> int:
        """No coefficient and no sum of some of the terms is further from zero."""
        ends = self._term_ends(model)
        return sum(
            max(abs(low), abs(high), abs(factor))
            for (low, high), (_, factor) in zip(ends, self.terms, strict=True)
        )

    def require_below(self, model: cp_model.CpModel, bound: int) -> None:
        least, greatest = self.extremes(model)
        if bound <= least:
            model.add_bool_or([])
        elif bound <= greatest:
            row = model.proto.constraints.add().linear
            self._write(row)
            row.domain.extend([least - self.constant, bound - 1 - self.constant])

    def minimize_in(self, model: cp_model.CpModel) -> None:
        if self.terms:
            self._write(model.proto.objective)

    def _write(self, target: cp_model.cmh.LinearConstraintProto) -> None:
        target.vars.extend([index for index, _ in self.terms])
        target.coeffs.extend([factor for _, factor in self.terms])

    def _term_ends(self, model: cp_model.CpModel) -> list[tuple[int, int]]:
        variables = model.proto.variables
        domains = ((list(variables[index].domain), factor) for index, factor in self.terms)
        return [(factor * domain[0], factor * domain[-1]) for domain, factor in domains]
