"""The search region of some points, described by its corners: the local upper bounds.

See Klamroth, Lacour and Vanderpooten (2015). In three objectives n points have at most 2n + 1.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from operator import lt

from exactmo.core.space import Box, Values, negated, shifted
from exactmo.core.staircase import Staircase

Notch = tuple[Values | None, ...]
"""A corner by the point that ends it in each objective, or None where no point does."""


def corners(points: Iterable[Values], upper: Values) -> list[Values]:
    """Where to look for values under ``upper`` that none of ``points`` matches or beats.

    Each such value lies strictly under one of the corners, which come in lexicographic order.
    """
    if len(upper) > 2:
        return sorted(_swept(sorted(p for p in points if all(map(lt, p, upper))), upper))
    found: list[Values] = []
    ceiling = upper[1]
    for first, second in sorted(points):
        if first < upper[0] and second < ceiling:
            found.append((first, ceiling))
            ceiling = second
    return [*found, (upper[0], ceiling)]


def _swept(points: Sequence[Values], upper: Values) -> Iterator[Values]:
    """Goes along the first objective, and keeps the corners of the cross-section, negated.

    A point ends those that lie above it. In place of each come copies that are lowered to the point
    in one objective. One that ends where it began lies under the corner that it came from.
    """
    section = Staircase([negated(upper[1:])])
    began: dict[Values, int] = {}
    for point in points:
        rest = negated(point[1:])
        ended = section.within(shifted(rest, -1))
        for corner in ended:
            section.remove(corner)
            if began.pop(corner, None) != point[0]:
                yield point[0], *negated(corner)
        for corner in ended:
            for axis, value in enumerate(rest):
                lowered = (*corner[:axis], value, *corner[axis + 1 :])
                if section.add(lowered) is not None:
                    began[lowered] = point[0]
    yield from ((upper[0], *negated(corner)) for corner in section.steps)


def notches(points: Sequence[Values], objectives: int) -> list[Notch]:
    """The corners of distinct nondominated points, as if no two were equal in any objective."""
    orders = [sorted(points, key=lambda p: (p[axis], p)) for axis in range(objectives)]
    ranks = [{point: rank for rank, point in enumerate(order)} for order in orders]
    ranked = (tuple(rank[point] for rank in ranks) for point in points)
    ends = [[*order, None] for order in orders]
    return [
        tuple(end[rank] for end, rank in zip(ends, corner, strict=True))
        for corner in corners(ranked, (len(points),) * objectives)
    ]


def tiles(points: Sequence[Values], space: Box) -> Iterator[Box]:
    """Disjoint boxes that hold exactly the values in ``space`` that no point matches or beats.

    A corner's box begins, in each objective, past the points that end it in the later ones (Lacour,
    Klamroth and Fonseca, 2017). For pairs these are strips, from left to right.
    """
    for notch in notches(points, len(space.upper)):
        lower = tuple(
            max([least, *(point[axis] for point in notch[axis + 1 :] if point)])
            for axis, least in enumerate(space.lower)
        )
        upper = tuple(p[axis] if p else space.upper[axis] for axis, p in enumerate(notch))
        if not (box := Box(lower, upper)).empty:
            yield box
