"""Flow cuts: dual solutions of the positional linear programme, learnt layer by layer.

A job ends no sooner than any path through the grid of positions and machines is long, so no sooner
than any mixture of paths: a flow. That holds wherever no job ends sooner than in the plain shop.
docs/explanation/bounds.md derives the cut, and ext/cuts/ computes it in integers.
"""

import math
from collections.abc import Sequence
from functools import cached_property

from exactmo._native import cuts
from exactmo.backends.native.bounds.base import TIME_FORMS, Tally
from exactmo.backends.native.bounds.cuts import CutBound
from exactmo.backends.native.helper_control import allowance
from exactmo.backends.native.model import Property
from exactmo.backends.native.parameters import CutParameters
from exactmo.backends.native.restated import Form, Restated
from exactmo.backends.native.scaled import Direction, ScaledShop, fits
from exactmo.backends.native.view import View
from exactmo.core.space import Values, Weights

SHARES = (0, 0.13, 0.33, 0.6, 1)  # of the first objective, in the directions for a whole front
BLENDS = (0, 0.5, 1)  # of a third objective, in what the first leaves


def scaled_for_cuts(view: View) -> ScaledShop:
    return ScaledShop(view, list(map(FlowCuts.accepts, view.objectives)))


def directions(view: View, grid: ScaledShop, weights: Weights | None) -> list[Direction]:
    """The weighted sums that get cuts, ordered so that neighbours are alike."""
    first, *others = grid.used
    # Other bounds on the makespan alone are as good, and quicker.
    shares = SHARES[: -1 if view.objectives[0].form is Form.MAKESPAN else None]
    if not (first and any(others)):
        shares = (float(first),)
    blends = BLENDS if others == [True, True] else (float(any(others[1:])),)
    mixes = [(s, b) for at, s in enumerate(shares) for b in blends[:: -1 if at % 2 else 1]]
    if weights is not None and sum(map(bool, weights)) > 1 and all(grid.used):
        own = grid.share(weights), grid.blend(weights)
        mixes[min(range(len(mixes)), key=lambda at: math.dist(mixes[at], own))] = own
    return list(dict.fromkeys(grid.direction(*mix) for mix in mixes))


def steps_for(rest: int, tuning: CutParameters) -> int:
    return min(tuning.steps + tuning.steps_per_job * rest, tuning.most_steps)


class FlowCuts(CutBound):
    requires = {form: {Property.NO_SOONER} for form in TIME_FORMS}
    rank = 2

    def suits(self) -> bool:
        return fits(self.view, allowance(self.control), self.control.threads)

    def table_delay(self) -> float:
        """Only cuts on flowtime are much stronger than its table, and most on few machines.

        With three objectives a label meets three times as many cuts, so small tables are quicker.
        """
        view, tuning = self.view, self.view.parameters.cuts
        jobs, few = view.shop.jobs, view.machines <= tuning.few_machines
        early = few and jobs >= tuning.fewest_jobs and len(view.wanted) < 3
        large = early or jobs >= view.parameters.portfolio.large_jobs
        if large and any(o.form is Form.FLOWTIME and self.replaces(o) for o in view.objectives):
            return math.inf if few else tuning.table_delay
        return 1

    def replaces(self, objective: Restated) -> bool:
        plain = Property.PLAIN in objective.properties
        return plain and objective.form in (Form.MAKESPAN, Form.FLOWTIME)

    @cached_property
    def _grid(self) -> ScaledShop:
        return scaled_for_cuts(self.view)

    @cached_property
    def filters(self) -> list[cuts.FlowFilter]:
        aims = directions(self.view, self._grid, self.goal.weights)
        return [cuts.FlowFilter(self._grid.native, aims) for _ in range(self.control.threads)]

    @cached_property
    def _saved(self) -> dict[int, cuts.SavedFlows]:
        return {}

    def aim(
        self, depth: int, corners: Sequence[Values], labels: int, before: Sequence[object] = ()
    ) -> list[object]:
        rest = self.view.shop.jobs - depth
        steps = steps_for(rest, self.view.parameters.cuts)
        cut_effort = steps * self._grid.native.step_effort(rest)
        learning = self.learning_effort(depth, labels, cut_effort)
        saved = [self._saved[at] for at in (depth, depth - 1) if at in self._saved]
        if saved and depth > 1 and learning < cut_effort / 8:
            learning = 0
        elif learning < cut_effort and (depth > 1 or not saved):  # one rough cut
            steps = max(steps // 3, int(steps * learning / cut_effort))
        capsules = self.capsules(depth, corners, labels, before, steps, learning)
        for each in self.filters:
            each.take(saved)
        return capsules

    def collect(self, depth: int) -> Tally:
        self._saved[depth] = cuts.SavedFlows(self.filters)
        return self.tally()

    def block_effort(self) -> float:
        return self.effort_factor * self.view.parameters.cuts.block_effort

    def learnt(self, depth: int) -> bytes | None:
        return self._saved[depth].export() if depth in self._saved else None

    def inherit(self, depth: int, learnt: Sequence[bytes]) -> None:
        self._saved[depth] = cuts.SavedFlows.restore(learnt)
