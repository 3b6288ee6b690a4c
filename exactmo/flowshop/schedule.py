"""A sequence laid out in time, in the user's units."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from typing import Any, cast

from exactmo.core.errors import InputError
from exactmo.core.result import Result
from exactmo.core.scale import Number
from exactmo.core.space import Decision
from exactmo.core.wording import date_text, number_text
from exactmo.flowshop.data import Variant, by_single_machine
from exactmo.flowshop.distributed import speed_row, speeds_of
from exactmo.flowshop.instance import Instance, lacking
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.pauses import lag_end
from exactmo.flowshop.shop import Rule

# Paul Tol's light scheme, less its reds, which stand for tardiness. Charts cycle through it.
JOB_COLOURS = ("#77AADD", "#EEDD88", "#44BB99", "#C9A7E0", "#99DDFF", "#BBCC33", "#DDDDDD")


@dataclass(frozen=True, slots=True)
class Operation:
    """One job's stay on one machine; both are indices from 0.

    The machine is set up for the job from ``setup_start`` to ``setup_end``. A blocked job holds it
    past ``end``, until ``leave``. With a start date, ``start_at`` and ``end_at`` are its dates.
    With parallel machines, ``machine`` is the stage, and ``parallel_index`` counts within it.
    ``factory`` is an index too, and ``speed`` is the speed itself.
    """

    job: int
    machine: int
    start: Number
    end: Number
    setup_start: Number = 0
    setup_end: Number = 0
    leave: Number | None = None
    start_at: datetime | None = None
    end_at: datetime | None = None
    parallel_index: int | None = None
    factory: int | None = None
    speed: Number | None = None


@dataclass(frozen=True, repr=False)
class Schedule(Result):
    """The jobs in the order of ``sequence``, each operation starting as early as it can."""

    instance: Instance
    sequence: Decision

    def __post_init__(self) -> None:
        frozen, names = self.instance.frozen or (), self.instance.job_names
        for job, given in zip(frozen, self.sequence, strict=False):
            if job != given:
                raise InputError(f"{names[job]} is frozen, so {names[given]} cannot take its place")

    @cached_property
    def broken_rules(self) -> tuple[str, ...]:
        """The deadlines and the precedence that the sequence does not keep, in words."""
        instance = self.instance
        return tuple(rule_text(instance, rule) for rule in instance.shop.broken(self.sequence))

    @cached_property
    def values(self) -> dict[str, Number]:
        """The value of each objective by its name, if the instance has the data for it."""
        instance = self.instance
        objectives = [o for o in Objective if not lacking(instance, o)]
        if instance.weights is None:
            objectives.remove(Objective.WEIGHTED_FLOWTIME)
        whole = instance.shop.values(self.sequence, objectives)
        return {
            objective.value: instance.scale(objective).to_user(value)
            for objective, value in zip(objectives, whole, strict=True)
        }

    @cached_property
    def operations(self) -> tuple[Operation, ...]:
        """Job by job along the sequence, and along its route within a job."""
        shop, to_user = self.instance.shop, self.instance.time_scale.to_user
        reading, operations = self.instance.reading, []
        speeds, by_job = self.instance.speeds, speeds_of(shop, self.sequence)
        for job, stays in zip(self.sequence, shop.timetable(self.sequence), strict=True):
            release = to_user(shop.release[job])
            for machine, *times, copy in stays:
                free, ready, start, end, left = map(to_user, times)
                dates = reading.dates(start, end, release) if reading.calendar else (None, None)
                chosen: dict[str, Any] = {
                    "parallel_index": copy if shop.parallel else None,
                    "factory": copy if shop.factories > 1 else None,
                    "speed": speeds and speeds[speed_row(shop, by_job[job])[machine]],
                }
                when = start, end, free, ready, left, dates[0], dates[1]
                operations.append(Operation(job, machine, *when, **chosen))
        return tuple(operations)

    @cached_property
    def routes(self) -> list[list[Operation]]:
        """The operations of each job, in the order of the sequence."""
        return [list(route) for _, route in groupby(self.operations, lambda each: each.job)]

    @cached_property
    def completions(self) -> tuple[Number, ...]:
        """When each job ends, its last lag included, by job index."""
        ends = sorted((each.job, each.end) for each in self.instance.shop.timed(self.sequence))
        return tuple(self.instance.time_scale.to_user(end) for _, end in ends)

    @cached_property
    def done(self) -> tuple[Number | datetime, ...]:
        """As ``completions``, but dates if there is a start date. A last lag may end at night."""
        instance, ends = self.instance, list[Number | datetime](self.completions)
        for *_, last in self.routes if instance.reading.calendar else ():
            lag = (
                instance.reading.seconds(instance.lags[last.job][last.machine])
                if instance.lags
                else 0
            )
            ends[last.job] = cast(datetime, last.end_at) + timedelta(seconds=lag)
        return tuple(ends)

    @property
    def finish(self) -> Number | datetime:
        """When all is done: the makespan or, with a start date, its date."""
        return max(cast("tuple[datetime, ...]", self.done))

    @cached_property
    def stops(self) -> list[tuple[int, Number, Number]]:
        """Each ``(machine, from, to)`` of the downtime that begins before all is done.

        Parallel machines count one by one, stage after stage.
        """
        makespan, downtime = max(self.completions), enumerate(lane_stops(self.instance).values())
        return [(at, *stop) for at, stops in downtime for stop in stops if stop[0] < makespan]

    def lag_end_of(self, operation: Operation) -> Number:
        """Until when, in working time, the job's lag after this operation lasts."""
        shop, scale = self.instance.shop, self.instance.time_scale
        if not (lags := self.instance.lags):
            return operation.end
        end, lag = (
            int(scale.to_solver(t)) for t in (operation.end, lags[operation.job][operation.machine])
        )
        return scale.to_user(lag_end(shop.breaks, end, lag, True))

    @cached_property
    def tardiness(self) -> tuple[Number, ...] | None:
        """How late each job is, by job index; None without due dates."""
        if self.instance.due is None:
            return None
        scale = self.instance.time_scale
        return tuple(
            scale.to_user(max(0, int(scale.to_solver(end)) - due))
            for end, due in zip(self.completions, self.instance.shop.due, strict=True)
        )


