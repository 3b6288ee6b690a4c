"""The shape of a front: which points are supported, and how far it may be from the true one."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Sequence

from exactmo.core.space import Box, Values


def hull(points: Iterable[Values]) -> list[Values]:
    """The nondominated points on the lower convex hull, those inside an edge included."""
    chain: list[Values] = []
    for point in sorted(points):
        if chain and point[1] >= chain[-1][1]:
            continue
        while len(chain) > 1 and _above(chain[-1], chain[-2], point):
            chain.pop()
        chain.append(point)
    return chain


def supported(points: Sequence[Values], open_boxes: Iterable[Box]) -> list[bool | None]:
    """For each point, whether it is on the hull; None where that depends on an open box."""
    possibly = set(hull(points))
    surely = set(hull([*points, *(box.lower for box in open_boxes)]))
    return [True if p in surely else None if p in possibly else False for p in points]


def gap(points: Sequence[Values], open_boxes: Iterable[Box]) -> float:
    """Each unknown Pareto point has a known point within this fraction of it in both objectives.

    ``points`` rise in the first objective. It is a figure for people and takes no part in a proof.
    """
    return max((_distance(points, box.lower) for box in open_boxes), default=0.0)


def relative_gap(value: int, bound: int) -> float:
    return (value - bound) / max(abs(value), 1)


def _distance(points: Sequence[Values], target: Values) -> float:
    def shortfall(point: Values, axis: int) -> float:
        return relative_gap(point[axis], target[axis])

    # Along the front one shortfall rises and the other falls: the least is where they cross.
    crossing = bisect_left(points, True, key=lambda p: shortfall(p, 0) >= shortfall(p, 1))
    nearest = points[max(crossing - 1, 0) : crossing + 1]
    return min((max(shortfall(p, 0), shortfall(p, 1)) for p in nearest), default=1.0)


def _above(point: Values, left: Values, right: Values) -> bool:
    run, rise = right[0] - left[0], right[1] - left[1]
    return (point[1] - left[1]) * run > (point[0] - left[0]) * rise
