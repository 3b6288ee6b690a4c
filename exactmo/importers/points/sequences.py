"""Sequences in the rows of points, in a file beside them, or in place of their values."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from dataclasses import replace

from exactmo.core.errors import InputError
from exactmo.documents.json_text import parse_json
from exactmo.documents.text import unspelled
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.sequences import parse_sequence
from exactmo.importers.grid import SPACES, Grid
from exactmo.importers.numbers import is_number
from exactmo.importers.points.model import PointFile, PointRow
from exactmo.importers.points.titles import objective_of, purpose_of
from exactmo.validation.runs import WrittenSequence

_TRIED_ROWS = 10  # for the columns of a sequence
_JUDGED_ROWS = 20  # for whether a file holds sequences alone
LEAST_UNTITLED_JOBS = 3  # with fewer, a sequence cannot be told from further values


def sequence_columns(
    instance: Instance, titles: Sequence[str], rows: Sequence[Sequence[str]]
) -> slice | None:
    """Where the rows hold a sequence: in one cell, or with a cell for each job."""
    for column, title in enumerate(titles):
        if purpose_of(title) == "sequence":
            last = column == len(titles) - 1
            place = slice(column, None if last else column + 1)
            texts = [" ".join(row[place]) for row in rows]
            # A column called "solution" may merely number or name the points.
            if any(len(re.findall(r"\w+", text)) > 1 for text in texts):
                return place
    if instance.jobs < LEAST_UNTITLED_JOBS:
        return None
    for row in rows[:_TRIED_ROWS]:
        places = [slice(c, c + 1) for c, cell in enumerate(row) if not is_number(cell)]
        if len(row) >= instance.jobs + 2:
            places += [slice(len(row) - instance.jobs, None), slice(instance.jobs)]
        for place in places:
            if is_sequence(instance, " ".join(row[place])):
                return place
    return None


def split_sequences(text: str, instance: Instance, wanted: int) -> list[WrittenSequence]:
    """One a line, as in jMetal's VAR files, or a JSON list of lists. One more may be a header."""
    if re.match(r"\s*\[\s*\[", text):
        return list(parse_json(text))
    hashed = any(name.startswith("#") for name in instance.job_names)
    lines = [line.strip() for line in text.split("\n") if line.strip(" \t,;")]
    lines = [unspelled(line) for line in lines if hashed or not line.startswith("#")]
    spare = len(lines) == wanted + 1 and lines[0][0].isalpha()
    return list(lines[spare and not is_sequence(instance, lines[0]) :])


def is_sequence(instance: Instance, written: WrittenSequence) -> bool:
    try:
        with warnings.catch_warnings(action="ignore"):
            parse_sequence(instance, written)
    except InputError:
        return False
    return True


def from_sequence_grid(name: str, grid: Grid, instance: Instance) -> PointFile | None:
    """The file, if its rows are sequences, or its titles name a sequence and no value."""
    filled = [at for at, row in enumerate(grid.rows) if any(row) and not row[0].startswith("#")]
    header = grid.rows[filled[0]] if filled else []
    if any(map(objective_of, header)):
        return None
    purposes = list(map(purpose_of, header))
    titled = "sequence" in purposes and all(purposes)
    rows: list[PointRow] = []
    block, above = 1, 0
    for at in filled[titled:]:
        cells = grid.rows[at]
        labels = dict(zip(purposes, cells, strict=False)) if titled else {}
        if titled:
            start = purposes.index("sequence")
            cells = cells[start : None if start == len(header) - 1 else start + 1]
        cells = [cell for cell in cells if cell]
        block += bool(rows) and grid.delimiter == SPACES and at - 1 != above
        written = cells if len(cells) == instance.jobs else " ".join(cells)
        run = labels.get("run", str(block))
        rows.append(PointRow((), grid.row_name(at), (written,), run, labels.get("algorithm")))
        above = at
    if not titled and len(rows) > 1 and _is_header(header, instance):
        del rows[0]
    return PointFile(name, rows, [], []) if _are_sequences(rows, instance) else None


def as_sequences(file: PointFile, instance: Instance) -> PointFile:
    """Lists of untitled values, as sequences if that is what they are."""
    if any(file.titles) or any(row.sequences for row in file.rows):
        return file
    if not _are_sequences([_moved(row) for row in file.rows[:_JUDGED_ROWS]], instance):
        return file
    return replace(file, rows=list(map(_moved, file.rows)), titles=[], candidates=[])


def _moved(row: PointRow) -> PointRow:
    return replace(row, cells=(), sequences=(row.cells,))


def _is_header(cells: Sequence[str], instance: Instance) -> bool:
    """As in ``pos1,pos2,pos3``."""
    jobs = set(map(str.casefold, instance.job_names))
    words = " ".join(cells).casefold().split()
    named = all(word[0].isalpha() for word in words) and jobs.isdisjoint([*words, *cells])
    return named and not is_sequence(instance, ",".join(cells))


def _are_sequences(rows: Sequence[PointRow], instance: Instance) -> bool:
    """Most are enough, so that a faulty one is refused as a sequence."""
    tried = [is_sequence(instance, row.sequences[0]) for row in rows[:_JUDGED_ROWS]]
    return instance.jobs >= LEAST_UNTITLED_JOBS and 2 * sum(tried) >= len(tried) > 0
