"""Measures the heuristics against exact fronts, for docs/reference/heuristics.md.

The data folder holds ``instances/*/NAME.txt`` and ``fronts/NAME.txt``. Time budgets are CPU
seconds on one thread, so they hold on a busy machine too.
"""

from __future__ import annotations

import argparse
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from statistics import fmean

from markdown_table import Rows, print_table

from exactmo.api.generate import generate
from exactmo.api.read import read
from exactmo.api.solve import solve
from exactmo.flowshop.instance import Instance, choose_objectives
from exactmo.heuristics.algorithms import ALGORITHMS
from exactmo.heuristics.pils import descend
from exactmo.heuristics.search import LocalSearch
from exactmo.heuristics.tpls import STRATEGIES, tpls
from exactmo.validation.indicators import Reference

Algorithm = Callable[[LocalSearch], None]

# Geiger's Table 2: D1 of PILS and MOS, then D2 of both.
GEIGER = {
    "ta_20_5_01": (0.0000, 0.0323, 0.0000, 0.1258),
    "ta_20_5_02": (0.1106, 0.1372, 0.3667, 0.4249),
    "ta_20_10_01": (0.0016, 0.0199, 0.0146, 0.0598),
    "ta_20_10_02": (0.0011, 0.0254, 0.0145, 0.1078),
    "ta_20_20_01": (0.0088, 0.0286, 0.0400, 0.1215),
}
GEIGER_DESCENTS = (3_614, 3_292, 2_548, 2_467, 2_657)  # his Table 3, for the same instances
# Allouche's Table 1, for ta011 to ta020.
ALLOUCHE_MAKESPAN = (1582, 1659, 1496, 1378, 1419, 1397, 1484, 1538, 1593, 1591)
ALLOUCHE_FLOWTIME = (20911, 22440, 19877, 18710, 18679, 19245, 18448, 20241, 20330, 21320)
LARGE = ("ta_50_20_01", "ta051", "ta_100_20_01", "ta081")


def load(data: Path, name: str) -> Instance:
    return read(next(data.glob(f"instances/*/{name}.txt"), name))


def known_front(data: Path, name: str) -> Reference:
    lines = (data / "fronts" / f"{name}.txt").read_text().splitlines()
    return Reference([[int(word) for word in line.split()[:2]] for line in lines if line.strip()])


def run(
    algorithm: Algorithm,
    instance: Instance,
    seed: int,
    evaluations: int | None = None,
    seconds: float | None = None,
) -> list[tuple[int, ...]]:
    search = LocalSearch(
        instance.shop,
        choose_objectives(instance, None),
        seed=seed,
        evaluations=evaluations,
        seconds=seconds,
        clock=time.thread_time,
    )
    algorithm(search)
    return search.archive.values()


def geiger(data: Path) -> Rows:
    """A million evaluations, 50 runs; the paper's figure is in brackets."""
    yield "instance", "D1 `pils`", "D1 `mos`", "D2 `pils`", "D2 `mos`", "seconds", "D1 `pils`, 10 M"
    for name, published in GEIGER.items():
        instance, exact = load(data, name), known_front(data, name)
        began = time.thread_time()
        runs = [
            [run(ALGORITHMS[algorithm].run, instance, seed, 10**6) for seed in range(1, 51)]
            for algorithm in ("pils", "mos")
        ]
        seconds = (time.thread_time() - began) / sum(map(len, runs))
        scores = [list(map(exact.score, found)) for found in runs]
        means = [fmean(getattr(s, d) for s in some) for d in ("d1", "d2") for some in scores]
        cells = (
            f"{ours:.4f} ({theirs:.4f})" for ours, theirs in zip(means, published, strict=True)
        )
        longer = (run(ALGORITHMS["pils"].run, instance, seed, 10**7) for seed in range(1, 11))
        d1 = fmean(exact.score(found).d1 for found in longer)
        yield f"`{name}`", *cells, f"{seconds:.3f}", f"{d1:.4f}"


def descents(data: Path) -> Rows:
    """The mean evaluations from a random sequence to a local optimum, over 100 descents of PILS."""
    yield "instance", "ours", "the paper's"
    for name, published in zip(GEIGER, GEIGER_DESCENTS, strict=True):
        instance = load(data, name)
        objectives = choose_objectives(instance, None)
        searches = [LocalSearch(instance.shop, objectives, seed=seed) for seed in range(100)]
        for search in searches:
            descend(search, search.evaluate(search.random_sequence()))
        yield f"`{name}`", f"{fmean(s.quota.used for s in searches):,.0f}", f"{published:,}"


