"""A flow shop as its user states it, checked and scaled to whole numbers."""

from __future__ import annotations

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import replace
from decimal import Decimal
from itertools import chain
from numbers import Integral, Real
from typing import Any, cast

from exactmo.core.account import Entry, noted, notes_of
from exactmo.core.errors import InputError, warn
from exactmo.core.front import Source
from exactmo.core.result import Result
from exactmo.core.scale import Number, Scale
from exactmo.flowshop.attributes import ATTRIBUTES, DUE, RELEASE, WEIGHT, Attribute
from exactmo.flowshop.objectives import Objective, parse_objective
from exactmo.flowshop.reading import Reading
from exactmo.flowshop.shop import Matrix, Shop, Variant

MAX_JOBS = 10_000
MAX_MACHINES = 1_000
MAX_OPERATIONS = 1_000_000
MAX_SETUPS = 5_000_000
MAX_DECIMALS = 9
MAX_VALUE = 2**53  # every JSON reader and spreadsheet holds whole numbers up to here exactly

_Rows = tuple[tuple[Number, ...], ...]


class Instance(Result):
    """A permutation flow shop: ``times[job][machine]``, with optional due dates and weights.

    A time of None means that the job skips the machine, and a due date of None that it is never
    late. No job starts before its ``release``.
    ``setups[machine][before][after]``, or one matrix for all machines, is the time between two
    jobs; the diagonal is for a machine's first job. ``variant`` is ``buffered``, ``blocking`` or
    ``no-wait``.

    Numbers may have decimals; they are kept exactly, a float as it prints. ``notes`` tells how a
    file was read, and ``account`` what each of its parts was taken for. ``shop``, the same instance
    scaled to whole numbers, and ``reading`` are for internal use.
    """

    def __init__(
        self,
        times: Iterable[Iterable[Any]],
        due: Iterable[Any] | None = None,
        weights: Iterable[Any] | None = None,
        *,
        release: Iterable[Any] | None = None,
        setups: Iterable[Iterable[Any]] | None = None,
        variant: str = "buffered",
        name: str = "instance",
        job_names: Iterable[str] | None = None,
        machine_names: Iterable[str] | None = None,
        notes: Iterable[str | Entry] = (),
    ) -> None:
        self.name = name
        self.account = tuple(each if isinstance(each, Entry) else noted(each) for each in notes)
        self.notes = notes_of(self.account)
        self.reading = Reading()
        try:
            self.times = _matrix(times)
            self.jobs, self.machines = len(self.times), len(self.times[0])
            self.due = _due_dates(due, self.jobs)
            self.weights = _per_job(WEIGHT, weights, self.jobs)
            self.release = _per_job(RELEASE, release, self.jobs)
            self.setups = None if setups is None else _setups(setups, self.jobs, self.machines)
            self.variant = parse_variant(variant).value
            self.job_names = _names(job_names, self.jobs, "job")
            self.machine_names = _names(machine_names, self.machines, "machine")
            timed = [values for each, values in stated_attributes(self).items() if each.is_time]
            self.time_scale = _scale(chain(self.times, timed, *self.setups or ()))
            skips = tuple(tuple(time is None for time in row) for row in self.times)
            self.shop = Shop(
                self._whole_rows([time or 0 for time in row] for row in self.times),
                setups=tuple(map(self._whole_rows, self.setups)) if self.setups else None,
                skips=skips if any(map(any, skips)) else None,
                variant=Variant(self.variant),
                precedence=(),
                **{each.field: self._in_whole_units(each) for each in ATTRIBUTES},
            )
            if self.due and None in self.due:
                self.shop = _never_late(self.shop, [date is None for date in self.due])
            _check_range(self.shop)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.jobs} jobs, {self.machines} machines>"

    def __eq__(self, other: object) -> bool:
        """Instances are equal if their numbers are; names do not count."""
        return isinstance(other, Instance) and self._content() == other._content()

    def __hash__(self) -> int:
        return hash(self._content())

    def _scale_of(self, attribute: Attribute) -> Scale:
        values = getattr(self, attribute.field) or ()
        return self.time_scale if attribute.is_time else _scale([values])

    def _in_whole_units(self, attribute: Attribute) -> tuple[int, ...]:
        values = getattr(self, attribute.field) or (attribute.default,) * self.jobs
        return _whole((value or 0 for value in values), self._scale_of(attribute))

    def _whole_rows(self, rows: Iterable[Iterable[Number]]) -> Matrix:
        return tuple(_whole(row, self.time_scale) for row in rows)

    def _content(self) -> tuple[object, ...]:
        """Stored digests have two places after the times; a later one counts only if it is used."""
        values = [getattr(self, attribute.field) for attribute in ATTRIBUTES]
        if not any(self.shop.release):
            values[ATTRIBUTES.index(RELEASE)] = None
        values += [self.setups, None if self.variant == Variant.BUFFERED else self.variant]
        while len(values) > 2 and values[-1] is None:
            values.pop()
        return self.times, *values

    @property
    def sha256(self) -> str:
        """A digest of the numbers alone, the same whichever file format they came in."""
        text = json.dumps(self._content(), separators=(",", ":"), default=lambda x: f"{x:f}")
        return hashlib.sha256(text.encode()).hexdigest()

    @property
    def source(self) -> Source:
        size, reading = (self.jobs, self.machines), self.reading.record()
        return Source(
            self.name, self.sha256, *size, self.job_names, reading=reading, account=self.account
        )

    def scale(self, objective: Objective) -> Scale:
        """How the values that ``shop`` gives for an objective turn into the user's units."""
        time = self.time_scale.decimals if objective.form.is_time else 0
        return Scale(time + (self._scale_of(WEIGHT).decimals if objective.form.weighted else 0))


