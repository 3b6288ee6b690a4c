"""Working time against the clock on the wall: a start, weekly shifts, and holidays.

Everything counts in seconds of local time, with no time zone and so no summer time.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import accumulate, groupby, pairwise

from exactmo.core.errors import InputError
from exactmo.core.wording import counted

DAY = 86400
WEEK = 7 * DAY
SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": DAY, "weeks": WEEK}

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

Span = tuple[int, int]
Shifts = tuple[tuple[Span, ...], ...]
"""For Monday to Sunday, the shifts that begin then, in order, as seconds from that day's 0:00."""

_ALWAYS: Shifts = (((0, DAY),),) * 7
_FOREVER = 10**30
_ROUND_STEPS = (1, 5, 15, 60, 300, 900, 1800, 3600, 7200, 10800, 21600, 43200)


def merged(spans: Iterable[Span]) -> tuple[Span, ...]:
    """The same time, in order, with no span that is empty or that touches another."""
    result: list[Span] = []
    for begin, end in sorted(spans):
        if result and begin <= result[-1][1]:
            result[-1] = result[-1][0], max(end, result[-1][1])
        elif begin < end:
            result.append((begin, end))
    return tuple(result)


class _Counted:
    """The parts of a line that count."""

    def __init__(self, spans: Iterable[Span]) -> None:
        parts = merged(spans)
        self._begins = [begin for begin, _ in parts]
        self._before = [0, *accumulate(end - begin for begin, end in parts)]
        self.total = self._before[-1]

    def until(self, point: int) -> int:
        """How much counts before a point."""
        at = bisect_right(self._begins, point) - 1
        if at < 0:
            return 0
        return min(self._before[at] + point - self._begins[at], self._before[at + 1])

    def after(self, amount: int) -> Span:
        """Where counting goes on after so much, and for how long without a break."""
        at = max(bisect_right(self._before, amount) - 1, 0)
        return self._begins[at] + amount - self._before[at], self._before[at + 1] - amount


