"""A shop as flow cuts and the beam search take it: small numbers, and weighted sums in integers."""

from collections.abc import Sequence
from operator import mul

from exactmo._native import cuts
from exactmo.backends.native.view import View
from exactmo.core.space import Values, Weights
from exactmo.flowshop.shop import Cost

# The limits under which no cut overflows; see ext/cuts/cut.h.
MOST_JOBS = 1024
TIME_BITS = FLOW_BITS = 24
COST_BITS = 32

MOST_STEP_WORK = 60_000_000  # jobs squared times machines: one step must not hold up a stop
RESOLUTION = 1024  # of the flow that a position takes out
BYTES_PER_PAIR = 100  # of jobs, for each thread: the relaxation's matrices, and the cuts

Direction = tuple[Values, Values]  # the objectives' weights, and the flow that each takes out


def fits(view: View, memory: int, threads: int) -> bool:
    """Whether the flow relaxation can take a shop of this size."""
    jobs = view.shop.jobs
    needed = BYTES_PER_PAIR * threads * jobs * (jobs + 10 * view.machines)
    small = jobs <= MOST_JOBS and jobs * jobs * view.machines <= MOST_STEP_WORK
    return jobs > 1 and small and needed <= memory // 2


def units_of(view: View) -> list[int]:
    """By how much each objective grows if half of the jobs end one unit of time later."""
    costs = (each.cost for each in view.objectives)
    return [1 if cost.is_max else max(1, sum(cost.weights) // 2) for cost in costs]


def _unweighted(cost: Cost, horizon: int) -> Cost:
    due = (date if weight else horizon for date, weight in zip(cost.due, cost.weights, strict=True))
    return Cost(tuple(due), (1,) * len(cost.due), cost.is_max)


class ScaledShop:
    """Objectives are in the view's native order, and values are divided by ``2 ** shift``.

    A weighted objective counts as its jobs' least weight times their unweighted costs. Jobs
    without weight are due at the horizon, so that they are never late. Only the objectives that
    are ``used`` get any flow.
    """

    def __init__(self, view: View, used: Sequence[bool]) -> None:
        shop, objectives = view.shop, view.objectives
        self._view, self._jobs, self._costs = view, shop.jobs, [each.cost for each in objectives]
        self.used = used
        self.shift = max(
            0,
            (shop.horizon + 1).bit_length() + 1 - TIME_BITS,
            *(each.ceiling.bit_length() - COST_BITS for each in objectives),
        )
        costs = [
            _unweighted(cost, shop.horizon) if on else Cost((0,) * shop.jobs, cost.weights, True)
            for cost, on in zip(self._costs, used, strict=True)
        ]
        self.native = cuts.Network(view.reduced, costs, self.shift)
        self._units = units_of(view)

    def share(self, weights: Weights) -> float:
        """The first native objective's share of a weighted sum, each measured in its unit."""
        first, *others = map(mul, self._view.in_native_order(weights), self._units)
        return float(first / (first + sum(others)))

    def blend(self, weights: Weights) -> float:
        """A third objective's share of what the first leaves."""
        _, second, *third = map(mul, self._view.in_native_order(weights), self._units)
        return float(sum(third) / (second + sum(third) or 1))

    def direction(self, share: float, blend: float = 0) -> Direction:
        """The weighted sum that has about this ``share`` and this ``blend``."""
        whole, count = RESOLUTION * self._jobs / 2, len(self._costs)
        shares = (share, (1 - share) * (1 - blend), (1 - share) * blend)[:count]
        least = [
            min(filter(None, cost.weights), default=0) * used
            for cost, used in zip(self._costs, self.used, strict=True)
        ]
        rates = [whole * part / unit for part, unit in zip(shares, self._units, strict=True)]
        boost = max(1.0, *(min(8.0, 16 / rate) for rate in rates if rate))  # for heavy jobs
        weights = tuple(round(boost * rate) for rate in rates)
        most = 2**FLOW_BITS // count // self._jobs - 1
        flow = [
            min(weight * each, most * (self._jobs if cost.is_max else 1))
            for weight, each, cost in zip(weights, least, self._costs, strict=True)
        ]
        return weights, tuple(flow)
