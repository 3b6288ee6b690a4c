"""What an instance may have beside its times, setups and jobs' attributes.

A new field is an entry here, a keyword of ``Instance`` and a field of ``Shop``. The digest, the
JSON, copies, rounding and changes of unit all go by this table.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from exactmo.core.errors import InputError
from exactmo.core.scale import Number
from exactmo.flowshop.checks import items, numbers, numbers_or_none
from exactmo.flowshop.data import by_single_machine

MAX_PAIRS = 100_000  # of precedence, of stops, and of breaks
MAX_PARALLEL = 100  # machines at a stage, or factories
MAX_SPEEDS = 10


@dataclass(frozen=True)
class Field:
    """Attributes:
    name: in ``Instance``, in ``Shop`` and in our JSON.
    title: what messages call it.
    checked: of a value and the numbers of jobs and machines; None if the value says nothing.
    has_times: whether its numbers are times; with ``has_indices``, only each list's last two.
    version: the first of our JSON that has it.
    """

    name: str
    title: str
    checked: Callable[[Any, int, int], Any]
    has_times: bool = True
    has_indices: bool = False
    version: int = 3

    def with_times(self, value: Any, change: Callable[[Any], Any], depth: int = 3) -> Any:
        """The value, with ``change`` made to each time in it."""
        if value is None or not self.has_times:
            return value
        if not isinstance(value, list | tuple) or not depth:
            return change(value)
        return tuple(
            self.with_times(each, change, depth - 1)
            if not self.has_indices or at >= len(value) - 2 or isinstance(each, list | tuple)
            else each
            for at, each in enumerate(value)
        )

    def times_in(self, value: Any) -> list[Number]:
        found: list[Number] = []
        self.with_times(value, found.append)
        return found


def _sized(values: Any, count: int, what: str) -> Sequence[Any]:
    listed = items(values, what)
    if len(listed) != count:
        raise InputError(f"{what} must have {count} entries, not {len(listed)}")
    return listed


def _rows(values: Any, width: int, what: str) -> list[Sequence[Any]]:
    listed = items(values, what)
    if len(listed) > MAX_PAIRS:
        raise InputError(f"{what} has {len(listed):,} entries, past the limit of {MAX_PAIRS:,}")
    return [_sized(row, width, f"each entry of {what}") for row in listed]


def _index(value: Any, count: int, kind: str, what: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not 0 <= int(value) < count:
        raise InputError(f"{what} names a {kind} by its index, 0 to {count - 1}, not {value!r:.40}")
    return int(value)


def _order(values: Any, jobs: int, what: str) -> tuple[int, ...]:
    order = tuple(_index(job, jobs, "job", what) for job in items(values, what))
    for job, uses in Counter(order).most_common(1):
        if uses > 1:
            raise InputError(f"{what} has the index {job} more than once")
    return order


def _deadlines(values: Any, jobs: int, machines: int) -> object:
    dates = numbers_or_none(_sized(values, jobs, "deadlines"), "deadline of job", signed=True)
    return dates if any(date is not None for date in dates) else None


def _precedence(values: Any, jobs: int, machines: int) -> object:
    rows = _rows(values, 2, "precedence")
    pairs = {tuple(_index(job, jobs, "job", "precedence") for job in row) for row in rows}
    for first, second in pairs:
        if first == second:
            raise InputError(f"precedence puts the job with index {first} before itself")
    return tuple(sorted(pairs)) or None


def _lags(values: Any, jobs: int, machines: int) -> object:
    lags = []
    for job, row in enumerate(_sized(values, jobs, "lags"), 1):
        given = _sized(row, machines, f"the lags of job {job}")
        lags.append(tuple(n or 0 for n in numbers_or_none(given, f"lag of job {job} on machine")))
    return tuple(lags) if any(map(any, lags)) else None


def _downtime(values: Any, jobs: int, machines: int) -> object:
    """Each machine's stops are sorted and merged, and what lies before time zero is cut off."""
    downtime = []
    for machine, given in enumerate(items(values, "downtime"), 1):
        what, stops = f"the downtime of machine {machine}", list[tuple[Number, Number]]()
        rows = _rows(() if given is None else given, 2, what)
        for first, last in sorted(numbers(row, f"{what}, value", signed=True) for row in rows):
            if last < first:
                raise InputError(f"{what} from {first} to {last} ends before it begins")
            if stops and first <= stops[-1][1]:
                stops[-1] = stops[-1][0], max(last, stops[-1][1])
            elif last > max(first, 0):
                stops.append((max(first, 0), last))
        downtime.append(tuple(stops))
    return tuple(downtime)


