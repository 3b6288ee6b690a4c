"""Makes the catalogue of makespan-flowtime fronts of Taillard's instances; see instances/README.md.

Up to ta030, a front is written to fronts/ if it closes in time. From ta031 on, the best points and
the proven gap are merged into best-fronts.csv. An instance that has had so long a run is skipped.
"""

from __future__ import annotations

import argparse
import csv
import math
import re
import sys
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

sys.path.append(str(Path(__file__).with_name("benchmarks")))

from best_known import HELP, Published, gap_text, lower_bound, read_published
from places import Place, machine_note

import exactmo
from exactmo.core.files import atomic_write

INSTANCES = Path(__file__).resolve().parent.parent / "instances"
HEADER = (
    "instance,makespan,total-flowtime,sequence,makespan_bound,flowtime_bound,gap,seconds,thinned"
)
LAST_PROVEN, MOST_POINTS, GAP_UNIT = 30, 8, 10_000

Pair = tuple[int, int]


class Entry(NamedTuple):
    """What is known of one front.

    Attributes:
        points: sequences by their values, in rising order.
        bounds: no schedule has a smaller makespan, and none a smaller flowtime.
        gap: every schedule has one of the points within this fraction of it.
        seconds: the time limit of each run that went into it.
    """

    points: dict[Pair, str]
    bounds: Pair
    gap: Fraction
    seconds: tuple[float, ...]

    @property
    def flowtime(self) -> int:
        return max(self.points)[1]


def entry_of(front: exactmo.Front, seconds: float) -> Entry:
    points = {(int(p.values[0]), int(p.values[1])): " ".join(map(str, p.sequence)) for p in front}
    gap = 0 if front.complete else math.nextafter(front.stats["gap"], 2)  # it was rounded
    return Entry(points, (lower_bound(front, 0), lower_bound(front, 1)), Fraction(gap), (seconds,))


def nearness(kept: Collection[Pair], point: Pair) -> Fraction:
    """One less the gap within which ``point`` has one of ``kept``."""
    return max(min(Fraction(1), *map(Fraction, point, other)) for other in kept)


def thinned(values: Collection[Pair]) -> list[Pair]:
    """Of the nondominated values, both ends, and then always the one that is served worst."""
    front: list[Pair] = []
    for point in sorted(values):
        if not front or point[1] < front[-1][1]:
            front.append(point)
    kept = {front[0], front[-1]}
    while len(kept) < min(MOST_POINTS, len(front)):
        kept.add(min(front, key=lambda point: nearness(kept, point)))
    return sorted(kept)


def merged(*entries: Entry) -> Entry:
    """The best of them all. The gap is widened by what thinning loses, so it holds for the rest."""
    points = {values: sequence for entry in entries for values, sequence in entry.points.items()}
    kept = thinned(points)
    near = max((1 - e.gap) * min(nearness(kept, point) for point in e.points) for e in entries)
    return Entry(
        {values: points[values] for values in kept},
        (max(entry.bounds[0] for entry in entries), max(entry.bounds[1] for entry in entries)),
        Fraction(math.ceil((1 - near) * GAP_UNIT), GAP_UNIT),
        tuple(limit for entry in entries for limit in entry.seconds),
    )


def load(path: Path) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    lines = path.read_text().splitlines()[1:] if path.exists() else []
    for name, makespan, flowtime, sequence, first, second, gap, seconds, *_ in csv.reader(lines):
        limits = tuple(map(float, seconds.split("+")))
        entry = entries.setdefault(
            name, Entry({}, (int(first), int(second)), Fraction(gap), limits)
        )
        entry.points[int(makespan), int(flowtime)] = sequence
    return entries


def save(entries: Mapping[str, Entry], path: Path) -> None:
    lines = [HEADER]
    for name, entry in sorted(entries.items()):
        facts = *entry.bounds, float(entry.gap), "+".join(f"{limit:g}" for limit in entry.seconds)
        for values, sequence in entry.points.items():
            lines.append(",".join(map(str, (name, *values, sequence, *facts, "yes"))))
    atomic_write(path, "\n".join([*lines, ""]).encode())


