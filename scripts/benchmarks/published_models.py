"""Holds published 0/1 models against their fronts, beside two peers, for docs/benchmarks.md."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from statistics import geometric_mean

from many_objectives import with_grid
from model_runs import Model
from model_sets import sets_in
from models import HERE, Front, cell, run_within
from places import Place, machine_note

OPEN = "not closed"


def measure(name: str, model: Model, front: Front, options: argparse.Namespace) -> dict[str, str]:
    """A peer that does not finish is charged the limit, so the ratio is then a lower bound."""
    limit, cpu = options.time_limit, options.cpu
    ours = run_within(sys.executable, "exactmo", model, limit, cpu)
    if ours is not None and ours.front != front:
        sys.exit(f"{name}: the front is not the published one")
    row = {
        "Model": f"`{name}`",
        "Points": str(len(front)),
        "Limit": f"{limit:g} s{' of CPU' * cpu}",
    }
    row["exactmo"] = OPEN if ours is None else f"{ours.seconds:.1f}"
    ratios = []
    for title, solver, told in (
        ("pyaugmecon", "pyaugmecon-glpk", with_grid(model, front)),
        ("HiGHS loop", "highs-loop", model if len(model.costs) == 2 else None),
    ):
        row[title] = ""
        if ours and told:
            peer = run_within(options.peers, solver, told, limit, cpu)
            row[title] = cell(peer, front) if peer else OPEN
            ratios.append(((peer.with_imports if peer else limit) / ours.with_imports, not peer))
    ratio, is_bound = min(ratios, default=(0, False))
    return row | {"Ratio": f"{'over ' * is_bound}{ratio:.1f}" if ratios else ""}


def summary(rows: list[dict[str, str]]) -> str:
    ratios = [float(row["Ratio"].split()[-1]) for row in rows if row["Ratio"]]
    left = ", ".join(row["Model"] for row in rows if row["exactmo"] == OPEN) or "none"
    mean = f"at least {geometric_mean(ratios):.1f}" if ratios else "not known"
    return f"The geometric mean of the ratios is {mean}. Not closed within the limit: {left}."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", required=True, help="a Python with pyaugmecon and highspy")
    parser.add_argument("--sets", type=Path, required=True, help="the folder of the five sets")
    parser.add_argument("--time-limit", type=float, default=20, help="seconds; 600 for a full run")
    parser.add_argument("--cpu", action="store_true", help="count CPU time, on a busy machine")
    parser.add_argument("--only", nargs="+", help="measure these rows, and keep the others")
    options = parser.parse_args()
    place = Place(HERE.parents[1] / "docs" / "benchmarks.md", "published-models")
    rows = {row["Model"]: row for row in place.rows()} if options.only else {}
    sets = list(sets_in(options.sets))
    for name, model, front in sets:
        if name in (options.only or [name]):
            row = rows[f"`{name}`"] = measure(name, model, front, options)
            print(*row.values(), sep=" | ", flush=True)
            ordered = [rows[key] for key in (f"`{each[0]}`" for each in sets) if key in rows]
            place.write(ordered, summary(ordered), machine_note())


if __name__ == "__main__":
    main()
