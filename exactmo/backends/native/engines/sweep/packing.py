"""Open layers as parts, for a cluster, and as a snapshot, for a checkpoint.

Both hold only prefixes, from which labels are computed again. That is small, and the same for
every integer width. A snapshot is four bytes giving the length of a JSON header, the header, and
each shard's prefixes in the header's order.
"""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from exactmo.backends.native.engines.sweep.layers import Frame
from exactmo.backends.native.view import View
from exactmo.core.control import Control
from exactmo.core.parts import Bulk, Gone, Part
from exactmo.core.space import Values

VERSION = 2  # of a snapshot; version 1 has neither margin nor width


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


def save(parts: list[Part], margin: Fraction, width: int | None, control: Control) -> None:
    with suppress(Gone):  # the earlier snapshot stands
        control.save_snapshot(_chunks(parts, margin, width))


def _chunks(parts: list[Part], margin: Fraction, width: int | None) -> Iterator[bytes | memoryview]:
    outlines: list[Outline] = [part.outline for part in parts]
    frames = [
        {
            "depth": outline.depth,
            "ideal": outline.ideal,
            "pending": [[hex(low), hex(high)] for low, high in outline.pending],
            "shards": outline.shards,
        }
        for outline in outlines
    ]
    size = sum(outline.size for outline in outlines)
    header = json.dumps(
        {"version": VERSION, "size": size, "margin": str(margin), "width": width, "frames": frames}
    ).encode()
    yield len(header).to_bytes(4, "little") + header
    for part in parts:
        yield from part.bulk.read()


def load(control: Control) -> tuple[list[Part], Fraction, int | None] | None:
    """What ``save`` was given, unless there is no snapshot or it is another search's."""
    data = control.load_snapshot()
    if data is None or (at := 4 + int.from_bytes(data[:4], "little")) > len(data):
        return None
    header = json.loads(bytes(data[4:at]))
    if header["version"] > VERSION:
        return None
    total = sum(labels for frame in header["frames"] for labels, _ in frame["shards"])
    parts = []
    for frame in header["frames"]:
        chunks = [data[at : (at := at + size)] for _, size in frame["shards"]]
        pending = [(int(low, 16), int(high, 16)) for low, high in frame["pending"]]
        # The root's ideal was the box's lower corner, which a resumed run may not have.
        ideal = tuple(value if frame["depth"] else 0 for value in frame["ideal"])
        outline = Outline(frame["depth"], ideal, pending, frame["shards"], 0)
        size = header["size"] * outline.labels // max(1, total)
        parts.append(Part(outline._replace(size=size), Bulk(chunks)))
    return parts, Fraction(header.get("margin", 0)), header.get("width")
