"""Times knapsack and assignment fronts beside two peers, for docs/benchmarks.md."""

from __future__ import annotations

import argparse
import json
import os
import random
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from math import inf, isqrt
from operator import le
from pathlib import Path
from statistics import geometric_mean
from subprocess import Popen
from tempfile import TemporaryDirectory, TemporaryFile
from typing import NamedTuple

import psutil
from knapsack import knapsack_numbers, published_front
from model_runs import Model
from places import Place, machine_note

HERE = Path(__file__).resolve().parent
Front = set[tuple[int, ...]]


class Result(NamedTuple):
    seconds: float
    with_imports: float
    front: Front


def knapsack(profits: list[list[int]], weights: list[list[int]], capacities: list[int]) -> Model:
    items = list(range(len(profits[0])))
    rows = [(items, row, 0, most) for row, most in zip(weights, capacities, strict=True)]
    return Model([[-profit for profit in row] for row in profits], rows)


def random_knapsack(items: int, rows: int) -> Model:
    """After Zitzler and Thiele: numbers from 10 to 100, and room for half the weight."""
    rng = random.Random(1)
    numbers = [[rng.randint(10, 100) for _ in range(items)] for _ in range(2 + rows)]
    return knapsack(numbers[:2], numbers[2:], [sum(row) // 2 for row in numbers[2:]])


def assignment(costs: list[list[int]]) -> Model:
    """Each objective's costs are a square matrix, row after row."""
    size, cells = isqrt(len(costs[0])), list(range(len(costs[0])))
    lines = [line for k in range(size) for line in (cells[k * size :][:size], cells[k::size])]
    return Model(costs, [(line, [1] * size, 1, 1) for line in lines])


def random_assignment(size: int, most: int) -> Model:
    rng = random.Random(1)
    return assignment([[rng.randint(0, most) for _ in range(size * size)] for _ in range(2)])


def models(folder: Path) -> Iterator[tuple[str, Model, Front | None]]:
    for name in ("2KP50-11", "2KP50-50", "2KP100-50"):
        first, second, weights, capacity = knapsack_numbers(path := folder / f"{name}.dat")
        known: Front = {(-one, -two) for one, two in published_front(path)}
        yield name, knapsack([first, second], [weights], [capacity]), known
    for items, rows in ((50, 2), (200, 1)):
        yield f"knapsack-{items}x{rows}", random_knapsack(items, rows), None
    for size, most in ((15, 20), (25, 20), (25, 100), (40, 20)):
        yield f"assignment-{size}-{most}", random_assignment(size, most), None


def run(python: str, solver: str, model: Model) -> Result:
    result = run_within(python, solver, model, inf)
    assert result is not None
    return result


def run_within(
    python: str, solver: str, model: Model, limit: float, cpu: bool = False
) -> Result | None:
    """None if the process has not ended after so many seconds.

    With ``cpu``, all seconds are the CPU time of the whole process and its children.
    """
    with TemporaryDirectory() as folder, TemporaryFile() as output, TemporaryFile() as errors:
        (path := Path(folder, "model.json")).write_text(json.dumps(model))
        began, used = time.perf_counter(), 0.0
        command = [python, str(HERE / "model_runs.py"), solver, str(path)]
        environment = os.environ | {"TMPDIR": folder}
        with Popen(
            command, stdout=output, stderr=errors, env=environment, process_group=0
        ) as child:
            try:
                while used < limit and child.poll() is None:
                    time.sleep(0.1 if cpu else 0.005)
                    used = max(used, cpu_seconds(child.pid)) if cpu else time.perf_counter() - began
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(child.pid, signal.SIGKILL)
        if used >= limit:
            return None
        output.seek(0)
        errors.seek(0)
        if child.returncode:
            sys.exit(f"{solver} failed:\n{errors.read()[-2000:].decode(errors='replace')}")
        seconds, points = json.loads(output.read().splitlines()[-1])
    return Result(used if cpu else seconds, used, set(map(tuple, points)))


def cpu_seconds(pid: int) -> float:
    total, parent = 0.0, psutil.Process(pid)
    for process in (parent, *parent.children(recursive=True)):
        with suppress(psutil.Error):
            total += sum(process.cpu_times()[:4])
    return total


def cell(peer: Result, front: Front) -> str:
    """Ends the benchmark if the peer has a point that the front does not match or beat."""
    for point in peer.front:
        if not any(all(map(le, own, point)) for own in front):
            sys.exit(f"a peer's point {point} beats the front")
    lost = len(front - peer.front)
    return f"{peer.seconds:.1f}" + f" (loses {lost})" * bool(lost)


def measure(
    name: str, model: Model, known: Front | None, options: argparse.Namespace
) -> dict[str, str]:
    ours, alone = (run(sys.executable, solver, model) for solver in ("exactmo", "one-worker"))
    if not ours.front == alone.front == (known or ours.front):
        sys.exit(f"{name}: the fronts differ")
    seconds = [second for _, second in ours.front]
    model = model._replace(span=max(seconds) - min(seconds))
    solvers = f"pyaugmecon-{options.solver}", "highs-loop"
    peers = [run(options.peers, solver, model) for solver in solvers]
    return {
        "Model": name,
        "Points": str(len(ours.front)),
        "exactmo": f"{ours.seconds:.2f}",
        "One worker": f"{alone.seconds:.2f}",
        "pyaugmecon": cell(peers[0], ours.front),
        "HiGHS loop": cell(peers[1], ours.front),
        "Ratio": f"{min(peer.seconds for peer in peers) / ours.seconds:.1f}",
        "With imports": f"{min(peer.with_imports for peer in peers) / ours.with_imports:.1f}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", required=True, help="a Python with pyaugmecon and highspy")
    parser.add_argument("--knapsacks", type=Path, required=True, help="vOptLib's .dat and .min")
    parser.add_argument("--solver", default="glpk", help="for pyaugmecon: glpk, cbc or highs")
    parser.add_argument("--only", nargs="+", help="measure these rows, and keep the others")
    options = parser.parse_args()
    place = Place(HERE.parents[1] / "docs" / "benchmarks.md", "models")
    rows = {row["Model"]: row for row in place.rows()} if options.only else {}
    for name, model, known in models(options.knapsacks):
        if name in (options.only or [name]):
            rows[name] = measure(name, model, known, options)
            print(*rows[name].values(), sep=" | ", flush=True)
            ratio, whole = (
                geometric_mean(float(row[title]) for row in rows.values())
                for title in ("Ratio", "With imports")
            )
            means = (
                f"The geometric mean of the ratios is {ratio:.1f}, and {whole:.1f} with imports."
            )
            place.write(list(rows.values()), means, machine_note())


if __name__ == "__main__":
    main()
