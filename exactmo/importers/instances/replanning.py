"""Gives an instance its past: what the previous plan has begun, and what is reported."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from exactmo.core.account import Entry, doubted, noted
from exactmo.core.errors import InputError
from exactmo.core.scale import Number
from exactmo.core.wording import counted, date_text, number_text
from exactmo.documents.text import about, listed, quoted
from exactmo.flowshop.instance import Instance, changed
from exactmo.flowshop.progress import Actual, Key, ParallelReplay, Replay
from exactmo.flowshop.reading import Reading
from exactmo.flowshop.schedule import Operation, lane_of
from exactmo.importers.instances.options import declined
from exactmo.importers.instances.previous import PreviousPlan
from exactmo.importers.instances.side_tables import PROGRESS
from exactmo.importers.instances.stops import Clock, Machines, machine_named, to_the_horizon
from exactmo.importers.instances.table.dates import is_date, parse_date
from exactmo.importers.instances.table.units import clock_seconds
from exactmo.importers.instances.table.view import label_key
from exactmo.importers.instances.vocabulary import CLOSED, Status
from exactmo.importers.instances.working_time import parse_period

Routes = dict[str, list[Operation]]


def replanned(
    instance: Instance,
    previous: PreviousPlan | None,
    statuses: Mapping[str, Status],
    clock: Clock,
    account: list[Entry],
) -> tuple[Instance, Reading]:
    """With a reading that keeps what the new plan is compared with."""
    if (instance.frozen or instance.fixed) and not previous:
        past = "frozen jobs" if instance.frozen else "fixed operations"
        raise InputError(f"it has {past}, so a later --now needs --previous")
    settled = previous.now if previous else 0
    with about("--now"):
        given = clock.options.get("now")
        now = settled if given is None or declined(clock.options, "now") else clock.time(str(given))
        if now < settled:
            raise InputError("it lies before the moment at which the previous plan was made")
    with about("--previous"):
        routes = _routes(previous, instance, clock) if previous else {}
    if instance.parallel:  # a sequence that was given need not be in the order of the starts
        routes = dict(sorted(routes.items(), key=lambda each: each[1][0].start))
    jobs = {name: job for job, name in enumerate(instance.job_names)}
    if previous and jobs.keys().isdisjoint(routes):
        raise InputError(f"--previous: it has none of these jobs, but {listed(routes, 5)}")
    unstarted = {name for name, status in statuses.items() if status is Status.NOT_STARTED}
    planned = {
        (jobs[name], each.machine): each
        for name, route in routes.items()
        if name in jobs and name not in unstarted
        for each in route
    }
    order = [jobs[name] for name in routes if name in jobs] if previous else instance.previous
    instance = changed(instance, now=now, previous=order, frozen=None, fixed=None)
    instance = to_the_horizon(instance, clock)
    actuals = _actuals(instance, statuses, now, clock)
    replay = ParallelReplay if instance.parallel else Replay
    frozen, fixed = replay(instance, planned, actuals, now, settled).progress()
    instance = changed(instance, frozen=frozen, fixed=fixed)
    account += [*_account(instance, routes, statuses, clock), *_overtime(clock)]
    ends = {name: route[-1].end for name, route in routes.items()}
    turns = [(name, each) for name, route in routes.items() for each in route if instance.parallel]
    turns.sort(key=lambda turn: (turn[1].start, turn[1].end))
    copies = {(name, each.machine): lane_of(each)[1] for name, each in turns}
    return instance, replace(clock.reading, earlier=ends, earlier_copies=copies)


def _routes(previous: PreviousPlan, instance: Instance, clock: Clock) -> Routes:
    """With the instance's machines and its count of time, which a new holiday may have changed."""
    names, reading = instance.machine_names, clock.reading
    if previous.machine_names is None and previous.source.machines != len(names):
        raise InputError(f"it has {previous.source.machines} machines, and this shop {len(names)}")
    machines = [machine_named(name, names) for name in previous.machine_names or names]
    if machines != sorted(set(machines)):
        raise InputError("its machines are in another order")
    copies = _copies(previous, machines, Machines.of(instance, reading))
    if previous.unit and reading.unit and previous.unit != reading.unit:
        raise InputError(f"it counts in {previous.unit}; give --time-unit {previous.unit}")

    def counted_anew(each: Operation) -> Operation:
        each = replace(each, machine=machines[each.machine], parallel_index=copies[lane_of(each)])
        if not (reading.calendar and each.start_at and each.end_at):
            return each
        if each.start_at < reading.calendar.start:
            raise InputError("it begins before --start-date; keep that, and give --now")
        if each.start == each.end or reading.dates(each.start, each.end) == (
            each.start_at,
            each.end_at,
        ):
            return each
        start, end = clock.time_at(each.start_at), clock.time_at(each.end_at)
        first, last = (max(t + start - each.start, 0) for t in (each.setup_start, each.setup_end))
        return replace(each, start=start, end=end, setup_start=first, setup_end=last)

    return {name: list(map(counted_anew, route)) for name, route in previous.routes.items()}


