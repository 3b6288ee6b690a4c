"""Rows and dates that can be read, but often mean something else."""

from __future__ import annotations

from collections.abc import Iterator

from exactmo.core.account import Entry, doubted, guessed
from exactmo.flowshop.attributes import DUE, RELEASE
from exactmo.importers.instances.draft import Draft, counts_up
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
    yield from _odd_jobs(columns, draft)
    yield from _hidden(columns)


def _odd_jobs(columns: ColumnRoles, draft: Draft) -> Iterator[Entry]:
    """Rows about the machines stand at the top or the bottom, and are not named as jobs are."""
    view, names = columns.view, columns.cells(Role.JOB)
    count = len(view.rows)
    for at in sorted({0, 1, count - 2, count - 1}.intersection(range(count))):
        row, name = view.rows[at], names[at] if names else ""
        labelled = names_attribute(name) or role_of(name) in (Role.TOTAL, Role.SETUP)
        heading = not columns.labels and not at and len(view.columns) > 2
        if labelled or (heading and counts_up(view.row(row))) or _stands_out(draft, names, at):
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
