"""A linear model with fewer decimals."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from exactmo.models.linear import Exact, Limit, LinearModel, Row, Terms, Variable

_Limited = TypeVar("_Limited", Row, Variable)


def rounded(model: LinearModel, places: int, tolerance: float) -> LinearModel | None:
    """None if some number would move by more than ``tolerance`` times itself."""
    moves = [Fraction(0)]

    def exact(number: Exact) -> Exact:
        near: Exact = number if isinstance(number, int) else round(number, places)
        if near != number:
            moves.append(abs(Fraction(near, number) - 1))
        return near

    def limit(number: Limit) -> Limit:
        return number if isinstance(number, float) else exact(number)

    def terms(given: Terms) -> Terms:
        return {index: exact(factor) for index, factor in given.items()}

    def limited(each: _Limited) -> _Limited:
        return replace(each, lower=limit(each.lower), upper=limit(each.upper))

    result = replace(
        model,
        variables=list(map(limited, model.variables)),
        rows=[replace(limited(row), terms=terms(row.terms)) for row in model.rows],
        goals=[replace(g, terms=terms(g.terms), constant=exact(g.constant)) for g in model.goals],
        account=list(model.account),
    )
    return result if max(moves) <= tolerance else None
