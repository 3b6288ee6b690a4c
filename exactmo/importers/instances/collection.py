"""Files with several instances: Taillard's, OR-Library's, and benchmarks one after another."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from math import prod
from typing import Any

from exactmo.core.account import Evidence, taken
from exactmo.core.errors import InputError
from exactmo.documents.text import find_item, listed
from exactmo.importers.instances import matrix, pairs
from exactmo.importers.instances.body import (
    ORLIB_HEADING,
    TAILLARD_HEADING,
    Body,
    Line,
    first_numeric,
)
from exactmo.importers.instances.draft import Draft
from exactmo.importers.instances.options import ReadOptions
from exactmo.importers.instances.sections import add_sections
from exactmo.importers.instances.sized import read_sized


def read_taillard(lines: Sequence[Line], stem: str, options: ReadOptions) -> Draft:
    """Each instance is a heading, its size, seed and bounds, and one row for each machine."""
    blocks = _blocks(lines, TAILLARD_HEADING) or [lines]
    names = _numbered(stem, len(blocks))
    index = _picked(names, options.get("pick"))
    block = blocks[index]
    body = Body(block, options)
    body.extras = []  # the heading says that they are a seed and bounds
    draft = add_sections(matrix.read_times(body, square="columns"), body)
    draft.name = names[index] if len(blocks) > 1 else None
    return _as_one_of(draft, index, names, "Taillard's layout")


def read_orlib(lines: Sequence[Line], options: ReadOptions) -> Draft:
    """Each instance is its name, a line of description, its size and machine/time pairs."""
    lines = [line for line in lines if not line.text.startswith("+++")]
    blocks = _blocks(lines, ORLIB_HEADING)
    if not blocks:
        raise InputError("no line such as 'instance car1' begins an instance")
    names = [block[0].words[1] for block in blocks]
    index = _picked(names, options.get("pick"))
    block = blocks[index]
    start = next((at for at, line in enumerate(block) if line.is_size), len(block))
    body = Body(block[start:], options)
    draft = add_sections(pairs.read(body), body)
    draft.name = names[index]
    return _as_one_of(draft, index, names, "OR-Library's layout")


def sized_blocks(lines: Sequence[Line]) -> list[Sequence[Line]]:
    """The instances that each begin with a size, under a name if the first has one.

    A further size stands apart from the numbers above it, is as long as the first, and comes
    after as many numbers as the one before it declares.
    """
    first = first_numeric(lines)
    width, starts, owed, above = lines[first].width, [0], 0, first
    left = sum(line.width for line in lines if line.is_numeric)
    for at, line in enumerate(lines[first:], first):
        if not line.is_numeric:
            continue
        left -= line.width
        named = at > above + 1
        apart = named if first else not named and line.number > lines[above].number + 1
        fits = line.is_size and line.width == width > 1
        declared = prod(line.counts) if fits else 0
        if at == first or (owed <= 0 and apart and 0 < declared <= left):
            starts += [at - named] * (at > first)
            owed = declared
        else:
            owed -= line.width
        above = at
    return [lines[start:end] for start, end in pairwise([*starts, len(lines)])]


def read_blocks(blocks: Sequence[Sequence[Line]], stem: str, options: ReadOptions) -> Draft:
    titles = [block[: first_numeric(block)] for block in blocks]
    names = [title[-1].text.rstrip(":") for title in titles if title]
    if len(set(names)) < len(blocks):
        names = _numbered(stem, len(blocks))
    index = _picked(names, options.get("pick"))
    draft = read_sized(blocks[index], options)
    draft.name = names[index]
    return _as_one_of(draft, index, names)


def read_records(
    records: Sequence[Any], read: Callable[[Any], Draft], stem: str, options: ReadOptions
) -> Draft:
    names = [str(record.get("name")) for record in records]
    if len({*names} - {"None"}) < len(records):
        names = _numbered(stem, len(records))
    index = _picked(names, options.get("pick"))
    draft = read(records[index])
    draft.name = names[index]
    return _as_one_of(draft, index, names)


def _as_one_of(draft: Draft, index: int, names: Sequence[str], layout: str = "") -> Draft:
    part, evidence = (
        f"instance {index + 1} of {len(names)}",
        Evidence.FLAG if names[1:] else Evidence.HEADER,
    )
    draft.account.insert(
        0, taken(part, "the shop", evidence, told=True, more=layout and f"it has {layout}")
    )
    return draft


def _numbered(stem: str, count: int) -> list[str]:
    return [f"{stem}_{number}" for number in range(1, count + 1)]


def _blocks(lines: Sequence[Line], heading: str) -> list[Sequence[Line]]:
    starts = [at for at, line in enumerate(lines) if re.match(heading, line.text)]
    return [lines[start:end] for start, end in pairwise([*starts, len(lines)])]


def _picked(names: Sequence[str], pick: str | int | None) -> int:
    if pick is not None:
        return find_item(names, pick, "instance")
    if len(names) > 1:
        raise InputError(
            f"holds {len(names)} instances: {listed(names, 40)}; "
            f"choose one with --pick NAME, or --pick 1 to {len(names)}"
        )
    return 0
