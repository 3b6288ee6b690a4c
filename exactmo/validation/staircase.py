"""Exact dominance queries on pairs of values in the user's units."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable

from exactmo.core.scale import Number


class Staircase:
    """The nondominated ones of some pairs."""

    def __init__(self, pairs: Iterable[tuple[Number, ...]]) -> None:
        self._steps: list[tuple[Number, ...]] = []
        for pair in sorted(pairs):
            if not self._steps or pair[1] < self._steps[-1][1]:
                self._steps.append(pair)

    def best_within(self, pair: tuple[Number, ...]) -> tuple[Number, ...] | None:
        """A step that matches or beats ``pair``, if there is one."""
        index = bisect_right(self._steps, pair)
        return self._steps[index - 1] if index and self._steps[index - 1][1] <= pair[1] else None