def exact(data: Path) -> Rows:
    """The share of the exact points that the default finds, with seed 1."""
    budgets = (0.01, 0.1, 1.0)
    yield "size", "instances", "exact points", *(f"in {seconds:g} s" for seconds in budgets)
    groups = defaultdict(list)
    for name in sorted(path.stem for path in (data / "fronts").glob("*.txt")):
        instance, front = load(data, name), known_front(data, name)
        found = (run(ALGORITHMS["default"].run, instance, 1, seconds=s) for s in budgets)
        size = len(front.points)
        counts = [size, *(front.score(points).detection_ratio * size for points in found)]
        groups[instance.machines].append(counts)
    sizes = {f"20x{machines}": groups[machines] for machines in sorted(groups)}
    for label, rows in (sizes | {"20x5 and 20x10": groups[5] + groups[10]}).items():
        total, *hits = map(sum, zip(*rows, strict=True))
        yield label, len(rows), total, *(f"{hit / total:.1%}" for hit in hits)


def large(data: Path) -> Rows:
    """One second, 3 runs: hypervolume ratio, and in brackets multiplicative epsilon."""
    from nsga2 import nsga2

    algorithms: dict[str, Algorithm] = {}
    for name, algorithm in ALGORITHMS.items():
        variants = {f"`tpls`, {key}": partial(tpls, strategy=key) for key in STRATEGIES}
        algorithms |= variants if name == "tpls" else {f"`{name}`": algorithm.run}
    algorithms["pymoo's NSGA-II"] = nsga2
    cells = defaultdict(list)
    for name in LARGE:
        instance = load(data, name)
        runs = {
            label: [run(algorithm, instance, seed, seconds=1) for seed in (1, 2, 3)]
            for label, algorithm in algorithms.items()
        }
        best = Reference([point for some in runs.values() for found in some for point in found])
        for label, some in runs.items():
            scores = list(map(best.score, some))
            volume = fmean(score.hypervolume_ratio for score in scores)
            epsilon = fmean(score.epsilon_multiplicative or 0 for score in scores)
            cells[label].append(f"{volume:.3f} ({epsilon:.3f})")
    yield "algorithm", *(f"`{name}`" for name in LARGE)
    yield from ((label, *row) for label, row in cells.items())


def morita(_: Path) -> Rows:
    """One machine, 100 jobs. As in the paper, a run ends once it holds the whole front."""
    yield "lateness factor", "due range", "exact points", "found by `ga`", "seconds"
    for seed, (factor, spread) in enumerate(product((0.8, 1.0), (0.1, 0.2, 0.3, 0.4, 0.5)), 1):
        instance = generate(
            jobs=100, scheme="morita", tardiness_factor=factor, due_range=spread, seed=seed
        )
        yield factor, spread, *ga_until_whole(instance)


def ga_until_whole(instance: Instance) -> tuple[int, int, str]:
    objectives = choose_objectives(instance, "total-flowtime,max-tardiness")
    front = [point.values for point in solve(instance, objectives, workers=1)]

    def whole() -> bool:
        return len(search.archive) == len(front) and search.archive.values() == front

    began = time.thread_time()
    search = LocalSearch(
        instance.shop, objectives, seed=1, seconds=30, clock=time.thread_time, should_stop=whole
    )
    ALGORITHMS["ga"].run(search)
    found = set(front) & set(search.archive.values())
    return len(front), len(found), f"{time.thread_time() - began:.1f}"


def allouche(data: Path) -> Rows:
    """The best of each objective in one run of 2 seconds; the paper's figure is in brackets."""
    yield "instance", "makespan", "optimum", "total flowtime", "optimum"
    for number, *published in zip(range(11, 21), ALLOUCHE_MAKESPAN, ALLOUCHE_FLOWTIME, strict=True):
        name = f"ta0{number}"
        found = run(ALGORITHMS["acs-vns"].run, read(name), 1, seconds=2)
        best, optima = map(min, zip(*found, strict=True)), known_front(data, name).ideal
        triples = zip(best, published, optima, strict=True)
        yield name, *(cell for a, b, c in triples for cell in (f"{a} ({b})", int(c)))


SECTIONS = {each.__name__: each for each in (geiger, descents, exact, large, morita, allouche)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of instances and known fronts")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    options = parser.parse_args()
    for name in options.only:
        print(f"\n{name}: {SECTIONS[name].__doc__}\n")
        print_table(SECTIONS[name](options.data))


if __name__ == "__main__":
    main()
