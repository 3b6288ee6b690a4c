"""Every schedule of a small shop with factories and speeds, in fractions, by the simulator."""

from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product
from math import prod
from types import SimpleNamespace

from exactmo.flowshop.objectives import Objective
from tests import simulator

MAXIMA = ("makespan", "max-tardiness")


def objectives_of(instance):
    return simulator.objectives_of(instance) + ["energy"] * bool(instance.power)


@cache
def _in_small_units(instance):
    """A unit in which every duration is whole, since the simulator is slow in fractions."""
    rates = [Fraction(speed) for speed in instance.speeds or [1]]
    unit = prod(rate.numerator for rate in rates)
    return unit, [int(unit / rate) for rate in rates]


def factory_values(instance, jobs, speeds):
    """Of one factory that makes ``jobs`` in order; ``speeds`` has a row of indices for each."""
    unit, paces = _in_small_units(instance)

    def own(row, factor=unit):
        return row and [row[job] * factor for job in jobs]

    rows = [
        list(zip(instance.times[job], row, strict=True))
        for job, row in zip(jobs, speeds, strict=True)
    ]
    shop = SimpleNamespace(
        times=[[time and time * paces[speed] for time, speed in row] for row in rows],
        setups=[[own(matrix[job]) for job in jobs] for matrix in instance.setups or ()],
        due=own(instance.due),
        release=own(instance.release),
        weights=own(instance.weights, 1),
        variant=instance.variant,
        jobs=len(jobs),
        machines=instance.machines,
    )
    values = simulator.all_values(shop, range(len(jobs)))
    if instance.power:
        runs = [((time or 0) * paces[speed], speed) for row in rows for time, speed in row]
        still = instance.machines * values["makespan"] - sum(time for time, _ in runs)
        running = sum(time * instance.power[speed] for time, speed in runs)
        values["energy"] = running + still * (instance.idle_power or 0)
    return values


@cache
def _every_factory(instance):
    count, machines = len(instance.speeds or [1]), instance.machines
    rows = [(speed,) * machines for speed in range(count)]
    rows = list(product(range(count), repeat=machines)) if instance.speed_per else rows
    sizes = range(1, instance.jobs + 1) if instance.factories else [instance.jobs]
    return {
        jobs: [
            factory_values(instance, order, speeds)
            for order in permutations(jobs)
            for speeds in product(rows, repeat=size)
        ]
        for size in sizes
        for jobs in combinations(range(instance.jobs), size)
    }


def _nondominated(points):
    front = []
    for point in sorted(set(points)):
        if not any(all(a <= b for a, b in zip(kept, point, strict=True)) for kept in front[::-1]):
            front.append(point)
    return front


def exhaustive_front(instance, objectives):
    """Of every way to give each job a factory, with every order and speed within it."""
    fronts = {
        jobs: _nondominated(tuple(values[name] for name in objectives) for values in reached)
        for jobs, reached in _every_factory(instance).items()
    }
    joins, points = [max if name in MAXIMA else sum for name in objectives], []
    for sets in {
        frozenset(tuple(job for job, at in enumerate(places) if at == each) for each in places)
        for places in product(range(instance.factories or 1), repeat=instance.jobs)
    }:
        for parts in product(*map(fronts.get, sets)):
            columns = zip(joins, zip(*parts, strict=True), strict=True)
            points.append(tuple(join(column) for join, column in columns))
    units = [1 if name == "tardy-jobs" else _in_small_units(instance)[0] for name in objectives]
    return [
        tuple(Fraction(v) / unit for v, unit in zip(point, units, strict=True))
        for point in _nondominated(points)
    ]


def exact_values(instance, front):
    """The fractions that a front's decimals stand for."""
    scales = [instance.scale(Objective(name)) for name in front.objectives]
    return [
        tuple(
            scale.to_solver(value) / scale.unit
            for scale, value in zip(scales, point.values, strict=True)
        )
        for point in front
    ]
