"""Why a column is left out, and whether the schedules could have depended on it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from exactmo.core.account import Entry, Evidence, left_out
from exactmo.core.errors import InputError
from exactmo.documents.text import quoted
from exactmo.flowshop.attributes import RELEASE, WEIGHT, Attribute
from exactmo.importers.instances import vocabulary
from exactmo.importers.instances.structure import ONE_ROUTE
from exactmo.importers.instances.table.columns import ColumnRoles
from exactmo.importers.instances.table.dates import is_date
from exactmo.importers.instances.table.view import is_dash, is_value, label_key
from exactmo.importers.instances.vocabulary import CLOSED, SHAPING, Role, role_of, subject

_UNMODELLED = (*SHAPING, Role.PARALLEL, Role.PRECEDENCE, Role.EARLINESS, Role.ROUTE)
SEPARATOR = re.compile(r"\s*(?:[-=]?>|[,;/|+&\u2192])\s*|\s+-\s+")
_ROWS_TRIED = 10  # before a column is found to hold no routes
_CONFIRM = "--ignore-columns confirms it"


def unused_columns(columns: ColumnRoles) -> Iterator[Entry]:
    used = columns.used()
    for column in columns.view.columns:
        if column not in used and (columns.label(column) or any(columns.view.column(column))):
            yield left_out(columns.name(column), *_reason(columns, column))


def _reason(columns: ColumnRoles, column: int) -> tuple[str, Evidence | None]:
    """With the evidence that leaving it out is harmless, if there is any."""
    label, role = columns.label(column), role_of(columns.label(column))
    cells = [text for text in columns.view.column(column) if text and not is_dash(text)]
    wanted = WEIGHT if role is Role.PRIORITY else role
    if column in columns.flagged or (wanted and columns.single.get(wanted, column) is None):
        return "as asked", Evidence.FLAG
    if not cells and not columns.settled and vocabulary.names_work(label):
        return f"it is empty, though its header is a machine's; {_CONFIRM}", None
    if not cells:
        return "it is empty", Evidence.CONTENT
    if why := _constraint(columns, column, cells):
        return f"{why}; {_CONFIRM}", None
    if columns.settled is Evidence.FLAG:
        return "not in --machine-columns", Evidence.FLAG
    if role in (Role.JOB, Role.TOTAL) or vocabulary.names_order_date(label):
        return "it changes no schedule", Evidence.HEADER
    if all(map(is_date, cells)):
        return f"it holds dates; {_CONFIRM}, and --due-column or --release-column takes it in", None
    if not any(map(is_value, cells)) and any(text[:1].isalpha() for text in cells):
        return "text", Evidence.CONTENT
    if not label and not columns.settled:
        return "an index or a total", Evidence.CONTENT
    if isinstance(role, Attribute) or (columns.settled and role is None):
        flag = "--release-column" if role is RELEASE else "--due-column or --weight-column"
        return f"its meaning is not clear; {_CONFIRM}, and {flag} takes it in", None
    if {"wait", "waiting"} & set(vocabulary.words(label)):
        return f"not a processing time; {_CONFIRM}, and --lag-columns takes it in", None
    what = "a rate, not a" if vocabulary.may_be_rate(label) else "not a"
    return f"{what} processing time; {_CONFIRM}, and --machine-columns takes it in", None


def _constraint(columns: ColumnRoles, column: int, cells: Sequence[str]) -> str | None:
    """What the column demands of a schedule, going by its header or by its cells."""
    label, role = columns.label(column), role_of(columns.label(column))
    if routes := _routes(columns, column):
        _check_routes(columns, column, routes)
        return None
    if isinstance(role, Role) and role in _UNMODELLED:
        return str(role.value)
    if vocabulary.heads_machine_counts(label) and all(map(is_value, cells)):
        return Role.PARALLEL.value
    varies = len(set(columns.view.column(column))) > 1
    if any(vocabulary.status_of(cell) in CLOSED for cell in set(cells)) or (
        role is Role.STATUS and varies
    ):
        return Role.STATUS.value
    if any(map(is_value, cells)) or not varies or role in (Role.JOB, Role.OTHER):
        return None
    if _names_other_jobs(columns, column):
        return f"it names other jobs; {Role.PRECEDENCE.value}"
    if vocabulary.names_place(label) or vocabulary.is_operation(label):
        return f"it may choose a machine for each job, and {Role.PARALLEL.value}"
    if role is Role.PRIORITY or all(map(vocabulary.is_mark, cells)):
        return "it sets some jobs apart, but they are planned like the others"
    return None


def _names_other_jobs(columns: ColumnRoles, column: int) -> bool:
    """As predecessors do, of which some job must have none."""
    jobs = set(map(label_key, columns.cells(Role.JOB) or ()))
    cells = [text for text in columns.view.column(column) if text and not is_dash(text)]
    named = (label_key(name) for text in cells for name in SEPARATOR.split(text))
    return len(cells) < len(columns.view.rows) and any(name in jobs for name in named)


def _routes(columns: ColumnRoles, column: int) -> dict[int, list[int]]:
    """By row, the places of the machines that a cell lists, if the column is such a list."""
    places = {subject(columns.label(at)): place for place, at in enumerate(columns.machines)}
    if role_of(columns.label(column)) is Role.ROUTE:
        places = {(str(place + 1),): place for place in range(len(columns.machines))} | places
    routes = {}
    for row in columns.view.rows:
        text = columns.view.cell(row, column)
        for steps in (SEPARATOR.split(text), re.split(r"[-\s]+", text)):
            if len(steps) > 1 and all(subject(step) in places for step in steps):
                routes[row] = [places[subject(step)] for step in steps]
        if not routes and row > columns.view.rows[0] + _ROWS_TRIED:
            break
    return routes if 2 * len(routes) > len(columns.view.rows) else {}


def _check_routes(columns: ColumnRoles, column: int, routes: dict[int, list[int]]) -> None:
    for row, route in routes.items():
        if route != sorted(set(route)):
            if len(set(route)) < len(route):
                cause = "visits a machine twice, which is not modelled"
            elif len(set(map(tuple, routes.values()))) == 1:
                cause = "is not in the order of the columns; give it with --machine-columns"
            else:
                cause = f"shows that {ONE_ROUTE}"
            view = columns.view
            raise InputError(
                f"{view.place(row, column)}: the route {quoted(view.cell(row, column))} {cause}"
            )
