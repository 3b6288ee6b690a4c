"""A flow shop as its user states it, checked and scaled to whole numbers."""

from __future__ import annotations

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from math import lcm
from typing import Any, cast

from exactmo.core.account import Entry, noted, notes_of
from exactmo.core.errors import InputError, warn
from exactmo.core.front import Source
from exactmo.core.result import Result
from exactmo.core.scale import Number, Scale
from exactmo.flowshop.attributes import ATTRIBUTES, DUE, RELEASE, WEIGHT, Attribute
from exactmo.flowshop.checks import MAX_DECIMALS as MAX_DECIMALS
from exactmo.flowshop.checks import MAX_VALUE as MAX_VALUE
from exactmo.flowshop.checks import exact_number as exact_number
from exactmo.flowshop.checks import items, numbers, numbers_or_none
from exactmo.flowshop.data import Matrix, Speeds, Variant
from exactmo.flowshop.fields import DISTRIBUTED, FIELDS, Field, fitted_downtime
from exactmo.flowshop.frozen import with_fixed, with_frozen
from exactmo.flowshop.objectives import Objective, parse_objective
from exactmo.flowshop.reading import Reading
from exactmo.flowshop.shop import Feature, Shop

MAX_JOBS = 10_000
MAX_MACHINES = 1_000
MAX_OPERATIONS = 1_000_000
MAX_SETUPS = 5_000_000

_Rows = tuple[tuple[Number, ...], ...]


