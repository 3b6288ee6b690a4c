"""Tables as LaTeX that needs no package."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import product

from exactmo.reports.latex_text import escaped, width
from exactmo.reports.table import Cell, Table, for_people

MAX_ROWS = 32  # lines: about what a page holds under a long caption; a float cannot break
MAX_WIDTH = 345  # the text width of LaTeX's article class, in points
MAX_CELL = 74  # in points; a wider cell is broken into lines
_PADDING = 4  # in points, on each side of a column
_BOLD = 1.16  # the width of bold text over that of regular text


class Best(str):
    """A cell to stress: bold in LaTeX. Elsewhere it is plain text, which ends in a star."""

    MARK = " *"

    @classmethod
    def of(cls, text: str) -> Best:
        return cls(text + cls.MARK)


def latex_table(caption: str, table: Table, names: int = 1, footer: int = 0) -> str:
    """The first ``names`` columns go left, and the last ``footer`` rows stand under a rule.

    A table that is too long or too wide for a page becomes several.
    """

    def floats() -> Iterator[str]:
        for number, (columns, rows) in enumerate(product(_column_groups(table, names), pages)):
            header, *lines = (
                _row([row[at] for at in columns]) for row in (table.header, *table.rows)
            )
            if footer:
                lines[-footer] = f"\\hline\n{lines[-footer]}"
            sides = "l" * names + "r" * (len(columns) - names)
            yield "\\begin{table}[htbp]"
            yield f"\\centering\\small\\setlength{{\\tabcolsep}}{{{_PADDING}pt}}"
            yield f"\\caption{{{escaped(caption)}{' (Continued.)' if number else ''}}}"
            yield f"\\begin{{tabular}}{{{sides}}}\n\\hline\n{header}\n\\hline"
            yield from (lines[at] for at in rows)
            yield "\\hline\n\\end{tabular}\n\\end{table}\n"

    pages = _pages(table)
    return "\n".join(floats())


def is_too_wide(table: Table) -> bool:
    return len(_column_groups(table, 1)) > 1


def _pages(table: Table) -> list[list[int]]:
    """The rows of each."""
    header, *heights = (max(len(_lines(c)) for c in row) for row in (table.header, *table.rows))
    pages: list[list[int]] = []
    for at, height in enumerate(heights):
        if not pages or header + sum(heights[each] for each in pages[-1]) + height > MAX_ROWS + 1:
            pages.append([])
        pages[-1].append(at)
    return pages


def _lines(cell: Cell) -> list[str]:
    """Broken after a space or a joining mark where there is one, and else anywhere."""
    lines = [""]
    for word in re.split(r"(?<=[ _/-])", for_people(cell)):
        for piece in word if width(word) > MAX_CELL else [word]:
            if width(lines[-1] + piece) > MAX_CELL:
                lines.append("")
            lines[-1] += piece
    return lines


def _column_groups(table: Table, names: int) -> list[list[int]]:
    """Each fits the page, and starts with the columns of names."""
    columns = zip(table.header, *table.rows, strict=True)
    widths = [max(map(_width, column)) + 2 * _PADDING for column in columns]
    groups = [list(range(names))]
    for at in range(names, len(widths)):
        if groups[-1][names:] and sum(widths[each] for each in (*groups[-1], at)) > MAX_WIDTH:
            groups.append(list(range(names)))
        groups[-1].append(at)
    return groups


def _width(cell: Cell) -> float:
    if isinstance(cell, Best):
        return _BOLD * width(cell.removesuffix(Best.MARK))
    return max(map(width, _lines(cell)))


def _row(cells: Sequence[Cell]) -> str:
    return " & ".join(map(_cell, cells)) + r" \\"


def _cell(cell: Cell) -> str:
    if isinstance(cell, Best):
        return f"\\textbf{{{escaped(cell.removesuffix(Best.MARK))}}}"
    first, *rest = map(escaped, _lines(cell))
    lines = r" \\ ".join([first, *rest])
    return f"\\begin{{tabular}}[t]{{@{{}}l@{{}}}}{lines}\\end{{tabular}}" if rest else first
