"""Regenerates instances/fronts/: proven makespan-flowtime fronts of Taillard's 20-job instances.

Prints a Markdown row for each instance. A front that does not close in time is not written.
"""

from __future__ import annotations

import argparse
from pathlib import Path

import exactmo

FOLDER = Path(__file__).resolve().parent.parent / "instances" / "fronts"
NAMES = [f"ta{number:03}" for number in range(1, 31)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=NAMES, help="by default ta001 to ta030")
    parser.add_argument("--time-limit", type=float, default=900, help="seconds for each instance")
    parser.add_argument("--folder", type=Path, default=FOLDER)
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    print("| Instance | Points | Least makespan | Least flowtime | Seconds |")
    print("|---|---|---|---|---|")
    for name in options.names:
        front = exactmo.solve(name, "makespan,total-flowtime", time_limit=options.time_limit)
        if front.complete:
            exactmo.write(front, options.folder / f"{name}.json")
            found = f"{len(front)} | {front[0].values[0]} | {front[-1].values[1]}"
        else:
            found = "not closed | |"
        print(f"| {name} | {found} | {front.stats['seconds']:.1f} |", flush=True)


if __name__ == "__main__":
    main()
