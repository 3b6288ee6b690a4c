"""Times the backends, checks that they agree, and prints the tables of docs/reference/backends.md.

All times are CPU seconds on one worker, so they hold on a busy machine too.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import psutil
from markdown_table import Rows, print_table

from exactmo.api.generate import generate
from exactmo.api.solve import solve
from exactmo.api.write import write
from exactmo.core.front import Front

PAIRS = ("makespan,total-tardiness", "makespan,total-flowtime", "total-flowtime,weighted-tardiness")


def timed(problem: Any, limit: float, **options: Any) -> tuple[Front, str]:
    began = cpu_seconds()

    def over(_: object) -> bool:
        return cpu_seconds() - began > limit

    front = solve(problem, workers=1, progress=over, **options)
    return front, f"{cpu_seconds() - began:.2f}" if front.complete else f"over {limit:g}"


def check(front: Front, expected: Sequence[Sequence[object]]) -> None:
    if front.complete and [point.values for point in front] != expected:
        sys.exit(f"{front.instance.name}: {front.stats} gave a different front")


def flow_shops(options: argparse.Namespace) -> Rows:
    yield "size", "objectives", "points", "native", "CP-SAT"
    for jobs in options.jobs:
        instance = generate(jobs=jobs, machines=5, max_weight=9)
        for pair in PAIRS:
            exact, native = timed(instance, options.limit, objectives=pair)
            front, cpsat = timed(instance, options.limit, objectives=pair, backend="cpsat")
            check(front, [point.values for point in exact])
            yield f"{jobs}x5", f"`{pair}`", len(exact), native, cpsat


def one_machine(options: argparse.Namespace) -> Rows:
    """The whole command: start-up, reading, the search, re-evaluation and writing JSON."""
    yield "jobs", "due-date range", "points", "seconds"
    for jobs, due_range in ((100, 0.5), (500, 0.3), (500, 0.4), (500, 0.5), (1000, 0.5)):
        with TemporaryDirectory() as folder:
            source, result = Path(folder, "shop.csv"), Path(folder, "front.json")
            write(generate(jobs=jobs, scheme="morita", due_range=due_range), source)
            command = [sys.executable, "-m", "exactmo", "solve", str(source), "-o", str(result)]
            command += ["--objectives", "total-flowtime,max-tardiness", "--workers", "1"]
            began = cpu_seconds()
            subprocess.run(command, check=True, capture_output=True)
            seconds = cpu_seconds() - began
            yield jobs, due_range, len(json.loads(result.read_text())["points"]), f"{seconds:.2f}"


def cpu_seconds() -> float:
    """Of this process and its children, ended or not. CP-SAT runs in one."""
    this = psutil.Process()
    return sum(sum(process.cpu_times()[:4]) for process in (this, *this.children()))


TABLES = {"flow-shop": flow_shops, "one-machine": one_machine}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=TABLES, help="print one table")
    parser.add_argument("--jobs", type=int, nargs="+", default=[8, 10, 12], help="flow-shop sizes")
    parser.add_argument("--limit", type=float, default=30, help="CPU seconds for each run")
    options = parser.parse_args()
    for name in [options.only] if options.only else TABLES:
        print_table(TABLES[name](options))
        print()


if __name__ == "__main__":
    main()
