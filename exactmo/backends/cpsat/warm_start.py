"""A warm start under a time limit, so that a model too hard to prove still gets a spread front.

Each minimises a weighted sum over the whole space for a short while. Its bound limits the gap.
"""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise, product
from math import gcd, prod

from exactmo.backends.cpsat.backend import CpSatBackend
from exactmo.backends.cpsat.time_slice import TimeSlice
from exactmo.core.answers import Infeasible, Optimal
from exactmo.core.control import Control
from exactmo.core.hull import hull
from exactmo.core.space import Cut, Solution, Weights, alone, nondominated, weighted

MOST_SEARCHES = 17
# Shares of the time limit: for one search, for all, and for all where they do not end in a proof.
EACH, ALL, ALL_IF_HARD = 0.05, 0.25, 0.75


def warm_start(backend: CpSatBackend, control: Control, deadline: float) -> None:
    began, space = time.monotonic(), backend.space()
    limit, seen = deadline - began, list(control.known)
    for weights in islice(_directions(seen, len(space.upper)), MOST_SEARCHES):
        time_slice = TimeSlice(control, EACH * limit)
        answer = backend.improve_on(seen, weights, space, time_slice)
        seen[:] = nondominated([*seen, *time_slice.solutions])
        if isinstance(answer, Infeasible):
            control.proved(Cut(space.upper))
            return
        if proven := isinstance(answer, Optimal):
            control.proved(Cut(space.upper, weights, weighted(weights, answer.solution.values)))
        if control.should_stop() or time.monotonic() > began + limit * (
            ALL if proven else ALL_IF_HARD
        ):
            return


def _directions(seen: Sequence[Solution], count: int) -> Iterator[Weights]:
    """Each objective alone, then across the widest hole in ``seen``, which grows meanwhile."""
    yield from (alone(axis, count) for axis in range(count))
    tried: set[Weights] = set()
    while len(seen) > 1:
        options = _across_edges(seen) if count == 2 else _evenly(seen, count)
        reduced = (tuple(weight // gcd(*each) for weight in each) for each in options)
        if (weights := next((each for each in reduced if each not in tried), None)) is None:
            return
        tried.add(weights)
        yield weights


def _across_edges(seen: Sequence[Solution]) -> list[Weights]:
    points = hull([solution.values for solution in seen])
    normals = [(left[1] - right[1], right[0] - left[0]) for left, right in pairwise(points)]
    return sorted(normals, key=prod, reverse=True)


def _evenly(seen: Sequence[Solution], count: int) -> Iterator[Weights]:
    """Counts each objective's range once or three times, in weights of a modest size."""
    columns = zip(*(solution.values for solution in seen), strict=True)
    spans = [max(column) - min(column) or 1 for column in columns]
    for factors in product((10, 30), repeat=count):
        yield tuple(f * max(spans) // span for f, span in zip(factors, spans, strict=True))
