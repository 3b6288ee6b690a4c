"""Rows, times and dates that can be read, but often mean something else."""

from __future__ import annotations

import re
from collections.abc import Iterator, Set

from exactmo.core.account import Entry, Evidence, doubted, guessed
from exactmo.core.scale import Number
from exactmo.flowshop.attributes import DUE, RELEASE
from exactmo.importers.instances.draft import Draft, Rows, counts_up
from exactmo.importers.instances.table.columns import ColumnRoles
from exactmo.importers.instances.table.rows import stem_of
from exactmo.importers.instances.vocabulary import Role, names_attribute, role_of

_IN_UNITS = "in the unit of the times, counted from 0?"


def doubts(columns: ColumnRoles, draft: Draft) -> Iterator[Entry]:
    due, release = draft.given(DUE), draft.given(RELEASE) or [0]
    work = sum(map(sum, draft.work))
    if min(release) > work > 0 and not draft.dated:
        yield doubted(
            f"no job is released before {min(release)}; are the release dates {_IN_UNITS}"
        )
    counted = due and work and not (draft.setups or draft.families or draft.dated or draft.rules)
    if counted and min(due) > max(release) + work:
        yield doubted(f"no job can be late; are the due dates {_IN_UNITS}")
    if counted and len(due) > 2 and 0 < 2 * max(due) < min(map(sum, draft.work)):
        yield doubted(f"no job can be on time; are the due dates {_IN_UNITS}")
    if columns.settled is not Evidence.FLAG:
        yield from _odd_times({time for row in draft.work for time in row})
    yield from _odd_jobs(columns, draft)
    yield from _hidden(columns)


def _odd_times(times: Set[Number]) -> Iterator[Entry]:
    confirm = "--machine-columns confirms it"
    longest = max(times, default=0)
    if re.fullmatch("9{3,}", str(longest)) and longest > 10 * max(times - {longest} or times):
        yield guessed(str(longest), "a time", f"write - for a skipped machine, or {confirm}")
    hundredths = {time % 1 * 100 for time in times}
    if {15, 30, 45} <= hundredths <= set(range(0, 60, 5)):
        yield guessed("the times", "decimals", f"write 1:30 for hours and minutes, or {confirm}")


def _odd_jobs(columns: ColumnRoles, draft: Draft) -> Iterator[Entry]:
    """Rows about the machines stand at the top or the bottom, and are not named as jobs are."""
    view, names = columns.view, columns.cells(Role.JOB)
    count = len(view.rows)
    for at in sorted({0, 1, count - 2, count - 1}.intersection(range(count))):
        row, name = view.rows[at], names[at] if names else ""
        labelled = names_attribute(name) or role_of(name) in (Role.TOTAL, Role.SETUP)
        heading = not columns.labels and not at and len(view.columns) > 2
        odd = _stands_out(draft, names, at) or _dwarfs(draft.work, at)
        if labelled or odd or (heading and counts_up(view.row(row))):
            yield guessed(view.excerpt(row), "a job", "if it is none, delete it")


def _stands_out(draft: Draft, names: list[str] | None, at: int) -> bool:
    """Among J1, J2 and J3: another name, with no due date or with the least of all times."""
    if not names or len(names) < 4 or stem_of(names[at]) is not None:
        return False
    if len(stems := {stem_of(name) for name in names[:at] + names[at + 1 :]}) > 1 or None in stems:
        return False
    due = draft.attributes.get(DUE)
    if due and due[at] is None and len(draft.given(DUE)) == len(due) - 1:
        return True
    work = draft.work
    return len(work[at]) > 1 and 2 * sum(work[at]) < min(map(sum, work[:at] + work[at + 1 :]))


def _dwarfs(work: Rows, at: int) -> bool:
    """As a row of each machine's available time does."""
    others = [*work[:at], *work[at + 1 :]]
    return len(others) > 2 and len(work[at]) > 1 and min(work[at]) > 5 * max(map(max, others)) > 0


def _hidden(columns: ColumnRoles) -> Iterator[Entry]:
    view = columns.view
    rows, others = view.grid.hidden_rows, view.grid.hidden_columns
    if view.turned:
        rows, others = others, rows
    names = [
        *(view.row_name(row) for row in view.rows if row in rows),
        *map(view.column_name, sorted(others & columns.used())),
    ]
    if names:
        more = ", ..." if len(names) > 10 else ""
        yield doubted(f"used what the sheet hides or filters out: {', '.join(names[:10])}{more}")
