"""Price cuts for a whole shop whose stages have several machines each.

The argument is that of ``native/bounds/price_cuts.py``. It asks of a schedule only that no stage
has more jobs at once than machines, so the price of a stage's time counts once for each machine.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import product
from math import gcd

from exactmo._native import cuts
from exactmo.backends.native.bounds.price_cuts import HORIZONS, MOST_COST, MOST_JOBS, MOST_MACHINES
from exactmo.core.cuts import ceil_divide
from exactmo.core.space import Box, Cut, Values, Weights, alone, weighted, with_value
from exactmo.flowshop.calendar import merged
from exactmo.flowshop.data import Matrix
from exactmo.flowshop.pauses import Spans
from exactmo.flowshop.reduced import reduced
from exactmo.flowshop.shop import Cost, Shop

KNOTS, KNOTS_PER_JOB = (100, 300, 800), 28  # each refinement is slower and proves more
ITERATIONS, STEPS_PER_KNOT = 80, 8
SPAN = 1.0  # of that makespan
CAPS = (0.2, 0.5)  # from the bound on a maximum to its highest value on the front


class Pricing:
    """For the values of ``costs``, which lie in ``space``. A stage has ``shop.copies`` machines.

    ``makespan`` is that of any fair schedule: it tells how far prices are worth finding. A cost
    of None counts as zero.
    """

    def __init__(
        self,
        shop: Shop,
        costs: Sequence[Cost | None],
        space: Box,
        makespan: int,
        weights: Weights | None = None,
    ) -> None:
        self._makespan = makespan
        self._shop, self._space, self._weights = shop, space, weights
        self._costs = [cost or Cost((0,) * shop.jobs, (0,) * shop.jobs, False) for cost in costs]
        self._sums = [axis for axis, cost in enumerate(costs) if cost and not cost.is_max]
        self._roots: dict[tuple[Weights, int, float], cuts.RootPrices] = {}
        self._halted = False

    def halt(self) -> None:
        self._halted = True
        for root in list(self._roots.values()):
            root.halt()

    def cuts(self, known: Callable[[], Sequence[Values]]) -> Iterator[Cut]:
        """Ever better ones, until they are as fine as they get. ``known`` gives the front."""
        shop, costs, space = self._shop, self._costs, self._space
        jobs = [job for job, route in enumerate(shop.outset.routes) if route]
        if not 1 < len(jobs) <= MOST_JOBS or shop.machines > MOST_MACHINES:
            return
        ends = [
            (job, end) for job, end in enumerate(shop.outset.ready) if not shop.outset.routes[job]
        ]
        spent = tuple(cost.of(ends) for cost in costs)
        left = [
            c._replace(due=_picked(c.due, jobs), weights=_picked(c.weights, jobs)) for c in costs
        ]
        routes = cuts.Routes(reduced(_relaxed(shop, jobs)), left)
        late = [(job, HORIZONS * (shop.horizon + 1)) for job in range(shop.jobs)]
        highest = tuple(cost.of(late) for cost in costs)
        maxima = [axis for axis, cost in enumerate(costs) if cost.is_max]
        aims = list(product([(0, 0.0), *product(maxima, CAPS)], self._directions(known())))
        for knots in sorted({min(k, KNOTS_PER_JOB * (shop.jobs + shop.machines)) for k in KNOTS}):
            for (axis, share), weights in aims:
                scale, upper = MOST_COST // 2 // max(1, weighted(weights, highest)), space.upper
                if not scale or self._halted:
                    continue
                if share:
                    low = space.lower[axis]
                    high = max((values[axis] for values in known()), default=low)
                    upper = with_value(upper, axis, low + int(share * (high - low)) + 1)
                if (key := (weights, axis, share)) not in self._roots:
                    self._roots[key] = cuts.RootPrices(routes, [scale * w for w in weights], 1)
                root = self._roots[key]
                root.restate(shop.copies, SPAN * self._makespan + 1, [top - 1 for top in upper])
                root.refine(knots, ITERATIONS + knots, STEPS_PER_KNOT * knots, 0)
                yield Cut(
                    upper, weights, weighted(weights, spent) + ceil_divide(root.bound(), scale)
                )

    def _directions(self, known: Sequence[Values]) -> list[Weights]:
        """Each sum alone; and all together, by the weights or else by their sizes."""
        count, sums = len(self._costs), self._sums
        sizes = [max(each) + 1 for each in zip(*known or [self._space.upper], strict=True)]
        mix = self._weights or tuple(8 * max(sizes) // size for size in sizes)
        mix = tuple(weight * (axis in sums) for axis, weight in enumerate(mix))
        together = [tuple(weight // gcd(*mix) for weight in mix)] if any(mix) else []
        return list(dict.fromkeys([*(alone(axis, count) for axis in sums if mix[axis]), *together]))


def _relaxed(shop: Shop, jobs: Sequence[int]) -> Shop:
    """What is left of these jobs, on one machine for each stage. No operation ends later in it.

    It stops only while all the stage's machines do. Each job has its least setup; any may be a
    machine's first, so the diagonal counts too. A break may shorten a lag to nothing, even past
    the horizon of this shop.
    """
    outset, stages = shop.outset, range(shop.machines)
    skips = tuple(tuple(at not in outset.routes[job] for at in stages) for job in jobs)

    def left(rows: Sequence[Sequence[int]]) -> Matrix:
        return tuple(
            tuple(0 if skips[at][stage] else rows[job][stage] for stage in stages)
            for at, job in enumerate(jobs)
        )

    least = (list(map(min, zip(*matrix, strict=True))) for matrix in shop.setups or ())
    downtime = tuple(reduce(_overlap, set(machines)) for machines in shop.stops)
    return Shop(
        left(shop.times),
        _picked(shop.due, jobs),
        _picked(shop.weights, jobs),
        _picked(outset.ready, jobs),
        setups=tuple((_picked(row, jobs),) * len(jobs) for row in least) or None,
        skips=skips if any(map(any, skips)) else None,
        deadlines=shop.deadlines and tuple(shop.deadlines[job] for job in jobs),
        lags=left(shop.lags) if shop.lags and not shop.breaks else None,
        downtime=downtime if any(downtime) else None,
        now=shop.now,
    )


def _picked(values: Sequence[int], jobs: Sequence[int]) -> tuple[int, ...]:
    return tuple(values[job] for job in jobs)


def _overlap(one: Spans, other: Spans) -> Spans:
    spans, reached = [], 0
    for begin, end in sorted(one + other):
        spans.append((begin, min(end, reached)))
        reached = max(reached, end)
    return merged(spans)