def fitted_downtime(
    downtime: tuple[Any, ...] | None, machines: int, parallel: Sequence[int] | None
) -> tuple[Any, ...] | None:
    """A list for each stage, unless the machines of one differ; None if there is no stop."""
    if downtime is None:
        return None
    if parallel and len(downtime) == sum(parallel):
        stages = by_single_machine(downtime, parallel)
        if all(len(set(lists)) == 1 for lists in stages):
            downtime = tuple(lists[0] for lists in stages)
    else:
        single = f", if not one for each of the {sum(parallel)} machines," if parallel else ""
        _sized(downtime, machines, f"downtime{single}")
    return downtime if any(downtime) else None


def _breaks(values: Any, jobs: int, machines: int) -> object:
    breaks = sorted(numbers(row, "a break's value") for row in _rows(values, 2, "breaks"))
    if len({at for at, _ in breaks}) < len(breaks):
        raise InputError("two breaks are at the same time")
    return tuple(each for each in breaks if each[1]) or None


def _now(value: Any, jobs: int, machines: int) -> object:
    return numbers([value], "now, value")[0] or None


def _fixed(values: Any, jobs: int, machines: int) -> object:
    rows = [items(row, "each entry of fixed") for row in items(values, "fixed")]
    width = 5 if rows and len(rows[0]) == 5 else 4
    operations = [
        (
            _index(job, jobs, "job", "fixed"),
            _index(machine, machines, "machine", "fixed"),
            *(_index(each, MAX_PARALLEL, "parallel machine", "fixed") for each in copy),
            *numbers([start], "the start of a fixed operation, value"),
            *numbers_or_none([end], "the end of a fixed operation, value"),
        )
        for job, machine, *copy, start, end in _rows(rows, width, "fixed")
    ]
    return tuple(sorted(operations, key=lambda each: each[:2])) or None


def _parallel(values: Any, jobs: int, machines: int) -> object:
    counts = fitted_counts(values, machines)
    return counts if max(counts) > 1 else None


def fitted_counts(values: Any, machines: int) -> tuple[int, ...]:
    """Of each stage's machines; None stands for one each."""
    values = [1] * machines if values is None else values
    counts = _sized(values, machines, "parallel, with a count of machines for each stage,")
    for count in counts:
        if (
            isinstance(count, bool)
            or not isinstance(count, Integral)
            or not 0 < int(count) <= MAX_PARALLEL
        ):
            raise InputError(f"a stage has from 1 to {MAX_PARALLEL} machines, not {count!r:.40}")
    return tuple(map(int, counts))


def _factories(count: Any, jobs: int, machines: int) -> object:
    if (
        isinstance(count, bool)
        or not isinstance(count, Integral)
        or not 0 < int(count) <= MAX_PARALLEL
    ):
        raise InputError(f"there are from 1 to {MAX_PARALLEL} factories, not {count!r:.40}")
    return int(count) if int(count) > 1 else None


def _speeds(values: Any, jobs: int, machines: int) -> object:
    speeds = numbers(items(values, "the speeds"), "speed")
    if not 0 < len(speeds) <= MAX_SPEEDS:
        raise InputError(f"there are from 1 to {MAX_SPEEDS} speeds, not {len(speeds)}")
    if 0 in speeds or len(set(speeds)) < len(speeds):
        raise InputError("the speeds must be above zero, and differ from each other")
    return speeds


def _speed_per(word: Any, jobs: int, machines: int) -> object:
    if word not in ("job", "operation"):
        raise InputError(f"a speed is chosen per job or per operation, not per {word!r:.40}")
    return word if word == "operation" else None


def _power(values: Any, jobs: int, machines: int) -> object:
    return numbers(items(values, "the power"), "power at speed")


def _idle_power(value: Any, jobs: int, machines: int) -> object:
    return numbers([value], "idle power, value")[0] or None


DISTRIBUTED = (
    Field("factories", "several factories", _factories, has_times=False, version=4),
    Field("speeds", "speeds", _speeds, has_times=False, version=4),
    Field("speed_per", "a speed for each operation", _speed_per, has_times=False, version=4),
    Field("power", "power", _power, has_times=False, version=4),
    Field("idle_power", "idle power", _idle_power, has_times=False, version=4),
)
FIELDS = (
    Field("deadlines", "deadlines", _deadlines),
    Field("precedence", "precedence", _precedence, has_times=False),
    Field("lags", "lags", _lags),
    Field("downtime", "downtime", _downtime),
    Field("breaks", "breaks", _breaks),
    Field("now", "a present time", _now),
    Field("frozen", "frozen jobs", lambda v, n, _: _order(v, n, "frozen") or None, has_times=False),
    Field("fixed", "fixed operations", _fixed, has_indices=True),
    Field(
        "previous", "a previous order", lambda v, n, _: _order(v, n, "previous"), has_times=False
    ),
    Field("parallel", "parallel machines", _parallel, has_times=False, version=4),
    *DISTRIBUTED,
)
