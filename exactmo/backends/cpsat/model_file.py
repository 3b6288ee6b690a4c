"""The ``ModelProblem`` of a linear model that was read from a file."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import mul

from ortools.sat.python import cp_model

from exactmo.backends.cpsat.expressions import check_reach
from exactmo.backends.cpsat.linear import Bounds
from exactmo.backends.cpsat.model_problem import ModelProblem
from exactmo.core.account import notes_of
from exactmo.core.errors import InputError
from exactmo.core.problem import Problem
from exactmo.core.space import Decision
from exactmo.models.last_rows import posed
from exactmo.models.linear import Exact, LinearModel, Row, Variable, extremes, split_names
from exactmo.models.whole import in_integers


class ModelFile(ModelProblem):
    """What can be solved exactly depends on the objectives, so each pick starts from the file."""

    def __init__(self, stated: LinearModel, names: str | Iterable[str | int] | None = None) -> None:
        aimed = stated if names is None else stated.aimed_at(split_names(names))
        self.stated, self._posed = stated.led_by(aimed.goals), posed(aimed)
        self.account = tuple(self._posed.account)
        self.notes = notes_of(self.account)
        whole = in_integers(self._posed)
        self._endless = whole.endless
        self._decimals = whole.decimals if any(whole.decimals) else None
        model = cp_model.CpModel()
        model.name = stated.name
        for variable, hull in zip(whole.model.variables, whole.hulls, strict=True):
            _add_variable(model, variable, *hull)
        sizes = [max(-lower, upper, 1) for lower, upper in whole.hulls]
        for row in whole.model.rows:
            _add_row(model, row, whole.hulls, sizes)
        self._take(model, whole.model.goals)

    def picked(self, names: str | Iterable[str | int] | None) -> ModelProblem:
        if names is None or tuple(names := split_names(names)) == self.objectives:
            return self
        return ModelFile(self.stated, names)

    def problem(self, listing: bool = False) -> Problem:
        if listing and self._endless:
            raise InputError(
                f"--all-schedules cannot list the solutions of {self._name}: the variable "
                f"{self._endless} is continuous or has no bound, and no objective settles it"
            )
        return super().problem()

    def decision(self, values: Sequence[Exact]) -> Decision | None:
        if fault := self._posed.fault(values):
            raise InputError(fault)
        decimals = self._decimals or [0] * len(values)
        shifted = [value * 10**count for value, count in zip(values, decimals, strict=True)]
        ranges = zip(shifted, self._bounds, strict=True)
        searched = all(v.denominator == 1 and lower <= v <= upper for v, (lower, upper) in ranges)
        return tuple(map(int, shifted)) if searched else None


def _add_variable(model: cp_model.CpModel, variable: Variable, lower: int, upper: int) -> None:
    check_reach(f"the variable {variable.name}", max(-lower, upper))
    low, high = max(lower, variable.lower), min(upper, variable.upper)
    spans = [[int(low), int(high)]] if low <= high else []
    spans += [[0, 0]] if variable.semi and lower <= 0 <= upper else []
    if not spans:
        model.add_bool_or([])
    domain = cp_model.Domain.from_intervals(spans or [[lower, lower]])
    model.new_int_var_from_domain(domain, variable.name)


def _add_row(model: cp_model.CpModel, row: Row, bounds: Bounds, sizes: Sequence[int]) -> None:
    """Limits that the sum cannot reach are moved in, so that no large number is left.

    ``sizes`` are the variables' greatest distances from zero, and at least 1.
    """
    least, most = extremes(row.terms, bounds)
    lower, upper = max(least, row.lower), min(most, row.upper)
    if (lower, upper) == (least, most):
        return
    constraint = model.proto.constraints.add()
    if row.condition is not None:
        index, value = row.condition
        constraint.enforcement_literal.append(index if value else -index - 1)
    if lower > upper:
        constraint.bool_or.literals.extend([])
        return
    factors, linear = list(map(int, row.terms.values())), constraint.linear
    reach = sum(map(mul, map(abs, factors), map(sizes.__getitem__, row.terms)))
    check_reach(f"the constraint {row.name}", reach)
    linear.vars.extend(list(row.terms))
    linear.coeffs.extend(factors)
    linear.domain.extend([int(lower), int(upper)])
