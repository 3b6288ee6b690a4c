"""Shifts, holidays and times of day, as people type them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta

from exactmo.core.account import Entry, doubted
from exactmo.core.errors import InputError
from exactmo.core.options import flag
from exactmo.documents.text import about, quoted
from exactmo.flowshop.calendar import DAY, WEEKDAYS, Calendar, Shifts, Span, merged
from exactmo.importers.instances.options import ReadOptions, declined
from exactmo.importers.instances.table.dates import (
    day_comes_first,
    is_date,
    nearer_order,
    parse_date,
    without_times,
)
from exactmo.importers.instances.table.units import clock_seconds

MAX_HOLIDAYS = 10_000

Period = tuple[datetime, datetime]

_GROUPS = {"daily": range(7), "weekdays": range(5), "weekend": (5, 6), "weekends": (5, 6)}
DATE_ORDERS: dict[str | None, bool] = {"day-first": True, "month-first": False}
_TO = r"\s*(?:[-\u2013\u2014]|\bto\b)\s*"
_TIME = r"(\d\d?)(?:[:.h]([0-5]\d))?(?::00)?\s?([ap]m\b)?"
_PART = re.compile(
    rf"(?P<begin>{_TIME}){_TO}(?P<end>{_TIME})|(?P<first>[a-z]+)(?:{_TO}(?P<last>[a-z]+))?"
    r"|(?P<stop>;)|(?P<other>[^\s,:&+])",
    re.ASCII,
)


def calendar_of(options: ReadOptions, day_first: bool | None = None) -> Calendar | None:
    """None unless the start has a date. ``day_first`` is the order in the file's dates."""
    start = options.get("start_date")
    with about("--due-time"):
        time_of_day(str(options.get("due_time", "0:00")))
    given = {
        name: str(options.get(name))
        for name in ("shifts", "holidays")
        if name in options and not declined(options, name)
    }
    if start is None or clock_seconds(str(start)) is not None:
        for name in given:
            raise InputError(f"{flag(name)} needs a first day, as in --start-date 2027-01-07")
        return None
    day_first = DATE_ORDERS.get(options.get("dates"), day_first)
    with about("--start-date"):
        if day_first is None:
            day_first = day_comes_first([str(start)])
        begin = parse_date(str(start), day_first)
    with about("--shifts"):
        shifts = parse_shifts(given["shifts"]) if "shifts" in given else None
    with about("--holidays"):
        return Calendar(begin, shifts, *parse_holidays(given.get("holidays", ""), day_first))


def day_first_in(texts: Sequence[str], options: ReadOptions, account: list[Entry]) -> bool | None:
    """The order in a table's dates: by the flag, a day past twelve, or nearness to the start."""
    order = DATE_ORDERS.get(options.get("dates"), day_comes_first(texts))
    start = str(options.get("start_date"))
    if order is None and is_date(start):
        order = day_comes_first([start])
        if order is None and re.match(r"\d{4}", start):
            with about("--start-date"):
                order = nearer_order(texts, parse_date(start))
            if order is not None:
                first = "day" if order else "month"
                advice = f"--dates {first}-first confirms it"
                account.append(doubted(f"took the dates to have the {first} first; {advice}"))
    return order


def check_unit(calendar: Calendar | None, units: Iterable[str | None]) -> None:
    if calendar and not calendar.has_whole_days and {"days", "weeks"} & set(units):
        raise InputError(
            "with these shifts, a day may mean 24 hours or one day's work; give the times in "
            "hours, or count whole working days with shifts such as 'Mon-Fri'"
        )


def time_of_day(text: str) -> int:
    """Seconds from midnight, up to 24:00."""
    if match := re.fullmatch(_TIME, text.strip().lower(), re.ASCII):
        hours, minutes, half = int(match[1]), int(match[2] or 0), match[3]
        seconds = 3600 * (hours % 12 + 12 * (half == "pm") if half else hours) + 60 * minutes
        if seconds <= DAY and not (half and hours > 12):
            return seconds
    raise InputError(f"{quoted(text)} is not a time of day such as 16:00")


def parse_shifts(text: str) -> Shifts:
    """Days, then their hours. Days alone are whole days, and hours alone hold for every day."""
    week: list[list[Span]] = [[] for _ in WEEKDAYS]
    for days, hours in _groups(text):
        for day in days or range(7):
            week[day] += hours or [(0, DAY)]
    if not any(week):
        raise InputError("name some working time, as in 'Mon-Fri 08:00-16:00'")
    return tuple(map(merged, week))


