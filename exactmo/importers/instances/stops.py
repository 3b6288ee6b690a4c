"""When each machine works: its stops and its own shifts, counted in the shop's working time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from exactmo.core.account import Entry, doubted, noted
from exactmo.core.errors import InputError
from exactmo.core.scale import Number
from exactmo.core.wording import counted, date_text
from exactmo.documents.text import about, find_item, quoted
from exactmo.flowshop.calendar import Calendar, Shifts
from exactmo.flowshop.data import by_single_machine
from exactmo.flowshop.fields import MAX_PAIRS
from exactmo.flowshop.instance import Instance, changed
from exactmo.flowshop.reading import Reading
from exactmo.flowshop.schedule import stage_lanes
from exactmo.flowshop.shop import Feature
from exactmo.importers.instances import vocabulary
from exactmo.importers.instances.draft import accepted
from exactmo.importers.instances.options import ReadOptions, declined, given_decimal_mark
from exactmo.importers.instances.side_tables import HOLIDAYS, SHIFTS, STOPS, Row, SideTables
from exactmo.importers.instances.table import units
from exactmo.importers.instances.table.dates import (
    are_day_numbers,
    day_comes_first,
    is_date,
    parse_date,
)
from exactmo.importers.instances.working_time import (
    DATE_ORDERS,
    later,
    parse_holidays,
    parse_period,
    parse_shifts,
)
from exactmo.importers.numbers import parse_number

_EVERY_MACHINE = ("", "*", "all", "all machines", "shop", "alle")
_MOST_TOLD = 5  # stops, each in a note of its own


@dataclass(frozen=True)
class Clock:
    """Counts the moments in the side tables and in flags as the instance's times are counted."""

    reading: Reading
    options: ReadOptions
    tables: SideTables

    @cached_property
    def day_first(self) -> bool | None:
        rows = (row for each in self.tables.rows.values() for row in each)
        texts = [text for row in rows for text in (row.first, row.last)]
        texts += (str(self.options.get(name)) for name in ("start_date", "now"))
        return DATE_ORDERS.get(self.options.get("dates"), day_comes_first(texts))

    @property
    def calendar(self) -> Calendar:
        if self.reading.calendar is None:
            raise InputError("a date needs time zero, as in --start-date '2027-01-11 06:00'")
        return self.reading.calendar

    def time(self, text: str) -> Number:
        """Of a date, or of a number with or without a unit."""
        if is_date(text):
            return self.time_at(parse_date(text, self.day_first))
        digits, unit = units.split_unit(text)
        if units.clock_seconds(text) is not None:
            raise InputError(f"{quoted(text)} needs its day, as in '2027-01-13 10:00'")
        if unit and not self.reading.unit:
            raise InputError(
                f"{quoted(text)} has a unit, and the times have none; give --time-unit"
            )
        number = parse_number(digits, given_decimal_mark(self.options) or ".")
        calendar = None if unit or self.options.get("dates") == "none" else self.reading.calendar
        if calendar and are_day_numbers([number], calendar.start):
            raise InputError(
                f"{text} may be a spreadsheet's day number; write a date, or give --dates none"
            )
        return self._exact(units.convert(number, unit, self.reading.unit))

    def time_at(self, moment: datetime) -> Number:
        """Zero for any moment before the start."""
        return self.of_seconds(max(round(self.calendar.seconds_until(moment)), 0))

    def of_seconds(self, seconds: int) -> Number:
        return self._exact(units.convert(seconds, units.CLOCK, self.reading.unit))

    def _exact(self, time: Number) -> Number:
        return accepted(time, None, self.options.get("round_to"))


def machine_named(text: str, names: Sequence[str]) -> int:
    """``Cut`` is the machine ``Cut (min)``."""
    subject = vocabulary.subject(text)
    alike = [at for at, name in enumerate(names) if subject and vocabulary.subject(name) == subject]
    return alike[0] if len(alike) == 1 and text not in names else find_item(names, text, "machine")