class Instance(Result):
    """A permutation flow shop: ``times[job][machine]``, with optional due dates and weights.

    A time of None means that the job skips the machine, and a due date of None that it is never
    late. No job starts before its ``release``.
    ``setups[machine][before][after]``, or one matrix for all machines, is the time between two
    jobs; the diagonal is for a machine's first job. ``variant`` is ``buffered``, ``blocking`` or
    ``no-wait``.

    A job must end by its entry of ``deadlines``, and each pair ``(a, b)`` of ``precedence`` puts
    ``a`` before ``b``. A job waits ``lags[job][machine]`` after that operation, and holds no
    machine. Work pauses over each ``(from, to)`` of ``downtime[machine]``. Lags alone run on
    through ``breaks``: at each ``(time, length)`` the shop is closed, and its clock stands still.

    In a new plan, every sequence begins with the ``frozen`` jobs. Their ``fixed`` operations, each
    ``(job, machine, start, end)``, keep those times, and no other starts before ``now``.
    ``previous`` is the order that ``reordered-pairs`` compares with. Indices count from 0.

    ``parallel[machine]`` makes that machine a stage of so many identical ones, and lets jobs
    overtake between all stages. A stage's setups hold for each of its machines. ``downtime`` has a
    list for each stage, or else for each single machine. No job is ``frozen``: the ``fixed``
    operations, each ``(job, machine, parallel_index, start, end)``, open their machines' queues.

    With ``factories``, each job is made in one of so many copies of the shop. With ``speeds``, it
    runs at one of them and takes its times divided by that; ``speed_per="operation"`` lets each of
    its operations choose. A machine draws that speed's ``power``, or else ``idle_power``.

    Numbers may have decimals; they are kept exactly, a float as it prints. ``notes`` tells how a
    file was read, and ``account`` what each of its parts was taken for. ``shop``, the same instance
    scaled to whole numbers, and ``reading`` are for internal use.
    """

    deadlines: tuple[Number | None, ...] | None
    precedence: tuple[tuple[int, int], ...] | None
    lags: _Rows | None
    downtime: tuple[tuple[tuple[Number, Number], ...], ...] | None
    breaks: tuple[tuple[Number, Number], ...] | None
    now: Number | None
    frozen: tuple[int, ...] | None
    fixed: tuple[tuple[Any, ...], ...] | None
    previous: tuple[int, ...] | None
    parallel: tuple[int, ...] | None
    factories: int | None
    speeds: tuple[Number, ...] | None
    speed_per: str | None
    power: tuple[Number, ...] | None
    idle_power: Number | None

    def __init__(
        self,
        times: Iterable[Iterable[Any]],
        due: Iterable[Any] | None = None,
        weights: Iterable[Any] | None = None,
        *,
        release: Iterable[Any] | None = None,
        setups: Iterable[Iterable[Any]] | None = None,
        variant: str = "buffered",
        deadlines: Iterable[Any] | None = None,
        precedence: Iterable[Iterable[int]] | None = None,
        lags: Iterable[Iterable[Any]] | None = None,
        downtime: Iterable[Iterable[Iterable[Any]] | None] | None = None,
        breaks: Iterable[Iterable[Any]] | None = None,
        now: Any = None,
        frozen: Iterable[int] | None = None,
        fixed: Iterable[Iterable[Any]] | None = None,
        previous: Iterable[int] | None = None,
        parallel: Iterable[int] | None = None,
        factories: int | None = None,
        speeds: Iterable[Any] | None = None,
        speed_per: str | None = None,
        power: Iterable[Any] | None = None,
        idle_power: Any = None,
        name: str = "instance",
        job_names: Iterable[str] | None = None,
        machine_names: Iterable[str] | None = None,
        notes: Iterable[str | Entry] = (),
    ) -> None:
        arguments = locals()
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
            for field in FIELDS:
                if (value := arguments[field.name]) is not None:
                    value = field.checked(value, self.jobs, self.machines)
                setattr(self, field.name, value)
            self.downtime = fitted_downtime(self.downtime, self.machines, self.parallel)
            timed = [values for each, values in stated_attributes(self).items() if each.is_time]
            timed += [tuple(each.times_in(value)) for each, value in stated_fields(self).items()]
            _check_distributed(self)
            divisor = lcm(*(Fraction(speed).numerator for speed in self.speeds or ()))
            scale = _scale(chain(self.times, timed, *self.setups or ()))
            self.time_scale = scale._replace(divisor=divisor)
            self.shop = self._whole_shop()
            _check_range(self.shop)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None

    def __repr__(self) -> str:
        kind = "stages" if self.parallel else "machines"
        return f"<Instance {self.name!r}: {self.jobs} jobs, {self.machines} {kind}>"

    def __eq__(self, other: object) -> bool:
        """Instances are equal if their numbers are; names do not count."""
        return isinstance(other, Instance) and self._content() == other._content()

    def __hash__(self) -> int:
        return hash(self._content())

    def _whole_shop(self) -> Shop:
        skips = tuple(tuple(time is None for time in row) for row in self.times)
        fields: dict[str, Any] = {
            each.name: each.with_times(value, lambda time: int(self.time_scale.to_solver(time)))
            for each, value in stated_fields(self).items()
        }
        fields |= {each.field: self._in_whole_units(each) for each in ATTRIBUTES}
        frozen, fixed = fields.pop("frozen", ()), fields.pop("fixed", ())
        times = self._whole_rows([time or 0 for time in row] for row in self.times)
        for name in ("speeds", "speed_per", "power", "idle_power"):
            fields.pop(name, None)
        if speeds := self._whole_speeds():
            divisor, slowest = self.time_scale.divisor, max(speeds.paces)
            times = tuple(tuple(time // divisor * slowest for time in row) for row in times)
        shop = Shop(
            times,
            speeds=speeds,
            setups=tuple(map(self._whole_rows, self.setups)) if self.setups else None,
            skips=skips if any(map(any, skips)) else None,
            variant=Variant(self.variant),
            **fields,
        )
        _check_mix(shop)
        if self.parallel:
            _check_parallel(self)
        if fixed and len(fixed[0]) != (5 if self.parallel else 4):
            index = "parallel_index, " if self.parallel else ""
            raise InputError(f"each entry of fixed is (job, machine, {index}start, end)")
        if fixed and self.parallel:
            shop = with_fixed(shop, fixed, self.job_names, self.machine_names)
        elif frozen or fixed:
            shop = with_frozen(shop, frozen, fixed, self.job_names, self.machine_names)
        if self.due and None in self.due:
            shop = _never_late(shop, [date is None for date in self.due])
        return shop

    def _whole_speeds(self) -> Speeds | None:
        if not (self.speeds or self.power):
            return None
        speeds, scale = self.speeds or (1,), self._power_scale
        idle, *power = _whole((self.idle_power or 0, *(self.power or (0,) * len(speeds))), scale)
        paces = tuple(int(self.time_scale.divisor / Fraction(speed)) for speed in speeds)
        usual = speeds.index(min(speeds, key=lambda speed: abs(Fraction(speed) - 1)))
        return Speeds(paces, tuple(power), idle, usual, self.speed_per is not None)

    @property
    def _power_scale(self) -> Scale:
        return _scale([self.power or (), [self.idle_power]])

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
        values.append(tuple((f.name, value) for f, value in stated_fields(self).items()) or None)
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
            self.name,
            self.sha256,
            *size,
            self.job_names,
            reading=reading,
            account=self.account,
            speeds=self.speeds,
            speed_per=(self.speed_per or "job") if self.speeds else None,
            parallel=self.parallel,
        )

    def scale(self, objective: Objective) -> Scale:
        """How the values that ``shop`` gives for an objective turn into the user's units."""
        scale = self.time_scale if objective.form.is_time else Scale()
        factor = self._scale_of(WEIGHT) if objective.form.weighted else Scale()
        factor = self._power_scale if objective.needs_power else factor
        return scale._replace(decimals=scale.decimals + factor.decimals)


def stated_attributes(instance: Instance) -> dict[Attribute, tuple[Number | None, ...]]:
    """The attributes that the instance has, with each job's value."""
    return {each: values for each in ATTRIBUTES if (values := getattr(instance, each.field))}


def stated_fields(instance: Instance) -> dict[Field, Any]:
    """The rules and the like that the instance has, with their values."""
    return {each: value for each in FIELDS if (value := getattr(instance, each.name)) is not None}


def changed(instance: Instance, **changes: Any) -> Instance:
    """A copy with other values for some of the arguments of ``Instance``."""
    fields = ("times", *(each.field for each in ATTRIBUTES), "setups", "variant")
    labels = ("name", "job_names", "machine_names")
    kept: dict[str, Any] = {field: getattr(instance, field) for field in (*fields, *labels)}
    kept |= {each.name: value for each, value in stated_fields(instance).items()}
    kept["notes"] = instance.account
    return Instance(**kept | changes)


def lacking(instance: Instance, objective: Objective) -> str | None:
    """What the objective needs and the instance does not have."""
    if objective.needs_due_dates and instance.due is None:
        return "due dates"
    if objective.needs_power and instance.power is None:
        return "figures for the machines' power (--power)"
    if objective.needs_previous and instance.previous is None:
        return "the jobs of a previous plan"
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
        return Objective.MAKESPAN, Objective.ENERGY if instance.power else second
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


def _matrix(times: Iterable[Iterable[Any]]) -> tuple[tuple[Number | None, ...], ...]:
    rows = [items(row, "each job's times") for row in items(times, "the times")]
    check_size(len(rows), len(rows[0]) if rows else 0)
    for job, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(f"job {job} has {len(row)} times, but job 1 has {len(rows[0])}")
    return tuple(_times_of(job, row) for job, row in enumerate(rows, 1))


def _times_of(job: int, row: Sequence[Any]) -> tuple[Number | None, ...]:
    if all(time is None for time in row):
        raise InputError(f"job {job} skips every machine")
    return numbers_or_none(row, f"time of job {job} on machine")


def _setups(setups: Iterable[Iterable[Any]], jobs: int, machines: int) -> tuple[_Rows, ...]:
    """A matrix for each machine, also where one was given for all."""
    check_setups_size(jobs, machines)
    parts = [items(part, "each part of the setups") for part in items(setups, "the setups")]
    first = parts[0][0] if parts and parts[0] else None
    if not isinstance(first, Iterable) or isinstance(first, str):
        return (_setup_matrix(parts, jobs),) * machines
    if len(parts) != machines:
        raise InputError(f"there are setups for {len(parts)} machines, but times for {machines}")
    matrices = []
    for machine, part in enumerate(parts, 1):
        try:
            matrices.append(_setup_matrix([items(row, "a row of setups") for row in part], jobs))
        except InputError as error:
            raise InputError(f"machine {machine}: {error}") from None
    return tuple(matrices)


def _setup_matrix(rows: Sequence[Sequence[Any]], jobs: int) -> _Rows:
    if len(rows) != jobs:
        raise InputError(f"the setups have {len(rows)} rows for {jobs} jobs")
    for job, row in enumerate(rows, 1):
        if len(row) != jobs:
            raise InputError(f"there are {len(row)} setups after job {job}, for {jobs} jobs")
    return tuple(numbers(row, f"setup from job {job} to job") for job, row in enumerate(rows, 1))


def _per_job(
    attribute: Attribute, values: Iterable[Any] | None, jobs: int
) -> tuple[Number, ...] | None:
    if values is None:
        return None
    given = _one_for_each_job(attribute, values, jobs)
    return numbers(given, f"{attribute.name} of job", attribute.signed)


def _due_dates(values: Iterable[Any] | None, jobs: int) -> tuple[Number | None, ...] | None:
    """None if no job has one."""
    given = [] if values is None else _one_for_each_job(DUE, values, jobs)
    if all(date is None for date in given):
        return None
    return numbers_or_none(given, f"{DUE.name} of job", DUE.signed)


def _never_late(shop: Shop, undated: Sequence[bool]) -> Shop:
    """A job with no due date is due at the horizon, which no sequence passes."""
    dates = zip(shop.due, undated, strict=True)
    return replace(shop, due=tuple(shop.horizon if free else date for date, free in dates))


def _one_for_each_job(attribute: Attribute, values: Iterable[Any], jobs: int) -> Sequence[Any]:
    given = items(values, f"the {attribute.name}s")
    if len(given) != jobs:
        raise InputError(f"there are {len(given)} {attribute.name}s for {jobs} jobs")
    return given


def _names(names: Iterable[str] | None, count: int, what: str) -> tuple[str, ...]:
    if names is None:
        return tuple(f"{what[0].upper()}{number}" for number in range(1, count + 1))
    given = tuple(map(str, items(names, f"the {what} names")))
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
    if scale.unit == 1:
        return tuple(cast("Iterable[int]", numbers))
    return tuple(map(int, map(scale.to_solver, numbers)))


def _check_mix(shop: Shop) -> None:
    """Refuses features that contradict each other."""
    for job, lags in enumerate(shop.lags or () if shop.skips else ()):
        if any(lag for machine, lag in enumerate(lags) if machine not in shop.routes[job]):
            raise InputError(f"job {job + 1} has a lag after a machine that it skips")
    if shop.variant is not Variant.BUFFERED and Feature.LAGS in shop.features:
        raise InputError(
            f"a {shop.variant} shop has no buffer to wait in, so it takes no {Feature.LAGS}"
        )
    if shop.variant is Variant.NO_WAIT and shop.downtime:
        raise InputError("a no-wait shop takes no downtime, since a job that pauses would wait")


def _check_parallel(instance: Instance) -> None:
    """Refuses what speaks of one sequence for all machines, or of a shop without buffers."""
    unfit = ("precedence", "frozen")
    titles = [each.title for each in stated_fields(instance) if each.name in unfit]
    if instance.variant != Variant.BUFFERED:
        titles.append(instance.variant)
    if titles:
        raise InputError(f"{Feature.PARALLEL} cannot be combined with {' or '.join(titles)}")


def _check_distributed(instance: Instance) -> None:
    """Refuses powers that fit no speeds, and what the searches for such shops do not have."""
    if instance.power is not None and len(instance.power) != len(instance.speeds or (1,)):
        counts = len(instance.speeds or (1,)), len(instance.power)
        raise InputError("each speed needs one power, but there are {} and {}".format(*counts))
    if instance.idle_power and not instance.power:
        raise InputError("an idle power needs the power of running machines too")
    if instance.speed_per and not instance.speeds:
        raise InputError("a speed for each operation needs speeds")
    stated = stated_fields(instance)
    own = [each.title for each in stated if each in DISTRIBUTED]
    if own and (others := [each.title for each in stated if each not in DISTRIBUTED]):
        raise InputError(f"{own[0]} cannot be combined with {' or '.join(others)}")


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
