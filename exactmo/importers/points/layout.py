"""The runs of a study: which belong to which instance and algorithm."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from exactmo.core.errors import InputError
from exactmo.core.files import StrPath
from exactmo.core.wording import counted, nearest
from exactmo.documents.text import about, listed, quoted
from exactmo.importers.frames import DataFrameLike, frame_grid
from exactmo.importers.grid import Grid
from exactmo.importers.points.algorithms import entries
from exactmo.importers.points.by_instance import by_instance, table_in
from exactmo.importers.points.model import PointFile
from exactmo.importers.points.paths import runs_among, variables_file
from exactmo.importers.points.patterns import INSTANCE, RunPattern
from exactmo.importers.points.sources import AnyLoader, PointSource

StudySources: TypeAlias = (
    StrPath | Sequence[StrPath] | Mapping[str, StrPath | Mapping[str, PointSource]] | DataFrameLike
)
NamedFiles: TypeAlias = tuple[str | None, list[PointFile]]
_Given: TypeAlias = tuple[str | None, str, PointSource | Grid]

_BLANK_BYTES = 16  # a file of white space that is larger is refused when it is read


@dataclass
class RunLayout:
    """Where the runs are, by instance and then by algorithm; None leaves that to their content.

    Attributes:
        instances: for each name that runs may go by, that of its instance.
        apart: files, resolved, that hold no runs even if a pattern finds them.
        paths: the files that patterns found, and the files in the folders that they found.
        given: other sources, each after its algorithm and what messages call it.
        tables: the files that some of those are parts of.
        named: the algorithms that the user or a path has named.
    """

    instances: Mapping[str, str]
    apart: frozenset[Path]
    encoding: str | None
    paths: dict[str, dict[str | None, list[Path]]] = field(default_factory=dict)
    given: dict[str, list[_Given]] = field(default_factory=lambda: defaultdict(list))
    tables: list[Path] = field(default_factory=list)
    named: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(
        cls,
        runs: StudySources,
        instances: Mapping[str, str],
        apart: Iterable[object],
        encoding: str | None,
    ) -> RunLayout:
        paths = (Path(each).resolve() for each in apart if isinstance(each, str | os.PathLike))
        layout = cls(instances, frozenset(paths), encoding)
        if isinstance(runs, DataFrameLike):
            grid = frame_grid(runs, "f", index=any(runs.index.names))
            with about("the data frame"):
                if not layout._add_table("the data frame", grid, None):
                    raise InputError("it needs rows, and the columns instance, algorithm and run")
        elif isinstance(runs, Mapping):
            for name, sources in runs.items():
                if isinstance(sources, Mapping):
                    layout.named.append(str(name))
                    layout._add_by_instance(sources, str(name))
                else:
                    layout._add_patterns({name: sources})
        else:
            layout._add_patterns(runs)
        if not (layout.paths or layout.given):
            raise InputError("there are no runs to compare")
        return layout

    def files(self) -> list[Path]:
        """Those that a pattern found, with their VAR files."""
        paths = [p for cells in self.paths.values() for cell in cells.values() for p in cell]
        return [*self.tables, *paths, *filter(None, map(variables_file, paths))]

    def in_order(self, algorithms: Iterable[str]) -> tuple[str, ...]:
        """Each once: as the user gave them, by name within a pattern, and else as they come."""
        present = dict.fromkeys(algorithms)
        return tuple(dict.fromkeys([*(name for name in self.named if name in present), *present]))

    def blank_cells(self) -> dict[str, int]:
        """For each algorithm, the most files that it has on an instance where some are blank."""
        most: dict[str, int] = defaultdict(int)
        for cells in self.paths.values():
            for name, paths in cells.items():
                runs, _ = runs_among(paths)
                if name is not None and (not runs or any(map(_is_blank, runs))):
                    most[name] = max(most[name], len(runs), 1)
        return dict(most)

    def load(self, loader: AnyLoader[Any]) -> Iterator[NamedFiles]:
        """A blank file, as a crashed run leaves it, is a missing run and no error."""
        instance = loader.instance.source.name
        for name, paths in self.paths.get(instance, {}).items():
            runs, left_out = runs_among(paths)
            self.notes += [f"{p}: it is empty, so its run is missing" for p in runs if _is_blank(p)]
            if filled := [path for path in runs if not _is_blank(path)]:
                yield name, loader.load_files(filled, left_out, str(filled[0].parent))
        for name, title, source in self.given.get(instance, ()):
            yield name, loader.load(source, title)

    def _add_patterns(self, patterns: Any) -> None:
        for entry in entries(patterns):
            if not isinstance(entry.source, str | os.PathLike):
                raise InputError(
                    "runs are patterns of paths, a data frame, or {algorithm: {instance: runs}}"
                )
            with about(os.fspath(entry.source)):
                self._add_pattern(RunPattern(entry.source), entry.name)

    def _add_pattern(self, pattern: RunPattern, name: str | None) -> None:
        cells, others = pattern.find(list(self.instances))
        if not cells and others:
            raise InputError(
                f"it finds {others[0]}, but nothing for {self._names}; "
                f"{INSTANCE} is the name of an instance's file, less its extension"
            )
        if not cells:
            raise InputError("no file or folder fits this pattern")
        for (instance, algorithm), paths in sorted(cells.items(), key=lambda c: c[0][1] or ""):
            label = f"{name}/{algorithm}" if name and algorithm else name or algorithm
            self.named += [label] if label else []
            paths = [path for path in paths if path.resolve() not in self.apart]
            files = [file for path in paths for file in pattern.files_at(path)]
            if not pattern.has(INSTANCE):
                files = [file for file in files if not self._add_file(file, label)]
                if files and len(set(self.instances.values())) > 1:
                    raise InputError(
                        f"nothing tells the instance of {files[0]}: write {INSTANCE} in the "
                        "pattern, or give the file a column 'instance'"
                    )
            if files or (pattern.has(INSTANCE) and any(path.is_dir() for path in paths)):
                cell = self.paths.setdefault(self.instances[instance], {}).setdefault(label, [])
                cell += [file for file in files if file not in cell]
        if others:
            self.notes.append(
                f"{pattern.text}: left out {counted(len(others), 'path')} that no named instance "
                f"fits, such as {others[0]}"
            )

    def _add_by_instance(self, sources: Mapping[Any, PointSource], name: str) -> None:
        for key, source in sources.items():
            if (instance := self.instances.get(str(key))) is None:
                raise InputError(
                    f"there are runs for {quoted(key)}{nearest(key, self.instances)}, which is "
                    f"not among the instances {self._names}"
                )
            self.given[instance] += [(name, f"{name} on {key}", e.source) for e in entries(source)]

    def _add_file(self, path: Path, name: str | None) -> bool:
        """As ``_add_table``."""
        with about(path):
            grid = table_in(path, self.encoding)
            added = grid is not None and self._add_table(str(path), grid, name)
        self.tables += [path] * added
        return added

    def _add_table(self, source: str, grid: Grid, name: str | None) -> bool:
        """Tells whether the table names the instances of its rows."""
        parts = by_instance(grid)
        ours = {word.casefold(): instance for word, instance in self.instances.items()}
        for key in parts.keys() & ours:
            self.given[ours[key]].append((name, f"{source}, {ours[key]}", parts[key]))
        if others := [key for key in parts if key not in ours]:
            if len(others) == len(parts):
                raise InputError(f"it has rows for {listed(others)}, but none for {self._names}")
            self.notes.append(f"{source}: left out the rows for {listed(others)}")
        return bool(parts)

    @property
    def _names(self) -> str:
        return listed(self.instances, 6)


def _is_blank(path: Path) -> bool:
    return path.stat().st_size <= _BLANK_BYTES and not path.read_bytes().strip()
