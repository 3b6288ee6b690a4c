"""Measures shops with parallel machines beside PyJobShop, for docs/benchmarks.md.

Exits with an error if a bound lies above a published schedule or one of PyJobShop's.
"""

from __future__ import annotations

import argparse
import csv
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from best_known import gap_text, lower_bound
from front_tables import ROOT, SEED, Cells, front_of
from places import Place
from stopwatch import Command, Timing, once

import exactmo

SMALL = ((2, 2, 2), (2, 3, 2), (3, 3, 3))
LARGE = ((3, 3, 3, 3, 3), (2, 4, 3, 2, 3))
COLUMNS = (
    *("Instance", "Published", "Limit", "exactmo", "Over the published", "Seconds (CPU)"),
    *("PyJobShop", "Its seconds (CPU)"),
)


def _verdict(value: int | None, bound: float) -> str:
    if value is None:
        return "no schedule"
    return f"{value}, " + ("proven" if bound >= value else f"gap {gap_text(1 - bound / value)}")


def _seconds(run: Timing) -> str:
    return f"{run.seconds:.1f} ({run.cpu_seconds:.1f})"


class Bench:
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options, self._file = options, scratch / "shop.json"

    def ours(self, shop: exactmo.Instance, words: str, limit: float) -> Timing:
        exactmo.write(shop, self._file)
        words += f" --time-limit {limit} --workers 2 --format=json"
        return once(Command(ROOT, ["-m", "exactmo", *words.split(), self._file]))

    def peer(self, objective: str, limit: float, bound: float) -> tuple[str, Timing]:
        """On the shop that ``ours`` has just had, for which that has proven ``bound``."""
        script = Path(__file__).with_name("pyjobshop_parallel.py")
        run = once(Command(ROOT, [script, self._file, objective, limit, 2], self.options.pyjobshop))
        value, their_bound = json.loads(run.output)
        if value is not None and value < bound:
            sys.exit(f"PyJobShop reaches {value}, under the bound {bound}")
        return _verdict(value, their_bound), run

    def makespans(self) -> Iterator[Cells]:
        runs: list[tuple[Timing, Timing]] = []
        yield from self._makespans("carlier", self.options.proof_seconds, runs)
        ours, theirs = (median(run.seconds for run in each) for each in zip(*runs, strict=True))
        yield dict(
            zip(
                COLUMNS, ["Median", "", "", "", "", f"{ours:.1f}", "", f"{theirs:.1f}"], strict=True
            )
        )
        yield from self._makespans("naderi", self.options.makespan_seconds, runs)

    def _makespans(
        self, family: str, limit: float, runs: list[tuple[Timing, Timing]]
    ) -> Iterator[Cells]:
        data = self.options.data
        text = (data / "published" / f"hybrid-{family}.csv").read_text(encoding="utf-8")
        for row in csv.DictReader(text.splitlines()):
            name = row.get("instance") or f"naderi_{row['number']}"
            ends = (row.get(key) for key in ("makespan", "cpo3600_ub", "cpsat900_ub"))
            best = min(map(int, filter(None, ends)))
            shop = exactmo.read(data / "hybrid" / f"{name}.txt")
            run = self.ours(shop, "optimize --minimize makespan", limit)
            stats = front_of(run).stats
            if (bound := stats["lower_bound"]) > best:
                sys.exit(f"{name}: the bound {bound} is above the published {best}")
            verdict, peer = self.peer("makespan", limit, bound)
            runs.append((run, peer))
            ours = (
                _verdict(stats["value"], bound),
                f"{stats['value'] / best - 1:.1%}".replace("%", " %"),
            )
            cells = (
                f"`{name}`",
                str(best),
                f"{limit:g} s",
                *ours,
                _seconds(run),
                verdict,
                _seconds(peer),
            )
            yield dict(zip(COLUMNS, cells, strict=True))

    def fronts(self) -> Iterator[Cells]:
        cases = [(10, each, name) for each in SMALL for name in ("flowtime", "tardiness")]
        for jobs, counts, name in (*cases, *((50, each, "flowtime") for each in LARGE)):
            shop = exactmo.generate(jobs=jobs, machines=len(counts), parallel=counts, seed=SEED)
            limit = 60 if jobs == 10 else self.options.gap_seconds
            run = self.ours(shop, f"solve --objectives makespan,total-{name}", limit)
            front, alone = front_of(run), ["", ""]
            if jobs > 10:
                bound = float(lower_bound(front, 1))
                alone[0] = _verdict(int(front[-1].values[1]), bound)
                alone[1] = self.peer("total_flow_time", limit, bound)[0]
            gap = "complete" if front.complete else f"gap {gap_text(front.ending.gap or 0)}"
            yield {
                "Jobs": str(jobs),
                "Machines": ",".join(map(str, counts)),
                "Against makespan": name,
                "Limit": f"{limit:g} s",
                "Front": f"{len(front)} points, {gap}",
                "Seconds (CPU)": _seconds(run),
                "Least flowtime": alone[0],
                "By PyJobShop": alone[1],
            }


TABLES = {"parallel-makespans": Bench.makespans, "parallel-fronts": Bench.fronts}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("data", type=Path, help="the folder that holds hybrid/ and published/")
    add("--only", nargs="+", choices=list(TABLES), default=list(TABLES))
    add("--pyjobshop", default=sys.executable, metavar="PYTHON", help="one that has PyJobShop")
    add("--proof-seconds", type=float, default=120, help="for Carlier and Neron's shops")
    add("--makespan-seconds", type=float, default=60, help="for Naderi's shops")
    add("--gap-seconds", type=float, default=30, help="for the fronts of 50 jobs")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        for name in options.only:
            rows = TABLES[name](Bench(options, Path(scratch)))
            Place(ROOT / "docs" / "benchmarks.md", name).fill(rows)


if __name__ == "__main__":
    main()
