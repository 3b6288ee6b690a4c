"""Holds published 0/1 models against their fronts, beside two peers, for docs/benchmarks.md."""

from __future__ import annotations

import argparse
import sys
from math import floor
from pathlib import Path
from statistics import geometric_mean

from many_objectives import with_grid
from model_runs import Model
from model_sets import sets_in
from models import HERE, Front, cell, run
from places import Place, machine_note

OPEN = "not closed"
PATIENCE, LEAST_SECONDS = 3, 15  # a peer gets so many times exactmo's time, and at least so long


def measure(name: str, model: Model, front: Front, options: argparse.Namespace) -> dict[str, str]:
    """The second peer is stopped once it is slower than the first."""
    ours = run(sys.executable, "exactmo", model, options.time_limit)
    if not (ours.front == front if ours.closed else ours.front <= front):
        sys.exit(f"{name}: the front is not the published one")
    left = f"{OPEN} in {options.time_limit:g} s, with {len(ours.front)} proven"
    row = {
        "Model": f"`{name}`",
        "Points": str(len(front)),
        "exactmo": f"{ours.with_imports:.1f}" if ours.closed else left,
    }
    limit, peers = max(PATIENCE * ours.with_imports, LEAST_SECONDS), []
    for title, solver, told in (
        ("pyaugmecon", "pyaugmecon-glpk", with_grid(model, front)),
        ("HiGHS loop", "highs-loop", model if len(model.costs) == 2 else None),
    ):
        row[title] = ""
        if ours.closed and told:
            peers.append(peer := run(options.peers, solver, told, limit))
            row[title] = cell(peer._replace(seconds=peer.with_imports), front)
            limit = peer.with_imports
    if not peers:
        return row | {"Ratio": ""}
    ratio = floor(10 * min(peer.with_imports for peer in peers) / ours.with_imports) / 10
    return row | {"Ratio": f"{'over ' * (not any(peer.closed for peer in peers))}{ratio}"}


def summary(rows: list[dict[str, str]]) -> str:
    ratios = [float(row["Ratio"].split()[-1]) for row in rows if row["Ratio"]]
    left = ", ".join(row["Model"] for row in rows if OPEN in row["exactmo"]) or "none"
    mean = f"at least {floor(10 * geometric_mean(ratios)) / 10}" if ratios else "not known"
    return f"The geometric mean of the {len(ratios)} ratios is {mean}. Not closed: {left}."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", required=True, help="a Python with pyaugmecon and highspy")
    parser.add_argument("--sets", type=Path, required=True, help="the folder of the five sets")
    parser.add_argument("--time-limit", type=float, default=600, help="exactmo's, in seconds")
    parser.add_argument("--only", nargs="+", help="measure these rows, and keep the others")
    options = parser.parse_args()
    place = Place(HERE.parents[1] / "docs" / "benchmarks.md", "published-models")
    rows = {row["Model"]: row for row in place.rows()} if options.only else {}
    sets = list(sets_in(options.sets))
    if unknown := set(options.only or ()).difference(name for name, _, _ in sets):
        parser.error(f"no such set: {', '.join(sorted(unknown))}")
    for name, model, front in sets:
        if name in (options.only or [name]):
            row = rows[f"`{name}`"] = measure(name, model, front, options)
            print(*row.values(), sep=" | ", flush=True)
            ordered = [rows[key] for key in (f"`{each[0]}`" for each in sets) if key in rows]
            place.write(ordered, summary(ordered), machine_note())


if __name__ == "__main__":
    main()
