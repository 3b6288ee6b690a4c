"""The state of one heuristic run, which every algorithm works on."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from exactmo._native.cpu import has_avx2
from exactmo._native.local_search import Archive, Budget, Evaluator, Random
from exactmo.core.space import Decision
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Shop

Entry = tuple[tuple[int, ...], Decision]  # a sequence's values, and the sequence
Mix = Sequence[float]  # one weight per objective


class Search:
    """A shop and its objectives, with a budget, random numbers and the best sequences so far.

    Every whole sequence that ``evaluator`` prices is offered to ``archive``.
    """

    def __init__(
        self,
        shop: Shop,
        objectives: Sequence[Objective],
        *,
        seed: int = 0,
        evaluations: int | None = None,
        should_stop: Callable[[], bool] = lambda: False,
        avx2: bool = True,
    ) -> None:
        self.shop = shop
        self.objectives = tuple(objectives)
        self.random = Random(seed % 2**64)
        self.budget = Budget(evaluations, should_stop)
        self.evaluator = Evaluator(
            shop, self.objectives, self.budget, self.random, avx2 and has_avx2()
        )

    @property
    def archive(self) -> Archive:
        return self.evaluator.archive

    def evaluate(self, sequence: Sequence[int]) -> Entry:
        return self.evaluator.evaluate(sequence), tuple(sequence)

    def random_sequence(self) -> Decision:
        return self.random.permutation(self.shop.jobs)

    def random_entry(self) -> Entry:
        return self.archive[self.random.below(len(self.archive))]

    def alone(self, index: int) -> Mix:
        """The weights that count one objective only."""
        return [float(other == index) for other in range(len(self.objectives))]
