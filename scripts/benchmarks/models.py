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
from math import floor, inf, isqrt
from operator import le
from pathlib import Path
from statistics import geometric_mean
from subprocess import Popen
from tempfile import TemporaryDirectory, TemporaryFile
from typing import NamedTuple

from knapsack import knapsack_numbers, published_front
from model_runs import Model
from places import Place, machine_note

HERE = Path(__file__).resolve().parent
Front = set[tuple[int, ...]]


class Result(NamedTuple):
    """Of a run that is not ``closed``, both times are its limit."""

    seconds: float
    with_imports: float
    front: Front
    closed: bool = True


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


def run(python: str, solver: str, model: Model, limit: float | None = None) -> Result:
    """At the limit, in seconds of the whole process, only exactmo is asked for what it has."""
    with TemporaryDirectory() as folder, TemporaryFile() as output, TemporaryFile() as errors:
        (path := Path(folder, "model.json")).write_text(json.dumps(model))
        command = [python, str(HERE / "model_runs.py"), solver, str(path)]
        environment, began = os.environ | {"TMPDIR": folder}, time.perf_counter()
        # A shell's background job inherits a SIGINT that is ignored.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        with Popen(
            command, stdout=output, stderr=errors, env=environment, process_group=0
        ) as child:
            try:
                while child.poll() is None and time.perf_counter() - began < (limit or inf):
                    time.sleep(0.005)
                used, closed = time.perf_counter() - began, child.poll() is not None
                if not closed and solver != "exactmo":
                    return Result(used, used, set(), closed)
                child.send_signal(signal.SIGINT)
                child.wait()
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(child.pid, signal.SIGKILL)
        output.seek(0)
        errors.seek(0)
        if child.returncode:
            sys.exit(f"{solver} failed:\n{errors.read()[-2000:].decode(errors='replace')}")
        seconds, points = json.loads(output.read().splitlines()[-1])
    return Result(seconds if closed else used, used, set(map(tuple, points)), closed)


def cell(peer: Result, front: Front) -> str:
    """Ends the benchmark if the peer has a point that the front does not match or beat."""
    for point in peer.front:
        if not any(all(map(le, own, point)) for own in front):
            sys.exit(f"a peer's point {point} beats the front")
    if not peer.closed:
        return f"over {floor(10 * peer.seconds) / 10}"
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
