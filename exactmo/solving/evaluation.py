"""Re-evaluates the sequences that a flow-shop backend returns."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from exactmo.core.details import details_of
from exactmo.core.errors import InputError, SolverError
from exactmo.core.space import Decision, Values
from exactmo.flowshop.details import check_details
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Cost, Shop

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_JOBS_FOR_ARRAYS = 40  # below this, plain Python is as fast as numpy and needs no import


class SequenceEvaluator:
    """``Problem.evaluate`` for a flow shop. It shares no code with any backend."""

    def __init__(self, shop: Shop, objectives: tuple[Objective, ...]) -> None:
        self._shop, self._objectives = shop, objectives
        self._jobs = frozenset(range(shop.jobs))
        self._is_plain = shop.has_plain_times and all(o.is_of_completions for o in objectives)

    def __call__(self, sequence: Decision) -> Values:
        if len(sequence) != len(self._jobs) or self._jobs != set(sequence):
            raise SolverError(f"the backend gave a sequence that is no permutation: {sequence}")
        try:
            check_details(self._shop, details_of(sequence))
        except InputError as error:
            raise SolverError(f"the backend gave a faulty schedule: {error}") from None
        if not self._shop.allows(sequence):
            raise SolverError(f"the backend gave a sequence that breaks a rule: {sequence}")
        if len(sequence) < _JOBS_FOR_ARRAYS or not self._is_plain:
            return self._shop.values(sequence, self._objectives)
        return tuple(self._by_arrays(sequence))

    def _by_arrays(self, sequence: Decision) -> list[int]:
        """For the plain shop. Exact in 64 bits, since an instance keeps every value below 2^53."""
        import numpy as np

        order = np.array(sequence)
        times, terms = self._arrays
        ends = np.zeros(len(order), np.int64)
        for row in times[:, order]:
            # A job ends after an unbroken stretch of work, begun when some earlier job arrived.
            work = row.cumsum()
            ends = work + np.maximum.accumulate(ends - work + row)
        values = []
        for cost, (due, weights) in zip(self._costs, terms, strict=True):
            late = np.maximum(ends - due[order], 0)
            costs = weights[order] * (late > 0 if cost.is_count else late)
            values.append(int(costs.max() if cost.is_max else costs.sum()))
        return values

    @cached_property
    def _costs(self) -> list[Cost]:
        return [self._shop.cost(objective) for objective in self._objectives]

    @cached_property
    def _arrays(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The times by machine, and the due dates and weights of each objective."""
        import numpy as np

        terms = [(cost.due, cost.weights) for cost in self._costs]
        return np.array(self._shop.times, np.int64).T.copy(), np.array(terms, np.int64)
