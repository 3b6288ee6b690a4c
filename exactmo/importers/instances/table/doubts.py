"""Readings that are valid but often unintended. Each is told, with the flag that changes it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from operator import or_

from exactmo.core.scale import Number
from exactmo.flowshop.attributes import DUE, RELEASE, WEIGHT
from exactmo.importers.instances.draft import Doubt, Draft, counts_up
from exactmo.importers.instances.table.columns import AS_ASKED, NOT_NAMED, UNKNOWN, ColumnRoles
from exactmo.importers.instances.table.view import is_value
from exactmo.importers.instances.vocabulary import (
    SHAPING,
    Role,
    in_series,
    names_attribute,
    names_machines,
    role_of,
    suggests_machine,
    unit_of,
    words,
)

_OUTLIER = 5  # times the load of the busiest other machine
_MOST_COMPARED = 100  # machines; each is held against all the others
_LEAST_JOBS = 4  # with fewer, any pattern in a column's numbers may be chance


def doubts(columns: ColumnRoles, draft: Draft, machines_settled: bool) -> Iterator[str]:
    yield from dropped_columns(columns)
    if not machines_settled:
        yield from map(Doubt, _odd_machines(columns, draft))
        if _out_of_order(columns):
            yield Doubt(
                "jobs visit the machines in the order above, not by number; see --machine-columns"
            )
    weight = columns.single.get(WEIGHT)
    if weight is not None and role_of(columns.label(weight)) is Role.PRIORITY:
        yield (
            f"took {columns.name(weight)} for weights, so a larger number counts more; "
            "if it is a rank, give --weight-column none"
        )
    due = draft.given(DUE)
    release, work = draft.given(RELEASE) or [0], sum(map(sum, draft.work))
    if min(release) > work > 0 and not draft.dated:
        yield Doubt(
            f"no job is released before {min(release)}; are the release dates in the unit of the "
            "times, counted from 0?"
        )
    if due and draft.calendar and not draft.dated and _are_day_numbers(due, draft.calendar.start):
        yield Doubt(
            f"took due dates such as {due[0]} for times from the start; if they are a "
            "spreadsheet's day numbers, format their cells as dates"
        )
    elif due and not (draft.setups or draft.families) and min(due) > max(release) + work:
        yield Doubt(
            "no job can be late; are the due dates in the unit of the times, counted from 0?"
        )
    yield from map(Doubt, _odd_jobs(columns))
    yield from _hidden(columns)


def _are_day_numbers(numbers: Sequence[Number], start: datetime) -> bool:
    """Whether all would be dates within two years of the start."""
    today = (start - datetime(1899, 12, 30)).days
    return all(today - 730 < number < today + 730 for number in numbers)


def dropped_columns(columns: ColumnRoles) -> Iterator[Doubt]:
    """Numbers that were left out on the word of their header or unit, not on the user's."""
    for column, why in sorted(columns.ignored.items()):
        label, cells = columns.label(column), columns.view.column(column)
        role = role_of(label) or Role.OTHER
        harmless = role is Role.JOB or (role in columns.single and columns.single[role] is None)
        if why in (AS_ASKED, NOT_NAMED) or harmless or names_machines(label):
            continue
        numeric = any(map(is_value, cells)) or not any(text[:1].isalpha() for text in cells)
        if numeric and why in (UNKNOWN, *(each.value for each in (*SHAPING, Role.OTHER))):
            other = "--due-column or --weight-column" if why == UNKNOWN else "--machine-columns"
            if role is RELEASE and columns.single.get(RELEASE) is None:
                other = "--release-column"
            elif role is Role.SETUP:
                other = "a column for each machine, such as 'Cut setup',"
            yield Doubt(
                f"left out {columns.name(column)}: {why}; "
                f"--ignore-columns confirms it, and {other} takes it in"
            )


