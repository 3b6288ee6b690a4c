"""The sheets of an xlsx workbook, as grids of text."""

from __future__ import annotations

import io
import re
import warnings
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import Any

from exactmo.core.errors import InputError
from exactmo.documents.text import find_item, quoted
from exactmo.importers.grid import MAX_CELLS, Grid, column_letters
from exactmo.importers.numbers import is_number
from exactmo.reports.account import CAVEATS_HEADER

MAX_UNPACKED_BYTES = 128 * 2**20
UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that was saved without its value

_MAX_COLUMNS = 16_384
_TRUE = ("1", "true")
_LONGEST_DAYS = 3650  # a later moment that is shown as a time of day is a date all the same
_FORMAT_PART = r'"([^"]*)"|\\(.)|\[\$([^-\]]*)[^\]]*\]|\[[^\]]*\]|[_*].|(%|[^ -~]|\$)'
_ESCAPE = r"_x(00[01][0-9A-Fa-f]|005[Ff])_"  # a control code, or an underscore


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_sheets(data: bytes, sheet: str | int | None = None) -> list[Grid]:
    """The sheet with this name or number (from 1), else every visible sheet that has content.

    Dates come out in ISO form and durations as ``h:mm:ss``. A formula gives the value that was
    saved with it. A merged range has its value in its first cell.
    """
    import openpyxl

    try:
        stale = _inspect_archive(data)
        with warnings.catch_warnings(action="ignore"):  # about styles and add-ins, not values
            book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
            if sheet is not None:
                index = find_item([page.title for page in book.worksheets], sheet, "sheet")
                return [_grid(book.worksheets[index], stale)]
            visible = [page for page in book.worksheets if page.sheet_state == "visible"]
            grids = [grid for page in visible if (grid := _grid(page, stale)).rows]
            grids = [grid for grid in grids if grid.rows[0] != CAVEATS_HEADER]
    except InputError:
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each fail in many ways
        raise InputError(f"the workbook is damaged ({quoted(error)})") from None
    if not grids:
        raise InputError("the workbook is empty")
    return grids


def _inspect_archive(data: bytes) -> bool:
    """Refuses what is no workbook or too large; tells if its formulas still await calculation."""
    import zipfile

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacked, it is past the limit of {MAX_UNPACKED_BYTES >> 20} MB")
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(
                "this is a zip archive or a document such as .ods, .xlsb or .numbers; "
                "save the table as .xlsx or CSV"
            )
        return bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")))


@dataclass
class _Markup:
    """What openpyxl's streaming reader leaves out of a sheet; rows and columns count from 0."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    uncalculated: set[str] = field(default_factory=set)


def _markup(page: Any, stale: bool) -> _Markup:
    from xml.etree.ElementTree import iterparse

    markup = _Markup()
    with page._get_source() as source:
        for _, element in iterparse(source):
            tag, hidden = element.tag.rpartition("}")[2], element.get("hidden") in _TRUE
            if tag == "col" and hidden:
                last = min(int(element.attrib["max"]), _MAX_COLUMNS)
                markup.hidden_columns.update(range(max(0, int(element.attrib["min"]) - 1), last))
            elif tag == "c" and element.find("{*}f") is not None:
                value = element.findtext("{*}v")
                # Libraries that write formulas without calculating them save nothing, or a zero.
                if (not value and element.get("t") != "str") or (stale and value == "0"):
                    markup.uncalculated.add(element.get("r", ""))
            elif tag == "row":
                if hidden and "r" in element.attrib:
                    markup.hidden_rows.add(int(element.attrib["r"]) - 1)
                element.clear()
    return markup


def _grid(page: Any, stale: bool) -> Grid:
    markup = _markup(page, stale)
    page.reset_dimensions()  # some programs declare a wrong size
    rows: list[list[str]] = []
    numeric: set[tuple[int, int]] = set()
    shown_units: dict[tuple[int, int], str] = {}
    count = 0
    for row, cells in enumerate(page.iter_rows()):
        count += 1 + len(cells)
        if count > MAX_CELLS:
            raise InputError(f"sheet {quoted(page.title)} is past the limit of {MAX_CELLS:,} cells")
        texts = [cell_text(_value(cell, page.parent.epoch)) for cell in cells]
        for column, cell in enumerate(cells):
            if markup.uncalculated and f"{column_letters(column)}{row + 1}" in markup.uncalculated:
                texts[column] = UNCALCULATED
            elif texts[column]:
                if isinstance(cell.value, float):
                    numeric.add((row, column))
                if (unit := _shown_unit(cell.number_format)) and is_number(texts[column]):
                    shown_units[row, column] = unit
        rows.append(texts)
    while rows and not any(rows[-1]):
        rows.pop()
    return Grid(
        rows,
        list(range(1, len(rows) + 1)),
        sheet=page.title,
        numeric=frozenset(numeric),
        hidden_rows=frozenset(markup.hidden_rows),
        hidden_columns=frozenset(markup.hidden_columns),
        shown_units=shown_units,
    )


@lru_cache(maxsize=256)
def _shown_unit(number_format: str) -> str:
    """The text that a format such as ``0.0 "min"`` or ``0%`` puts beside a positive number."""
    parts = re.findall(_FORMAT_PART, number_format.partition(";")[0])
    return "".join(map("".join, parts)).strip(" .")


def _value(cell: Any, epoch: datetime) -> object:
    """A sheet keeps 30 hours as 1.25 days, which openpyxl takes for a date unless it is [h]:mm."""
    if isinstance(cell.value, datetime):
        codes = re.sub(_FORMAT_PART, "", cell.number_format).lower()
        span = cell.value - epoch
        if re.search("[hs]", codes) and "y" not in codes and span.days < _LONGEST_DAYS:
            # Sheets count a 29 February 1900, for which openpyxl moves the days before it.
            return span - timedelta(days=epoch.year == 1899 and span.days <= 60)
        if not re.search("[hs]", codes) and cell.value.time() == time():
            return cell.value.date()
    return cell.value


def cell_text(value: object) -> str:
    if isinstance(value, float) and 1e-30 < abs(value) < 1e30:
        return f"{Decimal(repr(value)).normalize():f}"
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value), timedelta(minutes=1))
        clock = f"{minutes // 60}:{minutes % 60:02}:{seconds.total_seconds():06.3f}"
        return "-" * (value.days < 0) + clock.removesuffix(".000")
    text = "" if value is None else str(value)
    return re.sub(_ESCAPE, lambda match: chr(int(match[1], 16)), text).strip()
