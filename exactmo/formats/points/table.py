"""Points in rows: bare columns, moocore's runs between blank lines, CSV and worksheets."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from exactmo.core.errors import InputError
from exactmo.core.wording import counted
from exactmo.flowshop.instance import Instance
from exactmo.formats.grid import SPACES, Grid, split_table
from exactmo.formats.numbers import decimal_mark, is_number
from exactmo.formats.points.model import PointFile, Row
from exactmo.formats.points.sequences import sequence_columns
from exactmo.formats.points.titles import objective_of, role_of
from exactmo.formats.text import quoted

_SAMPLE_ROWS = 200
_NUMBER = r"[-+]?[\d.]+(?:,\d+)?(?:[eE][-+]?\d+)?"
_TWO_BARE_NUMBERS = re.compile(rf"{_NUMBER}[ \t]+{_NUMBER}(\s|$)")
_BRACKETED_LINE = re.compile(r"^[ \t]*[(\[]+([^\n()\[\]]*)[)\]]+,?[ \t]*$", re.MULTILINE)
_NOT_FINITE = re.compile(r"(?i:[-+]?(nan|inf|infinity))|#N/A|#[A-Z/0]+[!?]")  # with Excel's errors
_SUMMARY = re.compile(r"(total|sum|mean|average|min|max)\W*", re.IGNORECASE)


def split_points(text: str) -> Grid:
    """As ``split_table``; a line may also be ``(1, 2)``, ``1,5 2,5`` or ``1 2 [3, 4]``."""
    text = _BRACKETED_LINE.sub(r"\1", text)
    lines = [line.strip() for line in text.split("\n", _SAMPLE_ROWS)[:_SAMPLE_ROWS]]
    lines = [line for line in lines if line[:1].isdigit()]
    tabbed = all("\t" in line for line in lines)
    bare = all(_TWO_BARE_NUMBERS.match(line) and ";" not in line for line in lines)
    return split_table(text, "space" if bare and not tabbed else None)


def from_grid(name: str, grid: Grid, instance: Instance, decimal: str | None) -> PointFile:
    """``decimal`` is the mark to assume where the numbers fit both."""
    layout = _Layout.of(grid)
    header, data, skipped = layout.split()
    cells = {index: layout.cells(index) for index in data}
    titles = [] if header is None else _titles(grid.rows[header], cells[data[0]])
    sequence = sequence_columns(instance, titles, [cells[index] for index in data[:_SAMPLE_ROWS]])
    width = max(len(titles), *map(len, cells.values()))
    roles = [role_of(title) for title in titles] + [None] * (width - len(titles))
    spread = range(width)[sequence] if sequence else range(0)
    candidates = [
        column
        for column in range(width)
        if roles[column] is None
        and column not in spread
        and (column in layout.numeric or (column < len(titles) and objective_of(titles[column])))
    ]
    if not titles and sequence is None:
        layout.check_widths(data)

    def labels(index: int, role: str) -> str:
        columns = (column for column in range(len(titles)) if roles[column] == role)
        return " ".join(grid.cell(index, column) for column in columns).strip()

    # A blank line ends a run in moocore's format, but means nothing in a spreadsheet.
    in_blocks = grid.delimiter == SPACES or (grid.delimiter == "\t" and not titles)
    blocks = _blocks(data) if in_blocks and "run" not in roles else dict.fromkeys(data, "")
    rows = [
        Row(
            cells[index],
            f"{'line' if grid.sheet is None else 'row'} {grid.lines[index]}",
            _sequences(cells[index][sequence]) if sequence else (),
            labels(index, "run") or blocks[index],
            labels(index, "algorithm") or None,
        )
        for index in data
    ]
    numbers = (
        (grid.place(index, column), grid.cell(index, column))
        for index in data
        for column in candidates
    )
    mark = decimal_mark(numbers, "." if grid.sheet else decimal or grid.usual_decimal_mark)
    titles += [""] * (width - len(titles))
    return PointFile(name, rows, titles, candidates, mark, notes=tuple(_notes(name, grid, skipped)))


@dataclass(frozen=True)
class _Layout:
    """The columns in which the grid's usual row has numbers, and that row's width."""

    grid: Grid
    numeric: tuple[int, ...]
    width: int

    @classmethod
    def of(cls, grid: Grid) -> _Layout:
        rows = [row for row in grid.rows if any(row) and not _is_comment(row)][:_SAMPLE_ROWS]
        shapes = Counter(
            (tuple(column for column, cell in enumerate(row) if _is_numeric(cell)), len(row))
            for row in map(_trimmed, reversed(rows))
        )
        for (numeric, width), _ in shapes.most_common():
            if len(numeric) >= 2:
                return cls(grid, numeric, width)
        raise InputError("there are no points: no line holds two numbers")

    def cells(self, index: int) -> list[str]:
        return _trimmed(self.grid.rows[index])

    def split(self) -> tuple[int | None, list[int], list[int]]:
        """The header, the rows of points, and the other text above and below them."""
        filled = [index for index, row in enumerate(self.grid.rows) if any(row)]
        data = [index for index in filled if self._is_point(index)]
        if len(data) > 1 and self._counts_columns(data[0]):
            data.pop(0)
        if not data:
            raise InputError("there are no points")
        above = [index for index in filled if index < data[0]]
        headers = [index for index in above if self._is_header(index, data[0])]
        # A row of units may stand between the titles and the points.
        named = [index for index in headers if any(map(objective_of, self.grid.rows[index]))]
        header = next(reversed(named or [index for index in headers if index == above[-1]]), None)
        others = sorted(set(filled) - {*data, header})
        text = [index for index in others if not _is_comment(self.grid.rows[index])]
        for index in text:
            if data[0] < index < data[-1]:
                words = quoted(" ".join(self.grid.rows[index]))
                raise InputError(
                    f"line {self.grid.lines[index]}: {words} stands among the points and is "
                    "none; start a comment with #"
                )
        return header, data, text

    def check_widths(self, data: Sequence[int]) -> None:
        for index in data:
            if (width := len(self.cells(index))) != self.width:
                raise InputError(
                    f"line {self.grid.lines[index]} has {counted(width, 'value')}, "
                    f"but other lines have {self.width}"
                )

    def _is_point(self, index: int) -> bool:
        """A damaged point counts too, so that it is refused rather than passed over."""
        row = self.cells(index)
        if not row or _is_comment(row) or _SUMMARY.fullmatch(row[0]):
            return False
        numbers = [column < len(row) and _is_numeric(row[column]) for column in self.numeric]
        prose = self.grid.delimiter == SPACES and len(row) != self.width and not numbers[0]
        return any(numbers) and not prose

    def _counts_columns(self, index: int) -> bool:
        """Pandas titles the columns of an array 0, 1, and so on."""
        row = [cell for cell in self.cells(index) if cell]
        return self.grid.delimiter != SPACES and row == list(map(str, range(max(2, len(row)))))

    def _is_header(self, index: int, first_point: int) -> bool:
        """A line with a title for each column; a comment only if it names an objective."""
        titles = _titles(self.grid.rows[index], self.cells(first_point))
        if any(map(objective_of, titles)):
            swallows = role_of(titles[-1]) == "sequence" and len(titles) < self.width
            return swallows or len(titles) == self.width or self.grid.delimiter != SPACES
        return not _is_comment(self.grid.rows[index]) and len(titles) == self.width


def _titles(header: Sequence[str], first_point: Sequence[str]) -> list[str]:
    """A leading # marks a comment, or is itself the title of a column that numbers the points."""
    titles = list(header)
    while not titles[-1]:
        titles.pop()
    if titles[0] == "#" and not (first_point[0] in ("0", "1") and len(titles) <= len(first_point)):
        return titles[1:]
    return [titles[0] if titles[0] == "#" else titles[0].lstrip("# "), *titles[1:]]


def _is_comment(row: Sequence[str]) -> bool:
    return row[0].startswith("#") and not _NOT_FINITE.fullmatch(row[0])


def _is_numeric(cell: str) -> bool:
    return is_number(cell) or bool(_NOT_FINITE.fullmatch(cell))


def _trimmed(row: Sequence[str]) -> list[str]:
    """Without a comment or empty cells at the end."""
    cells = list(row[: row.index("#", 1)] if "#" in row[1:] else row)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _blocks(data: Sequence[int]) -> dict[int, str]:
    """For each row, the number of its block of adjacent rows."""
    blocks: dict[int, str] = {}
    count = 0
    for index in data:
        count += index - 1 not in blocks
        blocks[index] = str(count)
    return blocks


def _sequences(cells: Sequence[str]) -> tuple[str, ...]:
    text = " ".join(cells).strip()
    return (text,) if text else ()


def _notes(name: str, grid: Grid, skipped: Sequence[int]) -> Iterator[str]:
    if skipped:
        lines = ", ".join(str(grid.lines[index]) for index in skipped[:5])
        more = f" and {len(skipped) - 5} more" if len(skipped) > 5 else ""
        yield f"{name}: passed over the text on line{'s' * (len(skipped) > 1)} {lines}{more}"
