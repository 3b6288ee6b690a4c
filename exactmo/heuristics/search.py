"""The state of one heuristic run, which every algorithm works on."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence, Set
from contextlib import contextmanager
from functools import cached_property

from exactmo._native import bits_for
from exactmo._native.local_search import Archive, Evaluator, Quota, Random
from exactmo.core.errors import InputError
from exactmo.core.space import Decision
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.reduced import MODELLED, Charge, charge_of, cost_of, reduced
from exactmo.flowshop.shop import Cost, Shop

Entry = tuple[tuple[int, ...], Decision]  # a sequence's values, and the sequence
Mix = Sequence[float]  # one weight per objective

SCALAR_SLOWNESS = 8  # of evaluating one neighbour at a time, against one in each lane


def slowness(shop: Shop) -> float:
    """Roughly how many times as long an evaluation takes as in a plain shop of this size."""
    if shop.has_plain_times and not (shop.deadlines or shop.previous):
        return 1
    return SCALAR_SLOWNESS * reduced(shop).shop.machines / shop.machines


def lane_bits(shop: Shop, objectives: Sequence[Objective]) -> int:
    """The width of the lanes in which neighbours are evaluated; zero if the shop has none.

    Lanes past the last neighbour start from stale columns and may reach twice the largest time.
    Those of 16 bits are unsigned and wrap harmlessly; the wider ones are signed, and get the room.
    """
    by_ends = all(objective.is_of_completions for objective in objectives)
    if not (shop.has_plain_times and by_ends) or shop.deadlines:
        return 0
    costs = [cost_of(shop, objective) for objective in objectives]
    origin = max(0, *(-min(cost.due) for cost in costs))
    largest = max(origin + shop.horizon, *(max(cost.weights) for cost in costs))
    if bits_for(largest) == 16 and bits_for(max(map(shop.ceiling, objectives))) <= 32:
        return 16
    return bits_for(4 * largest, signed=True, least=32)


def native_cost(shop: Shop, objective: Objective) -> tuple[Cost, Charge]:
    cost = cost_of(shop, objective)
    if (cost.is_max or cost.is_count) and set(cost.weights) != {1}:
        raise ValueError("a largest tardiness or a count cannot be weighted")
    due = tuple([min(date, shop.horizon) for date in cost.due])
    return cost._replace(due=due), charge_of(objective)


def solutions(shop: Shop, archive: Archive) -> list[Entry]:
    """Its entries, unless they miss deadlines. One that does not would have driven them out."""
    return list(archive) if archive and shop.allows(archive[0][1]) else []


class LocalSearch:
    """A shop and its objectives, with a budget, random numbers and the best sequences so far.

    Every whole sequence that ``evaluator`` meets is offered to ``archive``. The budget ends after
    ``evaluations``, after ``seconds`` by ``clock``, or when ``should_stop()``, whichever is first.

    A sequence that misses deadlines is worse than any other, and the worse the more it does. So
    until some sequence keeps them, the archive holds the one that comes nearest; see ``solutions``.
    """

    def __init__(
        self,
        shop: Shop,
        objectives: Sequence[Objective],
        *,
        seed: int = 0,
        evaluations: int | None = None,
        seconds: float | None = None,
        should_stop: Callable[[], bool] = lambda: False,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        if foreign := [feature for feature in shop.features if feature not in MODELLED]:
            raise InputError(f"the heuristics do not support {' or '.join(foreign)}")
        started = clock()

        def time_spent() -> float:
            if seconds is None:
                return 0.0
            return (clock() - started) / seconds if seconds else 1.0

        self._time_spent = time_spent
        self.shop = shop
        self.objectives = tuple(objectives)
        self.random = Random(seed % 2**64)
        self.quota = Quota(evaluations, lambda: time_spent() >= 1 or should_stop())
        costs = [native_cost(shop, objective) for objective in objectives]
        bits = lane_bits(shop, objectives)
        penalty = max(map(shop.ceiling, objectives))
        self.evaluator = Evaluator(reduced(shop), costs, bits, self.quota, self.random, penalty)

    @property
    def archive(self) -> Archive:
        return self.evaluator.archive

    def tardiness_evaluator(self, excused: Set[int]) -> Evaluator:
        """Of the other jobs' total tardiness, on this budget but with an archive of its own."""
        shop, objective = self.shop, Objective.TOTAL_TARDINESS
        cost, charge = native_cost(shop, objective)
        due = (shop.horizon if job in excused else date for job, date in enumerate(cost.due))
        cost = cost._replace(due=tuple(due))
        bits, penalty = lane_bits(shop, [objective]), shop.ceiling(objective)
        return Evaluator(reduced(shop), [(cost, charge)], bits, self.quota, self.random, penalty)

    @cached_property
    def mean_time(self) -> float:
        return sum(map(sum, self.shop.times)) / (self.shop.jobs * self.shop.machines)

    def spent(self, share: float = 1.0) -> bool:
        """Whether this share of the budget is gone."""
        quota = self.quota
        return quota.spent() or quota.used >= share * quota.limit or self._time_spent() >= share

    @contextmanager
    def aside(self, merge: bool = True) -> Iterator[None]:
        """Inside ``with``, the archive starts empty. Afterwards it is merged into the old one."""
        kept, self.evaluator.archive = self.archive, Archive(len(self.objectives))
        try:
            yield
        finally:
            if merge:
                kept.merge(self.archive)
            self.evaluator.archive = kept

    def evaluate(self, sequence: Sequence[int]) -> Entry:
        """Counts as one evaluation, even if the budget is spent.

        Like all the compiled searches, it first holds back each job until the shop lets it come.
        """
        return self.evaluator.evaluate(sequence)

    def random_sequence(self) -> Decision:
        return self.random.permutation(self.shop.jobs)

    def random_entry(self) -> Entry:
        return self.archive[self.random.below(len(self.archive))]

    def alone(self, index: int) -> Mix:
        """The weights that count one objective only."""
        return [float(other == index) for other in range(len(self.objectives))]
