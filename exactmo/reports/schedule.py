"""A schedule for people and spreadsheets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import compress

from exactmo.core.details import details_of
from exactmo.core.wording import named_values
from exactmo.documents.schedule import schedule_document
from exactmo.flowshop.parallel import DECODINGS, QUEUES, decoded
from exactmo.flowshop.schedule import Schedule, due_dates, lanes, moments
from exactmo.flowshop.sequences import sequence_text
from exactmo.reports.front import source_line
from exactmo.reports.operations import (
    chosen_columns,
    due_cells,
    due_header,
    length,
    operations_table,
)
from exactmo.reports.report import Report
from exactmo.reports.table import Cell, Table


def schedule_report(schedule: Schedule) -> Report:
    return Report(
        document=lambda: schedule_document(schedule),
        text=lambda: _text(schedule),
        sheet=lambda: operations_table(schedule),
        page=lambda: _page(schedule),
        outcome=f"{schedule.instance.name}: {named_values(schedule.values.items())}",
        sources=[schedule.instance.source],
    )


def _page(schedule: Schedule) -> str:
    from exactmo.reports.page import schedule_page

    return schedule_page(schedule)


def _text(schedule: Schedule) -> Iterator[str | Table]:
    instance = schedule.instance
    yield source_line(instance.source)
    yield f"sequence: {sequence_text(schedule.sequence, instance.job_names, instance.speeds)}"
    yield from queue_lines(schedule)
    yield from (f"breaks the rule: {rule}" for rule in schedule.broken_rules)
    yield ""
    yield Table(["objective", "value"], list(schedule.values.items()))
    yield ""
    extras = _job_columns(schedule)
    yield Table(
        ["position", "job", "start", "end", *due_header(instance), *extras],
        [
            [
                *(position, instance.job_names[first.job]),
                *(first.start, schedule.completions[first.job]),
                *due_cells(schedule, first.job),
                *(column[position - 1] for column in extras.values()),
            ]
            for position, (first, *_) in enumerate(schedule.routes, 1)
        ],
    )


def queue_lines(schedule: Schedule) -> Iterator[str]:
    """With parallel machines, the jobs of each."""
    instance, sequence = schedule.instance, schedule.sequence
    if instance.parallel:
        if not details_of(sequence):
            yield f"decoding: {DECODINGS[0]}"
            sequence = decoded(instance.shop, sequence)
        for (stage, copy), name in lanes(instance).items():
            queue = details_of(sequence)[QUEUES][stage][copy]
            yield f"on {name}: {sequence_text(queue, instance.job_names) or 'no job'}"


def _job_columns(schedule: Schedule) -> dict[str, Sequence[Cell]]:
    """What the shop's features mean for each job, along the sequence."""
    instance, routes = schedule.instance, schedule.routes
    columns: dict[str, Sequence[Cell]] = {}
    columns |= chosen_columns(schedule)
    if instance.reading.calendar:
        columns["start_at"] = [route[0].start_at for route in routes]
        columns["end_at"] = [schedule.done[job] for job in schedule.sequence]
    if dates := due_dates(instance):
        columns["due_at"] = [dates[job] for job in schedule.sequence]
    if instance.release:
        columns["release"] = [instance.release[job] for job in schedule.sequence]
    if instance.setups:
        timed = instance.shop.timed(schedule.sequence)
        columns["setup"] = [instance.time_scale.to_user(each.setup) for each in timed]
    if instance.deadlines:
        columns["deadline"] = [instance.deadlines[job] for job in schedule.sequence]
    if "leave" in moments(instance):
        waits = (sum((at.leave or 0) - at.end for at in route) for route in routes)
        columns["blocked"] = [length(instance, each) for each in waits]
    if instance.shop.skips:
        rows = (instance.shop.skips[job] for job in schedule.sequence)
        columns["skips"] = [", ".join(compress(instance.machine_names, row)) for row in rows]
    return columns
