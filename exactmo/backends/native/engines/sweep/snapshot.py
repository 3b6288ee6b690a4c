"""A sweep's open parts as bytes, for checkpoints.

The layout is four bytes giving the length of a JSON header, the header, and each shard's prefixes
in the header's order.
"""

import json
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from exactmo.backends.native.engines.sweep.packing import Outline
from exactmo.core.control import Control
from exactmo.core.parts import Bulk, Gone, Part

VERSION = 2  # version 1 has neither margin nor width


class Pass(NamedTuple):
    parts: list[Part]
    margin: Fraction
    width: int | None


def save(state: Pass, control: Control) -> None:
    with suppress(Gone):  # the earlier snapshot stands
        control.save_snapshot(_chunks(*state))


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


def load(control: Control) -> Pass | None:
    """The saved pass, unless there is none or the snapshot is another search's."""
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
    return Pass(parts, Fraction(header.get("margin", 0)), header.get("width"))
