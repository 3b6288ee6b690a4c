"""The orders that a shop follows without a solver: dispatching rules, and what they cannot beat."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from exactmo.core.space import Decision
from exactmo.flowshop.distributed import at_best_speed
from exactmo.flowshop.parallel import ends_alone
from exactmo.flowshop.shop import Shop
from exactmo.flowshop.timetable import Timetable

# A job with a smaller key goes first; among equals, the one that is listed first.
RULES: dict[str, Callable[[Shop, int], int]] = {
    "as-listed": lambda shop, job: job,
    "edd": lambda shop, job: shop.due[job],
    "spt": lambda shop, job: sum(shop.times[job]),
}


def dispatched(shop: Shop, rule: str) -> Decision:
    return in_order(shop, sorted(range(shop.jobs), key=lambda job: RULES[rule](shop, job)))


def in_order(shop: Shop, jobs: Iterable[int]) -> Decision:
    """As near to that order as the frozen jobs and the precedence allow. Others come last."""
    order = shop.frozen_first(dict.fromkeys([*jobs, *range(shop.jobs)]))
    return shop.frozen_first(dict.fromkeys([*respecting(order, shop.precedence), *order]))


def respecting(order: Sequence[int], pairs: Iterable[tuple[int, int]]) -> Decision:
    """Each time the first job of ``order`` that waits for none. Jobs on a cycle are left out."""
    place = {job: at for at, job in enumerate(order)}
    later: list[list[int]] = [[] for _ in order]
    waits = [0] * len(order)
    for before, after in pairs:
        later[place[before]].append(place[after])
        waits[place[after]] += 1
    ready, result = [at for at, count in enumerate(waits) if not count], []
    while ready:
        result.append(heapq.heappop(ready))
        for at in later[result[-1]]:
            waits[at] -= 1
            if not waits[at]:
                heapq.heappush(ready, at)
    return tuple(order[at] for at in result)


def earliest_ends(shop: Shop) -> list[int]:
    """For each job, a time before which it ends in no sequence.

    That is its end right after the frozen jobs, with the shortest setups that any job would leave
    it. Other jobs only delay the moments at which its machines are free.
    """
    shop = at_best_speed(shop)
    if shop.setups:
        least = (tuple(map(min, zip(*matrix, strict=True))) for matrix in shop.setups)
        shop = replace(shop, setups=tuple((row,) * shop.jobs for row in least))
    if shop.parallel:
        return ends_alone(shop)
    timetable = Timetable(shop)
    frozen = {timed.job: timetable.enter(timed) for timed in shop.frozen}
    return [(frozen.get(job) or timetable.times_of(job, shop.now)).end for job in range(shop.jobs)]