def stated_attributes(instance: Instance) -> dict[Attribute, tuple[Number | None, ...]]:
    """The attributes that the instance has, with each job's value."""
    return {each: values for each in ATTRIBUTES if (values := getattr(instance, each.field))}


def changed(instance: Instance, **changes: Any) -> Instance:
    """A copy with other values for some of the arguments of ``Instance``."""
    fields = ("times", *(each.field for each in ATTRIBUTES), "setups", "variant")
    labels = ("name", "job_names", "machine_names")
    kept: dict[str, Any] = {field: getattr(instance, field) for field in (*fields, *labels)}
    kept["notes"] = instance.account
    return Instance(**kept | changes)


def lacking(instance: Instance, objective: Objective) -> str | None:
    """What the objective needs and the instance does not have."""
    if objective.needs_due_dates and instance.due is None:
        return "due dates"
    return "setups" if objective.needs_setups and instance.setups is None else None


def parse_variant(name: object) -> Variant:
    key = str(name).strip().lower().replace("_", "-").replace("nowait", "no-wait")
    if key not in list(Variant):
        raise InputError(f"the variant is one of {', '.join(Variant)}, not {str(name)[:40]!r}")
    return Variant(key)


def choose_objectives(
    instance: Instance, names: str | Iterable[str] | None, counts: Sequence[int] = (2, 3)
) -> tuple[Objective, ...]:
    """The named objectives, or the default pair, checked against the instance."""
    if names is None:
        second = Objective.TOTAL_FLOWTIME if instance.due is None else Objective.TOTAL_TARDINESS
        return Objective.MAKESPAN, second
    chosen = tuple(map(parse_objective, names.split(",") if isinstance(names, str) else names))
    if len(chosen) not in counts:
        wanted = " or ".join(map(str, counts))
        raise InputError(f"give {wanted} objectives, separated by commas, not {len(chosen)}")
    for objective in chosen:
        if chosen.count(objective) > 1:
            raise InputError(f"the objective {objective} is named twice")
        if needed := lacking(instance, objective):
            raise InputError(f"{instance.name}: {objective} needs {needed}, and there are none")
    for objective in chosen:
        if objective.form.weighted and instance.weights is None:
            warn(f"{instance.name} has no weights, so {objective} counts each job's weight as 1")
    return chosen