def rule_text(instance: Instance, rule: Rule) -> str:
    """As in ``J3 ends by 40`` or ``J1 comes before J2``."""
    name, reading = instance.job_names[rule.job], instance.reading
    if rule.before is not None:
        return f"{instance.job_names[rule.before]} comes before {name}"
    deadline = (instance.deadlines or ())[rule.job] or 0
    if reading.calendar:
        return f"{name} ends by {date_text(reading.calendar.ends(reading.seconds(deadline)))}"
    return f"{name} ends by {number_text(deadline)}"


def choices(instance: Instance) -> tuple[str, ...]:
    """The fields of an operation that hold what was chosen for it beside the sequence."""
    used = {
        "parallel_index": instance.parallel,
        "factory": instance.factories,
        "speed": instance.speeds,
    }
    return tuple(name for name, value in used.items() if value)


def lanes(instance: Instance) -> dict[tuple[int, int], str]:
    """Each single machine's name, in a chart's order, by ``Stay.machine`` and ``Stay.copy``."""
    if instance.factories:
        return {
            (machine, factory): f"F{factory + 1} {name}"
            for factory in range(instance.factories)
            for machine, name in enumerate(instance.machine_names)
        }
    return stage_lanes(instance.machine_names, instance.shop.copies, instance.reading.joined)


def stage_lanes(
    names: Sequence[str], counts: Sequence[int], joined: Mapping[str, Sequence[str]]
) -> dict[tuple[int, int], str]:
    """The machines of a stage keep the names of the columns that were ``joined`` to make it."""
    result: dict[tuple[int, int], str] = {}
    for stage, (name, count) in enumerate(zip(names, counts, strict=True)):
        own = joined.get(name, ())
        if len(own) != count:
            own = [_numbered(name, copy + 1) for copy in range(count)] if count > 1 else [name]
        result |= {(stage, copy): each for copy, each in enumerate(own)}
    return result


def lane_stops(instance: Instance) -> dict[tuple[int, int], tuple[tuple[Number, Number], ...]]:
    """The downtime, with the keys of ``lanes``."""
    stops = by_single_machine(instance.downtime, instance.shop.copies)
    return {(stage, copy): stops[stage][copy] for stage, copy in lanes(instance)}


def _numbered(name: str, number: int) -> str:
    """As in ``Press 2 (min)``; but ``M1/2``, since ``M1 2`` is hard to read."""
    stem, bracket, unit = name.partition(" (")
    return f"{stem}{'/' if stem[-1:].isdigit() else ' '}{number}{bracket}{unit}"


def lane_of(operation: Operation) -> tuple[int, int]:
    """Its key in ``lanes``."""
    return operation.machine, operation.parallel_index or operation.factory or 0


def worked(stops: Sequence[tuple[Number, Number]], start: Number, end: Number) -> Number:
    """The time in between, less the stops of that machine."""
    paused = (max(min(last, end) - max(first, start), 0) for first, last in stops)
    time = end - start - sum(paused)
    return int(time) if time == int(time) else Decimal(time).normalize()


def moments(instance: Instance) -> tuple[str, ...]:
    """The fields of an operation that say something in this shop."""
    dates = ("start_at", "end_at") if instance.reading.calendar else ()
    setup = ("setup_start", "setup_end") if instance.setups else ()
    leave = ("leave",) if instance.variant == Variant.BLOCKING else ()
    return "start", "end", *dates, *setup, *leave


def due_dates(instance: Instance) -> list[datetime | None] | None:
    """With a calendar: each job's as its file has it, or else the moment after which it is late."""
    reading = instance.reading
    if reading.calendar is None or instance.due is None:
        return None
    calendar, given = reading.calendar, reading.due_dates or [None] * instance.jobs
    # A huge number may stand for no due date at all.
    first, last = (
        int(calendar.seconds_until(datetime(*day))) for day in ((1900, 3, 1), (9999, 12, 31))
    )
    return [
        None if due is None else date or calendar.ends(min(max(reading.seconds(due), first), last))
        for date, due in zip(given, instance.due, strict=True)
    ]
