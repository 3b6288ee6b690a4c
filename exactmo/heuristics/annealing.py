"""Simulated annealing for shops with parallel machines, on one weighted sum after another."""

from __future__ import annotations

import math
import random
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import count
from operator import gt, mul

from exactmo._native import parallel as native
from exactmo.core.control import Control
from exactmo.core.errors import SolverError
from exactmo.core.space import Solution, Values, Weights, nondominated
from exactmo.flowshop.dispatching import dispatched, in_order
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.parallel import from_queues
from exactmo.flowshop.shop import Cost, Shop

FIRST_HEAT, LAST_HEAT = 0.1, 0.005  # as shares of what the median move loses
SEQUENCE_SHARE = 0.6  # of a run that begins afresh; see ext/parallel/annealing.h
TIE_BREAK = 0.03  # the weight of the other objectives, beside one that is minimised alone
PENALTY = 3.0  # for passing a cap or a deadline, beside weights that add up to 1
MOST_OPERATIONS = 40_000  # in the schedules kept from one run, since Python times each again
LAST_OPERATIONS = 10_000  # likewise after a halt, though one schedule is always kept
NO_CAP = 2**60


def costs_of(shop: Shop, objectives: Iterable[Objective]) -> list[Cost | None]:
    """As the native searches take them: None for the reordered pairs."""
    return [None if each.needs_previous else shop.cost(each) for each in objectives]


