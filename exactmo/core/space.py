"""Objective space: both objectives are minimised, and every value is an integer."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

Values = tuple[int, int]
Weights = tuple[int, int]
Decision = tuple[int, ...]

FIRST: Weights = (1, 0)
SECOND: Weights = (0, 1)


def weighted(weights: Weights, values: Values) -> int:
    return weights[0] * values[0] + weights[1] * values[1]


@dataclass(frozen=True, slots=True)
class Solution:
    """A feasible decision (for a flow shop, a sequence) with its evaluated objective values."""

    values: Values
    decision: Decision


@dataclass(frozen=True, slots=True)
class Box:
    """The values with ``lower <= value < upper`` in both objectives.

    In a subproblem ``upper`` is the constraint. ``lower`` is knowledge: the caller has proven that
    no solution under ``upper`` lies below it, so a backend may impose it or ignore it.
    """

    lower: Values
    upper: Values

    def __contains__(self, values: Values) -> bool:
        return all(self.lower[axis] <= values[axis] < self.upper[axis] for axis in (0, 1))

    @property
    def empty(self) -> bool:
        return self.lower[0] >= self.upper[0] or self.lower[1] >= self.upper[1]

    def below(self, axis: int, bound: int) -> Box:
        """The part where objective ``axis`` is less than ``bound``."""
        upper = list(self.upper)
        upper[axis] = min(upper[axis], bound)
        return Box(self.lower, (upper[0], upper[1]))

    def at_least(self, axis: int, bound: int) -> Box:
        """The part where objective ``axis`` is ``bound`` or more."""
        lower = list(self.lower)
        lower[axis] = max(lower[axis], bound)
        return Box((lower[0], lower[1]), self.upper)


@dataclass(frozen=True, slots=True)
class Cut:
    """A proven fact: no solution lies under ``upper`` with a weighted sum less than ``level``.

    With the default weights it says that no solution lies under ``upper`` at all. Whatever is at
    least as good as an excluded value is excluded too.
    """

    upper: Values
    weights: Weights = (0, 0)
    level: int = 1

    def excludes(self, values: Values) -> bool:
        return (
            values[0] < self.upper[0]
            and values[1] < self.upper[1]
            and weighted(self.weights, values) < self.level
        )


def nondominated(solutions: Iterable[Solution]) -> list[Solution]:
    """The first solution of each nondominated value, in rising order of the first objective."""
    kept: list[Solution] = []
    for solution in sorted(solutions, key=lambda solution: solution.values):
        if not kept or solution.values[1] < kept[-1].values[1]:
            kept.append(solution)
    return kept


def corners(staircase: Iterable[Values], upper: Values) -> list[Values]:
    """Where to look for values under ``upper`` that no point of ``staircase`` matches or beats.

    Each such value lies strictly under one of the corners, which rise in the first objective.
    """
    found = []
    ceiling = upper[1]
    for first, second in sorted(staircase):
        if first < upper[0] and second < ceiling:
            found.append((first, ceiling))
            ceiling = second
    return [*found, (upper[0], ceiling)]
