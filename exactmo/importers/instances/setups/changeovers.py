"""Finds from/to tables in a grid: a labelled matrix, or a list with a row for each pair."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from exactmo.core.account import Entry, Evidence, guessed, left_out
from exactmo.core.errors import InputError
from exactmo.documents.text import quoted
from exactmo.importers.grid import Grid
from exactmo.importers.instances import vocabulary
from exactmo.importers.instances.table.dates import is_date
from exactmo.importers.instances.table.units import is_duration
from exactmo.importers.instances.table.view import TableView, is_dash, is_value, label_key
from exactmo.importers.instances.vocabulary import Role, side_of_change

FIRST = ""  # in place of the label before, for a machine's first job
ANY = "\n"  # likewise, where the job before makes no difference; no label has a line break

_MAX_TITLE_ROWS = 20


@dataclass
class Changeovers:
    """One table. ``cells`` has the row and column for each pair of ``label_key``, from and to.

    ``titles`` may name its machines and its unit; the nearest to the numbers comes first.
    ``evident`` is whether it could be nothing else, such as a table of times. ``account``
    has what was guessed or left out.
    """

    view: TableView
    titles: list[str]
    evident: bool = True
    cells: dict[tuple[str, str], tuple[int, int]] = field(default_factory=dict)
    machine: str | None = None
    account: list[Entry] = field(default_factory=list)

    @property
    def labels(self) -> set[str]:
        return {label for pair in self.cells for label in pair} - {FIRST, ANY}

    def enter(self, before: str, after: str, row: int, column: int) -> None:
        pair = _key_before(before), label_key(after)
        if self.cells.setdefault(pair, (row, column)) != (row, column):
            change = "of" if before == ANY else f"from {quoted(before)} to"
            raise InputError(
                f"{self.view.place(row, column)}: the setup {change} "
                f"{quoted(after)} also stands in {self.view.place(*self.cells[pair])}"
            )


def find_changeovers(grid: Grid, asked: bool = False) -> list[Changeovers]:
    """If the user has ``asked`` for this table, its header need not be known."""
    view = TableView.of(grid)
    tables = _lists(view, False) or list(_matrices(view)) or (_lists(view, True) if asked else [])
    for table in tables:
        table.titles += filter(None, [grid.sheet])
        table.evident |= any(vocabulary.mentions(title, Role.SETUP) for title in table.titles)
    return tables


def setups_by_job(grid: Grid) -> list[Changeovers]:
    """A table with a row for each job and a column for each machine, as one of times has."""
    view = TableView.of(grid)
    for at, header in enumerate(view.rows[:_MAX_TITLE_ROWS]):
        if vocabulary.names_jobs(view.cell(header, jobs := view.columns[0])):
            body, tables = view.with_rows(view.rows[at + 1 :]), []
            for column in view.columns[1:]:
                if any(map(is_value, body.column(column))):
                    label = view.cell(header, column)
                    titles = [label, *_texts(view, view.rows[:at]), grid.sheet or ""]
                    tables.append(table := Changeovers(view, titles, machine=label))
                    for row in body.rows:
                        table.enter(ANY, view.cell(row, jobs), row, column)
            return tables
    return []


def _key_before(label: str) -> str:
    if label == ANY:
        return ANY
    return FIRST if is_dash(label) or vocabulary.names_outset(label) else label_key(label)


def _texts(view: TableView, rows: Sequence[int]) -> list[str]:
    return [" ".join(filter(None, view.row(row))) for row in reversed(rows[-_MAX_TITLE_ROWS:])]


def _alike(view: TableView) -> tuple[int, int] | None:
    """Two columns of the same names, as a list of changeovers has in any language."""
    names = {column: set(map(label_key, view.column(column))) for column in view.columns[:4]}
    worded = [column for column in names if not any(map(is_value, names[column]))]
    return next(((a, b) for a, b in combinations(worded, 2) if names[a] == names[b] != {""}), None)


def _lists(view: TableView, asked: bool) -> list[Changeovers]:
    """Under a header such as ``machine, from, to, minutes``; each column of times is a table."""
    for at, header in enumerate(view.rows[:_MAX_TITLE_ROWS]):
        labels = dict(zip(view.columns, view.row(header), strict=True))
        sides = {side_of_change(label): column for column, label in labels.items()}
        before, after = sides.get("from"), sides.get("to")
        account: list[Entry] = []
        if view.value_counts[header]:
            continue
        if before is None or after is None:
            if not asked or not (alike := _alike(view.with_rows(view.rows[at + 1 :]))):
                continue
            before, after = alike
            advice = "head the two columns 'from' and 'to'"
            account.append(guessed(view.column_name(before), "the job before", advice))
        body = view.with_rows(row for row in view.rows[at + 1 :] if view.cell(row, after))
        if any(is_date(text) or is_duration(text) for text in body.column(after)):
            continue  # shifts or holidays
        named = [key for key, label in labels.items() if vocabulary.names_machines(label)][:1]
        times = [
            column
            for column in view.columns
            if column not in (before, after, *named) and any(map(is_value, body.column(column)))
            if labels[column] and vocabulary.role_of(labels[column]) not in (Role.JOB, Role.OTHER)
        ]
        # Beside 'Minutes', other numbers are no setups. Else each column is a machine's.
        times = [column for column in times if not vocabulary.subject(labels[column])] or times
        for column in view.columns:
            if column not in (before, after, *named, *times) and any(body.column(column)):
                part = f"column {quoted(labels[column])}"
                account.append(left_out(part, "it holds no setups", Evidence.HEADER))
        tables: dict[tuple[int, tuple[str, ...]], Changeovers] = {}
        for column in times:
            titles = [labels[column], *_texts(view, view.rows[:at])]
            own = labels[column] if len(times) > 1 else None
            for row in body.rows:
                machine = view.cell(row, named[0]) if named else own
                key = column, vocabulary.words(machine or "")
                if key not in tables:
                    tables[key] = Changeovers(view, titles.copy(), machine=machine, account=account)
                tables[key].enter(view.cell(row, before), view.cell(row, after), row, column)
        return list(tables.values())
    return []


def _matrices(view: TableView) -> Iterator[Changeovers]:
    """Blocks that have the same labels along the top and down the side."""
    at = done = 0
    while at < len(view.rows) - 2:
        side, top = _frame(view, view.rows[at], view.rows[at + 1 : at + 3])
        keys, end = set(map(label_key, top.values())), at + 1
        while top and end < len(view.rows) and _continues(view, view.rows[end], side, keys):
            end += 1
        rows = view.rows[at + 1 : end]
        down = {label_key(view.cell(row, side)) for row in rows}
        top = {  # without a column of remarks
            column: label
            for column, label in top.items()
            if label_key(label) in down or any(is_value(view.cell(row, column)) for row in rows)
        }
        if 2 * len(keys & down) <= max(len(keys), len(rows) - 1, 2):
            at += 1
            continue
        corner = " ".join(
            view.cell(view.rows[at], column)
            for column in view.columns
            if column <= side and view.cell(view.rows[at], column) not in top.values()
        ).strip()
        titles = [corner, *_texts(view, view.rows[done:at])]
        above = " ".join(view.cell(view.rows[at - 1], column) for column in top) if at else ""
        yield _matrix(view, rows, side, top, titles, side_of_change(above))
        at = done = end


def _frame(view: TableView, header: int, below: Sequence[int]) -> tuple[int, dict[int, str]]:
    """The column of the side, and the labels on top by their column, if the row may have any."""
    cells = {column: text for column in view.columns if (text := view.cell(header, column))}
    keys = set(map(label_key, cells.values()))
    for side in view.columns[:3]:
        if any(label_key(view.cell(row, side)) in keys for row in below):
            cornerless = len(cells) + 1 == sum(map(bool, view.row(below[0])))
            if side in cells and cornerless and not view.value_counts[header]:  # as R writes it
                return side, {column + 1: text for column, text in cells.items()}
            if not is_value(cells.get(side, "")):
                return side, {column: text for column, text in cells.items() if column > side}
    return 0, {}


def _continues(view: TableView, row: int, side: int, keys: set[str]) -> bool:
    label = view.cell(row, side)
    if not label:
        return False
    if _key_before(label) in keys or _key_before(label) == FIRST:
        return sum(map(bool, view.row(row))) > 1
    return view.value_counts[row] > 1 and not any(map(is_value, keys))


def _matrix(
    view: TableView,
    rows: Sequence[int],
    side: int,
    top: dict[int, str],
    titles: list[str],
    above: str | None,
) -> Changeovers:
    """Rows are the job before, unless the corner begins with 'to' or 'From' stands on top."""
    sides = list(filter(None, map(side_of_change, vocabulary.words(titles[0]))))
    turned = sides == ["to", "from"] or above == "from"
    table = Changeovers(view, list(filter(None, titles)))
    for row in rows:
        for column, label in top.items():
            pair = view.cell(row, side), label
            table.enter(*(pair[::-1] if turned else pair), row, column)
    named = not any(is_value(label) or len(label) == 1 for label in top.values())
    diagonal = (view.cell(*at) for (before, after), at in table.cells.items() if before == after)
    table.evident = bool(sides or above or named) or not any(t.strip("0.,:-") for t in diagonal)
    return table
