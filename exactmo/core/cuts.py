"""The part of objective space that is proven to hold no solution."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from operator import itemgetter

from exactmo.core.space import Box, Cut, Values, Weights, weighted


class Cuts:
    """The union of some cuts and of everything below ``lower`` in either objective.

    A cut with a zero weight is a rectangle. Those are merged into one staircase, so that a front
    of thousands of points is looked up by bisection; the slanted cuts are few.
    """

    def __init__(self, lower: Values) -> None:
        self._lower = lower
        self._steps: list[Values] = []  # upper corners: the first value rises, the second falls
        self._slanted: list[Cut] = []

    def __iter__(self) -> Iterator[Cut]:
        yield from map(Cut, self._steps)
        yield from self._slanted

    def add(self, cut: Cut) -> None:
        corner = rectangle(cut)
        if corner is None:
            if all(cut.weights) and cut not in self._slanted:
                self._slanted.append(cut)
        elif corner[1] > self._height(corner[0] - 1):
            end = bisect_right(self._steps, corner[0], key=itemgetter(0))
            start = bisect_left(self._steps, -corner[1], hi=end, key=lambda step: -step[1])
            self._steps[start:end] = [corner]

    def excludes(self, values: Values) -> bool:
        """Whether it is proven that no solution is at least as good as ``values``."""
        return (
            values[0] < self._lower[0]
            or values[1] < self._height(values[0])
            or any(cut.excludes(values) for cut in self._slanted)
        )

    def box_under(self, upper: Values) -> Box:
        """The smallest box around what is not excluded under ``upper``; empty if all of it is."""
        worst = (upper[0] - 1, upper[1] - 1)
        if self.excludes(worst):
            return Box(upper, upper)
        # Cuts are closed downwards, so the least first value is met along the box's top edge, and
        # the least second value along its right edge.
        lower = [self._width(worst[1]), self._height(worst[0])]
        for cut in self._slanted:
            for axis, other in ((0, 1), (1, 0)):
                if worst[other] < cut.upper[other]:
                    rest = cut.level - cut.weights[other] * worst[other]
                    reach = min(cut.upper[axis], _ceil_divide(rest, cut.weights[axis]))
                    lower[axis] = max(lower[axis], reach)
        return Box((lower[0], lower[1]), upper)

    def bound(self, weights: Weights, box: Box) -> int:
        """No solution in ``box`` has a smaller weighted sum."""
        levels = (
            cut.level
            for cut in self._slanted
            if cut.weights == weights
            and cut.upper[0] >= box.upper[0]
            and cut.upper[1] >= box.upper[1]
        )
        return max([weighted(weights, box.lower), *levels])

    def _height(self, first: int) -> int:
        """The least second value that the staircase allows with this first value."""
        index = bisect_right(self._steps, first, key=itemgetter(0))
        return self._steps[index][1] if index < len(self._steps) else self._lower[1]

    def _width(self, second: int) -> int:
        """The least first value that the staircase allows with this second value."""
        index = bisect_left(self._steps, -second, key=lambda step: -step[1])
        return max(self._steps[index - 1][0], self._lower[0]) if index else self._lower[0]


def rectangle(cut: Cut) -> Values | None:
    """The corner under which the cut excludes everything, or None if it is slanted or void."""
    (first, second), level = cut.weights, cut.level
    if first and second:
        return None
    if first:
        return min(cut.upper[0], _ceil_divide(level, first)), cut.upper[1]
    if second:
        return cut.upper[0], min(cut.upper[1], _ceil_divide(level, second))
    return cut.upper if level > 0 else None


def _ceil_divide(top: int, bottom: int) -> int:
    return -(-top // bottom)
