"""The sheets of an xlsx workbook, as grids of text.

openpyxl reads the list of sheets, the strings and the styles. The cells are read here, since its
streaming reader drops what is hidden, moves durations past 59 days, and is slow on empty rows.
"""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from exactmo.core.errors import InputError
from exactmo.core.files import StrPath
from exactmo.documents.text import decode, find_item, quoted, read_bytes
from exactmo.importers.grid import MAX_CELLS, Grid, split_table
from exactmo.importers.numbers import is_number
from exactmo.reports.account import CAVEATS_HEADER
from exactmo.reports.template import HELP_HEADER

MAX_UNPACKED_BYTES = 256 * 2**20
UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that was saved without its value

_MAX_COLUMNS = 16_384
_TRUE = ("1", "true")
_LONGEST_DAYS = 3650  # a later moment that is shown as a time of day is a date all the same
_LAST_DAY = 2_950_000  # shortly before the year 10000
_FORMAT_PART = r'"([^"]*)"|\\(.)|\[\$([^-\]]*)[^\]]*\]|\[[^\]]*\]|[_*].|(%|[^ -~]|\$)'
_ESCAPE = r"_x(00[01][0-9A-Fa-f]|005[Ff])_"  # a control code, or an underscore
# Built-in formats of East Asian and Thai editions. Some are a date in one and a time in another.
_LOCAL_MOMENTS = {*range(27, 37), *range(50, 59), *range(71, 82)}
_EMPTY_ROWS = re.compile(rb'(?:<row r="[^>]*+(?:(?<=/)>|>(?:<c [^>]*+(?<=/)>)*+</row>))++')
_CHUNK = 2**20
_OURS = (CAVEATS_HEADER, HELP_HEADER)  # of the sheets that exactmo adds for people


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_sheets(data: bytes) -> list[Grid]:
    return Workbook(data).grids()


def read_tables(
    path: StrPath, encoding: str | None, score: Callable[[str], int] | None = None
) -> list[Grid]:
    """The sheets of a workbook, or the one table of a text file. ``score`` is as in ``decode``."""
    if is_workbook(data := read_bytes(path)):
        return read_sheets(data)
    return [split_table(decode(data, encoding, score)[0])]


