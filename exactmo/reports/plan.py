"""A plan for a planner: as text, as a workbook or as a page, with dates where there are any."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import compress

from exactmo.core.account import warnings_of
from exactmo.core.details import detailed, details_of
from exactmo.core.scale import Number
from exactmo.core.space import Decision
from exactmo.core.wording import counted, date_text, named_values
from exactmo.decision.plan import Plan
from exactmo.documents.plan import plan_document
from exactmo.flowshop.data import Variant
from exactmo.flowshop.instance import Instance, exact_number
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.schedule import (
    Operation,
    Schedule,
    due_dates,
    lane_of,
    lane_stops,
    lanes,
    worked,
)
from exactmo.flowshop.sequences import sequence_text
from exactmo.reports.assurance import front_assurance, plan_assurance
from exactmo.reports.changes import moves_table, moves_text
from exactmo.reports.front import shown_points, source_line
from exactmo.reports.operations import chosen_columns, length
from exactmo.reports.page import front_page
from exactmo.reports.report import Report
from exactmo.reports.schedule import queue_lines, schedule_report
from exactmo.reports.table import Cell, Table
from exactmo.reports.workbook import Sheet, fits_a_cell
from exactmo.reports.worth import always_late, comparison, comparison_text, other_ends, title

_MAX_RECOUNTED = 200_000  # operations, over all points, to count each point's late jobs


def plan_report(plan: Plan) -> Report:
    """CSV holds the operations, as for any schedule."""
    values = named_values(zip(plan.front.objectives, plan.point.values, strict=True))
    late = "" if plan.tardiness is None else f"; {_late_count(plan)} jobs late"
    return replace(
        schedule_report(plan),
        document=lambda: plan_document(plan),
        text=lambda: _text(plan),
        sheets=lambda: _sheets(plan),
        page=lambda: front_page(plan.instance, plan.front, plan.choice, plan.rating.number),
        outcome=f"{plan.instance.name}: {values}{late}. {plan_assurance(plan.floors, plan.point)}",
    )


def _text(plan: Plan) -> Iterator[str | Table]:
    yield source_line(plan.instance.source)
    for name, value in _summary(plan):
        yield f"{name}: {date_text(value) if isinstance(value, datetime) else value}"
    yield ""
    yield comparison(plan.instance, _compared(plan))
    yield ""
    yield _jobs(plan)
    if plan.instance.parallel:
        yield from ("", *queue_lines(plan))
    if plan.moves:
        yield from ("", moves_table(plan.instance, plan.moves))
    if len(plan.front) > 1:
        yield ""
        yield _trade_offs(plan, with_sequences=False)


def _sheets(plan: Plan) -> list[Sheet]:
    instance = plan.instance
    summary = _summary(plan)
    summary += [(title(k, each), comparison_text(each)) for k, each in _compared(plan).items()]
    if warnings := warnings_of(instance.account):
        summary.insert(1, ("check", f"{counted(len(warnings), 'warning')} on the sheet Reading."))
    sheets = [
        Sheet("Summary", Table(["Plan", source_line(instance.source)], summary), prose=True),
        Sheet("Jobs", _jobs(plan)),
        Sheet("Machines", _machines(plan), grouped=True),
    ]
    if instance.due is not None:
        sheets.append(Sheet("Late jobs", _late_jobs(plan)))
    if instance.reading.earlier:
        sheets.append(Sheet("Changes", moves_table(instance, plan.moves)))
    if plan.stops:
        sheets.append(Sheet("Stops", _stops(plan)))
    return [*sheets, Sheet("Trade-offs", _trade_offs(plan, with_sequences=True))]


def _summary(plan: Plan) -> list[tuple[str, Cell]]:
    front, instance, reading = plan.front, plan.instance, plan.instance.reading
    rows: list[tuple[str, Cell]] = [
        ("how good", plan_assurance(plan.floors, plan.point)),
        ("trade-offs", f"This is plan {plan.rating.number}. {front_assurance(plan.floors)}"),
    ]
    if ends := other_ends(plan):
        rows.append(("other end", ends))
    if vetoes := plan.rating.vetoed_by:
        rows.insert(
            0, ("vetoed", f"No plan found passes the vetoes; this fails {', '.join(vetoes)}.")
        )
    if reading.calendar:
        rows += [("work begins", reading.calendar.begins(0)), ("all done", plan.finish)]
        rows.append(("working time", reading.calendar.hours_text()))
    if instance.now:
        rows.append(("planned from", _moment(instance, instance.now, True)))
    if reading.earlier:
        rows.append(("changes", moves_text(plan.moves)))
    if plan.tardiness is not None:
        rows.append(("late jobs", _late_count(plan)))
    if late := always_late(plan.floors):
        rows.append(("late in every plan", late))
    if instance.variant != Variant.BUFFERED:
        rows.append(("variant", instance.variant))
    names = list(lanes(instance).values())
    for machine, calendar in reading.machine_calendars.items():
        rows.append((f"{names[machine]} works", calendar.hours_text()))
    if reading.unit:
        rows.append(("times count", reading.duration_unit))
    return [*rows, *zip(front.objectives, plan.point.values, strict=True)]


def _compared(plan: Plan) -> dict[str, Schedule]:
    return {"this plan": plan, **plan.baselines}


def _late_count(plan: Plan) -> str:
    return f"{sum(map(bool, plan.tardiness or ())):,} of {plan.instance.jobs:,}"


def _span(route: list[Operation]) -> tuple[Number | datetime, Number | datetime]:
    """The start and end of some operations of one job: as dates, if there is a calendar."""
    first, last = route[0], route[-1]
    return first.start_at or first.start, last.end_at or last.end


def _moment(instance: Instance, time: Number, begins: bool) -> Cell:
    reading = instance.reading
    return reading.dates(time, time, time if begins else 0)[0] if reading.calendar else time


def _jobs(plan: Plan) -> Table:
    instance, order = plan.instance, plan.sequence
    columns: dict[str, list[Cell]] = {
        "position": list(range(1, instance.jobs + 1)),
        "job": [instance.job_names[job] for job in order],
    }
    columns |= chosen_columns(plan)
    if instance.release and any(instance.release):
        columns["release"] = [_moment(instance, instance.release[job], True) for job in order]
    columns["start"] = [_span(route)[0] for route in plan.routes]
    columns["end"] = [plan.done[job] for job in order]
    if instance.due is not None and plan.tardiness is not None:
        due = due_dates(instance) or instance.due
        columns["due"] = [due[job] for job in order]
        columns[instance.reading.titled("late by")] = [plan.tardiness[job] for job in order]
    if deadlines := instance.deadlines:
        dates = (deadlines[job] for job in order)
        columns["deadline"] = [None if by is None else _moment(instance, by, False) for by in dates]
    if instance.precedence:
        before: list[list[str]] = [[] for _ in order]
        for first, second in instance.precedence:
            before[second].append(instance.job_names[first])
        columns["after"] = [", ".join(before[job]) or None for job in order]
    if instance.fixed:
        begun = {job for job, *_ in instance.fixed}
        columns["so far"] = [_so_far(plan, r) if r[0].job in begun else None for r in plan.routes]
    if skips := instance.shop.skips:
        names = (", ".join(compress(instance.machine_names, skips[job])) for job in order)
        columns["skips"] = [each or None for each in names]
    return Table(list(columns), list(zip(*columns.values(), strict=True)))


def _so_far(plan: Plan, operations: list[Operation]) -> str:
    return "done" if operations[-1].end <= (plan.instance.now or 0) else "begun"


def _stops(plan: Plan) -> Table:
    """A machine's own hours off are among them."""
    instance, names = plan.instance, list(lanes(plan.instance).values())
    return Table(
        ["machine", "stands still from", "to"],
        [
            [names[at], _moment(instance, first, True), _moment(instance, last, False)]
            for at, first, last in plan.stops
        ],
    )


