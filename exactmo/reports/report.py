"""One result in every output format. Each kind of result has a function that makes its Report."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from exactmo.core.errors import InputError
from exactmo.core.files import StrPath, atomic_write
from exactmo.core.front import Source
from exactmo.core.scale import Number
from exactmo.core.wording import nearest, number_text, printable
from exactmo.documents.json_text import to_json
from exactmo.reports.account import CAVEATS_HEADER, caveat_lines, caveats
from exactmo.reports.table import Table

if TYPE_CHECKING:
    from exactmo.reports.workbook import Sheet

FORMATS = ("table", "json", "csv", "tsv", "xlsx")
FRONT_FORMATS = (*FORMATS, "points")
STUDY_FORMATS = (*FORMATS, "latex")
SCHEDULE_FORMATS = (*FORMATS, "html")

# For each extension, the formats that it stands for; the first that the result has is taken.
_EXTENSIONS = {
    ".json": ("json",),
    ".csv": ("csv",),
    ".tsv": ("tsv",),
    ".xlsx": ("xlsx",),
    ".html": ("html",),
    ".htm": ("html",),
    ".txt": ("points", "table"),
    ".dat": ("points",),
    ".points": ("points",),
    ".tex": ("latex",),
}


@dataclass(frozen=True)
class Report:
    """The views of a result, as functions, so that only the one asked for is computed.

    Attributes:
        document: the JSON document.
        text: lines and tables for people, top to bottom.
        sheet: the one table that CSV holds, and xlsx too unless there are ``sheets``.
        page: the HTML page, if the result has one.
        runs: for fronts only, the objective values of each run's points.
        latex: for a study only, its tables for a paper.
        outcome: the result in one line, for a command that saves the rest, and for ``repr``.
        notes, hints: what a command adds on standard error.
        sources: the problems that it speaks of. Text and workbooks add their caveats.
    """

    document: Callable[[], Mapping[str, object]]
    text: Callable[[], Iterable[str | Table]]
    sheet: Callable[[], Table]
    runs: Callable[[], Iterable[Iterable[Sequence[Number]]]] | None = None
    latex: Callable[[], str] | None = None
    sheets: Callable[[], Sequence[Sheet]] | None = None
    page: Callable[[], str] | None = None
    outcome: str = ""
    notes: Sequence[str] = ()
    hints: Sequence[str] = ()
    sources: Sequence[Source] = ()

    @property
    def formats(self) -> Sequence[str]:
        views = {"points": self.runs, "latex": self.latex, "html": self.page}
        return (*FORMATS, *(name for name, view in views.items() if view))

    def render(self, format: str) -> str:
        """The result in any of its formats but xlsx."""
        if format == "json":
            return to_json(self.document())
        if format in ("csv", "tsv"):
            return self.sheet().csv("," if format == "csv" else "\t")
        if format == "latex" and self.latex is not None:
            return self.latex()
        if format == "html" and self.page is not None:
            return self.page()
        if format == "points" and self.runs is not None:
            return "\n".join(_lines(map(_bare, run)) for run in self.runs())
        return "".join(
            _lines(block.lines() if isinstance(block, Table) else [printable(block)])
            for block in self._blocks()
        )

    def for_notebook(self) -> str:
        from exactmo.reports.notebook import notebook_html

        return notebook_html(self._blocks())

    def _blocks(self) -> list[str | Table]:
        return [*self.text(), *caveat_lines(self.sources)]

    def _workbook(self) -> bytes:
        from exactmo.reports.workbook import Sheet, workbook

        sheets = list(self.sheets()) if self.sheets else [Sheet("Sheet", self.sheet())]
        if rows := caveats(self.sources):
            sheets.append(Sheet("Reading", Table(CAVEATS_HEADER, rows), prose=True))
        return workbook(sheets)

    def save(self, path: StrPath, format: str) -> None:
        if format == "xlsx":
            atomic_write(path, self._workbook())
            return
        text = self.render(format)
        # Without a byte order mark, Excel reads CSV in the local code page.
        marked = format in ("csv", "tsv") and not text.isascii()
        atomic_write(path, text.encode("utf-8-sig" if marked else "utf-8"))


def choose_format(
    format: str | None, path: StrPath | None, formats: Sequence[str], default: str
) -> str:
    """The format that was named, else the one that the path's extension stands for."""
    if format is not None:
        if format.lower() not in formats:
            guess = nearest(format, formats)
            raise InputError(f"there is no format {format!r} here{guess}; use {', '.join(formats)}")
        return format.lower()
    if path is None or not Path(path).suffix:
        return default
    known = {
        extension: name
        for extension, names in _EXTENSIONS.items()
        for name in reversed(names)
        if name in formats
    }
    extension = Path(path).suffix.lower()
    if extension not in known:
        raise InputError(
            f"{os.fspath(path)}: the extension {extension} names no format; "
            f"use {', '.join(known)}, or give --format"
        )
    return known[extension]


def choose_formats(
    format: str | None, paths: Sequence[StrPath | None], formats: Sequence[str], default: str
) -> list[str]:
    """One for each path. Among several, ``format`` is for those whose extension names none."""
    named = [
        None if len(paths) > 1 and path and Path(path).suffix.lower() in _EXTENSIONS else format
        for path in paths
    ]
    if format is not None and paths and not any(named):
        raise InputError("--format has no use: of several outputs, each extension sets its own")
    return [choose_format(*each, formats, default) for each in zip(named, paths, strict=True)]


def _bare(values: Sequence[Number]) -> str:
    return " ".join(map(number_text, values))


def _lines(lines: Iterable[str]) -> str:
    return "".join(f"{line}\n" for line in lines)
