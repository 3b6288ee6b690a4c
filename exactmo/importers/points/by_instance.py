"""One table with the points of many instances, which its column ``instance`` tells apart."""

from __future__ import annotations

import os
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

from exactmo.core.errors import InputError
from exactmo.documents.text import about, decode, listed, read_bytes
from exactmo.importers.grid import Grid, split_table
from exactmo.importers.points.model import PointFile
from exactmo.importers.points.sources import AnyLoader, PointSource
from exactmo.importers.workbook import is_workbook, read_sheets

THINNED = "thinned"  # a reference with a column of this title holds only some of the known points
THINNED_NOTE = "it is thinned, so the runs' points are merged into it"
_TITLE = "instance"
_HEAD = 10  # rows among which the header is looked for


def table_in(path: Path, encoding: str | None) -> Grid | None:
    """The file's one table, unless it is plain that it has no such column."""
    data = read_bytes(path)
    if is_workbook(data):
        first, *others = read_sheets(data)
        return None if others else first
    text, _ = decode(data, encoding)
    head = "".join(text.split("\n", _HEAD)[:_HEAD]).lstrip()
    return split_table(text) if _TITLE in head.lower() and head[0] not in "{[" else None


def by_instance(grid: Grid) -> dict[str, Grid]:
    """Each instance's rows under the header, by its name in lower case; none without the column."""
    for top, row in enumerate(grid.rows[:_HEAD]):
        titles = [cell.casefold() for cell in row]
        if _TITLE in titles and len(list(filter(None, titles))) > 2 and not row[0].startswith("#"):
            column, groups = titles.index(_TITLE), defaultdict(list)
            for index in range(top + 1, len(grid.rows)):
                if any(grid.rows[index]):
                    groups[grid.cell(index, column).casefold()].append(index)
            return {name: _part(grid, [top, *rows]) for name, rows in groups.items()}
    return {}


def reference_in(source: PointSource, loader: AnyLoader[Any]) -> list[PointFile]:
    """Of a table with several instances, the rows of the loader's."""
    if isinstance(source, str | os.PathLike) and Path(source).is_file():
        with about(path := Path(source)):
            grid, name = table_in(path, loader.options.get("encoding")), loader.instance.source.name
            parts = {} if grid is None else by_instance(grid)
            if len(parts) > 1 and name.casefold() not in parts:
                raise InputError(f"it has rows for {listed(parts)}, but none for {name}")
        if len(parts) > 1:
            return loader.load(parts[name.casefold()], str(path))
    return loader.load(source, "reference")


def _part(grid: Grid, rows: list[int]) -> Grid:
    return replace(grid, rows=[grid.rows[i] for i in rows], lines=[grid.lines[i] for i in rows])
