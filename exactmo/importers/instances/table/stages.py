"""A sheet with a row for each machine and its rate, beside a sheet of orders with quantities."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from exactmo.core.account import Entry, Evidence, left_out, taken
from exactmo.core.errors import InputError
from exactmo.documents.text import about, quoted
from exactmo.importers.grid import Grid
from exactmo.importers.instances import vocabulary
from exactmo.importers.instances.table.columns import NoTimesError, assign_columns
from exactmo.importers.instances.table.header import find_header
from exactmo.importers.instances.table.view import TableView, is_value, label_key
from exactmo.importers.instances.vocabulary import Role, role_of
from exactmo.importers.numbers import is_number


def with_stages(grids: Sequence[Grid], account: list[Entry]) -> list[Grid]:
    """The other sheets. Orders that have no times get each machine's rate and setup as columns."""
    for grid in grids if len(grids) > 1 else ():
        rows = [at for at, row in enumerate(grid.rows) if any(row)]
        labels = dict(enumerate(grid.rows[rows[0]])) if rows else {}
        names = [at for at, label in labels.items() if vocabulary.corner_says(label) == "columns"]
        rates = [at for at, label in labels.items() if vocabulary.goes_by_quantity(label)]
        if not names or len(rates) != 1 or len(rows) < 2:
            continue
        rest = [each for each in grids if each is not grid]
        if not any(orders := [_quantity_column(each) for each in rest]):
            continue
        part = f"sheet {quoted(grid.sheet)}"
        setups = [at for at, label in labels.items() if role_of(label) is Role.SETUP][:1]
        with about(part):
            columns = [
                (_label(grid.cell(row, names[0]), labels[at], at in setups), _number(grid, row, at))
                for row in rows[1:]
                for at in (*rates, *setups)
            ]
        account.append(
            taken(part, "the machines in order, and their rates", Evidence.HEADER, told=True)
        )
        for at in sorted(labels.keys() - {names[0], *rates, *setups}):
            cells = {label_key(grid.cell(row, at)) for row in rows[1:]} - {""}
            counts = vocabulary.heads_machine_counts(labels[at])
            why = f"{Role.PARALLEL.value}, so each stage has one" if counts else "it has no use"
            harmless = cells <= {"1"} if counts else not any(map(is_value, cells))
            entry = left_out(quoted(labels[at]), why, Evidence.CONTENT if harmless else None)
            account.append(entry.within(part))
        return [_extended(g, *at, columns) if at else g for g, at in zip(rest, orders, strict=True)]
    return list(grids)


def _quantity_column(grid: Grid) -> tuple[int, int] | None:
    """Its header's row and its column, on a sheet that has no times."""
    try:
        view = TableView.of(grid)
        header = find_header(view)
        found = [at for at, label in header.labels.items() if role_of(label) is Role.QUANTITY]
        if found:
            body = view.with_rows(row for row in view.rows if row > header.rows[-1])
            assign_columns(body, header.labels, {}, with_rules=True)
    except InputError as error:
        return (header.rows[-1], found[0]) if isinstance(error, NoTimesError) else None
    return None


def _label(machine: str, header: str, is_setup: bool) -> str:
    if not is_setup:
        return f"{machine} ({header.rpartition('(')[2].rstrip(')')})"
    unit = vocabulary.unit_of(header)
    return f"{machine} setup" + (f" ({unit})" if unit else "")


def _number(grid: Grid, row: int, column: int) -> tuple[str, bool]:
    """With whether the sheet stores it as a number."""
    if not is_value(text := grid.cell(row, column)):
        raise InputError(
            f"{grid.place(row, column)}: a number should stand here, not {quoted(text)}"
        )
    return text, (row, column) in grid.numeric


def _extended(
    grid: Grid, header: int, quantity: int, columns: Sequence[tuple[str, tuple[str, bool]]]
) -> Grid:
    width, rows, numeric = max(map(len, grid.rows)), list(grid.rows), set(grid.numeric)
    for at, row in enumerate(grid.rows):
        padded = [*row, *[""] * (width - len(row))]
        is_total = any(role_of(cell) is Role.TOTAL for cell in row[:quantity])
        if at == header:
            rows[at] = padded + [label for label, _ in columns]
        elif at > header and is_number(grid.cell(at, quantity)) and not is_total:
            rows[at] = padded + [text for _, (text, _) in columns]
            numeric |= {(at, width + n) for n, (_, (_, stored)) in enumerate(columns) if stored}
    return replace(grid, rows=rows, numeric=frozenset(numeric))
