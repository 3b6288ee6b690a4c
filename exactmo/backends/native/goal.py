"""A subproblem as the search sees it: the incumbents, and the region that could still beat them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product
from operator import lt

from exactmo.backends.native.parameters import PortfolioParameters
from exactmo.core.answers import Infeasible, Optimal, Stopped
from exactmo.core.control import Control
from exactmo.core.corners import corners
from exactmo.core.cuts import ceil_divide
from exactmo.core.gap import corners_past, shrunk
from exactmo.core.space import (
    Box,
    Cut,
    Solution,
    Values,
    Weights,
    nondominated,
    shifted,
    weighted,
    with_value,
)

EXACT = Fraction(0)
MARGIN_STEPS = 10**6
CUTOFF = PortfolioParameters().cutoff_steps


def as_margin(share: float | Fraction) -> Fraction:
    """A share rounded down to a margin, from none to all."""
    return Fraction(min(max(0, int(Fraction(share) * MARGIN_STEPS)), MARGIN_STEPS), MARGIN_STEPS)


class Goal:
    """Every nondominated value in ``box``, or with ``weights`` the least weighted sum.

    A search with a *margin* looks only for values that beat the incumbents by more than that share,
    and by finding no more of them it proves that gap. The values that it looks for only ever get
    fewer, whether the incumbents improve or its margin grows. So what it has dropped stays dropped.
    """

    def __init__(self, box: Box, weights: Weights | None = None, steps: int = CUTOFF) -> None:
        self.box, self.weights, self._steps = box, weights, steps
        self.known: list[Solution] = []  # also those outside the box: heuristics start from them
        self.gap = Fraction(1)  # the least margin with which a search has ended
        self._proven: list[Cut] = []  # what that search has proven
        self._last_corners: tuple[object, list[Values]] = None, []  # and what they were made from

    def offer(self, solutions: Iterable[Solution]) -> list[Solution]:
        """Takes in solutions, and returns those that are better than what was known."""
        before = {solution.values for solution in self.known}
        self.known = nondominated([*self.known, *solutions])
        return [solution for solution in self.known if solution.values not in before]

    @property
    def inside(self) -> list[Solution]:
        return [s for s in self.known if all(map(lt, s.values, self.box.upper))]

    def most(self, margin: Fraction = EXACT) -> list[Values]:
        """A value that improves the answer by over ``margin`` is at or under one of these."""
        lower = self.box.lower
        return [
            shifted(corner, -1) for corner in self._corners(margin) if all(map(lt, lower, corner))
        ]

    def close(self, margin: Fraction, control: Control) -> None:
        """Tells the run what a search has proven by ending with this margin."""
        cuts = self._sought(margin)
        if margin <= self.gap:
            self.gap, self._proven = margin, cuts
        for cut in [*self._floor(), *cuts]:
            control.proved(cut)

    def optimum(self, weights: Weights) -> Optimal | Infeasible:
        best = self._best(weights)
        return Infeasible() if best is None else Optimal(best)

    def stopped(self, ideal: Values, margin: Fraction = EXACT) -> Stopped:
        """The answer of a search whose open labels all have bounds of at least ``ideal``."""
        cuts = [*self._floor(), *self._proven]
        for cut in self._sought(margin):
            cuts += (replace(cut, upper=upper) for upper in _short_of(ideal, cut.upper))
        return Stopped(tuple(self.inside), tuple(cuts))

    def _floor(self) -> list[Cut]:
        """The box's lower corner, which a search may have raised without the run knowing."""
        return list(map(Cut, _short_of(self.box.lower, self.box.upper)))

    def _sought(self, margin: Fraction) -> list[Cut]:
        """What a search looks for, as the cuts that hold once it has ended.

        For a weighted sum that is the sloped cut itself. The steps that ``most`` follows it with
        move with the box, so a resumed search has not seen all that lies under them.
        """
        if self.weights is None:
            return list(map(Cut, self._corners(margin)))
        level = self._level(self.weights, margin)
        return [Cut(self.box.upper) if level is None else Cut(self.box.upper, self.weights, level)]

    def _best(self, weights: Weights) -> Solution | None:
        return min(self.inside, key=lambda s: weighted(weights, s.values), default=None)

    def _level(self, weights: Weights, margin: Fraction) -> int | None:
        best = self._best(weights)
        return None if best is None else shrunk(weighted(weights, best.values), margin)

    def _corners(self, margin: Fraction) -> list[Values]:
        """What is sought lies under these. They are cached, since each layer asks often."""
        if (state := (self.box, margin, self.known)) != self._last_corners[0]:
            points = [solution.values for solution in self.known]
            if self.weights is None:
                found = corners_past(points, margin, self.box.upper)
            elif (level := self._level(self.weights, margin)) is None:
                found = [self.box.upper]
            else:
                found = corners([*points, *self._cutoff(self.weights, level)], self.box.upper)
            self._last_corners = state, found
        return self._last_corners[1]

    def _cutoff(self, weights: Weights, level: int) -> Iterator[Values]:
        """Steps on or just above the plane where the weighted sum is ``level``."""

        def raised(point: Values, axis: int) -> int:
            return point[axis] + ceil_divide(level - weighted(weights, point), weights[axis])

        *across, up = (axis for axis, weight in enumerate(weights) if weight)
        lower, steps = self.box.lower, round(self._steps ** (1 / max(1, len(across))))
        grid = [[least] for least in lower]
        for axis in across:
            left, right = lower[axis], min(self.box.upper[axis], raised(lower, axis))
            grid[axis] = [*range(left, right, 1 + max(0, right - left) // steps), right]
        return (with_value(point, up, raised(point, up)) for point in product(*grid))


def _short_of(ideal: Values, upper: Values) -> Iterator[Values]:
    """The corners of what lies under ``upper``, and under ``ideal`` in some objective."""
    return (with_value(upper, axis, min(least, upper[axis])) for axis, least in enumerate(ideal))
