"""Guesses at why stated points fit badly: other objectives, another order, or another shop.

A hint is advice. It changes no verdict and no score.
"""

from __future__ import annotations

import random
import time
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import islice, permutations
from math import log1p
from operator import mul
from statistics import median

from exactmo.core.control import Control
from exactmo.core.scale import Number
from exactmo.flowshop.instance import Instance, lacking, stated_fields
from exactmo.flowshop.objectives import JobCost, Objective
from exactmo.validation.relatives import relatives
from exactmo.validation.runs import StatedPoint, evaluated

_SAMPLED_POINTS = 20
_RANDOM_OPERATIONS = 50_000  # bounds the work spent on random sequences
_RANDOM_SEQUENCES = 40
_SEARCH_EVALUATIONS = 20_000
_SEARCH_SECONDS = 0.1
_NEAR = 0.05  # how far, as a share, a short search may be from the values that it explains
_COMPLETIONS = (
    "the values add up completion times; a job's flowtime is its end less its release date"
)

Order = tuple[Objective, ...]
Column = Sequence[float]


@dataclass(frozen=True)
class _Span:
    """One objective's value after a short search, and its largest on random sequences."""

    best: float
    worst: float

    def holds(self, column: Column) -> bool:
        """A short search may end well above the optimum, on a large instance above all."""
        margin = max((self.worst - self.best) / 4, self.best / 5)
        return self.best - margin <= median(column) <= self.worst

    def distance(self, column: Column) -> float:
        return abs(log1p(max(0.0, min(column))) - log1p(self.best))


def objectives_hint(
    instance: Instance,
    objectives: Order,
    points: Sequence[StatedPoint],
    front: Collection[tuple[Number, ...]],
    too_good: int,
) -> str | None:
    """``front`` holds the best values known, and ``too_good`` of the points are out of reach."""
    if stated_fields(instance):  # other shops and random sequences would not keep its rules
        order, evidence = _swapped(objectives, points, front), "the values look like"
    elif any(point.witnesses for point in points):
        if hint := _shop_of_sequences(instance, objectives, points):
            return hint
        order = _order_of_sequences(instance, objectives, points)
        evidence = "the sequences give these values for"
    else:
        order = _swapped(objectives, points, front)
        if not order and (hint := _shop_of_values(instance, objectives, points, front, too_good)):
            return hint
        order = order or _order_by_size(instance, objectives, points, too_good)
        evidence = "the values look like"
    if order is None:
        return None
    swap = "the columns seem to be swapped: " if set(order) == set(objectives) else ""
    return f"{swap}{evidence} {', '.join(order)}; try --objectives {','.join(order)}"


def _available(instance: Instance) -> list[Objective]:
    usable = (each for each in Objective if not lacking(instance, each))
    return [each for each in usable if instance.weights or not each.form.weighted]


def _better_order(
    candidates: Sequence[Order], given: Order, misfit: Callable[[Order], float]
) -> Order | None:
    best = min([given, *candidates], key=misfit)
    return None if best == given else best


def _shop_of_sequences(
    instance: Instance, objectives: Order, points: Sequence[StatedPoint]
) -> str | None:
    """Another shop, or meaning of flowtime, in which the sequences have the stated values."""
    given = ((point.values, point.witnesses[0]) for point in points if point.witnesses)
    sample = list(islice(given, _SAMPLED_POINTS))
    if all(stated == own.values for stated, own in sample):
        return None
    if all(_from_release(instance, objectives, stated) == own.values for stated, own in sample):
        return _COMPLETIONS
    for flags, other in relatives(instance):
        fits = [evaluated(other, objectives, own.sequence).values == v for v, own in sample]
        if sum(fits) > max(len(sample) / 2, sum(v == own.values for v, own in sample)):
            return f"the sequences give these values in another kind of shop; try {flags}"
    return None


def _shop_of_values(
    instance: Instance,
    objectives: Order,
    points: Sequence[StatedPoint],
    front: Collection[tuple[Number, ...]],
    too_good: int,
) -> str | None:
    """Only where the values are too good: a weak heuristic looks like one for a harder shop."""
    if not instance.shop.features or instance.parallel:
        return None
    moved = {_from_release(instance, objectives, point.values) for point in points}
    if 2 * sum(values in front for values in moved - {p.values for p in points}) > len(points):
        return _COMPLETIONS
    if 2 * too_good <= len(points):
        return None
    least = [float(min(point.values[axis] for point in points)) for axis in range(len(objectives))]

    def misfit(shop: Instance) -> float:
        bests = (_best_value(shop, objective) for objective in objectives)
        return max(abs(log1p(max(0, a)) - log1p(b)) for a, b in zip(least, bests, strict=True))

    misfits = {flags: misfit(other) for flags, other in relatives(instance)}
    flags = min(misfits, key=misfits.__getitem__)
    if misfits[flags] < min(_NEAR, misfit(instance) / 2):
        return f"the values look like those of another kind of shop; try {flags}"
    return None


