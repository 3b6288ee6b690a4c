"""Cuts for the whole shop, which give a gap where the sweep does not finish."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise

from exactmo.backends.distributed.modes import choices
from exactmo.backends.native.helper_control import HelperControl
from exactmo.backends.native.threads import POLL_SECONDS
from exactmo.backends.parallel.prices import Pricing
from exactmo.core.control import Control
from exactmo.core.space import Box, Cut, Solution, Values, Weights
from exactmo.flowshop.data import Speeds, Variant
from exactmo.flowshop.distributed import at_best_speed, charge, durations
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Shop

_STAGES, _SLOPES, _MOST_OPERATIONS = 3, 12, 50_000


def energy_cuts(shop: Shop, objectives: Sequence[Objective], space: Box) -> Iterator[Cut]:
    """Weighted sums of makespan and energy, by the load of one stage.

    The factories' makespans add up to at least that load and one way in and out, and none is over
    the makespan. Both objectives are then linear in the speeds, so each job takes its best alone.
    """
    if Objective.ENERGY not in objectives or shop.jobs * shop.machines > _MOST_OPERATIONS:
        return
    speeds, fastest = shop.speeds or Speeds(), at_best_speed(shop).times
    modes = [
        [(durations(shop, job, each), charge(shop, job, each)) for each in choices(shop)]
        for job in range(shop.jobs)
    ]
    idle, loads = speeds.idle * shop.machines, list(map(sum, zip(*fastest, strict=True)))
    for stage in sorted(range(shop.machines), key=loads.__getitem__)[-_STAGES:]:
        ways = min(sum(row[:stage]) for row in fastest) + min(
            sum(row[stage + 1 :]) for row in fastest
        )
        jobs = [[(row[stage], used + idle * row[stage]) for row, used in each] for each in modes]
        steps = (
            step for each in jobs for step in pairwise(each) if Objective.MAKESPAN in objectives
        )
        rates = sorted(Fraction(e - f, u - t) for (t, e), (u, f) in steps if u > t and e > f)
        for rate in {Fraction(0), *rates[:: len(rates) // _SLOPES + 1], *rates[-1:]}:
            a, b = rate.limit_denominator(100).as_integer_ratio()
            level = sum(min(a * time + b * used for time, used in each) for each in jobs)
            by_name = {Objective.MAKESPAN: a * shop.factories, Objective.ENERGY: b}
            weights = tuple(by_name.get(each, 0) for each in objectives)
            yield Cut(space.upper, weights, level + ways * (a * shop.factories + b * idle))


@dataclass(kw_only=True)
class _Relay(HelperControl):
    """Hands over another thread's cuts whenever the search asks whether to stop."""

    cuts: deque[Cut] = field(default_factory=deque)

    def should_stop(self) -> bool:
        while self.cuts:
            self.proved(self.cuts.popleft())
        return super().should_stop()


@contextmanager
def priced(
    shop: Shop,
    objectives: Sequence[Objective],
    space: Box,
    weights: Weights,
    known: Sequence[Solution],
    control: Control,
) -> Iterator[Control]:
    """A control for the search, while a thread beside it proves price cuts.

    With the machines of all factories pooled at each stage, and every job at its best speed, each
    schedule is still feasible and no job ends later. So that shop's cuts hold for this one.
    """
    axes = [axis for axis, each in enumerate(objectives) if each.is_of_completions]
    if not known or all(objectives[axis].form.is_max for axis in axes):
        yield control
        return

    def own(values: Values) -> Values:
        return tuple(values[axis] for axis in axes)

    def lifted(values: Values, rest: Values) -> Values:
        given = dict(zip(axes, values, strict=True))
        return tuple(given.get(axis, other) for axis, other in enumerate(rest))

    def work() -> None:
        for cut in pricing.cuts(lambda: points):
            upper, zeros = lifted(cut.upper, space.upper), (0,) * len(objectives)
            relay.cuts.append(Cut(upper, lifted(cut.weights, zeros), cut.level))

    pooled = replace(at_best_speed(shop), parallel=shop.copies, variant=Variant.BUFFERED)
    points, best = [own(each.values) for each in known], min(known, key=lambda s: own(s.values))
    (makespan,) = shop.values(best.decision, [Objective.MAKESPAN])
    costs, box = [shop.cost(objectives[a]) for a in axes], Box(own(space.lower), own(space.upper))
    pricing = Pricing(pooled, costs, box, makespan, own(weights) if weights else None)
    limits = {name: getattr(control, name) for name in ("threads", "memory", "deadline")}
    relay, thread = _Relay(parent=control, **limits), threading.Thread(target=work)
    thread.start()
    try:
        yield relay
    finally:
        while thread.is_alive():
            pricing.halt()
            thread.join(POLL_SECONDS)
    relay.should_stop()
