"""From a file to an instance: finds the layout from the content, never from the extension."""

from __future__ import annotations

import re
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from exactmo.core.errors import InputError
from exactmo.flowshop.instance import Instance
from exactmo.formats.grid import SPACES, Grid, split_table
from exactmo.formats.instances import collection
from exactmo.formats.instances.body import Body, Line, first_numeric, lines_of
from exactmo.formats.instances.draft import Draft
from exactmo.formats.instances.json_file import read_json
from exactmo.formats.instances.options import TABLE_OPTIONS, ReadOptions, checked, refuse
from exactmo.formats.instances.sized import LAYOUTS, read_sized
from exactmo.formats.instances.table.read import read_table
from exactmo.formats.instances.vocabulary import known_words
from exactmo.formats.text import about, decode, listed, quoted, read_bytes
from exactmo.formats.workbook import is_workbook, read_sheets


def read_instance(path: str | PathLike[str], options: ReadOptions) -> Instance:
    options = checked(options)
    stem = Path(path).stem
    with about(path):
        data = read_bytes(path)
        draft = _read_workbook(data, options) if is_workbook(data) else _read(data, stem, options)
        if (places := options.get("round_to")) is not None:
            draft.notes.append(f"rounded to {places} decimal places")
    instance = Instance(
        draft.times,
        draft.due,
        draft.weights,
        name=str(path),  # which its error messages begin with
        job_names=draft.job_names,
        machine_names=draft.machine_names,
        notes=draft.notes,
    )
    instance.name = draft.name or stem
    return instance


def _read(data: bytes, stem: str, options: ReadOptions) -> Draft:
    refuse(options, ["sheet"], "a file that is no workbook")
    text, guess = decode(data, options.get("encoding"), known_words)
    if not text.strip():
        raise InputError("the file is empty")
    draft = _read_text(text, stem, options)
    if guess:
        draft.notes.append(f"not UTF-8, so read as {guess}; if names look wrong, give --encoding")
    return draft


def _read_text(text: str, stem: str, options: ReadOptions) -> Draft:
    layout = options.get("input_format") or _marked_layout(text)
    if layout not in (None, "table", "matrix"):
        refuse(options, TABLE_OPTIONS, f"the {layout} layout")
    if layout == "taillard":
        return collection.read_taillard(lines_of(split_table(text, SPACES)), stem, options)
    if layout == "orlib":
        return collection.read_orlib(lines_of(split_table(text, SPACES)), options)
    if layout == "json":
        refuse(options, ["jobs_in"], "the json layout")
        draft = read_json(text, options.get("round_to"))
    else:
        draft = _read_grid(split_table(text, options.get("delimiter")), options)
    if str(options.get("pick", 1)) not in ("1", draft.name or stem):
        raise InputError(f"holds one instance, so there is no {quoted(options['pick'])} to pick")
    return draft


def _marked_layout(text: str) -> str | None:
    """The layout, where words or brackets give it away."""
    if re.match(r'\s*(\{\s*["\'}]|\{\s*$|\[\s*[\[{])', text):
        return "json"
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError("this is a web page or XML; save the table as .xlsx or CSV")
    if collection.TAILLARD_HEADING.search(text) and re.search(r"(?im)^[ \t]*processing t", text):
        return "taillard"
    if collection.ORLIB_HEADING.search(text) and "+++++" in text:
        return "orlib"
    return None


def _read_grid(grid: Grid, options: ReadOptions) -> Draft:
    """A file that begins with its size is a benchmark; anything else is a table."""
    layout = options.get("input_format")
    if layout == "table" or any(name in options for name in TABLE_OPTIONS):
        return read_table(grid, options)
    lines = lines_of(grid)
    start = first_numeric(lines)
    title, lines = lines[:start], lines[start:]
    if layout in LAYOUTS and layout != "matrix":
        return _read_sized(lines, options)
    if not _may_begin_with_size(title, lines):
        return read_table(grid, options)
    try:
        return _read_sized(lines, options)
    except InputError:
        if _is_rather_a_table(title, lines, grid):
            return read_table(grid, options)
        raise


def _read_sized(lines: Sequence[Line], options: ReadOptions) -> Draft:
    return read_sized(Body(lines, options))


def _width(lines: Sequence[Line]) -> int | None:
    """The length of the lines of numbers, if they all have the same."""
    widths = {len(line.words) for line in lines if line.is_numeric}
    return widths.pop() if len(widths) == 1 else None


def _may_begin_with_size(title: Sequence[Line], lines: Sequence[Line]) -> bool:
    """Rows of one length are a table, unless they are so short that the first may be a size."""
    if not lines or not lines[0].is_size:
        return False
    width = _width(lines)
    return width is None or (width <= 2 and not title)


def _is_rather_a_table(title: Sequence[Line], lines: Sequence[Line], grid: Grid) -> bool:
    """Decides whose error to report, for a file that fits no benchmark layout."""
    first, *rest = lines
    if len(first.words) > 2:
        return not rest or len(first.words) > 5 or _width(rest) is None or bool(title)
    labelled = sum(not line.is_numeric or not line.words[0][-1].isdigit() for line in rest)
    if rest and 2 * labelled > len(rest):
        return True
    if title:
        return grid.delimiter != SPACES or known_words(title[-1].text) > 0
    return _width(lines) == 2 and len(lines) > 1


def _read_workbook(data: bytes, options: ReadOptions) -> Draft:
    """The one sheet that holds an instance; ``pick`` chooses among several, as ``sheet`` does."""
    if options.get("input_format") not in (None, "table", "matrix"):
        raise InputError(f"this is a workbook, not the {options['input_format']} layout")
    grids = read_sheets(data, options.get("sheet", options.get("pick")))
    drafts: dict[str | None, Draft] = {}
    errors: dict[str | None, InputError] = {}
    for grid in grids:
        try:
            with about(f"sheet {quoted(grid.sheet)}"):
                drafts[grid.sheet] = read_table(grid, options)
        except InputError as error:
            errors[grid.sheet] = error
    # A sheet full of numbers that fails to read may be the one that was meant.
    rivals = [grid.sheet for grid in grids if grid.sheet in drafts or _has_table(grid)]
    if len(rivals) > 1:
        raise InputError(f"the sheets {listed(rivals)} hold tables; choose one with --sheet")
    if not drafts:
        raise errors[rivals[0] if rivals else grids[0].sheet]
    (sheet, draft), *_ = drafts.items()
    others = f"; found no table in {listed(errors)}" if errors else ""
    draft.notes.insert(0, f"read sheet {quoted(sheet)}{others}")
    return draft


def _has_table(grid: Grid) -> bool:
    return sum(sum(cell[:1].isdigit() for cell in row) > 1 for row in grid.rows) > 1
