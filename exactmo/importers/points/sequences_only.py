"""Sequences that come with no values. Each stands for the point that it evaluates to."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from exactmo.flowshop.instance import Instance
from exactmo.importers.grid import SPACES, Grid
from exactmo.importers.points.model import PointFile, PointRow
from exactmo.importers.points.sequences import LEAST_UNTITLED_JOBS, is_sequence
from exactmo.importers.points.titles import objective_of, purpose_of

_TRIED_ROWS = 20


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
    if not _are_sequences([_moved(row) for row in file.rows[:_TRIED_ROWS]], instance):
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
    tried = [is_sequence(instance, row.sequences[0]) for row in rows[:_TRIED_ROWS]]
    return instance.jobs >= LEAST_UNTITLED_JOBS and 2 * sum(tried) >= len(tried) > 0
