"""Every schedule of a small shop with factories and speeds, in fractions, by the simulator."""

from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product
from types import SimpleNamespace

from tests import simulator

MAXIMA = ("makespan", "max-tardiness")


def objectives_of(instance):
    return simulator.objectives_of(instance) + ["energy"] * bool(instance.power)


def factory_values(instance, jobs, speeds):
    """Of one factory that makes ``jobs`` in order; ``speeds`` has a row of indices for each."""
    rates = [Fraction(speed) for speed in instance.speeds or [1]]
    times = [
        [
            None if time is None else Fraction(time) / rates[s]
            for time, s in zip(instance.times[job], row, strict=True)
        ]
        for job, row in zip(jobs, speeds, strict=True)
    ]
    whole = [[int(t) if t and t.denominator == 1 else t for t in row] for row in times]
    own = {
        name: getattr(instance, name) and [getattr(instance, name)[job] for job in jobs]
        for name in ("due", "weights", "release")
    }
    setups = [[[matrix[a][b] for b in jobs] for a in jobs] for matrix in instance.setups or ()]
    size = {"jobs": len(jobs), "machines": instance.machines}
    shop = SimpleNamespace(times=whole, setups=setups, variant=instance.variant, **size, **own)
    values = simulator.all_values(shop, range(len(jobs)))
    if instance.power:
        runs = [
            (t or 0, s)
            for row in zip(times, speeds, strict=True)
            for t, s in zip(*row, strict=True)
        ]
        still = instance.machines * values["makespan"] - sum(time for time, _ in runs)
        values["energy"] = still * Fraction(instance.idle_power or 0) + sum(
            time * Fraction(instance.power[speed]) for time, speed in runs
        )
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
    for places in product(range(instance.factories or 1), repeat=instance.jobs):
        sets = [tuple(job for job, at in enumerate(places) if at == each) for each in set(places)]
        for parts in product(*map(fronts.get, sets)):
            columns = zip(joins, zip(*parts, strict=True), strict=True)
            points.append(tuple(join(column) for join, column in columns))
    return _nondominated(points)


def exact_values(instance, front):
    """The fractions that a front's decimals stand for."""
    from exactmo.flowshop.objectives import Objective

    scales = [instance.scale(Objective(name)) for name in front.objectives]
    return [
        tuple(
            scale.to_solver(value) / scale.unit
            for scale, value in zip(scales, point.values, strict=True)
        )
        for point in front
    ]
