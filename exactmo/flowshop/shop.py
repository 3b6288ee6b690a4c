"""A flow shop in whole numbers: what backends and heuristics work on."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from graphlib import TopologicalSorter
from typing import NamedTuple

from exactmo.flowshop.objectives import JobCost, Objective

Matrix = tuple[tuple[int, ...], ...]


class Variant(StrEnum):
    """What a job does between two machines: wait in a buffer, hold the first, or never wait."""

    BUFFERED = "buffered"
    BLOCKING = "blocking"
    NO_WAIT = "no-wait"


class Feature(StrEnum):
    """What a shop may have beyond the plain one, as messages name it. Every mix has a meaning."""

    RELEASE = "release dates"
    SETUPS = "setups"
    SKIPS = "skipped machines"
    BLOCKING = "blocking"
    NO_WAIT = "no-wait"
    PRECEDENCE = "precedence"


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


class Stay(NamedTuple):
    """A job on a machine, which is set up for it from ``free`` to ``ready``."""

    machine: int
    free: int
    ready: int
    start: int
    end: int
    left: int  # later than ``end`` only while the job is blocked


@dataclass(frozen=True)
class Shop:
    """``times[job][machine]``, with due dates (zero if none), weights (one) and release dates (0).

    Attributes:
        due: the horizon for a job that has no due date among others that do.
        setups: ``[machine][before][after]``, where ``before`` is the last job that visited this
            machine. The diagonal is the setup of its first job, which begins at time zero.
        skips: ``[job][machine]``. A skipped operation has time zero. No job skips every machine.
        precedence: pairs ``(a, b)`` of jobs, with no cycle: ``a`` comes before ``b``.
    """

    times: Matrix
    due: tuple[int, ...]
    weights: tuple[int, ...]
    release: tuple[int, ...]
    setups: tuple[Matrix, ...] | None = None
    skips: tuple[tuple[bool, ...], ...] | None = None
    variant: Variant = Variant.BUFFERED
    precedence: tuple[tuple[int, int], ...] = ()

    @property
    def jobs(self) -> int:
        return len(self.times)

    @property
    def machines(self) -> int:
        return len(self.times[0])

    @cached_property
    def features(self) -> tuple[Feature, ...]:
        """Empty for the plain shop."""
        used = {
            Feature.RELEASE: any(self.release),
            Feature.SETUPS: self.setups is not None,
            Feature.SKIPS: self.skips is not None,
            Feature.BLOCKING: self.variant is Variant.BLOCKING,
            Feature.NO_WAIT: self.variant is Variant.NO_WAIT,
            Feature.PRECEDENCE: bool(self.precedence),
        }
        return tuple(feature for feature in Feature if used[feature])

    @cached_property
    def timing_features(self) -> frozenset[Feature]:
        """Those that may change when an operation runs, and not just which orders are allowed."""
        return frozenset(self.features) - {Feature.PRECEDENCE}

    @property
    def has_plain_times(self) -> bool:
        return not self.timing_features

    @property
    def allows_any_order(self) -> bool:
        return len(self.timing_features) == len(self.features)

    def allows(self, sequence: Sequence[int]) -> bool:
        """Whether this order of all the jobs is a solution."""
        position = {job: at for at, job in enumerate(sequence)}
        return all(position[a] < position[b] for a, b in self.precedence)

    def traits(self) -> Iterator[Hashable]:
        """For each job, all that the shop says of it, but for its setups, due date and weight."""
        successors = self._reached((b, a) for a, b in self.precedence)
        rows = self.times, self.release, self.skips or self.times, self.predecessors, successors
        return zip(*rows, strict=True)

    @cached_property
    def predecessors(self) -> list[int]:
        """For each job, a bit for each one that must come before it, directly or through others."""
        return self._reached(self.precedence)

    def _reached(self, pairs: Iterable[tuple[int, int]]) -> list[int]:
        direct, reached = defaultdict(list), [0] * self.jobs
        for a, b in pairs:
            direct[b].append(a)
        for job in TopologicalSorter(direct).static_order():
            for other in direct[job]:
                reached[job] |= reached[other] | 1 << other
        return reached

    @cached_property
    def routes(self) -> tuple[Sequence[int], ...]:
        """The machines that each job visits."""
        every = range(self.machines)
        if self.skips is None:
            return (every,) * self.jobs
        return tuple([machine for machine in every if not row[machine]] for row in self.skips)

    @cached_property
    def horizon(self) -> int:
        """No sequence ends later.

        A critical path begins at zero or at a release date, and enters each job once, through one
        setup. With buffers it never returns to an earlier machine, so it has one operation of each
        job, plus one more on each machine but the last.
        """
        work = sum(map(sum, self.times))
        if self.variant is Variant.BUFFERED:
            longest = [max(column) for column in zip(*self.times, strict=True)]
            work = min(work, sum(map(max, self.times)) + sum(longest[:-1]))
        return max(self.release) + work + sum(map(max, self._longest_setups))

    @cached_property
    def _longest_setups(self) -> list[tuple[int, ...]]:
        """``[job][machine]``; empty without setups."""
        by_machine = (map(max, zip(*matrix, strict=True)) for matrix in self.setups or ())
        return list(zip(*by_machine, strict=True))

    def cost(self, objective: Objective) -> Cost:
        """For every objective but total setup, which completion times do not tell."""
        form = objective.form
        if form.job_cost is JobCost.SETUP:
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
            return sum(map(sum, self._longest_setups))
        return self.cost(objective).of((job, self.horizon) for job in range(self.jobs))

    def timetable(self, sequence: Iterable[int]) -> Iterator[list[Stay]]:
        """Each job's stays along its route, every one as early as the sequence allows."""
        free = [0] * self.machines
        last: dict[int, int] = {}
        for job in sequence:
            route, times = self.routes[job], self.times[job]
            ready = [
                free[machine] + self.setups[machine][last.get(machine, job)][job]
                if self.setups
                else free[machine]
                for machine in route
            ]
            clock = self.release[job]
            if self.variant is Variant.NO_WAIT:
                ahead = 0
                for machine, time in zip(route, ready, strict=True):
                    clock, ahead = max(clock, time - ahead), ahead + times[machine]
            stays = []
            for machine, time, following in zip(route, ready, [*ready[1:], 0], strict=True):
                start = max(clock, time)
                end = start + times[machine]
                clock = max(end, following) if self.variant is Variant.BLOCKING else end
                stays.append(Stay(machine, free[machine], time, start, end, clock))
                free[machine], last[machine] = clock, job
            yield stays

    def values(self, sequence: Sequence[int], objectives: Iterable[Objective]) -> tuple[int, ...]:
        """The reference evaluator, in plain Python integers."""
        completions, setup = [], 0
        if not self.has_plain_times:
            for job, stays in zip(sequence, self.timetable(sequence), strict=True):
                completions.append((job, stays[-1].end))
                setup += sum(stay.ready - stay.free for stay in stays)
        else:  # several times as fast
            free = [0] * self.machines
            for job in sequence:
                end = 0
                for machine, time in enumerate(self.times[job]):
                    end = free[machine] = max(end, free[machine]) + time
                completions.append((job, end))
        return tuple(
            setup if objective.needs_setups else self.cost(objective).of(completions)
            for objective in objectives
        )
