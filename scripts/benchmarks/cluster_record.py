"""Runs ``exactmo`` with a cluster, and records the task graph of each layer that went to it.

Usage: cluster_record.py RECORD WORKERS ARGUMENTS...

The cluster has two workers, and its layers get as many blocks as they would for WORKERS.
"""

from __future__ import annotations

import json
import sys
import time
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch
from weakref import WeakKeyDictionary

from exactmo.backends.native import NativeBackend
from exactmo.backends.native.engines.sweep.passes import Passes
from exactmo.cli import main
from exactmo.core.parts import Bulk, PartSearch
from exactmo.run.work_sharing import ClusterPool


class Task(NamedTuple):
    """Data is named by its place in ``Record.sizes``."""

    seconds: float
    inputs: list[int]
    output: int | None


class Record(NamedTuple):
    """Of one run.

    Attributes:
        layers: for each, the seconds that it took, and its tasks.
        sizes: the bytes of each block and table.
        sweep: the seconds of all the sweep's steps, on the cluster or not.
        whole: the seconds from the first of them to the last, other engines' turns included.
    """

    layers: list[tuple[float, list[Task]]]
    sizes: list[int]
    sweep: float
    whole: float

    @property
    def busy(self) -> float:
        return sum(task.seconds for _, tasks in self.layers for task in tasks)

    @classmethod
    def read(cls, path: Path) -> Record:
        layers, *rest = json.loads(path.read_text())
        return cls([(seconds, [Task(*t) for t in tasks]) for seconds, tasks in layers], *rest)


def record(path: Path, workers: int, arguments: list[str]) -> int:
    usual = NativeBackend.parameters
    blocks = usual.cluster.blocks_per_worker * workers // 2
    NativeBackend.parameters = usual._replace(
        cluster=usual.cluster._replace(blocks_per_worker=blocks)
    )
    layers, sizes, steps = [], [], []
    names, numbers = WeakKeyDictionary[Bulk, int](), count()
    real_map, real_step = ClusterPool.map, Passes.step

    def name(bulk: Bulk) -> int:
        if bulk not in names:
            names[bulk] = next(numbers)
            sizes.append(bulk.size)
        return names[bulk]

    def recorded_map(pool: ClusterPool, search: PartSearch, parts: list[Any]) -> list[Any]:
        bounds = search.__self__.bounds  # type: ignore[attr-defined]
        inputs, began = [list(map(name, [bounds, *p.parents])) for p in parts], time.monotonic()
        built = real_map(pool, search, parts)
        tasks = [
            Task(each.seconds, own, name(each.block.content) if each.block else None)
            for each, own in zip(built, inputs, strict=True)
        ]
        layers.append((time.monotonic() - began, tasks))
        return built

    def recorded_step(passes: Passes, credit: float) -> None:
        began = time.monotonic()
        real_step(passes, credit)
        steps.append((began, time.monotonic()))

    with (
        patch.object(ClusterPool, "map", recorded_map),
        patch.object(Passes, "step", recorded_step),
    ):
        status = main(arguments)
    sweep, whole = sum(end - began for began, end in steps), steps[-1][1] - steps[0][0]
    path.write_text(json.dumps(Record(layers, sizes, sweep, whole)))
    return status


if __name__ == "__main__":
    sys.exit(record(Path(sys.argv[1]), int(sys.argv[2]), sys.argv[3:]))
