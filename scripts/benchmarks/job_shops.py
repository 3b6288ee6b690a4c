"""Times the fronts of random job shops beside a loop around CP-SAT, for docs/benchmarks.md."""

from __future__ import annotations

import argparse
import json
import random
import subprocess
import sys
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

Jobs = list[list[tuple[int, int]]]
"""For each job, its machines and times in order."""

Built = tuple[cp_model.CpModel, Any, Any]
"""A model, its makespan and its total flowtime."""

Points = list[list[int]]

OUTWEIGHS = 20_000  # more than any flowtime on these fronts


def random_jobs(size: int, seed: int) -> Jobs:
    rng = random.Random(seed)
    return [[(k, rng.randint(1, 99)) for k in rng.sample(range(size), size)] for _ in range(size)]


def textbook(jobs: Jobs) -> Built:
    model, horizon = cp_model.CpModel(), sum(time for job in jobs for _, time in job)
    machines: list[list[cp_model.IntervalVar]] = [[] for _ in jobs[0]]
    ends = []
    for job in jobs:
        end: Any = 0
        for machine, duration in job:
            start = model.new_int_var(0, horizon, "")
            model.add(start >= end)
            machines[machine].append(model.new_fixed_size_interval_var(start, duration, ""))
            end = start + duration
        ends.append(end)
    for intervals in machines:
        model.add_no_overlap(intervals)
    makespan = model.new_int_var(0, horizon, "")
    model.add_max_equality(makespan, ends)
    return model, makespan, sum(ends)


def pyjobshop(jobs: Jobs) -> Built:
    from pyjobshop import Model
    from pyjobshop.solvers.ortools.CPModel import CPModel

    shop = Model()
    machines = [shop.add_machine() for _ in jobs[0]]
    for route in jobs:
        job = shop.add_job()
        tasks = [shop.add_task(job) for _ in route]
        for task, (machine, duration) in zip(tasks, route, strict=True):
            shop.add_mode(task, machines[machine], duration)
        for before, after in pairwise(tasks):
            shop.add_end_before_start(before, after)
    built = CPModel(shop.data())
    variables = built.variables
    return built.model, variables.makespan_var, sum(job.end for job in variables.job_vars)


def loop(model: cp_model.CpModel, makespan: Any, flowtime: Any) -> Points:
    """One solve for each point, with ties settled by a weight, on CP-SAT's default settings."""
    solver, points = cp_model.CpSolver(), []
    model.minimize(OUTWEIGHS * makespan + flowtime)
    while solver.solve(model) == cp_model.OPTIMAL:
        points.append([solver.value(makespan), solver.value(flowtime)])
        model.add(flowtime < points[-1][1])
    return points


def ours(model: cp_model.CpModel, makespan: Any, flowtime: Any) -> Points:
    import exactmo

    points: Points = exactmo.solve(
        exactmo.ModelProblem(model, [makespan, flowtime])
    ).values.tolist()
    return points


BUILDERS: dict[str, Callable[[Jobs], Built]] = {"textbook": textbook, "PyJobShop": pyjobshop}
SOLVERS = {"exactmo": ours, "loop": loop}


def measure(builder: str, size: int, count: int) -> dict[str, object]:
    """Each front takes a process of its own, so that start-up counts. The solvers take turns."""
    seconds, points = dict.fromkeys(SOLVERS, 0.0), 0
    for seed in range(count):
        fronts = []
        for solver in SOLVERS:
            command = [sys.executable, __file__, "--one", solver, builder, str(size), str(seed)]
            began = time.perf_counter()
            fronts.append(json.loads(subprocess.check_output(command)))
            seconds[solver] += time.perf_counter() - began
        if fronts[0] != fronts[1]:
            sys.exit(f"{builder}, {size}x{size}, seed {seed}: the fronts differ")
        points += len(fronts[0])
    return {
        "Model": builder,
        "Shops": f"{count} of {size}x{size}",
        "Points": points,
        **{solver: f"{total:.1f}" for solver, total in seconds.items()},
        "exactmo over the loop": f"{seconds['exactmo'] / seconds['loop']:.2f}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--one", nargs=4, help=argparse.SUPPRESS)
    parser.add_argument("--size", type=int, default=6, help="how many jobs, and machines")
    parser.add_argument("--count", type=int, default=6, help="how many shops")
    parser.add_argument(
        "--only", choices=list(BUILDERS), help="measure this row, and keep the other"
    )
    options = parser.parse_args()
    if options.one:
        solver, builder, size, seed = options.one
        print(SOLVERS[solver](*BUILDERS[builder](random_jobs(int(size), int(seed)))))
        return
    from places import Place  # which loads exactmo, and must not slow the loop down

    place = Place(Path(__file__).resolve().parents[2] / "docs" / "benchmarks.md", "job-shops")
    kept = {row["Model"]: row for row in place.rows() if options.only not in (None, row["Model"])}
    place.fill(kept.get(name) or measure(name, options.size, options.count) for name in BUILDERS)


if __name__ == "__main__":
    main()
