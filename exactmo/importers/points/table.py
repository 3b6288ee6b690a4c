"""Points in rows: bare columns, moocore's runs between blank lines, CSV and worksheets."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from exactmo.core.account import Entry, Evidence, guessed, left_out
from exactmo.documents.text import unspelled
from exactmo.flowshop.instance import Instance
from exactmo.importers.grid import SPACES, Grid, split_table
from exactmo.importers.numbers import decimal_mark
from exactmo.importers.points.model import PointFile, PointRow
from exactmo.importers.points.rows import SAMPLE_ROWS, PointRows
from exactmo.importers.points.sequences import (
    LEAST_UNTITLED_JOBS,
    from_sequence_grid,
    is_sequence,
    sequence_columns,
)
from exactmo.importers.points.titles import Purpose, objective_of, purpose_of

_NUMBER = r"[-+]?[\d.]+(?:,\d+)?(?:[eE][-+]?\d+)?"
_TWO_BARE_NUMBERS = re.compile(rf"{_NUMBER}[ \t]+{_NUMBER}(\s|$)")
_BRACKETED_LINE = re.compile(r"^[ \t]*[(\[]+([^\n()\[\]]*)[)\]]+,?[ \t]*$", re.MULTILINE)
_LEADING_LIST = re.compile(
    r"^[ \t]*(?:[\[(]([^\])\n]*)[\])]|(\w+(?:,\w+)+)(?=[ \t]))[ \t,;:]*(?=[-+\d(\[])(.*)",
    re.MULTILINE,
)
_MAX_LINES_LISTED = 5


def split_points(text: str, instance: Instance) -> Grid:
    """As ``split_table``; a line may also be ``(1, 2)``, ``1,5 2,5`` or ``1 2 [3, 4]``.

    A sequence before the values, as the MOEA Framework writes it, is moved behind them. Its
    lines of ``//`` are comments.
    """
    text = re.sub(r"(?m)^//", "#", text)
    leading = (match[1] or match[2] or "" for match in islice(_LEADING_LIST.finditer(text), 10))
    if instance.jobs >= LEAST_UNTITLED_JOBS and any(is_sequence(instance, s) for s in leading):
        text = _LEADING_LIST.sub(_values_first, text)
    return split_bare(text)


def split_bare(text: str) -> Grid:
    """As ``split_points``, for lines that start with their values."""
    text = _BRACKETED_LINE.sub(r"\1", text)
    lines = [line.strip() for line in text.split("\n", SAMPLE_ROWS)[:SAMPLE_ROWS]]
    lines = [line for line in lines if line[:1].isdigit()]
    tabbed = all("\t" in line for line in lines)
    bare = all(_TWO_BARE_NUMBERS.match(line) and ";" not in line for line in lines)
    return split_table(text, "space" if bare and not tabbed else None)


def doubt_snapshots(text: str) -> Iterator[Entry]:
    """The MOEA Framework saves the course of one run as it saves several runs."""
    counts = [int(count) for count in re.findall(r"(?m)^//NFE ?= ?(\d{1,18})\b", text)]
    if len(counts) > 1 and counts == sorted(set(counts)):
        advice = "if they are stages of one run, keep only the last"
        yield guessed("each entry", "a run", advice, though="NFE rises from one to the next")


def _values_first(line: re.Match[str]) -> str:
    values = re.split(r",?\s+|;", line[3].strip("[]() \t"))
    values = values[0].split(",") if len(values) == 1 else values
    return " ".join([*values, (line[1] or line[2] or "").replace(",", " ")])


def from_grid(name: str, grid: Grid, instance: Instance, decimal: str | None) -> PointFile:
    """``decimal`` is the mark to assume where the numbers fit both."""
    if file := from_sequence_grid(name, grid, instance):
        return file
    found = PointRows(grid)
    sequence = sequence_columns(instance, found.titles, list(found.points.values())[:SAMPLE_ROWS])
    return points_in(name, grid, found, found.titles, sequence, decimal)


def points_in(
    name: str,
    grid: Grid,
    found: PointRows,
    header: Sequence[str],
    sequence: slice | None,
    decimal: str | None,
) -> PointFile:
    """``sequence`` is where the rows hold one."""
    points = found.points
    if sequence is None:
        found.check_widths()
    columns = range(max(len(header), *map(len, points.values())))
    titles = [*header, *[""] * (len(columns) - len(header))]
    purposes = dict(enumerate(map(purpose_of, header)))
    candidates = [
        column
        for column in columns
        if (column in found.numeric or objective_of(titles[column]))
        and purposes.get(column) is None
        and not (sequence and column in columns[sequence])
    ]

    def label(index: int, purpose: Purpose) -> str:
        return " ".join(grid.cell(index, c) for c in purposes if purposes[c] == purpose).strip()

    def sequences(cells: Sequence[str]) -> tuple[str, ...]:
        text = " ".join(cells[sequence]).strip() if sequence else ""
        return (unspelled(text),) if text else ()

    # A blank line ends a run in moocore's format, but means nothing in a spreadsheet.
    in_blocks = grid.delimiter == SPACES or (grid.delimiter == "\t" and not header)
    blocks = _blocks(points) if in_blocks and "run" not in purposes.values() else {}
    rows = [
        PointRow(
            cells,
            grid.row_name(index),
            sequences(cells),
            blocks.get(index) or label(index, "run"),
            label(index, "algorithm") or None,
        )
        for index, cells in points.items()
    ]
    numbers = ((grid.place(i, c), grid.cell(i, c)) for i in points for c in candidates)
    mark = decimal_mark(numbers, "." if grid.sheet else decimal or grid.usual_decimal_mark)
    told = []
    if lines := [str(grid.lines[index]) for index in found.skipped]:
        more = " and more" * (len(lines) > _MAX_LINES_LISTED)
        part = f"line{'s' * (len(lines) > 1)} {', '.join(lines[:_MAX_LINES_LISTED])}{more}"
        told.append((name, left_out(part, "text, and no point", Evidence.CONTENT)))
    return PointFile(name, rows, titles, candidates, mark, account=tuple(told))


def _blocks(indices: Iterable[int]) -> dict[int, str]:
    """For each row, the number of its block of adjacent rows."""
    blocks: dict[int, str] = {}
    count = 0
    for index in indices:
        count += index - 1 not in blocks
        blocks[index] = str(count)
    return blocks
