"""Calendar dates, as due dates are usually kept."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import datetime, timedelta

from exactmo.core.errors import InputError
from exactmo.core.scale import Number
from exactmo.documents.text import quoted

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = re.compile(
    r"(\d{1,4})([-./ ])(\d{1,2}|[a-z]{3,9})\2(\d{1,4})"
    r"(?:[ t]+(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?([ap]m)?)?",
    re.ASCII | re.IGNORECASE,
)
_DAY_ZERO = datetime(1899, 12, 30)  # of a spreadsheet
_MONTH_FIRST = re.compile(r"^([A-Za-z]{3,9})\.? (\d\d?),? ")


def _match(text: str) -> re.Match[str] | None:
    match = _DATE.fullmatch(_MONTH_FIRST.sub(r"\2 \1 ", text))
    if match is None or (match[2] == " " and match[3].isdigit()):
        return None
    return match if match[3].isdigit() or match[3][:3].lower() in _MONTHS else None


def is_date(text: str) -> bool:
    return _match(text) is not None


def without_times(texts: Iterable[str]) -> set[str]:
    """The dates with no time of day. A program that exports such dates adds 00:00:00 to all."""
    timed = {text: bool(match[5]) for text in texts if (match := _match(text))}
    exported = all(re.search(r"[ T]00:00:00(\.0+)?$", text) for text in timed if timed[text])
    return {text for text in timed if exported or not timed[text]}


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """The order in dates such as 01/02/2024, if one of them has a number past twelve."""
    matches = (match for match in map(_match, texts) if match and len(match[1]) <= 2)
    for match in matches:
        if match[3].isdigit() and max(int(match[1]), int(match[3])) > 12:
            return int(match[1]) > 12
    return None


def nearer_order(texts: Iterable[str], start: datetime) -> bool | None:
    """Whether the day comes first, if only one order keeps all dates within weeks of the start."""
    found = set(filter(is_date, texts))
    try:
        day_first, month_first = (
            max((abs(parse_date(text, order) - start).days for text in found), default=0)
            for order in (True, False)
        )
    except InputError:
        return None
    near, far = sorted((day_first, month_first))
    return day_first < month_first if near <= 31 and far > 90 else None


def are_day_numbers(numbers: Iterable[Number], start: datetime) -> bool:
    """Whether all would be dates within two years of the start."""
    today = (start - _DAY_ZERO).days
    return all(today - 730 < number < today + 730 for number in numbers)


def of_day_number(number: Number) -> str:
    """To the second. A whole number is a date without a time."""
    if not 0 < number < (datetime.max - _DAY_ZERO).days:
        raise InputError(f"{number} is no day number of a spreadsheet")
    return str(_DAY_ZERO + timedelta(seconds=round(number * 86400))).removesuffix(" 00:00:00")


def parse_date(text: str, day_first: bool | None = None) -> datetime:
    """A date with no time of day is the midnight at which that day begins."""
    match = _match(text)
    if match is None:
        raise InputError(f"{quoted(text)} is not a date such as 2024-03-01 or 2024-03-01 08:00")
    first, separator, middle, last, hours, minutes, seconds, fraction, half = match.groups("")
    month = int(middle) if middle.isdigit() else _MONTHS.index(middle[:3].lower()) + 1
    if len(first) == 4:
        year, day = int(first), int(last)
    else:
        year, day = int(last) + 2000 * (len(last) == 2), int(first)
        if middle.isdigit() and separator != "." and day != month:
            if day_first is None:
                raise InputError(
                    f"{quoted(text)} may have the day or the month first; give --dates "
                    "day-first or --dates month-first"
                )
            day, month = (day, month) if day_first else (month, day)
    hour = int(hours or 0)
    if half:
        hour = hour % 12 + 12 * (half.lower() == "pm")
    try:
        clock = hour, int(minutes or 0), int(seconds or 0), int(fraction[:6].ljust(6, "0"))
        return datetime(year, month, day, *clock)
    except ValueError:
        raise InputError(f"{quoted(text)} is not a day of the calendar") from None
