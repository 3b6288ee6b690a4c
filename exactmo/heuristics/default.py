"""The default algorithm: short runs of iterated greedy, each followed by Pareto local search.

A run either follows a random weighted sum from the best sequence for it, which moves a front
forward fast, or tries to beat one point in every objective, which finds the unsupported points.
A front that has stopped changing lies in one basin, so the search then starts again from nothing.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from exactmo._native.local_search import IteratedGreedy, WeightedSum, anneal, explore
from exactmo.core.space import Decision
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.reduced import cost_of
from exactmo.heuristics.operators import rule_order
from exactmo.heuristics.search import LocalSearch, Mix, slowness
from exactmo.heuristics.tardy_jobs import moore_hodgson

PATIENCE = 20  # runs in a row that add no point, before a restart
END_SHARE = 0.2  # of the runs, those on one objective alone
MOORE_SHARE = 0.25  # of the runs, those that Moore and Hodgson's rule precedes
AIMED_JOBS = 20  # up to this size all the other runs aim at a point; past it, ever fewer do
PENALTY = 10  # for missing the point aimed at
REMOVED = 7  # jobs, in each iteration
TEMPERATURE, AIMED_TEMPERATURE = 0.1, 0.5  # in mean processing times
ANNEALING, ANNEALING_REACH = (0.1, 0.002), 20  # the first and last temperature; positions
EXPLORATION = 20_000  # evaluations of Pareto local search after a run, at most
CONSTRUCTION_WORK = 2e9  # operations that NEH may schedule; past about 500x20 it looks less far


def default(search: LocalSearch) -> None:
    """Starts from what is in the archive, if anything."""
    for index in range(len(search.objectives)):
        construct(search, search.alone(index))
    units = _units(search)
    while not search.spent():
        _converge(search, units)
        if not search.spent():
            with search.aside():
                search.evaluate(search.random_sequence())
                _converge(search, units)


def minimize(search: LocalSearch, weights: Mix) -> None:
    """Spends the whole budget on one weighted sum."""
    construct(search, weights)
    start = search.archive.best(weights)[1]
    _greedy(search, weights, _units(search), start).run(search.quota.limit)


def minimize_by_annealing(search: LocalSearch, index: int) -> None:
    """Spends the whole budget on one objective, from the archive's best entry for it."""
    weights, step = search.alone(index), max(search.mean_time, 1) * _units(search)[index]
    hot, cold = (share * step for share in ANNEALING)
    start = search.archive.best(weights)[1]
    anneal(WeightedSum(search.evaluator, weights), start, hot, cold, ANNEALING_REACH)


def construct(search: LocalSearch, weights: Mix) -> None:
    """NEH, from the rule of the weightiest objective. It leaves at least one entry."""
    shop, quota = search.shop, search.quota
    order = rule_order(shop, search.objectives[weights.index(max(weights))])
    work = shop.jobs * shop.machines * slowness(shop)
    reach = min(shop.jobs, 1 + int(math.sqrt(CONSTRUCTION_WORK / work)))
    if not search.archive or quota.limit - quota.used > shop.jobs * reach:
        WeightedSum(search.evaluator, weights).construct(order, reach)
    if not search.archive or (shop.deadlines and not search.spent()):
        search.evaluate(order)


def _converge(search: LocalSearch, units: Sequence[float]) -> None:
    jobs = search.shop.jobs
    length = 6 * min(max(jobs, 10), 100) ** 2
    counts_tardy = jobs > AIMED_JOBS and Objective.TARDY_JOBS in search.objectives
    idle = 0
    while idle < PATIENCE and not search.spent():
        before = search.archive.additions
        if counts_tardy and search.random.uniform() < MOORE_SHARE:
            moore_hodgson(search)
        _next_run(search, units).run(length)
        explore(search.evaluator, EXPLORATION, reach=max(4, 1000 // jobs))
        idle = idle + 1 if search.archive.additions == before else 0


def _next_run(search: LocalSearch, units: Sequence[float]) -> IteratedGreedy:
    random = search.random
    if random.uniform() < END_SHARE:
        weights = search.alone(random.below(len(units)))
        return _greedy(search, weights, units, search.archive.best(weights)[1])
    # Cubes make lopsided sums common. With no library function, any platform gets the same bits.
    draws = [random.uniform() for _ in units]
    weights = [(0.02 + draw * draw * draw) / unit for draw, unit in zip(draws, units, strict=True)]
    if random.uniform() * search.shop.jobs**2 < AIMED_JOBS**2:
        target, start = search.random_entry()
        return _greedy(search, weights, units, start, target)
    return _greedy(search, weights, units, search.archive.best(weights)[1])


def _greedy(
    search: LocalSearch,
    weights: Mix,
    units: Sequence[float],
    start: Decision,
    target: Sequence[int] = (),
) -> IteratedGreedy:
    scalar = WeightedSum(search.evaluator, weights, target, PENALTY if target else 0)
    step = search.mean_time * sum(w * unit for w, unit in zip(weights, units, strict=True))
    weighed = [name for name, weight in zip(search.objectives, weights, strict=True) if weight]
    if weighed == [Objective.MAKESPAN]:  # Ruiz and Stützle's settings
        return IteratedGreedy(scalar, start, removed=4, temperature=0.04 * step, insertion=True)
    reach = min(max(search.shop.jobs // 3, 8), 40)
    return IteratedGreedy(
        scalar,
        start,
        removed=REMOVED,
        temperature=(AIMED_TEMPERATURE if target else TEMPERATURE) * step,
        exchange_reach=reach,
        shift_reach=reach,
    )


def _units(search: LocalSearch) -> list[float]:
    """By how much each objective grows if half of the jobs end one unit of time later."""
    units = []
    for objective in search.objectives:
        cost = cost_of(search.shop, objective)
        if cost.is_count or objective.needs_previous:  # about one more for each mean operation
            units.append(1 / max(search.mean_time, 1.0))
        elif cost.is_max or objective.needs_setups:
            units.append(1.0)
        else:
            units.append(max(sum(cost.weights) / 2, 1.0))
    return units