def check_size(jobs: int, machines: int) -> None:
    """Refuses a size past the limits, before anything of that size is built."""
    if jobs < 1 or machines < 1:
        raise InputError("a flow shop needs at least one job and one machine")
    if jobs > MAX_JOBS or machines > MAX_MACHINES or jobs * machines > MAX_OPERATIONS:
        raise InputError(
            f"{jobs:,} jobs on {machines:,} machines is past the limit of {MAX_JOBS:,} jobs, "
            f"{MAX_MACHINES:,} machines and {MAX_OPERATIONS:,} operations"
        )


def check_setups_size(jobs: int, machines: int) -> None:
    if jobs**2 * machines > MAX_SETUPS:
        raise InputError(
            f"a setup between each two of {jobs:,} jobs on {machines:,} machines is past the limit "
            f"of {MAX_SETUPS:,} setups"
        )


def exact_number(value: object) -> Number:
    """``value`` as an ``int`` if it is whole, else as a ``Decimal`` with no trailing zeros."""
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise InputError("the value is missing" if value is None else f"{value!r} is not a number")
    try:
        number = Decimal(int(value)) if isinstance(value, Integral) else Decimal(str(value))
    except ArithmeticError:
        raise InputError(f"{value} is not a decimal number") from None
    if not number.is_finite():
        raise InputError(f"{value} is not a finite number")
    if number.copy_abs() >= MAX_VALUE:
        raise InputError(
            f"{number:.3e} is too large: values must stay below 2^53, or could overflow"
        )
    if isinstance(value, float) and number != round(number, MAX_DECIMALS):
        number = Decimal(f"{value:.15g}")  # binary noise, as in 0.1 * 3
    if number == int(number):
        return int(number)
    if number != round(number, MAX_DECIMALS):
        raise InputError(f"{value} has more than {MAX_DECIMALS} decimal places; round it")
    return number.normalize()


def _items(values: Iterable[Any], what: str) -> Sequence[Any]:
    if isinstance(values, list | tuple):
        return values
    if hasattr(values, "to_numpy"):  # a data frame iterates over its column names
        values = values.to_numpy()
    if not isinstance(values, str | bytes | Mapping | Set):
        try:
            return list(values)
        except TypeError:
            pass
    raise InputError(f"{what} must be a list, not {type(values).__name__}")


def _numbers(values: Sequence[Any], place: str, signed: bool = False) -> tuple[Number, ...]:
    if {*map(type, values)} == {int} and 0 <= min(distinct := set(values)) <= max(
        distinct
    ) < MAX_VALUE:
        return tuple(values)  # as millions of setups are, which then need no copy
    numbers = []
    for index, value in enumerate(values, 1):
        try:
            plain = type(value) is int and abs(value) < MAX_VALUE
            numbers.append(value if plain else exact_number(value))
            if numbers[-1] < 0 and not signed:
                raise InputError(f"{value} is negative")
        except InputError as error:
            raise InputError(f"{place} {index}: {error}") from None
    return tuple(numbers)


def _numbers_or_none(
    values: Sequence[Any], place: str, signed: bool = False
) -> tuple[Number | None, ...]:
    numbers = _numbers([0 if value is None else value for value in values], place, signed)
    return tuple(None if given is None else n for given, n in zip(values, numbers, strict=True))


def _matrix(times: Iterable[Iterable[Any]]) -> tuple[tuple[Number | None, ...], ...]:
    rows = [_items(row, "each job's times") for row in _items(times, "the times")]
    check_size(len(rows), len(rows[0]) if rows else 0)
    for job, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(f"job {job} has {len(row)} times, but job 1 has {len(rows[0])}")
    return tuple(_times_of(job, row) for job, row in enumerate(rows, 1))


def _times_of(job: int, row: Sequence[Any]) -> tuple[Number | None, ...]:
    if all(time is None for time in row):
        raise InputError(f"job {job} skips every machine")
    return _numbers_or_none(row, f"time of job {job} on machine")


