"""What a cluster's worker does for the sweep: it builds one block of a layer."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

from exactmo.backends.native.bounds.base import Tally
from exactmo.backends.native.cluster import kept_search
from exactmo.backends.native.engines.sweep.blocks import Block, Content, Range
from exactmo.backends.native.engines.sweep.layers import Builder, Frame
from exactmo.backends.native.kernel import Kernel
from exactmo.backends.native.task import Task
from exactmo.core.control import Control
from exactmo.core.parts import Bulk
from exactmo.core.space import Box, Values, Weights


class BlockPart(NamedTuple):
    """The child sets to build, and the blocks that hold their parents, in rising order.

    Attributes:
        reports_cuts: whether the calling machine is to get the cuts that it ends with.
    """

    ranges: list[Range]
    parents: list[Bulk]
    reports_cuts: bool = False


class Built(NamedTuple):
    """``block`` and ``ideal`` are None if no label lives. There is a tally for each filter."""

    block: Block | None
    ideal: Values | None
    tallies: list[Tally]
    cuts: dict[int, object]
    seconds: float


class _Worker:
    """What a thread keeps from block to block."""

    def __init__(self, job: LayerJob, kernel: Kernel, control: Control) -> None:
        self.task = Task(kernel, job.box, job.weights, control, job.wanted)
        self.builder = Builder(self.task, self.task.view.moves())
        self.revision: object = None


class LayerJob(NamedTuple):
    """All that the blocks of one layer have in common.

    Attributes:
        bounds: what the caller's selection has exported, at its ``revision``.
        efforts: the filters that prune the layer, by their place, each with its effort factor.
        labels: about how many each block will keep.
    """

    name: str
    wanted: Sequence[int]
    box: Box
    weights: Weights | None
    depth: int
    corners: Sequence[Values]
    bounds: Bulk
    revision: object
    efforts: dict[int, float]
    labels: int
    blocks: int
    samples: int

    def search(self, backend: Any, part: BlockPart, control: Control) -> Built | None:
        """A ``PartSearch``. If it is stopped it gives None, and never a part of the block.

        Two runs may learn other cuts and keep other labels, but each keeps all that are needed.
        """
        worker = kept_search(
            backend, _Worker, self.name, control, lambda *made: _Worker(self, *made)
        )
        task, depth = worker.task, self.depth
        view, selection, began = task.view, task.selection, task.clock.now()
        task.goal.box = self.box
        if worker.revision != self.revision:
            selection.restore(self.bounds.read())
            worker.revision = self.revision
        parents: list[Content] = [each.read() for each in part.parents]
        selection.active = [selection.all_filters[at] for at in self.efforts]
        for each, factor in zip(selection.active, self.efforts.values(), strict=True):
            each.effort_factor = factor / math.sqrt(self.blocks)  # see ``learning_effort``
        selection.inherit(depth - 1, [each.cuts for each in parents])
        layer = view.layer(depth - 1, [shard for each in parents for shard in each.shards])
        frame = Frame(layer, list(part.ranges), self.box.lower)
        filters = selection.aim(depth, self.corners, self.labels, measured=False)
        child = worker.builder.build(frame, self.corners, sys.maxsize, keep=True, filters=filters)
        if frame.pending:
            return None
        tallies = [each._replace(slacks=()) for each in selection.collect(depth)]
        cuts = selection.learnt(depth)
        block, ideal = (Block.of(child, cuts, self.samples), child.ideal) if child else (None, None)
        seconds = task.clock.now() - began
        return Built(block, ideal, tallies, cuts if part.reports_cuts else {}, seconds)