def _groups(text: str) -> list[tuple[list[int], list[Span]]]:
    groups: list[tuple[list[int], list[Span]]] = [([], [])]
    for part in _PART.finditer(" ".join(text.lower().replace("\n", ";").split())):
        if part["other"]:
            raise InputError(
                f"cannot read {quoted(part.string[part.start() :])}; write days and their hours, "
                "as in 'Mon-Fri 08:00-12:00,13:00-17:00; Sat 08:00-12:00'"
            )
        if part["first"] and groups[-1][1] and not groups[-1][0]:
            raise InputError("put the days before their hours, as in 'Mon-Fri 08:00-16:00'")
        if part["stop"] or (part["first"] and groups[-1][1]):
            groups.append(([], []))
        if part["first"]:
            groups[-1][0].extend(_days(part["first"], part["last"]))
        elif part["begin"]:
            if groups[-1] == ([], []) and len(groups) > 1:
                groups.pop()  # more hours for the same days
            groups[-1][1].append(_hours(part["begin"].strip(), part["end"].strip()))
    return [group for group in groups if any(group)]


def _days(first: str, last: str | None) -> Iterable[int]:
    if first in _GROUPS and last is None:
        return _GROUPS[first]
    begin, end = _day(first), _day(last or first)
    return [(begin + step) % 7 for step in range((end - begin) % 7 + 1)]


def _day(word: str) -> int:
    days = [day for day, name in enumerate(WEEKDAYS) if name.lower().startswith(word)]
    if len(days) != 1:
        raise InputError(f"{quoted(word)} is no day; use Mon, Tue, Wed, Thu, Fri, Sat and Sun")
    return days[0]


def _hours(first: str, last: str) -> Span:
    begin, end = time_of_day(first) % DAY, time_of_day(last)
    twelve_hours = end < begin < end + DAY // 2 and begin < 13 * 3600 and last[0] != "0"
    if (twelve_hours and last[-1] != "m") or (last.endswith("pm") and first[-1] != "m"):
        raise InputError(f"{first}-{last} is ambiguous; use 24 hours, as in 09:00-17:00")
    return begin, end if end > begin else end + DAY


def parse_holidays(
    text: str, day_first: bool | None = None
) -> tuple[frozenset[date], tuple[Period, ...]]:
    """Whole days, and closures. Commas, semicolons or, if all are digits, spaces part the items."""
    text = re.sub(r"(?i)\b([a-z]{3,9}\.? \d\d?),", r"\1", text)  # as in Dec 24, 2027
    items = re.split(r"[,;\n]|(?<=\d)\s+(?=\d{1,4}[-./])", text)
    ranges = list(filter(any, map(ends_of, items)))
    if day_first is None:
        day_first = day_comes_first(end for ends in ranges for end in ends)
    days: set[date] = set()
    closures = []
    for ends in ranges:
        if any(re.search(r"(?<![\d:])(?!0?0:00|23:59)\d\d?:\d\d", end) for end in ends):
            closures.append(parse_period(*ends, day_first))
            continue
        first, last = (parse_date(end, day_first).date() for end in (ends[0], ends[1] or ends[0]))
        if last < first:
            raise InputError(f"the range from {first} to {last} runs backwards")
        if len(days) + (last - first).days >= MAX_HOLIDAYS:
            raise InputError(f"there may be at most {MAX_HOLIDAYS:,} days")
        days.update(first + timedelta(step) for step in range((last - first).days + 1))
    return frozenset(days), tuple(sorted(closures))


def ends_of(text: str) -> tuple[str, str]:
    """Of ``FIRST..LAST``; the second is empty if there is only one."""
    first, *last = re.split(
        r"\s*\.\.\s*|\s+(?:to|-)\s+|(?<=:\d\d)-(?=\d\d?:)", text.strip(), maxsplit=1
    )
    return first, "".join(last)


def parse_period(first: str, last: str, day_first: bool | None) -> Period:
    """``last`` may be a time on the first day. Without a time, its whole day is included."""
    begin, last = parse_date(first, day_first), last or first
    if not is_date(last):
        end = later(datetime.combine(begin, time()), time_of_day(last))
        end = later(end, DAY * (end < begin))
    else:
        end = parse_date(last, day_first)
        end = later(end, DAY * (last in without_times([first, last])))
    if end == begin and last == first:
        raise InputError(f"{quoted(first)} has no end; write it as in '2027-01-13 10:00..14:00'")
    if end < begin:
        raise InputError(f"the range from {first} to {last} runs backwards")
    return begin, end


def later(moment: datetime, seconds: float) -> datetime:
    return moment + min(timedelta(seconds=seconds), datetime.max.replace(microsecond=0) - moment)
