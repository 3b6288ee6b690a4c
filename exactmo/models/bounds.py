"""Finite bounds for the variables of a model in integers, derived in exact arithmetic."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import inf, isinf

from exactmo.models.grid import pull
from exactmo.models.linear import Exact, Limit, LinearModel, Row, Terms, extremes

WIDE = 2**31 - 1  # a bound as large as this is most likely a stand-in for none
_VISITS = 20  # of each row, at most: two rows can go on tightening each other by one
_DENOMINATOR = 10**6  # of the fractions that stand for a float solver's multipliers

Hull = list[Limit]
"""A variable's lower and upper bound, so that the index of a side is whether it is the upper."""

Side = tuple[Terms, Exact]
"""Terms whose sum is at most the number."""


class Bounds:
    """Tightens the bounds that are missing, or at least ``wide`` from zero.

    Attributes:
        capped: the variables whose bound cuts off solutions, though none that is needed.
    """

    def __init__(self, model: LinearModel, wide: int = WIDE) -> None:
        self.hulls: list[Hull] = [list(variable.hull) for variable in model.variables]
        self.capped: list[int] = []
        self._model = model
        self._loose = {i for i, (low, high) in enumerate(self.hulls) if max(-low, high) >= wide}

    @property
    def empty(self) -> bool:
        """Whether the model is proven to have no solution."""
        return any(lower > upper for lower, upper in self.hulls)

    def missing(self, skipped: Iterable[int] = ()) -> list[tuple[int, bool]]:
        """Each variable and side that has no bound yet."""
        wanted = sorted(self._loose.difference(skipped))
        return [(i, up) for i in wanted for up in (False, True) if isinf(self.hulls[i][up])]

    def derive(self, skipped: Sequence[int]) -> None:
        """By single rows, then by what the objectives have no use for, then by sums of rows."""
        rows = self._model.rows
        self.follow(rows)
        while self.missing(skipped) and not self.empty:
            if not (self._cap(skipped) or self._cap_by_paths(skipped) or self._combine(skipped)):
                break
            self.follow(rows)

    def follow(self, rows: Iterable[Row]) -> None:
        """What each row leaves for a variable when its other terms are least."""
        touched = (row for row in rows if not self._loose.isdisjoint(row.terms))
        sides = [side for row in touched if row.condition is None for side in _sides(row)]
        sides_of = defaultdict(list)
        for number, (terms, _) in enumerate(sides):
            for index in self._loose.intersection(terms):
                sides_of[index].append(number)
        waiting = set(range(len(sides)))
        visits: Counter[int] = Counter()
        while waiting:
            visits.update(waiting)
            changed = {index for number in sorted(waiting) for index in self._apply(sides[number])}
            if any(self.hulls[index][0] > self.hulls[index][1] for index in changed):
                return
            waiting = {n for index in changed for n in sides_of[index] if visits[n] < _VISITS}

    def _apply(self, side: Side) -> list[int]:
        changed = []
        for index, room in self._room(side, greatest=False):
            factor = side[0][index]
            bound = room // factor if factor > 0 else -(room // -factor)
            old = self.hulls[index][factor > 0]
            if bound < old if factor > 0 else bound > old:
                self.hulls[index][factor > 0] = bound
                changed.append(index)
        return changed

    def _room(self, side: Side, greatest: bool) -> Iterator[tuple[int, Exact]]:
        """For each loose variable, the limit less the others' least or greatest sum, if finite."""
        terms, limit = side
        ends = {i: self.hulls[i][(factor > 0) == greatest] for i, factor in terms.items()}
        parts = {i: terms[i] * end for i, end in ends.items() if not isinstance(end, float)}
        rest, open_ended = limit - sum(parts.values()), terms.keys() - parts.keys()
        if len(open_ended) < 2:
            for index in self._loose.intersection(open_ended or terms):
                yield index, rest + parts.get(index, 0)

    def _cap(self, skipped: Sequence[int]) -> bool:
        """Bounds a variable where no objective gains by its going further, and no row needs that.

        Any solution past the bound stays one, and gets no worse, when it is moved back to it.
        Moving one variable keeps the others within their bounds, so all can be capped at once.
        """
        needs: dict[tuple[int, bool], Limit] = {}
        for index, up in self.missing(skipped):
            sign, variable = 1 if up else -1, self._model.variables[index]
            if all(pull(goal, index) != sign for goal in self._model.goals):
                ends = self.hulls[index][not up], variable.lower if up else variable.upper
                needs[index, up] = max(sign * end for end in ends)
        for side in (side for row in self._model.rows for side in _sides(row)):
            rooms = dict(self._room(side, greatest=True))
            for index, factor in side[0].items():
                if (key := (index, factor < 0)) in needs:
                    need: Limit = -(rooms[index] // max(factor, -factor)) if index in rooms else inf
                    needs[key] = max(needs[key], need)
        found = {index: (up, need) for (index, up), need in needs.items() if need < inf}
        for index, (up, need) in found.items():
            self.hulls[index][up] = 0 if isinf(need) else need if up else -need
        self.capped += found
        return bool(found)

    def _cap_by_paths(self, skipped: Sequence[int]) -> bool:
        """Bounds variables that only push each other up, as the times of a schedule do.

        No objective wants them larger, and every row that does reads ``x >= y + d`` or ``x >= d``
        once all other variables are fixed. Lowering them as far as they go keeps a solution and
        harms no objective. Each then ends a path of tight rows, which enters no variable twice.
        """
        model, hulls = self._model, self.hulls
        timed = {
            index
            for index, up in self.missing(skipped)
            if up and not isinf(hulls[index][0]) and not model.variables[index].semi
            if all(pull(goal, index) != 1 for goal in model.goals)
        }
        sides = [side for row in model.rows for side in _sides(row)]
        before = 0
        while len(timed) != before:
            before = len(timed)
            starts: dict[int, Limit] = {index: hulls[index][0] for index in timed}
            steps: dict[int, Limit] = dict.fromkeys(timed, 0)
            for terms, limit in sides:
                if not (raised := [i for i in timed.intersection(terms) if terms[i] < 0]):
                    continue
                index, size = raised[0], -terms[raised[0]]
                pushing = [terms[i] for i in timed.intersection(terms) if i != index]
                _, most = extremes({i: a for i, a in terms.items() if i not in timed}, hulls)
                if isinstance(most, float) or pushing not in ([], [size]):
                    timed.difference_update(raised)
                    continue
                needs = steps if pushing else starts
                needs[index] = max(needs[index], -((limit - most) // size))
        horizon = max(starts.values()) + sum(steps.values()) if timed else inf
        for index in timed:
            hulls[index][1] = horizon
        self.capped += sorted(timed)
        return bool(timed)

    def _combine(self, skipped: Sequence[int]) -> bool:
        """Finds one bound by a sum of rows. The linear relaxation only suggests the multipliers."""
        from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]

        solver = pywraplp.Solver.CreateSolver("GLOP")
        solver.SetSolverSpecificParametersAsString("use_preprocessing: false")
        columns = [solver.NumVar(float(lower), float(upper), "") for lower, upper in self.hulls]
        sides = [side for row in self._model.rows if row.condition is None for side in _sides(row)]
        rows = [solver.Constraint(-inf, float(limit)) for _, limit in sides]
        for row, (terms, _) in zip(rows, sides, strict=True):
            for index, factor in terms.items():
                row.SetCoefficient(columns[index], float(factor))
        before = self.missing(skipped)
        for index, up in before:
            solver.Maximize(columns[index] if up else -columns[index])
            if solver.Solve() == solver.OPTIMAL:
                self._apply(_sum_of(sides, [row.dual_value() for row in rows]))
                if not isinf(self.hulls[index][up]):
                    break
        return self.missing(skipped) != before


def _sides(row: Row) -> Iterator[Side]:
    if not isinstance(row.upper, float):
        yield row.terms, row.upper
    if not isinstance(row.lower, float):
        yield {index: -factor for index, factor in row.terms.items()}, -row.lower


def _sum_of(sides: Sequence[Side], multipliers: Sequence[float]) -> Side:
    """It holds for every solution, whatever the multipliers are."""
    terms: defaultdict[int, Exact] = defaultdict(int)
    limit: Exact = 0
    for (part, most), rough in zip(sides, multipliers, strict=True):
        if multiplier := Fraction(abs(rough)).limit_denominator(_DENOMINATOR):
            limit += multiplier * most
            for index, factor in part.items():
                terms[index] += multiplier * factor
    return {index: factor for index, factor in terms.items() if factor}, limit
