"""Measures real shops against published makespans and PyJobShop, for docs/benchmarks.md.

Exits with an error if a proof contradicts a published value or PyJobShop.
"""

from __future__ import annotations

import argparse
import csv
import json
import random
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory

from best_known import gap_text, lower_bound
from front_tables import ROOT, SEED, Cells, front_of
from places import Place, machine_note
from stopwatch import Command, Timing, once

import exactmo
from exactmo import Instance
from exactmo.flowshop.instance import changed

FRONT, MAKESPAN = "front", "least makespan"
DATED, RULES = "plain, with due dates", "with stops, lags and five rules"
LATEST_RELEASE, SKIP_CHANCE = 500, 0.2


class Bench:
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options, self._file = options, scratch / "shop.json"
        self.published: dict[tuple[str, str], tuple[int, bool]] = {}  # and whether it is proven
        for row in _rows(options.data / "published" / "best-known.csv"):
            for variant in ("no-wait", "blocking"):
                column = variant.replace("-", "_")
                if best := row[f"{column}_makespan"]:
                    self.published[row["name"], variant] = int(best), bool(row[f"{column}_proven"])
        for row in _rows(options.data / "published" / "setups.csv"):
            case = f"setups, level {row['level']}"
            self.published[row["name"], case] = int(row["best_makespan"]), bool(row["proven"])

    def shop(self, name: str, case: str) -> Instance:
        if case.startswith("setups"):
            file = f"{name}_SDST{case.rpartition(' ')[2]}_pyjobshop.txt"
            return exactmo.read(name, setups=self.options.data / "formats" / "setups" / file)
        if case in (DATED, RULES):
            shop = exactmo.generate(name, seed=SEED)
            return _with_rules(shop) if case == RULES else shop
        if case == "release dates":
            return exactmo.generate(name, seed=SEED, due_dates=False, max_release=LATEST_RELEASE)
        if case == "skips":
            return exactmo.generate(name, seed=SEED, due_dates=False, skip_chance=SKIP_CHANCE)
        return exactmo.read(name, variant="buffered" if case == "plain" else case)

    def run(self, shop: Instance, question: str, limit: float = 600) -> Timing:
        exactmo.write(shop, self._file)
        words = "solve" if question == FRONT else "optimize --minimize makespan"
        words += f" --time-limit {limit} --workers 2 --memory-limit {self.options.memory_limit}"
        return once(Command(ROOT, ["-m", "exactmo", *words.split(), self._file, "--format=json"]))

    def verdict(self, name: str, case: str, run: Timing) -> str:
        """How the least makespan compares with the published one."""
        front, (best, proven) = front_of(run), self.published[name, case]
        found = min(int(point.values[0]) for point in front)
        if lower_bound(front, 0) > best or (proven and found < best):
            sys.exit(f"FALSE PROOF on {name}, {case}: {found} against the published {best}")
        return "equal" if found == best else "better" if found < best else "worse"

    def published_table(self) -> Iterator[Cells]:
        groups = [("no-wait", FRONT, 1, 30), ("no-wait", MAKESPAN, 31, 60)]
        groups += [("no-wait", MAKESPAN, 61, 90)]
        groups += [("blocking", FRONT, 1, 10), ("blocking", FRONT, 11, 20)]
        groups += [(f"setups, level {level}", MAKESPAN, 1, 1) for level in (10, 50)]
        for case, question, first, last in groups:
            names = _taillard(first, last)
            runs = [self.run(self.shop(name, case), question) for name in names]
            verdicts = Counter(map(self.verdict, names, [case] * len(names), runs))
            told = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.items())
            yield _summary(case, _span(names), question, runs, told)
        for case in ("setups, level 10", "setups, level 50"):
            run = self.run(_first_jobs(self.shop("ta001", case), 15), FRONT)
            yield _summary(case, "`ta001`, first 15 jobs", FRONT, [run], "")

    def slowdown_table(self) -> Iterator[Cells]:
        return self._ratios(("plain", "release dates", "skips"), _taillard(11, 20))

    def rules_table(self) -> Iterator[Cells]:
        return self._ratios((DATED, RULES), _taillard(1, 10))

    def _ratios(self, cases: Sequence[str], names: Sequence[str]) -> Iterator[Cells]:
        runs = [[self.run(self.shop(name, case), FRONT) for case in cases] for name in names]
        for at, case in enumerate(cases):
            ratios = [each[at].cpu_seconds / each[0].cpu_seconds for each in runs]
            yield {
                "Shop": case,
                "Proven": f"{sum(each[at].finished for each in runs)} of {len(runs)}",
                "Median, s": f"{median(each[at].seconds for each in runs):.1f}",
                "CPU time over the plain shop's": f"{geometric_mean(ratios):.2f}",
                "Least": f"{min(ratios):.2f}",
                "Most": f"{max(ratios):.2f}",
                "Within 3 times": f"{sum(ratio <= 3 for ratio in ratios)} of {len(runs)}",
            }

    def peer_table(self) -> Iterator[Cells]:
        limit, script = self.options.peer_seconds, Path(__file__).with_name("pyjobshop_makespan.py")
        rows = [("ta001", "no-wait"), ("ta031", "no-wait"), ("ta001", "blocking")]
        rows += [("ta001", "setups, level 10"), ("ta001", "setups, level 50")]
        for name, case in [*rows, ("ta011", "release dates")]:
            ours = self.run(self.shop(name, case), MAKESPAN, limit)
            theirs = once(Command(ROOT, [script, self._file, limit, 2], self.options.pyjobshop))
            stats = front_of(ours).stats
            ranges = [(stats["value"], stats["lower_bound"]), json.loads(theirs.output)]
            if max(bound for _, bound in ranges) > min(best for best, _ in ranges if best):
                sys.exit(f"FALSE PROOF on {name}, {case}: best values and bounds are {ranges}")
            yield {
                "Shop": case,
                "Instance": f"`{name}`",
                "exactmo": _outcome(*ranges[0]),
                "Seconds": f"{ours.seconds:.1f}",
                "PyJobShop": _outcome(*ranges[1]),
                "Its seconds": f"{theirs.seconds:.1f}",
            }

    def large_rules_table(self) -> Iterator[Cells]:
        for case in (DATED, RULES):
            run = self.run(self.shop("ta031", case), FRONT, self.options.gap_seconds)
            gap = "complete" if run.finished else gap_text(front_of(run).stats["gap"])
            yield {"Shop": case, "Proven gap": gap, "Seconds": f"{run.seconds:.1f}"}


