"""Converts published 0/1 models and their fronts. All objectives come out minimised."""

from __future__ import annotations

import csv
import json
import re
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

from model_runs import Model
from models import Front, assignment, knapsack

LARGER_KIRLIK = "KP_p-3_n-30_ins-1.dat", "KP_p-3_n-40_ins-1.dat"


def sets_in(folder: Path) -> Iterator[tuple[str, Model, Front]]:
    """Of the folders covering, partitioning, mobkp, facilities and kirlik, the smaller first."""
    kinds = [
        ("covering/2scp*.txt", covering),
        ("partitioning/bio*.txt", partitioning),
        ("mobkp/*.in", mobkp),
        ("facilities/*.fgt", facilities),
        *((f"kirlik/{name}", kirlik) for name in LARGER_KIRLIK),
    ]
    for pattern, convert in kinds:
        for path in sorted(folder.glob(pattern), key=lambda path: path.stat().st_size):
            yield path.stem.partition("_1-")[0], *convert(path)


def _numbers(path: Path) -> Callable[[int], list[int]]:
    """Gives the file's next so many numbers, and passes over its words."""
    numbers = (round(float(word)) for word in path.read_text().split() if not word.isalpha())
    return lambda count: list(islice(numbers, count))


def covering(path: Path) -> tuple[Model, Front]:
    """The counts of objectives, rows and columns; the costs; each row's count and columns."""
    take = _numbers(path)
    objectives, rows, columns = take(3)
    costs = [take(columns) for _ in range(objectives)]
    covers = [[column - 1 for column in take(*take(1))] for _ in range(rows)]
    model = Model(costs, [(each, [-1] * len(each), -len(each), -1) for each in covers])
    lines = path.with_name(f"front_{path.name}").read_text().splitlines()
    return model, {tuple(map(int, line.split())) for line in lines if line.strip()}


def partitioning(path: Path) -> tuple[Model, Front]:
    """The counts of rows and columns; then each column's two costs, count and rows."""
    take = _numbers(path)
    rows, columns = take(2)
    costs, members = [], [list[int]() for _ in range(rows)]
    for column in range(columns):
        costs.append(take(2))
        for row in take(*take(1)):
            members[row - 1].append(column)
    model = Model(
        list(map(list, zip(*costs, strict=True))), [(m, [1] * len(m), 1, 1) for m in members]
    )
    take = _numbers(path.with_name(path.name.replace("bio", "Y_N_")))
    _, points = take(2)
    return model, {tuple(take(2)) for _ in range(points)}


def mobkp(path: Path) -> tuple[Model, Front]:
    """The counts of items and objectives; capacity; each item's weight and profits; the front."""
    take = _numbers(path)
    items, objectives, capacity = take(3)
    weights, *profits = map(list, zip(*(take(1 + objectives) for _ in range(items)), strict=True))
    front: Front = {tuple(-profit for profit in take(objectives)) for _ in range(*take(1))}
    return knapsack(profits, [weights], [capacity]), front


def facilities(path: Path) -> tuple[Model, Front]:
    """The counts of variables, rows and objectives; costs; matrix; each row's sign and limit."""
    take = _numbers(path)
    variables, count, objectives = take(3)
    costs = [take(variables) for _ in range(objectives)]
    rows = []
    for dense in [take(variables) for _ in range(count)]:
        kind, limit = take(2)  # 0 is at least, 1 at most, and 2 equal
        sign, columns = -1 if kind == 0 else 1, [i for i, factor in enumerate(dense) if factor]
        least = limit if kind == 2 else -sum(map(abs, dense))
        rows.append((columns, [sign * dense[i] for i in columns], least, sign * limit))
    _, *lines = csv.reader(path.with_name(f"{path.stem}_front.csv").read_text().splitlines())
    return Model(costs, rows), {tuple(map(int, line[:objectives])) for line in lines}


def kirlik(path: Path) -> tuple[Model, Front]:
    """After two numbers come a cost matrix for each objective; or capacity, profits and weights."""
    parts = path.read_text().split(maxsplit=2)[2]
    if path.name.startswith("AP"):
        matrices = json.loads(parts)
        model = assignment([[cost for row in each for cost in row] for each in matrices])
    else:
        capacity, profits, weights = json.loads(re.sub(r"([\d\]])\s+\[", r"\1,[", f"[{parts}]"))
        model = knapsack(profits, [weights], [capacity])
    lines = path.with_name(f"EffSet_{path.stem}.txt").read_text().splitlines()
    return model, {tuple(map(int, line.split())) for line in lines if line.strip()}


def mavrotas(folder: Path) -> tuple[Model, Front]:
    """Weights are whole, so a capacity can be rounded down."""

    def table(name: str) -> list[list[int]]:
        rows = list(csv.reader((folder / f"{name}.csv").read_text().splitlines()))
        return [[int(float(number)) for number in row[1:]] for row in rows[1:]]

    model = knapsack(table("c"), table("a"), [most for (most,) in table("b")])
    return model, {tuple(-profit for profit in row) for row in table("pareto_sols")}
