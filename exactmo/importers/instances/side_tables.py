"""Stops, shifts, holidays and reported progress: from a workbook's other sheets, and from flags."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from exactmo.core.account import Entry, Evidence, left_out, taken
from exactmo.core.errors import InputError
from exactmo.core.options import flag
from exactmo.documents.text import about, quoted
from exactmo.importers.grid import Grid, split_table
from exactmo.importers.instances import vocabulary
from exactmo.importers.instances.options import ReadOptions, declined
from exactmo.importers.instances.table.dates import is_date
from exactmo.importers.instances.table.view import is_dash, tidy_name
from exactmo.importers.instances.working_time import ends_of
from exactmo.importers.numbers import is_number
from exactmo.importers.workbook import read_tables

_TITLE_ROWS = 5  # above a header, at most
_HEADERS = {
    "first": "from start started starts begin begins began von beginn anfang début desde",
    "last": "to until till end ended ends finish finished bis ende fin hasta",
    "length": "duration length dauer durée",
    "days": "day days weekday weekdays tag tage wochentag jours días",
    "hours": "hours time times zeit zeiten heures horas horario",
    "date": "date dates datum fecha",
}


class Kind(NamedTuple):
    """What a sheet holds.

    Attributes:
        option: the one that adds to it, or with ``none`` leaves it out.
        titles: one of these words is in the sheet's name.
        layouts: it has all the columns of one of these.
    """

    name: str
    option: str
    titles: str
    layouts: tuple[str, ...]


STOPS = Kind(
    "stops",
    "down",
    "stop stops stoppages maintenance downtime downtimes down breakdown breakdowns outage outages "
    "wartung stillstand mantenimiento",
    ("machine first last", "machine first length", "machine date"),
)
SHIFTS = Kind(
    "shifts",
    "machine_shifts",
    "shift shifts calendar hours schicht schichten turnos horaires",
    ("days hours", "days first last", "machine hours", "machine first last"),
)
HOLIDAYS = Kind(
    "holidays",
    "holidays",
    "holiday holidays closures feiertage festivos fériés",
    ("date", "first last", "days"),
)
PROGRESS = Kind(
    "reported progress",
    "actuals",
    "progress actual actuals fortschritt avancement",
    ("job machine first", "job machine last"),
)


class Row(NamedTuple):
    """Its cells as text, each empty if there is none. ``first`` and ``last`` are moments."""

    place: str
    machine: str = ""
    first: str = ""
    last: str = ""
    job: str = ""
    days: str = ""
    hours: str = ""
    length: str = ""


@dataclass
class SideTables:
    rows: dict[Kind, list[Row]] = field(default_factory=dict)
    account: list[Entry] = field(default_factory=list)

    def of(self, kind: Kind) -> list[Row]:
        return self.rows.setdefault(kind, [])

    def take_sheet(self, grid: Grid, options: ReadOptions) -> bool:
        """Whether the sheet is of one of these kinds, and so is dealt with."""
        title, part = set(vocabulary.words(grid.sheet or "")), f"sheet {quoted(grid.sheet)}"
        for kind in (PROGRESS, STOPS, HOLIDAYS, SHIFTS):
            if title.isdisjoint(vocabulary.words(kind.titles)):
                continue
            if (rows := _rows(grid, kind, f"{part}: ")) is None:
                continue
            if kind is SHIFTS and any(row.job or is_number(row.hours) for row in rows):
                continue  # hours of work, and not of the day
            is_dated = kind in (SHIFTS, HOLIDAYS) or any(is_date(row.first) for row in rows)
            if declined(options, kind.option):
                self.account.append(left_out(part, "as asked", Evidence.FLAG))
            elif rows and kind is PROGRESS and not options.keys() & {"now", "previous"}:
                self.account.append(left_out(part, "reported progress needs --now"))
            elif rows and is_dated and "start_date" not in options:
                self.account.append(left_out(part, f"its {kind.name} need --start-date"))
            else:
                self.of(kind).extend(rows)
                self.account.append(taken(part, kind.name, Evidence.HEADER, told=bool(rows)))
            return True
        return False

    def take_flags(self, options: ReadOptions) -> None:
        for place, machine, text in _entries(options, STOPS, "Cut=2027-01-13 10:00..14:00"):
            self.of(STOPS).append(Row(place, machine, *ends_of(text)))
        for place, machine, text in _entries(options, SHIFTS, "Cut=Mon-Fri 08:00-16:00"):
            self.of(SHIFTS).append(Row(place, machine, hours=text))
        if (path := options.get("actuals")) and not declined(options, "actuals"):
            with about(path):
                grids = read_tables(path, options.get("encoding"))
                found = (_rows(grid, PROGRESS, f"{path}: ") for grid in grids)
                if (rows := next((each for each in found if each is not None), None)) is None:
                    raise InputError("found no header such as job,machine,start,end")
            self.rows[PROGRESS] = rows


def _splits(text: str) -> Iterator[Grid]:
    """With no numbers in the table, only its header tells the delimiter."""
    for delimiter in (None, ",", ";", "tab", "|"):
        yield split_table(text, delimiter)


def _entries(
    options: Mapping[str, object], kind: Kind, like: str
) -> Iterator[tuple[str, str, str]]:
    given = options.get(kind.option)
    for entry in given if isinstance(given, list) else ():
        machine, equals, text = entry.rpartition("=")
        if not (equals and machine.strip() and text.strip()):
            raise InputError(f"{flag(kind.option)} is written as {like!r}, not {quoted(entry)}")
        yield f"{flag(kind.option)} {quoted(entry)}", machine.strip(), text.strip()


def _rows(grid: Grid, kind: Kind, prefix: str) -> list[Row] | None:
    """None if it has no header of that kind."""
    filled = [at for at, row in enumerate(grid.rows) if any(row)]
    for number, header in enumerate(filled[:_TITLE_ROWS], 1):
        columns = _columns(grid.rows[header])
        if any(columns.keys() >= set(layout.split()) for layout in kind.layouts):
            rows = (_row(grid, header, at, columns, prefix) for at in filled[number:])
            return [row for row in rows if any(row[1:])]
    return None


def _columns(labels: Iterable[str]) -> dict[str, int]:
    """Of two that may be the same, such as a planned and an actual start, the actual counts."""
    columns: dict[str, int] = {}
    for at, label in enumerate(labels):
        words = set(vocabulary.words(label))
        meant = (name for name, terms in _HEADERS.items() if words & set(vocabulary.words(terms)))
        name = "machine" if vocabulary.names_place(label) else next(meant, None)
        name = "job" if vocabulary.names_jobs(label) else name
        if name and "planned" not in words and (name not in columns or "actual" in words):
            columns[name] = at
    return columns


def _row(grid: Grid, header: int, at: int, columns: Mapping[str, int], prefix: str) -> Row:
    texts = ((name, tidy_name(grid.cell(at, column))) for name, column in columns.items())
    cells = {name: text for name, text in texts if text and not is_dash(text)}
    for name in cells.keys() & {"first", "last", "length"}:
        unit = vocabulary.unit_of(grid.cell(header, columns[name]))
        if unit and is_number(cells[name]):
            cells[name] += f" {unit}"
    if date := cells.pop("date", None):  # beside it, the others are times of day
        if "hours" in cells and "first" not in cells:
            cells["first"], cells["last"] = ends_of(cells["hours"])
        if not is_date(cells.get("first", "")):
            cells["first"] = f"{date} {cells.get('first', '')}".strip()
    return Row(prefix + grid.row_name(at), **cells)
