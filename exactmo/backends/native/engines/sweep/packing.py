"""A frame as a part: only its prefixes, from which labels are computed again.

That is small, and the same for every integer width.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from exactmo.backends.native.engines.sweep.layers import Frame
from exactmo.backends.native.view import View
from exactmo.core.control import Control
from exactmo.core.parts import Bulk, Part
from exactmo.core.space import Values


class Outline(NamedTuple):
    """A frame without its labels. Its part's bulk has a chunk for each shard.

    Attributes:
        shards: the labels and the bytes of each chunk.
        size: the bytes that the frame takes once it is unpacked.
    """

    depth: int
    ideal: Values
    pending: Sequence[tuple[int, int]]
    shards: Sequence[tuple[int, int]]
    size: int

    @property
    def labels(self) -> int:
        return sum(labels for labels, _ in self.shards)


def pack(frame: Frame) -> Part:
    chunks = [memoryview(shard) for shard in frame.layer.shards]
    shards = [(shard.labels, len(memoryview(shard))) for shard in frame.layer.shards]
    outline = Outline(frame.layer.depth, frame.ideal, tuple(frame.pending), shards, frame.size)
    return Part(outline, Bulk(chunks))


def unpack(part: Part, view: View, control: Control) -> Frame | None:
    """None if the run stops first."""
    depth, ideal, pending, sizes, _ = part.outline
    shards = []
    for (labels, _), chunk in zip(sizes, part.bulk.read(), strict=True):
        if control.should_stop():
            return None
        shards.append(view.shard(depth, bytes(chunk), labels))
    return Frame(view.layer(depth, shards), list(pending), ideal)


def split(parts: Sequence[Part], count: int) -> list[Part]:
    """At least so many parts, as far as the labels go round."""
    if not 0 < len(parts) < count:
        return list(parts)
    widest = max(parts, key=lambda part: part.outline.labels)
    pieces = cut(widest, count - len(parts) + 1)
    return [piece for part in parts for piece in (pieces if part is widest else [part])]


def cut(part: Part, count: int) -> list[Part]:
    """Equal runs of its labels. Neighbouring sets share most jobs, and so most descendants."""
    outline: Outline = part.outline
    total, pieces = outline.labels, []
    for start, end in pairwise(sorted({total * at // count for at in range(count + 1)})):
        labels, chunks = zip(*_between(part, start, end), strict=True)
        shards = list(zip(labels, map(len, chunks), strict=True))
        size = outline.size * (end - start) // total
        pieces.append(Part(outline._replace(shards=shards, size=size), Bulk(chunks)))
    return pieces


def _between(part: Part, start: int, end: int) -> Iterator[tuple[int, memoryview]]:
    for (labels, size), chunk in zip(part.outline.shards, part.bulk.read(), strict=True):
        low, high, each = max(start, 0), min(end, labels), size // labels
        if low < high:
            yield high - low, memoryview(chunk)[low * each : high * each]
        start, end = start - labels, end - labels
