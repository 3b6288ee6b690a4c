"""Objectives as users write them, and as the minimised integers that CP-SAT gets."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, NamedTuple, TypeAlias

from ortools.sat.python import cp_model

from exactmo.backends.cpsat.linear import Bounds, Linear
from exactmo.core.errors import InputError
from exactmo.core.scale import Scale
from exactmo.flowshop.instance import exact_number
from exactmo.models.linear import Exact, LinearObjective, places

MAX_OBJECTIVE = 2**61  # CP-SAT wants the difference of two values to fit in half of 64 bits

Expression: TypeAlias = "cp_model.LinearExprT | Mapping[Any, Any]"
"""One of OR-Tools, a number, or a mapping from variables to their coefficients."""


class ScaledObjective(NamedTuple):
    """An objective in the solver's units, and the way back to the user's."""

    linear: Linear
    scale: Scale

    @classmethod
    def of(cls, goal: LinearObjective, bounds: Bounds) -> ScaledObjective:
        counts = {places(number) for number in (goal.constant, *goal.terms.values())}
        if None in counts:
            raise InputError(f"the objective {goal.name} has a coefficient with endless decimals")
        decimals = max(count or 0 for count in counts)
        unit = -(10**decimals) if goal.maximize else 10**decimals
        terms = sorted((index, int(factor * unit)) for index, factor in goal.terms.items())
        linear = Linear(tuple(terms), int(goal.constant * unit))
        reach = linear.magnitude(bounds) + abs(linear.constant)
        check_reach(f"the objective {goal.name}", reach)
        return cls(linear, Scale(decimals, goal.maximize))


class Overflow(InputError):
    """A model's numbers are too large, or have too many decimals."""


def check_reach(what: str, reach: int) -> None:
    if reach >= MAX_OBJECTIVE:
        raise Overflow(
            f"{what} could reach {Decimal(reach):.2e} in whole numbers, and must stay below 2^61 "
            "so that nothing overflows; narrow the variables' bounds, or use fewer decimals "
            "(--round-to) or a coarser unit"
        )


def goal_of(
    expression: object, name: str, maximize: bool, variables: Sequence[str]
) -> LinearObjective:
    """``variables`` are the names of the model's variables."""
    what = f"the objective {name}" if name else "the expression"
    parts = expression.items() if isinstance(expression, Mapping) else [(expression, 1)]
    terms: defaultdict[int, Exact] = defaultdict(int)
    constant: Exact = 0
    for part, factor in parts:
        times = _exact(factor, what)
        if not isinstance(part, cp_model.LinearExpr):
            constant += times * _exact(part, what)
            continue
        flat = _flattened(part, what, variables)
        constant += times * _exact(flat.offset, what)
        for variable, coefficient in zip(flat.vars, flat.coeffs, strict=True):
            terms[variable.index] += times * _exact(coefficient, what)
    return LinearObjective(name, terms, constant, maximize)


def _flattened(
    expression: cp_model.LinearExpr, what: str, variables: Sequence[str]
) -> cp_model.FlatFloatExpr | cp_model.FlatIntExpr:
    rough = cp_model.FlatFloatExpr(expression)
    for variable in rough.vars:
        if variable.index >= len(variables) or variables[variable.index] != variable.name:
            raise InputError(f"{what} uses {variable!r}, which is no variable of this problem")
    # OR-Tools adds up an expression's coefficients in 64 bits, and wraps around without a word.
    if max(map(abs, [rough.offset, *rough.coeffs])) >= 2 * MAX_OBJECTIVE:
        raise InputError(f"{what} has a coefficient or constant that overflows 64 bits")
    return cp_model.FlatIntExpr(expression) if expression.is_integer() else rough


def _exact(number: object, what: str) -> Exact:
    """A float is the decimal that was written: 4.35 is 435 hundredths."""
    if isinstance(number, Integral):
        return int(number)
    if isinstance(number, Fraction):
        return number
    if not isinstance(number, Real | Decimal):
        kind = type(number).__name__
        raise InputError(f"{what} must be a variable, a linear expression or a number, not {kind}")
    try:
        return Fraction(exact_number(number))
    except InputError as error:
        raise InputError(f"{what}: {error}") from None
