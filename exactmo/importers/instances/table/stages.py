"""A sheet with a row for each stage: how many machines it has, or its rate for the orders."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from exactmo.core.account import Entry, Evidence, left_out, taken
from exactmo.core.errors import InputError
from exactmo.documents.text import about, quoted
from exactmo.importers.grid import Grid
from exactmo.importers.instances import vocabulary
from exactmo.importers.instances.parallel import COUNTS
from exactmo.importers.instances.table.columns import NoTimesError, assign_columns
from exactmo.importers.instances.table.header import find_header
from exactmo.importers.instances.table.view import TableView, is_value, label_key
from exactmo.importers.instances.vocabulary import Role, role_of
from exactmo.importers.numbers import is_number


def with_stages(grids: Sequence[Grid], account: list[Entry], counts: dict[str, str]) -> list[Grid]:
    """The other sheets. Orders that have no times get each machine's rate and setup as columns.

    ``counts`` gets the number of machines of each stage, by its name.
    """
    for grid in grids if len(grids) > 1 else ():
        rows = [at for at, row in enumerate(grid.rows) if any(row)]
        labels = dict(enumerate(grid.rows[rows[0]])) if rows else {}
        copies = [at for at, label in labels.items() if at and _heads_counts(label)][:1]
        names = [at for at, label in labels.items() if vocabulary.corner_says(label) == "columns"]
        names = [at for at in names if at not in copies]
        rates = [at for at, label in labels.items() if vocabulary.goes_by_quantity(label)]
        rest, part = [each for each in grids if each is not grid], f"sheet {quoted(grid.sheet)}"
        cells = (
            (grid.cell(row, n), grid.cell(row, c))
            for n in names[:1]
            for c in copies
            for row in rows[1:]
        )
        stated = {name: count for name, count in cells if count not in ("", "1")}
        if names and copies and sum(map(bool, labels.values())) == 2:
            counts |= stated
            account.append(taken(part, COUNTS, Evidence.HEADER, told=bool(stated)))
            return with_stages(rest, account, counts)
        if not names or len(rates) != 1 or len(rows) < 2:
            continue
        if not any(orders := [_quantity_column(each) for each in rest]):
            continue
        counts |= stated
        account += (
            taken(quoted(labels[at]), COUNTS, Evidence.HEADER, told=bool(stated)).within(part)
            for at in copies
        )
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
        for at in sorted(labels.keys() - {names[0], *rates, *setups, *copies}):
            harmless = not any(is_value(grid.cell(row, at)) for row in rows[1:])
            entry = left_out(
                quoted(labels[at]), "it has no use", Evidence.CONTENT if harmless else None
            )
            account.append(entry.within(part))
        return [_extended(g, *at, columns) if at else g for g, at in zip(rest, orders, strict=True)]
    return list(grids)


def _heads_counts(label: str) -> bool:
    return vocabulary.heads_machine_counts(label) or label_key(label) in ("count", "parallel")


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
