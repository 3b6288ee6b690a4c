"""Durations with a unit, such as ``90 min`` and ``1:30``, and the one unit of a table."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from decimal import Decimal

from exactmo.core.account import Entry, noted
from exactmo.core.errors import InputError
from exactmo.core.scale import Number
from exactmo.flowshop import calendar
from exactmo.importers.instances.vocabulary import unit_named
from exactmo.importers.numbers import is_number

CLOCK = "clock times"  # the unit of cells such as 1:30 and of dates; their amount is in seconds
SECONDS = {CLOCK: 1, **calendar.SECONDS}

_CLOCK = re.compile(r"(\d{1,9})[:h]([0-5]\d)(?::([0-5]\d(?:\.\d{1,6})?))?", re.ASCII)
_SUFFIX = re.compile(r"(.{0,60}\d)\s?([^\W\d_]{1,9})\.?")


def clock_seconds(text: str) -> Decimal | None:
    """As in a spreadsheet, 1:30 is an hour and a half, and so is 1h30."""
    match = _CLOCK.fullmatch(text)
    if match is None:
        return None
    return int(match[1]) * 3600 + int(match[2]) * 60 + Decimal(match[3] or 0)


def split_unit(text: str) -> tuple[str, str | None]:
    """``90 min`` as ``90`` and ``minutes``; any other text as it is."""
    match = None if text[-1:].isdigit() else _SUFFIX.fullmatch(text)
    unit = unit_named(match[2]) if match and is_number(match[1]) else None
    return (match[1], unit) if match and unit else (text, None)


def is_duration(text: str) -> bool:
    return clock_seconds(text) is not None or split_unit(text)[1] is not None


def common_unit(units: Collection[str | None], whole_minutes: bool) -> str | None:
    """The unit to count in, given those in use; None stands for numbers that have none."""
    named = sorted((unit for unit in units if unit and unit != CLOCK), key=SECONDS.__getitem__)
    long = "days" in named or "weeks" in named  # a working day is not 24 hours everywhere
    if len(named) <= 1 and CLOCK not in units and not (long and None in units):
        return next(iter(named), None)
    if None in units or long:
        mixed = " and ".join(sorted(unit or "plain numbers" for unit in units))
        day = " (a day then counts 24 hours)" if long else ""
        raise InputError(f"the table mixes {mixed}; say what to count in with --time-unit{day}")
    if CLOCK in units:
        named.append("minutes" if whole_minutes else "seconds")
    return min(named, key=SECONDS.__getitem__)


def conversions(used: Iterable[str | None], target: str | None) -> list[Entry]:
    others = " and ".join(sorted(unit for unit in used if unit and unit != target))
    return [noted(f"converted {others} to {target}, the unit of all results")] if others else []


def convert(amount: Number, unit: str | None, target: str | None) -> Number:
    if unit is None or target is None or unit == target:
        return amount
    return Decimal(amount) * SECONDS[unit] / SECONDS[target]
