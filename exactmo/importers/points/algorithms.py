"""Which runs belong to which algorithm, and what that is called."""

from __future__ import annotations

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from exactmo.core.account import guessed
from exactmo.core.errors import InputError
from exactmo.documents.text import listed
from exactmo.importers.frames import DataFrameLike
from exactmo.importers.points.reader import AnyReader
from exactmo.importers.points.sources import PointSource
from exactmo.validation.runs import Run

RunSources: TypeAlias = PointSource | Mapping[str, PointSource]

# What sets one run's file apart from the next: run3, seed-7, pils_2, 12. Not so the numbers in
# nsga2 and run100k, nor the end of a longer number: alpha_0.5, rate_1e-3.
_NAMED_RUN = re.compile(r"[-_. ]*(?<![a-z])(run|seed|rep)[-_. =]?\d+(?![a-z\d])", re.IGNORECASE)
_LAST_NUMBER = re.compile(r"(?:^|[-_. ]+)(\d+)$")
_LONGER_NUMBER = re.compile(r"((?<![a-z\d])\d+\.|(?<!\d)0\.|\de-)\d+$", re.IGNORECASE)


@dataclass(frozen=True)
class NamedSource:
    """One source of runs, and the ``name`` that the user gave to its algorithm."""

    source: PointSource
    name: str | None = None

    @property
    def path(self) -> Path | None:
        return Path(self.source) if isinstance(self.source, str | os.PathLike) else None


def entries(runs: RunSources) -> list[NamedSource]:
    """Takes a path, ``NAME=PATH``, points in memory, a list of those, or a mapping by name."""
    if isinstance(runs, Mapping) and "format" not in runs:
        found = [
            NamedSource(part, str(name)) for name, source in runs.items() for part in _parts(source)
        ]
    else:
        found = [_entry(part) for part in _parts(runs)]
    if not found:
        raise InputError("there are no runs to assess")
    return found


def group(
    read: Sequence[tuple[NamedSource, Sequence[Run]]], reader: AnyReader[Any, Any]
) -> dict[str, list[Run]]:
    """The runs by algorithm, which is named by the user, else by the file, else after its path."""
    places = {entry.path: _place(entry.path) for entry, _ in read if entry.path is not None}
    short = _shortest_names(set(places.values()))
    algorithms = defaultdict(list)
    for entry, runs in read:
        fallback = "runs" if entry.path is None else short[places[entry.path]]
        for run in runs:
            algorithms[entry.name or run.algorithm or fallback].append(run)
    for place, name in short.items():
        unnamed = (entry.path for entry, runs in read if not entry.name and not runs[0].algorithm)
        paths = [path for path in unnamed if path and places[path] == place]
        if _may_be_settings(paths):
            files, what = listed(path.name for path in paths), f"runs of one algorithm, {name!r}"
            reader.tell([(name, guessed(files, what, "NAME=PATH tells them apart"))])
    return dict(algorithms)


def _is_whole(source: object) -> bool:
    return isinstance(source, str | os.PathLike | DataFrameLike)


def _parts(source: Any) -> Sequence[Any]:
    """A list that holds paths or data frames is a list of sources; any other is one source."""
    source = list(source) if isinstance(source, Iterator) else source
    several = isinstance(source, list | tuple) and (not source or any(map(_is_whole, source)))
    return list(source) if several else [source]


def _entry(source: PointSource) -> NamedSource:
    if isinstance(source, str) and not os.path.lexists(source):
        name, _, path = source.partition("=")
        if name and path and not re.search(r"[/*]", name):
            return NamedSource(path, name)
    return NamedSource(source)


def _place(path: Path) -> Path:
    """The path less its extension and run number, which the runs of one algorithm share."""
    path = Path(os.path.abspath(path))  # noqa: PTH100 (a link keeps the name that the user chose)
    if os.path.isdir(path):  # noqa: PTH112
        return path
    stem, _ = _without_run(path)
    return path.parent if not stem or re.fullmatch(r"FUN\d*", stem) else path.parent / stem


def _without_run(path: Path) -> tuple[str, int | None]:
    """The name less its extension and run number, and that number if no word says what it is."""
    stem = path.name if path.suffix[1:].isdecimal() else path.stem
    stem, named = _NAMED_RUN.subn("", re.sub(r"[*?]+", "0", stem))
    last = None if named or _LONGER_NUMBER.search(stem) else _LAST_NUMBER.search(stem)
    return (stem[: last.start()], int(last[1])) if last else (stem, None)


def _may_be_settings(paths: Sequence[Path]) -> bool:
    """Runs count up; numbers such as those of pop_50 and pop_200 may be settings."""
    numbers = {number for _, number in map(_without_run, paths) if number is not None}
    return len(numbers) > 1 and max(numbers) - min(numbers) >= 2 * len(numbers)


def _shortest_names(places: set[Path]) -> dict[Path, str]:
    """For each place, as few of its last parts as tell it from the others."""
    names = {}
    for place in places:
        others = [other.parts for other in places if other != place]
        depth = 1
        while any(parts[-depth:] == place.parts[-depth:] for parts in others):
            depth += 1
        names[place] = Path(*place.parts[-depth:]).as_posix()
    return names
