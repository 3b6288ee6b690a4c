"""Taillard's benchmark, and the random schemes of the literature."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice
from operator import add

from exactmo.core.errors import InputError
from exactmo.core.scale import Number
from exactmo.flowshop.instance import Instance, check_setups_size, check_size
from exactmo.flowshop.taillard_seeds import SEEDS_BY_SIZE

_TAILLARD = [(*size, seed) for size, seeds in SEEDS_BY_SIZE.items() for seed in seeds]
_MODULUS = 2**31 - 1


def taillard(name: str) -> Instance:
    """One of ``ta001`` to ``ta120``, from Taillard's generator. They have no due dates."""
    match = re.fullmatch(r"ta0*([1-9][0-9]{0,2})", name.lower())
    if match is None or int(match[1]) > len(_TAILLARD):
        raise InputError(f"{name}: there is no such file; built-in names run from ta001 to ta120")
    number = int(match[1])
    jobs, machines, seed = _TAILLARD[number - 1]
    draws = _taillard_times(seed)
    columns = [[next(draws) for _ in range(jobs)] for _ in range(machines)]
    return Instance(zip(*columns, strict=True), name=f"ta{number:03}")


def _taillard_times(seed: int) -> Iterator[int]:
    while True:
        seed = seed * 16807 % _MODULUS
        yield 1 + 99 * seed // _MODULUS


def random_times(jobs: int, machines: int, longest: int, seed: int) -> list[list[int]]:
    """``times[job][machine]``, uniform from 1 to ``longest``."""
    check_size(jobs, machines)
    draws = _uniform(1, longest, f"times {seed}")
    return [[next(draws) for _ in range(machines)] for _ in range(jobs)]


def random_due_dates(
    times: Sequence[Sequence[Number | Fraction]],
    tardiness_factor: Fraction,
    due_range: Fraction,
    seed: int,
) -> list[int]:
    """Daniels and Chambers (1990): whole numbers, uniform in ``P * (1 - T ± R / 2)``.

    ``P`` estimates the makespan as ``jobs + machines - 1`` mean times. On one machine it is the
    total time, which makes this Morita's scheme too. Due dates may come out below zero.
    """
    jobs, machines = len(times), len(times[0])
    period = Fraction(sum(map(sum, times))) * (jobs + machines - 1) / (jobs * machines)
    middle, half = period * (1 - tardiness_factor), period * due_range / 2
    earliest, latest = math.ceil(middle - half), math.floor(middle + half)
    if earliest > latest:
        earliest = latest = round(middle)
    draws = _uniform(earliest, latest, f"due {seed}")
    return [next(draws) for _ in range(jobs)]


def due_dates_for(
    instance: Instance, tardiness_factor: Fraction, due_range: Fraction, seed: int
) -> list[int]:
    """Each time counts with its mean setup. With release dates or parallel machines, no job is due
    before it can end.
    """
    times: list[list[Number | Fraction]] = [[time or 0 for time in row] for row in instance.times]
    for machine, matrix in enumerate(instance.setups or ()):
        for job, column in enumerate(zip(*matrix, strict=True)):
            time = instance.times[job][machine]
            mean = Fraction(sum(column)) / instance.jobs
            times[job][machine] = Fraction(0) if time is None else Fraction(time) + mean
    if instance.parallel:  # a stage's machines share its load
        times = [
            [Fraction(t) / c for t, c in zip(row, instance.parallel, strict=True)] for row in times
        ]
    due = random_due_dates(times, tardiness_factor, due_range, seed)
    if instance.parallel or any(instance.release or ()):
        work = (sum(filter(None, row)) for row in instance.times)
        return list(
            map(max, due, map(math.ceil, map(add, instance.release or [0] * instance.jobs, work)))
        )
    return due


def random_release_dates(jobs: int, latest: int, seed: int) -> list[int]:
    return list(islice(_uniform(0, latest, f"release {seed}"), jobs))


def random_setups(jobs: int, machines: int, longest: int, seed: int) -> list[list[list[int]]]:
    """Uniform from 1 to ``longest``, and none before a machine's first job, as in Ruiz's sets."""
    check_setups_size(jobs, machines)
    draws, every = _uniform(1, longest, f"setups {seed}"), range(jobs)
    return [
        [[0 if before == after else next(draws) for after in every] for before in every]
        for _ in range(machines)
    ]


def with_random_skips(
    times: Sequence[Sequence[Number | None]], chance: Fraction, seed: int
) -> list[list[Number | None]]:
    """Each operation is left out with this chance, but every job keeps one."""
    draws, rows = _uniform(0, _MODULUS - 1, f"skips {seed}"), []
    for row in times:
        lots = {at: next(draws) for at, time in enumerate(row) if time is not None}
        bar = min(math.ceil(chance * _MODULUS), max(lots.values()))
        rows.append([time if lots.get(at, 0) >= bar else None for at, time in enumerate(row)])
    return rows


def random_weights(jobs: int, heaviest: int, seed: int) -> list[int]:
    draws = _uniform(1, heaviest, f"weights {seed}")
    return [next(draws) for _ in range(jobs)]


def _uniform(low: int, high: int, seed: str) -> Iterator[int]:
    import random  # which Taillard's instances do without

    # Of a seeded generator's methods, Python promises only ``random`` never to change.
    source = random.Random(seed)
    while True:
        yield low + int(source.random() * 2**53) * (high - low + 1) // 2**53
