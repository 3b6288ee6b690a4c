"""A sweep whose large layers are built on a cluster, block by block."""

import math
import uuid
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING

from exactmo.backends.native.bounds.base import Tally
from exactmo.backends.native.engines.sweep import packing
from exactmo.backends.native.engines.sweep.block_search import BlockPart, Built, LayerJob
from exactmo.backends.native.engines.sweep.blocks import (
    Block,
    BlockFrame,
    Parents,
    Range,
    child_sets,
    divide,
)
from exactmo.backends.native.engines.sweep.layers import Frame
from exactmo.backends.native.engines.sweep.search import Sweep
from exactmo.backends.native.task import Task
from exactmo.core.parts import Bulk, Gone, WorkerPool
from exactmo.core.space import Values, ideal_of

if TYPE_CHECKING:
    from exactmo._native.sweep_64 import Shard

MOST_LOSSES = 5  # in a row, with no pass getting deeper between them
BOUNDARY_BLOCKS = 20  # parent blocks of which a child block needs only a small part, at most


class ClusterSweep(Sweep):
    """If a block is lost, the pass goes back to its checkpoint or to its last local layer.

    Making the block again would cost nearly as much, since a few layers up it depends on all. A
    layer that is stopped goes back in the same way, as its parents are freed while it is built.
    """

    def __init__(self, task: Task, pool: WorkerPool) -> None:
        self._pool, self._tuning, self._name = pool, task.parameters.cluster, uuid.uuid4().hex
        self._bounds: tuple[object, Bulk] | None = None  # with the selection's revision
        self._seconds_per_label = 0.0  # of a parent, on one thread, in the last layer
        super().__init__(task)

    def restart(
        self, margin: Fraction, width: int | None, parts: list[packing.Part] | None = None
    ) -> None:
        super().restart(margin, width, parts)
        self._origin: list[packing.Part] = []  # all that was open when it left this machine
        self._saved, self._losses, self._lost_depth = False, 0, 0

    def save(self) -> bool:
        self._saved |= (wanted := super().save())
        return wanted

    def step(self) -> None:
        try:
            super().step()
        except Gone:
            self._go_back()

    def _go_back(self) -> None:
        depth = max(self.built, default=0)
        self._losses = 1 + self._losses * (depth <= self._lost_depth)
        self._lost_depth, self._bounds = max(depth, self._lost_depth), None
        if self._losses > MOST_LOSSES:
            self._pool.give_up("cluster workers kept dying at the same work")
        self.stack, self.waiting = [], list(self._origin)
        if self._saved and (saved := packing.load(self.control)) is not None:
            self.waiting, self.margin = saved[0], max(self.margin, saved[1])

    def _unpack(self) -> bool:
        """A part that this machine would have to cut up goes to the cluster whole."""
        outline = self.waiting[-1].outline
        fits = outline.size < self.selection.label_room // 2
        if fits or not self._can_send(outline.depth, outline.labels):
            return super()._unpack()
        self._origin, empty = list(self.waiting), self.view.layer(outline.depth, [])
        frame = Frame(empty, list(outline.pending), outline.ideal, untouched=False)
        shards = packing.shards_of(self.waiting.pop(), self.view)
        self.stack = [self._send(frame, shards, outline.size, outline.labels)]
        return True

    def _expand(self, frame: Frame) -> None:
        """First moves the frame to where its children are to be built."""
        remote, tuning = isinstance(frame, BlockFrame), self._tuning
        long = self._seconds(frame.labels) >= tuning.least_layer / (1 + remote)
        large = frame.size * (1 + self.growth) > self.selection.label_room // 2
        if remote and not (long or large):
            frame = self.stack[-1] = self._fetch(frame)
        elif not remote and (long or large) and self._can_send(frame.layer.depth, frame.labels):
            self._origin, self._saved = self.parts, False
            frame = self.stack[-1] = self._send(frame, frame.shards(), frame.size, frame.labels)
        super()._expand(frame)

    def _children(
        self, frame: Frame, corners: Sequence[Values], labels: int, room: int, measured: bool
    ) -> tuple[Frame | None, Sequence[Tally]]:
        if isinstance(frame, BlockFrame):
            return self._children_on_cluster(frame, corners, labels)
        parents, began = frame.labels, self.task.clock.now()
        built = super()._children(frame, corners, labels, room, measured)
        if not measured:
            seconds = self.task.clock.now() - began
            self._seconds_per_label = seconds * self.control.threads / max(1, parents)
        return built

    def _speed_up(self, frame: Frame) -> float:
        remote = isinstance(frame, BlockFrame)
        return max(1, self._pool.workers) / self.control.threads if remote else 1

    def _can_send(self, depth: int, labels: int) -> bool:
        return bool(depth and labels and self._pool.workers)

    def _seconds(self, labels: int) -> float:
        return labels * self._seconds_per_label

    def _count(self, depth: int, size: int, labels: int) -> int:
        """Of the blocks to build from such a layer.

        More blocks leave less idle time at the layer's end, and cost Dask more. The parents of two
        blocks must fit a worker's memory, and a label is the parent of one set for each job left.
        """
        tuning, seconds = self._tuning, self._seconds(labels)
        useful = max(tuning.blocks_per_worker * self._pool.workers, seconds / tuning.longest_block)
        balanced = min(useful, math.sqrt(seconds / tuning.block_overhead))
        needed = 2 * size * (self.view.shop.jobs - depth + BOUNDARY_BLOCKS)
        fitting = needed / self.selection.room_on_workers
        return math.ceil(max(balanced, fitting, tuning.fewest_blocks))

    def _samples(self, labels: int, blocks: int) -> int:
        """For each block: enough for dividing the next layer, for a dive and for ``_keep_to``."""
        tuning = self.task.parameters
        dive = min(labels // tuning.heuristics.dive_thinning, tuning.heuristics.dive_widths[1])
        wanted = max(dive, tuning.sweep.sample_sizes[1])
        return max(self._tuning.samples_per_block, wanted // blocks)

    def _send(self, frame: Frame, shards: Iterable["Shard"], size: int, labels: int) -> BlockFrame:
        """The frame with these shards as its blocks."""
        view, depth = self.view, frame.layer.depth
        count = self._count(depth, size, labels)
        cuts, samples = self.selection.learnt(depth), self._samples(labels, count)
        made = (
            Block.of(Frame(view.layer(depth, run), [], frame.ideal), cuts, samples)
            for run in _runs(shards, size // count)
        )
        blocks, at_once = [], max(1, count * self.selection.label_room // (4 * size + 1))
        while batch := list(islice(made, at_once)):
            kept = self._pool.keep([block.content for block in batch])
            blocks += [b._replace(content=each) for b, each in zip(batch, kept, strict=True)]
        empty = view.layer(depth, [])
        return BlockFrame(empty, frame.pending, frame.ideal, frame.untouched, blocks)

    def _fetch(self, frame: Frame) -> Frame:
        layer = self.view.layer(frame.layer.depth, list(frame.shards()))
        if frame.untouched:
            return Frame.whole(layer, self.view.shop.jobs, frame.ideal)
        return Frame(layer, frame.pending, frame.ideal, untouched=False)

    def _job(self, frame: Frame, corners: Sequence[Values], labels: int, count: int) -> LayerJob:
        selection, goal, depth = self.selection, self.goal, frame.layer.depth + 1
        efforts = {}
        if depth < self.view.shop.jobs:
            selection.aim(depth, corners, 0, measured=False)  # which may refine what they share
            efforts = {selection.all_filters.index(f): f.block_effort() for f in selection.active}
        if self._bounds is None or self._bounds[0] != selection.revision:
            self._bounds = selection.revision, self._pool.keep([selection.export()])[0]
        subproblem = self._name, self.view.wanted, goal.box, goal.weights
        revision, bounds = self._bounds
        sizes = max(1, labels // count), count, self._samples(labels, count)
        return LayerJob(*subproblem, depth, corners, bounds, revision, efforts, *sizes)

    def _children_on_cluster(
        self, frame: BlockFrame, corners: Sequence[Values], labels: int
    ) -> tuple[Frame | None, Sequence[Tally]]:
        """Frees the frame's blocks as they are done with."""
        view, depth, parents = self.view, frame.layer.depth + 1, frame.labels
        count = self._count(depth - 1, frame.size, parents)
        parts = list(self._parts(frame, count))
        job = self._job(frame, corners, labels, max(1, len(parts)))
        if parts:
            parts[len(parts) // 2] = parts[len(parts) // 2]._replace(reports_cuts=True)
        frame.pending, frame.blocks = [], []
        built: list[Built] = self._pool.map(job.search, parts)
        self._seconds_per_label = sum(each.seconds for each in built) / parents
        self.selection.inherit(depth, [each.cuts for each in built])
        tallies = list(map(Tally.total, zip(*(each.tallies for each in built), strict=True)))
        if not (blocks := [each.block for each in built if each.block]):
            return None, tallies
        ideal = ideal_of(each.ideal for each in built if each.ideal)
        everything = [(0, 1 << view.shop.jobs)]
        child = BlockFrame(view.layer(depth, []), everything, ideal, blocks=blocks)
        return self._fetch(child) if depth == view.shop.jobs else child, tallies

    def _parts(self, frame: BlockFrame, count: int) -> Iterator[BlockPart]:
        jobs, pending = self.view.shop.jobs, _joined(frame.pending)
        width = max(
            self._tuning.planning_children * count, self._tuning.least_planning_children
        ) // (jobs - frame.layer.depth)
        parents = Parents(frame.blocks, jobs)
        for low, high in divide(child_sets(frame, self.view, width + 1), count, jobs):
            ranges = [(max(low, a), min(high, b)) for a, b in pending if a < high and low < b]
            if needed := [frame.blocks[at] for at in parents.of(ranges)]:
                yield BlockPart(ranges, [block.content for block in needed])


def _joined(ranges: Sequence[Range]) -> list[Range]:
    joined: list[Range] = []
    for low, high in ranges:
        joined.append((joined.pop()[0] if joined and joined[-1][1] == low else low, high))
    return joined


def _runs(shards: Iterable["Shard"], size: int) -> Iterator[list["Shard"]]:
    """Neighbours, of at least so many bytes together."""
    run, held = [], 0
    for shard in shards:
        run.append(shard)
        if (held := held + shard.size) >= size:
            yield run
            run, held = [], 0
    if run:
        yield run
