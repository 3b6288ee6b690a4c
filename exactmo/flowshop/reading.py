"""What an instance knows beside its numbers: how it was read, and what its times mean."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from exactmo.core.scale import Number
from exactmo.core.wording import clock_text
from exactmo.flowshop.calendar import SECONDS, Calendar


@dataclass(frozen=True)
class Reading:
    """None of this counts in an instance's digest.

    Attributes:
        path, options: the file, and the keywords that it was read with. Each path is absolute.
        unit: what the times count, if that is known. With a calendar it is.
        dated: whether due or release dates were counted from the start, and so depend on it.
        due_dates: each job's, where the file has a date. It may lie outside the working time.
        machine_calendars: of the machines that work less than the shop does, by place in ``lanes``.
        earlier: when each job's last operation ended in the previous plan, by name and in order.
        earlier_copies: which machine of its stage had each operation then, by job name and stage
            and in the order of their starts.
        joined: by a stage's name, those of the columns that were its machines.
    """

    path: Path | None = None
    options: Mapping[str, object] = field(default_factory=dict)
    unit: str | None = None
    calendar: Calendar | None = None
    dated: bool = False
    due_dates: Sequence[datetime | None] | None = None
    machine_calendars: Mapping[int, Calendar] = field(default_factory=dict)
    earlier: Mapping[str, Number] = field(default_factory=dict)
    earlier_copies: Mapping[tuple[str, int], int] = field(default_factory=dict)
    joined: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def record(self) -> dict[str, object] | None:
        """What a result keeps of this. Other files are named from the folder of the first."""
        if not self.options:
            return None
        options = dict(self.options)
        for name, value in options.items():
            if isinstance(value, Path):
                with suppress(ValueError):  # it is on another drive
                    value = Path(os.path.relpath(value, self.path and self.path.parent))
                options[name] = value.as_posix()
        return {"file": self.path and self.path.name, "options": options}

    @property
    def duration_unit(self) -> str | None:
        """As in ``working minutes``."""
        return f"working {self.unit}" if self.calendar and self.calendar.has_breaks else self.unit

    def titled(self, title: str) -> str:
        """For a column of durations."""
        return f"{title} ({self.duration_unit})" if self.unit else title

    def seconds(self, time: Number) -> int:
        """To the nearest; a half goes up."""
        numerator, denominator = time.as_integer_ratio()
        return (2 * numerator * SECONDS[self.unit or "seconds"] + denominator) // (2 * denominator)

    def dates(self, start: Number, end: Number, earliest: Number = 0) -> tuple[datetime, datetime]:
        """When some work begins and ends, given a calendar.

        At a break, work of no length is done before the break, unless its job is released after it.
        """
        assert self.calendar
        last = self.calendar.ends(self.seconds(end))
        if self.seconds(end) <= self.seconds(earliest):
            last = self.calendar.begins(self.seconds(earliest))
        return min(self.calendar.begins(self.seconds(start)), last), last

    def marks(self, until: Number, most: int) -> list[tuple[float, str]]:
        """Times to mark on an axis, each with its date and time on two lines."""
        assert self.calendar and self.unit
        return [
            (mark / SECONDS[self.unit], f"{at:%a} {at.day} {at:%b}\n{clock_text(at)}")
            for mark in self.calendar.marks(self.seconds(until), most)
            for at in [self.calendar.begins(mark)]
        ]
