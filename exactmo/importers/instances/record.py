"""Makes an instance's ``Reading``: the options that it was read with, and its calendar."""

from __future__ import annotations

import os
import shlex
from collections.abc import Collection, Iterable, Mapping
from numbers import Integral
from pathlib import Path

from exactmo.core.errors import InputError
from exactmo.core.front import Source
from exactmo.core.options import flag
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.reading import Reading
from exactmo.importers.instances.draft import Draft
from exactmo.importers.instances.options import (
    FILE_OPTIONS,
    STOP_OPTIONS,
    TIME_OPTIONS,
    ReadOptions,
    declined,
    refuse,
)


def reading_of(draft: Draft, options: ReadOptions, given: ReadOptions, place: str) -> Reading:
    """Only the options that were ``given`` are kept; the others come from the file itself."""
    unit, calendar = options.get("time_unit") or draft.unit, draft.calendar
    if not options.keys().isdisjoint(TIME_OPTIONS):
        from exactmo.importers.instances.working_time import calendar_of, check_unit

        calendar = calendar or calendar_of(options)
        check_unit(calendar, [unit])
    if calendar and unit is None:
        raise InputError("dates need the unit of the times; give it, as in --time-unit minutes")
    if not (calendar or draft.dated) and "start_date" in options:
        raise InputError("--start-date needs a day here, as in '2027-01-07 08:00'")
    if draft.due_dates is None:
        refuse(options, ["due_time"], "a shop with no calendar dates as its due dates")
    kept = {
        name: Path(str(value)).absolute()
        if name in FILE_OPTIONS and not declined(options, name)
        else _plain(value)
        for name, value in given.items()
        if name != "previous"
    }
    if previous_path := getattr(given.get("previous"), "path", None):
        kept["previous"] = previous_path
    path = Path(place).absolute() if os.path.isfile(place) else None  # noqa: PTH113 - it never raises
    return Reading(path, kept, unit, calendar, draft.dated, draft.due_dates, joined=draft.joined)


def remembered(
    source: Source, instance: object, options: Mapping[str, object], but: Collection[str] = ()
) -> dict[str, object]:
    """The options that a result has kept and the caller left out.

    An ``Instance`` keeps its numbers, and may only gain a calendar.
    """
    path = Path(instance) if isinstance(instance, str | os.PathLike) else Path()
    folder = path.parent if os.path.isfile(path) else Path()  # noqa: PTH113 - it never raises
    names = set(ReadOptions.__annotations__)
    if isinstance(instance, Instance):
        names = set(TIME_OPTIONS) - set(instance.reading.options)
    kept = source.reading["options"] if source.reading else {}
    return {
        name: os.path.normpath(folder / str(value))
        if name in FILE_OPTIONS and not declined(kept, name)
        else value
        for name, value in kept.items()
        if name in names and name not in but and options.get(name) is None
    }


def as_flags(options: Mapping[str, object]) -> str:
    words: list[str] = []
    for name, value in options.items():
        items = list(map(str, value if isinstance(value, list) else [value]))
        for item in items if name in STOP_OPTIONS else [",".join(items)]:
            words += flag(name), item
    return shlex.join(words)


def check_kept(before: Reading, after: Reading) -> None:
    """Numbers that have been read are not converted again."""
    if before.unit and after.options.get("time_unit", before.unit) != before.unit:
        raise InputError(f"it was read in {before.unit}; for another unit, read its file again")
    due_times = {reading.options.get("due_time") for reading in (before, after)}
    if (before.dated or before.machine_calendars or before.earlier) and (
        before.calendar != after.calendar or len(due_times) > 1
    ):
        raise InputError("its dates were counted by another calendar; read its file again")


def _plain(value: object) -> object:
    if isinstance(value, Iterable) and not isinstance(value, str):
        return list(map(_plain, value))
    return int(value) if isinstance(value, Integral) else str(value)