TABLES = {
    "real-shops": Bench.published_table,
    "slowdown": Bench.slowdown_table,
    "rules": Bench.rules_table,
    "rule-gaps": Bench.large_rules_table,
    "pyjobshop": Bench.peer_table,
}


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8-sig") as table:
        return list(csv.DictReader(table))


def _taillard(first: int, last: int) -> list[str]:
    return [f"ta{number:03}" for number in range(first, last + 1)]


def _span(names: Sequence[str]) -> str:
    return " to ".join(dict.fromkeys([f"`{names[0]}`", f"`{names[-1]}`"]))


def _first_jobs(shop: Instance, jobs: int) -> Instance:
    setups = [[row[:jobs] for row in matrix[:jobs]] for matrix in shop.setups or ()]
    return changed(shop, times=shop.times[:jobs], setups=setups, job_names=None)


def _with_rules(shop: Instance) -> Instance:
    """A random order meets them, with no time to spare at the deadlines."""
    rng = random.Random(SEED)
    order, span = rng.sample(range(shop.jobs), shop.jobs), 50 * shop.jobs
    begins = [rng.randrange(span) for _ in range(shop.machines)]
    shop = changed(
        shop,
        downtime=[[(begin, begin + rng.randint(50, 150))] for begin in begins],
        lags=[[rng.randint(0, 100) * (at == 2) for at in range(shop.machines)] for _ in order],
        precedence=[sorted(rng.sample(order, 2), key=order.index) for _ in range(3)],
    )
    ends, dated = exactmo.evaluate(shop, order).completions, (order[5], order[shop.jobs // 2])
    return changed(shop, deadlines=[end if job in dated else None for job, end in enumerate(ends)])


def _summary(case: str, names: str, question: str, runs: Sequence[Timing], verdicts: str) -> Cells:
    return {
        "Shop": case,
        "Instances": names,
        "Question": question,
        "Proven": f"{sum(run.finished for run in runs)} of {len(runs)}",
        "Against the published makespan": verdicts,
        "Median, s": f"{median(run.seconds for run in runs):.1f}",
        "Slowest, s": f"{max(run.seconds for run in runs):.1f}",
        "Most CPU, s": f"{max(run.cpu_seconds for run in runs):.1f}",
        "Peak MB": f"{max(run.megabytes for run in runs):.0f}",
    }


def _outcome(best: int | None, bound: int) -> str:
    if best is None:
        return "no schedule"
    return f"{best}, proven" if best == bound else f"{best}, gap {gap_text(1 - bound / best)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("data", type=Path, help="the folder that holds published/ and formats/setups/")
    add("--only", nargs="+", choices=list(TABLES), default=list(TABLES))
    add("--pyjobshop", default=sys.executable, metavar="PYTHON", help="one that has PyJobShop")
    add("--peer-seconds", type=float, default=30, help="the time limit beside PyJobShop")
    add("--gap-seconds", type=float, default=30, help="the time limit on large shops")
    add("--memory-limit", default="8G")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        bench = Bench(options, Path(scratch))
        for name in options.only:
            rows = []
            for cells in TABLES[name](bench):
                print(*cells.values(), sep=" | ", flush=True)
                rows.append(cells)
            Place(ROOT / "docs" / "benchmarks.md", name).write(rows, machine_note())


if __name__ == "__main__":
    main()
