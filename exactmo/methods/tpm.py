"""The Two-Phase Method (Ulungu and Teghem, 1995)."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise

from exactmo.core.hull import hull
from exactmo.core.space import FIRST, SECOND, Values, weighted
from exactmo.core.subproblems import Search, Task
from exactmo.methods.steps import distinct, fill_between, minimum, normal


def tpm(search: Search) -> None:
    # Each objective alone. These may be weakly dominated; the first phase then improves on them.
    search.stage("extremes")
    ends = distinct(search.solve(minimum(axis, search.upper) for axis in (FIRST, SECOND)))

    two_phases(search, ends, lambda left, right: minimum(normal(left, right), search.upper))


def two_phases(
    search: Search, ends: list[Values], probe: Callable[[Values, Values], Task[Values | None]]
) -> None:
    """``probe`` minimises the weighted sum on which two neighbouring points tie."""
    # Phase 1: look below each edge of the hull. A point found there gives two new edges.
    search.stage("supported points")
    points = set(ends)
    edges = _edges(ends)
    while edges:
        found = search.solve(probe(left, right) for left, right in edges)
        wave, edges = zip(edges, found, strict=True), []
        for (left, right), point in wave:
            weights = normal(left, right)
            if point is not None and weighted(weights, point) < weighted(weights, left):
                points.add(point)
                edges += _edges([left, point, right])

    # Phase 2: the triangles, which also hold any supported point that lies inside an edge.
    search.stage("triangles")
    fill_between(search, hull(points))


def _edges(points: list[Values]) -> list[tuple[Values, Values]]:
    """The neighbours among ``points`` of which neither dominates the other."""
    return [(a, b) for a, b in pairwise(points) if a[0] < b[0] and a[1] > b[1]]
