"""Measures proven gaps on shops with priorities and other features, for docs/benchmarks.md.

Exits with an error if a proven bound passes a published schedule.
"""

from __future__ import annotations

import argparse
import csv
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from best_known import gap_text
from front_tables import ROOT, SEED, Cells, front_of
from places import Place
from stopwatch import Command, Timing, once

import exactmo
from exactmo import Instance
from exactmo.flowshop.instance import changed
from exactmo.flowshop.objectives import Objective

FEATURES: dict[str, dict[str, Any]] = {
    "plain": {},
    "arrivals": {"max_release": 1500},
    "skips": {"skip_chance": 0.2, "tardiness_factor": 0.5},
    "setups": {"max_setup": 20},
    "blocking": {},
    "no-wait": {},
}
WEIGHTED, TARDINESS = Objective.WEIGHTED_TARDINESS, Objective.TOTAL_TARDINESS
THREE = f"makespan,total-flowtime,{WEIGHTED}"
# Jobs, machines, feature, the objective beside the makespan, and the time limit.
ROWS = [(50, 5, "plain", WEIGHTED, 30), (100, 5, "plain", WEIGHTED, 30)]
ROWS += [(50, 10, "plain", WEIGHTED, 30), (500, 20, "plain", WEIGHTED, 30)]
ROWS += [(50, 5, "skips", WEIGHTED, 30), (50, 5, "arrivals", WEIGHTED, 30)]
ROWS += [(50, 5, "skips", Objective.TOTAL_FLOWTIME, 30), (50, 5, "plain", TARDINESS, 30)]
ROWS += [(30, 5, "plain", WEIGHTED, 240)]


def shop_of(jobs: int, machines: int, feature: str, **more: Any) -> Instance:
    options = {"seed": SEED, "max_weight": 10, **FEATURES[feature], **more}
    shop = exactmo.generate(jobs=jobs, machines=machines, **options)
    return changed(shop, variant=feature) if feature in ("blocking", "no-wait") else shop


def result_of(run: Timing) -> str:
    return "complete" if run.finished else gap_text(front_of(run).stats["gap"])


def marked(value: int, is_better: bool) -> str:
    return f"**{value}**" if is_better else str(value)


class Bench:
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options, self._file = options, scratch / "shop.json"

    def run(self, shop: Instance, question: str, limit: float) -> Timing:
        exactmo.write(shop, self._file)
        words = f"{question} --time-limit {limit} --workers 2 --memory-limit 8G --format json"
        return once(Command(ROOT, ["-m", "exactmo", *words.split(), self._file]))

    def priorities(self) -> Iterator[Cells]:
        for jobs, machines, feature, objective, limit in ROWS:
            shop = shop_of(jobs, machines, feature)
            run = self.run(shop, f"solve --objectives makespan,{objective}", limit)
            yield {
                "Size": f"{jobs}x{machines}",
                "Shop": feature,
                "Makespan and": objective,
                "Proven gap": result_of(run),
                "Its least value": str(min(point.values[1] for point in front_of(run))),
                "Seconds": f"{run.seconds:.0f}",
                "Peak MB": f"{run.megabytes:.0f}",
            }

    def by_feature(self) -> Iterator[Cells]:
        others = (o for o in list(Objective)[1:] if not (o.needs_previous or o.needs_power))
        pairs = {"makespan alone": "optimize --minimize makespan"}
        pairs |= {o: f"solve --objectives makespan,{o}" for o in others}
        pairs["three objectives"] = f"solve --objectives {THREE}"
        for title, question in pairs.items():
            more = FEATURES["setups"] if title == Objective.TOTAL_SETUP else {}
            shops = {feature: shop_of(50, 5, feature, **more) for feature in FEATURES}
            yield {"Objective": title} | {
                feature: result_of(self.run(shop, question, self.options.cell_seconds))
                if not (more and feature == "plain")
                else ""
                for feature, shop in shops.items()
            }

    def vallada(self) -> Iterator[Cells]:
        with (self.options.data / "published" / "vallada.csv").open(newline="") as table:
            published = {row["name"]: row for row in csv.DictReader(table)}
        for file in sorted((self.options.data / "tardiness").glob("*.txt")):
            best, bound = (int(published[file.stem][k]) for k in ("best_known", "best_lower_bound"))
            run = self.run(exactmo.read(file), f"optimize --minimize {TARDINESS}", 30)
            stats = front_of(run).stats
            if stats["lower_bound"] > best:
                raise SystemExit(f"FALSE PROOF on {file.stem}: {stats['lower_bound']} over {best}")
            yield {
                "Shop": f"`{file.stem}`",
                "Published best": str(best),
                "Published bound": str(bound),
                "Our best": marked(stats["value"], stats["value"] < best),
                "Our bound": marked(stats["lower_bound"], stats["lower_bound"] > bound),
                "Our gap": result_of(run),
            }


TABLES = {"priorities": Bench.priorities, "by-feature": Bench.by_feature, "vallada": Bench.vallada}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--data", type=Path, metavar="FOLDER", help="holds tardiness/ and published/vallada.csv")
    add("--only", nargs="+", choices=list(TABLES), default=list(TABLES))
    add("--cell-seconds", type=float, default=3, help="the time limit in the table by feature")
    options = parser.parse_args()
    if "vallada" in options.only and options.data is None:
        parser.error("the table vallada needs --data")
    with TemporaryDirectory() as scratch:
        bench = Bench(options, Path(scratch))
        for name in options.only:
            Place(ROOT / "docs" / "benchmarks.md", name).fill(TABLES[name](bench))


if __name__ == "__main__":
    main()
