"""Rows under a header, written for a terminal, as CSV or as a data frame. Text stays text."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import TYPE_CHECKING
from unicodedata import combining, east_asian_width

from exactmo.core.wording import date_text, number_text, printable
from exactmo.documents.text import spelled

if TYPE_CHECKING:
    from pandas import DataFrame

Cell = str | bool | int | float | Decimal | datetime | None


@dataclass(frozen=True)
class Table:
    """Every row has one cell for each name in the header; None is an empty cell."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def lines(self) -> list[str]:
        """Aligned columns, numbers to the right. Nothing is wrapped or cut to fit a width."""
        columns = [_aligned(*column) for column in zip(self.header, *self.rows, strict=True)]
        return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]

    def csv(self, delimiter: str = ",") -> str:
        out = io.StringIO()
        writer = csv.writer(out, delimiter=delimiter, lineterminator="\n")
        writer.writerows(map(_for_csv, row) for row in (self.header, *self.rows))
        return out.getvalue()

    def frame(self) -> DataFrame:
        from pandas import DataFrame

        rows = [[float(c) if isinstance(c, Decimal) else c for c in row] for row in self.rows]
        return DataFrame(rows, columns=list(map(str, self.header)))


def _aligned(title: str, *cells: Cell) -> list[str]:
    numeric = any(not isinstance(cell, str | bool | None) for cell in cells)
    texts = [for_people(cell) for cell in (title, *cells)]
    widest = max(map(text_width, texts))
    pad = str.rjust if numeric else str.ljust
    return [pad(text, widest + len(text) - text_width(text)) for text in texts]


def text_width(text: str) -> int:
    """How many columns of a terminal the text takes."""
    if text.isascii():
        return len(text)
    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)


def for_people(cell: Cell) -> str:
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, datetime):
        return date_text(cell)
    if isinstance(cell, float):
        return f"{cell:.4f}"
    return printable(cell) if isinstance(cell, str) else number_text(cell)


def _for_csv(cell: Cell) -> str:
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return "true" if cell else "false"
    if isinstance(cell, datetime):
        return cell.isoformat(timespec="seconds")
    if not isinstance(cell, str):
        return number_text(cell)
    text = spelled(cell)
    # A spreadsheet would run such a cell as a formula; the apostrophe marks it as text.
    return f"'{text}" if re.match(r"\s*[=+@-]", text) and text != "-" else text
