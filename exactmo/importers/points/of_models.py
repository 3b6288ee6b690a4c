"""Points of a model, and the values of its variables where they come with them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Protocol

from exactmo.core.errors import InputError
from exactmo.core.front import Source
from exactmo.core.scale import Number, to_user
from exactmo.core.wording import counted, values_text
from exactmo.documents.json_text import parse_json
from exactmo.documents.text import about, quoted
from exactmo.importers.grid import Grid
from exactmo.importers.numbers import parse_number
from exactmo.importers.points.documents import as_list
from exactmo.importers.points.model import PointFile
from exactmo.importers.points.reader import AnyReader
from exactmo.importers.points.rows import PointRows
from exactmo.importers.points.sources import AnyLoader
from exactmo.importers.points.table import points_in, split_bare
from exactmo.importers.points.titles import objective_called
from exactmo.validation.runs import StatedPoint, Witness, WrittenSequence

if TYPE_CHECKING:
    from exactmo.backends.cpsat.model_problem import ModelProblem

_SOLUTION_TITLES = "sequence", "variables", "solution"


class Named(Protocol):
    """A problem whose objectives have names of its own."""

    @property
    def source(self) -> Source: ...

    @property
    def objectives(self) -> tuple[str, ...]: ...


class ModelLoader(AnyLoader[Named]):
    @property
    def _names(self) -> Sequence[str]:
        return self.instance.source.variables or ()

    def _split(self, text: str) -> Grid:
        return split_bare(text)

    def _from_grid(self, name: str, grid: Grid, decimal: str | None) -> PointFile:
        """A solution has a column for each variable, or else one cell."""
        found, names = PointRows(grid), self._names
        titles, objectives = found.titles, self.instance.objectives
        last = {title: column for column, title in enumerate(titles)}
        held = {name: last[name] for name in names} if last.keys() >= set(names) else {}
        # A variable may be an objective too, and then one column may serve for both.
        apart = {c for name, c in held.items() if name not in objectives or titles.index(name) < c}
        ours = {*objectives, *held}
        cell = next((last[t] for t in _SOLUTION_TITLES if t in last and t not in ours), None)
        solution = None
        if cell is not None:
            solution = slice(cell, None if cell == len(titles) - 1 else cell + 1)
        # The model's own names mean nothing else here, even one such as "time" or "run".
        neutral = ["f" if title in ours else title for title in titles]
        file = points_in(name, grid, found, neutral, solution, decimal)
        rows = file.rows
        if held:
            rows = [replace(row, sequences=(_by_name(row.cells, held),)) for row in rows]
        candidates = [column for column in file.candidates if column not in apart]
        titles = [*titles, *file.titles[len(titles) :]]
        return replace(file, rows=rows, titles=titles, candidates=candidates)

    def _sequences_in(self, text: str, wanted: int) -> Sequence[WrittenSequence]:
        if re.match(r"\s*\[\s*[\[{]", text):
            return list(parse_json(text))
        lines = [line.strip() for line in text.split("\n") if line.strip(" \t,;")]
        if len(lines) == wanted + 1 and _words(lines[0]) == list(self._names):
            return lines[1:]
        return lines


class ModelReader(AnyReader["ModelProblem", str]):
    def _recheck(
        self, file: PointFile, point: StatedPoint, sequences: Iterable[WrittenSequence]
    ) -> StatedPoint:
        model, witnesses, faults = self.instance, [], []
        for values in sequences:
            try:
                decision = model.decision(list(map(Fraction, self._values(file, values))))
            except InputError as error:
                faults.append(str(error))
                continue
            if decision is not None:
                witnesses.append(Witness(to_user(model.scales, model.values(decision)), decision))
                if witnesses[-1].values != point.values:
                    faults.append(f"its solution gives {values_text(witnesses[-1].values)}")
        return replace(point, witnesses=tuple(witnesses), fault=next(iter(faults), None))

    def _values(self, file: PointFile, written: WrittenSequence) -> list[Number]:
        """From values in order, ``0110``, or ``x=1 y=2.5`` with zero for the rest."""
        source = self.instance.source
        names = source.variables or ()
        if isinstance(written, str) and ("=" in written or written == "all 0"):
            written = dict(re.findall(r"\s*(\S.*?)=(\S*)", written))
        elif isinstance(written, str):
            bits = re.fullmatch(f"[01]{{{len(names)}}}", written)
            written = list(written) if bits else _words(written)
        if not isinstance(written, Mapping):
            if len(items := as_list(written, "a solution")) != len(names):
                raise InputError(
                    f"its solution has {counted(len(items), 'value')}, not {len(names)}"
                )
            if file.numbering and all(type(item) is int for item in items):  # in our own JSON
                return list(source.named(tuple(items)).values())
            written = dict(zip(names, items, strict=True))
        for name in sorted(set(map(str, written)).difference(names)):
            raise InputError(f"the model has no variable {quoted(name)}")
        return [_number(name, written.get(name, 0), file.decimal_mark) for name in names]


def titled_objectives(model: ModelProblem, files: Iterable[PointFile]) -> list[str] | None:
    """Those that the first file with two or more of them as titles has, in its order."""
    for file in files:
        titles = (objective_called(model.objectives, file.titles[c]) for c in file.candidates)
        if len(named := list(dict.fromkeys(filter(None, titles)))) > 1:
            return named
    return None


def _by_name(cells: Sequence[str], columns: Mapping[str, int]) -> dict[str, str]:
    return {name: cells[c] if c < len(cells) else "" for name, c in columns.items()}


def _words(line: str) -> list[str]:
    return re.findall(r"[^\s,;]+", line.strip("[]()") if line[0] in "[(" else line)


def _number(name: str, value: object, mark: str) -> Number:
    with about(name):
        return value if isinstance(value, int) else parse_number(str(value), mark)