@dataclass(frozen=True)
class Calendar:
    """Turns moments into seconds of work since ``start``, and back.

    Without ``shifts`` work goes on round the clock. A holiday cancels the shifts that begin on it,
    and a closure all work between its two moments.
    """

    start: datetime
    shifts: Shifts | None = None
    holidays: frozenset[date] = frozenset()
    closures: tuple[tuple[datetime, datetime], ...] = ()

    @property
    def has_breaks(self) -> bool:
        return self._week.total < WEEK or bool(self.holidays or self.closures)

    @property
    def has_whole_days(self) -> bool:
        """Whether a day's work takes 24 hours."""
        return all(sum(b - a for a, b in day) in (0, DAY) for day in self.shifts or ())

    def hours_text(self) -> str:
        """As in ``Mon-Fri 08:00-16:00, less 2 holidays``."""
        parts = []
        for hours, run in groupby(zip(WEEKDAYS, self.shifts or (), strict=False), lambda d: d[1]):
            first, *rest = (day[:3] for day, _ in run)
            if hours:
                spans = (f"{_clock(begin)}-{_clock(end)}" for begin, end in hours)
                parts.append(f"{'-'.join([first, *rest[-1:]])} {','.join(spans)}")
        count = len(self.holidays) + len(self.closures)
        off = f", less {counted(count, 'holiday')}" if count else ""
        return ("; ".join(parts) or "round the clock") + off

    def seconds_until(self, moment: datetime) -> Decimal:
        """The working time from the start, below zero for an earlier moment."""
        return self._exactly_worked(moment) - self._exactly_worked(self.start)

    def begins(self, seconds: int) -> datetime:
        """When work goes on after so many seconds of it: at a break, the break's end."""
        return _moment(self._after(seconds)[0])

    def ends(self, seconds: int) -> datetime:
        """When so many seconds of work are done: at a break, the break's beginning."""
        return _moment(self._after(seconds - 1)[0] + 1) if seconds else self.begins(0)

    def end_of_work(self, day: date) -> datetime:
        """When that day's last shift ends; for a day off, the midnight at its end."""
        shifts = self._shifts_on(day.toordinal() - 1)
        end = _seconds(datetime.combine(day, time())) + (shifts[-1][1] if shifts else DAY)
        return _moment(min(end, _seconds(datetime.max)))

    def stretches(self, until: int) -> Iterator[tuple[int, datetime]]:
        """Each unbroken stretch of work: after how many seconds of work it begins, and when."""
        seconds = 0
        while seconds <= until:
            begin, length = self._after(seconds)
            yield seconds, _moment(begin)
            seconds += length

    def breaks(self, until: int) -> Iterator[tuple[int, datetime, datetime]]:
        """After how many seconds of work each break comes, and when it begins and ends."""
        for seconds, resumed in self.stretches(until):
            stopped = self.ends(seconds) if seconds else self.start
            if stopped < resumed:
                yield seconds, stopped, resumed

    def marks(self, until: int, most: int) -> list[int]:
        """Seconds of work to mark on an axis: where days begin, and round hours between those."""
        gap = max(until // most, 1)
        days = [0, *self._round_times(gap, until, gap, DAY)]
        step = next((step for step in _ROUND_STEPS if step >= gap), DAY)
        hours = (
            mark
            for begin, end in pairwise([*days, until + gap])
            for mark in self._round_times(begin + gap, end - gap, gap, step)
        )
        return sorted([*days, *hours])

    def _round_times(self, seconds: int, until: int, gap: int, step: int) -> Iterator[int]:
        while seconds <= until:
            earliest = self._after(seconds - 1)[0] + 1
            latest = self._after(seconds)[0]
            if latest // step * step < earliest:
                seconds = self._worked(-(-latest // step) * step) - self._zero
            if seconds <= until:
                yield seconds
            seconds += gap

    def _exactly_worked(self, moment: datetime) -> Decimal:
        before, after = (self._worked(_seconds(moment) + more) for more in (0, 1))
        return before + (after - before) * Decimal(moment.microsecond) / 10**6

    def _worked(self, clock: int) -> int:
        return self._kept.until(self._rostered(clock))

    def _rostered(self, clock: int) -> int:
        """The seconds of shifts before then, those on holidays too."""
        weeks, rest = divmod(clock, WEEK)
        return weeks * self._week.total + self._week.until(rest)

    def _after(self, seconds: int) -> Span:
        rostered, to_holiday = self._kept.after(self._zero + seconds)
        weeks, rest = divmod(rostered, self._week.total)
        clock, to_break = self._week.after(rest)
        return weeks * WEEK + clock, min(to_holiday, to_break)

    def _shifts_on(self, day: int) -> tuple[Span, ...]:
        return () if day in self._days_off else (self.shifts or _ALWAYS)[day % 7]

    @cached_property
    def _days_off(self) -> set[int]:
        return {day.toordinal() - 1 for day in self.holidays}

    @cached_property
    def _zero(self) -> int:
        return self._worked(_seconds(self.start))

    @cached_property
    def _week(self) -> _Counted:
        """It begins with what is left of Sunday's night shift."""
        return _Counted(
            (max(day * DAY + begin, 0), min(day * DAY + end, WEEK))
            for day in range(-1, 7)
            for begin, end in (self.shifts or _ALWAYS)[day % 7]
        )

    @cached_property
    def _kept(self) -> _Counted:
        """The rostered time that is not cancelled. Near holidays, it is listed shift by shift."""
        near = merged((day, day + 2) for day in self._days_off)
        spans = _gaps((first * DAY, last * DAY) for first, last in near)
        spans += [
            (day * DAY + begin, day * DAY + end)
            for first, last in near
            for day in range(first - 1, last)
            for begin, end in self._shifts_on(day)
        ]
        closed = ((_seconds(begin), _seconds(end)) for begin, end in self.closures)
        kept = _gaps([*_gaps(spans), *closed])
        return _Counted((self._rostered(begin), self._rostered(end)) for begin, end in kept)


def _gaps(spans: Iterable[Span]) -> list[Span]:
    """All the time outside the spans."""
    edges = [0, *(edge for span in merged(spans) for edge in span), _FOREVER]
    return list(zip(edges[::2], edges[1::2], strict=True))


def _clock(seconds: int) -> str:
    hours, minutes = divmod((seconds - DAY * (seconds > DAY)) // 60, 60)
    return f"{hours:02}:{minutes:02}"


def _seconds(moment: datetime) -> int:
    """Since the first day of the year 1, which is a Monday."""
    return (moment - datetime.min) // timedelta(seconds=1)


def _moment(seconds: int) -> datetime:
    try:
        return datetime.min + timedelta(0, seconds)
    except OverflowError:
        raise InputError("a date lies outside the years 1 to 9999; check --time-unit") from None
