"""The flow shop on CP-SAT: a second opinion that shares no bound with the native search."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from operator import gt
from typing import Any

from exactmo.backends.cpsat import intervals
from exactmo.backends.cpsat.backend import CpSatBackend, Formulation
from exactmo.backends.cpsat.solver import Assignment
from exactmo.core.answers import Enumerated, Infeasible, Optimal, Stopped
from exactmo.core.control import Control
from exactmo.core.errors import ExactmoWarning, SolverError
from exactmo.core.space import Box, Decision, Solution, Weights
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Cost, Shop
from exactmo.heuristics.seeding import improve_front, seed_front, seed_weighted

MAX_CONSTRAINTS = 100_000  # a larger model takes seconds to build and is slow to heed a stop
JOBS_IN_REACH = 14  # ten jobs take seconds, and each further job about triples the time


class CpSatFlowShop(CpSatBackend):
    """Heuristics supply incumbents; every proof is CP-SAT's, on the interval model."""

    tuning = "linearization_level: 0"  # the linear relaxation is too weak to pay for itself

    def __init__(self, shop: Shop, objectives: Sequence[Objective]) -> None:
        super().__init__()
        self.shop, self.objectives = shop, tuple(objectives)
        self._formulations: dict[bool, Formulation | None] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.shop, self.objectives)

    def space(self) -> Box:
        return self._space

    def out_of_reach(self) -> bool:
        return self.shop.jobs > JOBS_IN_REACH or self._too_large

    def start(self, control: Control) -> None:
        for solution in seed_front(self.shop, self.objectives, self._seed_effort, control):
            control.found(solution)

    def improve(self, control: Control) -> None:
        improve_front(self.shop, self.objectives, control)

    def minimize(
        self, weights: Weights, box: Box, control: Control
    ) -> Optimal | Infeasible | Stopped:
        if control.known and not self._too_large:
            return super().minimize(weights, box, control)
        to_deadline = self._too_large and control.deadline is not None
        effort = 2**62 if to_deadline else self._seed_effort
        seed = seed_weighted(self.shop, self.objectives, weights, effort, control)
        if seed:
            control.found(seed)
        return self.improve_on([*control.known, *filter(None, [seed])], weights, box, control)

    def enumerate(self, box: Box, control: Control) -> Enumerated | Stopped:
        if self._too_large and control.deadline is not None:
            self.improve(control)
        return super().enumerate(box, control)

    def formulate(self, control: Control, listing: bool = False) -> Formulation | None:
        if self._too_large:
            warnings.warn(
                f"{self.shop.jobs} jobs on {self.shop.machines} machines are too many for the "
                "backend cpsat, so only heuristics have run; use the backend native",
                ExactmoWarning,
                stacklevel=1,
            )
            return None
        if self._formulations.get(listing) is None:
            self._formulations[listing] = self.build(control, listing)
        return self._formulations[listing]

    def decode(self, formulation: Formulation, assignment: Assignment) -> Solution:
        sequence = self.sequence_of(assignment)
        values = self.shop.values(sequence, self.objectives)
        claimed = tuple(objective.at(assignment) for objective in formulation.objectives)
        if any(map(gt, values, claimed)):
            raise SolverError(f"CP-SAT gave {claimed} to a sequence with {values}")
        return Solution(values, sequence)

    def hint(self, decision: Decision) -> Sequence[int]:
        return intervals.order_of(decision)

    def sequence_of(self, assignment: Sequence[int]) -> Decision:
        return intervals.sequence_of(assignment, self.shop.jobs)

    def build(self, control: Control, listing: bool) -> Formulation | None:
        model = intervals.IntervalModel(self.shop, lambda: self.must_stop(control))
        return model.build(self.objectives, self._space, listing)

    @property
    def _too_large(self) -> bool:
        return intervals.size(self.shop) > MAX_CONSTRAINTS

    @property
    def _seed_effort(self) -> int:
        """Evaluations; far less work than one search by CP-SAT at the same size."""
        return min(20 * self.shop.jobs**3, 200_000)

    @cached_property
    def _space(self) -> Box:
        low = [_least(self.shop, objective) for objective in self.objectives]
        high = [self.shop.ceiling(objective) + 1 for objective in self.objectives]
        return Box(tuple(low), tuple(high))


def _least(shop: Shop, objective: Objective) -> int:
    """No sequence costs less.

    No job ends before its own work is done. And the k-th job to end waits for some job to reach a
    machine, for k jobs on it, and for the way out; those ends cost least at the smallest weight,
    with the due dates in rising order, unless late jobs are counted.
    """
    if not objective.is_of_completions:
        return 0
    cost = shop.cost(objective)
    alone = cost.of((job, shop.release[job] + sum(times)) for job, times in enumerate(shop.times))
    if cost.is_count:
        return alone
    ends = [0] * shop.jobs
    running = [list(accumulate(times, initial=0)) for times in shop.times]
    for machine, column in enumerate(zip(*shop.times, strict=True)):
        way_in = min(work[machine] for work in running)
        way_out = min(work[-1] - work[machine + 1] for work in running)
        through = (way_in + load + way_out for load in accumulate(sorted(column)))
        ends = list(map(max, ends, through))
    in_turn = Cost(tuple(sorted(cost.due)), (min(cost.weights),) * shop.jobs, cost.is_max)
    return max(alone, in_turn.of(enumerate(ends)))
