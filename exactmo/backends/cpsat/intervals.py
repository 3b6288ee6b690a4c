"""The interval model of the flow shop: a start for each operation, an order for each two jobs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations, pairwise, permutations

from ortools.sat.python import cp_model

from exactmo.backends.cpsat.backend import Formulation
from exactmo.backends.cpsat.linear import Linear
from exactmo.core.space import Box, Decision
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Cost, Shop


def size(shop: Shop) -> int:
    """About how many constraints the model has."""
    return shop.jobs**2 * shop.machines


def sequence_of(assignment: Sequence[int], jobs: int) -> Decision:
    """The jobs by their number of predecessors.

    The pairs can only form a cycle among jobs that take no time at all and start together, and
    among those any order will do.
    """
    predecessors = [0] * jobs
    for index, (one, other) in enumerate(combinations(range(jobs), 2)):
        predecessors[other if assignment[index] else one] += 1
    return tuple(sorted(range(jobs), key=predecessors.__getitem__))


def order_of(sequence: Decision) -> list[int]:
    """The values that a sequence gives to the model's first variables."""
    place = {job: position for position, job in enumerate(sequence)}
    return [int(place[one] < place[other]) for one, other in combinations(range(len(place)), 2)]


class IntervalModel:
    """Its first variables say, for each two jobs in turn, whether the lower-numbered goes first.

    An operation may start later than it could, so a solution's objectives are upper bounds on
    those of its sequence. Each sequence has a solution in which they are exact.
    """

    def __init__(self, shop: Shop, should_stop: Callable[[], bool]) -> None:
        self._shop, self._should_stop = shop, should_stop
        self._model = cp_model.CpModel()
        self._before: dict[tuple[int, int], cp_model.LiteralT] = {}
        for one, other in combinations(range(shop.jobs), 2):
            first = self._model.new_bool_var("")
            self._before[one, other], self._before[other, one] = first, ~first
        self._starts = [
            [
                self._model.new_int_var(
                    sum(times[:machine]), shop.horizon - sum(times[machine:]), ""
                )
                for machine in range(shop.machines)
            ]
            for times in shop.times
        ]

    def build(
        self, objectives: Sequence[Objective], space: Box, listing: bool
    ) -> Formulation | None:
        """None if told to stop. For ``listing``, every operation starts as early as it can."""
        self._route()
        for one, other in permutations(range(self._shop.jobs), 2):
            if other == 0 and self._should_stop():
                return None
            for machine, start in enumerate(self._starts[other]):
                follows = self._model.add(start >= self._end(one, machine))
                follows.only_enforce_if(self._before[one, other])
        if listing and not self._pin_starts():
            return None
        first, second = (
            Linear.of(self._objective(self._shop.cost(objective), low, high - 1))
            for objective, low, high in zip(objectives, space.lower, space.upper, strict=True)
        )
        return Formulation(self._model, (first, second))

    def _end(self, job: int, machine: int) -> cp_model.LinearExpr:
        return self._starts[job][machine] + self._shop.times[job][machine]

    def _route(self) -> None:
        """Each job visits the machines in turn, and each machine does one job at a time."""
        jobs, machines = range(self._shop.jobs), range(self._shop.machines)
        for job in jobs:
            for machine, following in pairwise(machines):
                self._model.add(self._starts[job][following] >= self._end(job, machine))
        # The pairs imply this, but it propagates more. CP-SAT lets no interval of length zero lie
        # inside another, which is right: a job keeps its turn on a machine that it passes by.
        for machine in machines:
            self._model.add_no_overlap(
                self._model.new_fixed_size_interval_var(
                    self._starts[job][machine], self._shop.times[job][machine], ""
                )
                for job in jobs
            )

    def _objective(self, cost: Cost, low: int, high: int) -> cp_model.LinearExpr:
        terms = []
        for job, (due, weight) in enumerate(zip(cost.due, cost.weights, strict=True)):
            lateness = self._end(job, -1) - due
            if due <= sum(self._shop.times[job]):
                terms.append(weight * lateness)
            elif due < self._shop.horizon:
                tardiness = self._model.new_int_var(0, self._shop.horizon - due, "")
                self._model.add_max_equality(tardiness, [0, lateness])
                terms.append(weight * tardiness)
        if not cost.is_max:
            total = cp_model.LinearExpr.sum(terms)
            self._model.add(total >= low)
            return total
        largest = self._model.new_int_var(low, high, "")
        self._model.add_max_equality(largest, [0, *terms])
        return largest

    def _pin_starts(self) -> bool:
        """Leaves no variable that the sequence does not determine. False if told to stop."""
        model, jobs = self._model, range(self._shop.jobs)
        places = [model.new_int_var(0, len(jobs) - 1, "") for _ in jobs]
        for job in jobs:
            if self._should_stop():
                return False
            others = [other for other in jobs if other != job]
            model.add(places[job] == sum(self._before[other, job] for other in others))
            released = [model.new_int_var(0, self._shop.horizon, "") for _ in self._starts[job]]
            for machine, start in enumerate(self._starts[job]):
                arrived = self._end(job, machine - 1) if machine else 0
                model.add_max_equality(start, [arrived, released[machine]])
            opens = model.new_bool_var("")
            model.add(places[job] == 0).only_enforce_if(opens)
            model.add(sum(released) == 0).only_enforce_if(opens)
            follows = {other: model.new_bool_var("") for other in others}
            model.add_exactly_one([opens, *follows.values()])
            for other, directly in follows.items():
                model.add_implication(directly, self._before[other, job])
                model.add(places[job] == places[other] + 1).only_enforce_if(directly)
                for machine, release in enumerate(released):
                    model.add(release == self._end(other, machine)).only_enforce_if(directly)
        model.add_all_different(places)
        return True
