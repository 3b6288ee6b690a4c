"""Measures shops with several factories or speeds beside CP-SAT, for docs/benchmarks.md.

The row `fronts` also rewrites instances/distributed-fronts.csv. Exits with an error if a proof
contradicts a published value or CP-SAT.
"""

from __future__ import annotations

import argparse
import csv
import time
from collections.abc import Callable, Sequence
from functools import partial
from operator import le
from pathlib import Path
from typing import Any, NamedTuple

import psutil
from best_known import gap_text
from front_tables import ROOT, SEED
from places import Place, machine_note

import exactmo
from exactmo import Front, Instance
from exactmo.flowshop.sequences import sequence_text

CATALOGUE = ROOT / "instances" / "distributed-fronts.csv"
SPEEDS: dict[str, Any] = {"speeds": "1.2,1,0.8", "power": "1.5,1,0.6", "idle_power": "0.05"}
LIMITS = {"workers": 2, "memory_limit": "4G"}


class Case(NamedTuple):
    title: str
    shops: Callable[[Path], Sequence[Instance]]
    question: Callable[..., Front]
    limit: float  # seconds for each shop


class Run(NamedTuple):
    front: Front
    seconds: float
    cpu_seconds: float


def published_shops(data: Path) -> list[Instance]:
    return list(map(exactmo.read, sorted((data / "distributed").glob("I_*.txt"))))


def with_speeds(jobs: int, _: Path) -> list[Instance]:
    return [exactmo.generate(jobs=jobs, machines=5, seed=SEED + at, **SPEEDS) for at in range(3)]


def taillards(name: str, factories: int, _: Path) -> list[Instance]:
    return [exactmo.read(name, factories=factories)]


least_tardiness = partial(exactmo.optimize, minimize="total-tardiness")
CASES = {
    "tardiness": Case(
        "Naderi and Ruiz's, least total tardiness", published_shops, least_tardiness, 60
    ),
    "fronts": Case("The same, makespan and total tardiness", published_shops, exactmo.solve, 60),
    "ta001": Case("`ta001` in 2 factories", partial(taillards, "ta001", 2), exactmo.solve, 600),
    "gap": Case(
        "`ta061` (100x5) in 4 factories", partial(taillards, "ta061", 4), exactmo.solve, 60
    ),
    "ten": Case("10x5, three speeds", partial(with_speeds, 10), exactmo.solve, 120),
    "fifteen": Case("15x5, three speeds", partial(with_speeds, 15), exactmo.solve, 120),
}


def timed(case: Case, shop: Instance, **options: Any) -> Run:
    def clocks() -> tuple[float, float]:
        return time.perf_counter(), sum(psutil.Process().cpu_times()[:4])

    before = clocks()
    front = case.question(shop, **LIMITS, **options)
    return Run(front, *(end - start for start, end in zip(before, clocks(), strict=True)))


def outcome(runs: Sequence[Run]) -> str:
    gaps = [run.front.stats["gap"] for run in runs if not run.front.complete]
    proven = f"{len(runs) - len(gaps)} of {len(runs)} proven"
    return f"{proven}, gap {'up to ' * (len(gaps) > 1)}{gap_text(max(gaps))}" if gaps else proven


def check(ours: Front, other: Front) -> None:
    """Neither may have a schedule that beats a proven point of the other."""
    for proof, rival in ((ours, other), (other, ours)):
        for point in (each.values for each in proof if each.proven):
            if any(p.values != point and all(map(le, p.values, point)) for p in rival):
                raise SystemExit(f"FALSE PROOF on {ours.instance.name}: {point} is dominated")


def check_published(fronts: Sequence[Front], data: Path) -> None:
    with (data / "published" / "distributed-tardiness.csv").open(newline="") as table:
        best = {row["problem_id"]: float(row["Best"]) for row in csv.DictReader(table)}
    for front in fronts:
        name, least = front.instance.name, front[-1].values[-1]
        if front.complete and least != best[name]:
            raise SystemExit(f"{name}: {least} is proven, and {best[name]} is published")


def write_catalogue(fronts: Sequence[Front]) -> None:
    with CATALOGUE.open("w", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["instance", *fronts[0].objectives, "sequence"])
        for front in (each for each in fronts if each.complete):
            name = front.instance.name
            table.writerows([name, *p.values, sequence_text(p.sequence, None)] for p in front)


def measure(name: str, options: argparse.Namespace) -> dict[str, object]:
    case = CASES[name]
    shops = case.shops(options.data)
    runs = [timed(case, shop, time_limit=case.limit) for shop in shops]
    fronts = [run.front for run in runs]
    if case.shops is published_shops:
        check_published(fronts, options.data)
    if name == "fronts":
        write_catalogue(fronts)
    rivals, step = [], -(-len(shops) // (options.sample if len(shops) > 3 else 1))
    for shop, front in list(zip(shops, fronts, strict=True))[::step]:
        try:
            rivals.append(timed(case, shop, backend="cpsat", time_limit=options.cpsat_seconds))
        except exactmo.InputError:
            break
        check(front, rivals[-1].front)
    return {
        "Case": case.title,
        "Result": outcome(runs),
        "Most points": max(map(len, fronts)),
        "Slowest, seconds": f"{max(run.seconds for run in runs):.1f}",
        "Its CPU seconds": f"{max(runs, key=lambda run: run.seconds).cpu_seconds:.1f}",
        "CPU seconds in all": f"{sum(run.cpu_seconds for run in runs):.0f}",
        "CP-SAT": f"{outcome(rivals)} in {options.cpsat_seconds:g} s" if rivals else "too large",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("data", type=Path, help="holds distributed/ and published/distributed-tardiness.csv")
    add("--only", nargs="+", choices=list(CASES), default=list(CASES))
    add("--cpsat-seconds", type=float, default=60, help="CP-SAT's time limit for each shop")
    add("--sample", type=int, default=6, help="how many of the published shops CP-SAT gets")
    options = parser.parse_args()
    place = Place(ROOT / "docs" / "benchmarks.md", "factories")
    for name in options.only:
        row = measure(name, options)
        print(*row.values(), sep=" | ", flush=True)
        rows: dict[object, Any] = {each["Case"]: each for each in place.rows()}
        rows[row["Case"]] = row
        place.write([rows[c.title] for c in CASES.values() if c.title in rows], machine_note())


if __name__ == "__main__":
    main()