def improvements(entry: Entry, published: Published) -> Iterator[str]:
    if entry.flowtime < published.best:
        yield f"flowtime {entry.flowtime} improves on {published.best}"
    if entry.bounds[1] > published.bound:
        yield f"bound {entry.bounds[1]} improves on {published.bound}"


def summary(
    entries: Mapping[str, Entry], published: Mapping[str, Published]
) -> Iterator[dict[str, object]]:
    """A row for each size."""
    sizes = defaultdict(list)
    for name in sorted(entries):
        instance = exactmo.read(name)
        sizes[f"{instance.jobs}x{instance.machines}"].append(name)
    for size, names in sizes.items():
        gaps = [float(entries[name].gap) for name in names]
        seconds = sorted({sum(entries[name].seconds) for name in names})
        row: dict[str, object] = {
            "Instances": f"{names[0]} to {names[-1]}",
            "Size": size,
            "Seconds each": " or ".join(f"{total:g}" for total in seconds),
            "Mean gap": gap_text(fmean(gaps)),
            "Largest gap": gap_text(max(gaps)),
        }
        if published:
            pairs = [(entries[name], published[name]) for name in names]
            excess = fmean(known.excess(entry.flowtime) for entry, known in pairs)
            row["Mean flowtime above the best known"] = f"{100 * excess:.2f} %"
            row["Better flowtime"] = ", ".join(k.name for e, k in pairs if e.flowtime < k.best)
            row["Better bound"] = ", ".join(k.name for e, k in pairs if e.bounds[1] > k.bound)
        yield row


def names_in(text: str) -> list[str]:
    numbers = [int(digits) for digits in re.findall(r"\d+", text)]
    if not (re.fullmatch(r"ta\d+(-ta\d+)?", text) and 1 <= numbers[0] <= numbers[-1] <= 120):
        raise argparse.ArgumentTypeError(f"{text} is no name or range within ta001-ta120")
    return [f"ta{number:03}" for number in range(numbers[0], numbers[-1] + 1)]


def run(
    names: Sequence[str], limit: float, published: Mapping[str, Published], folder: Path
) -> None:
    table = folder / "best-fronts.csv"
    entries, machines = load(table), []
    if published and (missing := sorted({*names, *entries} - set(published))):
        sys.exit(f"--best-known has no row for {missing[0]}")
    for name in names:
        earlier = [entries[name]] if name in entries else []
        if earlier and max(earlier[0].seconds) >= limit:
            continue
        front = exactmo.solve(name, "makespan,total-flowtime", time_limit=limit)
        entry = merged(*earlier, entry_of(front, limit))
        if entry.bounds[0] > min(entry.points)[0] or entry.bounds[1] > entry.flowtime:
            sys.exit(f"FALSE PROOF on {name}: a stored schedule beats the bounds {entry.bounds}")
        notes = [f"{name}: {len(front)} points in {front.stats['seconds']:.1f} s"]
        notes.append("complete" if front.complete else f"gap {gap_text(float(entry.gap))}")
        if published:
            published[name].check(entry.bounds[1])
            notes += improvements(entry, published[name])
        if int(name[2:]) > LAST_PROVEN:
            entries[name] = entry
            save(entries, table)
            machines = [machine_note()]
        elif front.complete:
            exactmo.write(front, folder / "fronts" / f"{name}.json")
        print(*notes, sep="; ", flush=True)
    if entries.keys() & names and (page := folder / "README.md").exists():
        place = Place(page, "best-fronts")
        note = place.last_note()  # which names the machines of earlier runs
        note = " ".join([note, *(machine for machine in machines if machine not in note)]).strip()
        place.write(list(summary(entries, published)), note)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("names", nargs="*", type=names_in, help="names or ranges; by default ta001-ta030")
    add("--time-limit", type=float, default=900, help="seconds for each instance")
    add("--best-known", type=read_published, default={}, metavar="CSV", help=HELP)
    add("--folder", type=Path, default=INSTANCES, help="in place of instances/")
    options = parser.parse_args()
    names = [name for some in options.names for name in some] or names_in("ta001-ta030")
    (options.folder / "fronts").mkdir(parents=True, exist_ok=True)
    run(names, options.time_limit, options.best_known, options.folder)


if __name__ == "__main__":
    main()
