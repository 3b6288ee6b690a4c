"""From a parsed file to runs: exact values in the objectives' order, sequences re-evaluated."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from operator import itemgetter
from typing import Generic, Protocol, TypeVar, get_args

from exactmo.core.account import Entry, Level, announce, noted
from exactmo.core.errors import InputError
from exactmo.core.front import Source
from exactmo.core.scale import Number, Scale
from exactmo.documents.text import about, quoted
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.sequences import Numbering, parse_sequence, with_queues
from exactmo.importers.numbers import parse_number
from exactmo.importers.points.columns import Columns, choose_columns
from exactmo.importers.points.model import Origin, PointFile, PointRow
from exactmo.importers.points.titles import objective_called, titles_in
from exactmo.validation.relatives import advice_for
from exactmo.validation.runs import Run, StatedPoint, WrittenSequence, evaluated, recheck
from exactmo.validation.tolerance import are_close

_LARGEST = 10**30


class _Sourced(Protocol):
    @property
    def source(self) -> Source: ...


_Subject = TypeVar("_Subject", bound=_Sourced)
_Objective = TypeVar("_Objective", bound=str)


@dataclass(frozen=True)
class AnyReader(Generic[_Subject, _Objective]):
    """How to read files for one instance and its objectives, and the ``notes`` that this led to.

    Messages call ``columns`` by the ``flag`` that gives them. As it stands, it suits any problem
    that names its own objectives.
    """

    instance: _Subject
    objectives: Sequence[_Objective]
    columns: Columns = None
    numbering: str | int | None = None
    flag: str = "--columns"
    notes: list[str] = field(default_factory=list)
    strict: bool = False
    tolerance: float = 0
    decoding: str | None = None
    _caveats: dict[str, Entry] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # A bad numbering is bad usage, and must not come out as a mismatch of every sequence.
        if self.numbering is not None and str(self.numbering) not in get_args(Numbering):
            raise InputError(f"the numbering must be names, 0 or 1, not {self.numbering!r}")

    @property
    def source(self) -> Source:
        """The instance's, with what was left out of the points or guessed; each kind once."""
        source = self.instance.source
        return replace(source, account=(*source.account, *self._caveats.values()))

    def tell(self, account: Iterable[tuple[str, Entry]]) -> None:
        """Each entry comes after the file that it is about."""
        for place, entry in account:
            announce([entry], place, self.strict)
            self.notes.extend([f"{place}: {entry.text}"] if entry.level is Level.NOTE else [])
            if entry.is_caveat:
                self._caveats.setdefault(entry.text, entry.within(place))

    def points(self, files: Sequence[PointFile]) -> list[StatedPoint]:
        """All points in the order of their rows; among several files, places name the file."""
        return [
            replace(point, place=f"{file.name}, {point.place}") if len(files) > 1 else point
            for file in files
            for point in self._read(file)
        ]

    def runs(self, files: Sequence[PointFile]) -> list[Run]:
        runs = []
        for file in files:
            groups = defaultdict(list)
            for row, point in zip(file.rows, self._read(file), strict=True):
                groups[row.algorithm, row.run].append(point)
            for (algorithm, run), group in groups.items():
                name = f"{file.name}, run {run}" if run and len(groups) > 1 else file.name
                runs.append(Run(name, tuple(group), algorithm, *self._statement(file)))
        return runs

    def _read(self, file: PointFile) -> list[StatedPoint]:
        if not file.titles:
            return self._evaluate(file)
        with about(file.name):
            chosen, told = self._choose(file)
            points = [self._point(file, row, chosen) for row in file.rows]
            origin_note = file.origin and self._check_origin(file.origin, points)
        told += [noted(origin_note)] if origin_note else []
        self.tell([*file.account, *((file.name, entry) for entry in told)])
        return points

    def _point(self, file: PointFile, row: PointRow, columns: Sequence[int]) -> StatedPoint:
        """Values within the tolerance of those that their sequences give are replaced by those."""
        stated = StatedPoint(_values(file, row, columns), row.place)
        point = self._recheck(file, stated, row.sequences)
        reached = {witness.values for witness in point.witnesses}
        agree = len(reached) == 1 and len(point.witnesses) == len(row.sequences)
        if agree and are_close(point.values, true := reached.pop(), self.tolerance):
            return replace(point, values=true, fault=None)
        return point

    def _statement(self, file: PointFile) -> tuple[bool, tuple[tuple[Number, ...], ...]]:
        """Whether the file says that it is this problem's front, and what it says is still open."""
        origin, titles = file.origin, list(file.titles)
        ours = sorted(titles) == sorted(self.objectives)
        if origin is None or origin.sha256 != self.instance.source.sha256 or not ours:
            return False, ()
        in_order = itemgetter(*map(titles.index, self.objectives))
        return origin.complete, tuple(map(in_order, origin.open_corners))

    def _check_origin(self, origin: Origin, points: Sequence[StatedPoint]) -> str | None:
        """A front of another instance is refused, unless all its schedules hold on this one too.

        They do where the two differ in what the objectives ignore, such as due dates.
        """
        source = self.instance.source
        if origin.sha256 == source.sha256:
            return None
        other = (
            f"it was made for {quoted(origin.instance_name)}, whose numbers differ from those of"
        )
        if all(point.witnesses and not point.fault for point in points):
            return f"{other} {quoted(source.name)}; its schedules have the same values on both"
        raise InputError(f"{other} {quoted(source.name)}; {self._advice(origin.sha256)}")

    def _choose(self, file: PointFile) -> tuple[list[int], list[Entry]]:
        title_of = partial(objective_called, self.objectives)
        return choose_columns(file, self.objectives, self.columns, self.flag, title_of)

    def _recheck(
        self, file: PointFile, point: StatedPoint, sequences: Iterable[WrittenSequence]
    ) -> StatedPoint:
        """The point, with what the sequences that were given for it turn out to be."""
        return point

    def _evaluate(self, file: PointFile) -> list[StatedPoint]:
        """The points of a file that holds no values."""
        raise InputError(f"{file.name}: the points of a model need their objectives' values")

    def _advice(self, sha256: str) -> str:
        """What to do about a front of the instance with this digest."""
        return "name the model that it belongs to, and the same --objectives"


