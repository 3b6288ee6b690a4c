"""What flow cuts and price cuts share: how corners are grouped, and how much a layer learns."""

import math
from abc import abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from heapq import heappop, heappush

from exactmo._native import cuts
from exactmo.backends.native.bounds.base import Filter, Tally
from exactmo.backends.native.scaled import units_of
from exactmo.backends.native.view import View
from exactmo.core.space import Values, shifted

RUNS = 32  # groups of corners that the compiled filters take


def runs_of(view: View, corners: Sequence[Values]) -> list[Sequence[Values]]:
    """The corners in groups of neighbours. A label is cut off group by group."""
    if len(view.objectives) == 2:
        run_of = [at * RUNS // len(corners) for at in range(len(corners))]
        return [corners[bisect_left(run_of, r) : bisect_right(run_of, r)] for r in range(RUNS)]
    units = units_of(view)

    def measured(group: Sequence[Values]) -> tuple[float, int, int, Sequence[Values]]:
        """A heap entry: minus the group's greatest extent, that axis, and its midpoint."""
        ends = enumerate((min(column), max(column)) for column in zip(*group, strict=True))
        return min(
            ((lo - hi) / units[axis], axis, (lo + hi) // 2, group) for axis, (lo, hi) in ends
        )

    groups = [measured(corners)]
    while len(groups) < RUNS and groups[0][0] < 0:
        _, axis, middle, group = heappop(groups)
        heappush(groups, measured([each for each in group if each[axis] <= middle]))
        heappush(groups, measured([each for each in group if each[axis] > middle]))
    return [group for *_, group in groups]


class CutBound(Filter):
    """Cuts are kept by depth. They hold for any region, so each pass inherits them."""

    measures_slack = True

    @property
    @abstractmethod
    def filters(self) -> Sequence[cuts.CutFilter]:
        """One for each thread."""

    @property
    def test_effort(self) -> int:
        return 250 + 12 * self.view.machines + 4 * self.view.shop.jobs

    def learning_effort(self, depth: int, labels: int, cut_effort: float) -> float:
        """Each cut gains less than the last, so this grows as the root of the layer's effort."""
        testing = labels * (self.view.shop.jobs - depth) * self.test_effort
        budget = self.view.parameters.cuts.budget
        return self.effort_factor * math.sqrt(budget * testing * cut_effort)

    def capsules(
        self,
        depth: int,
        corners: Sequence[Values],
        labels: int,
        before: Sequence[object],
        steps: int,
        learning: float,
    ) -> list[object]:
        """Empties the filters. They may spend ``learning`` on new cuts of so many ``steps``."""
        view, each = self.view, learning / len(self.filters)
        # The effort of learning: for the first labels, for each later one, and at most.
        budget = steps, view.parameters.cuts.advance * each, learning / max(1, labels), 2 * each
        box, runs, rest = self.goal.box, runs_of(view, corners), view.shop.jobs - depth
        ends = box.lower, shifted(box.upper, -1), (0,) * len(box.lower)
        lower, upper, zero = map(view.to_native, ends)
        return [
            own.aim(rest, runs, lower, upper, zero, budget, before[at] if before else None)
            for at, own in enumerate(self.filters)
        ]

    def tally(self) -> Tally:
        return Tally.total(
            Tally(tested, kept, tested * self.test_effort + int(learning), slacks)
            for tested, kept, learning, slacks in (each.statistics for each in self.filters)
        )
