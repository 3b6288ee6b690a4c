"""What ``certify`` and ``assess`` hold points against: a flow shop or a model."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from exactmo.api.proving import Proving
from exactmo.api.read import load
from exactmo.api.read_model import is_model, open_model
from exactmo.core.errors import InputError
from exactmo.core.problem import Problem
from exactmo.core.scale import Number, Scale, maximized_axes, turned
from exactmo.core.space import Solution
from exactmo.flowshop.instance import choose_objectives
from exactmo.importers import points
from exactmo.importers.instances.options import checked
from exactmo.importers.points.of_models import ModelLoader, ModelReader, titled_objectives
from exactmo.solving import flowshop_problem
from exactmo.validation.hints import objectives_hint
from exactmo.validation.runs import StatedPoint, known_solutions

Titled = tuple[Sequence[points.PointFile], points.Columns]
"""Files whose titles may name the objectives, with the columns that were given for them."""

Values = Collection[tuple[Number, ...]]


class ShopSubject:
    """A flow shop to hold points against. Call ``reader`` early: it settles the objectives."""

    def __init__(self, source: object, backend: str | None, options: Mapping[str, Any]) -> None:
        self._instance, self._backend, self._options = load(source, options), backend, options
        self.loader = points.Loader(self._instance, checked(options))

    def reader(self, *titled: Titled) -> points.Reader:
        options, names = self._options, self._options.get("objectives")
        for files, columns in titled:
            if names is None:
                names = points.named_objectives(files, columns, counts=(2, 3))
        self._chosen = choose_objectives(self._instance, names)
        columns, numbering = options.get("columns"), options.get("numbering")
        return points.Reader(
            self._instance, self._chosen, columns, numbering, strict=bool(options.get("strict"))
        )

    @property
    def scales(self) -> Sequence[Scale]:
        return list(map(self._instance.scale, self._chosen))

    def problem(self, method: str, proving: Proving | None = None) -> Problem:
        if proving is not None:
            proving.admit(self._instance, self._chosen)
        return flowshop_problem(self._instance, self._chosen, self._backend, method)

    def known(self, stated: Sequence[StatedPoint]) -> list[Solution]:
        return known_solutions(self._instance, self._chosen, stated)

    def hint(self, stated: Sequence[StatedPoint], front: Values, too_good: int) -> str | None:
        return objectives_hint(self._instance, self._chosen, stated, front, too_good)


class ModelSubject:
    """A model to hold points against, with the interface of ``ShopSubject``."""

    def __init__(self, source: object, backend: str | None, options: Mapping[str, Any]) -> None:
        if options.get("numbering") is not None:
            raise InputError("--numbering does not apply to a model")
        # --decimal is about the files of points here, not about the model.
        opened = open_model(source, backend, {**options, "decimal": None})
        self._model = opened.build(options.get("objectives"))
        self._options = options
        self.loader = ModelLoader(self._model, checked(options))

    def reader(self, *titled: Titled) -> ModelReader:
        if self._options.get("objectives") is None:
            files = (file for files, _ in titled for file in files)
            self._model = self._model.picked(titled_objectives(self._model, files))
        self._model.check_front()
        return ModelReader(
            self._model,
            self._model.objectives,
            self._options.get("columns"),
            strict=bool(self._options.get("strict")),
        )

    @property
    def scales(self) -> Sequence[Scale]:
        return self._model.scales

    def problem(self, method: str, proving: Proving | None = None) -> Problem:
        return self._model.problem()

    def known(self, stated: Sequence[StatedPoint]) -> list[Solution]:
        decisions = {each.values: each.sequence for point in stated for each in point.witnesses}
        return [Solution(self._model.values(each), each) for each in decisions.values()]

    def hint(self, stated: Sequence[StatedPoint], front: Values, too_good: int) -> str | None:
        """Solvers that only minimise write a maximised objective negated."""
        maximized = maximized_axes(self.scales)
        values = {point.values for point in stated}
        ways = {
            "with their signs turned": {turned(maximized or range(len(v)), v) for v in values},
            "with their columns in the other order": {v[::-1] for v in values},
        }
        for way, others in ways.items():
            if sum(v in front for v in others) > max(
                sum(v in front for v in values), len(values) / 2
            ):
                return f"most of the points lie on the front {way}"
        return None


def subject_of(
    source: object, backend: str | None, options: Mapping[str, Any]
) -> ShopSubject | ModelSubject:
    return (ModelSubject if is_model(source) else ShopSubject)(source, backend, options)
