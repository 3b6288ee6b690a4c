"""Parallel machines on CP-SAT: a second opinion that shares no bound with the native search."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import product

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar

from exactmo.backends.cpsat.backend import CpSatBackend, Formulation
from exactmo.backends.cpsat.flowshop import MAX_CONSTRAINTS
from exactmo.backends.cpsat.linear import Linear
from exactmo.backends.cpsat.pauses import Pauses, Time
from exactmo.backends.cpsat.solver import Assignment
from exactmo.core.backend import Backend
from exactmo.core.control import Control
from exactmo.core.errors import InputError, SolverError
from exactmo.core.space import Box, Decision, Solution
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.parallel import from_queues
from exactmo.flowshop.shop import Cost, Shop
from exactmo.heuristics.annealing import Annealer

JOBS_IN_REACH = 10


class CpSatParallel(CpSatBackend):
    """Annealing supplies incumbents; every proof is CP-SAT's."""

    ties = Backend.ties

    def __init__(self, shop: Shop, objectives: Sequence[Objective]) -> None:
        super().__init__()
        self.shop, self.objectives = shop, tuple(objectives)
        stops = sum(map(len, shop.downtime or ())) + len(shop.breaks) * shop.machines
        routed = sum(_needs_routes(shop, stage) for stage in range(shop.machines))
        if shop.jobs * (shop.machines + 6 * stops + shop.jobs * routed) > MAX_CONSTRAINTS:
            raise InputError("this shop is too large for the backend cpsat; use native")

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.shop, self.objectives)

    def space(self) -> Box:
        upper = tuple(self.shop.ceiling(each) + 1 for each in self.objectives)
        return Box((0,) * len(upper), upper)

    def out_of_reach(self) -> bool:
        return self.shop.jobs > JOBS_IN_REACH

    def start(self, control: Control) -> None:
        annealer, front = Annealer(self.shop, self.objectives, 0), list[Solution]()
        for _ in range(annealer.runs_per_round):
            front = annealer.run(front, 2**20 // (self.shop.jobs * self.shop.machines))
        for solution in front:
            control.found(solution)

    @cached_property
    def _model(self) -> _StageModel:
        return _StageModel(self.shop, self.objectives)

    def formulate(self, control: Control, listing: bool = False) -> Formulation:
        return self._model.formulation

    def decode(self, formulation: Formulation, assignment: Assignment) -> Solution:
        queues = [self._model.queues(stage, assignment) for stage in range(self.shop.machines)]
        sequence = from_queues(self.shop, queues)
        values = self.shop.values(sequence, self.objectives)
        claimed = tuple(objective.at(assignment) for objective in formulation.objectives)
        if any(value > claim for value, claim in zip(values, claimed, strict=True)):
            raise SolverError(f"CP-SAT gave {claimed} to a schedule with {values}")
        return Solution(values, sequence)

    def hint(self, decision: Decision) -> Sequence[int]:
        return [stay.start for each in sorted(self.shop.timed(decision)) for stay in each.stays]


def _needs_routes(shop: Shop, stage: int) -> bool:
    """A capacity sees neither setups nor an operation of no length, which still takes its turn."""
    visitors = (job for job, route in enumerate(shop.routes) if stage in route)
    return bool(shop.setups) or not all(shop.times[job][stage] for job in visitors)


class _StageModel:
    """A stage is a capacity. The first variables are the starts, job by job."""

    def __init__(self, shop: Shop, objectives: Sequence[Objective]) -> None:
        self._shop, self._model = shop, cp_model.CpModel()
        model, stages = self._model, range(shop.machines)
        self._starts: list[dict[int, IntVar]] = [{} for _ in stages]
        self._ends: list[dict[int, Time]] = [{} for _ in stages]
        self._turns: list[dict[tuple[int, int], IntVar]] = [{} for _ in stages]
        for job, route in enumerate(shop.routes):
            for stage in route:
                self._starts[stage][job] = model.new_int_var(shop.now, shop.horizon, "")
        self._pauses = Pauses(model, shop)
        self._completions = list(map(self._route, range(shop.jobs)))
        for stage in stages:
            intervals = [self._interval(job, stage) for job in self._starts[stage]]
            model.add_cumulative(intervals, [1] * len(intervals), shop.copies[stage])
            if intervals and _needs_routes(shop, stage):
                self._chain(stage)
        sums = (
            Linear.of(self._objective(shop.cost(each), shop.ceiling(each))) for each in objectives
        )
        self.formulation = Formulation(model, tuple(sums))

    def _route(self, job: int) -> Time:
        shop, pauses = self._shop, self._pauses
        arrival: Time = shop.release[job]
        for stage in shop.routes[job]:
            start = self._starts[stage][job]
            self._model.add(start >= arrival)
            end: Time = start + shop.times[job][stage]
            if shop.downtime:
                end = pauses.finish(stage, start, shop.times[job][stage])
            self._ends[stage][job], arrival = end, pauses.lag_end(job, stage, end)
        deadline = shop.deadlines[job] if shop.deadlines else None
        self._model.add(arrival <= (shop.horizon if deadline is None else deadline))
        return arrival

    def _interval(self, job: int, stage: int) -> cp_model.IntervalVar:
        shop, start, end = self._shop, self._starts[stage][job], self._ends[stage][job]
        time = shop.times[job][stage]
        size = self._model.new_int_var(time, shop.horizon, "") if shop.downtime else time
        return self._model.new_interval_var(start, size, end, "")

    def _chain(self, stage: int) -> None:
        """A route for each machine in use. A job follows itself if it is a machine's first."""
        shop, model, starts = self._shop, self._model, self._starts[stage]
        nodes = {job: node for node, job in enumerate(starts, 1)}
        began = {job: self._pauses.worked(stage, start) for job, start in starts.items()}
        left = {job: self._pauses.worked(stage, end) for job, end in self._ends[stage].items()}
        arcs = [(node, 0, model.new_bool_var("")) for node in nodes.values()]
        for one, other in product(starts, repeat=2):
            follows = self._turns[stage][one, other] = model.new_bool_var("")
            arcs.append((0 if one == other else nodes[one], nodes[other], follows))
            setup = shop.setups[stage][one][other] if shop.setups else 0
            model.add(began[other] >= (0 if one == other else left[one]) + setup).only_enforce_if(
                follows
            )
            if one != other:
                model.add(starts[other] >= self._ends[stage][one]).only_enforce_if(follows)
        model.add_multiple_circuit(arcs)
        model.add(sum(self._turns[stage][job, job] for job in starts) <= shop.copies[stage])

    def _objective(self, cost: Cost, ceiling: int) -> cp_model.LinearExpr:
        model, terms = self._model, []
        largest = model.new_int_var(0, ceiling, "")
        for end, due, weight in zip(self._completions, cost.due, cost.weights, strict=True):
            if cost.is_max:
                model.add(largest >= weight * (end - due))
                continue
            most = max(0, self._shop.horizon - due)
            late = model.new_int_var(0, min(most, 1) if cost.is_count else most, "")
            model.add((most if cost.is_count else 1) * late >= end - due)
            terms.append(weight * late)
        return cp_model.LinearExpr.sum([largest] if cost.is_max else terms)

    def queues(self, stage: int, assignment: Assignment) -> list[list[int]]:
        """By the routes; else the machines take the jobs as they start, whichever is free first."""
        queues = [list[int]() for _ in range(self._shop.copies[stage])]
        starts = self._starts[stage]
        turns = [pair for pair, on in self._turns[stage].items() if assignment[on.index]]
        after = {one: other for one, other in turns if one != other}
        for queue, job in zip(queues, (a for a, b in turns if a == b), strict=False):
            queue.append(job)
            while queue[-1] in after:
                queue.append(after[queue[-1]])
        ends = {
            job: Linear.of(cp_model.LinearExpr.sum([end])).at(assignment)
            for job, end in self._ends[stage].items()
        }
        for job in () if turns else sorted(starts, key=lambda job: assignment[starts[job].index]):
            min(queues, key=lambda queue: ends[queue[-1]] if queue else 0).append(job)
        return queues
