"""An ant colony system with variable neighbourhood search (Allouche, Jouili and Omri).

One colony for each objective finds the ideal point. A last one seeks the compromise that is
nearest to it. The result is every nondominated sequence met on the way.
"""

from __future__ import annotations

import math
from bisect import bisect
from collections import defaultdict
from itertools import accumulate, pairwise

from exactmo._native.local_search import WeightedSum
from exactmo.core.space import Decision
from exactmo.heuristics.operators import exchanged, shifted, two_positions
from exactmo.heuristics.search import LocalSearch, Mix

INITIAL_TRAIL = 0.1
GREED = 0.9  # q0: how often an ant takes the most attractive job
EVAPORATION = 0.2  # both local and global
# The paper leaves these open.
ANTS = 3
TRIES = 30  # random moves that gain nothing, before the next neighbourhood

Scored = tuple[float, Decision]


def acs_vns(search: LocalSearch) -> None:
    search.evaluate(search.random_sequence())
    count = len(search.objectives)
    for index in range(count):
        optimize(search, search.alone(index), until=(index + 1) / (count + 1))
    ranges = zip(*search.archive.extremes(), strict=True)
    optimize(search, [1 / max(1, worst - ideal) for ideal, worst in ranges], until=1.0)


def optimize(search: LocalSearch, weights: Mix, until: float) -> None:
    """Runs a colony on one weighted sum, until that share of the budget is gone."""
    scalar, colony = WeightedSum(search.evaluator, weights), Colony(search)
    first: Scored | None = None
    best: Scored = math.inf, ()
    while not search.spent(until):
        tours = [colony.tour() for _ in range(ANTS)]
        found = vns(search, scalar, min((scalar.evaluate(tour), tour) for tour in tours), until)
        first, best = first or found, min(best, found)
        # The deposit is 1 / cost, with the first cycle's cost as the unit. In the objective's own
        # units it would lie far under the initial trail, and drive the ants off the best sequence.
        colony.reinforce(best[1], (first[0] + 1) / (best[0] + 1))


class Colony:
    """The trails from job to job. Only those that differ from the initial trail are stored."""

    def __init__(self, search: LocalSearch) -> None:
        self._search = search
        self._visibility = [1 / (1 + sum(times)) for times in search.shop.times]
        self.trails: defaultdict[int, dict[int, float]] = defaultdict(dict)

    def tour(self) -> Decision:
        """One ant's sequence from a random first job. Each step weakens the trail that it uses."""
        random, rest = self._search.random, list(self._search.random_sequence())
        tour = [rest.pop()]
        while rest and not self._search.spent():
            trails = self.trails[tour[-1]]
            pulls = [trails.get(job, INITIAL_TRAIL) * self._visibility[job] for job in rest]
            if random.uniform() <= GREED:
                index = pulls.index(max(pulls))
            else:
                wheel = list(accumulate(pull * pull for pull in pulls))  # alpha = beta = 2
                index = bisect(wheel, random.uniform() * wheel[-1], hi=len(wheel) - 1)
            tour.append(job := rest.pop(index))
            if job in trails:
                trails[job] += EVAPORATION * (INITIAL_TRAIL - trails[job])
        return (*tour, *rest)

    def reinforce(self, sequence: Decision, deposit: float) -> None:
        for job, following in pairwise(sequence):
            trail = self.trails[job].get(following, INITIAL_TRAIL)
            self.trails[job][following] = trail + EVAPORATION * (deposit - trail)


def vns(search: LocalSearch, scalar: WeightedSum, best: Scored, until: float = 1.0) -> Scored:
    """A random move and a descent by insertion, by exchange, then by adjacent exchange.

    Any gain leads back to the first of the three.
    """
    jobs, failures = search.shop.jobs, 0
    while (level := failures // TRIES) < 3 and not search.spent(until):
        first, second = two_positions(search.random, jobs)
        if level == 0:
            found = scalar.descend(shifted(best[1], first, second))
        elif level == 1:
            found = scalar.descend(exchanged(best[1], first, second), jobs)
        else:
            found = scalar.descend(exchanged(best[1], first, min(first + 1, jobs - 1)), 1)
        best, failures = (found, 0) if found[0] < best[0] else (best, failures + 1)
    return best
