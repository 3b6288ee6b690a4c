"""Finds the setups that stand in another file, or on other sheets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from exactmo.core.errors import InputError
from exactmo.documents.json_text import parse_json
from exactmo.documents.text import about, decode, quoted, read_bytes
from exactmo.importers.grid import Grid, split_table
from exactmo.importers.instances.body import Line, lines_of
from exactmo.importers.instances.options import ReadOptions
from exactmo.importers.instances.setups.changeovers import (
    Changeovers,
    find_changeovers,
    setups_by_job,
)
from exactmo.importers.instances.table.view import MAX_LINES
from exactmo.importers.instances.vocabulary import Role, known_words, mentions, role_of, subject
from exactmo.importers.numbers import is_number
from exactmo.importers.workbook import is_workbook, read_sheets


@dataclass
class SetupSource:
    """From/to ``tables``, bare ``lines`` of numbers, or JSON's ``lists``, found at ``place``."""

    place: str
    tables: list[Changeovers] = field(default_factory=list)
    lines: Sequence[Line] = ()
    lists: Any = None

    @property
    def labels(self) -> frozenset[str]:
        return frozenset(label for table in self.tables for label in table.labels)


def read_setups(options: ReadOptions) -> SetupSource:
    """The file that ``--setups`` names."""
    source = SetupSource(str(options["setups"]))
    with about(source.place):
        data = read_bytes(source.place)
        if is_workbook(data):
            grids = read_sheets(data)
            source.tables = changeovers_of_sheets(grids)
            source.lines = [line for grid in grids for line in _lines_of_sheet(grid)]
        else:
            text = decode(data, options.get("encoding"), known_words)[0]
            if text.lstrip()[:1] in ("[", "{"):
                found = parse_json(text)
                source.lists = found.get("setups") if isinstance(found, dict) else found
                if source.lists is None:
                    raise InputError("there is no field 'setups'")
                return source
            source.lines = lines_of(text)
            grids = [] if _is_bare(source.lines) else [split_table(text)]
        for find in (partial(find_changeovers, asked=True), setups_by_job):
            source.tables = source.tables or [table for grid in grids for table in find(grid)]
        for line in () if source.tables else source.lines:
            last = line.text.rpartition(" ")[2]
            if line.is_numeric and not (is_number(line.first) and is_number(last)):
                raise InputError(
                    f"line {line.number}: {quoted(line.text)} is no row of bare numbers, and a "
                    "from/to table has the same labels along the top and down the left side"
                )
    return source


def _is_bare(lines: Sequence[Line]) -> bool:
    """Whether no line is wide enough to be a header, but the rows of numbers."""
    widest = max((line.width for line in lines), default=0)
    wide = (line for line in lines if 2 * line.width >= widest)
    return all(
        line.width == widest and is_number(line.first) and not line.indented for line in wide
    )


def _lines_of_sheet(grid: Grid) -> Iterator[Line]:
    for number, row in zip(grid.lines, grid.rows, strict=True):
        if words := f" {' '.join(row)}".partition(" #")[0].split():
            yield Line(number, " ".join(words))


def changeovers_of_sheets(grids: Sequence[Grid]) -> list[Changeovers]:
    """The tables of those sheets that evidently hold setups."""
    found = []
    for grid in grids:
        if len(grid.rows) <= MAX_LINES or mentions(grid.sheet or "", Role.SETUP):
            with about(f"sheet {quoted(grid.sheet)}"):
                tables = find_changeovers(grid)
                if not tables and role_of(grid.sheet or "") is Role.SETUP:
                    tables = [] if subject(grid.sheet or "") else setups_by_job(grid)
            found += tables if any(table.evident for table in tables) else []
    return found
