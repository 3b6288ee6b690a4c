"""Points of a problem of which only a reference set is known."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, TypeGuard

from exactmo.core.account import Entry, Evidence, left_out
from exactmo.core.errors import InputError
from exactmo.core.files import StrPath
from exactmo.core.front import Source
from exactmo.core.problem import default_names
from exactmo.core.scale import Scale
from exactmo.documents.text import about, read_bytes
from exactmo.importers.instances.options import ReadOptions
from exactmo.importers.points.model import Origin, PointFile
from exactmo.importers.points.of_models import ModelLoader
from exactmo.importers.points.reader import AnyReader
from exactmo.models.linear import LinearModel, LinearObjective, split_names
from exactmo.validation.runs import StatedPoint

REFERENCE_EXTENSIONS = (".rf", ".pf", ".ref")


def is_reference_file(source: object) -> TypeGuard[StrPath]:
    is_path = isinstance(source, str | os.PathLike)
    return is_path and str(source).lower().endswith(REFERENCE_EXTENSIONS)


class ReferenceSet(NamedTuple):
    """Its objectives are called by the file's titles, or f1, f2 and so on."""

    source: Source
    objectives: tuple[str, ...] = ()
    scales: tuple[Scale, ...] = ()

    @classmethod
    def read(
        cls, path: StrPath, names: str | Iterable[str | int] | None, options: ReadOptions
    ) -> tuple[ReferenceSet, PointFile]:
        """``names`` pick objectives and set their senses, as they do for a model."""
        with about(os.fspath(path)):
            source = Source(Path(path).stem, hashlib.sha256(read_bytes(path)).hexdigest())
        file, *_ = ModelLoader(cls(source), options).load(path, "reference")
        titles, columns = list(file.titles), file.candidates
        if len({titles[column] for column in columns} - {""}) < len(columns):
            for column, name in zip(columns, default_names(len(columns)), strict=True):
                titles[column] = name
        stated = LinearModel(
            source.name, goals=[LinearObjective(titles[column], {}) for column in columns]
        )
        with about(os.fspath(path)):
            goals = (stated if names is None else stated.aimed_at(split_names(names))).goals
            if len(goals) < 2:
                raise InputError("a reference set takes two or more objectives")
        scales = tuple(Scale(0, goal.maximize) for goal in goals)
        return cls(source, tuple(g.name for g in goals), scales), replace(file, titles=titles)


class ReferenceReader(AnyReader[ReferenceSet, str]):
    """With no problem to evaluate them, solutions prove nothing and are passed over."""

    def _choose(self, file: PointFile) -> tuple[list[int], list[Entry]]:
        chosen, told = super()._choose(file)
        if any(row.sequences for row in file.rows):
            why = "a reference set cannot evaluate them"
            told.append(left_out("the solutions", why, Evidence.CONTENT))
        return chosen, told

    def _check_origin(self, origin: Origin, points: Sequence[StatedPoint]) -> None:
        return None
