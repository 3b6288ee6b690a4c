"""Our own branch-and-bound, for the short searches of a linear model with modest numbers.

CP-SAT starts each search from nothing. This one keeps its basis and its pseudocosts along a front.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from math import ceil
from operator import lt
from statistics import median

from exactmo._native.integer_program import Tree
from exactmo.backends.cpsat.backend import Formulation
from exactmo.backends.cpsat.rows import implied_by, is_one_row
from exactmo.core.answers import Infeasible, Optimal, Stopped
from exactmo.core.control import Control
from exactmo.core.space import Box, Cut, Solution, Weights, weighted

MAX_ROWS = 1000  # the basis has a dense inverse
WORK = 10**7  # multiplications between two looks at the clock: some milliseconds
REMEMBERED = 6


class BranchAndBound:
    """Each search looks first as far above its relaxed bound as the last few optima lay."""

    def __init__(self, tree: Tree, formulation: Formulation) -> None:
        self._tree, self._formulation = tree, formulation
        self._distances: deque[float] = deque([1], REMEMBERED)  # in units of the largest weight

    @classmethod
    def of(cls, formulation: Formulation) -> BranchAndBound | None:
        """None unless the numbers are modest, and all rows and domains are plain intervals."""
        proto, bounds = formulation.model.proto, formulation.bounds
        if not (
            formulation.modest
            and len(proto.constraints) <= MAX_ROWS
            and all(len(variable.domain) == 2 for variable in proto.variables)
            and all(map(is_one_row, proto.constraints))
        ):
            return None
        rows = [row for constraint in proto.constraints for row in implied_by(constraint)]
        goals = zip(formulation.objectives, formulation.ranges, strict=True)
        sums, limits = [], list(bounds)
        for total, lower, upper in [*rows, *((goal, *span) for goal, span in goals)]:
            least, most = total.extremes(bounds)
            lower, upper = max(lower, least), min(upper, most)
            if lower > upper:
                return None
            sums.append(total.terms)
            limits.append((int(lower) - total.constant, int(upper) - total.constant))
        return cls(Tree(sums, *zip(*limits, strict=True)), formulation)

    def search(
        self, known: Sequence[Solution], weights: Weights, box: Box, control: Control
    ) -> Optimal | Infeasible | Stopped:
        """Seeks only solutions that beat the best known one in the box."""

        def cost(solution: Solution) -> int:
            return weighted(weights, solution.values)

        tree, goals, ranges = self._tree, self._formulation.objectives, self._formulation.ranges
        inside = (each for each in known if all(map(lt, each.values, box.upper)))
        best = min(inside, key=cost, default=None)
        constant = weighted(weights, tuple(goal.constant for goal in goals))
        caps = [
            max(least - 1, min(top - 1, most)) - goal.constant
            for top, goal, (least, most) in zip(box.upper, goals, ranges, strict=True)
        ]
        below = cost(best) - constant if best else 2**62
        tree.begin(weights, caps, below, ceil(median(self._distances) * max(weights)))
        closed = False
        while not closed:
            if control.should_stop():
                control.proved(cut := Cut(box.upper, weights, tree.floor + constant))
                return Stopped((best,) if best else (), (cut,))
            closed, decisions = tree.advance(WORK)
            for decision in decisions:
                best = Solution(tuple(goal.at(decision) for goal in goals), decision)
                control.found(best)
        if best is None:
            return Infeasible()
        self._distances.append((cost(best) - constant - tree.root_floor + 1) / max(weights))
        return Optimal(best)
