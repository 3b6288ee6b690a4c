"""From a file to an instance: finds the layout from the content, never from the extension."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from exactmo.core.account import Entry, guessed
from exactmo.core.errors import InputError
from exactmo.documents.json_text import parse_json
from exactmo.documents.text import about, code_page_note, decode, quoted, read_bytes
from exactmo.flowshop.instance import Instance
from exactmo.importers.frames import DataFrameLike, frame_grid
from exactmo.importers.grid import SPACES, Grid, split_table
from exactmo.importers.instances.assemble import assemble
from exactmo.importers.instances.body import (
    ORLIB_HEADING,
    TAILLARD_HEADING,
    Line,
    delimiter_of,
    first_numeric,
    lines_of,
)
from exactmo.importers.instances.draft import Draft
from exactmo.importers.instances.labelled import parse_labelled
from exactmo.importers.instances.options import COLUMN_OPTIONS, ReadOptions, in_force, refuse
from exactmo.importers.instances.structure import doubting_minus_one
from exactmo.importers.instances.vocabulary import (
    counted_first,
    is_numbered_machine,
    known_words,
    names_times,
)
from exactmo.importers.numbers import is_number
from exactmo.importers.workbook import is_workbook
from exactmo.run.reading import reserve

_JSON_BYTES = 10  # for each number in a list, at least
_AMPL = r"(?m)^[ \t]*param\b[^;]{0,2000}?:="
_JSON_KEY = re.compile(r'"times":|^[ \t]*(?:\[\s{0,80})?\{\s{0,80}"[^"\n]{1,80}" ?:', re.MULTILINE)
_OTHER_SHOP = re.compile(r"(?i)no[-_ ]?(wait|idle)|blocking|(open|job)[-_ ]?shop")
_TITLE_LENGTH = 1000  # characters, among which a title or a comment may name the kind of shop
_OPENING = r"(?:[\w.]{0,20}array\w{0,2}\([^\[]{0,80})?[\[({]\s{0,80}"
_LITERAL = (
    rf"""(?m)\A\s*{_OPENING}(?:[\[(']|\{{\s*'|\d[^\]]*(?:[;\n]|\],?\s*\[))"""
    rf"""|^[ \t]*[A-Za-z_][^\n=;"]{{0,80}}=\s{{0,80}}{_OPENING}[-\d\[({{|"'#%]"""
)


def read_instance(path: str | PathLike[str], options: ReadOptions) -> Instance:
    stem = Path(path).stem
    with about(path):
        data = read_bytes(path)
        sheets = None
        if is_workbook(data):
            from exactmo.importers.instances.table.sheets import open_sheets

            sheets = open_sheets(data, options)

    def read_times(options: ReadOptions) -> Draft:
        with about(path):
            return _read(data, stem, options) if sheets is None else sheets.read(options)

    others = (sheets.setups, sheets.tables) if sheets else (None, None)
    return assemble(read_times, options, str(path), stem, *others)


def read_frame(frame: DataFrameLike, options: ReadOptions) -> Instance:
    """An index of names or with a title is a column like any other; one that counts is dropped."""
    refuse(options, ["pick", "input_format", "sheet", "delimiter"], "a data frame")
    labelled = any(frame.index.names) or frame.index.dtype.kind not in "iu"

    def read_times(options: ReadOptions) -> Draft:
        with about("the data frame"):
            return _read_table(frame_grid(frame, "M", index=labelled), options)

    name = str(frame.attrs.get("name", "instance"))
    return assemble(read_times, options, "the data frame", name, None)


def _read(data: bytes, stem: str, options: ReadOptions) -> Draft:
    refuse(options, ["sheet"], "a file that is no workbook")
    text, guess = decode(data, options.get("encoding"), known_words)
    if not text.strip():
        raise InputError("the file is empty")
    draft = _read_text(text, stem, options)
    draft.account += code_page_note(guess)
    return draft


def _read_text(text: str, stem: str, options: ReadOptions) -> Draft:
    if text.lstrip().startswith("```"):  # as it was copied from a chat or a README
        text = re.sub(r"(?m)^```\w*[ \t]*$", "", text)
    layout = options.get("input_format") or _marked_layout(text)
    if layout not in (None, "table", "matrix", "json", "literal", "ampl"):
        refuse(options, COLUMN_OPTIONS, f"the {layout} layout")
    if layout in ("taillard", "orlib"):
        from exactmo.importers.instances.collection import read_orlib, read_taillard

        lines = lines_of(text, SPACES)
        return (
            read_orlib(lines, options) if layout == "orlib" else read_taillard(lines, stem, options)
        )
    if layout in ("json", "literal", "ampl"):
        return _read_named_values(text, layout, stem, options)
    draft = _read_lines(text, stem, options)
    if not (draft.machine_names or draft.job_names or "variant" in options) and (
        kind := _OTHER_SHOP.search(text[:_TITLE_LENGTH])
    ):
        though = f"it says {quoted(kind[0])}"
        advice = "--variant buffered confirms it"
        draft.account.append(guessed("the file", "a plain flow shop", advice, though=though))
    return draft if draft.name else _only_one(draft, stem, options)  # a name comes from picking


def _only_one(draft: Draft, stem: str, options: ReadOptions) -> Draft:
    if str(options.get("pick", 1)) not in ("1", draft.name or stem):
        raise InputError(f"holds one instance, so there is no {quoted(options['pick'])} to pick")
    return draft


def _read_named_values(text: str, layout: str, stem: str, options: ReadOptions) -> Draft:
    account: list[Entry] = []
    if layout == "json":
        reserve(_JSON_BYTES * text.count(","))
        values = parse_json(text)
    else:
        from exactmo.importers.instances.ampl import parse_ampl
        from exactmo.importers.instances.literal import parse_literals

        values = parse_ampl(text) if layout == "ampl" else parse_literals(text, account)
    try:
        draft = _read_values(values, stem, options, layout == "json")
    except InputError as error:
        raise InputError("; ".join([str(error), *(each.text for each in account[:1])])) from None
    draft.account += account
    return draft


def _read_values(values: Any, stem: str, options: ReadOptions, is_json: bool = False) -> Draft:
    from exactmo.importers.instances.json_file import is_ours, read_own_json

    if is_json and is_ours(values, options):
        return _only_one(read_own_json(values, options), stem, options)
    from exactmo.importers.instances.collection import read_records
    from exactmo.importers.instances.fields import read_fields  # with all of the table reader
    from exactmo.importers.instances.other_fields import instances_in
    from exactmo.importers.instances.pyjobshop import is_pyjobshop, read_pyjobshop

    if is_json and is_pyjobshop(values):
        refuse(options, ["jobs_in", *COLUMN_OPTIONS], "PyJobShop's JSON")
        return _only_one(read_pyjobshop(values), stem, options)

    def read(record: Any) -> Draft:
        if is_json and is_ours(record, options):
            return read_own_json(record, options)
        return doubting_minus_one(read_fields(record, options))

    if records := instances_in(values):
        return read_records(records, read, stem, options)
    return _only_one(read(values), stem, options)


def _marked_layout(text: str) -> str | None:
    """The layout, where words or brackets give it away."""
    if ":=" in text and re.search(_AMPL, text):
        return "ampl"
    bracketed = any(mark in text for mark in "[({")  # most files are spared the long pattern
    if bracketed and re.search(_LITERAL, text) and not re.match(r'\s*[\[{][^"]{0,80}"', text):
        return "literal"
    if re.match(r"""\s*(\{\s*["}]|\{\s*$|\[\s*\{)""", text) or _JSON_KEY.search(text):
        return "json"
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError("this is a web page or XML; save the table as .xlsx or CSV")
    if re.search(r"(?im)^[ \t]*processing t", text) and re.search(TAILLARD_HEADING, text):
        return "taillard"
    if "+++++" in text and re.search(ORLIB_HEADING, text):
        return "orlib"
    return None


def _read_lines(text: str, stem: str, options: ReadOptions) -> Draft:
    """A file that begins with its size is a benchmark; anything else is a table."""
    layout, delimiter = options.get("input_format"), options.get("delimiter")

    def table() -> Draft:
        return _read_table(_with_whole_comments(split_table(text, delimiter)), options)

    if layout == "table":
        return table()
    whole = lines_of(text, delimiter)
    if not layout and (values := parse_labelled(whole, options)):
        return _read_values(values, stem, {**options, "decimal": "point"})
    start = first_numeric(whole)
    title, lines = whole[:start], whole[start:]
    if layout in (None, "matrix") and not (lines and lines[0].is_size):
        return table()
    from exactmo.importers.instances import collection  # which tables do without
    from exactmo.importers.instances.sized import read_sized

    sized, declares = _may_begin_with_size(title, lines), _declares_the_rest(title, lines)
    # A size with its seed and bounds may be as wide as a row, and then fits a bare table too.
    either = declares and not sized and not title and lines[1].is_numeric and not layout
    blocks = collection.sized_blocks(whole) if lines and lines[0].is_size else []
    if len(blocks) > 1 and (sized or _declares_the_rest([], blocks[0][start:])):
        refuse(options, COLUMN_OPTIONS, "a file that begins with its size")
        return collection.read_blocks(blocks, stem, options)
    if layout in (None, "matrix") and not sized and not declares:
        return table()
    if either and in_force(options, ["jobs_in", *COLUMN_OPTIONS]):
        draft, advice = table(), "if it is the size, give --input-format matrix"
        draft.account.append(guessed(lines[0].name, "times", advice))
        return draft
    try:
        draft = read_sized(whole, options)
    except InputError as error:
        if layout not in (None, "matrix"):
            raise
        spaced = delimiter_of(text, delimiter) == SPACES
        rather = _is_rather_a_table(title, lines, spaced) and not declares
        if rather or in_force(options, COLUMN_OPTIONS):
            return table()
        if _width(lines) != 2 or len(lines) == 1:
            raise
        raise InputError(f"{error}; if it begins with no size, give --input-format table") from None
    refuse(options, COLUMN_OPTIONS, "a file that begins with its size")
    if either:
        advice = "if it holds times, give --input-format table"
        draft.account.append(guessed(lines[0].name, "the size", advice))
    return draft


def _with_whole_comments(grid: Grid) -> Grid:
    """Blanks cut a comment into cells, too. Only the last above the numbers may be a header."""
    if grid.delimiter != SPACES:
        return grid
    rows = list(grid.rows)
    top = next((at for at, row in enumerate(rows) if row and not row[0].startswith("#")), 0)
    comments = [at for at in range(top) if any(map(str.isalpha, "".join(rows[at])))]
    for at in comments:
        words = " ".join(rows[at]).lstrip("#").split()
        fits = len(rows[top]) - len(words) in (0, 1) and len(set(words)) == len(words)
        if not (fits and (at == comments[-1] or any(map(is_numbered_machine, words)))):
            rows[at] = [" ".join(rows[at])]
        elif len(words) == len(rows[top]):
            rows[at] = words
    return replace(grid, rows=rows)


def _read_table(grid: Grid, options: ReadOptions) -> Draft:
    from exactmo.importers.instances.table.read import read_table  # which benchmarks do without

    return read_table(grid, options)


def _width(lines: Sequence[Line]) -> int | None:
    """The length of the lines of numbers, if they all have the same."""
    widths = {line.width for line in lines if line.is_numeric}
    return widths.pop() if len(widths) == 1 else None


def _may_begin_with_size(title: Sequence[Line], lines: Sequence[Line]) -> bool:
    """Rows of one length are a table, unless they are so short that the first may be a size."""
    if not lines or not lines[0].is_size:
        return False
    if lines[0].indented and not lines[:2][-1].indented:
        return False  # numbers after an empty corner are labels
    width = _width(lines)
    plain = lines[0].first.isdecimal()
    return width is None or (width <= 2 and plain and (not title or _heads_a_size(title[-1])))


def _heads_a_size(line: Line) -> bool:
    return sorted(line.text.lower().split()) == ["jobs", "machines"]


def _declares_the_rest(title: Sequence[Line], lines: Sequence[Line]) -> bool:
    """Whether the first line begins with the shape of the matrix below, and has no header."""
    if len(lines) < 3 or lines[0].width < 2 or not lines[0].is_size:
        return False
    heading = title[-1].text if title else ""
    is_header = len(heading.split()) == lines[0].width and not counted_first(heading)
    if (is_header and not is_number(heading.split()[-1])) or any(map(names_times, heading.split())):
        return False
    rows = [line for line in lines[1:] if line.is_numeric and is_number(line.first)]
    return sorted(lines[0].counts) == sorted((len(rows), _width(rows) or 0))


def _is_rather_a_table(title: Sequence[Line], lines: Sequence[Line], spaced: bool) -> bool:
    """For a file that fits no benchmark layout: whether it was meant to be one at all."""
    first, *rest = lines
    if 2 * sum(not is_number(line.first) for line in rest) > len(rest):
        return True
    if title:
        header = title[-1].width > 2 and known_words(title[-1].text) > 0
        return (not spaced or header) and not _heads_a_size(title[-1])
    if first.width > 2:
        return any(line.width == first.width for line in rest)
    return _width(lines) == 2 and len(lines) > 1 and "2" not in first.words
