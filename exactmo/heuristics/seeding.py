"""Incumbents for the exact searches."""

from __future__ import annotations

from collections.abc import Sequence

from exactmo._native.local_search import IteratedGreedy, WeightedSum, explore, rebuild
from exactmo.core.control import Control
from exactmo.core.space import Solution
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Shop
from exactmo.heuristics.search import Search


def _start(shop, objectives, evaluations, control, seed=0):
    search = Search(shop, objectives, seed=seed, evaluations=evaluations, should_stop=control.should_stop)
    for solution in control.known:
        search.archive.add(solution.values, solution.decision)
    order = sorted(range(shop.jobs), key=lambda job: -sum(shop.times[job]))
    search.evaluate(order)
    return search, order


def _greedy(search, weights, evaluations):
    mean = sum(map(sum, search.shop.times)) / search.shop.jobs / search.shop.machines
    IteratedGreedy(WeightedSum(search.evaluator, weights), search.archive.best(weights)[1], removed=4, temperature=0.05 * mean, insertion=True).run(evaluations)


def seed_front(
    shop: Shop, objectives: Sequence[Objective], evaluations: int | None, control: Control
) -> list[Solution]:
    search, order = _start(shop, objectives, evaluations, control)
    for index in (0, 1):
        WeightedSum(search.evaluator, search.alone(index)).construct(order)
    while not search.budget.spent():
        share = search.random.uniform()
        _greedy(search, (1 - share**3, share**3), 10000)
        explore(search.evaluator, 20000)
        rebuild(search.evaluator, 5, 20000, False)
    return [Solution(*entry) for entry in search.archive]


def seed_weighted(shop, objectives, weights, evaluations, control, seed=0):
    search, order = _start(shop, objectives, evaluations, control, seed)
    mix = [weight / (max(weights) or 1) for weight in weights]
    WeightedSum(search.evaluator, mix).construct(order)
    _greedy(search, mix, evaluations)
    return Solution(*search.archive.best(mix))


def improve_front(shop: Shop, objectives: Sequence[Objective], control: Control) -> None:
    for solution in seed_front(shop, objectives, None, control):
        control.found(solution)