def _odd_jobs(columns: ColumnRoles) -> Iterator[str]:
    view, job = columns.view, columns.single.get(Role.JOB)
    for row in dict.fromkeys((*view.rows[:2], *view.rows[-2:])):
        name = "" if job is None else view.cell(row, job)
        labelled = names_attribute(name) or role_of(name) in (Role.TOTAL, Role.SETUP)
        heading = not columns.labels and row == view.rows[0] and counts_up(view.row(row))
        if labelled or (heading and len(view.columns) > 2):
            yield f"took {view.excerpt(row)} for a job; if it is none, delete it"


def _hidden(columns: ColumnRoles) -> Iterator[str]:
    view = columns.view
    rows, others = view.grid.hidden_rows, view.grid.hidden_columns
    if view.turned:
        rows, others = others, rows
    used = sorted(
        others.intersection([*columns.machines, *columns.setups.values(), *columns.single.values()])
    )
    names = [
        *(view.row_name(row) for row in view.rows if row in rows),
        *map(view.column_name, used),
    ]
    if names:
        more = ", ..." if len(names) > 10 else ""
        yield f"used what the sheet hides or filters out: {', '.join(names[:10])}{more}"


def _out_of_order(columns: ColumnRoles) -> bool:
    """As when a program has sorted the headers: M1, M10, M2."""
    labels = [words(columns.label(column)) for column in columns.machines]
    if len({label[:-1] for label in labels}) > 1 or not all(
        label and label[-1].isdecimal() for label in labels
    ):
        return False
    numbers = [int(label[-1]) for label in labels]
    return numbers != sorted(numbers)


def _odd_machines(columns: ColumnRoles, draft: Draft) -> Iterator[str]:
    """A column is a machine by default, so one with nothing else to show for it is suspect."""
    labels = list(map(columns.label, columns.machines))
    evident = list(map(or_, map(suggests_machine, labels), in_series(labels)))
    numbers = list(zip(*draft.work, strict=True))
    due = columns.single.get(DUE)
    numbered = [*map(role_of, labels)].count(Role.MACHINE)
    with_units = any(map(unit_of, labels))
    suspects = defaultdict(list)
    for at, column in enumerate(columns.machines):
        if role_of(labels[at]) is Role.MACHINE:
            continue
        others = [*numbers[:at], *numbers[at + 1 :]]
        signs = {
            "it is not named like the others": 2 * numbered > len(labels),
            "it stands after the due date": due is not None and columns.machines[0] < due < column,
            "it has no unit of time, as others have": with_units and not unit_of(labels[at]),
            "its header is no known machine or operation": any(evident),
        }
        why = _odd_size(numbers[at], others)
        if not why and not evident[at] and labels[at]:
            why = next(filter(signs.get, signs), None) or _odd_pattern(numbers[at], others)
        if why:
            suspects[why].append(columns.name(column))
    for why, names in suspects.items():
        yield (
            f"took {' and '.join(names)} for a machine, though {why}; --machine-columns confirms "
            "it, and if it is none, name it in --due-column, --job-column or --ignore-columns"
        )


def _odd_size(numbers: Sequence[Number], others: Sequence[Sequence[Number]]) -> str | None:
    if not 2 <= len(others) <= _MOST_COMPARED:
        return None
    if any(numbers) and all(own == sum(rest) for own, *rest in zip(numbers, *others, strict=True)):
        return "it is the sum of the others"
    if sum(numbers) > _OUTLIER * max(map(sum, others)):
        return "its numbers are far larger than the others"
    return None


def _odd_pattern(numbers: Sequence[Number], others: Sequence[Sequence[Number]]) -> str | None:
    if not 2 <= len(others) <= _MOST_COMPARED or len(numbers) < _LEAST_JOBS:
        return None
    if min(numbers) > max(map(max, others)):
        return "its numbers are all larger than the others"
    if 0 in numbers and not any(0 in other for other in others):
        return "it alone has zeros"
    few = len(set(numbers)) < min(len(set(other)) for other in others)
    if few and max(numbers) < min(map(max, others)) / 2:
        return "it has a few small numbers, as a code or a count has"
    return None
