"""Numbers after labels, with no brackets: ``jobs = 5``, or ``times:`` above a matrix."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from exactmo.core.errors import InputError
from exactmo.documents.text import quoted
from exactmo.flowshop.attributes import DUE, Attribute
from exactmo.importers.instances.body import Line, Numbers
from exactmo.importers.instances.options import ReadOptions
from exactmo.importers.instances.vocabulary import counted_noun, names_times, role_of
from exactmo.importers.numbers import is_number


def parse_labelled(lines: Sequence[Line], options: ReadOptions) -> dict[str, Any] | None:
    """The values by name. None unless all the file is like this, and no bare line is its size."""
    blocks: list[tuple[Line, list[Line]]] = []
    for line in lines:
        label, rows = line.split_label()
        if is_number(line.first) and blocks:
            blocks[-1][1].append(line)
        elif label.text.endswith(("=", ":")) or (rows and counted_noun(label.text)):
            blocks.append((Line(label.number, label.text.rstrip("=: ")), rows))
        else:
            return None
    blocks = [(label, rows) for label, rows in blocks if rows]
    tall = [(label, rows) for label, rows in blocks if len(rows) > 1]
    if len(blocks) < 2 or not tall or not _is_matrix(tall[0][1]):
        return None
    first = blocks[0][0].text
    sized = any(counted_noun(label.text) and rows[0].width == 1 for label, rows in blocks)
    if not (sized or names_times(first) or isinstance(role_of(first), Attribute)):
        return None
    values: dict[str, Any] = {}
    for label, rows in blocks:
        if label.text in values:
            raise InputError(f"line {label.number}: {quoted(label.text)} stands twice")
        matrix = list(map(list, Numbers(rows, options, 0).matrix(DUE)))
        flat = [row[0] for row in matrix] if {row.width for row in rows} == {1} else None
        values[label.text] = flat or (matrix if len(matrix) > 1 else matrix[0])
        if flat and len(flat) == 1:
            values[label.text] = flat[0]
    return values


def _is_matrix(rows: Sequence[Line]) -> bool:
    shape = sorted((len(rows) - 1, rows[-1].width))
    return len({row.width for row in rows}) == 1 and sorted(rows[0].counts) != shape
