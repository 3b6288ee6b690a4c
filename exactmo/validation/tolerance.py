"""Stated values that were rounded, and the true ones that they stand for."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from exactmo.core.scale import Number, turned

Row = tuple[Number, ...]


def are_close(first: Row, second: Row, tolerance: float) -> bool:
    pairs = zip(map(float, first), map(float, second), strict=True)
    return bool(tolerance) and all(abs(a - b) <= tolerance * _size(a, b) for a, b in pairs)


def _size(first: float, second: float) -> float:
    """Nothing is relatively close to zero, so there the tolerance is absolute."""
    return max(abs(first), abs(second)) if first and second else 1.0


class Matcher:
    """Holds values against ``known`` points. With a tolerance of zero it changes nothing."""

    def __init__(self, known: Sequence[Row], maximized: Sequence[int], tolerance: float) -> None:
        self._known, self._maximized, self._tolerance = known, maximized, tolerance
        self._matrix = np.array([turned(maximized, row) for row in known], np.float64)

    def matched(self, values: Row) -> Row:
        """The nearest point that is close; else the values, but for those that a better one has."""
        if not (self._tolerance and self._known):
            return values
        row, known = np.array(turned(self._maximized, values), np.float64), self._matrix
        sizes = np.where((known != 0) & (row != 0), np.maximum(abs(known), abs(row)), 1.0)
        excess = (known - row) / sizes
        covering = np.flatnonzero((excess <= self._tolerance).all(axis=1))
        if not len(covering):
            return values
        nearest = covering[abs(excess[covering]).max(axis=1).argmin()]
        choices = self._known[nearest], values, excess[nearest] >= -self._tolerance
        return tuple(true if close else own for true, own, close in zip(*choices, strict=True))

    def worst(self, values: Row) -> Row:
        """No true point that the values may stand for is worse in any objective."""
        return self._moved(values, 1)

    def best(self, values: Row) -> Row:
        return self._moved(values, -1)

    def _moved(self, values: Row, sign: int) -> Row:
        if not self._tolerance:
            return values
        share = sign * Decimal(self._tolerance / (1 - self._tolerance))
        rows = map(Decimal, turned(self._maximized, values))
        moved = (value + share * (abs(value) or 1) for value in rows)
        return turned(self._maximized, moved)
