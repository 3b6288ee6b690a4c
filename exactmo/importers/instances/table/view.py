"""A grid without its empty rows and columns, which can be turned so that the jobs run down."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from exactmo.core.errors import InputError
from exactmo.documents.text import quoted, unspelled
from exactmo.flowshop.instance import MAX_JOBS
from exactmo.importers.grid import MAX_CELLS, Grid, column_letters
from exactmo.importers.instances.table.dates import is_date
from exactmo.importers.instances.table.units import is_duration
from exactmo.importers.numbers import is_number

MAX_LINES = MAX_JOBS + 1000  # room for titles and notes

_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]{3,}[!?]?|=.+")


def is_value(text: str) -> bool:
    """Whether a cell holds data rather than a label. A failed formula is data, and bad."""
    if text.isdecimal():
        return True
    if not text or text[0].isalpha():
        return len(text) > 9 and is_date(text)
    return bool(
        is_number(text) or is_duration(text) or is_date(text) or _SPREADSHEET_ERROR.fullmatch(text)
    )


def is_dash(text: str) -> bool:
    """A spreadsheet or a word processor may have guarded it, or made it longer."""
    return text.removeprefix("'") in ("-", "--", "\u2013", "\u2014", "\u2212")


def label_key(text: str) -> str:
    """Labels are matched whatever their case, and 7 is the same as 07 and 7.0."""
    whole = re.fullmatch(r"0*([0-9]{1,30})(?:[.,]0{1,9})?", text)
    return whole[1] if whole else unicodedata.normalize("NFKC", tidy_name(text)).casefold()


def tidy_name(text: str) -> str:
    """On one line, and without what our writers add to keep it harmless."""
    line = unicodedata.normalize("NFC", " ".join(text.split()))
    return unspelled(re.sub(r"^'(?=[=+@-])", "", line))


@dataclass(frozen=True)
class TableView:
    """``rows`` and ``columns`` are indices of the grid; a turned view swaps their roles."""

    grid: Grid
    rows: tuple[int, ...]
    columns: tuple[int, ...]
    turned: bool = False

    @classmethod
    def of(cls, grid: Grid) -> TableView:
        rows = tuple(at for at, row in enumerate(grid.rows) if any(row) and not _is_rule(row))
        columns = {at for row in rows for at, text in enumerate(grid.rows[row]) if text}
        if max(len(rows), len(columns)) > MAX_LINES or len(rows) * len(columns) > MAX_CELLS:
            raise InputError(
                f"a table of {len(rows):,} rows and {len(columns):,} columns is past the limit "
                f"of {MAX_LINES:,} rows or columns and {MAX_CELLS:,} cells"
            )
        return cls(grid, rows, tuple(sorted(columns)))

    def with_rows(self, rows: Iterable[int]) -> TableView:
        return replace(self, rows=tuple(rows))

    def turn(self) -> TableView:
        """Rows become columns; those with no content are dropped."""
        used = tuple(column for column in self.columns if any(self.column(column)))
        return TableView(self.grid, used, self.rows, not self.turned)

    def address(self, row: int, column: int) -> tuple[int, int]:
        return (column, row) if self.turned else (row, column)

    def cell(self, row: int, column: int) -> str:
        return self.grid.cell(column, row) if self.turned else self.grid.cell(row, column)

    def ends_before(self, row: int, column: int) -> bool:
        """Whether a line of text has no such cell, not even an empty one."""
        line, place = self.address(row, column)
        return self.grid.sheet is None and len(self.grid.rows[line]) <= place

    def shown_unit(self, row: int, column: int) -> str:
        return self.grid.shown_units.get(self.address(row, column), "")

    def row(self, row: int) -> list[str]:
        return [self.cell(row, column) for column in self.columns]

    def first(self, row: int) -> str:
        """The first cell of a row that has content."""
        return next(filter(None, self.row(row)), "")

    def column(self, column: int) -> list[str]:
        return [self.cell(row, column) for row in self.rows]

    @cached_property
    def value_counts(self) -> dict[int, int]:
        """Beside a value, the dash of a skipped machine is one too."""
        counts = {}
        for row in self.rows:
            others = [text for text in self.row(row) if not is_value(text)]
            values = len(self.columns) - len(others)
            counts[row] = values and values + sum(map(is_dash, others))
        return counts

    def place(self, row: int, column: int) -> str:
        return self.grid.place(*self.address(row, column))

    def row_name(self, row: int) -> str:
        return self._name(row, across=not self.turned)

    def column_name(self, column: int) -> str:
        return self._name(column, across=self.turned)

    def span(self) -> str:
        return " to ".join(dict.fromkeys(map(self.row_name, (self.rows[0], self.rows[-1]))))

    def excerpt(self, row: int) -> str:
        return f"{self.row_name(row)} ({quoted(' '.join(filter(None, self.row(row))))})"

    def _name(self, index: int, across: bool) -> str:
        if across:
            return self.grid.row_name(index)
        return f"column {index + 1 if self.grid.sheet is None else column_letters(index)}"


def _is_rule(row: list[str]) -> bool:
    """A drawn line or a code fence, as a table pasted from Markdown has."""
    text = "".join(row)
    if text.startswith("```"):
        return True
    return len(text) > 2 and not text.strip("-=_:+ ") and max(map(len, row)) > 2
