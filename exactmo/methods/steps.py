"""The steps that the methods share."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from math import gcd

from exactmo.core.space import FIRST, SECOND, Values, Weights
from exactmo.core.subproblems import Search, Subproblem, Task


def minimum(weights: Weights, upper: Values) -> Task[Values | None]:
    """The values with the least weighted sum under ``upper``, if any solution lies there."""
    return (yield Subproblem(upper, weights))


def lexicographic(weights: Weights, upper: Values) -> Task[Values | None]:
    """The Pareto point that is best in ``FIRST`` or ``SECOND``, then in the other objective."""
    best = yield Subproblem(upper, weights)
    if best is None:
        return None
    return (yield Subproblem((best[0] + 1, best[1] + 1), SECOND if weights == FIRST else FIRST))


def everything(upper: Values) -> Task[None]:
    """Finds every Pareto point under ``upper``."""
    yield Subproblem(upper)


def extremes(search: Search) -> list[Values]:
    """The two ends of the front: one if they are the same point, none if there is no solution."""
    search.stage("extremes")
    return distinct(search.solve(lexicographic(axis, search.upper) for axis in (FIRST, SECOND)))


def fill_between(search: Search, points: Iterable[Values]) -> None:
    """Finds every Pareto point in the rectangles between neighbouring Pareto points."""
    search.solve(everything(nadir(left, right)) for left, right in pairwise(sorted(points)))


def distinct(points: Iterable[Values | None]) -> list[Values]:
    return sorted({point for point in points if point is not None})


def nadir(left: Values, right: Values) -> Values:
    """The corner under which lie the values that neither of two neighbours matches or beats."""
    return right[0], left[1]


def normal(left: Values, right: Values) -> Weights:
    """The smallest weights that give two neighbours the same weighted sum."""
    first, second = left[1] - right[1], right[0] - left[0]
    common = gcd(first, second)
    return first // common, second // common