def _from_release(
    instance: Instance, objectives: Order, values: Sequence[Number]
) -> tuple[Number, ...]:
    """The values as they should be, if their flowtime was counted from time zero."""
    shop = instance.shop
    return tuple(
        value - instance.scale(name).to_user(sum(map(mul, shop.release, shop.cost(name).weights)))
        if name.form.job_cost is JobCost.FLOWTIME
        else value
        for name, value in zip(objectives, values, strict=True)
    )


def _order_of_sequences(
    instance: Instance, objectives: Order, points: Sequence[StatedPoint]
) -> Order | None:
    """Other objectives under which the sequences do have the stated values."""
    if not any(point.fault for point in points):
        return None
    sample = [point for point in points if point.witnesses][:_SAMPLED_POINTS]
    every = tuple(Objective)
    truths = [
        dict(
            zip(every, evaluated(instance, every, point.witnesses[0].sequence).values, strict=True)
        )
        for point in sample
    ]

    def mismatches(order: Order) -> int:
        pairs = zip(sample, truths, strict=True)
        return sum(point.values != tuple(map(truth.get, order)) for point, truth in pairs)

    orders = permutations(_available(instance), len(objectives))
    fitting = [order for order in orders if 2 * mismatches(order) < len(sample)]
    return _better_order(fitting, objectives, mismatches)


def _swapped(
    objectives: Order, points: Sequence[StatedPoint], front: Collection[tuple[Number, ...]]
) -> Order | None:
    """The reverse order, if more of the points lie on the front that way."""
    straight = sum(point.values in front for point in points)
    reverse = sum(point.values[::-1] in front for point in points)
    return objectives[::-1] if reverse > straight and 2 * reverse >= len(points) else None


def _order_by_size(
    instance: Instance, objectives: Order, points: Sequence[StatedPoint], too_good: int
) -> Order | None:
    """Objectives whose values are of the stated size, if most points are out of all range."""
    columns = [[float(point.values[axis]) for point in points] for axis in range(len(objectives))]
    worst = _worst_values(instance)
    too_bad = any(median(c) > 1.25 * worst[o] for o, c in zip(objectives, columns, strict=True))
    if not too_bad and 2 * too_good <= len(points):
        return None
    names = dict.fromkeys([*_available(instance), *objectives])
    spans = {name: _Span(_best_value(instance, name), worst[name]) for name in names}

    def misfit(order: Order) -> float:
        return sum(spans[o].distance(c) for o, c in zip(order, columns, strict=True))

    fitting = [
        order
        for order in permutations(names, len(objectives))
        if all(spans[o].holds(c) for o, c in zip(order, columns, strict=True))
    ]
    # Points that are merely a little too good fit the given objectives about as well as any.
    return _better_order(
        [o for o in fitting if 2 * misfit(o) < misfit(objectives)], objectives, misfit
    )


def _worst_values(instance: Instance) -> dict[Objective, float]:
    count = min(_RANDOM_SEQUENCES, 1 + _RANDOM_OPERATIONS // (instance.jobs * instance.machines))
    shuffle, jobs, every = random.Random(0).sample, range(instance.jobs), tuple(Objective)
    rows = [
        evaluated(instance, every, tuple(shuffle(jobs, len(jobs)))).values for _ in range(count)
    ]
    return {name: float(max(row[axis] for row in rows)) for axis, name in enumerate(every)}


def _best_value(instance: Instance, objective: Objective) -> float:
    from exactmo.heuristics.seeding import seed_weighted

    other = next(name for name in Objective if name is not objective)
    control = Control(deadline=time.monotonic() + _SEARCH_SECONDS)
    found = seed_weighted(instance.shop, (objective, other), (1, 0), _SEARCH_EVALUATIONS, control)
    assert found  # this shop has no deadlines
    return float(instance.scale(objective).to_user(found.values[0]))
