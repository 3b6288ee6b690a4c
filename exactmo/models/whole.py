"""Restates a linear model in bounded integers, with the same Pareto front."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor, gcd, inf, lcm
from typing import NamedTuple

from exactmo.core.errors import InputError
from exactmo.models import grid
from exactmo.models.bounds import Bounds
from exactmo.models.linear import (
    Exact,
    Limit,
    LinearModel,
    LinearObjective,
    Row,
    Terms,
    Variable,
    extremes,
)


class Whole(NamedTuple):
    """A model whose variables are integers, and whose rows have whole numbers only.

    Attributes:
        hulls: finite bounds for each variable, as tight as its own or tighter.
        decimals: by how many places each variable's value is shifted.
        endless: a variable with which a Pareto point may have endlessly many solutions, if any.
    """

    model: LinearModel
    hulls: list[tuple[int, int]]
    decimals: tuple[int, ...]
    endless: str | None


def in_integers(model: LinearModel) -> Whole:
    """Refuses, by name, a variable that has no exact place on a finite grid."""
    model = replace(
        model,
        rows=[_with(row, _nonzero(row.terms)) for row in model.rows],
        goals=[replace(goal, terms=_nonzero(goal.terms)) for goal in model.goals],
    )
    core, defined = _without_definitions(model)
    settled = grid.settle_fixed(core)
    rounded = grid.settle_by_rounding(core, settled, defined)
    grid.follow_equations(defined.values(), settled)
    for index in defined.keys() - settled.keys():
        reason = f"{defined[index].name} can give it a value with endless decimals"
        raise grid.refusal(model, index, reason)
    decimals = tuple(settled[index] for index in range(len(model.variables)))
    core = _shifted(core, decimals)
    whole = replace(_shifted(model, decimals), goals=core.goals) if defined else core

    bounds = Bounds(core)
    bounds.derive(list(defined))
    bounds.follow(whole.rows if defined else ())
    if bounds.empty:
        nothing = replace(whole, rows=[Row("bounds", {}, 1, 1)])
        return Whole(nothing, [(0, 0)] * len(decimals), decimals, None)
    for index, up in bounds.missing(defined) or bounds.missing():
        name, (side, sign) = model.variables[index].name, ("upper", "<") if up else ("lower", ">")
        raise InputError(
            f"the variable {name} has no {side} bound, and none follows from the constraints "
            f"and the objectives. Give it one, in the file or as --bounds '{name}{sign}=NUMBER'"
        )
    idle = (i for i in (*rounded, *bounds.capped) if not any(i in g.terms for g in core.goals))
    endless = next((model.variables[index].name for index in idle), None)
    return Whole(whole, [(int(low), int(high)) for low, high in bounds.hulls], decimals, endless)


def _without_definitions(model: LinearModel) -> tuple[LinearModel, dict[int, Row]]:
    """Takes out each continuous variable that stands in one row only, an equation, and that row.

    Objectives get the rest of the equation in its place, and so do its bounds where they bind.
    """
    uses = Counter(index for row in model.rows for index in row.terms)
    hulls = [variable.hull for variable in model.variables]
    rows, goals, defined = [], model.goals, {}
    for row in model.rows:
        single = (i for i in row.terms if uses[i] == 1 and _is_continuous(model.variables[i]))
        if not row.is_equation or (index := next(single, None)) is None:
            rows.append(row)
            continue
        defined[index] = row
        rest = {other: factor for other, factor in row.terms.items() if other != index}
        goals = [_substituted(goal, index, row) for goal in goals]
        least, most = extremes({index: row.terms[index]}, hulls)
        lower, upper = row.lower - most, row.upper - least
        least, most = extremes(rest, hulls)
        if least < lower or most > upper:
            sides = lower if least < lower else -inf, upper if most > upper else inf
            rows.append(Row(row.name, rest, *sides))
    return replace(model, rows=rows, goals=goals), defined


def _is_continuous(variable: Variable) -> bool:
    return not (variable.integer or variable.semi or variable.lower >= variable.upper)


def _substituted(goal: LinearObjective, index: int, equation: Row) -> LinearObjective:
    if index not in goal.terms:
        return goal
    ratio = Fraction(goal.terms[index], equation.terms[index])
    terms: defaultdict[int, Exact] = defaultdict(int, goal.terms)
    for other, factor in equation.terms.items():
        terms[other] -= ratio * factor
    constant = goal.constant + ratio * Fraction(equation.lower)
    return replace(goal, terms=_nonzero(terms), constant=constant)


def _shifted(model: LinearModel, decimals: tuple[int, ...]) -> LinearModel:
    units = {index: 10**count for index, count in enumerate(decimals) if count}
    variables = []
    for index, variable in enumerate(model.variables):
        lower, upper = _inward(variable.lower, variable.upper, units.get(index, 1))
        variables.append(Variable(variable.name, lower, upper, True, variable.semi))
    return replace(
        model,
        variables=variables,
        rows=[_whole_row(_with(row, _per_unit(row.terms, units))) for row in model.rows],
        goals=[replace(goal, terms=_per_unit(goal.terms, units)) for goal in model.goals],
    )


def _with(row: Row, terms: Terms) -> Row:
    """Rows and terms that need no change are shared, as a large model is mostly those."""
    return row if terms is row.terms else replace(row, terms=terms)


def _per_unit(terms: Terms, units: Mapping[int, int]) -> Terms:
    if units.keys().isdisjoint(terms.keys()):
        return terms
    return {i: Fraction(factor, units[i]) if i in units else factor for i, factor in terms.items()}


def _whole_row(row: Row) -> Row:
    """With the smallest whole coefficients. Its sum is then whole, so its limits can be too."""
    numbers = (*row.terms.values(), *(end for end in (row.lower, row.upper) if -inf < end < inf))
    if set(map(type, numbers)) == {int} and gcd(*map(int, row.terms.values())) == 1:
        return row
    times = lcm(*(factor.denominator for factor in row.terms.values()))
    common = gcd(*(int(factor * times) for factor in row.terms.values())) or 1
    terms = {index: factor * times // common for index, factor in row.terms.items()}
    lower, upper = _inward(row.lower, row.upper, Fraction(times, common))
    return replace(row, terms=terms, lower=lower, upper=upper)


def _inward(lower: Limit, upper: Limit, times: Exact) -> tuple[Limit, Limit]:
    return (
        lower if isinstance(lower, float) else ceil(lower * times),
        upper if isinstance(upper, float) else floor(upper * times),
    )


def _nonzero(terms: Terms) -> Terms:
    return terms if all(terms.values()) else {i: factor for i, factor in terms.items() if factor}
