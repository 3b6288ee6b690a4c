"""Counts the makespan and total tardiness fronts that close, by size and by due dates.

Prints a table for docs/explanation/depth-first.md.
"""

from __future__ import annotations

import argparse
import time
from fractions import Fraction

from markdown_table import Rows, print_table

import exactmo
from exactmo.backends.native import NativeBackend
from exactmo.flowshop.generators import random_due_dates, random_times
from exactmo.flowshop.objectives import Objective

SCHEMES = (("0.2", "0.4"), ("0.35", "0.5"), ("0.4", "1.2"))  # tardiness factor and range
PAIR = (Objective.MAKESPAN, Objective.TOTAL_TARDINESS)


def cpu_seconds(instance: exactmo.Instance, limit: float) -> float | None:
    """None if the front is still open. The limit is on CPU time, all of it for the proof."""
    began = time.process_time()

    class Limited(exactmo.Control):
        def should_stop(self) -> bool:
            return time.process_time() - began > limit

    backend = NativeBackend(instance.shop, PAIR)
    answer = backend.enumerate(backend.space(), Limited(memory=2 << 30))
    return None if isinstance(answer, exactmo.Stopped) else time.process_time() - began


def cell(jobs: int, machines: int, scheme: tuple[str, str], seeds: int, limit: float) -> str:
    results = []
    for seed in range(1, seeds + 1):
        times = random_times(jobs, machines, 99, seed)
        due = random_due_dates(times, Fraction(scheme[0]), Fraction(scheme[1]), seed)
        seconds = cpu_seconds(exactmo.Instance(times, due), limit)
        results.append("open" if seconds is None else f"{seconds:.1f}")
    return ", ".join(results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--jobs", type=int, nargs="+", default=[30, 50])
    add("--machines", type=int, default=5)
    add("--seeds", type=int, default=3)
    add("--time-limit", type=float, default=10, help="CPU seconds for each instance")
    print_table(rows(parser.parse_args()))


def rows(arguments: argparse.Namespace) -> Rows:
    yield "Size", *(f"T = {factor}, R = {width}" for factor, width in SCHEMES)
    for jobs in arguments.jobs:
        cells = (
            cell(jobs, arguments.machines, scheme, arguments.seeds, arguments.time_limit)
            for scheme in SCHEMES
        )
        yield f"{jobs}x{arguments.machines}", *cells


if __name__ == "__main__":
    main()
