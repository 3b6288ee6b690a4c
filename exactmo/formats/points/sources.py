"""Finds the files that a source stands for, and hands each to the reader of its format."""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from exactmo.core.errors import InputError
from exactmo.core.files import StrPath
from exactmo.core.front import Front
from exactmo.core.wording import counted
from exactmo.flowshop.instance import Instance
from exactmo.formats.json_text import parse_json
from exactmo.formats.points.documents import from_document, from_front
from exactmo.formats.points.model import PointFile
from exactmo.formats.points.sequences import is_title, split_sequences
from exactmo.formats.points.table import from_grid, split_points
from exactmo.formats.text import about, decode, listed, read_bytes, read_text
from exactmo.formats.workbook import is_workbook, read_sheets
from exactmo.validation.runs import WrittenSequence

PointSource: TypeAlias = StrPath | Front | Iterable[Any]
SequenceSource: TypeAlias = StrPath | Iterable[WrittenSequence]

_JMETAL_VALUES = re.compile(r"(?<![A-Za-z])FUN(?![A-Za-z])")
_NO_POINTS = re.compile(r"\..*|readme.*|.*\.(png|svg|pdf|jpe?g|eps|md|py|sh|log)", re.IGNORECASE)
_MARKS = {"point": ".", "comma": ","}


def load(
    source: PointSource,
    instance: Instance,
    name: str,
    sequences: SequenceSource | None = None,
    decimal: str | None = None,
) -> list[PointFile]:
    """Parses a file, a folder, a pattern, or points in memory, which messages call ``name``.

    ``decimal`` (``point`` or ``comma``) settles numbers that fit both marks.
    """
    if not isinstance(source, str | os.PathLike):
        with about(name):
            file = _from_memory(name, source)
        return [_with_sequences(file, sequences, instance)]
    paths, left_out = _expand(source)
    if sequences is not None and len(paths) > 1:
        raise InputError(f"{source}: --sequences goes with one file, and here are {len(paths)}")
    files, paired = [], 0
    for path in paths:
        with about(path):
            file = _from_file(path, instance, _MARKS.get(decimal or "", decimal))
        given = sequences
        if given is None and not any(row.sequences for row in file.rows):
            given = _variables_file(path)
            paired += given is not None
        files.append(_with_sequences(file, given, instance))
    notes = [f"{source}: sequences were read from {counted(paired, 'VAR file')}"] * bool(paired)
    if left_out:
        notes.append(f"{source}: left out {listed(path.name for path in left_out)}")
    return [replace(files[0], notes=(*notes, *files[0].notes)), *files[1:]]


def source_files(source: StrPath) -> list[Path]:
    """Every file that ``load`` would open."""
    paths, _ = _expand(source)
    return [*paths, *filter(None, map(_variables_file, paths))]


def _expand(source: StrPath) -> tuple[list[Path], list[Path]]:
    """The files with points, and the other files of a jMetal folder."""
    path, text = Path(source), os.fspath(source)
    if not text:
        raise InputError("the name of a file of points is empty")
    if not os.path.isdir(path):  # noqa: PTH112 (this one never raises)
        found = [] if os.path.lexists(path) else glob.glob(text)  # noqa: PTH207
        return _in_natural_order(map(Path, found)) or [path], []
    entries = _in_natural_order(e for e in path.iterdir() if not _NO_POINTS.fullmatch(e.name))
    files = [entry for entry in entries if entry.is_file()]
    if not files:
        inside = f"; name those in it, such as {entries[0]}" if entries else ""
        raise InputError(f"{path}: this folder holds no files{inside}")
    runs = [file for file in files if _JMETAL_VALUES.match(file.name)]
    if not runs:
        runs = [file for file in files if _variables_file(file)] or files
    return runs, _in_natural_order({*files} - {*runs, *map(_variables_file, runs)})


def _in_natural_order(paths: Iterable[Path]) -> list[Path]:
    """FUN.2 before FUN.10."""
    return sorted(paths, key=lambda path: re.sub(r"\d+", lambda n: n[0].zfill(20), str(path)))


def _variables_file(path: Path) -> Path | None:
    """The VAR file that jMetal writes beside a FUN file."""
    name, is_jmetal = _JMETAL_VALUES.subn("VAR", path.name, count=1)
    return path.with_name(name) if is_jmetal and path.with_name(name).is_file() else None


def _from_memory(name: str, source: Any) -> PointFile:
    if isinstance(source, Front):
        return from_front(name, source)
    if hasattr(source, "columns") and hasattr(source, "to_numpy"):  # a data frame
        source = {"objectives": list(source.columns), "points": source.to_numpy()}
    return from_document(name, source)


def _from_file(path: Path, instance: Instance, decimal: str | None) -> PointFile:
    data = read_bytes(path)
    if is_workbook(data):
        first, *others = read_sheets(data)
        if others:
            sheets = listed(grid.sheet for grid in (first, *others))
            raise InputError(f"it has the sheets {sheets}; save the points in a file of their own")
        return from_grid(str(path), first, instance, decimal)
    text, _ = decode(data)
    if re.match(r"\s*(\{|\[\s*\{)", text):
        return from_document(str(path), parse_json(text))
    if re.match(r"\s*\[\s*[\[(][^\])]*,", text):  # also as Python prints a list of tuples
        return from_document(str(path), parse_json(text.replace("(", "[").replace(")", "]")))
    return from_grid(str(path), split_points(text), instance, decimal)


def _with_sequences(
    file: PointFile, source: SequenceSource | None, instance: Instance
) -> PointFile:
    if source is None:
        return file
    sequences: Sequence[WrittenSequence]
    if isinstance(source, str | os.PathLike):
        with about(name := os.fspath(source)):
            sequences = split_sequences(read_text(source), instance)
        if len(sequences) == len(file.rows) + 1 and is_title(instance, sequences[0]):
            sequences = sequences[1:]
    else:
        name, sequences = "sequences", list(source)
    if len(sequences) != len(file.rows):
        raise InputError(
            f"{name} has {counted(len(sequences), 'sequence')}, "
            f"but {file.name} has {counted(len(file.rows), 'point')}"
        )
    pairs = zip(file.rows, sequences, strict=True)
    rows = [replace(row, sequences=() if given is None else (given,)) for row, given in pairs]
    return replace(file, rows=rows, numbering=None)
