"""A flow shop in whole numbers: what backends and heuristics work on."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from enum import StrEnum
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import accumulate, pairwise
from operator import add
from typing import NamedTuple

from exactmo.flowshop import distributed, parallel
from exactmo.flowshop.calendar import merged
from exactmo.flowshop.data import ShopData, Speeds, Stay, Timed, Variant
from exactmo.flowshop.objectives import JobCost, Objective
from exactmo.flowshop.pauses import finish
from exactmo.flowshop.timetable import Timetable


class Feature(StrEnum):
    """What a shop may have beyond the plain one, as messages name it."""

    RELEASE = "release dates"
    SETUPS = "setups"
    SKIPS = "skipped machines"
    BLOCKING = "blocking"
    NO_WAIT = "no-wait"
    PRECEDENCE = "precedence"
    DEADLINES = "deadlines"
    LAGS = "lags between machines"
    LAST_LAGS = "lags after the last operation"
    DOWNTIME = "downtime"
    NOW = "a present time"
    FROZEN = "frozen jobs"
    FIXED = "fixed operations"
    PARALLEL = "parallel machines"
    FACTORIES = "several factories"
    SPEEDS = "speeds"
    OPERATION_SPEEDS = "a speed for each operation"


class Cost(NamedTuple):
    """An objective of completion times: the sum or the largest of ``weight * max(0, C - due)``.

    ``C`` is a job's completion time. For the makespan every ``due`` is zero, and for flowtime it is
    the release date. With ``is_count``, a job that ends after ``due`` costs just its weight.
    """

    due: tuple[int, ...]
    weights: tuple[int, ...]
    is_max: bool
    is_count: bool = False

    def of(self, completions: Iterable[tuple[int, int]]) -> int:
        """The value for these ``(job, completion time)`` pairs."""
        if self.is_count:
            return sum(self.weights[job] for job, end in completions if end > self.due[job])
        terms = (self.weights[job] * max(0, end - self.due[job]) for job, end in completions)
        return max(terms, default=0) if self.is_max else sum(terms)


class Rule(NamedTuple):
    """``job`` comes after the job ``before``; or, if that is None, it ends by its deadline."""

    job: int
    before: int | None = None


class Shop(ShopData):
    """With all that follows from its numbers: features, bounds on time, and the evaluator."""

    @cached_property
    def features(self) -> tuple[Feature, ...]:
        """Empty for the plain shop."""
        lags = list(zip(self.lags or (), self.routes, strict=False))
        used = {
            Feature.RELEASE: any(self.release),
            Feature.SETUPS: self.setups is not None,
            Feature.SKIPS: self.skips is not None,
            Feature.BLOCKING: self.variant is Variant.BLOCKING,
            Feature.NO_WAIT: self.variant is Variant.NO_WAIT,
            Feature.PRECEDENCE: bool(self.precedence),
            Feature.DEADLINES: self.deadlines is not None,
            Feature.LAGS: any(any(row[: route[-1]]) for row, route in lags),
            Feature.LAST_LAGS: any(row[route[-1]] for row, route in lags),
            Feature.DOWNTIME: self.downtime is not None,
            Feature.NOW: self.now > 0,
            Feature.FROZEN: bool(self.frozen),
            Feature.FIXED: bool(self.fixed),
            Feature.PARALLEL: bool(self.parallel),
            Feature.FACTORIES: self.factories > 1,
            Feature.SPEEDS: self.speeds is not None,
            Feature.OPERATION_SPEEDS: bool(self.speeds and self.speeds.per_operation),
        }
        return tuple(feature for feature in Feature if used[feature])

    @cached_property
    def timing_features(self) -> frozenset[Feature]:
        """Those that may change when an operation runs, and not just which orders are allowed."""
        return frozenset(self.features) - {Feature.PRECEDENCE, Feature.DEADLINES}

    @property
    def is_distributed(self) -> bool:
        """Whether a schedule also chooses factories or speeds."""
        return self.factories > 1 or self.speeds is not None

    @property
    def has_plain_times(self) -> bool:
        return not self.timing_features

    @property
    def allows_any_order(self) -> bool:
        """Whether any job may come next, after any others. It may still miss its deadline."""
        return not self.order_rules

    def frozen_first(self, sequence: Iterable[int]) -> tuple[int, ...]:
        """The frozen jobs, and then the others in this order."""
        return *self.frozen_by_job, *(job for job in sequence if job not in self.frozen_by_job)

    @cached_property
    def order_rules(self) -> tuple[tuple[int, int], ...]:
        """The precedence, and the pairs that keep the frozen jobs in front."""
        order, count = self.frozen_first(range(self.jobs)), len(self.frozen)
        behind = ((order[count - 1], job) for job in order[count:] if count)
        return *self.precedence, *pairwise(order[:count]), *behind

    def broken(self, sequence: Sequence[int]) -> list[Rule]:
        """The rules that this order of all the jobs breaks."""
        position = {job: at for at, job in enumerate(sequence)}
        rules = [Rule(b, a) for a, b in self.order_rules if position[a] > position[b]]
        if self.deadlines:
            dates = ((each, self.deadlines[each.job]) for each in self.timed(sequence))
            rules += (Rule(each.job) for each, by in dates if by is not None and each.end > by)
        return rules

    def allows(self, sequence: Sequence[int]) -> bool:
        """Whether this order of all the jobs is a solution."""
        return not ((self.order_rules or self.deadlines) and self.broken(sequence))

    def traits(self) -> Iterator[Hashable]:
        """For each job, all that the shop says of it, but for its setups, due date and weight."""
        successors = self._reached((b, a) for a, b in self.order_rules)
        previous = set(self.previous)
        named = [job if job in previous else -1 for job in range(self.jobs)]
        rows = self.times, self.release, self.skips, self.lags, self.deadlines, named
        return zip(*filter(None, rows), self.predecessors, successors, strict=True)

    @cached_property
    def predecessors(self) -> list[int]:
        """For each job, a bit for each one that must come before it, directly or through others.

        Raises ``CycleError`` if there is no such order.
        """
        return self._reached(self.order_rules)

    def _reached(self, pairs: Iterable[tuple[int, int]]) -> list[int]:
        direct, reached = defaultdict(list), [0] * self.jobs
        for a, b in pairs:
            direct[b].append(a)
        for job in TopologicalSorter(direct).static_order():
            for other in direct[job]:
                reached[job] |= reached[other] | 1 << other
        return reached

    @property
    def horizon(self) -> int:
        """No sequence ends later."""
        return self.latest_ends[-1]

    @cached_property
    def latest_ends(self) -> list[int]:
        """For each position, a time by which its job has ended.

        A critical path begins by ``start``, and enters each job once, through one setup. With
        buffers it never returns to an earlier machine, so it has one operation of each job, one
        more on each machine but the last, and one lag from each machine. At any other moment on
        it, some machine is down.
        """
        if self.parallel:
            return [self._latest_end_in_parallel()] * self.jobs
        start = max(*self.release, self.now, *(timed.end for timed in self.frozen))
        lags = list(map(max, zip(*self.lags or (), strict=True)))
        entries = list(map(max, self._longest_setups)) or [0] * self.jobs
        buffered = self.variant is Variant.BUFFERED
        longest = sum(max(column) for column in list(zip(*self.times, strict=True))[:-1])
        steps = sorted(map(add, entries, map(max if buffered else sum, self.times)), reverse=True)
        most = sum(map(sum, self.times)) + sum(entries)
        stops = merged(stop for each in self.downtime or () for stop in each)
        ends = [
            finish(stops, start, min(total + longest * buffered, most) + sum(lags))
            for total in accumulate(steps)
        ]
        if not (self.downtime and buffered):
            return ends
        # Once all jobs have reached a machine it never idles. This is less if machines take turns.
        for machine, own in enumerate(self.downtime):
            work = sum(row[machine] for row in (*self.times, *self._longest_setups))
            start = finish(own, start, work) + (lags[machine] if lags else 0)
        return [min(end, start) for end in ends]

    def _latest_end_in_parallel(self) -> int:
        """Once all jobs have reached a stage, no machine idles before its queue is done.

        Unless a ranked job waits for one on another machine. Then some machine works or is down
        all the time, and each operation in turn takes at most as long as the longest could.
        """
        end = max(*self.release, self.now, *(stay.end for _, stay in self.fixed))
        for stage, machines in enumerate(self.stops):
            setups = [row[stage] for row in self._longest_setups] or [0] * self.jobs
            work = [row[stage] + setup for row, setup in zip(self.times, setups, strict=True)]
            kinds, longest = set(machines), max(work)
            if len(kinds) > 1 and self.outset.ranks[stage]:
                any_down = finish(merged(stop for own in kinds for stop in own), end, sum(work))
                for _ in work:
                    end = min(any_down, max(finish(own, end, longest) for own in kinds))
            else:
                end = max(finish(own, end, sum(work)) for own in kinds)
            end += max(row[stage] for row in self.lags) if self.lags else 0
        return end

    @cached_property
    def outset(self) -> parallel.Outset:
        """With parallel machines."""
        return parallel.outset(self)

    @cached_property
    def _longest_setups(self) -> list[tuple[int, ...]]:
        """``[job][machine]``; empty without setups."""
        by_machine = (map(max, zip(*matrix, strict=True)) for matrix in self.setups or ())
        return list(zip(*by_machine, strict=True))

    def cost(self, objective: Objective) -> Cost:
        """For every objective that ``is_of_completions``."""
        form = objective.form
        if not objective.is_of_completions:
            raise ValueError(f"{objective} is no cost of completion times")
        origins = self.release if form.job_cost is JobCost.FLOWTIME else (0,) * self.jobs
        return Cost(
            due=self.due if objective.needs_due_dates else origins,
            weights=self.weights if form.weighted else (1,) * self.jobs,
            is_max=form.is_max,
            is_count=form.job_cost is JobCost.TARDY,
        )

    def ceiling(self, objective: Objective) -> int:
        """No sequence has a larger value."""
        if objective.needs_setups:
            return sum(map(sum, self._longest_setups)) + sum(each.setup for each in self.frozen)
        if objective.needs_power:
            speeds, spans = self.speeds or Speeds(), self.horizon * self.factories
            return (
                sum(map(sum, self.times)) * max(speeds.power) + speeds.idle * self.machines * spans
            )
        if objective.needs_previous:
            return len(self.previous) * (len(self.previous) - 1) // 2
        return self.cost(objective).of((job, self.horizon) for job in range(self.jobs))

    def timed(self, sequence: Sequence[int]) -> Iterator[Timed]:
        """Job by job, with every operation as early as the sequence allows."""
        if self.parallel:
            return map(parallel.laid_out(self, sequence).timed, sequence)
        if self.is_distributed:
            return iter(distributed.timed(self, sequence))
        return map(Timetable(self).append, sequence)

    def timetable(self, sequence: Sequence[int]) -> Iterator[Sequence[Stay]]:
        """Each job's stays along its route."""
        return (each.stays for each in self.timed(sequence))

    def reordered_pairs(self, sequence: Sequence[int]) -> int:
        if self.parallel:
            return parallel.laid_out(self, sequence).reordered_pairs()
        ranks = {job: rank for rank, job in enumerate(self.previous)}
        return parallel.inversions(ranks[job] for job in sequence if job in ranks)

    def values(self, sequence: Sequence[int], objectives: Iterable[Objective]) -> tuple[int, ...]:
        """The reference evaluator, in plain Python integers. It does not ask ``allows``."""
        completions, setup, jobs = [], 0, []
        if self.timing_features:
            for timed in (jobs := list(self.timed(sequence))):
                completions.append((timed.job, timed.end))
                setup += timed.setup
        else:  # several times as fast
            free = [0] * self.machines
            for job in sequence:
                end = 0
                for machine, time in enumerate(self.times[job]):
                    end = free[machine] = max(end, free[machine]) + time
                completions.append((job, end))

        def value(objective: Objective) -> int:
            if objective.is_of_completions:
                return self.cost(objective).of(completions)
            if objective.needs_power:
                return distributed.energy(self, sequence, jobs)
            return setup if objective.needs_setups else self.reordered_pairs(sequence)

        return tuple(map(value, objectives))
