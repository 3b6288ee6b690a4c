"""Measures plans of a planner's weeks, and a new plan at midweek, for docs/benchmarks.md.

Exits with an error if a plan is later than earliest due date first.
"""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from front_tables import ROOT, Cells
from places import Place
from stopwatch import Command, once

import exactmo

START, SHIFTS = "2027-01-11 06:00", "Mon-Fri 06:00-22:00"
NOW, REPAIRED = "2027-01-13 10:00", "2027-01-13 14:00"


def row(week: Path, case: str, objectives: str, flags: Sequence[object], saved: Path) -> Cells:
    """The second objective measures lateness."""
    words = ["plan", week, "--objectives", objectives, "--time-limit", 10, "--workers", 2]
    run = once(Command(ROOT, ["-m", "exactmo", *words, *flags, "-o", saved]))
    plan, measure = json.loads(saved.read_text("utf-8")), objectives.split(",")[1]
    value, floor = plan["values"][measure], plan["lower_bounds"][measure]
    habits = {name: each["values"][measure] for name, each in plan["baselines"].items()}
    if value > habits["edd"]:
        sys.exit(f"{week.name}, {case}: {value} against {habits['edd']} by due dates")
    return {
        "Orders": f"`{week.name}`{case}",
        "Objectives": objectives.replace(",", ", "),
        "As listed": str(habits["as-listed"]),
        "By due date": str(habits["edd"]),
        "The plan": str(value),
        "Proven gap": str(value - floor),
        "Seconds": f"{run.seconds:.1f}",
    }


def rows(weeks: Sequence[Path], scratch: Path) -> Iterator[Cells]:
    dates = ["--start-date", START, "--shifts", SHIFTS]
    for week in weeks:
        for measure in ("tardy-jobs", "total-tardiness"):
            yield row(week, "", f"makespan,{measure}", dates, scratch / f"{week.stem}.json")
    first = weeks[0]
    machines = exactmo.read(first, start_date=START, shifts=SHIFTS).machine_names
    news = ["--previous", scratch / f"{first.stem}.json", "--now", NOW]
    news += ["--down", f"{machines[len(machines) // 2]}={NOW}..{REPAIRED}"]
    for other in ("makespan", "reordered-pairs"):
        yield row(first, " at midweek", f"{other},total-tardiness", news, scratch / "new.json")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weeks", nargs="+", type=Path, help=f"orders for the week from {START}")
    weeks = [path.resolve() for path in parser.parse_args().weeks]
    with TemporaryDirectory() as scratch:
        Place(ROOT / "docs" / "benchmarks.md", "plans").fill(rows(weeks, Path(scratch)))


if __name__ == "__main__":
    main()
