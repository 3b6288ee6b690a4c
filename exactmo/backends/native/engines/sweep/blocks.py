"""A layer as blocks on a cluster, and which of them each block of the next layer needs.

A block has all the labels of a range of job sets, read as numbers. Labels are compared only within
a set, so the blocks together keep what one process would.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, chain, pairwise, product
from typing import TYPE_CHECKING, NamedTuple

from exactmo.backends.native.engines.sweep.layers import Frame
from exactmo.backends.native.view import View
from exactmo.core.parts import Bulk, Gone

if TYPE_CHECKING:
    from exactmo._native.sweep_64 import Shard

Range = tuple[int, int]  # of job sets: the first, and the one after the last
LEEWAY = 0.2  # the share of a block by which its end may move


class Content(NamedTuple):
    """What a worker holds of a block. ``cuts`` are those that each filter had at its end."""

    shards: list[Shard]
    cuts: dict[int, object]


class Block(NamedTuple):
    """What the calling machine knows of a block.

    Attributes:
        shards: the labels and the bytes of prefixes in each.
        sample: the prefixes of a few labels, evenly spread.
    """

    content: Bulk
    lowest: int
    highest: int
    sets: int
    labels: int
    shards: list[tuple[int, int]]
    sample: list[bytes]

    @classmethod
    def of(cls, frame: Frame, cuts: dict[int, object], samples: int) -> Block:
        shards = list(frame.layer.shards)
        content, span = Bulk(Content(shards, cuts), frame.size), shards[0].lowest
        sample = list(map(bytes, frame.sampled_prefixes(samples)))
        sizes = frame.sets, frame.labels, frame.shard_sizes
        return cls(content, span, shards[-1].highest, *sizes, sample)

    def fetch(self) -> list[Shard]:
        """Raises ``Gone`` also if Dask has made the block again, with other labels."""
        shards: list[Shard] = self.content.read().shards
        if [shard.labels for shard in shards] != [labels for labels, _ in self.shards]:
            raise Gone
        return shards


@dataclass
class BlockFrame(Frame):
    """Its labels are in ``blocks``, in rising order, and its own layer is empty."""

    blocks: list[Block] = field(default_factory=list)

    @property
    def sets(self) -> int:
        return sum(block.sets for block in self.blocks)

    @property
    def labels(self) -> int:
        return sum(block.labels for block in self.blocks)

    @property
    def size(self) -> int:
        return sum(block.content.size for block in self.blocks)

    @property
    def size_here(self) -> int:
        return 0

    @property
    def shard_sizes(self) -> list[tuple[int, int]]:
        return [each for block in self.blocks for each in block.shards]

    def shards(self) -> Iterable[Shard]:
        """Fetches one block at a time, and can be gone through once."""
        return chain.from_iterable(map(Block.fetch, self.blocks))

    def sampled_prefixes(self, width: int) -> list[bytes | memoryview]:
        total, prefixes = self.labels, list[bytes | memoryview]()
        ends = accumulate(block.labels for block in self.blocks)
        for block, end in zip(self.blocks, ends, strict=True):
            share = end * width // total - (end - block.labels) * width // total
            count = min(share, len(block.sample))
            prefixes += [block.sample[at * len(block.sample) // count] for at in range(count)]
        return prefixes


def divide(sample: list[int], count: int, jobs: int) -> list[Range]:
    """All job sets in at most so many ranges, with about equal shares of a sample.

    A range ends at the number with the most trailing zeros that is near enough. Its sets then tend
    to agree on the highest jobs, so their parents lie in few blocks.
    """
    sets, limits = sorted(sample), {0, 1 << jobs}
    for at in range(1, count):
        low, high = (sets[int(len(sets) * (at + d) / count)] for d in (-LEEWAY, LEEWAY))
        zeros = max(0, (low ^ high).bit_length() - 1)
        limits.add(high >> zeros << zeros)
    return list(pairwise(sorted(limits)))


class Parents:
    """Finds the blocks that hold the parents of some sets."""

    def __init__(self, blocks: Sequence[Block], jobs: int) -> None:
        self._lowest = [block.lowest for block in blocks]
        self._highest = [block.highest for block in blocks]
        self._bits = [1 << job for job in range(jobs)]

    def of(self, ranges: Sequence[Range]) -> list[int]:
        """Their rising indices. For each job, the parents lie as far below as its bit is worth."""
        found: set[int] = set()
        for (low, high), bit in product(ranges, self._bits):
            # The first and the last set of the range that hold the job.
            first = low if low & bit else (low | bit) & -bit
            last = high - 1 if (high - 1) & bit else ((high - 1) & -bit) - 1
            if first <= last:
                start = bisect_left(self._highest, first - bit)
                found.update(range(start, bisect_right(self._lowest, last - bit)))
        return sorted(found)


def child_sets(frame: Frame, view: View, width: int) -> list[int]:
    """The sets that about so many of the labels lead to: a sample of the next layer's work."""
    sample = frame.sample(view, width)
    parents = [sample.layer.shards[0].lowest, *sample.layer.pivots(1)]
    bits = [1 << job for job in range(view.shop.jobs)]
    return [parent | bit for parent in parents for bit in bits if not parent & bit]
