"""What points are held against: a flow shop, a model, or a reference set alone."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from exactmo.api.proving import Proving
from exactmo.api.read import load
from exactmo.api.read_model import is_model, open_model
from exactmo.core.files import StrPath
from exactmo.core.problem import Problem
from exactmo.core.scale import Number, Scale, maximized_axes, turned
from exactmo.core.space import Solution
from exactmo.flowshop.instance import changed, choose_objectives
from exactmo.importers.instances.options import checked, refuse
from exactmo.importers.points.columns import Columns, named_objectives
from exactmo.importers.points.model import PointFile
from exactmo.importers.points.of_models import ModelLoader, ModelReader, titled_objectives
from exactmo.importers.points.of_references import ReferenceReader, ReferenceSet, is_reference_file
from exactmo.importers.points.reader import Reader
from exactmo.importers.points.sources import Loader
from exactmo.solving import flowshop_problem
from exactmo.validation.hints import objectives_hint
from exactmo.validation.runs import StatedPoint, known_solutions

Titled = tuple[Sequence[PointFile], Columns]
"""Files whose titles may name the objectives, with the columns that were given for them."""

Values = Collection[tuple[Number, ...]]


class ShopSubject:
    """A flow shop to hold points against. Call ``reader`` early: it settles the objectives."""

    def __init__(self, source: object, backend: str | None, options: Mapping[str, Any]) -> None:
        self.instance, self._backend, self._options = load(source, options), backend, options

    def rename(self, name: str) -> None:
        self.instance = changed(self.instance, name=name)

    @property
    def loader(self) -> Loader:
        return Loader(self.instance, checked(self._options))

    def reader(self, *titled: Titled) -> Reader:
        names = self._options.get("objectives")
        for files, columns in titled:
            if names is None:
                names = named_objectives(self.instance, files, columns, counts=(2, 3))
        self._chosen = choose_objectives(self.instance, names)
        return Reader(self.instance, self._chosen, **_reading(self._options))

    @property
    def scales(self) -> Sequence[Scale]:
        return list(map(self.instance.scale, self._chosen))

    def problem(self, method: str, proving: Proving | None = None) -> Problem:
        if proving is not None:
            proving.admit(self.instance, self._chosen)
        return flowshop_problem(self.instance, self._chosen, self._backend, method)

    def known(self, stated: Sequence[StatedPoint]) -> list[Solution]:
        return known_solutions(self.instance, self._chosen, stated)

    def hint(self, stated: Sequence[StatedPoint], front: Values, too_good: int) -> str | None:
        return objectives_hint(self.instance, self._chosen, stated, front, too_good)


class ModelSubject:
    """A model to hold points against, with the interface of ``ShopSubject``."""

    def __init__(self, source: object, backend: str | None, options: Mapping[str, Any]) -> None:
        refuse(options, ["numbering", "decoding"], "a model")
        # --decimal is about the files of points here, not about the model.
        opened = open_model(source, backend, {**options, "decimal": None})
        self.instance, self._options = opened.build(options.get("objectives")), options

    def rename(self, name: str) -> None:
        self.instance = self.instance.called(name)

    @property
    def loader(self) -> ModelLoader:
        return ModelLoader(self.instance, checked(self._options))

    def reader(self, *titled: Titled) -> ModelReader:
        if self._options.get("objectives") is None:
            files = (file for files, _ in titled for file in files)
            self.instance = self.instance.picked(titled_objectives(self.instance, files))
        self.instance.check_front()
        return ModelReader(self.instance, self.instance.objectives, **_reading(self._options))

    @property
    def scales(self) -> Sequence[Scale]:
        return self.instance.scales

    def problem(self, method: str, proving: Proving | None = None) -> Problem:
        return self.instance.problem()

    def known(self, stated: Sequence[StatedPoint]) -> list[Solution]:
        decisions = {each.values: each.sequence for point in stated for each in point.witnesses}
        return [Solution(self.instance.values(each), each) for each in decisions.values()]

    def hint(self, stated: Sequence[StatedPoint], front: Values, too_good: int) -> str | None:
        return _rearranged(self.scales, stated, front)


class ReferenceSubject:
    """A problem known only by its reference set, ``file``. It has nothing to solve."""

    def __init__(self, path: StrPath, options: Mapping[str, Any]) -> None:
        given = checked(options)
        unused = [name for name in given if name not in ("encoding", "decimal")]
        refuse(options, [*unused, "numbering", "decoding", "bounds"], "a reference set")
        self.instance, self.file = ReferenceSet.read(path, options.get("objectives"), given)
        self.path, self._options = path, options

    def rename(self, name: str) -> None:
        self.instance = self.instance._replace(source=replace(self.instance.source, name=name))

    @property
    def loader(self) -> ModelLoader:
        return ModelLoader(self.instance, checked(self._options))

    def reader(self, *titled: Titled) -> ReferenceReader:
        return ReferenceReader(self.instance, self.instance.objectives, **_reading(self._options))

    @property
    def scales(self) -> Sequence[Scale]:
        return self.instance.scales

    def hint(self, stated: Sequence[StatedPoint], front: Values, too_good: int) -> str | None:
        return _rearranged(self.scales, stated, front)


Subject: TypeAlias = ShopSubject | ModelSubject | ReferenceSubject


def subject_of(source: object, backend: str | None, options: Mapping[str, Any]) -> Subject:
    if is_reference_file(source):
        return ReferenceSubject(source, options)
    return (ModelSubject if is_model(source) else ShopSubject)(source, backend, options)


def _reading(options: Mapping[str, Any]) -> dict[str, Any]:
    given = {
        name: options.get(name)
        for name in ("columns", "numbering", "decoding", "strict", "tolerance")
    }
    return {name: value for name, value in given.items() if value is not None}


def _rearranged(
    scales: Sequence[Scale], stated: Sequence[StatedPoint], front: Values
) -> str | None:
    """Solvers that only minimise write a maximised objective negated."""
    maximized = maximized_axes(scales)
    values = {point.values for point in stated}
    ways = {
        "with their signs turned": {turned(maximized or range(len(v)), v) for v in values},
        "with their columns in the other order": {v[::-1] for v in values},
    }
    for way, others in ways.items():
        if sum(v in front for v in others) > max(sum(v in front for v in values), len(values) / 2):
            return f"most of the points lie on the front {way}"
    return None