class Machines(NamedTuple):
    """The names of the stages, and those of the single machines as ``lanes`` gives them."""

    stages: Sequence[str]
    lanes: Mapping[tuple[int, int], str]

    @classmethod
    def of(cls, instance: Instance, reading: Reading) -> Machines:
        names, counts = instance.machine_names, instance.parallel or [1] * instance.machines
        return cls(names, stage_lanes(names, counts, reading.joined))

    def named(self, text: str) -> tuple[int, int | None]:
        """A stage; and one of its machines, if the text is the name of that."""
        singles = {name: lane for lane, name in self.lanes.items() if name not in self.stages}
        at = machine_named(text, [*self.stages, *singles])
        return (at, None) if at < len(self.stages) else [*singles.values()][at - len(self.stages)]

    def meant_by(self, row: Row) -> list[int]:
        """Places in ``lanes``. A stage stands for all its machines."""
        is_name = row.machine in (*self.stages, *self.lanes.values())
        if not is_name and _is_the_shops(row):
            return list(range(len(self.lanes)))
        texts = [row.machine] if is_name else row.machine.split(",")
        meant = {self.named(text.strip()) for text in texts}
        return [at for at, lane in enumerate(self.lanes) if {lane, (lane[0], None)} & meant]


def _shifts_text(row: Row) -> str:
    hours = row.hours or (row.first and f"{row.first}-{row.last}")
    text = _with_days(f"{row.days} {hours}".strip())
    with about(row.place):
        parse_shifts(text)
    return text


def _with_days(text: str) -> str:
    """After a semicolon, hours alone would be more hours for the days before."""
    return f"daily {text}" if text.lstrip()[:1].isdigit() else text


def _is_the_shops(row: Row) -> bool:
    return row.machine.lower() in _EVERY_MACHINE


def _usual_shifts(tables: SideTables, options: ReadOptions) -> str:
    """Those of a machine that has none of its own; empty for round the clock."""
    if "shifts" in options:
        return "" if declined(options, "shifts") else _with_days(options["shifts"] or "")
    return "; ".join(_shifts_text(row) for row in tables.of(SHIFTS) if _is_the_shops(row))


def with_calendar(tables: SideTables, options: ReadOptions, all_own: bool = False) -> ReadOptions:
    """The options with the sheets' holidays, and shifts in which any machine works.

    With ``all_own``, every machine has shifts of its own.
    """
    result = options.copy()
    own = [_shifts_text(row) for row in tables.of(SHIFTS) if not _is_the_shops(row)]
    if own and "start_date" not in options:
        raise InputError("--machine-shifts needs a first day, as in --start-date 2027-01-07")
    if tables.of(SHIFTS) and ((usual := _usual_shifts(tables, options)) or all_own):
        with about("--shifts"):
            parse_shifts(usual or "daily")
        result["shifts"] = "; ".join(filter(None, [usual, *own]))
    days = [] if "holidays" not in options else [str(options["holidays"])]
    day_first = Clock(Reading(), options, tables).day_first
    for row in tables.of(HOLIDAYS):
        days.append("..".join(filter(None, (row.first or row.days, row.last))))
        with about(row.place):
            parse_holidays(days[-1], day_first)
    if tables.of(HOLIDAYS):
        result["holidays"] = "\n".join(days)
    return result


def own_shifts(tables: SideTables, machines: Machines) -> dict[int, Shifts]:
    """A flag for a machine replaces its rows on the sheet."""
    texts: dict[int, dict[bool, list[str]]] = {}
    for row in tables.of(SHIFTS):
        with about(row.place):
            meant = [] if _is_the_shops(row) else machines.meant_by(row)
        for machine in meant:
            by_origin = texts.setdefault(machine, {})
            by_origin.setdefault(row.place.startswith("--"), []).append(_shifts_text(row))
    return {at: parse_shifts("; ".join(each[max(each)])) for at, each in texts.items()}


def machine_calendars(
    clock: Clock, given: ReadOptions, machines: Machines, account: list[Entry]
) -> dict[int, Calendar]:
    """For the machines that work less than the shop does. ``given`` are the user's own options."""
    own, shop = own_shifts(clock.tables, machines), clock.reading.calendar
    names = list(machines.lanes.values())
    if "shifts" in given and any(map(_is_the_shops, clock.tables.of(SHIFTS))):
        account.append(noted("--shifts replaces the shifts that the sheet has for all machines"))
    if not own or shop is None:
        return {}
    usual = parse_shifts(text) if (text := _usual_shifts(clock.tables, given)) else None
    calendars = {at: replace(shop, shifts=own.get(at, usual)) for at in range(len(names))}
    calendars = {at: each for at, each in calendars.items() if each != shop}
    account += (noted(f"{names[at]} works {each.hours_text()}") for at, each in calendars.items())
    return calendars