class Reader(AnyReader[Instance, Objective]):
    """For a flow shop."""

    def _choose(self, file: PointFile) -> tuple[list[int], list[Entry]]:
        title_of = titles_in(self.instance)
        return choose_columns(file, self.objectives, self.columns, self.flag, title_of)

    def _recheck(
        self, file: PointFile, point: StatedPoint, sequences: Iterable[WrittenSequence]
    ) -> StatedPoint:
        numbering = file.numbering or self.numbering
        scales = map(self.instance.scale, self.objectives)
        point = replace(point, values=tuple(map(Scale.as_printed, scales, point.values)))
        return recheck(self.instance, self.objectives, point, sequences, numbering, self.decoding)

    def _evaluate(self, file: PointFile) -> list[StatedPoint]:
        points = []
        for row in file.rows:
            with about(f"{file.name}: {row.place}"):
                if self.columns is not None or not row.sequences:
                    raise InputError(f"it has no values; give sequences alone, and no {self.flag}")
                way = file.numbering or self.numbering
                sequence = parse_sequence(self.instance, row.sequences[0], way)
                sequence = with_queues(self.instance, sequence, self.decoding)
                witness = evaluated(self.instance, self.objectives, sequence)
            points.append(StatedPoint(witness.values, row.place, (witness,)))
        note = noted("it holds no values, so its sequences were evaluated")
        self.tell([*file.account, (file.name, note)])
        return points

    def _advice(self, sha256: str) -> str:
        return advice_for(self.instance, sha256) or "name the instance that it belongs to"


def _values(file: PointFile, row: PointRow, columns: Sequence[int]) -> tuple[Number, ...]:
    values = []
    for column in columns:
        text = row.cells[column] if column < len(row.cells) else ""
        try:
            values.append(parse_number(text, file.decimal_mark))
            if not -_LARGEST < values[-1] < _LARGEST:
                raise InputError(f"{quoted(text)} is past the limit of {_LARGEST:.0e}")
        except InputError as error:
            raise InputError(f"{row.place}, column {column + 1}: {error}") from None
    return tuple(values)