def _copies(previous: PreviousPlan, stages: Sequence[int], machines: Machines) -> dict[Key, int]:
    """For each machine that the plan uses, its index now: by name, unless a name has changed."""
    places = {(stage, name): copy for (stage, copy), name in machines.lanes.items()}
    used = {lane_of(each) for route in previous.routes.values() for each in route}
    found = {lane: places.get((stages[lane[0]], previous.lanes.get(lane, ""))) for lane in used}
    renamed = {stage for (stage, _), copy in found.items() if copy is None}
    for stage, copy in used:
        if stage in renamed and (stages[stage], copy) not in machines.lanes:
            raise InputError(
                f"it uses more machines at {machines.stages[stages[stage]]} than this shop has; "
                "keep their number, and take one out of work with --down"
            )
    return {lane: lane[1] if lane[0] in renamed else copy or 0 for lane, copy in found.items()}


def _actuals(
    instance: Instance, statuses: Mapping[str, Status], now: Number, clock: Clock
) -> dict[Key, Actual]:
    jobs = {label_key(name): job for job, name in enumerate(instance.job_names)}
    jobs |= {name: job for job, name in enumerate(instance.job_names)}
    closed = {label_key(name) for name, status in statuses.items() if status in CLOSED}
    actuals, machines = dict[Key, Actual](), Machines.of(instance, clock.reading)
    for row in clock.tables.of(PROGRESS):
        job = jobs.get(row.job, jobs.get(label_key(row.job)))
        if job is None and label_key(row.job) in closed:
            continue
        with about(row.place):
            if job is None:
                raise InputError(f"there is no job {quoted(row.job)}")
            machine, copy = machines.named(row.machine)
            start = clock.time(row.first) if row.first else None
            if is_date(row.first) and clock_seconds(row.last) is not None:
                end: Number | None = clock.time_at(
                    parse_period(row.first, row.last, clock.day_first)[1]
                )
            else:
                end = clock.time(row.last) if row.last else None
            actual = Actual(start, end, copy)
            faults = {
                "the job skips this machine": instance.times[job][machine] is None,
                "this operation is reported twice": (job, machine) in actuals,
                "it ends before it starts": end is not None and end < (start or 0),
                "it starts after --now, or has an end after that and no start": (actual.moment or 0)
                > now,
            }
            if cause := next(filter(faults.get, faults), None):
                raise InputError(cause)
        actuals[job, machine] = actual
    return actuals


def _overtime(clock: Clock) -> Iterator[Entry]:
    """Working time has no place for a moment between shifts."""
    for row in clock.tables.of(PROGRESS):
        for text in filter(is_date, (row.first, row.last)):
            moment = parse_date(text, clock.day_first).replace(microsecond=0)
            worked = max(int(clock.calendar.seconds_until(moment)), 0)
            if moment not in (clock.calendar.begins(worked), clock.calendar.ends(worked)):
                yield doubted(
                    f"{row.place}: {text} is outside working time; it counts as a shift's edge"
                )


def _account(
    instance: Instance, routes: Routes, statuses: Mapping[str, Status], clock: Clock
) -> list[Entry]:
    names, now, reading = instance.job_names, instance.now or 0, clock.reading
    fixed, frozen = instance.fixed or (), instance.frozen or ()
    when = date_text(reading.dates(now, now, now)[0]) if reading.calendar else number_text(now)
    begun = {job for job, *_ in fixed}
    kept = f"{counted(len(fixed), 'operation')} of {counted(len(begun), 'job')}"
    account = [noted(f"planning from {when}; kept what has begun: {kept}")]
    if waiting := [names[job] for job in frozen[:-1] if job not in begun]:
        text = f"{listed(waiting)} cannot move, since a later job has begun on another machine"
        account.append(noted(f"{text}; the status 'not started' puts a job behind it"))
    ended = Counter(job for job, *_, end in fixed if end is not None and end <= now)
    for status, says, holds in (
        (Status.STARTED, "has begun", begun.__contains__),
        (Status.DONE, "has ended", lambda job: ended[job] == len(instance.shop.routes[job])),
    ):
        if odd := [
            n for job, n in enumerate(names) if statuses.get(n) is status and not holds(job)
        ]:
            account.append(
                doubted(
                    f"the status of {listed(odd)} is {status.value}, but nothing tells when it "
                    f"{says}; report that on a sheet Progress or with --actuals"
                )
            )
    current = set(names)
    gone = [name for name, route in routes.items() if name not in current and route[0].start < now]
    if unexplained := [name for name in gone if name not in statuses]:
        account.append(noted(f"{listed(unexplained)} had begun, and are no longer listed"))
    return account