def _setups(setups: Iterable[Iterable[Any]], jobs: int, machines: int) -> tuple[_Rows, ...]:
    """A matrix for each machine, also where one was given for all."""
    check_setups_size(jobs, machines)
    parts = [_items(part, "each part of the setups") for part in _items(setups, "the setups")]
    first = parts[0][0] if parts and parts[0] else None
    if not isinstance(first, Iterable) or isinstance(first, str):
        return (_setup_matrix(parts, jobs),) * machines
    if len(parts) != machines:
        raise InputError(f"there are setups for {len(parts)} machines, but times for {machines}")
    matrices = []
    for machine, part in enumerate(parts, 1):
        try:
            matrices.append(_setup_matrix([_items(row, "a row of setups") for row in part], jobs))
        except InputError as error:
            raise InputError(f"machine {machine}: {error}") from None
    return tuple(matrices)


def _setup_matrix(rows: Sequence[Sequence[Any]], jobs: int) -> _Rows:
    if len(rows) != jobs:
        raise InputError(f"the setups have {len(rows)} rows for {jobs} jobs")
    for job, row in enumerate(rows, 1):
        if len(row) != jobs:
            raise InputError(f"there are {len(row)} setups after job {job}, for {jobs} jobs")
    return tuple(_numbers(row, f"setup from job {job} to job") for job, row in enumerate(rows, 1))


def _per_job(
    attribute: Attribute, values: Iterable[Any] | None, jobs: int
) -> tuple[Number, ...] | None:
    if values is None:
        return None
    items = _one_for_each_job(attribute, values, jobs)
    return _numbers(items, f"{attribute.name} of job", attribute.signed)


def _due_dates(values: Iterable[Any] | None, jobs: int) -> tuple[Number | None, ...] | None:
    """None if no job has one."""
    items = [] if values is None else _one_for_each_job(DUE, values, jobs)
    if all(date is None for date in items):
        return None
    return _numbers_or_none(items, f"{DUE.name} of job", DUE.signed)


def _never_late(shop: Shop, undated: Sequence[bool]) -> Shop:
    """A job with no due date is due at the horizon, which no sequence passes."""
    dates = zip(shop.due, undated, strict=True)
    return replace(shop, due=tuple(shop.horizon if free else date for date, free in dates))


def _one_for_each_job(attribute: Attribute, values: Iterable[Any], jobs: int) -> Sequence[Any]:
    items = _items(values, f"the {attribute.name}s")
    if len(items) != jobs:
        raise InputError(f"there are {len(items)} {attribute.name}s for {jobs} jobs")
    return items


def _names(names: Iterable[str] | None, count: int, what: str) -> tuple[str, ...]:
    if names is None:
        return tuple(f"{what[0].upper()}{number}" for number in range(1, count + 1))
    given = tuple(map(str, _items(names, f"the {what} names")))
    if len(given) != count:
        raise InputError(f"there are {len(given)} {what} names for {count} {what}s")
    name, uses = Counter(given).most_common(1)[0]
    if uses > 1:
        raise InputError(f"{uses} {what}s are named {name!r}")
    return given


def _scale(rows: Iterable[Iterable[Number | None]]) -> Scale:
    decimals = (number for row in rows for number in set(row) if isinstance(number, Decimal))
    return Scale(max((-int(number.as_tuple().exponent) for number in decimals), default=0))


def _whole(numbers: Iterable[Number], scale: Scale) -> tuple[int, ...]:
    if not scale.decimals:
        return tuple(cast("Iterable[int]", numbers))
    return tuple(map(int, map(scale.to_solver, numbers)))


def _check_range(shop: Shop) -> None:
    reach = {f"{objective} could reach": shop.ceiling(objective) for objective in Objective}
    reach |= {f"a {each.name} is": max(map(abs, getattr(shop, each.field))) for each in ATTRIBUTES}
    reach["the weighted completion times could add up to"] = sum(shop.weights) * max(
        1, shop.horizon
    )
    for what, value in reach.items():
        if value >= MAX_VALUE:
            raise InputError(
                f"{what} {value:.2e} when counted in whole units, and values must stay below 2^53 "
                "so that nothing overflows; use a coarser unit or fewer decimals"
            )
