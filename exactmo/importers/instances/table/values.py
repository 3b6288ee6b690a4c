"""Turns the cells of the chosen columns into exact numbers, all in one unit of time."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import nullcontext
from datetime import datetime, time
from functools import cached_property
from typing import TypeVar

from exactmo.core.account import Entry, doubted, noted
from exactmo.core.errors import InputError
from exactmo.core.scale import Number
from exactmo.documents.text import about, quoted
from exactmo.flowshop.attributes import DUE, Attribute
from exactmo.flowshop.calendar import Calendar
from exactmo.flowshop.instance import MAX_DECIMALS
from exactmo.importers.instances.draft import Draft, accepted, of_each_job
from exactmo.importers.instances.options import ReadOptions, given_decimal_mark
from exactmo.importers.instances.table import dates, units
from exactmo.importers.instances.table.columns import DEADLINE, ColumnRoles
from exactmo.importers.instances.table.quantities import whole_times
from exactmo.importers.instances.table.rules import lags_by_machine
from exactmo.importers.instances.table.view import is_dash, is_value
from exactmo.importers.instances.vocabulary import Role, unit_named, unit_of
from exactmo.importers.instances.working_time import (
    calendar_of,
    check_unit,
    day_first_in,
    later,
    time_of_day,
)
from exactmo.importers.numbers import decimal_mark, is_number, parse_number
from exactmo.importers.workbook import UNCALCULATED

Amount = tuple[Number, str | None]  # a number and its unit
T = TypeVar("T")

_NOTHING: Amount = (0, None)  # which is zero in every unit


def read_values(columns: ColumnRoles, options: ReadOptions) -> Draft:
    cells = Cells(columns, options)
    rows, moments = columns.view.rows, cells.moments
    readers: dict[int, Callable[[int, int], Amount | None]] = {
        **dict.fromkeys(columns.machines, cells.time),
        **dict.fromkeys(columns.setups.values(), cells.setup),
        **dict.fromkeys(columns.lags, cells.lag),
        **dict.fromkeys(moments, cells.moment),
    }
    products = cells.whole_times()
    amounts = {
        (row, column): amount
        for row in rows
        for column, reader in readers.items()
        if (amount := products.get((row, column)) or cells.read(row, column, reader)) is not None
    }
    stated = [amount for amount in amounts.values() if amount is not _NOTHING]
    used = {unit for _, unit in stated}
    if not columns.machines and moments:
        used.add(None)  # the times, which stand in another file
    whole = all(number % 60 == 0 for number, unit in stated if unit == units.CLOCK)
    plain = {at for (_, at), amount in amounts.items() if not amount[1] and amount is not _NOTHING}
    written = {unit for (_, at), (_, unit) in amounts.items() if at in columns.machines}
    if (
        written == {None, "minutes"}
        and whole
        and used <= {*written, units.CLOCK}
        and plain <= {*columns.machines}
    ):
        used.remove(None)  # each of these columns gets a warning of its own
    unitless = ", ".join(map(columns.name, sorted(plain)))
    with about(f"{unitless} without a unit") if plain else nullcontext():
        target = options.get("time_unit") or units.common_unit(used, whole)
    check_unit(cells.calendar, used)
    cells.account += units.conversions(used, target)
    if target and any(unit is None for _, unit in stated):
        cells.account.append(noted(f"took the numbers without a unit for {target}"))
    round_to = options.get("round_to")

    def value(row: int, column: int, attribute: Attribute | None = None) -> Number:
        def exact(row: int, column: int) -> Number:
            amount = amounts.get((row, column)) or (cells.number(row, column), None)
            return accepted(units.convert(*amount, target), attribute, round_to)

        return cells.read(row, column, exact)

    def stated_value(row: int, column: int, attribute: Attribute | None = None) -> Number | None:
        """None for a machine that is skipped, and for a job that is never late."""
        absent = column in readers and (row, column) not in amounts
        return None if absent else value(row, column, attribute)

    draft = Draft(
        [[stated_value(row, at) for at in columns.machines] for row in rows],
        {a: [stated_value(row, at, a) for row in rows] for a, at in columns.attributes().items()},
        unit=target,
        account=list(dict.fromkeys(cells.account)),
        families=columns.cells(Role.FAMILY),
        written_in=written.pop() if len(written) == 1 and units.CLOCK not in written else None,
        dated=any(unit == units.CLOCK for (_, at), (_, unit) in amounts.items() if at in moments),
        calendar=cells.calendar,
        due_dates=[cells.due_dates.get(row) for row in rows] if cells.due_dates else None,
    )
    if deadlines := draft.attributes.pop(DEADLINE, None):
        draft.rules["deadlines"] = deadlines
    if columns.lags:
        lags = {column: [value(row, column) for row in rows] for column in columns.lags}
        draft.rules["lags"] = lags_by_machine(columns, lags, draft)
    if columns.setups:
        draft.setups = [
            of_each_job([0 if column is None else value(row, column) for row in rows])
            for column in map(columns.setups.get, columns.machines)
        ]
    return draft


class Cells:
    """Reads single cells. ``account`` gathers what the user should be told of them."""

    def __init__(self, columns: ColumnRoles, options: ReadOptions) -> None:
        self.columns, self.view, self.options = columns, columns.view, options
        self.account: list[Entry] = []
        self.units = {column: unit_of(columns.label(column)) for column in self.view.columns}
        self.mark = given_decimal_mark(options) or self._decimal_mark()
        self.moments = {at: each for each, at in columns.attributes().items() if each.is_time}
        texts = [text for column in self.moments for text in self.view.column(column)]
        self.day_first = day_first_in(texts, options, self.account)
        self.calendar = calendar_of(options, self.day_first)
        self._day_numbers = set(filter(self._holds_day_numbers, self.moments))
        self.due_dates: dict[int, datetime] = {}
        self.past_midnight = any((units.clock_seconds(text) or 0) >= 86400 for text in texts)

    @cached_property
    def _bare_dates(self) -> dict[int, set[str]]:
        rows = self.view.rows
        return {at: dates.without_times(self._text(row, at) for row in rows) for at in self.moments}

    def whole_times(self) -> dict[tuple[int, int], Amount]:
        def number(row: int, column: int) -> Number:
            return self.read(row, column, self._count)

        return whole_times(self.columns, number, self.options, self.calendar, self.account)

    def _count(self, row: int, column: int) -> Number:
        """A quantity, a time per piece or a rate."""
        text = self.view.cell(row, column)
        if not text:
            raise InputError("the number is missing")
        if (number := self.number(row, column)) < 0:
            raise InputError(f"{number} is negative")
        return accepted(number, None, MAX_DECIMALS)

    def _holds_day_numbers(self, column: int) -> bool:
        """A spreadsheet's dates become such numbers when they lose their format."""
        given = self.options.get("dates")
        if self.calendar is None or self.units[column] or given == "none":
            return False
        rows = [row for row in self.view.rows if is_value(self.view.cell(row, column))]
        if not rows or not all(is_number(self.view.cell(row, column)) for row in rows):
            return False
        if given == "day-numbers":
            return True
        numbers = (self.read(row, column, self.number) for row in rows)
        if near := dates.are_day_numbers(numbers, self.calendar.start):
            self.account.append(
                doubted(
                    f"took the numbers in {self.columns.name(column)} for a spreadsheet's day "
                    "numbers; --dates day-numbers confirms it, and --dates none makes them times"
                )
            )
        return near

    def _text(self, row: int, column: int) -> str:
        text = self.view.cell(row, column)
        if column in self._day_numbers and is_number(text):
            return dates.of_day_number(self.number(row, column))
        return text

    def _decimal_mark(self) -> str:
        view = self.view
        columns = self.columns
        numeric = [*columns.machines, *columns.setups.values(), *columns.attributes().values()]
        numeric += columns.lags
        if (quantity := columns.single.get(Role.QUANTITY)) is not None:
            numeric.append(quantity)
        cells = [
            (view.place(row, column), units.split_unit(text)[0])
            for row in view.rows
            for column in numeric
            if not (text := view.cell(row, column)).isdecimal()
            if view.address(row, column) not in view.grid.numeric
        ]
        mark = decimal_mark(cells, view.grid.usual_decimal_mark)
        group = "," if mark == "." else "."
        if grouped := next((text for _, text in cells if group in text), None):
            self.account.append(
                noted(f"took the {group!r} in {quoted(grouped)} to group thousands")
            )
        return mark

    def read(self, row: int, column: int, reader: Callable[[int, int], T]) -> T:
        """What the reader makes of a cell; an error names the cell and its column."""
        try:
            return reader(row, column)
        except InputError as error:
            label = self.columns.label(column)
            under = f" ({quoted(label)})" if label else ""
            raise InputError(f"{self.view.place(row, column)}{under}: {error}") from None

    def number(self, row: int, column: int, text: str | None = None) -> Number:
        text = text or self.view.cell(row, column)
        if text == UNCALCULATED:
            raise InputError(
                "the formula was saved without its value; open the file in a spreadsheet program, "
                "recalculate and save it"
            )
        stored = self.view.address(row, column) in self.view.grid.numeric
        return parse_number(text, "." if stored else self.mark)

    def _amount(self, row: int, column: int) -> Amount:
        text = self.view.cell(row, column)
        if (seconds := units.clock_seconds(text)) is not None:
            return seconds, units.CLOCK
        digits, unit = units.split_unit(text)
        return self.number(row, column, digits), unit or self._unit(row, column)

    def _unit(self, row: int, column: int) -> str | None:
        shown = self.view.shown_unit(row, column)
        return (unit_named(shown) if shown else None) or self.units[column]

    def time(self, row: int, column: int) -> Amount | None:
        """None where the job skips the machine."""
        text = self.view.cell(row, column)
        if is_dash(text):
            self.account.append(noted("a dash for a time means that the job skips the machine"))
            return None
        if not text:
            raise InputError(
                "the time is missing; write - if the job skips the machine, or 0 if it takes no "
                "time but waits its turn there"
            )
        return self._duration(row, column, "a processing time")

    def lag(self, row: int, column: int) -> Amount:
        text = self.view.cell(row, column)
        return _NOTHING if not text or is_dash(text) else self._duration(row, column, "a time lag")

    def setup(self, row: int, column: int) -> Amount:
        text = self.view.cell(row, column)
        if not text:
            machine = next(of for of, at in self.columns.setups.items() if at == column)
            if not is_dash(self.view.cell(row, machine)):
                raise InputError("the setup is missing; write 0 if there is none")
        if not text or is_dash(text):
            return _NOTHING
        amount = self._duration(row, column, "a setup time")
        if amount[0] < 0:
            raise InputError(f"the setup {amount[0]} is negative")
        return amount

    def _duration(self, row: int, column: int, what: str) -> Amount:
        text = self.view.cell(row, column)
        if text.isdecimal():
            return parse_number(text), self._unit(row, column)
        if dates.is_date(text):
            raise InputError(f"{what} should stand here, not the date {quoted(text)}")
        try:
            return self._amount(row, column)
        except InputError as error:
            raise InputError(f"{what} should stand here, but {error}") from None

    def moment(self, row: int, column: int) -> Amount | None:
        """The value of an attribute that is a time, counted from time zero; None for never."""
        text, attribute = self.view.cell(row, column), self.moments[column]
        none = f"--{attribute.header}-column none"
        if attribute is DEADLINE:
            return None if not text or is_dash(text) else self._moment(row, column, none)
        if attribute is DUE and (not text or is_dash(text)):
            self.account.append(noted("a job with no due date is never late"))
            if self.view.ends_before(row, column):
                short = f"{self.view.row_name(row)} ends before its due date"
                self.account.append(doubted(f"{short}; write - there, unless a time is missing"))
            return None
        if attribute is DUE:
            return self._moment(row, column, none)
        if not text or is_dash(text):
            self.account.append(
                (noted if text else doubted)("jobs with no release date start from 0")
            )
            return _NOTHING
        number, unit = self._moment(row, column, none)
        if number < 0 and unit == units.CLOCK:
            self.account.append(
                noted("jobs that arrived before the start date are released at the start")
            )
            return 0, unit
        return number, unit

    def _moment(self, row: int, column: int, none: str) -> Amount:
        text, attribute = self._text(row, column), self.moments[column]
        if dates.is_date(text):
            calendar, moment = self._date(text, none)
            if attribute in (DUE, DEADLINE) and text in self._bare_dates[column]:
                moment = self._due_on(calendar, moment)
            if attribute is DUE:
                self.due_dates[row] = moment
            return self._since_start(calendar, moment)
        number, unit = self._amount(row, column)
        if unit != units.CLOCK:
            return number, unit
        start = self.options.get("start_date")
        if start is None and self.past_midnight:
            return number, unit
        begin = units.clock_seconds(str(start).split(" ")[-1])
        if begin is None:
            raise InputError(
                f"{quoted(text)} may be a time of day (give the start, as in --start-date 08:00) "
                "or a duration (--start-date 0:00); choose one"
            )
        if self.calendar and self.calendar.has_breaks:
            midnight = datetime.combine(self.calendar.start, time())
            return self._since_start(self.calendar, later(midnight, float(number)))
        return number - begin, unit

    def _date(self, text: str, none: str) -> tuple[Calendar, datetime]:
        moment = dates.parse_date(text, self.day_first)
        if moment.year <= 1900:
            raise InputError(
                f"{quoted(text)} is how a spreadsheet exports a duration past 24 hours; "
                "format the cells as [h]:mm"
            )
        if self.calendar is None:
            raise InputError(
                f"{quoted(text)} is a calendar date; give time zero and the unit of the times, as "
                f"in --start-date '2024-03-01 08:00' --time-unit minutes, or {none}"
            )
        return self.calendar, moment

    def _due_on(self, calendar: Calendar, day: datetime) -> datetime:
        told = "a due date without a time means"
        if (given := self.options.get("due_time")) is not None:
            self.account.append(noted(f"{told} {given}"))
            return later(day, time_of_day(str(given)))
        if calendar.shifts:
            self.account.append(
                noted(f"{told} the end of that day's work; --due-time sets another")
            )
            return calendar.end_of_work(day.date())
        self.account.append(
            noted(f"{told} 0:00, as that day begins; --due-time 17:00 sets another")
        )
        return day

    def _since_start(self, calendar: Calendar, moment: datetime) -> Amount:
        seconds = calendar.seconds_until(moment)
        counted = units.convert(seconds, units.CLOCK, self.options.get("time_unit"))
        if seconds % 1 and counted != round(counted, MAX_DECIMALS):
            self.account.append(noted("rounded dates to whole seconds"))
            return round(seconds), units.CLOCK
        return seconds, units.CLOCK
