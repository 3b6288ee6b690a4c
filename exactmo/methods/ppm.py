"""The Parallel Partitioning Method (Lemesre, Dhaenens and Talbi, 2007), and K-PPM (2010)."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count, product

from exactmo.core.space import Values, alone
from exactmo.core.subproblems import Search
from exactmo.methods.steps import distinct, extremes, fill_between, lexicographic

DEFAULT_PARTITIONS = 2


def ppm(search: Search, partitions: int = DEFAULT_PARTITIONS) -> None:
    # Stage 1: the extremes span the front.
    ends = extremes(search)
    is_spread = len(ends) > 1  # else one point is best in every objective, or there is none

    # Stage 2: split it evenly along all objectives but the first, and find the best point of each.
    search.stage("splits")
    first = alone(0, len(search.upper))
    splits = _splits(ends, partitions) if is_spread else []
    spread = search.solve(lexicographic(first, upper) for upper in splits)

    # Stage 3: all other Pareto points lie in the cells between these well-spread ones.
    search.stage("cells")
    if is_spread:
        fill_between(search, distinct([*ends, *spread]))


def _splits(ends: Sequence[Values], partitions: int) -> list[Values]:
    """The upper corners of a grid of at least so many parts, but for the whole; loosest first."""
    firsts, *others = zip(*ends, strict=True)
    parts = next(each for each in count(1) if each ** len(others) >= partitions)
    caps = [_caps(min(values), max(values), parts) for values in others]
    return [(max(firsts) + 1, *(cap + 1 for cap in row)) for row in product(*caps)][1:]


def _caps(low: int, high: int, parts: int) -> list[int]:
    """Distinct and falling, from ``high`` to above ``low``."""
    caps = {low + (high - low) * part // parts for part in range(1, parts)}
    return sorted(caps - {low} | {high}, reverse=True)
