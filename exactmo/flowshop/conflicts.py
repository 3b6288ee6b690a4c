"""Rules that cannot all hold: those that show without a search, and a smaller shop for the rest."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from graphlib import CycleError
from itertools import pairwise

from exactmo.flowshop.reduced import MODELLED
from exactmo.flowshop.shop import Rule, Shop
from exactmo.flowshop.timetable import Timetable


def rules_of(shop: Shop) -> list[Rule]:
    """The deadlines, earliest first, and the precedence."""
    dates = sorted((by, job) for job, by in enumerate(shop.deadlines or ()) if by is not None)
    return [*(Rule(job) for _, job in dates), *(Rule(b, a) for a, b in shop.precedence)]


def with_rules(shop: Shop, rules: Collection[Rule]) -> Shop:
    """The same shop with only these of its rules."""
    kept = set(rules)
    dates = [by if Rule(job) in kept else None for job, by in enumerate(shop.deadlines or ())]
    return replace(
        shop,
        deadlines=tuple(dates) if any(by is not None for by in dates) else None,
        precedence=tuple((a, b) for a, b in shop.precedence if Rule(b, a) in kept),
    )


def evident_conflict(shop: Shop) -> list[Rule]:
    """The precedence on a cycle, or a deadline that its job misses even alone; else nothing."""
    try:
        _ = shop.allows_any_order or shop.predecessors
    except CycleError as error:
        stated = set(shop.precedence)
        return [Rule(b, a) for a, b in pairwise(error.args[1]) if (a, b) in stated]
    if not (shop.deadlines and MODELLED.issuperset(shop.features)):
        return []
    timetable = Timetable(replace(shop, setups=None))  # another job first may shorten its setups
    for timed in shop.frozen:
        timetable.enter(timed)
    for job, by in enumerate(shop.deadlines):
        alone = shop.frozen_by_job.get(job) or timetable.times_of(job, shop.now)
        if by is not None and alone.end > by:
            return [Rule(job)]
    return []


def relaxed(shop: Shop) -> Shop:
    """A shop with far fewer sequences, which keeps its deadlines if this one can.

    It has no setups. So no job ends later if those go last that no deadline waits for.
    """
    needed = sum(1 << job for job in shop.frozen_by_job)
    for job, by in enumerate(shop.deadlines or ()):
        needed |= 0 if by is None else shop.predecessors[job] | 1 << job
    first = [job for job in range(shop.jobs) if needed >> job & 1]
    last = [job for job in range(shop.jobs) if not needed >> job & 1]
    last.sort(key=lambda job: shop.predecessors[job].bit_count())
    pairs = *shop.precedence, *((job, other) for job in first for other in last[:1])
    return replace(shop, setups=None, precedence=(*pairs, *pairwise(last)))
