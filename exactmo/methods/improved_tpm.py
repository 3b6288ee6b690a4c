"""The Two-Phase Method as Lemesre, Dhaenens and Talbi (2007) improve it for scheduling."""

from __future__ import annotations

from exactmo.core.space import Values, weighted
from exactmo.core.subproblems import Search, Task
from exactmo.methods.steps import extremes, minimum, nadir, normal
from exactmo.methods.tpm import two_phases


def improved_tpm(search: Search) -> None:
    # First improvement: the extremes are lexicographic optima.
    two_phases(search, extremes(search), _probe)


def _probe(left: Values, right: Values) -> Task[Values | None]:
    # Second improvement: no search where no whole point fits below the edge, as when its ends
    # differ by one in an objective. The best that could fit is one past both ends.
    weights = normal(left, right)
    if weighted(weights, (left[0] + 1, right[1] + 1)) >= weighted(weights, left):
        return None
    # The ends stay in the box, so that the search starts with their sum as its cutoff.
    first, second = nadir(left, right)
    return (yield from minimum(weights, (first + 1, second + 1)))