def with_stops(instance: Instance, clock: Clock, account: list[Entry]) -> Instance:
    rows, machines = clock.tables.of(STOPS), Machines.of(instance, clock.reading)
    if not rows:
        return instance
    downtime = _by_machine(instance)
    for row in rows:
        with about(row.place):
            span, told = _stop(row, clock)
            for machine in machines.meant_by(row):
                downtime[machine].append(span)
        if len(rows) <= _MOST_TOLD:
            which = "every machine" if _is_the_shops(row) else row.machine
            account.append(noted(f"{which} stops from {told}"))
    if len(rows) > _MOST_TOLD:
        account.append(noted(f"there are {counted(len(rows), 'stop')}"))
    return changed(instance, downtime=downtime)


def _by_machine(instance: Instance) -> list[list[tuple[Number, Number]]]:
    stages = by_single_machine(instance.downtime, instance.parallel or [1] * instance.machines)
    return [list(stops) for stage in stages for stops in stage]


def _stop(row: Row, clock: Clock) -> tuple[tuple[Number, Number], str]:
    if not row.first:
        raise InputError("the stop has no beginning")
    if is_date(row.first):
        if row.length and not row.last:
            begin = parse_date(row.first, clock.day_first)
            seconds = units.clock_seconds(row.length) or clock.reading.seconds(
                clock.time(row.length)
            )
            end = later(begin, float(seconds))
        else:
            begin, end = parse_period(row.first, row.last, clock.day_first)
        return (clock.time_at(begin), clock.time_at(end)), f"{date_text(begin)} to {date_text(end)}"
    if not (row.last or row.length):
        raise InputError("the stop has no end; write FROM..TO")
    first = clock.time(row.first)
    last = clock.time(row.last) if row.last else first + clock.time(row.length)
    if last < first:
        raise InputError(f"the range from {first} to {last} runs backwards")
    return (first, last), f"{first} to {last}"


def to_the_horizon(instance: Instance, clock: Clock) -> Instance:
    """Lists the machines' hours off and, for lags, the shop's breaks, past any sequence's end."""
    reading = clock.reading
    with_breaks = instance.lags and reading.calendar and reading.calendar.has_breaks
    if not (with_breaks or reading.machine_calendars):
        return instance
    stops, until = _by_machine(instance), -1
    while until < (horizon := reading.seconds(instance.time_scale.to_user(instance.shop.horizon))):
        until = max(horizon, until + until // 4)
        downtime = [[*each, *_hours_off(clock, at, until)] for at, each in enumerate(stops)]
        changes: dict[str, Any] = {"downtime": downtime}
        if with_breaks:
            changes["breaks"] = [
                (clock.of_seconds(at), clock.of_seconds(int((resumed - stopped).total_seconds())))
                for at, stopped, resumed in clock.calendar.breaks(until)
                if at
            ]
        instance = changed(instance, **changes)
    return instance


def _hours_off(clock: Clock, machine: int, until: int) -> Iterator[tuple[Number, Number]]:
    if (own := clock.reading.machine_calendars.get(machine)) is None:
        return
    last = clock.calendar.begins(until)
    for count, (_, stopped, resumed) in enumerate(own.breaks(int(own.seconds_until(last)))):
        if count >= MAX_PAIRS // 100:
            raise InputError(
                f"a plan may span at most {count:,} of a machine's own shifts; under blocking, the "
                "machines must also share enough working time"
            )
        yield clock.time_at(stopped), clock.time_at(resumed)


def doubts_on_lags(instance: Instance, reading: Reading) -> Iterator[Entry]:
    """A date in a break counts as the break's beginning, though a lag may end in between."""
    if not (instance.breaks and reading.calendar and Feature.LAST_LAGS in instance.shop.features):
        return
    calendar, lags, routes = reading.calendar, instance.lags or (), instance.shop.routes
    dates = (d for job, d in enumerate(reading.due_dates or ()) if d and lags[job][routes[job][-1]])
    if any(date > calendar.ends(int(calendar.seconds_until(date))) for date in dates):
        yield doubted(
            "a job whose last lag ends outside the shifts is done when work resumes, so it counts "
            "as late even if it is due in between"
        )
    closings = {time for time, _ in instance.breaks}
    deadlines = enumerate(instance.deadlines or ())
    if any(date in closings and lags[job][routes[job][-1]] for job, date in deadlines):
        yield doubted(
            "a job whose last lag ends outside the shifts is done when work resumes, so it misses "
            "a deadline in between"
        )
