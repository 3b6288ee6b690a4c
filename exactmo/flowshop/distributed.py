"""The reference timing of a shop with several factories or speeds, in plain Python integers.

A schedule is a sequence with two details, both by job: ``factory``, and ``speed``, an index into
the speeds or a row with one for each machine. Each factory makes its jobs in the order of the
sequence. Every operation starts as early as it can, since no objective gains by a later start.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from exactmo.core.details import detailed, details_of
from exactmo.core.errors import InputError
from exactmo.core.space import Decision
from exactmo.flowshop.data import ShopData, Speeds, Timed
from exactmo.flowshop.timetable import Timetable

FACTORY, SPEED = "factory", "speed"

Speed = int | Sequence[int]
AnyShop = TypeVar("AnyShop", bound=ShopData)


def speed_row(shop: ShopData, speed: Speed) -> Sequence[int]:
    return (speed,) * shop.machines if isinstance(speed, int) else speed


def along_route(shop: ShopData, job: int, speeds: Sequence[int]) -> Speed:
    """From one speed, or from one for each machine that the job visits."""
    if len(set(speeds)) == 1:
        return speeds[0]
    if len(speeds) != len(shop.routes[job]):
        raise InputError(f"it needs one speed, or {len(shop.routes[job])}")
    chosen = dict(zip(shop.routes[job], speeds, strict=True))
    return [chosen.get(machine, speeds[0]) for machine in range(shop.machines)]


def durations(shop: ShopData, job: int, speed: Speed) -> tuple[int, ...]:
    paces = (shop.speeds or Speeds()).paces
    slowest, row = max(paces), zip(shop.times[job], speed_row(shop, speed), strict=True)
    return tuple([time // slowest * paces[each] for time, each in row])


def at_best_speed(shop: AnyShop) -> AnyShop:
    """One factory in which every job runs at the fastest speed."""
    fastest = (shop.speeds or Speeds()).fastest
    times = tuple(durations(shop, job, fastest) for job in range(shop.jobs))
    return replace(shop, times=times, factories=1, speeds=None)


def charge(shop: ShopData, job: int, speed: Speed) -> int:
    """The energy of a job's operations, less what their machines would use standing still."""
    speeds = shop.speeds or Speeds()
    row = zip(durations(shop, job, speed), speed_row(shop, speed), strict=True)
    return sum(time * (speeds.power[each] - speeds.idle) for time, each in row)


def speeds_of(shop: ShopData, sequence: Sequence[int]) -> Sequence[Speed]:
    return details_of(sequence).get(SPEED) or ((shop.speeds or Speeds()).usual,) * shop.jobs


def timed(shop: ShopData, sequence: Sequence[int]) -> list[Timed]:
    """Without the detail ``factory``, each job goes to the first factory that ends it soonest."""
    factories = [Timetable(shop) for _ in range(shop.factories)]
    given, speeds, jobs = details_of(sequence).get(FACTORY), speeds_of(shop, sequence), []
    for job in sequence:
        times = durations(shop, job, speeds[job])
        choices = [given[job]] if given else range(shop.factories)
        ways = ((factories[each].times_of(job, 0, times=times), each) for each in choices)
        way, factory = min(ways, key=lambda pair: pair[0].end)
        factories[factory].enter(way)
        if factory:
            way = way._replace(stays=tuple(stay._replace(copy=factory) for stay in way.stays))
        jobs.append(way)
    return jobs


def energy(shop: ShopData, sequence: Sequence[int], jobs: Iterable[Timed]) -> int:
    """``jobs`` is the sequence, timed. A factory that makes nothing uses none."""
    if shop.speeds is None:
        return 0
    makespans, speeds, total = [0] * shop.factories, speeds_of(shop, sequence), 0
    for each in jobs:
        factory = each.stays[0].copy
        makespans[factory] = max(makespans[factory], each.end)
        total += charge(shop, each.job, speeds[each.job])
    return total + shop.speeds.idle * shop.machines * sum(makespans)


def decision(
    shop: ShopData, factories: Iterable[Iterable[int]], speeds: Sequence[Speed]
) -> Decision:
    """From each factory's jobs in order, and each job's speed."""
    places = {job: factory for factory, jobs in enumerate(factories) for job in jobs}
    details: dict[str, Any] = {}
    if shop.factories > 1:
        details[FACTORY] = [places[job] for job in range(shop.jobs)]
    if shop.speeds:
        details[SPEED] = [speed_row(shop, s) if shop.speeds.per_operation else s for s in speeds]
    return detailed(places, details)


def orders(shop: ShopData, sequence: Sequence[int]) -> list[list[int]]:
    """Each factory's jobs."""
    factories = [list[int]() for _ in range(shop.factories)]
    given = details_of(sequence).get(FACTORY)
    given = given or {each.job: each.stays[0].copy for each in timed(shop, sequence)}
    for job in sequence:
        factories[given[job]].append(job)
    return factories


def check_factories(shop: ShopData, factories: Any) -> None:
    if len(factories) != shop.jobs or not are_indices(factories, shop.factories):
        raise InputError(f"each job needs a factory, by its index from 0 to {shop.factories - 1}")


def check_speeds(shop: ShopData, given: Any) -> None:
    speeds = shop.speeds or Speeds()
    rows = [speed_row(shop, each) for each in given]
    if len(rows) != shop.jobs or not all(are_indices(row, len(speeds.paces)) for row in rows):
        raise InputError(f"each job needs a speed, by its index from 0 to {len(speeds.paces) - 1}")
    if any(len(row) != shop.machines for row in rows):
        raise InputError(f"a job has one speed, or one for each of the {shop.machines} machines")
    if not speeds.per_operation and any(len(set(row)) > 1 for row in rows):
        raise InputError("a job changes its speed between machines; give --speed-per operation")


def are_indices(values: Iterable[object], count: int) -> bool:
    return all(type(value) is int and 0 <= value < count for value in values)
