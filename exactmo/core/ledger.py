"""What a run has found and what it has proven: the only source of "proven" and "complete"."""

from __future__ import annotations

from bisect import bisect_left, bisect_right, insort
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from operator import attrgetter
from operator import index as whole
from typing import Any

from exactmo.core.answers import Enumerated, Infeasible, Optimal, Stopped
from exactmo.core.corners import corners, tiles
from exactmo.core.cuts import Cuts, rectangle
from exactmo.core.details import Detailed, stored
from exactmo.core.errors import SolverError
from exactmo.core.gap import corners_past, least_gap, shrunk
from exactmo.core.space import (
    Box,
    Cut,
    Decision,
    Solution,
    Values,
    Weights,
    shifted,
    weighted,
    with_value,
)
from exactmo.core.staircase import Staircase
from exactmo.core.subproblems import Subproblem

_values = attrgetter("values")

Answer = Optimal | Infeasible | Enumerated | Stopped


class Ledger:
    """The nondominated solutions found and the cuts proven, checked against each other.

    Attributes:
        solutions: in lexicographic order.
        discredited: whether a solution has contradicted a cut, which voided them all.
        revision: rises with each solution and cut that is taken in.
    """

    def __init__(self, space: Box, evaluate: Callable[[Decision], Values] | None = None) -> None:
        self.space = space
        self.solutions: list[Solution] = []
        self.cuts = Cuts(space.lower)
        self.discredited = False
        self.revision = 0
        self._evaluate = evaluate
        self._front: Staircase[Values] = Staircase()
        self._by_values: dict[Values, Solution] = {}
        self._top = shifted(space.upper, -1)

    def add(self, solution: Solution) -> bool:
        """Keeps a solution, once checked, unless a known one is at least as good."""
        if self._front.covers(self._plain(solution.values)):
            return False
        solution = self.checked(solution)
        insort(self.solutions, solution, key=_values)
        self._by_values[solution.values] = solution
        for beaten in self._front.add(solution.values) or ():
            del self.solutions[bisect_left(self.solutions, beaten, key=_values)]
            del self._by_values[beaten]
        self.revision += 1
        return True

    def add_cut(self, cut: Cut) -> None:
        cut = self._plain_cut(cut)
        if min(cut.weights) < 0:
            raise SolverError(f"the backend gave a cut with a negative weight: {cut}")
        corner = rectangle(cut)
        for solution in self.under(cut.upper if corner is None else corner):
            if cut.excludes(solution.values):
                raise self._contradiction(solution.values)
        self.cuts.add(cut)
        self.revision += 1

    def record(self, subproblem: Subproblem, answer: Answer) -> list[Cut]:
        """Takes in the solutions of an answer, and the cuts that it proves, which it returns."""
        upper, weights = subproblem.upper, subproblem.weights
        match answer:
            case Stopped():
                solutions, cuts = answer.incumbents, list(answer.cuts)
            case Infeasible():
                solutions, cuts = (), [Cut(upper)]
            case Optimal() if weights is not None:
                solutions = (self.checked(answer.solution),)
                cuts = [Cut(upper, weights, weighted(weights, solutions[0].values))]
            case Enumerated() if weights is None:
                solutions = answer.solutions
                cuts = list(map(Cut, corners((self._plain(s.values) for s in solutions), upper)))
            case _:
                raise SolverError(f"the backend answered {subproblem} with {answer!r}")
        for solution in solutions:
            if not isinstance(answer, Stopped) and solution.values not in Box(
                self.space.lower, upper
            ):
                raise SolverError(f"the backend's answer {solution.values} lies outside its box")
            self.add(solution)
        for cut in cuts:
            self.add_cut(cut)
        return cuts

    def checked(self, solution: Solution) -> Solution:
        """The solution in plain integers, if its values are true and nothing proven denies them."""
        values, decision = self._plain(solution.values), solution.decision
        decision = decision if isinstance(decision, Detailed) else tuple(decision)
        if self._evaluate is not None and (actual := self._evaluate(decision)) != values:
            raise SolverError(f"the backend gave the values {values} to a solution with {actual}")
        if values not in self.space:
            raise SolverError(f"the solution {values} lies outside the backend's {self.space}")
        if self.cuts.excludes(values):
            raise self._contradiction(values)
        return Solution(values, decision)

    def under(self, upper: Values) -> list[Solution]:
        """The known solutions that are strictly less than ``upper`` in every objective."""
        return [self._by_values[values] for values in self._front.within(shifted(upper, -1))]

    def best_within(self, values: Values) -> Solution | None:
        """A known solution that is at least as good as ``values``, if there is one."""
        best = self._front.best_within(values)
        return None if best is None else self._by_values[best]

    def incumbent(self, weights: Weights, upper: Values) -> Solution | None:
        """The known solution under ``upper`` with the least weighted sum."""
        return min(self.under(upper), key=lambda s: weighted(weights, s.values), default=None)

    def bound(self, weights: Weights, upper: Values) -> int | None:
        """No solution under ``upper`` has a smaller weighted sum; None if there is none at all."""
        box = self.cuts.box_under(upper)
        return None if box.empty else self.cuts.bound(weights, box)

    def impossible(self, values: Values) -> bool:
        """Whether it is proven that no solution is at least as good as ``values``."""
        # A value past the space is matched by the same solutions as one on its edge.
        return self.cuts.excludes(tuple(map(min, values, self._top)))

    def proven(self, values: Values) -> bool:
        """Whether it is proven that no solution dominates ``values``."""
        return all(self.impossible(with_value(values, k, v - 1)) for k, v in enumerate(values))

    def settles(self, subproblem: Subproblem) -> bool:
        """Whether what is known and proven answers the subproblem already."""
        upper, weights = subproblem.upper, subproblem.weights
        if weights is None:
            return self.within(Fraction(0), upper)
        bound, best = self.bound(weights, upper), self.incumbent(weights, upper)
        return bound is None or (best is not None and weighted(weights, best.values) <= bound)

    @property
    def complete(self) -> bool:
        """Whether the solutions are proven to be the whole Pareto front."""
        return self.settles(Subproblem(self.space.upper))

    def gap(self, points: Sequence[Values] | None = None) -> Fraction:
        """Each Pareto point has a solution within this gap; or else one of these ``points``."""
        known = self._front.steps if points is None else points
        return least_gap(known, self.space.upper, self.impossible)

    def within(self, gap: Fraction, upper: Values) -> bool:
        """Whether each Pareto point under ``upper`` has a solution within ``gap``, which is < 1."""
        return not any(self.open_corners(gap, upper))

    def open_corners(self, gap: Fraction, upper: Values) -> Iterator[Values]:
        """Under these, a Pareto point under ``upper`` may yet have no solution within ``gap``."""
        points = self._front.steps if gap else self._front.within(shifted(upper, -1))
        return (c for c in corners_past(points, gap, upper) if not self.impossible(shifted(c, -1)))

    def open_boxes(self) -> list[Box]:
        """Disjoint boxes that hold every Pareto point not yet found."""
        pieces = tiles(self._front.steps, self.space)
        if len(self._top) == 2:
            return self._strips(pieces)
        boxes = (
            Box(tuple(map(max, tile.lower, self.cuts.box_under(tile.upper).lower)), tile.upper)
            for tile in pieces
        )
        return [box for box in boxes if not box.empty]

    def contents(self) -> dict[str, Any]:
        """As JSON values."""
        return {
            "solutions": [(each.values, stored(each.decision)) for each in self.solutions],
            "cuts": [(cut.upper, cut.weights, cut.level) for cut in self.cuts],
        }

    def _strips(self, pieces: Iterator[Box]) -> list[Box]:
        """With two objectives, a box also ends at each step of the proven staircase.

        Over slanted cuts it also ends where it must for its lower corner to stay within the gap.
        """
        ends = []
        if self.cuts.slanted:
            gap = self.gap()
            ends = sorted(shrunk(solution.values[0], gap) for solution in self.solutions)
        boxes: list[Box] = []
        for tile in pieces:
            left, (right, top) = tile.lower[0], tile.upper
            inner = ends[bisect_right(ends, left) : bisect_left(ends, right)]
            for end in sorted([*self.cuts.steps_between(left, right), *inner, right]):
                box, left = self.cuts.box_under((end, top)).at_least(0, left), end
                if box.empty:
                    continue
                if boxes and (boxes[-1].lower[1], boxes[-1].upper[1]) == (box.lower[1], top):
                    box = Box(boxes.pop().lower, box.upper)
                boxes.append(box)
        return boxes

    def _contradiction(self, values: Values) -> SolverError:
        """One cut is false, so none can be trusted any more."""
        self.cuts, self.discredited = Cuts(self.space.lower), True
        return SolverError(f"a solution has the values {values}, which the backend had ruled out")

    def _plain_cut(self, cut: Cut) -> Cut:
        try:
            weights = self._plain(cut.weights) if any(cut.weights) else (0,) * len(self._top)
            return Cut(self._plain(cut.upper), weights, whole(cut.level))
        except (AttributeError, TypeError, SolverError):
            raise SolverError(f"a cut must be a Cut of integers, not {cut!r}") from None

    def _plain(self, values: Values) -> Values:
        with suppress(TypeError):
            if len(plain := tuple(map(whole, values))) == len(self._top):
                return plain
        count = {2: "two", 3: "three"}.get(len(self._top), len(self._top))
        raise SolverError(f"objective values must be {count} integers, not {values!r}")
