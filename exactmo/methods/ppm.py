"""The Parallel Partitioning Method (Lemesre, Dhaenens and Talbi, 2007)."""

from __future__ import annotations

from exactmo.core.space import FIRST, Values
from exactmo.core.subproblems import Search
from exactmo.methods.steps import distinct, extremes, fill_between, lexicographic

DEFAULT_PARTITIONS = 2


def ppm(search: Search, partitions: int = DEFAULT_PARTITIONS) -> None:
    # Stage 1: the two extremes bound the space that can hold Pareto points.
    ends = extremes(search)
    if len(ends) < 2:
        return
    left, right = ends

    # Stage 2: split it evenly along the second objective, and find the best point of each split.
    search.stage("splits")
    caps = _splits(left, right, partitions)
    spread = search.solve(lexicographic(FIRST, (right[0] + 1, cap + 1)) for cap in caps)

    # Stage 3: all other Pareto points lie in the cells between these well-spread ones.
    search.stage("cells")
    fill_between(search, distinct([*ends, *spread]))


def _splits(left: Values, right: Values, partitions: int) -> list[int]:
    """The distinct caps on the second objective, strictly between the extremes, loosest first."""
    low, span = right[1], left[1] - right[1]
    caps = {low + span * part // partitions for part in range(1, partitions)}
    return sorted(caps - {low}, reverse=True)