def _late_jobs(plan: Plan) -> Table:
    """The latest first."""
    instance, tardiness = plan.instance, plan.tardiness or ()
    due = due_dates(instance) or instance.due or ()
    late = sorted((job for job in plan.sequence if tardiness[job]), key=lambda job: -tardiness[job])
    return Table(
        ["job", "due", "end", instance.reading.titled("late by")],
        [[instance.job_names[job], due[job], plan.done[job], tardiness[job]] for job in late],
    )


def _machines(plan: Plan) -> Table:
    """Each machine's list. A job that skips a machine is not on it."""
    instance = plan.instance
    blocking = instance.variant == Variant.BLOCKING
    begun = {(job, machine) for job, machine, *_ in instance.fixed or ()}
    names, downtime = lanes(instance), lane_stops(instance)
    lists: dict[tuple[int, int], list[list[Cell]]] = {lane: [] for lane in names}
    for each in sorted(plan.operations, key=lambda each: (each.start, each.end)):
        rows = lists[lane_of(each)]
        stops = downtime[lane_of(each)]
        row: list[Cell] = [names[lane_of(each)], len(rows) + 1]
        row.append(instance.job_names[each.job])
        if instance.setups:
            setup = worked(stops, each.setup_start, each.setup_end)
            row += [_moment(instance, each.setup_start, True) if setup else None, setup]
        duration = worked(stops, each.start, each.end)
        row += [*_span([each]), length(instance, duration), *[each.speed] * bool(instance.speeds)]
        if instance.downtime:
            row.append(exact_number(each.end - each.start - duration) or None)
        if instance.lags:
            row.append(instance.lags[each.job][each.machine] or None)
        if blocking:
            row.append(_moment(instance, each.leave or each.end, False))
        if begun:
            row.append(_so_far(plan, [each]) if (each.job, each.machine) in begun else None)
        rows.append(row)
    titled, unit = instance.reading.titled, instance.reading.unit
    optional = {
        "speed": instance.speeds,
        titled("paused"): instance.downtime,
        f"then waits ({unit})" if unit else "then waits": instance.lags,
        "leaves": blocking,
        "so far": begun,
    }
    header = ["machine", "position", "job"]
    header += ["setup start", titled("setup")] * bool(instance.setups)
    header += ["start", "end", titled("duration"), *filter(optional.get, optional)]
    return Table(header, [row for rows in lists.values() for row in rows])


