"""Incumbents for the exact searches, from the default algorithm.

Each function starts from ``control.known`` and gives at least one schedule, however soon it is
stopped, unless none that it finds keeps the deadlines. The same arguments and ``control.threads``
give the same result, unless a stop cuts in.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import starmap
from operator import mul

from exactmo._native.local_search import Archive
from exactmo.core.control import Control
from exactmo.core.space import Solution
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Shop
from exactmo.heuristics.default import default, minimize, minimize_by_annealing
from exactmo.heuristics.search import solutions
from exactmo.heuristics.streams import Streams
from exactmo.heuristics.tardy_jobs import moore_hodgson


def seed_front(
    shop: Shop, objectives: Sequence[Objective], evaluations: int, control: Control, seed: int = 0
) -> list[Solution]:
    """The nondominated solutions that the budget finds, in rising order of the first objective."""
    streams = Streams(shop, objectives, evaluations, control, seed)
    return list(starmap(Solution, solutions(shop, streams.run(default))))


def seed_weighted(
    shop: Shop,
    objectives: Sequence[Objective],
    weights: Sequence[int],
    evaluations: int,
    control: Control,
    seed: int = 0,
) -> Solution | None:
    """The solution with the least weighted sum that the budget finds."""
    mix = [weight / (max(weights) or 1) for weight in weights]
    streams = Streams(shop, objectives, evaluations, control, seed)
    found = starmap(Solution, solutions(shop, streams.run(partial(minimize, weights=mix))))
    return min(found, key=lambda each: sum(map(mul, each.values, weights)), default=None)


def less_late(
    shop: Shop,
    objectives: Sequence[Objective],
    index: int,
    evaluations: int,
    control: Control,
    seed: int,
) -> list[Solution]:
    """One run on each thread, for one measure of lateness. Some solution must be known.

    A run of Moore and Hodgson's rule, for tardy jobs, takes the evaluations that it needs. For
    another measure, two seeds in three anneal, and the third runs iterated greedy.
    """
    if objectives[index] is Objective.TARDY_JOBS:
        found = Streams(shop, objectives, None, control, seed).run(moore_hodgson)
    else:
        streams = Streams(shop, objectives, evaluations, control, seed)
        alone = [float(other == index) for other in range(len(objectives))]
        annealing = partial(minimize_by_annealing, index=index)
        found = streams.run(partial(minimize, weights=alone) if seed % 3 == 2 else annealing)
    return list(starmap(Solution, solutions(shop, found)))


def improve_front(shop: Shop, objectives: Sequence[Objective], control: Control) -> None:
    """Hands better solutions to ``control.found``, a few times a second, until told to stop."""
    streams = Streams(shop, objectives, None, control, seed=len(control.known))
    handed = {solution.values for solution in control.known}

    def hand_over(found: Archive) -> None:
        nonlocal handed
        values = found.values()
        for index, point in enumerate(values):
            if point not in handed and shop.allows(found[index][1]):
                control.found(Solution(*found[index]))
        handed = set(values)

    hand_over(streams.run(default, hand_over))
