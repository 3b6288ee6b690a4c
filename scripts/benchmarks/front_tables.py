"""The measurements of docs/benchmarks.md. Each function yields a header and then rows."""

from __future__ import annotations

import argparse
import sys
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from statistics import geometric_mean

from markdown_table import Rows
from stopwatch import Timing, solve, timed

import exactmo

PAPER_INSTANCES = ("ta_20_5_01", "ta_20_5_02", "ta_20_10_01", "ta_20_10_02")
PAPER_SECONDS = {  # Lemesre, Dhaenens and Talbi (2007), Table 1
    "TPM": (6.5, 190, 97_200, 65_040),
    "improved TPM": (3.5, 170, 44_700, 26_580),
    "PPM": (3.3, 170, 32_280, 18_060),
}
METHODS = (("auto", 1), ("auto", 2), ("ppm", 2), ("improved-tpm", 2), ("tpm", 2), ("epsilon", 2))
FRESH_MACHINES = (5, 8, 10, 12, 15)
GROWTH_PER_JOB = 2.5  # roughly, of the time
TAILLARD = ("ta001", "ta011", "ta030")  # ta030 is a 20x20 that the yardstick finishes in minutes


def basseur(options: argparse.Namespace, name: str) -> Path:
    if options.basseur is None:
        sys.exit("this table needs --basseur FOLDER")
    return Path(options.basseur, f"{name}.txt")


def fresh(options: argparse.Namespace, jobs: int, machines: int) -> Path:
    path = Path(options.scratch, f"generated-{jobs}x{machines}.csv")
    instance = exactmo.generate(jobs=jobs, machines=machines, seed=options.seed)
    exactmo.write(instance, path)
    return path


def same_front(first: Timing, *others: Timing) -> None:
    if not all(run.finished and run.values == first.values for run in (first, *others)):
        sys.exit(f"{first.document['instance']['name']}: a run failed or gave another front")


def methods(options: argparse.Namespace) -> Rows:
    yield "Method", "Workers", *(f"`{name}`" for name in PAPER_INSTANCES)
    paths = [basseur(options, name) for name in PAPER_INSTANCES]
    fronts: list[Timing] = []
    for method, workers in METHODS:
        runs = [solve(path, "--method", method, "--workers", workers) for path in paths]
        fronts = fronts or runs
        for first, run in zip(fronts, runs, strict=True):
            same_front(first, run)
        yield f"`{method}`", workers, *map(_cell, runs)
    limit = options.cpsat_limit
    runs = [solve(p, "--backend", "cpsat", "--workers", 2, "--time-limit", limit) for p in paths]
    proven = [sum(point["proven"] for point in run.document["points"]) for run in runs]
    yield "`--backend cpsat`", 2, *map(_limited, runs, proven, fronts)
    loop = Path(__file__).with_name("plain_cpsat.py")
    runs = [timed([sys.executable, loop, path, str(limit), "2"]) for path in paths]
    proven = [len(run.output.splitlines()) for run in runs]
    yield "Plain epsilon loop on CP-SAT", 2, *map(_limited, runs, proven, fronts)
    for method, times in PAPER_SECONDS.items():
        yield f"The paper's {method}, other hardware", 1, *(f"{time:,} s" for time in times)


def _cell(run: Timing) -> str:
    return f"{run.seconds:.2f} s, {run.document['stats']['subproblems']}, {run.megabytes:.0f} MB"


def _limited(run: Timing, proven: int, front: Timing) -> str:
    time = f"{run.seconds:.1f} s" if run.finished else f"over {run.seconds:.0f} s"
    return f"{time}, {proven} of {len(front.values)} points, {run.megabytes:.0f} MB"


def ratios(options: argparse.Namespace) -> Rows:
    yield (
        *("Instance", "Points", "Yardstick", "`auto`, 1 worker", "`auto`, 2", "`ppm`, 2"),
        *("Yardstick / `auto` 1", "`auto` 1 / `auto` 2", "`ppm` 2 / `auto` 2"),
    )
    sources: list[Path | str] = [basseur(options, name) for name in PAPER_INSTANCES]
    sources += [*TAILLARD, *(fresh(options, 20, machines) for machines in FRESH_MACHINES)]
    by_machines: dict[int, list[Sequence[float]]] = defaultdict(list)
    for source in sources:
        one, two = solve(source, "--workers", 1), solve(source, "--workers", 2)
        ppm = solve(source, "--workers", 2, "--method", "ppm")
        same_front(one, two, ppm)
        stick = _yardstick(options, source, one)
        pairs = (stick, one), (one, two), (ppm, two)
        found = [above.seconds / below.seconds for above, below in pairs]
        by_machines[one.document["instance"]["machines"]].append(found)
        over = "" if stick.finished else "over "
        times = [f"{run.seconds:.2f}" for run in (stick, one, two, ppm)]
        shares = [f"{ratio:.2f}" for ratio in found]
        name = f"`{Path(source).stem}`"
        yield name, len(one.values), over + times[0], *times[1:], over + shares[0], *shares[1:]
    for name, rows in (
        ("Geometric mean", list(chain(*by_machines.values()))),
        ("The same, each machine count once", list(map(_means, by_machines.values()))),
    ):
        yield name, *[""] * 5, *(f"**{mean:.2f}**" for mean in _means(rows))


def _means(rows: Sequence[Sequence[float]]) -> Sequence[float]:
    return [geometric_mean(column) for column in zip(*rows, strict=True)]


def _yardstick(options: argparse.Namespace, source: Path | str, ours: Timing) -> Timing:
    if options.yardstick is None:
        sys.exit("this table needs --yardstick PROGRAM")
    shop = exactmo.read(source).shop
    lines = [
        (shop.jobs, shop.machines),
        *zip(shop.due, *zip(*shop.times, strict=True), strict=True),
    ]
    text = "\n".join(" ".join(map(str, line)) for line in lines)
    run = timed([options.yardstick], text, kill_after=options.yardstick_limit)
    values = [tuple(map(int, line.split())) for line in run.output.splitlines()]
    if run.finished and values != ours.values:
        sys.exit(f"{source}: the yardstick gave another front")
    return run


def extremes(options: argparse.Namespace) -> Rows:
    yield "Instance", "Points", "Seconds", "Peak MB"
    run = solve(fresh(options, 10, 5), "--workers", 2)
    yield "`generated-10x5`", len(run.values), f"{run.seconds:.2f}", round(run.megabytes)
    for name in ("ta_20_20_01", "ta_50_5_01"):
        run = solve(basseur(options, name), "--workers", 2, "--time-limit", options.size_limit)
        points = len(run.values) if run.finished else "not closed"
        yield f"`{name}`", points, f"{run.seconds:.1f}", round(run.megabytes)


def sizes(options: argparse.Namespace) -> Rows:
    yield "Machines", "Jobs", "Points", "Seconds", "Peak MB"
    limit = options.size_limit
    for machines in (5, 10):
        jobs, seconds = 15, 0.0
        while seconds * GROWTH_PER_JOB < limit:
            run = solve(fresh(options, jobs, machines), "--workers", 2, "--time-limit", limit)
            points, seconds = len(run.values) if run.finished else "not closed", run.seconds
            yield machines, jobs, points, f"{seconds:.1f}", round(run.megabytes)
            jobs += 2 if seconds * GROWTH_PER_JOB**4 < limit else 1
