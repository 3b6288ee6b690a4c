"""Which rows of a grid are points, which is the header, and which are other text."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from exactmo.core.errors import InputError
from exactmo.core.wording import counted
from exactmo.documents.text import quoted
from exactmo.importers.grid import SPACES, Grid
from exactmo.importers.numbers import is_number
from exactmo.importers.points.titles import objective_of, purpose_of

SAMPLE_ROWS = 200

_NOT_FINITE = re.compile(r"(?i:[-+]?(nan|inf|infinity))|#N/A|#[A-Z/0]+[!?]")  # with Excel's errors
_SUMMARY = re.compile(r"(total|sum|mean|average|min|max)\W*", re.IGNORECASE)


class PointRows:
    """Rows are told apart by comparing them with the grid's usual row.

    Attributes:
        numeric: the columns in which the usual row has numbers.
        points: the cells of each point, by the index of its row.
        titles: the header's cells; none if there is no header.
        skipped: the rows of other text above and below the points, comments aside.
    """

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        filled = {index: cells for index, row in enumerate(grid.rows) if (cells := _trimmed(row))}
        content = {index: row for index, row in filled.items() if not _is_comment(row)}
        self.numeric, self._width = _usual_shape(list(content.values())[:SAMPLE_ROWS])
        self.points = {index: row for index, row in content.items() if self._is_point(row)}
        if len(self.points) > 1 and self._counts_columns(self.points[min(self.points)]):
            del self.points[min(self.points)]
        top = min(self.points, default=0)
        if len(count := self.points.get(top, [])) == 1 and count[0].isdecimal():  # as in ParadisEO
            del content[top], filled[top], self.points[top]
            if count[0] != str(len(self.points)):
                raise InputError(
                    f"line {grid.lines[top]} has 1 value; if it counts the points, they are "
                    f"{len(self.points)}"
                )
        if not self.points:
            raise InputError("there are no points")
        first, last = min(self.points), max(self.points)
        header = self._header({index: row for index, row in filled.items() if index < first})
        self.titles = [] if header is None else self._titles(filled[header])
        self.skipped = [index for index in content if index not in self.points and index != header]
        for index in self.skipped:
            row = content[index]
            in_line = index == last + 1 and len(row) == self._width
            if first < index < last or (in_line and not _SUMMARY.fullmatch(row[0])):
                raise InputError(
                    f"line {grid.lines[index]}: {quoted(' '.join(row))} stands among the points "
                    "and is none; start a comment with #"
                )

    def check_widths(self) -> None:
        """A cell too many or too few may have shifted the values to other columns."""
        lines = self._grid.lines
        for index, row in self.points.items():
            if len(row) > len(self.titles) if self.titles else len(row) != self._width:
                usual = (i for i, other in self.points.items() if len(other) == self._width)
                other = "the header" if self.titles else f"line {lines[next(usual, index)]}"
                raise InputError(
                    f"line {lines[index]} has {counted(len(row), 'value')}, "
                    f"but {other} has {len(self.titles) or self._width}"
                )

    def _is_point(self, row: Sequence[str]) -> bool:
        """A damaged point counts too, so that it is refused rather than passed over."""
        numbers = [column < len(row) and _is_numeric(row[column]) for column in self.numeric]
        prose = self._grid.delimiter == SPACES and len(row) != self._width and not numbers[0]
        return any(numbers) and not prose and not _SUMMARY.fullmatch(row[0])

    def _counts_columns(self, row: Sequence[str]) -> bool:
        """Pandas titles the columns of an array 0, 1, and so on; or from 1, beside an index."""
        cells = [cell for cell in row if cell]
        start = int(not row[0] and cells[0] == "1")
        counted_up = list(map(str, range(start, start + max(2, len(cells)))))
        return self._grid.delimiter != SPACES and cells == counted_up

    def _header(self, above: dict[int, list[str]]) -> int | None:
        """The last line that names an objective, since a row of units may follow; else the last."""
        for index, row in reversed(above.items()):
            titles = self._titles(row)
            if any(map(objective_of, titles)):
                swallows = purpose_of(titles[-1]) == "sequence" and len(titles) < self._width
                if swallows or len(titles) == self._width or self._grid.delimiter != SPACES:
                    return index
        if not above:
            return None
        index, row = max(above.items())
        comment = _is_comment(row) and (row[0] != "#" or self._grid.delimiter == SPACES)
        return index if not comment and len(self._titles(row)) == self._width else None

    def _titles(self, header: Sequence[str]) -> list[str]:
        """A leading # marks a comment, or is the title of a column that numbers the points."""
        first, point = header[0], self.points[min(self.points)]
        if first != "#":
            return [first.lstrip("# "), *header[1:]]
        numbered = point[0] in ("0", "1") and len(header) <= len(point)
        return list(header if numbered or self._grid.delimiter != SPACES else header[1:])


def _usual_shape(rows: Sequence[Sequence[str]]) -> tuple[tuple[int, ...], int]:
    """Of equally common shapes the later wins, since titles come first."""
    shapes = Counter(
        (tuple(column for column, cell in enumerate(row) if _is_numeric(cell)), len(row))
        for row in reversed(rows)
    )
    for shape, _ in shapes.most_common():
        if len(shape[0]) >= 2:
            return shape
    raise InputError("there are no points: no line holds two numbers")


def _is_comment(row: Sequence[str]) -> bool:
    return row[0].startswith("#") and not _NOT_FINITE.fullmatch(row[0])


def _is_numeric(cell: str) -> bool:
    return is_number(cell) or bool(_NOT_FINITE.fullmatch(cell))


def _trimmed(row: Sequence[str]) -> list[str]:
    """Without a comment or empty cells at the end."""
    cells = list(row[: row.index("#", 1)] if "#" in row[1:] and row[0] else row)
    while cells and not cells[-1]:
        cells.pop()
    return cells
