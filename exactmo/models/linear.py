"""A linear model in exact fractions, with any number of objectives."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import inf

from exactmo.core.account import Entry
from exactmo.core.errors import InputError

Exact = int | Fraction
Limit = Exact | float
"""A float stands only for an infinite limit."""

Terms = Mapping[int, Exact]
"""Coefficients, by the index of their variable."""


@dataclass(slots=True)
class Variable:
    """One that is ``semi`` may also be zero, wherever its bounds lie."""

    name: str
    lower: Limit = 0
    upper: Limit = inf
    integer: bool = False
    semi: bool = False

    @property
    def hull(self) -> tuple[Limit, Limit]:
        return (min(self.lower, 0), max(self.upper, 0)) if self.semi else (self.lower, self.upper)

    def admits(self, value: Exact) -> bool:
        inside = self.lower <= value <= self.upper or (self.semi and value == 0)
        return inside and (value.denominator == 1 or not self.integer)


@dataclass(slots=True)
class Row:
    """``lower <= terms <= upper``; with a ``condition``, only while a variable has a value."""

    name: str
    terms: Terms
    lower: Limit = -inf
    upper: Limit = inf
    condition: tuple[int, int] | None = None

    @property
    def is_equation(self) -> bool:
        return self.lower == self.upper and self.condition is None

    def holds(self, values: Sequence[Exact]) -> bool:
        idle = self.condition is not None and values[self.condition[0]] != self.condition[1]
        return idle or self.lower <= total(self.terms, values) <= self.upper


@dataclass
class LinearObjective:
    """An objective. ``row`` is the index of the constraint that it was taken from, if any."""

    name: str
    terms: Terms
    constant: Exact = 0
    maximize: bool = False
    row: int | None = None


@dataclass
class LinearModel:
    """As its file states it. ``last_rows.posed`` settles what depends on the chosen objectives.

    Attributes:
        account: how its file was read.
        only_goals: the rows that are no constraints if any of them is chosen as an objective.
        bare_integers: the variables under an LP file's ``integers`` that have no upper bound.
    """

    name: str
    variables: list[Variable] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    goals: list[LinearObjective] = field(default_factory=list)
    account: list[Entry] = field(default_factory=list)
    only_goals: Sequence[int] = ()
    bare_integers: Sequence[int] = ()

    def fault(self, values: Sequence[Exact]) -> str | None:
        """Why these values of the variables are no solution, if they are none."""
        for variable, value in zip(self.variables, values, strict=True):
            if not variable.admits(value):
                return f"{variable.name} cannot have that value"
        broken = (row.name for row in self.rows if not row.holds(values))
        return next((f"it breaks the constraint {name}" for name in broken), None)

    def aimed_at(self, names: Iterable[str | int]) -> LinearModel:
        """With these objectives alone. After ``min:`` or ``max:`` a variable may be named too."""
        goals = [self.goal(name) for name in names]
        for name, count in Counter(goal.name for goal in goals).items():
            if count > 1:
                raise InputError(f"the objective {name} is named twice")
        return replace(self, goals=goals)

    def led_by(self, goals: Sequence[LinearObjective]) -> LinearModel:
        """With these objectives first, and then the others."""
        names = {goal.name for goal in goals}
        return replace(self, goals=[*goals, *(g for g in self.goals if g.name not in names)])

    def goal(self, wanted: str | int) -> LinearObjective:
        names = [goal.name for goal in self.goals]
        sensed = None if wanted in names else re.fullmatch(r"(?i)(min|max):\s*(.+)", str(wanted))
        variables = [variable.name for variable in self.variables]
        if sensed is None:
            if wanted in variables and wanted not in names and not str(wanted).isdecimal():
                raise InputError(f"{wanted} is a variable; write min:{wanted} or max:{wanted}")
            return self.goals[find_objective(names, wanted)]
        name, maximize = sensed[2], sensed[1].lower() == "max"
        if name in variables and name not in names:
            return LinearObjective(name, {variables.index(name): 1}, 0, maximize)
        return replace(self.goals[find_objective(names, name)], maximize=maximize)


def total(terms: Terms, values: Sequence[Exact]) -> Exact:
    return sum(factor * values[index] for index, factor in terms.items())


def extremes(terms: Terms, hulls: Sequence[Sequence[Limit]]) -> tuple[Limit, Limit]:
    """The least and the greatest sum that the variables' bounds allow. No factor is zero."""
    least = sum(factor * hulls[index][factor < 0] for index, factor in terms.items())
    return least, sum(factor * hulls[index][factor > 0] for index, factor in terms.items())


def places(number: Limit) -> int | None:
    """How many decimal places it takes to write the number; None if they never end."""
    rest = 1 if isinstance(number, float) else number.denominator
    return next((n for n in range(rest.bit_length()) if 10**n % rest == 0), None)


def split_names(names: str | Iterable[str | int]) -> list[str | int]:
    """A text is split at its commas, but not at those of a name such as ``x[1,2]``."""
    if isinstance(names, str):
        return [name.strip() for name in re.split(r",(?![^\[(]*[\])])", names)]
    if not isinstance(names, Iterable):
        return [names]
    return list(names)


def find_objective(names: Sequence[str], wanted: str | int) -> int:
    """The index of the objective with this name, in any case, or with this number (from 1)."""
    numbers = [str(number) for number in range(1, len(names) + 1)]
    folded = [name.casefold() for name in names]
    ways = [(names, wanted), (numbers, str(wanted)), (folded, str(wanted).casefold())]
    for spellings, text in ways:
        if spellings.count(text) == 1:
            return spellings.index(text)
    raise InputError(
        f"no objective is called {str(wanted)[:40]!r}; the model has {', '.join(names) or 'none'}"
    )
