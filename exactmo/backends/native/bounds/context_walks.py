"""Time-indexed walks: a state-space relaxation that remembers the time and the last few jobs.

A walk may repeat a job that it no longer remembers, and earns the job's multiplier at each visit.
A sequence is a walk that visits each job once, so it costs at least the cheapest walk plus all
multipliers. docs/explanation/walks.md has the details, and ext/cuts/ computes it in integers.
"""

from collections.abc import Sequence
from functools import cached_property, partial

from exactmo._native import cuts
from exactmo.backends.native.bounds.base import Tally
from exactmo.backends.native.bounds.cuts import CutBound
from exactmo.backends.native.bounds.price_cuts import SUMS
from exactmo.backends.native.helper_control import allowance
from exactmo.backends.native.model import Property
from exactmo.backends.native.restated import Form
from exactmo.backends.native.threads import run_together
from exactmo.core.space import Values

# The limits under which nothing overflows; see ext/cuts/walk_graph.h.
HORIZON_LIMIT, WEIGHT_LIMIT, CELL_LIMIT = 2**36, 2**20, 2**12
_NEEDS = {Property.CAPACITY, Property.FULL_ROUTES, Property.PAIRWISE_SETUPS, Property.LONGEST_PATHS}


class ContextWalks(CutBound):
    """It is idle until its engine, engines/walks.py, has found the walks worth asking."""

    requires = dict.fromkeys(SUMS, _NEEDS)
    measures_slack, idle = False, True

    def suits(self) -> bool:
        shop, jobs = self.view.reduced.shop, self.view.shop.jobs
        horizon = max(shop.horizon, self.view.shop.horizon)
        if jobs < 2 or self._cells >= CELL_LIMIT or horizon >= HORIZON_LIMIT:
            return False
        first_round = jobs * (jobs * (32 * shop.machines + 80) + 240 * self._cells)
        return bool(self.rounds) and first_round <= self._memory

    @cached_property
    def rounds(self) -> dict[int, int]:
        """How many each objective that it bounds has had, by its place in native order."""
        return {
            at: 0
            for at, each in enumerate(self.view.objectives)
            if self.accepts(each) and max(each.cost.weights) < WEIGHT_LIMIT
        }

    @cached_property
    def walks(self) -> dict[int, cuts.Walks]:
        return {}

    @cached_property
    def filters(self) -> list[cuts.WalkFilter]:
        costs = [each.cost for each in self.view.objectives]
        return [cuts.WalkFilter(self.view.reduced, costs) for _ in range(self.control.threads)]

    @property
    def test_effort(self) -> int:
        return 100 + self.view.shop.jobs * (6 + self.view.machines) * len(self.walks)

    @property
    def first_round_effort(self) -> int:
        jobs, stages = self.view.shop.jobs, self.view.parameters.walks.stages
        return sum(steps for _, steps in stages) * jobs**2 * (self._cells + 8 * self.view.machines)

    def improve(self, at: int) -> None:
        """The first round finds the machines' shares, and each later one adds contexts."""
        objective, tuning = self.view.objectives[at], self.view.parameters.walks
        if not self.rounds[at]:
            self.walks[at] = cuts.Walks(self.view.reduced, objective.cost, self._cells)
        walks, done = self.walks[at], (self.rounds[at] - 1) * tuning.refinements
        factor = tuning.count_softness if objective.form is Form.COUNT else 1
        stages = [(factor * softness, 0.0, steps) for softness, steps in tuning.stages if done < 0]
        for refinement in range(done, done + tuning.refinements) if done >= 0 else ():
            softness = factor * tuning.softness * tuning.hardening ** min(refinement, 40)
            stages += [(2 * softness, tuning.growth, 0), (softness, 0, tuning.steps)]
        self.rounds[at] += 1
        walks.resume()
        work = partial(walks.improve, stages, int(self._memory / walks.context_bytes))
        run_together([work], walks.halt, self.control)

    def aim(
        self, depth: int, corners: Sequence[Values], labels: int, before: Sequence[object] = ()
    ) -> list[object]:
        for at in self.rounds if not self.walks else ():
            self.improve(at)
        for each in self.filters:
            each.take([self.walks.get(at) for at in range(len(self.view.objectives))])
        return self.capsules(depth, corners, labels, before, 0, 0)

    def collect(self, depth: int) -> Tally:
        return self.tally()

    @property
    def _cells(self) -> int:
        jobs, tuning = self.view.shop.jobs, self.view.parameters.walks
        most = tuning.cells_per_job * jobs
        return max(most // 2, min(most, tuning.most_arcs // jobs**2))

    @property
    def _memory(self) -> float:
        """For each objective."""
        share = self.view.parameters.walks.memory_share
        return share * allowance(self.control) / len(self.rounds)
