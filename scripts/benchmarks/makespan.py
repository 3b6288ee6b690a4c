"""Proves the least makespan of Taillard's instances, for docs/explanation/depth-first.md.

Exits with an error if a proven value differs from the published one.
"""

from __future__ import annotations

import argparse
import csv
import time
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from statistics import median

from markdown_table import Rows, print_table

import exactmo


@dataclass(frozen=True)
class Result:
    name: str
    size: str
    proven: bool
    seconds: float
    cpu_seconds: float


def measure(row: dict[str, str], workers: int, limit: float) -> Result:
    began, cpu_began = time.perf_counter(), time.process_time()
    front = exactmo.optimize(row["name"], "makespan", workers=workers, time_limit=limit)
    seconds, cpu_seconds = time.perf_counter() - began, time.process_time() - cpu_began
    value, published = front.stats["value"], int(row["optimal_makespan"])
    if not front.stats["lower_bound"] <= published <= value:
        raise SystemExit(f"{row['name']}: {front.stats} contradicts the published {published}")
    size = f"{row['jobs']}x{row['machines']}"
    return Result(row["name"], size, front.complete, seconds, cpu_seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("optima", type=Path, help="a CSV file with name, jobs, machines and optimal_makespan")
    add("--workers", type=int, default=2)
    add("--time-limit", type=float, default=60, help="seconds for each instance")
    add("--most-machines", type=int, default=10)
    arguments = parser.parse_args()
    with arguments.optima.open(newline="") as table:
        results = [
            measure(row, arguments.workers, arguments.time_limit)
            for row in csv.DictReader(table)
            if row["optimal_makespan"] and int(row["machines"]) <= arguments.most_machines
        ]
    print_table(summary(results))


def summary(results: list[Result]) -> Rows:
    yield "Instances", "Size", "Proven", "Median, s", "Slowest", "Its time, s", "Its CPU time, s"
    for size, members in groupby(results, key=lambda result: result.size):
        group = list(members)
        slowest = max(group, key=lambda result: result.seconds)
        yield (
            f"{group[0].name} to {group[-1].name}",
            size,
            f"{sum(result.proven for result in group)} of {len(group)}",
            f"{median(result.seconds for result in group):.3f}",
            slowest.name,
            f"{slowest.seconds:.2f}",
            f"{slowest.cpu_seconds:.2f}",
        )


if __name__ == "__main__":
    main()
