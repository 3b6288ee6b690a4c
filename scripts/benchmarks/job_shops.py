"""Times the fronts of random job shops beside a loop around CP-SAT, for docs/benchmarks.md."""

from __future__ import annotations

import argparse
import random
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from math import ceil
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

Jobs = list[list[tuple[int, int]]]
"""For each job, its machines and times in order."""

Built = tuple[cp_model.CpModel, Any, Any]
"""A model, its makespan and its total flowtime."""

Points = Iterator[list[int]]

OUTWEIGHS = 20_000  # more than any flowtime on these fronts
SHOPS = {6: 6, 8: 1}  # by their jobs and machines, how many
SMALL, PATIENCE = 6, 3  # past that size, the loop is stopped after so many times exactmo's time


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
    solver = cp_model.CpSolver()
    model.minimize(OUTWEIGHS * makespan + flowtime)
    while solver.solve(model) == cp_model.OPTIMAL:
        yield [solver.value(makespan), solver.value(flowtime)]
        model.add(flowtime < solver.value(flowtime))


def ours(model: cp_model.CpModel, makespan: Any, flowtime: Any) -> Points:
    import exactmo

    yield from exactmo.solve(exactmo.ModelProblem(model, [makespan, flowtime])).values.tolist()


BUILDERS: dict[str, Callable[[Jobs], Built]] = {"textbook": textbook, "PyJobShop": pyjobshop}
SOLVERS = {"exactmo": ours, "loop": loop}


def run(
    solver: str, builder: str, size: int, seed: int, limit: float | None = None
) -> tuple[float, list[bytes], bool]:
    """The seconds of a process of its own, its points, and whether it was stopped."""
    command = [sys.executable, __file__, "--one", solver, builder, str(size), str(seed)]
    began = time.perf_counter()
    try:
        output, stopped = subprocess.check_output(command, timeout=limit), False
    except subprocess.TimeoutExpired as expired:
        output, stopped = expired.output or b"", True
    return time.perf_counter() - began, output.splitlines(), stopped


def measure(builder: str, size: int, count: int) -> dict[str, object]:
    own, other, points, reached, cut_short = 0.0, 0.0, 0, 0, False
    for seed in range(count):
        seconds, front, _ = run("exactmo", builder, size, seed)
        limit = PATIENCE * seconds if size > SMALL else None
        taken, found, stopped = run("loop", builder, size, seed, limit)
        if found != (front[: len(found)] if stopped else front):
            sys.exit(f"{builder}, {size}x{size}, seed {seed}: the fronts differ")
        own, other, cut_short = own + seconds, other + taken, cut_short or stopped
        points, reached = points + len(front), reached + len(found)
    return {
        "Model": builder,
        "Shops": f"{count} of {size}x{size}",
        "Points": points,
        "exactmo": f"{own:.1f}",
        "Loop": f"stopped at {other:.0f}, with {reached} points" if cut_short else f"{other:.1f}",
        "exactmo over the loop": f"{'under ' * cut_short}{ceil(100 * own / other) / 100:.2f}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--one", nargs=4, help=argparse.SUPPRESS)
    names = [f"{builder}-{size}" for size in SHOPS for builder in BUILDERS]
    parser.add_argument("--only", nargs="+", choices=names, help="measure these, and keep the rest")
    options = parser.parse_args()
    if options.one:
        solver, builder, size, seed = options.one
        for point in SOLVERS[solver](*BUILDERS[builder](random_jobs(int(size), int(seed)))):
            print(point, flush=True)
        return
    from places import Place, machine_note  # which loads exactmo, and must not slow the loop down

    place = Place(Path(__file__).resolve().parents[2] / "docs" / "benchmarks.md", "job-shops")
    old = place.rows() if options.only else []
    rows: dict[str, Mapping[str, object]] = {
        f"{row['Model']}-{row['Shops'].rpartition('x')[2]}": row for row in old
    }
    for name in options.only or names:
        builder, size = name.split("-")
        rows[name] = measure(builder, int(size), SHOPS[int(size)])
        print(*rows[name].values(), sep=" | ", flush=True)
        place.write([rows[each] for each in names if each in rows], machine_note())


if __name__ == "__main__":
    main()
