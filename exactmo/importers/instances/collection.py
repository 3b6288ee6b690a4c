"""Files with several instances: Taillard's, OR-Library's, and benchmarks one after another."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import dropwhile, pairwise
from math import prod
from typing import Any, TypeVar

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

_Part = TypeVar("_Part")


def read_taillard(lines: Sequence[Line], stem: str, options: ReadOptions) -> Draft:
    """Each instance is a heading, its size, seed and bounds, and one row for each machine."""
    blocks = _blocks(lines, TAILLARD_HEADING) or [lines]

    def read(block: Sequence[Line]) -> Draft:
        body = Body(block, options)
        body.extras = []  # the heading says that they are a seed and bounds
        return add_sections(matrix.read_times(body, square="columns"), body)

    draft = _one_of(blocks, _names([], stem, blocks), read, options, "Taillard's layout")
    draft.name = draft.name if len(blocks) > 1 else None
    return draft


def read_orlib(lines: Sequence[Line], options: ReadOptions) -> Draft:
    """Each instance is its name, a line of description, its size and machine/time pairs."""
    lines = [line for line in lines if not line.text.startswith("+++")]
    blocks = _blocks(lines, ORLIB_HEADING)
    if not blocks:
        raise InputError("no line such as 'instance car1' begins an instance")

    def read(block: Sequence[Line]) -> Draft:
        body = Body(list(dropwhile(lambda line: not line.is_size, block)), options)
        return add_sections(pairs.read(body), body)

    names = [block[0].words[1] for block in blocks]
    return _one_of(blocks, names, read, options, "OR-Library's layout")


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
    names = _names([title[-1].text.rstrip(":") for title in titles if title], stem, blocks)
    return _one_of(blocks, names, lambda block: read_sized(block, options), options)


def read_records(
    records: Sequence[Any], read: Callable[[Any], Draft], stem: str, options: ReadOptions
) -> Draft:
    stated = [str(record["name"]) for record in records if record.get("name") is not None]
    return _one_of(records, _names(stated, stem, records), read, options)


def _names(stated: list[str], stem: str, parts: Sequence[object]) -> list[str]:
    """The file's own, if each part has a different one."""
    numbered = [f"{stem}_{number + 1}" for number in range(len(parts))]
    return stated if len(set(stated)) == len(parts) else numbered


def _one_of(
    parts: Sequence[_Part],
    names: Sequence[str],
    read: Callable[[_Part], Draft],
    options: ReadOptions,
    layout: str = "",
) -> Draft:
    if (pick := options.get("pick")) is None and len(names) > 1:
        raise InputError(
            f"holds {len(names)} instances: {listed(names, 40)}; "
            f"choose one with --pick NAME, or --pick 1 to {len(names)}"
        )
    index = 0 if pick is None else find_item(names, pick, "instance")
    draft = read(parts[index])
    draft.name = names[index]
    part, more = f"instance {index + 1} of {len(names)}", layout and f"it has {layout}"
    evidence = Evidence.FLAG if names[1:] else Evidence.HEADER
    draft.account.insert(0, taken(part, "the shop", evidence, told=True, more=more))
    return draft


def _blocks(lines: Sequence[Line], heading: str) -> list[Sequence[Line]]:
    starts = [at for at, line in enumerate(lines) if re.match(heading, line.text)]
    return [lines[start:end] for start, end in pairwise([*starts, len(lines)])]
