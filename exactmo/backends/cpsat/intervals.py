"""The interval model of the flow shop: a start for each operation, an order for each two jobs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations, permutations

from ortools.sat.python import cp_model

from exactmo.backends.cpsat.backend import Formulation
from exactmo.backends.cpsat.linear import Linear
from exactmo.backends.cpsat.pauses import Pauses, Time
from exactmo.core.space import Box, Decision
from exactmo.flowshop.data import Variant
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Cost, Shop

_Turn = tuple[int, int]  # a job directly after another, or after itself if it is the first


def size(shop: Shop) -> int:
    """About how many constraints the model has."""
    stops = sum(begin < shop.horizon for own in shop.downtime or () for begin, _ in own)
    lags = sum(lag > 0 for row in shop.lags or () for lag in row)
    breaks = sum(at < shop.horizon for at, _ in shop.breaks)
    return shop.jobs * (shop.jobs * shop.machines + 6 * stops) + 6 * lags * breaks


def sequence_of(assignment: Sequence[int], jobs: int) -> Decision:
    """The jobs by their number of predecessors.

    The pairs can only form a cycle in the plain shop, among jobs that take no time at all and start
    together, and among those any order will do.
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
        self._pauses = Pauses(self._model, shop)
        self._starts = list(map(self._starts_of, range(shop.jobs)))
        self._ends: list[dict[int, Time]] = [{} for _ in self._starts]
        self._arrivals: list[dict[int, Time]] = [{} for _ in self._starts]
        self._completions: list[Time] = []
        self._visitors = [
            tuple(job for job, starts in enumerate(self._starts) if machine in starts)
            for machine in range(shop.machines)
        ]
        self._chains: dict[tuple[int, ...], dict[_Turn, cp_model.IntVar]] = {}

    def build(
        self, objectives: Sequence[Objective], space: Box, listing: bool
    ) -> Formulation | None:
        """None if told to stop. For ``listing``, every operation starts as early as it can."""
        shop, model = self._shop, self._model
        self._route()
        for one, other in shop.order_rules:
            model.add_bool_or([self._before[one, other]])
        for end, deadline in zip(self._completions, shop.deadlines or (), strict=False):
            if deadline is not None:
                model.add(end <= deadline)
        if listing or shop.features or shop.previous:
            self._forbid_cycles()
        for one, other in permutations(range(shop.jobs), 2):
            if other == 0 and self._should_stop():
                return None
            for machine, start in self._starts[other].items():
                if machine in self._starts[one]:
                    follows = model.add(start >= self._left(one, machine))
                    follows.only_enforce_if(self._before[one, other])
        if (listing or shop.setups) and not self._await_machines(listing):
            return None
        sums = (
            Linear.of(
                self._objective(shop.cost(objective), low, high - 1)
                if objective.is_of_completions
                else self._total_setup()
                if objective.needs_setups
                else self._reordered_pairs()
            )
            for objective, low, high in zip(objectives, space.lower, space.upper, strict=True)
        )
        return Formulation(model, tuple(sums))

    def _starts_of(self, job: int) -> dict[int, cp_model.IntVar]:
        """A frozen job takes no time here, so it starts when it really leaves."""
        shop, new = self._shop, self._model.new_int_var
        if frozen := shop.frozen_by_job.get(job):
            return {stay.machine: new(stay.left, stay.left, "") for stay in frozen.stays}
        release, times = max(shop.release[job], shop.now), shop.times[job]
        return {
            machine: new(release + sum(times[:machine]), shop.horizon - sum(times[machine:]), "")
            for machine in shop.routes[job]
        }

    def _left(self, job: int, machine: int) -> Time:
        """A blocked job leaves a machine when it starts on the next of its route."""
        if self._shop.variant is Variant.BLOCKING and job not in self._shop.frozen_by_job:
            for following, start in self._starts[job].items():
                if following > machine:
                    return start
        return self._ends[job][machine]

    def _route(self) -> None:
        """Each job visits its machines in turn, and each machine does one job at a time."""
        shop, model, pauses = self._shop, self._model, self._pauses
        for job, starts in enumerate(self._starts):
            if frozen := shop.frozen_by_job.get(job):
                self._ends[job] |= starts
                self._completions.append(model.new_constant(frozen.end))
                continue
            arrival: Time = max(shop.release[job], shop.now)
            for machine, start in starts.items():
                no_wait = shop.variant is Variant.NO_WAIT and machine > shop.routes[job][0]
                model.add(start == arrival if no_wait else start >= arrival)
                time = shop.times[job][machine]
                for begin, end in pauses.stops[machine] if time else ():
                    model.add_linear_expression_in_domain(
                        start, cp_model.Domain(begin, end - 1).complement()
                    )
                self._arrivals[job][machine] = arrival
                self._ends[job][machine] = pauses.finish(machine, start, time)
                arrival = pauses.lag_end(job, machine, self._ends[job][machine])
            self._completions.append(arrival)
        # The pairs imply this, but it propagates more. CP-SAT lets no interval of length zero lie
        # inside another, which is right: an operation that takes no time still keeps its turn.
        for machine, jobs in enumerate(self._visitors):
            self._model.add_no_overlap(
                self._model.new_fixed_size_interval_var(
                    self._starts[job][machine], self._shop.times[job][machine], ""
                )
                for job in jobs
            )

    def _forbid_cycles(self) -> None:
        """The times alone do not, where jobs share no machine or take no time."""
        jobs = self._shop.jobs
        places = [self._model.new_int_var(0, jobs - 1, "") for _ in range(jobs)]
        for (one, other), before in self._before.items():
            self._model.add(places[one] < places[other]).only_enforce_if(before)

    def _turns(self, machine: int) -> dict[_Turn, cp_model.IntVar]:
        """Which job directly follows which. Machines with the same jobs share these variables."""
        model, jobs = self._model, self._visitors[machine]
        if jobs and jobs not in self._chains:
            turns = {(one, other): model.new_bool_var("") for one in jobs for other in jobs}
            idle = self._shop.jobs  # the node before the first job and after the last
            arcs = [(job, idle, model.new_bool_var("")) for job in jobs]
            for (one, other), directly in turns.items():
                arcs.append((idle if one == other else one, other, directly))
                if one != other:
                    model.add_implication(directly, self._before[one, other])
            model.add_circuit(arcs)
            self._chains[jobs] = turns
        return self._chains.get(jobs, {})

    def _await_machines(self, pinned: bool) -> bool:
        """No operation starts before its machine is set up. False if told to stop.

        If ``pinned``, it waits no longer than it must, so the sequence determines every variable.
        """
        shop, model = self._shop, self._model
        ready = [
            {machine: model.new_int_var(0, shop.horizon, "") for machine in starts}
            if pinned
            else starts
            for starts in self._starts
        ]
        for machine in range(shop.machines):
            if self._should_stop():
                return False
            own = {job: ready[job][machine] for job in self._visitors[machine]}
            self._await_setups(machine, own, pinned)
        for job in range(shop.jobs) if pinned else ():
            if job not in shop.frozen_by_job:
                self._pin_starts(job, ready[job])
        return True

    def _await_setups(self, machine: int, ready: dict[int, cp_model.IntVar], pinned: bool) -> None:
        shop, model, worked = self._shop, self._model, partial(self._pauses.worked, machine)
        clocks = {
            job: (worked(self._left(job, machine)), worked(time), worked(time - 1))
            for job, time in (ready.items() if shop.setups else ())
        }
        for (one, other), directly in self._turns(machine).items():
            if setup := shop.setups[machine][one][other] if shop.setups else 0:
                done = (0 if one == other else clocks[one][0]) + setup
                model.add(clocks[other][1] >= done).only_enforce_if(directly)
                if pinned:
                    model.add(clocks[other][2] < done).only_enforce_if(directly)
            elif pinned:
                free = 0 if one == other else self._left(one, machine)
                model.add(ready[other] == free).only_enforce_if(directly)

    def _pin_starts(self, job: int, ready: dict[int, cp_model.IntVar]) -> None:
        shop, model, starts = self._shop, self._model, self._starts[job]
        if shop.variant is Variant.NO_WAIT:
            in_time = [ready[machine] - sum(shop.times[job][:machine]) for machine in starts]
            first = min(starts)
            model.add_max_equality(starts[first], [self._arrivals[job][first], *in_time])
            return
        for machine, start in starts.items():
            soonest = model.new_int_var(0, shop.horizon, "")
            model.add_max_equality(soonest, [self._arrivals[job][machine], ready[machine]])
            unit = min(shop.times[job][machine], 1)
            model.add(start == self._pauses.finish(machine, soonest, unit) - unit)

    def _reordered_pairs(self) -> cp_model.LinearExpr:
        pairs = combinations(self._shop.previous, 2)
        return cp_model.LinearExpr.sum([self._before[other, one] for one, other in pairs])

    def _total_setup(self) -> cp_model.LinearExpr:
        terms = [
            matrix[one][other] * directly
            for machine, matrix in enumerate(self._shop.setups or ())
            for (one, other), directly in self._turns(machine).items()
        ]
        return cp_model.LinearExpr.sum(terms) + sum(each.setup for each in self._shop.frozen)

    def _objective(self, cost: Cost, low: int, high: int) -> cp_model.LinearExpr:
        shop, terms = self._shop, list[Time]()
        for job, (due, weight) in enumerate(zip(cost.due, cost.weights, strict=True)):
            lateness = self._completions[job] - due
            if cost.is_count:
                late = self._model.new_bool_var("")
                self._model.add(lateness > 0).only_enforce_if(late)
                self._model.add(lateness <= 0).only_enforce_if(~late)
                terms.append(weight * late)
            elif due <= shop.release[job] + sum(shop.times[job]):
                terms.append(weight * lateness)
            elif due < shop.horizon:
                tardiness = self._model.new_int_var(0, shop.horizon - due, "")
                self._model.add_max_equality(tardiness, [0, lateness])
                terms.append(weight * tardiness)
        if not cost.is_max:
            total = cp_model.LinearExpr.sum(terms)
            self._model.add(total >= low)
            return total
        largest = self._model.new_int_var(low, high, "")
        self._model.add_max_equality(largest, [0, *terms])
        return largest
