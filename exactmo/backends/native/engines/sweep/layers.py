"""Building one layer of labels from the one before, on any number of threads."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import cycle, pairwise
from typing import TYPE_CHECKING

from exactmo.backends.native.task import Task
from exactmo.backends.native.threads import run_together
from exactmo.backends.native.view import Move, View
from exactmo.core.space import Values, ideal_of

if TYPE_CHECKING:
    from exactmo._native.sweep_64 import Expander, Layer, Shard

LARGEST_SHARD = 8 << 20
RUNS_PER_LAYER = 32
LABELS_PER_RUN = (50, 60_000)


@dataclass
class Frame:
    """A layer, and the ranges of child sets that have yet to be built from it, in rising order.

    ``ideal`` is at most the bounds of any of its labels.
    """

    layer: Layer
    pending: list[tuple[int, int]]
    ideal: Values
    untouched: bool = True

    @classmethod
    def root(cls, view: View, ideal: Values) -> Frame:
        return cls.whole(view.layer(0, [view.shard(0, b"", 1)]), view.shop.jobs, ideal)

    @classmethod
    def whole(cls, layer: Layer, jobs: int, ideal: Values) -> Frame:
        labels = sum(shard.labels for shard in layer.shards)
        run = min(max(LABELS_PER_RUN[0], labels // RUNS_PER_LAYER), LABELS_PER_RUN[1])
        return cls(layer, list(pairwise([0, *layer.pivots(run), 1 << jobs])), ideal)

    def sample(self, view: View, width: int) -> Frame:
        """A new frame with about this many of the labels, evenly spread."""
        prefixes, depth = self.sampled_prefixes(width), self.layer.depth
        shard = view.shard(depth, b"".join(prefixes), len(prefixes))
        return Frame.whole(view.layer(depth, [shard]), view.shop.jobs, self.ideal)

    def sampled_prefixes(self, width: int) -> list[bytes | memoryview]:
        stride, skip, prefixes = max(1, self.labels // width), 0, list[bytes | memoryview]()
        for shard in self.layer.shards:
            data = memoryview(shard)
            size = len(data) // shard.labels
            prefixes += [data[i * size : (i + 1) * size] for i in range(skip, shard.labels, stride)]
            skip = (skip - shard.labels) % stride
        return prefixes

    def shards(self) -> Iterable[Shard]:
        return list(self.layer.shards)

    @property
    def shard_sizes(self) -> list[tuple[int, int]]:
        """The labels of each, and the bytes of their prefixes."""
        return [(shard.labels, len(memoryview(shard))) for shard in self.layer.shards]

    @property
    def size(self) -> int:
        return sum(shard.size for shard in self.layer.shards)

    @property
    def size_here(self) -> int:
        return self.size

    @property
    def sets(self) -> int:
        return sum(shard.groups for shard in self.layer.shards)

    @property
    def labels(self) -> int:
        return sum(shard.labels for shard in self.layer.shards)


class Builder:
    """Builds child layers, the highest sets first.

    A parent is lower than its children, so in that order the parent layer can be freed from the
    top as the child layer grows, and little more than one layer is held at a time.
    """

    def __init__(self, task: Task, moves: list[Move]) -> None:
        self.task, self.view, self.moves = task, task.view, moves
        self._expanders: list[Expander] = []

    def effort(self, frame: Frame) -> int:
        """Roughly the nanoseconds that expanding the labels still held takes."""
        shop = self.view.reduced.shop
        children = shop.jobs - frame.layer.depth
        on_demand = sum(not bounds.table for bounds in self.task.selection.bounds)
        per_set = 50 + 10 * shop.machines + on_demand * shop.jobs * shop.machines
        return children * (frame.labels * (12 + shop.machines) + frame.sets * per_set)

    def build(
        self,
        frame: Frame,
        corners: Sequence[Values],
        room: int,
        keep: bool = False,
        filters: Sequence[Sequence[object]] = (),
    ) -> Frame | None:
        """As much of the next layer as fits in ``room`` bytes; ``frame.pending`` tells the rest.

        Unless the parent is to be kept, it is freed on the way, and most of that counts as room.
        There may be ``filters`` for each thread.
        """
        task, tuning = self.task, self.task.parameters
        filtered = bool(filters and task.selection.active)
        inline = self.effort(frame) < tuning.sweep.least_threaded_effort and not filtered
        threads = 1 if inline else task.control.threads
        while len(self._expanders) < threads:
            self._expanders.append(self.view.expander())
        expanders, region = self._expanders[:threads], self.view.region(corners)
        bounds = task.selection.native_bounds(filtered)
        for index, expander in enumerate(expanders):
            expander.aim(bounds, region, *(filters[index] if filters else ()))
        frame.untouched = False
        work = _Expansion(self.moves, frame, expanders, room, keep)
        if filters and task.shop.jobs < tuning.portfolio.large_jobs:
            # With each thread's ranges fixed in advance, its filters learn the same in every run.
            work.owners = dict(zip((high for _, high in frame.pending), cycle(expanders)))
        if inline:
            work.run(expanders[0])
        else:
            tasks = [partial(work.run, expander) for expander in expanders]
            run_together(tasks, work.halt, task.control)
        if not keep:
            self.view.native.release_spares()
        if not work.shards:
            return None
        work.shards.sort(key=lambda shard: shard.lowest)
        layer = self.view.layer(frame.layer.depth + 1, work.shards)
        ideal = self.view.from_native(ideal_of(expander.ideal for expander in expanders))
        return Frame.whole(layer, self.view.shop.jobs, ideal)


class _Expansion:
    """What the threads share while they build one layer."""

    def __init__(
        self, moves: list[Move], frame: Frame, expanders: list[Expander], room: int, keep: bool
    ) -> None:
        self.shards: list[Shard] = []
        self.owners: dict[int, Expander] = {}  # by where a range ends; without one, any takes it
        self._moves, self._frame, self._expanders, self._keep = moves, frame, expanders, keep
        self._room = max(1, room)
        self._shard_size = max(1, min(LARGEST_SHARD, room // (16 * len(expanders))))
        self._taken: list[int] = []  # where the ranges in work end
        self._lock = threading.Lock()
        self._halted = False

    def halt(self) -> None:
        self._halted = True
        for expander in self._expanders:
            expander.halt()

    def run(self, expander: Expander) -> None:
        layer, pending = self._frame.layer, self._frame.pending
        while True:
            with self._lock:
                own = (
                    at
                    for at in reversed(range(len(pending)))
                    if self.owners.get(pending[at][1], expander) is expander
                )
                if self._halted or self._room <= 0 or (at := next(own, None)) is None:
                    return
                low, high = pending.pop(at)
                self._taken.append(high)
            shard, low = expander.expand(layer, self._moves, low, high, self._shard_size)
            with self._lock:
                self._taken.remove(high)
                if low < high:
                    pending.append((low, high))
                    pending.sort()
                if shard is not None:
                    self.shards.append(shard)
                    self._room -= shard.size
                if not self._keep:
                    needed_below = max([*self._taken, pending[-1][1] if pending else 0])
                    self._room += layer.release_from(needed_below) * 3 // 4
