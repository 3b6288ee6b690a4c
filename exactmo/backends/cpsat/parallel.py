"""Parallel machines on CP-SAT: a second opinion that shares no bound with the native search."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from itertools import combinations, product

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
        stops = sum(len(own) for stage in shop.stops for own in stage)
        stops += len(shop.breaks) * shop.machines
        routed = sum(count * _needs_routes(shop, at) for at, count in enumerate(shop.copies))
        routed += Objective.REORDERED_PAIRS in objectives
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
        sequence = from_queues(self.shop, queues, self._model.order(assignment))
        values = self.shop.values(sequence, self.objectives)
        claimed = tuple(objective.at(assignment) for objective in formulation.objectives)
        if any(value > claim for value, claim in zip(values, claimed, strict=True)):
            raise SolverError(f"CP-SAT gave {claimed} to a schedule with {values}")
        return Solution(values, sequence)

    def hint(self, decision: Decision) -> Sequence[int]:
        jobs, routes = sorted(self.shop.timed(decision)), self.shop.outset.routes
        return [at.start for each in jobs for at in each.stays if at.machine in routes[each.job]]


def _needs_routes(shop: Shop, stage: int) -> bool:
    """A capacity sees no setup, no stop of one machine, and no operation without length."""
    visitors = (job for job, route in enumerate(shop.outset.routes) if stage in route)
    differ = len(set(shop.stops[stage])) > 1
    return bool(shop.setups) or differ or not all(shop.times[job][stage] for job in visitors)


class _StageModel:
    """A stage is a capacity. The first variables are the starts that are not fixed, job by job."""

    def __init__(self, shop: Shop, objectives: Sequence[Objective]) -> None:
        self._shop, self._model = shop, cp_model.CpModel()
        model, stages = self._model, range(shop.machines)
        self._starts: list[dict[int, IntVar]] = [{} for _ in stages]
        self._ends: list[dict[int, Time]] = [{} for _ in stages]
        self._turns: list[dict[tuple[int, int, int], IntVar]] = [{} for _ in stages]
        self._places: dict[int, IntVar] = {}
        for job, route in enumerate(shop.outset.routes):
            for stage in route:
                self._starts[stage][job] = model.new_int_var(shop.now, shop.horizon, "")
        self._pauses = Pauses(model, shop)
        self._completions = list(map(self._route, range(shop.jobs)))
        for stage in filter(self._starts.__getitem__, stages):
            intervals = [self._interval(job, stage) for job in self._starts[stage]]
            busy = (free - shop.now for free in shop.outset.free[stage] if free > shop.now)
            intervals += (model.new_fixed_size_interval_var(shop.now, time, "") for time in busy)
            model.add_cumulative(intervals, [1] * len(intervals), shop.copies[stage])
            if _needs_routes(shop, stage):
                self._assign(stage)
        sums = (
            self._reordered_pairs()
            if each.needs_previous
            else self._objective(shop.cost(each), shop.ceiling(each))
            for each in objectives
        )
        self.formulation = Formulation(model, tuple(map(Linear.of, sums)))

    def _clock(self, stage: int, copy: int) -> int:
        """Its index in the downtime, which has a list for each stage or for each machine."""
        shop = self._shop
        return (
            sum(shop.copies[:stage]) + copy if len(shop.downtime or ()) > shop.machines else stage
        )

    def _route(self, job: int) -> Time:
        shop, pauses = self._shop, self._pauses
        arrival: Time = shop.outset.ready[job]
        for stage in shop.outset.routes[job]:
            start, time = self._starts[stage][job], shop.times[job][stage]
            self._model.add(start >= arrival)
            end: Time = start + time
            if len(set(shop.stops[stage])) > 1:
                end = self._model.new_int_var(shop.now, shop.horizon, "")
            elif shop.downtime:
                end = self._finish(self._clock(stage, 0), start, time)
            self._ends[stage][job], arrival = end, pauses.lag_end(job, stage, end)
        deadline = shop.deadlines[job] if shop.deadlines else None
        self._model.add(arrival <= (shop.horizon if deadline is None else deadline))
        return arrival

    def _finish(self, clock: int, start: IntVar, time: int) -> Time:
        """Work does not start within a stop."""
        down = [[begin, end - 1] for begin, end in self._pauses.stops[clock] if time]
        up = cp_model.Domain.from_intervals(down).complement()
        self._model.add_linear_expression_in_domain(start, up)
        return self._pauses.finish(clock, start, time)

    def _interval(self, job: int, stage: int) -> cp_model.IntervalVar:
        shop, start, end = self._shop, self._starts[stage][job], self._ends[stage][job]
        time = shop.times[job][stage]
        size = self._model.new_int_var(time, shop.horizon, "") if shop.downtime else time
        return self._model.new_interval_var(start, size, end, "")

    def _assign(self, stage: int) -> None:
        """Machines share a route model if they have the same stops, free time and last job."""
        shop, model, starts = self._shop, self._model, self._starts[stage]
        kinds = _kinds(shop, stage)
        takes = {(job, kind[0]): model.new_bool_var("") for job in starts for kind in kinds}
        for job in starts:
            model.add_exactly_one(takes[job, kind[0]] for kind in kinds)
        for kind in kinds:
            self._chain(stage, kind, {job: takes[job, kind[0]] for job in starts})
        if len(set(shop.stops[stage])) == 1:
            return
        for (job, copy), taken in takes.items():
            start = model.new_int_var(shop.now, shop.horizon, "")
            end = self._finish(self._clock(stage, copy), start, shop.times[job][stage])
            model.add(starts[job] == start).only_enforce_if(taken)
            model.add(self._ends[stage][job] == end).only_enforce_if(taken)

    def _chain(self, stage: int, copies: Sequence[int], takes: Mapping[int, IntVar]) -> None:
        """A route for each of these machines that is in use. Its first job follows itself."""
        shop, model, starts = self._shop, self._model, self._starts[stage]
        copy, turns = copies[0], self._turns[stage]
        worked = partial(self._pauses.worked, self._clock(stage, copy))
        free, begun = shop.outset.free[stage][copy], shop.outset.queues[stage][copy]
        nodes = {job: node for node, job in enumerate(starts, 1)}
        began = {job: worked(start) for job, start in starts.items()}
        left = {job: worked(end) for job, end in self._ends[stage].items()}
        opened, idle = worked(free), len(nodes) + 1
        # A route through a node of its own stands for none, since there must be one.
        arcs: list[tuple[int, int, cp_model.LiteralT]] = [(0, idle, True), (idle, 0, True)]
        for job, node in nodes.items():
            arcs += (node, 0, model.new_bool_var("")), (node, node, ~takes[job])
        for one, other in product(starts, repeat=2):
            follows = turns[copy, one, other] = model.new_bool_var("")
            is_first = one == other
            arcs.append((0 if is_first else nodes[one], nodes[other], follows))
            before = begun[-1] if is_first and begun else one
            setup = shop.setups[stage][before][other] if shop.setups else 0
            for later in (
                began[other] >= (opened if is_first else left[one]) + setup,
                starts[other] >= (free if is_first else self._ends[stage][one]),
            ):
                model.add(later).only_enforce_if(follows)
        model.add_multiple_circuit(arcs)
        model.add(sum(turns[copy, job, job] for job in starts) <= len(copies))

    def _reordered_pairs(self) -> cp_model.LinearExpr:
        """Each job has a place at its stage. The places settle the order of equal starts."""
        shop, model, swaps = self._shop, self._model, []
        for stage, ranks in enumerate(shop.outset.ranks):
            starts = self._starts[stage]
            places = {job: model.new_int_var(0, len(starts), "") for job in starts if ranks}
            self._places |= {job: places[job] for job in ranks}
            for (_, one, other), follows in self._turns[stage].items():
                if ranks and one != other:
                    model.add(places[one] < places[other]).only_enforce_if(follows)
            for one, other in combinations(sorted(ranks, key=ranks.__getitem__), 2):
                swaps.append(swap := model.new_bool_var(""))
                for a, b, holds in ((one, other, ~swap), (other, one, swap)):
                    model.add(starts[a] <= starts[b]).only_enforce_if(holds)
                    model.add(places[a] < places[b]).only_enforce_if(holds)
        return cp_model.LinearExpr.sum([*swaps, model.new_constant(shop.outset.reordered)])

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

    def order(self, assignment: Assignment) -> list[int]:
        """Of the ranked jobs, if their pairs count."""
        return sorted(self._places, key=lambda job: assignment[self._places[job].index])

    def queues(self, stage: int, assignment: Assignment) -> list[list[int]]:
        """By the routes; else the machines take the jobs as they start, whichever is free first."""
        outset, starts = self._shop.outset, self._starts[stage]
        queues, free = list(map(list, outset.queues[stage])), list(outset.free[stage])
        turns = [turn for turn, on in self._turns[stage].items() if assignment[on.index]]
        after = {one: other for _, one, other in turns if one != other}
        for kind in _kinds(self._shop, stage):
            firsts = (one for copy, one, other in turns if one == other and copy == kind[0])
            for copy, job in zip(kind, firsts, strict=False):
                queues[copy].append(job)
                while queues[copy][-1] in after:
                    queues[copy].append(after[queues[copy][-1]])
        for job in () if turns else sorted(starts, key=lambda job: assignment[starts[job].index]):
            copy = free.index(min(free))
            queues[copy].append(job)
            free[copy] = Linear.of(cp_model.LinearExpr.sum([self._ends[stage][job]])).at(assignment)
        return queues


def _kinds(shop: Shop, stage: int) -> list[list[int]]:
    """The stage's machines, in groups that nothing tells apart."""
    kinds: dict[object, list[int]] = {}
    for copy, queue in enumerate(shop.outset.queues[stage]):
        key = shop.stops[stage][copy], shop.outset.free[stage][copy], *queue[-1:]
        kinds.setdefault(key, []).append(copy)
    return list(kinds.values())
