"""Finds the header among titles and remarks."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from itertools import accumulate

from exactmo.flowshop.attributes import ATTRIBUTES
from exactmo.importers.grid import SPACES
from exactmo.importers.instances import vocabulary
from exactmo.importers.instances.draft import counts_up
from exactmo.importers.instances.table.view import TableView, is_value
from exactmo.importers.instances.vocabulary import Role, role_of

_MAX_TITLE_ROWS = 100


@dataclass
class Header:
    """The ``rows`` that make up the header, if any, and the label that each column has there."""

    rows: list[int] = field(default_factory=list)
    labels: dict[int, str] = field(default_factory=dict)


def find_header(view: TableView) -> Header:
    """The row with most known terms above the data, else the nearest row of text above it."""
    counts = view.value_counts
    mass = Counter(counts.values())
    usual = max(mass, key=lambda count: count * mass[count])
    top = view.rows[:_MAX_TITLE_ROWS]
    full = [at for at, row in enumerate(top) if counts[row] >= usual > 0]
    # A title such as "Week, 12" is as full as a row of a narrow table, so look past a few rows.
    reach = full[min(len(full) // 2, 3)] + 1 if full else len(top)
    candidates = [row for row in top[:reach] if _is_labels(view, row)]
    above_data = [row for row in candidates if not full or row <= top[full[0]]]
    known = [row for row in candidates if _merit(view, row)[0] > (row not in above_data)]
    known += [row for row in candidates if vocabulary.names_jobs(view.first(row))]
    if known:
        main = max(known, key=lambda row: _merit(view, row))
    elif above_data:
        main = max(reversed(above_data), key=lambda row: _merit(view, row))
    else:
        return Header()
    if 2 * _merit(view, main)[2] < usual:
        return Header()
    return _stack(view, main)


def _is_labels(view: TableView, row: int) -> bool:
    cells = view.row(row)
    filled = [text for text in cells if text]
    if len(filled) == 1:
        return len(cells) == 1 and not is_value(cells[0])
    if view.value_counts[row] == 0:
        return True
    # Numbers may label machines or jobs, if the corner or the counting shows that they do.
    corner, numbers = filled[0], [text for text in filled if is_value(text)]
    if len(numbers) > 1 and not is_value(corner) and vocabulary.corner_says(corner):
        return not corner.endswith(":")
    if len(numbers) > 1 and counts_up(numbers):
        below = view.rows[view.rows.index(row) + 1 :]
        open_corner = not cells[0] and all(view.cell(at, view.columns[0]) for at in below[:2])
        return bool(below) and open_corner
    return vocabulary.names_jobs(corner) and not corner.endswith(":") and len(filled) > 2


def _merit(view: TableView, row: int) -> tuple[int, bool, int]:
    filled = [text for text in view.row(row) if text]
    roles = (role_of(text) for text in filled if not text.endswith(":"))
    known = sum(role in (Role.JOB, Role.MACHINE, *ATTRIBUTES) for role in roles)
    return known, not view.value_counts[row], len(filled)


def _stack(view: TableView, main: int) -> Header:
    """Merged cells spread a header over two rows, and a row of units may stand under it."""
    header = Header([main], dict(zip(view.columns, view.row(main), strict=True)))
    at = view.rows.index(main)
    for row in view.rows[at + 1 : at + 3]:
        if not _extend_below(view, header, row):
            break
        header.rows.append(row)
    if at and view.rows[at - 1] == main - 1 and not view.value_counts[main - 1]:
        upper = dict(zip(view.columns, view.row(main - 1), strict=True))
        gaps = {key: text for key, text in upper.items() if text and not header.labels[key]}
        if any(map(role_of, gaps.values())):
            header.rows.insert(0, main - 1)
            header.labels.update(gaps)
    return _shifted(view, header)


def _extend_below(view: TableView, header: Header, row: int) -> bool:
    """Takes a row into the header if it has units, or the labels under a merged cell."""
    cells = {key: text for key in view.columns if (text := view.cell(row, key).strip("()[]-"))}
    units = {key: text.lower() for key, text in cells.items() if vocabulary.unit_named(text)}
    first = next(column for column, label in header.labels.items() if label)
    if view.value_counts[row]:
        return False
    if not cells or 2 * len(units) > len(cells.keys() - {first}):
        for column, unit in units.items():
            if vocabulary.unit_of(header.labels[column]) != vocabulary.unit_named(unit):
                header.labels[column] += f" ({unit})"
        return True
    if first in cells or all(header.labels[column] for column in cells):
        return False
    lower = {column: view.cell(row, column) for column in cells}
    spread = accumulate(header.labels.values(), _spread)
    upper = dict(zip(view.columns, spread, strict=True))
    # 'Setup' and 'Run' under each machine's name, or the machines under 'Setup', need both rows.
    under = {upper[column] for column, text in lower.items() if role_of(text) is Role.SETUP}
    for column, text in lower.items():
        both = upper[column] in under or role_of(upper[column]) is Role.SETUP
        header.labels[column] = f"{upper[column]} {text}" if both else text
    return True


def _spread(left: str, label: str) -> str:
    """A merged cell has its text in its first column only."""
    return label or left


def _shifted(view: TableView, header: Header) -> Header:
    """R and printed data frames write no label over the row names, not even an empty one."""
    labels = list(header.labels.values())
    body = [row for row in view.rows if row > header.rows[-1]]
    if not body or labels[-1] or not all(labels[:-1]) or role_of(labels[0]) is Role.JOB:
        return header
    names = [view.cell(row, view.columns[0]) for row in body]
    counted = len(names) > 2 and counts_up(names) and view.grid.delimiter == SPACES
    named = not any(map(is_value, names)) and role_of(labels[0]) is Role.MACHINE
    if (counted or named) and all(view.cell(row, view.columns[-1]) for row in body):
        header.labels = dict(zip(view.columns, ["", *labels[:-1]], strict=True))
    return header
