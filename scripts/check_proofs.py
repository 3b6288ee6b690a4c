"""Writes and verifies the proofs of docs/explanation/proofs.md, and rewrites their rows.

A case is taNNN, whose front must be the catalogue's; taNNN:flowtime, whose least flowtime must be;
taNNN:GAP, such as ta031:2.5%; or one of Basseur's instances, such as ta_20_10_01.
With --generated, a case is JOBSxMACHINES[-KIND]:OBJECTIVE, such as 50x5-skips:tardy-jobs.
"""

from __future__ import annotations

import argparse
import random
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

sys.path.append(str(Path(__file__).with_name("benchmarks")))

from places import Place, machine_note

import exactmo
from exactmo.documents.proof import Statement

ROOT = Path(__file__).resolve().parent.parent
BASSEUR = ["ta_20_5_01", "ta_20_5_02", "ta_20_10_01", "ta_20_10_02"]
CASES = [*(f"ta{number:03}" for number in range(1, 21)), "ta031:2.5%"]
KINDS: dict[str, dict[str, Any]] = {
    "": {},
    "arrivals": {"max_release": 1500},
    "skips": {"skip_chance": 0.2, "tardiness_factor": 0.5},
    "seconds": {},
}
GENERATED = [
    *(f"50x5{kind}:weighted-tardiness" for kind in ("", "-arrivals", "-seconds", "-skips")),
    "50x5-skips:total-flowtime",
    "50x5:tardy-jobs",
    "20x5-skips:weighted-tardiness",
]
TIME_LIMIT = 30


def check(case: str, basseur: Path | None, folder: Path) -> dict[str, str]:
    name, _, claim = case.partition(":")
    if name.startswith("ta_") and basseur is None:
        sys.exit(f"{name} needs --basseur")
    shop = exactmo.read(basseur / f"{name}.txt" if basseur and name.startswith("ta_") else name)
    proof = folder / f"{case.replace(':', '-')}.json"
    began = time.monotonic()
    if claim == "flowtime":
        front = exactmo.optimize(shop, "total-flowtime", proof=proof)
    else:
        front = exactmo.solve(shop, gap=claim or None, proof=proof)
    statement, costs = verified(shop, front, proof, began)
    proven = [point.values for point in statement.points]
    stored = ROOT / "instances" / "fronts" / f"{name}.json"
    if stored.exists() and not claim.endswith("%"):
        values = [point.values for point in exactmo.read_front(stored)]
        if statement.gap or proven != ([values[-1][1:]] if claim else values):
            sys.exit(f"{case}: the proof is not about the catalogue's values")
    said = {"": f"{len(proven)} points", "flowtime": f"least flowtime {proven[0][0]}"}
    return {"Case": f"`{case}`", "Verified": said.get(claim, f"gap {claim}"), **costs}


def check_generated(case: str, folder: Path) -> dict[str, str]:
    name, _, objective = case.partition(":")
    size, _, kind = name.partition("-")
    jobs, machines = map(int, size.split("x"))
    shop = exactmo.generate(jobs=jobs, machines=machines, seed=2026, max_weight=10, **KINDS[kind])
    if kind == "seconds":  # with no common factor that would undo it
        rng = random.Random(0)
        times = [[60 * time + rng.randint(-30, 29) for time in row] for row in shop.shop.times]
        shop = exactmo.Instance(times, [60 * date for date in shop.shop.due], shop.weights)
    proof, began = folder / f"{case.replace(':', '-')}.json", time.monotonic()
    front = exactmo.solve(shop, ("makespan", objective), time_limit=TIME_LIMIT, proof=proof)
    statement, costs = verified(shop, front, proof, began)
    return {
        "Case": f"`{case}`",
        "Search's gap": "complete" if front.complete else f"{front.stats['gap']:.1%}",
        "Verified": f"gap {statement.gap:.1%}" if statement.gap else f"{len(front)} points",
        **costs,
    }


def verified(
    shop: exactmo.Instance, front: exactmo.Front, proof: Path, began: float
) -> tuple[Statement, dict[str, str]]:
    """What the proof just written states, and what it took."""
    writing = time.monotonic() - began - front.stats["seconds"]
    result = exactmo.verify(shop, proof)
    if result.statement is None:
        sys.exit(f"{proof.stem}: {result.verdict}: {result.reason}")
    return result.statement, {
        "Solving, s": f"{front.stats['seconds']:.1f}",
        "Writing, s": f"{writing:.1f}",
        "Checking, s": f"{result.stats['seconds']:.1f}",
        "Labels, millions": f"{result.stats['labels'] / 1e6:.2f}",
        "File, kB": str(proof.stat().st_size // 1000),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("cases", nargs="*", help="by default ta001 to ta020, ta031:2.5%% and Basseur's four")
    add("--generated", action="store_true", help="the table of generated shops instead")
    add("--basseur", type=Path, metavar="FOLDER", help="holds ta_20_5_01.txt and so on")
    add("--keep", type=Path, metavar="FOLDER", help="where to leave the proofs")
    add(
        "--page",
        type=Path,
        default=ROOT / "docs" / "explanation" / "proofs.md",
        help="the page to rewrite",
    )
    options = parser.parse_args()
    usual = GENERATED if options.generated else CASES + BASSEUR * bool(options.basseur)
    if not (options.cases or options.basseur or options.generated):
        print("without --basseur, Basseur's four instances are left out", file=sys.stderr)
    place = Place(options.page, "generated proofs" if options.generated else "proofs")
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for case in options.cases or usual:
            if options.generated:
                row = check_generated(case, folder)
            else:
                row = check(case, options.basseur, folder)
            print(*row.values(), sep="  ", flush=True)
            rows = {each["Case"]: each for each in [*place.rows(), row]}
            place.write([rows[key] for key in sorted(rows)], machine_note())


if __name__ == "__main__":
    main()
