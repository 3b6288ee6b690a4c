"""Fewer tardy jobs, by Moore and Hodgson's rule with a local search in place of the due-date order.

Most moves leave a count as it is, so it gives a search nothing to follow. Here some jobs are given
up, and the search follows the total tardiness of the others. If that does not come down to zero,
a long job is given up from among the first tardy one and those before it.
"""

from __future__ import annotations

from collections.abc import Set

from exactmo._native.local_search import IteratedGreedy, WeightedSum
from exactmo.core.space import Decision
from exactmo.flowshop.dispatching import earliest_ends
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Shop
from exactmo.heuristics.search import LocalSearch, slowness

MOST_RETRIED = 12  # tardy jobs that one run tries to bring back
EVALUATIONS = 160_000  # for one set of jobs given up, at most; fewer where they are slower
REMOVED, REACH = 4, 10  # of iterated greedy
TEMPERATURE = 0.4  # in mean processing times
NEAR_SHARE = 0.25  # of the runs, those that give up only jobs just before a tardy one
SPREAD = 0.3  # the share by which chance may shorten a job, when the longest is chosen


def moore_hodgson(search: LocalSearch) -> None:
    """From the entry with fewest tardy jobs, until more jobs would be given up than that has."""
    shop, random, quota = search.shop, search.random, search.quota
    sequence = search.archive.best(search.alone(search.objectives.index(Objective.TARDY_JOBS)))[1]
    tardy, earliest = _tardy(shop, sequence), earliest_ends(shop)
    able = [job for job in tardy if earliest[job] <= shop.due[job]]
    count = min(len(able), 1 + random.below(MOST_RETRIED))
    evaluations = int(EVALUATIONS / slowness(shop))
    if not count or (count + 1) * evaluations > quota.limit - quota.used:
        return
    retried = [able[at] for at in random.permutation(len(able))[:count]]
    given_up = set(tardy).difference(retried)
    kept = [job for job in sequence if job not in tardy]
    for job in retried:
        kept.insert(sum(shop.due[other] <= shop.due[job] for other in kept), job)
    sequence = (*kept, *(job for job in tardy if job in given_up))
    # Idle time may part the first tardy job from all but the last few before it.
    causes = REACH // 2 if random.uniform() < NEAR_SHARE else shop.jobs

    def length(job: int) -> float:
        return sum(shop.times[job]) * (1 - SPREAD * random.uniform())

    while len(given_up) <= len(tardy):
        sequence = _least_tardy(search, sequence, given_up, evaluations)
        if search.spent():
            return
        search.evaluate(sequence)
        first = next((job for job in _tardy(shop, sequence) if job not in given_up), None)
        if first is None:
            return
        before = [job for job in sequence[: sequence.index(first) + 1] if job not in given_up]
        longest = max(before[-causes:], key=length)
        given_up.add(longest)
        sequence = (*(job for job in sequence if job != longest), longest)


def _tardy(shop: Shop, sequence: Decision) -> list[int]:
    return [each.job for each in shop.timed(sequence) if each.end > shop.due[each.job]]


def _least_tardy(
    search: LocalSearch, start: Decision, given_up: Set[int], evaluations: int
) -> Decision:
    evaluator, until = search.tardiness_evaluator(given_up), search.quota.used + evaluations
    greedy = IteratedGreedy(
        WeightedSum(evaluator, [1]),
        start,
        removed=REMOVED,
        temperature=TEMPERATURE * search.mean_time,
        exchange_reach=REACH,
        shift_reach=REACH,
    )
    found = evaluator.archive
    while found and found[0][0] > (0,) and search.quota.used < until and not search.spent():
        greedy.run(1)
    return found[0][1] if found else start
