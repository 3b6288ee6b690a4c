"""Prints the tables of the PPM paper from our runs, beside the printed values.

Lemesre, Dhaenens and Talbi, "Parallel partitioning method (PPM): a new exact method to solve
bi-objective problems", Computers and Operations Research 34, 2007. Their times are from a 3 GHz
Pentium 4. Their rows for Reeves's instances are left out, since those due dates are not public.
"""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from markdown_table import table_lines
from places import machine_note

import exactmo

METHODS = "tpm", "improved-tpm", "ppm"
STAGES = "extremes", "splits", "cells"


class Printed(NamedTuple):
    """The paper's figures for one instance, with times in seconds.

    Attributes:
        times: of each of ``METHODS``, from its Table 1.
        split: of the extremes, and of the improved TPM and PPM without them, from Table 3.
        maximal: the time and the count of all schedules, from Table 4.
    """

    supported: int
    others: int
    times: tuple[float, float, float]
    split: tuple[float, float, float]
    maximal: tuple[float, int]


PAPER = {
    "ta_20_5_01": Printed(3, 1, (6.5, 3.5, 3.3), (2.6, 0.9, 0.7), (4, 18)),
    "ta_20_5_02": Printed(2, 4, (190, 170, 170), (140, 30, 30), (195, 21)),
    "ta_20_10_01": Printed(10, 32, (97200, 44700, 32280), (3720, 40980, 28560), (32820, 43)),
    "ta_20_10_02": Printed(8, 23, (65040, 26580, 18060), (3900, 22680, 14160), (18900, 31)),
}
HEADERS = {
    "Table 1: the minimal Pareto set": (
        "Points",
        "Supported",
        "TPM, s",
        "Improved TPM, s",
        "PPM, s",
    ),
    "Table 3: the extremes": ("Extremes, s", "Rest of improved TPM, s", "Rest of PPM, s"),
    "Table 4: the maximal Pareto set": ("Schedules", "PPM, s"),
    "PPM's stages: the share of its time": tuple(name.title() for name in STAGES),
    "PPM's stages: the points that each proves": tuple(name.title() for name in STAGES),
}


def beside(ours: float, printed: float) -> str:
    return f"{ours if isinstance(ours, int) else f'{ours:.2f}'} ({printed:g})"


def rows_of(path: Path, printed: Printed, workers: int | None) -> Iterator[list[str]]:
    """One for each of ``HEADERS``."""
    shop = exactmo.read(path)
    fronts = [exactmo.solve(shop, method=method, workers=workers) for method in METHODS]
    listed = exactmo.solve(shop, method="ppm", workers=workers, all_schedules=True)
    if any(front.values.tolist() != listed.values.tolist() for front in fronts):
        raise SystemExit(f"{path}: the methods' fronts differ")
    improved, ppm = ([s["seconds"] for s in front.stats["stages"]] for front in fronts[1:])
    yield [
        beside(len(listed), printed.supported + printed.others),
        beside(sum(bool(point.supported) for point in listed), printed.supported),
        *map(beside, (front.stats["seconds"] for front in fronts), printed.times),
    ]
    yield list(map(beside, (ppm[0], sum(improved[1:]), sum(ppm[1:])), printed.split))
    schedules = sum(len(point.sequences) for point in listed)
    yield list(map(beside, (schedules, listed.stats["seconds"]), printed.maximal[::-1]))
    first, *rest = (f"{100 * seconds / (sum(ppm) or 1):.0f} %" for seconds in ppm)
    yield [f"{first} ({100 * printed.split[0] / printed.times[2]:.0f} %)", *rest]
    yield [str(stage["points"]) for stage in fronts[-1].stats["stages"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="of Basseur's ta_20_5_01.txt and so on")
    parser.add_argument("--only", nargs="+", choices=list(PAPER), default=list(PAPER))
    parser.add_argument("--workers", type=int, help="by default, all cores")
    options = parser.parse_args()
    rows = {
        name: list(rows_of(options.folder / f"{name}.txt", PAPER[name], options.workers))
        for name in options.only
    }
    print("The printed values are in brackets.", machine_note())
    for number, (title, header) in enumerate(HEADERS.items()):
        body = ([name, *each[number]] for name, each in rows.items())
        print(f"\n{title}\n", *table_lines([["Instance", *header], *body]), sep="\n")
    print("\nThe paper's 18 schedules for ta_20_5_01 are too few: there are 32.")


if __name__ == "__main__":
    main()