def solutions_of(
    search: native.Search,
    shop: Shop,
    objectives: Sequence[Objective],
    axes: Sequence[int],
    mirrored: bool = False,
    most: int | None = None,
) -> Iterator[Solution]:
    """What a search of these ``axes`` has newly found, as the reference evaluator values it."""
    found = sorted(search.take())
    if most is not None and len(found) > most:  # evenly, with both ends
        found = [found[at * (len(found) - 1) // (most - 1)] for at in range(most)]
    for claimed, queues, order in found:
        if mirrored:
            queues = [[queue[::-1] for queue in machines] for machines in queues[::-1]]
        sequence = from_queues(shop, queues, order)
        values = shop.values(sequence, objectives)
        if any(map(gt, (values[axis] for axis in axes), claimed)):
            raise SolverError(f"the search gave {claimed} to a schedule with {values}")
        yield Solution(values, sequence)


class Annealer:
    """Seeks the front under ``upper`` or, with ``weights``, the least weighted sum there."""

    def __init__(
        self,
        shop: Shop,
        objectives: Sequence[Objective],
        seed: int,
        upper: Values | None = None,
        weights: Weights | None = None,
    ) -> None:
        self._shop, self._objectives, self._weights = shop, objectives, weights
        self._caps = [top - 1 for top in upper] if upper else [NO_CAP] * len(objectives)
        self._random, self._runs = random.Random(seed), count()
        self.native = native.Annealing(shop, costs_of(shop, objectives), seed % 2**64)
        self.halted = False
        self.runs_per_round = 2 if weights else len(objectives) + 2

    def halt(self) -> None:
        self.halted = True
        self.native.halt()

    def rounds(
        self, known: Callable[[], Sequence[Solution]], deadline: float, budget: float = math.inf
    ) -> Iterator[list[Solution]]:
        """The front after each run. Runs double in length, as far as time and ``budget`` allow."""
        length, runs = 20.0 * self._shop.jobs, self.runs_per_round
        while (left := budget - self.native.evaluations) > 0:
            began = time.monotonic()
            length = left / runs if left < 3 * runs * length else length
            for _ in range(runs):
                if (left := budget - self.native.evaluations) > 0:
                    yield self.run(known(), math.ceil(min(length, left)))
            now = time.monotonic()
            fitting = 0.9 * (deadline - now) / max(now - began, 1e-6)
            length = max(self._shop.jobs, length * (2 if fitting > 5 else fitting))

    def run(self, known: Sequence[Solution], evaluations: int) -> list[Solution]:
        """The next run, from the best of the ``known`` solutions; and the front that results."""
        shop, (round_, turn) = self._shop, divmod(next(self._runs), self.runs_per_round)
        for solution in known:
            self.native.know(solution.values)
        sizes = [max(each) + 1 for each in zip(*(s.values for s in known), strict=True)]
        sizes = sizes or [shop.ceiling(each) + 1 for each in self._objectives]
        for axis, objective in enumerate(self._objectives):  # at first no pair is reordered
            sizes[axis] = max(sizes[axis], shop.jobs * objective.needs_previous)
        mix = self._mix(turn, sizes)
        weights = [share / sum(mix) / size for share, size in zip(mix, sizes, strict=True)]
        penalties = [PENALTY / size for size in sizes]

        def score(solution: Solution) -> float:
            over = (max(0, v - cap) for v, cap in zip(solution.values, self._caps, strict=True))
            return sum(map(mul, weights, solution.values)) + sum(map(mul, penalties, over))

        polishes = bool(known) and (round_ + turn) % 3 == 2
        cooling = {
            "weights": weights,
            "penalties": penalties,
            "caps": self._caps,
            "lateness_penalty": PENALTY * sum(shop.copies) / (shop.horizon + 1),
            "evaluations": evaluations,
            "first_heat": FIRST_HEAT,
            "last_heat": LAST_HEAT,
            "sequence_share": 0 if polishes else SEQUENCE_SHARE,
            "is_fifo": (round_ + turn) % 3 == 0 or not (shop.setups or shop.skips),
        }
        orders = self._orders(min(known, key=score, default=None))
        if self.halted and known:
            return list(known)
        self.native.run(orders, cooling)
        operations, found = shop.jobs * shop.machines, list[Solution]()
        most = max(3, MOST_OPERATIONS // operations)
        for each in solutions_of(self.native, shop, self._objectives, range(len(sizes)), most=most):
            found.append(each)
            if self.halted and len(found) * operations >= LAST_OPERATIONS:
                break
        return nondominated([*known, *found])

    def _mix(self, turn: int, sizes: Sequence[int]) -> list[float]:
        """Each objective alone, then all alike, then at random."""
        if self._weights:
            shares = list(map(mul, self._weights, sizes))
            return [share / max(shares) + TIE_BREAK * turn for share in shares]
        if turn < len(sizes):
            return [1 if axis == turn else TIE_BREAK for axis in range(len(sizes))]
        return [1 if turn == len(sizes) else self._random.expovariate(1) for _ in sizes]

    def _orders(self, start: Solution | None) -> list[Sequence[int]]:
        """For each stage, all jobs by their start there, or at their last stage before it."""
        shop = self._shop
        if start is None and any(each.needs_previous for each in self._objectives):
            return [in_order(shop, shop.previous)] * shop.machines
        if start is None:
            dates = [NO_CAP if date is None else date for date in shop.deadlines or shop.due]
            return [sorted(dispatched(shop, "spt"), key=dates.__getitem__)] * shop.machines
        times, orders = dict[int, tuple[int, int]](), list[Sequence[int]]()
        by_stage = [dict[int, tuple[int, int]]() for _ in range(shop.machines)]
        for job, stays, *_ in shop.timed(start.decision):
            times[job] = stays[0].start, 0
            for stay in stays:  # jobs that start together keep their sequence, if pairs may count
                by_stage[stay.machine][job] = stay.start, 0 if shop.previous else stay.end
        for there in by_stage:
            times |= there
            orders.append(sorted(times, key=times.__getitem__))
        return orders


def annealed(
    shop: Shop,
    objectives: Sequence[Objective],
    seed: int,
    evaluations: int | None,
    seconds: float | None,
    control: Control,
) -> tuple[list[Solution], int]:
    """The front that a budget finds, and the evaluations used. Without seconds it is repeatable."""
    annealer, front = Annealer(shop, objectives, seed), list[Solution]()
    deadline = time.monotonic() + (math.inf if seconds is None else seconds)

    def anneal() -> None:
        for found in annealer.rounds(lambda: front, deadline, evaluations or math.inf):
            front[:] = found
            if annealer.halted:
                return

    with ThreadPoolExecutor(1) as pool:
        task = pool.submit(anneal)
        try:
            while not (
                wait([task], 0.02).done or control.should_stop() or time.monotonic() >= deadline
            ):
                pass
        finally:
            annealer.halt()
        task.result()
    return front, annealer.native.evaluations
