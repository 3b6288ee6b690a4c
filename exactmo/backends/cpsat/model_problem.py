"""A user's own CP-SAT model with linear objectives."""

from __future__ import annotations

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, partial
from numbers import Integral
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from exactmo.backends.cpsat.expressions import Expression, ScaledObjective, goal_of
from exactmo.backends.cpsat.linear import Linear, bounds_of
from exactmo.backends.cpsat.model_backend import ModelBackend
from exactmo.backends.cpsat.solver import first_line
from exactmo.core.account import Account
from exactmo.core.errors import InputError
from exactmo.core.front import Point, Source
from exactmo.core.problem import Problem, default_names
from exactmo.core.scale import Number, Scale
from exactmo.core.space import Decision
from exactmo.core.wording import counted, nearest
from exactmo.models.linear import (
    Exact,
    LinearModel,
    LinearObjective,
    Variable,
    places,
    split_names,
    total,
)


class ModelProblem:
    """A ``CpModel`` and its linear objectives, whose coefficients may have decimals.

    The model is copied and never changed. The copy drops the model's own objective, requires its
    assumptions, and keeps its search strategy, and its hint until a solution is known.

    maximize: whether to maximise; one answer for all objectives, or one for each.
    names: what to call the objectives in the result.

    Attributes:
        objectives: their names.
        notes, account: how a model file was read.
    """

    notes: tuple[str, ...] = ()
    account: Account = ()
    _decimals: tuple[int, ...] | None = None

    def __init__(
        self,
        model: cp_model.CpModel,
        objectives: Sequence[Expression],
        maximize: bool | Sequence[bool] = False,
        *,
        names: Sequence[str] = ("f1", "f2"),
    ) -> None:
        if not isinstance(model, cp_model.CpModel):
            raise InputError(f"the model must be a CpModel, not {type(model).__name__}")
        if isinstance(objectives, str | dict) or not hasattr(objectives, "__len__"):
            raise InputError("objectives must be a pair, or a longer list")
        if names == default_names(2):
            names = default_names(len(objectives))
        names = _each(names, "names", len(objectives))
        if not all(isinstance(name, str) for name in names) or len(set(names)) < len(names):
            raise InputError(f"names must be different strings, not {names!r}")
        variables = [variable.name for variable in model.proto.variables]
        entries = zip(objectives, names, _senses(maximize, len(names)), strict=True)
        self._take(_constraints_of(model), [goal_of(*entry, variables) for entry in entries])
        self.stated = LinearModel(self._name, list(map(Variable, self._labels)), goals=self._goals)

    def __repr__(self) -> str:
        return f"<ModelProblem {self._name!r}: {len(self._variables)} variables>"

    @property
    def objectives(self) -> tuple[str, ...]:
        return tuple(goal.name for goal in self._goals)

    # The rest is for internal use. So is ``stated``, which holds all that ``picked`` can name.

    @property
    def scales(self) -> tuple[Scale, ...]:
        return tuple(criterion.scale for criterion in self._criteria)

    def picked(self, names: str | Iterable[str | int] | None) -> ModelProblem:
        """With these objectives alone, as ``--objectives`` names them."""
        if names is None:
            return self
        other = copy(self)
        other._aim(self.stated.aimed_at(split_names(names)).goals)
        other.stated = self.stated.led_by(other._goals)
        return other

    def called(self, name: str) -> ModelProblem:
        other = copy(self)
        other._name, other.source = name, replace(self.source, name=name)
        other.stated = replace(self.stated, name=name)
        return other

    def problem(self, listing: bool = False) -> Problem:
        """The form in which a run takes it; for ``listing`` all the solutions of each point."""
        self.check_front()
        backend = ModelBackend(self._text, tuple(each.linear for each in self._criteria))
        source = self.source
        return Problem(
            source,
            self.objectives,
            backend,
            "cpsat",
            self.scales,
            evaluate=backend.evaluate,
            user_point=partial(ModelPoint.of, source=source, variables=self._variables),
            short_searches=backend.linear,
        )

    def check_front(self) -> None:
        if len(self._goals) < 2:
            raise InputError(
                f"{self._name} has {counted(len(self._goals), 'objective')}, and a front takes "
                "two or more; --objectives can name variables too, as min:NAME or max:NAME"
            )

    def paired(self) -> ModelProblem:
        """A run needs two objectives, so a lone one gets a constant beside it."""
        other = copy(self)
        other._aim([*self._goals, LinearObjective("", {})][:2])
        return other

    def values(self, decision: Decision) -> tuple[int, ...]:
        """In the solver's units."""
        return tuple(criterion.linear.at(decision) for criterion in self._criteria)

    def decision(self, values: Sequence[Exact]) -> Decision | None:
        """For these values of the variables. Raises ``InputError`` if they are no solution.

        It is None for a solution that the search has no need of.
        """
        for name, value in zip(self._labels, values, strict=True):
            if value.denominator != 1:
                raise InputError(f"{name} cannot have that value")
        decision = tuple(map(int, values))
        if not self._checker.admits(decision):
            raise InputError("its values break a constraint or a bound")
        return decision

    @cached_property
    def _checker(self) -> ModelBackend:
        return ModelBackend(self._text, (Linear(()),))

    def _take(self, model: cp_model.CpModel, goals: list[LinearObjective]) -> None:
        """Keeps a model of its own as text, which can be pickled."""
        if complaint := model.validate():
            raise InputError(f"the model is invalid: {first_line(complaint)}")
        self._name, self._bounds = model.name or "model", bounds_of(model)
        self._variables = tuple(variable.name for variable in model.proto.variables)
        counts = Counter(self._variables)
        self._labels = tuple(
            name if name and counts[name] == 1 else f"{name or 'x'}#{index}"
            for index, name in enumerate(self._variables)
        )
        model.remove_all_names()
        self._text = self._constraints = str(model.proto)
        if model.proto.has_solution_hint():
            model.proto.clear_solution_hint()
            self._constraints = str(model.proto)
        self._aim(goals)

    def _aim(self, goals: list[LinearObjective]) -> None:
        self._goals = goals
        self._criteria = [ScaledObjective.of(goal, self._bounds) for goal in goals]
        sums = [(each.linear.terms, each.linear.constant) for each in self._criteria]
        identity = [self._constraints, sums, [scale.maximized for scale in self.scales]]
        if self._decimals or any(scale.decimals for scale in self.scales):
            identity += [[scale.decimals for scale in self.scales], self._decimals or ()]
        sha256 = hashlib.sha256(json.dumps(identity).encode()).hexdigest()
        self.source = Source(
            self._name,
            sha256,
            variables=self._labels,
            decimals=self._decimals,
            account=self.account,
        )


