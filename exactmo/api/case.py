"""One problem of a study with its runs, read and checked."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from exactmo.api.subject import Subject
from exactmo.core.errors import InputError
from exactmo.importers.points.layout import NamedFiles
from exactmo.importers.points.patterns import ALGORITHM
from exactmo.importers.points.reader import AnyReader
from exactmo.validation.runs import Run, StatedPoint, points_of


@dataclass(frozen=True)
class Case:
    """One problem of a study, how its files are read, and its runs by algorithm."""

    subject: Subject
    reader: AnyReader[Any, Any]
    runs: Mapping[str, Sequence[Run]]

    @classmethod
    def read(
        cls, subject: Subject, reader: AnyReader[Any, Any], files: Iterable[NamedFiles]
    ) -> Case:
        """If no point is right, the objectives are not, and a search for them would be wasted."""
        runs = defaultdict(list)
        for name, part in files:
            for run in reader.runs(part):
                if not (algorithm := name or run.algorithm):
                    raise InputError(
                        f"{run.name}: nothing names its algorithm; write {ALGORITHM} in the "
                        "pattern, or NAME=PATTERN"
                    )
                runs[algorithm].append(run)
        case = cls(subject, reader, dict(runs))
        if (points := case.points) and all(point.fault for point in points):
            hint = subject.hint(points, (), 0)
            first = f"{next(iter(runs.values()))[0].name}: {points[0].place}: {points[0].fault}"
            raise InputError(f"no point of a run on {case.name} fits its sequence; {hint or first}")
        return case

    @property
    def name(self) -> str:
        return self.subject.instance.source.name

    @property
    def points(self) -> list[StatedPoint]:
        return points_of(*self.runs.values())
