"""Several factories and speeds on CP-SAT: a second opinion that shares no bound."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, pairwise, permutations
from operator import gt
from typing import Any

from ortools.sat.python import cp_model

from exactmo.backends.cpsat import intervals
from exactmo.backends.cpsat.backend import CpSatBackend, Formulation
from exactmo.backends.cpsat.linear import Linear
from exactmo.backends.cpsat.solver import Assignment
from exactmo.backends.distributed.greedy import Greedy
from exactmo.backends.distributed.modes import Modes
from exactmo.core.backend import Backend
from exactmo.core.control import Control
from exactmo.core.errors import InputError, SolverError
from exactmo.core.space import Box, Decision, Solution
from exactmo.flowshop.data import Speeds, Variant
from exactmo.flowshop.distributed import decision, durations, orders, speed_row, speeds_of
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Cost, Shop

MAX_CONSTRAINTS = 20_000  # built in about a second
JOBS_IN_REACH, OPERATIONS_IN_REACH = 10, 12  # the second with a speed for each
_SEED_EVALUATIONS = 20_000

_sum = cp_model.LinearExpr.sum


class CpSatDistributed(CpSatBackend):
    """The local search supplies incumbents; every proof is CP-SAT's."""

    def __init__(self, shop: Shop, objectives: Sequence[Objective]) -> None:
        super().__init__()
        if intervals.size(shop) * (shop.factories if shop.setups else 1) > MAX_CONSTRAINTS:
            raise InputError(
                f"with factories or speeds, {shop.jobs} jobs on {shop.machines} machines are too "
                "many for the backend cpsat; use the backend native"
            )
        self.shop, self.objectives = shop, tuple(objectives)
        self._speeds = shop.speeds or Speeds()
        self._formulation: Formulation | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.shop, self.objectives)

    def space(self) -> Box:
        upper = tuple(self.shop.ceiling(objective) + 1 for objective in self.objectives)
        return Box((0,) * len(upper), upper)

    def out_of_reach(self) -> bool:
        operations = self.shop.jobs * self.shop.machines * self._speeds.per_operation
        return self.shop.jobs > JOBS_IN_REACH or operations > OPERATIONS_IN_REACH

    def start(self, control: Control) -> None:
        by_job = self.shop.speeds and self.shop.speeds._replace(per_operation=False)
        greedy = Greedy(Modes(replace(self.shop, speeds=by_job), self.objectives))
        for solution in greedy.run(_SEED_EVALUATIONS, control):
            control.found(solution)

    ties = Backend.ties  # which refuses

    def formulate(self, control: Control, listing: bool = False) -> Formulation | None:
        self._formulation = self._formulation or _Model(self.shop).build(self.objectives)
        return self._formulation

    def decode(self, formulation: Formulation, assignment: Assignment) -> Solution:
        shop, first = self.shop, self.shop.jobs * (self.shop.jobs - 1) // 2
        rest = iter(assignment[first:])

        def chosen(count: int) -> int:
            return [next(rest) for _ in range(count)].index(1)

        places, count = [chosen(shop.factories) for _ in shop.times], len(self._speeds.paces)
        speeds = [
            tuple(chosen(count) for _ in row) if self._speeds.per_operation else chosen(count)
            for row in shop.times
        ]
        order = intervals.sequence_of(assignment, shop.jobs)
        factories = ([job for job in order if places[job] == each] for each in sorted({*places}))
        sequence = decision(shop, factories, speeds)
        values = shop.values(sequence, self.objectives)
        claimed = tuple(objective.at(assignment) for objective in formulation.objectives)
        if any(map(gt, values, claimed)):
            raise SolverError(f"CP-SAT gave {claimed} to a schedule with {values}")
        return Solution(values, sequence)

    def hint(self, decision: Decision) -> Sequence[int]:
        shop, width = self.shop, self.shop.machines if self._speeds.per_operation else 1
        factories = sorted(orders(shop, decision), key=lambda jobs: min(jobs, default=shop.jobs))
        places = [int(job in jobs) for job in range(shop.jobs) for jobs in factories]
        chosen = (s for each in speeds_of(shop, decision) for s in speed_row(shop, each)[:width])
        speeds = [int(each == at) for each in chosen for at in range(len(self._speeds.paces))]
        return [*intervals.order_of(decision), *places, *speeds]