@dataclass(frozen=True, repr=False)
class ModelPoint(Point):
    """A point of a ``ModelProblem``. Each of its ``sequences`` holds every variable's value."""

    _source: Source = field(default=Source("", ""), repr=False, compare=False)
    _variables: tuple[str, ...] = field(default=(), repr=False, compare=False)

    @classmethod
    def of(cls, point: Point, source: Source, variables: tuple[str, ...]) -> ModelPoint:
        plain = {entry.name: getattr(point, entry.name) for entry in fields(Point)}
        return cls(**plain, _source=source, _variables=variables)

    @property
    def variables(self) -> dict[str, Number]:
        """The value of each variable in the point's first solution, by name."""
        return self._source.named(self.sequence)

    def value(self, expression: Expression | str, solution: int = 0) -> Number:
        """The value of a variable, its name, or a linear expression in one of the solutions."""
        if isinstance(expression, str):
            named = self._source.named(self.sequences[solution])
            if expression not in named:
                raise InputError(
                    f"no variable is called {expression!r}{nearest(expression, named)}"
                )
            return named[expression]
        goal = goal_of(expression, "", False, self._variables)
        value = goal.constant + total(goal.terms, self.sequences[solution])
        decimals = places(value) or 0
        return Scale(decimals).to_user(int(value * 10**decimals))


def _each(items: Any, what: str, count: int) -> list[Any]:
    if isinstance(items, str) or not hasattr(items, "__len__") or len(items) != count:
        raise InputError(f"{what} must be a list with one for each of the {count} objectives")
    return list(items)


def _senses(maximize: Any, count: int) -> list[bool]:
    listed = isinstance(maximize, tuple | list)
    senses = _each(maximize, "maximize", count) if listed else [maximize] * count
    if any(not isinstance(sense, Integral | np.bool_) or sense not in (0, 1) for sense in senses):
        raise InputError(f"maximize must be True, False or a list of them, not {maximize!r}")
    return list(map(bool, senses))


def _constraints_of(model: cp_model.CpModel) -> cp_model.CpModel:
    """A copy with no objective, whose assumptions have become constraints."""
    own = model.clone()
    own.proto.clear_objective()
    own.proto.clear_floating_point_objective()
    if assumptions := list(own.proto.assumptions):
        own.proto.constraints.add().bool_and.literals.extend(assumptions)
        own.clear_assumptions()
    return own
