"""Tables as the sheets of an xlsx workbook, ready to print. Text stays text."""

from __future__ import annotations

import io
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from exactmo.core.errors import InputError
from exactmo.core.wording import number_text
from exactmo.documents.text import spelled
from exactmo.reports.table import Cell, Table, for_people, text_width

MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384
MAX_TEXT = 32_767
MAX_DIGITS = 15  # a spreadsheet keeps so many digits; a longer number is written as text

_LEAST_SCIENTIFIC = 10**11  # from here on, a cell without a format shows as 1E+11
_MAX_WIDTH = 80
_LINE_HEIGHT = 15
_COLUMNS_ON_A_PAGE = 15
_ROWS_MEASURED = 2000


class Sheet(NamedTuple):
    """A table under a title.

    Attributes:
        grouped: whether each value of the first column gets its own printed page, and a filter.
        prose: whether long texts are wrapped, and numbers stand on the left as they do.
    """

    title: str
    table: Table
    grouped: bool = False
    prose: bool = False


def workbook(sheets: Sequence[Sheet]) -> bytes:
    """By XlsxWriter, which is twice as fast as openpyxl: writing counts against a plan's time."""
    from xlsxwriter import Workbook

    for sheet in sheets:
        _check_fits(sheet.table)
    out = io.BytesIO()
    with Workbook(out, {"constant_memory": True, "nan_inf_to_errors": True}) as book:
        for sheet in sheets:
            page = book.add_worksheet(sheet.title)
            _lay_out(page, sheet)
            _fill(book, page, sheet)
    return out.getvalue()


def xlsx(table: Table) -> bytes:
    return workbook([Sheet("Sheet", table)])


def fits_a_cell(text: str) -> bool:
    """Excel's limit is in UTF-16 units, and escaping turns a character into at most six."""
    return len(text) < MAX_TEXT // 6 or len(_as_text(text).encode("utf-16-le")) <= 2 * MAX_TEXT


def _check_fits(table: Table) -> None:
    texts = (cell for row in table.rows for cell in row if isinstance(cell, str))
    if (
        len(table.rows) >= MAX_ROWS
        or len(table.header) > MAX_COLUMNS
        or not all(map(fits_a_cell, texts))
    ):
        raise InputError("the result is too large for an xlsx sheet; write CSV or JSON")


def _lay_out(page: Any, sheet: Sheet) -> None:
    header, rows = sheet.table.header, sheet.table.rows
    sample = rows[:: len(rows) // _ROWS_MEASURED + 1]
    for at, column in enumerate(zip(header, *sample, strict=True)):
        widest = max(text_width(for_people(cell)) for cell in column)
        page.set_column(at, at, min(widest + 4, _MAX_WIDTH))
    page.freeze_panes(1, 0)
    page.repeat_rows(0)
    page.set_landscape()
    page.hide_gridlines(0)  # so that they are printed too
    if len(header) <= _COLUMNS_ON_A_PAGE:
        page.fit_to_pages(1, 0)
    if sheet.grouped:
        page.autofilter(0, 0, len(rows), len(header) - 1)
        page.set_h_pagebreaks(
            [at + 1 for at in range(1, len(rows)) if rows[at][0] != rows[at - 1][0]]
        )


def _fill(book: Any, page: Any, sheet: Sheet) -> None:
    header, rows = sheet.table.header, sheet.table.rows
    dates = (cell for row in rows for cell in row if isinstance(cell, datetime))
    date_format = "ddd yyyy-mm-dd hh:mm" + ":ss" * any(date.second for date in dates)
    for at, title in enumerate(header):
        amounts = not sheet.prose and any(_is_amount(row[at]) for row in rows)
        look = {"align": "right" if amounts else "left", "indent": 1 + (amounts and sheet.grouped)}
        page.write_string(0, at, _as_text(title), book.add_format({**look, "bold": True}))
    left = {"align": "left", "indent": 1, "valign": "top", "text_wrap": sheet.prose}
    right = left if sheet.prose else {"align": "right", "indent": 1}
    text, number, date = map(book.add_format, (left, right, {**right, "num_format": date_format}))
    long_number = book.add_format({**right, "num_format": "0"})
    for line, row in enumerate(rows, 1):
        if sheet.prose:
            page.set_row(line, _LINE_HEIGHT * (len(for_people(row[-1])) // _MAX_WIDTH + 1))
        for at, cell in enumerate(row):
            if isinstance(cell, str):
                page.write_string(line, at, _as_text(cell), text)
            elif isinstance(cell, datetime):
                page.write_datetime(line, at, cell, date)
            elif isinstance(cell, bool):
                page.write_boolean(line, at, cell)
            elif isinstance(cell, int | Decimal) and _is_too_long(cell):
                page.write_string(line, at, number_text(cell), number)
            elif cell is not None and cell == cell:  # NaN stays empty
                is_long = isinstance(cell, int) and abs(cell) >= _LEAST_SCIENTIFIC
                page.write_number(line, at, cell, long_number if is_long else number)


def _is_too_long(number: int | Decimal) -> bool:
    if isinstance(number, int):
        return len(str(abs(number))) > MAX_DIGITS
    return len(number_text(number).replace(".", "").lstrip("-0")) > MAX_DIGITS


def _is_amount(cell: Cell) -> bool:
    return not isinstance(cell, str | bool | None)


def _as_text(text: str) -> str:
    """XlsxWriter takes ``<r>...</r>`` for markup of its own; a space after it keeps it text."""
    return spelled(text) + " " * (text.startswith("<r>") and text.endswith("</r>"))