def _trade_offs(plan: Plan, with_sequences: bool) -> Table:
    front, instance = plan.front, plan.instance
    columns: dict[str, list[Cell]] = {
        "plan": list(range(1, len(front) + 1)),
        "chosen": ["chosen" if point is plan.point else None for point in front],
    }
    for axis, name in enumerate(front.objectives):
        columns[name] = [point.values[axis] for point in front]
    countable = len(front) * instance.jobs * instance.machines <= _MAX_RECOUNTED
    if instance.due is not None and countable and Objective.TARDY_JOBS not in front.objectives:
        counts = (instance.shop.values(point.sequence, [Objective.TARDY_JOBS]) for point in front)
        columns["late jobs"] = [count for (count,) in counts]
    columns["proven"] = ["yes" if point.proven else "no" for point in front]
    if any(rating.vetoed_by for rating in plan.choice.ratings):
        columns["vetoed by"] = [", ".join(each.vetoed_by) for each in plan.choice.ratings]
    if with_sequences:
        columns |= _sequence_columns([point.sequence for point in front], instance)
    rows = list(zip(*columns.values(), strict=True))
    shown = range(len(rows)) if with_sequences else {*shown_points(front), plan.rating.number - 1}
    return Table(list(columns), [rows[at] for at in sorted(shown)])


def _sequence_columns(sequences: Sequence[Decision], instance: Instance) -> dict[str, list[Cell]]:
    """One column, or as many as it takes for each cell's text to fit, titled by their positions."""
    jobs = step = instance.jobs
    names = instance.job_names, instance.speeds
    while True:
        parts = {
            start: [
                sequence_text(detailed(each[start : start + step], details_of(each)), *names)
                for each in sequences
            ]
            for start in range(0, jobs, step)
        }
        if step == 1 or all(fits_a_cell(text) for texts in parts.values() for text in texts):
            break
        step = -(-step // 2)
    if len(parts) == 1:
        return {"sequence": [*parts[0]]}
    return {f"sequence, {at + 1} to {min(at + step, jobs)}": [*parts[at]] for at in parts}