class _Model:
    """Its first variables are the order of each two jobs, then the factories, then the speeds.

    An operation may start later than it could, so its objectives are upper bounds.
    """

    def __init__(self, shop: Shop) -> None:
        self._shop, self._speeds = shop, shop.speeds or Speeds()
        self._model = model = cp_model.CpModel()
        jobs, count = range(shop.jobs), len(self._speeds.paces)
        self._before: dict[tuple[int, int], cp_model.LiteralT] = {}
        for one, other in combinations(jobs, 2):
            first = model.new_bool_var("")
            self._before[one, other], self._before[other, one] = first, ~first
        self._places = [self._one_of(shop.factories) for _ in jobs]
        self._chosen = [
            [self._one_of(count) for _ in row]
            if self._speeds.per_operation
            else [self._one_of(count)] * len(row)
            for row in shop.times
        ]
        self._times = [[durations(shop, job, speed) for speed in range(count)] for job in jobs]
        self._starts = [
            {machine: model.new_int_var(release, shop.horizon, "") for machine in route}
            for release, route in zip(shop.release, shop.routes, strict=True)
        ]

    def _one_of(self, count: int) -> list[cp_model.IntVar]:
        choices = [self._model.new_bool_var("") for _ in range(count)]
        self._model.add_exactly_one(choices)
        return choices

    def _rated(self, job: int, machine: int, rates: Sequence[int]) -> cp_model.LinearExpr:
        """The operation's duration, times the rate of its speed."""
        terms = zip(self._times[job], rates, self._chosen[job][machine], strict=True)
        return _sum([times[machine] * rate * chosen for times, rate, chosen in terms])

    def _end(self, job: int, machine: int) -> cp_model.LinearExpr:
        return self._starts[job][machine] + self._rated(job, machine, [1] * len(self._times[job]))

    def _left(self, job: int, machine: int) -> cp_model.LinearExpr:
        later = [start for following, start in self._starts[job].items() if following > machine]
        is_held = later and self._shop.variant is Variant.BLOCKING
        return later[0] if is_held else self._end(job, machine)

    def _completion(self, job: int) -> cp_model.LinearExpr:
        return self._end(job, self._shop.routes[job][-1])

    def build(self, objectives: Sequence[Objective]) -> Formulation:
        shop, model = self._shop, self._model
        ranks = [model.new_int_var(0, shop.jobs - 1, "") for _ in range(shop.jobs)]
        for job, starts in enumerate(self._starts):
            model.add(_sum(self._places[job][: job + 1]) == 1)  # since the factories are alike
            for machine, following in pairwise(starts):
                wait = starts[following] - self._end(job, machine)
                model.add(wait == 0 if shop.variant is Variant.NO_WAIT else wait >= 0)
        for pair in combinations(range(shop.jobs), 2):
            together = model.new_bool_var("")
            for here, there in zip(*(self._places[job] for job in pair), strict=True):
                model.add_bool_or(~here, ~there, together)
            for one, other in permutations(pair):
                before = self._before[one, other]
                model.add(ranks[one] < ranks[other]).only_enforce_if(before)
                for machine in self._starts[one].keys() & self._starts[other].keys():
                    follows = model.add(self._starts[other][machine] >= self._left(one, machine))
                    follows.only_enforce_if(before, together)
        machines = range(shop.machines if shop.setups else 0)
        setups = _sum([self._setups(f, k) for f in range(shop.factories) for k in machines])

        def value(objective: Objective) -> cp_model.LinearExpr:
            if objective.is_of_completions:
                return self._cost(shop.cost(objective), shop.ceiling(objective))
            return setups if objective.needs_setups else self._energy()

        return Formulation(model, tuple(Linear.of(value(each)) for each in objectives))

    def _setups(self, factory: int, machine: int) -> cp_model.LinearExpr:
        """A circuit through the jobs on one machine. Returns the sum of its setups."""
        model, matrix, idle = self._model, (self._shop.setups or ())[machine], self._shop.jobs
        jobs = [job for job, starts in enumerate(self._starts) if machine in starts]
        arcs: list[tuple[int, int, cp_model.LiteralT]] = [
            (idle, idle, unused := model.new_bool_var(""))
        ]
        terms = []
        for job in jobs:
            here = self._places[job][factory]
            model.add_implication(here, ~unused)
            arcs += (job, job, ~here), (job, idle, model.new_bool_var(""))
            for before in jobs:
                directly, setup = model.new_bool_var(""), matrix[before][job]
                arcs.append((idle if before == job else before, job, directly))
                if before != job:
                    model.add_implication(directly, self._before[before, job])
                free = 0 if before == job else self._left(before, machine)
                model.add(self._starts[job][machine] >= free + setup).only_enforce_if(directly)
                terms.append(setup * directly)
        model.add_circuit(arcs)
        return _sum(terms)

    def _energy(self) -> cp_model.LinearExpr:
        shop, model, speeds = self._shop, self._model, self._speeds
        makespans = [model.new_int_var(0, shop.horizon, "") for _ in range(shop.factories)]
        for job, places in enumerate(self._places):
            for makespan, here in zip(makespans, places, strict=True):
                model.add(makespan >= self._completion(job)).only_enforce_if(here)
        rates = [power - speeds.idle for power in speeds.power]
        work = [self._rated(job, k, rates) for job, route in enumerate(shop.routes) for k in route]
        return _sum(work) + speeds.idle * shop.machines * _sum(makespans)

    def _cost(self, cost: Cost, ceiling: int) -> cp_model.LinearExpr:
        model, terms = self._model, []
        for job, (due, weight) in enumerate(zip(cost.due, cost.weights, strict=True)):
            late = model.new_int_var(
                0, 1 if cost.is_count else max(0, self._shop.horizon - due), ""
            )
            if cost.is_count:
                model.add(self._completion(job) <= due).only_enforce_if(~late)
            else:
                model.add(late >= self._completion(job) - due)
            terms.append(weight * late)
        if not cost.is_max:
            return _sum(terms)
        model.add_max_equality(largest := model.new_int_var(0, ceiling, ""), terms)
        return largest