class Workbook:
    """``titles`` are those of all its worksheets, and ``hidden`` some of them."""

    def __init__(self, data: bytes) -> None:
        from openpyxl.reader.excel import ExcelReader
        from openpyxl.styles.stylesheet import apply_stylesheet

        with _damage_named():
            self._stale = _inspect_archive(data)
            reader = self._reader = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
            reader.read_manifest()
            reader.read_strings()
            reader.read_workbook()
            apply_stylesheet(reader.archive, reader.wb)
            found = [pair for pair in reader.parser.find_sheets() if "chart" not in pair[1].Type]
            self._parts = {sheet.name: relation.target for sheet, relation in found}
            book: Any = reader.wb
            self._formats = [_format(book, style.numFmtId) for style in book._cell_styles]
        self.titles = list(self._parts)
        self.hidden = {sheet.name for sheet, _ in found if sheet.state != "visible"}

    def grids(self, sheet: str | int | None = None) -> list[Grid]:
        """The sheet with this name or number (from 1), else every visible sheet that has content.

        Dates come out in ISO form and durations as ``h:mm:ss``. A formula gives the value that was
        saved with it. A merged range has its value in its first cell.
        """
        with _damage_named():
            if sheet is not None:
                return [self._grid(self.titles[find_item(self.titles, sheet, "sheet")])]
            grids = [self._grid(title) for title in self.titles if title not in self.hidden]
        if grids := [grid for grid in grids if grid.rows and grid.rows[0] not in _OURS]:
            return grids
        raise InputError("the workbook is empty")

    def _grid(self, title: str) -> Grid:
        """Rows and columns count from 0. Empty cells count against no limit."""
        from openpyxl.utils.cell import coordinate_to_tuple

        rows: list[list[str]] = []
        numeric, hidden_rows, hidden_columns, shown_units = set(), set(), set[int](), {}
        count, row = 0, -1
        for element in self._elements(title):
            hidden = element.get("hidden") in _TRUE
            if element.tag.endswith("}col"):
                first, last = int(element.get("min")), min(int(element.get("max")), _MAX_COLUMNS)
                hidden_columns.update(range(max(0, first - 1), last) if hidden else ())
                continue
            row, column = int(float(element.get("r", row + 2))) - 1, -1
            if hidden:
                hidden_rows.add(row)
            for cell in element.iterfind("{*}c"):
                column = coordinate_to_tuple(cell.get("r"))[1] - 1 if cell.get("r") else column + 1
                style = int(cell.get("s") or 0)
                shown = self._formats[style] if style < len(self._formats) else _format(None, 0)
                if not (text := cell_text(value := self._value(cell, shown))):
                    continue
                count += max(0, row + 1 - len(rows))
                if count > MAX_CELLS:
                    raise InputError(
                        f"sheet {quoted(title)} is past the limit of {MAX_CELLS:,} cells"
                    )
                rows += ([] for _ in range(len(rows), row + 1))
                count += (missing := max(0, column + 1 - len(rows[row])))
                rows[row] += [""] * missing
                rows[row][column] = text
                if isinstance(value, float):
                    numeric.add((row, column))
                if shown.unit and is_number(text):
                    shown_units[row, column] = shown.unit
        return Grid(
            rows,
            list(range(1, len(rows) + 1)),
            sheet=title,
            numeric=frozenset(numeric),
            hidden_rows=frozenset(hidden_rows),
            hidden_columns=frozenset(hidden_columns),
            shown_units=shown_units,
        )

    def _elements(self, title: str) -> Iterator[Any]:
        """Each ``col`` and ``row``. A sheet may be formatted to its end, so empty rows are cut."""
        from xml.etree.ElementTree import XMLPullParser

        parser: Any = XMLPullParser()
        with self._reader.archive.open(self._parts[title]) as source:
            while chunk := source.read(_CHUNK):
                parser.feed(_EMPTY_ROWS.sub(b"", chunk))
                for _, element in parser.read_events():
                    if element.tag.endswith(("}col", "}row")) and (
                        element.attrib or not element.text
                    ):
                        yield element
                        element.clear()
        parser.close()

    def _value(self, cell: Any, shown: _Format) -> object:
        from openpyxl.utils.datetime import from_excel, from_ISO8601

        kind, text = cell.get("t", "n"), cell.findtext("{*}v")
        # Libraries that write formulas without calculating them save nothing, or a zero.
        unsaved = (not text and kind != "str") or (self._stale and text == "0")
        if unsaved and cell.find("{*}f") is not None:
            return UNCALCULATED
        if kind == "inlineStr":
            runs = (*cell.iterfind("{*}is/{*}t"), *cell.iterfind("{*}is/{*}r/{*}t"))
            return "".join(run.text or "" for run in runs)
        if not text or kind in ("str", "e"):
            return text
        if kind in ("s", "b"):
            return self._reader.shared_strings[int(text)] if kind == "s" else text in _TRUE
        if kind == "d":
            moment = from_ISO8601(text)
        else:
            number = int(text) if text.lstrip("-").isdecimal() else float(text)
            if not (shown.has_time or shown.has_date) or not abs(number) < _LAST_DAY:
                return number
            if shown.elapsed or abs(number) < 1 or (shown.duration and number < _LONGEST_DAYS):
                return timedelta(milliseconds=round(number * 86_400_000))
            moment = from_excel(number, self._reader.wb.epoch)
        bare = isinstance(moment, datetime) and not shown.has_time and moment.time() == time()
        return moment.date() if bare else moment


class _Format(NamedTuple):
    """What a number format shows. A sheet keeps 30 hours as 1.25 days.

    Attributes:
        duration: whether a small number is a duration, as under ``h:mm``.
        elapsed: whether every number is, as under ``[h]:mm``.
        unit: the text that ``0.0 "min"`` or ``0%`` puts beside a positive number.
    """

    has_date: bool
    has_time: bool
    duration: bool
    elapsed: bool = False
    unit: str = ""


def _format(book: Any, number: int) -> _Format:
    from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE

    if number in _LOCAL_MOMENTS:
        return _Format(has_date=True, has_time=False, duration=True)
    own = number - BUILTIN_FORMATS_MAX_SIZE
    code = book._number_formats[own] if own >= 0 else BUILTIN_FORMATS.get(number, "General")
    code = code.partition(";")[0]
    letters = re.sub(_FORMAT_PART, "", code).lower()
    elapsed = bool(re.search(r"(?i)\[(h+|m+|s+)\]", code))
    has_time = elapsed or bool(re.search("[hs]", letters))
    unit = "".join(map("".join, re.findall(_FORMAT_PART, code))).strip(" .")
    has_date = bool(re.search("[dmy]", letters))
    return _Format(has_date, has_time, has_time and "y" not in letters, elapsed, unit)


@contextmanager
def _damage_named() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and add-ins, not values
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each fail in many ways
        raise InputError(f"the workbook is damaged ({quoted(error)})") from None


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
