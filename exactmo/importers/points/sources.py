"""Opens a source of points, and hands it to the reader of its format."""

from __future__ import annotations

import os
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Generic, TypeAlias, TypeVar

from exactmo.core.account import Entry, Evidence, left_out, noted
from exactmo.core.errors import InputError
from exactmo.core.files import StrPath
from exactmo.core.front import Front
from exactmo.core.wording import counted
from exactmo.documents.json_text import parse_json
from exactmo.documents.text import about, code_page_note, decode, listed, read_bytes
from exactmo.flowshop.instance import Instance
from exactmo.importers.frames import DataFrameLike, frame_grid
from exactmo.importers.grid import Grid
from exactmo.importers.instances.options import ReadOptions, checked, given_decimal_mark
from exactmo.importers.points.documents import as_list, from_document, from_front
from exactmo.importers.points.model import PointFile
from exactmo.importers.points.paths import expand, variables_file
from exactmo.importers.points.sequences import as_sequences, split_sequences
from exactmo.importers.points.table import doubt_snapshots, from_grid, split_points
from exactmo.importers.points.titles import purpose_of
from exactmo.importers.workbook import is_workbook, read_sheets
from exactmo.validation.runs import WrittenSequence

PointSource: TypeAlias = StrPath | Front | Iterable[Any]
SequenceSource: TypeAlias = StrPath | Iterable[WrittenSequence]
_Subject = TypeVar("_Subject")

_JSON_OBJECT = re.compile(r"^[ \t]*\{|\A\s*\[\s*\{", re.MULTILINE)
_NESTED_LISTS = re.compile(r"\s*\[\s*[\[(][^\])]*,")  # JSON, or as Python prints tuples


@dataclass(frozen=True)
class AnyLoader(ABC, Generic[_Subject]):
    """Parses sources of points for one instance, whose kind a subclass knows.

    Of the ``options``, ``decimal`` and ``encoding`` settle what a file itself leaves open.
    """

    instance: _Subject
    options: ReadOptions

    def load(
        self, source: PointSource | Grid, name: str, sequences: SequenceSource | None = None
    ) -> list[PointFile]:
        """A file, a folder, a pattern, or points in memory, which messages then call ``name``."""
        if not isinstance(source, str | os.PathLike):
            with about(name):
                file = self._settled(self._from_memory(name, source))
            return [self._with_sequences(file, sequences)]
        return self.load_files(*expand(source), os.fspath(source), sequences)

    def load_files(
        self,
        paths: Sequence[Path],
        others: Sequence[Path],
        source: str,
        sequences: SequenceSource | None = None,
    ) -> list[PointFile]:
        """The files that ``source`` stands for; a note tells of the ``others``."""
        if sequences is not None and len(paths) > 1:
            raise InputError(f"{source}: --sequences goes with one file, not {len(paths)}")
        files, paired = [], 0
        for path in paths:
            with about(path):
                file = self._from_file(path)
            given = sequences
            if given is None and not any(row.sequences for row in file.rows):
                given = variables_file(path)
                paired += given is not None
            files.append(self._with_sequences(file, given))
        told = [noted(f"sequences were read from {counted(paired, 'VAR file')}")] if paired else []
        if others:
            names = listed(path.name for path in others)
            told.append(left_out(names, "not named like runs", Evidence.HEADER))
        return [_telling(files[0], source, told), *files[1:]]

    def _from_file(self, path: Path) -> PointFile:
        data, name = read_bytes(path), str(path)
        mark = given_decimal_mark(checked(self.options))
        if is_workbook(data):
            grids = read_sheets(data)
            if len(grids) > 1:
                sheets = listed(grid.sheet for grid in grids)
                raise InputError(f"it has the sheets {sheets}; save the points in a file alone")
            return self._from_grid(name, grids[0], mark)
        text, told = self._decode(data)
        if _JSON_OBJECT.search(text):
            file = from_document(name, parse_json(text))
        elif _NESTED_LISTS.match(text):
            file = from_document(name, parse_json(text.replace("(", "[").replace(")", "]")))
        else:
            told += doubt_snapshots(text)
            file = self._from_grid(name, self._split(text), mark)
        return _telling(self._settled(file), name, told)

    def _decode(self, data: bytes) -> tuple[str, list[Entry]]:
        """The text, with a note if its code page is a guess: the one that spells most names."""
        names = [job for job in self._names if not job.isascii()]
        text, guess = decode(data, score=lambda text: sum(job in text for job in names))
        if guess and (encoding := self.options.get("encoding")):
            text, guess = decode(data, encoding)
        return text, code_page_note(guess)

    def _with_sequences(self, file: PointFile, source: SequenceSource | None) -> PointFile:
        if source is None:
            return file
        if not file.titles:
            raise InputError(f"{file.name} holds sequences and no values, so drop --sequences")
        sequences: Sequence[WrittenSequence]
        told: list[Entry] = []
        if isinstance(source, str | os.PathLike):
            with about(name := os.fspath(source)):
                text, told = self._decode(read_bytes(source))
                sequences = self._sequences_in(text, len(file.rows))
        else:
            name, sequences = "sequences", as_list(source, "the sequences")
        if len(sequences) != len(file.rows):
            raise InputError(
                f"{name} has {counted(len(sequences), 'sequence')}, "
                f"but {file.name} has {counted(len(file.rows), 'point')}"
            )
        pairs = zip(file.rows, sequences, strict=True)
        rows = [replace(row, sequences=() if given is None else (given,)) for row, given in pairs]
        return _telling(replace(file, rows=rows, numbering=None), name, told)

    def _from_memory(self, name: str, source: Any) -> PointFile:
        if isinstance(source, Front):
            return from_front(name, source)
        if isinstance(source, Grid):
            return self._from_grid(name, source, given_decimal_mark(checked(self.options)))
        if isinstance(source, DataFrameLike):
            labels = {purpose_of(str(title)) for title in source.index.names}
            grid = frame_grid(source, "f", index=bool(labels & {"run", "algorithm"}))
            return self._from_grid(name, grid, ".")
        if hasattr(source, "columns") and hasattr(source, "to_numpy"):  # as in Polars
            source = {"objectives": list(source.columns), "points": source.to_numpy()}
        return from_document(name, source)

    @property
    @abstractmethod
    def _names(self) -> Sequence[str]:
        """Those that a file may spell, which tell its code page."""

    @abstractmethod
    def _split(self, text: str) -> Grid: ...

    @abstractmethod
    def _from_grid(self, name: str, grid: Grid, decimal: str | None) -> PointFile: ...

    @abstractmethod
    def _sequences_in(self, text: str, wanted: int) -> Sequence[WrittenSequence]:
        """Without the title of a file that has one line more than is ``wanted``."""

    def _settled(self, file: PointFile) -> PointFile:
        return file


def _telling(file: PointFile, place: str, told: Iterable[Entry]) -> PointFile:
    return replace(file, account=(*((place, entry) for entry in told), *file.account))


class Loader(AnyLoader[Instance]):
    """For a flow shop."""

    @property
    def _names(self) -> Sequence[str]:
        return self.instance.job_names

    def _split(self, text: str) -> Grid:
        return split_points(text, self.instance)

    def _from_grid(self, name: str, grid: Grid, decimal: str | None) -> PointFile:
        return from_grid(name, grid, self.instance, decimal)

    def _sequences_in(self, text: str, wanted: int) -> Sequence[WrittenSequence]:
        return split_sequences(text, self.instance, wanted)

    def _settled(self, file: PointFile) -> PointFile:
        return as_sequences(file, self.instance)
