"""Open layers as parts that wait their turn, and as a snapshot for a checkpoint.

Both hold only prefixes, from which labels are computed again. That is small, and the same for
every integer width. A snapshot is four bytes giving the length of a JSON header, the header, and
each shard's prefixes in the header's order.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise, takewhile
from typing import TYPE_CHECKING, NamedTuple

from exactmo.backends.native.engines.sweep.layers import Frame
from exactmo.backends.native.view import View
from exactmo.core.control import Control
from exactmo.core.parts import Gone
from exactmo.core.space import Values

if TYPE_CHECKING:
    from exactmo._native.sweep_64 import Shard

VERSION = 2  # of a snapshot; version 1 has neither margin nor width


class Outline(NamedTuple):
    """A frame without its labels. Its part has a chunk for each shard.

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


class Part(NamedTuple):
    """An open frame. Each chunk is a shard's prefixes, which may have to come from a cluster."""

    outline: Outline
    chunks: Iterable[bytes | memoryview]


def pack(frame: Frame) -> Part:
    """It keeps the shards that the frame has now."""
    outline = Outline(
        frame.layer.depth, frame.ideal, tuple(frame.pending), frame.shard_sizes, frame.size
    )
    return Part(outline, frame.shards())


def shards_of(part: Part, view: View) -> Iterator[Shard]:
    for (labels, _), chunk in zip(part.outline.shards, part.chunks, strict=True):
        yield view.shard(part.outline.depth, bytes(chunk), labels)


def unpack(part: Part, view: View, control: Control) -> Frame | None:
    """None if the run stops first."""
    depth, ideal, pending, sizes, _ = part.outline
    shards = list(takewhile(lambda _: not control.should_stop(), shards_of(part, view)))
    if len(shards) < len(sizes):
        return None
    return Frame(view.layer(depth, shards), list(pending), ideal)


def cut(part: Part, count: int) -> list[Part]:
    """Equal runs of its labels. Neighbouring sets share most jobs, and so most descendants."""
    outline, total, pieces = part.outline, part.outline.labels, []
    for start, end in pairwise(sorted({total * at // count for at in range(count + 1)})):
        labels, chunks = zip(*_between(part, start, end), strict=True)
        shards = list(zip(labels, map(len, chunks), strict=True))
        size = outline.size * (end - start) // total
        pieces.append(Part(outline._replace(shards=shards, size=size), chunks))
    return pieces


def _between(part: Part, start: int, end: int) -> Iterator[tuple[int, memoryview]]:
    for (labels, size), chunk in zip(part.outline.shards, part.chunks, strict=True):
        low, high, each = max(start, 0), min(end, labels), size // labels
        if low < high:
            yield high - low, memoryview(chunk)[low * each : high * each]
        start, end = start - labels, end - labels


def save(parts: list[Part], margin: Fraction, width: int | None, control: Control) -> None:
    with suppress(Gone):  # the earlier snapshot stands
        control.save_snapshot(_chunks(parts, margin, width))


def _chunks(parts: list[Part], margin: Fraction, width: int | None) -> Iterator[bytes | memoryview]:
    outlines = [part.outline for part in parts]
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
        yield from (memoryview(chunk) for chunk in part.chunks)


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
        parts.append(Part(outline._replace(size=size), chunks))
    return parts, Fraction(header.get("margin", 0)), header.get("width")
