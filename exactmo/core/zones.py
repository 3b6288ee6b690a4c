"""The front in three or more objectives, from least first values under caps on the others.

After Tamby and Vanderpooten (2021). A *zone* is what lies under an open corner. Its first objective
is left free, so a search that finds a point in the zone also closes a corner of that point. Each
corner of the final front thus costs about one search: in three objectives, two for each point.
"""

from __future__ import annotations

from collections import defaultdict
from operator import le

from exactmo.core.space import Values, alone
from exactmo.core.subproblems import Search, Subproblem, Task, break_ties


def search_zones(search: Search) -> None:
    optima: defaultdict[int, set[Values]] = defaultdict(set)  # by their first value
    while corners := search.open_corners():
        search.solve(_probe((search.upper[0], *corner[1:]), optima) for corner in corners)


def _probe(upper: Values, optima: defaultdict[int, set[Values]]) -> Task[None]:
    """Searches one zone. After two optima with equal first values, it breaks the tie at once."""
    best = yield Subproblem(upper, first := alone(0, len(upper)))
    if best is None or best in (tied := optima[best[0]]):
        return
    sliding = any(all(map(le, best, other)) for other in tied)
    tied.add(best)
    if sliding:
        yield from break_ties(best, first)
