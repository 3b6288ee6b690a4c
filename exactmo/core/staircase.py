"""A nondominated archive of points, indexed so that a query looks at few of them."""

from __future__ import annotations

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterable, Iterator
from itertools import accumulate
from operator import ge, itemgetter, le, or_
from typing import Any, Generic, TypeVar

Step = TypeVar("Step", bound=tuple[Any, ...])

BUCKETS = 64
MOST_WITHOUT_INDEX = 24


class Staircase(Generic[Step]):
    """``steps`` are in lexicographic order, and none is at or under another in every coordinate.

    Pairs then fall in the second coordinate, and are found by bisection. Longer points need an
    index for that.
    """

    def __init__(self, points: Iterable[Step] = ()) -> None:
        self.steps: list[Step] = []
        self._index: _Index[Step] | None = None
        for point in sorted(points):
            self.add(point)

    def add(self, point: Step) -> list[Step] | None:
        """The steps that it has replaced; None if one matches or beats it, and so it stays out."""
        if self.covers(point):
            return None
        beaten = self._beaten_by(point)
        for step in beaten:
            self.remove(step)
        insort(self.steps, point)
        if len(point) > 2 and len(self.steps) > MOST_WITHOUT_INDEX:
            if self._index is None or not self._index.add(point):
                self._index = _Index(self.steps)
        else:
            self._index = None
        return beaten

    def remove(self, step: Step) -> None:
        del self.steps[bisect_left(self.steps, step)]
        if self._index is not None:
            self._index.remove(step)

    def covers(self, point: Step) -> bool:
        """Whether a step matches or beats ``point``."""
        if len(point) == 2:
            end = bisect_right(self.steps, point)
            return end > 0 and self.steps[end - 1][1] <= point[1]
        return any(all(map(le, step, point)) for step in self._near(point, below=True))

    def within(self, point: Step) -> list[Step]:
        """The steps that match or beat ``point``, in order."""
        if len(point) == 2:
            return self.steps[slice(*self._span(point))]
        return sorted(step for step in self._near(point, below=True) if all(map(le, step, point)))

    def best_within(self, point: Step) -> Step | None:
        """The last of them."""
        return self.within(point)[-1] if self.covers(point) else None

    def least(self, axis: int, point: Step) -> Any:
        """The least such coordinate of a step that matches or beats ``point`` in all the others."""
        if not self.steps:
            return None
        if len(point) == 2:
            start, end = self._span(point)
            found = self.steps[max(end - 1, 0) : end] if axis else self.steps[start : start + 1]
        else:
            free: Any = (*point[:axis], float("inf"), *point[axis + 1 :])
            found = self.within(free)
        return min(map(itemgetter(axis), found), default=None)

    def _span(self, pair: Step) -> tuple[int, int]:
        """From where the steps' second coordinates are low enough, and up to where their first."""
        start = bisect_left(self.steps, -pair[1], key=lambda step: -step[1])
        return start, bisect_right(self.steps, pair[0], key=itemgetter(0))

    def _beaten_by(self, point: Step) -> list[Step]:
        if len(point) == 2:
            start = end = bisect_left(self.steps, point)
            while end < len(self.steps) and self.steps[end][1] >= point[1]:
                end += 1
            return self.steps[start:end]
        return [step for step in self._near(point, below=False) if all(map(ge, step, point))]

    def _near(self, point: Step, below: bool) -> Iterable[Step]:
        return self.steps if self._index is None else self._index.near(point, below)


class _Index(Generic[Step]):
    """Each axis is cut into buckets, and a set of bits tells which steps lie before each bucket."""

    def __init__(self, steps: list[Step]) -> None:
        self._slots = list(steps)
        self._bits = {step: 1 << slot for slot, step in enumerate(steps)}
        self._alive = (1 << len(steps)) - 1
        self._room = len(steps) + max(MOST_WITHOUT_INDEX, len(steps) // 4)
        self._axes: list[tuple[list[Any], list[int]]] = []
        for column in zip(*steps, strict=True):
            edges = sorted(column)[:: 1 + len(steps) // BUCKETS]
            buckets = [0] * (len(edges) + 1)
            for value, bit in zip(column, self._bits.values(), strict=True):
                buckets[bisect_right(edges, value)] |= bit
            self._axes.append((edges, list(accumulate(buckets, or_, initial=0))))

    def add(self, step: Step) -> bool:
        """False once so many have come that the buckets should be cut anew."""
        bit = self._bits[step] = 1 << len(self._slots)
        self._slots.append(step)
        self._alive |= bit
        for value, (edges, before) in zip(step, self._axes, strict=True):
            start = bisect_right(edges, value) + 1
            before[start:] = map(bit.__or__, before[start:])
        return len(self._slots) < self._room

    def remove(self, step: Step) -> None:
        self._alive ^= self._bits.pop(step)

    def near(self, point: Step, below: bool) -> Iterator[Step]:
        """All steps at or below ``point``, or else at or above it; and a few that share buckets."""
        bits = self._alive
        for value, (edges, before) in zip(point, self._axes, strict=True):
            bucket = bisect_right(edges, value)
            bits &= before[bucket + 1] if below else ~before[bucket]
        while bits:
            slot = bits.bit_length() - 1
            bits ^= 1 << slot
            yield self._slots[slot]
