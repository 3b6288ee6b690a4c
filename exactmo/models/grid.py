"""On how many decimal places each continuous variable can be solved without losing a point."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction

from exactmo.core.errors import InputError
from exactmo.models.linear import Limit, LinearModel, LinearObjective, Row, places

Places = dict[int, int]
"""For each variable that is settled, by its index, the decimal places of its values."""


def settle_fixed(model: LinearModel) -> Places:
    """Integers, constants, and what equations make of those. No solution lies off this grid."""
    settled = {index: 0 for index, variable in enumerate(model.variables) if variable.integer}
    for index, variable in enumerate(model.variables):
        if index not in settled and variable.lower == variable.upper:
            settled[index] = places(variable.lower) or 0
    follow_equations(model.rows, settled)
    return settled


def follow_equations(rows: Iterable[Row], settled: Places) -> None:
    """Settles each variable that an equation gives in terms of settled ones."""
    waiting = [row for row in rows if row.is_equation and not row.terms.keys() <= settled.keys()]
    rows_of = _rows_of(waiting, settled)
    while waiting:
        row = waiting.pop()
        unknown = [index for index in row.terms if index not in settled]
        if len(unknown) == 1 and (needed := _places_in(row, unknown[0], settled)) is not None:
            settled[unknown[0]] = needed
            waiting += rows_of[unknown[0]]


def settle_by_rounding(model: LinearModel, settled: Places, skipped: Iterable[int]) -> list[int]:
    """Settles and returns the other variables, or refuses one.

    Rounding down to a grid keeps ``x <= c`` and ``x - y <= c`` true if c lies on the grid, and so
    does rounding up. Where all objectives welcome the same rounding of a group of variables that
    such rows link, every solution is therefore matched or beaten by one on the grid.
    """
    rounded = sorted(set(range(len(model.variables))) - settled.keys() - set(skipped))
    rows_of = _rows_of(model.rows, settled)
    for first in rounded:
        if first not in settled:
            group = _linked(model, first, rows_of, settled)
            _check_one_way(model, group)
            needed = max(_needed(model, index, rows_of[index], settled) for index in group)
            settled.update(dict.fromkeys(group, needed))
    return rounded


def pull(goal: LinearObjective, index: int) -> int:
    """1 if the objective gains as the variable rises, -1 if as it falls, else 0."""
    factor = goal.terms.get(index, 0)
    return ((factor > 0) - (factor < 0)) * (1 if goal.maximize else -1)


def refusal(model: LinearModel, index: int, reason: str) -> InputError:
    return InputError(
        f"the variable {model.variables[index].name} is continuous and cannot be solved exactly: "
        f"{reason}. Declare it integer, in a unit that is fine enough"
    )


def _rows_of(rows: Iterable[Row], settled: Places) -> defaultdict[int, list[Row]]:
    found = defaultdict(list)
    for row in rows:
        for index in row.terms:
            if index not in settled:
                found[index].append(row)
    return found


def _linked(
    model: LinearModel, first: int, rows_of: dict[int, list[Row]], settled: Places
) -> list[int]:
    group, seen = [first], {first}
    for index in group:
        for row in rows_of[index]:
            others = [other for other in row.terms if other != index and other not in settled]
            if len(others) > 1 or (others and row.terms[others[0]] != -row.terms[index]):
                name = model.variables[others[0]].name
                raise refusal(model, index, f"{row.name} ties it to {name}, also continuous")
            group += [other for other in others if other not in seen]
            seen.update(others)
    return group


def _check_one_way(model: LinearModel, group: Sequence[int]) -> None:
    pulls = {pull(goal, index): (goal.name, index) for goal in model.goals for index in group}
    if 1 in pulls and -1 in pulls:
        (raising, index), (lowering, other) = pulls[1], pulls[-1]
        what = "it" if other == index else f"{model.variables[other].name}, which is tied to it,"
        reason = f"{raising} wants it high and {lowering} wants {what} low"
        if raising != lowering:
            reason += ", so the front may hold whole line segments"
        raise refusal(model, index, reason)


def _needed(model: LinearModel, index: int, rows: Iterable[Row], settled: Places) -> int:
    variable = model.variables[index]
    most = _most_places([variable.lower, variable.upper]) or 0
    for row in rows:
        if (needed := _places_in(row, index, settled)) is None:
            raise refusal(model, index, f"{row.name} can give it a value with endless decimals")
        most = max(most, needed)
    return most


def _places_in(row: Row, index: int, settled: Places) -> int | None:
    """Of the values that the variable takes where the row is tight."""
    steps = (
        Fraction(a, 10 ** settled[other]) for other, a in row.terms.items() if other in settled
    )
    factor = Fraction(row.terms[index])
    return _most_places(number / factor for number in (row.lower, row.upper, *steps))


def _most_places(numbers: Iterable[Limit]) -> int | None:
    counts = set(map(places, numbers))
    return None if None in counts else max(count or 0 for count in counts)
