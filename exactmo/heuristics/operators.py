"""Dispatching rules, and the changes to a sequence that are made one at a time."""

from __future__ import annotations

import math
from collections.abc import Sequence

from exactmo._native.local_search import Random
from exactmo.core.space import Decision
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Shop


def rule_order(shop: Shop, objective: Objective) -> Decision:
    """Longest first for the makespan, shortest first for flowtime, else earliest due first.

    On one machine these are optimal for flowtime (Smith) and maximum tardiness (Jackson).
    Jobs with deadlines go first, the earliest first, since any other can always be put last.
    """
    work = list(map(sum, shop.times))
    if objective.needs_previous:
        ranks = {job: rank for rank, job in enumerate(shop.previous)}
        return tuple(sorted(range(shop.jobs), key=lambda job: ranks.get(job, shop.jobs)))
    if objective.needs_due_dates:
        keys = list(zip(shop.due, work, strict=True))
    elif objective.form.is_max:
        keys = [(-total, 0) for total in work]
    else:
        keys = list(zip(work, shop.due, strict=True))
    order = sorted(range(shop.jobs), key=keys.__getitem__)
    if dates := [math.inf if date is None else date for date in shop.deadlines or ()]:
        order.sort(key=dates.__getitem__)
    return tuple(order)


def two_positions(random: Random, jobs: int) -> tuple[int, int]:
    """Two different random positions, unless there is only one."""
    first = random.below(jobs)
    return first, (first + 1 + random.below(jobs - 1)) % jobs


def exchanged(sequence: Sequence[int], first: int, second: int) -> Decision:
    jobs = list(sequence)
    jobs[first], jobs[second] = jobs[second], jobs[first]
    return tuple(jobs)


def shifted(sequence: Sequence[int], source: int, target: int) -> Decision:
    jobs = list(sequence)
    jobs.insert(target, jobs.pop(source))
    return tuple(jobs)
