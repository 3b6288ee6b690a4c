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
from exactmo.flowshop.data import Variant

# The limits under which nothing overflows; see ext/cuts/walk_graph.h.
HORIZON_LIMIT, WEIGHT_LIMIT, CELL_LIMIT = 2**36, 2**20, 2**12
MOST_OPERATIONS = 10_000  # the first contexts take the square of this, and cannot be stopped
_NEEDS = {Property.CAPACITY, Property.FULL_ROUTES, Property.PAIRWISE_SETUPS, Property.LONGEST_PATHS}


class ContextWalks(CutBound):
    """It is idle until its engine, engines/walks.py, has found the walks worth asking."""

    requires = dict.fromkeys((*SUMS, Form.MAX_TARDINESS), _NEEDS)
    measures_slack, idle = False, True

    def suits(self) -> bool:
        shop, jobs = self.view.reduced.shop, self.view.shop.jobs
        horizon = max(shop.horizon, self.view.shop.horizon)
        if jobs < 2 or self._cells >= CELL_LIMIT or horizon >= HORIZON_LIMIT:
            return False
        first_round = jobs * (jobs * (32 * shop.machines + 80) + 240 * self._cells)
        small = jobs * shop.machines <= MOST_OPERATIONS
        return small and bool(self.rounds) and first_round <= self._memory

    @property
    def forces_idle_time(self) -> bool:
        shop = self.view.reduced.shop
        return shop.setups is not None or shop.variant is Variant.BLOCKING

    @cached_property
    def rounds(self) -> dict[int, int]:
        """How many each objective that it bounds has had, by its place in native order."""
        return {
            at: 0
            for at, each in enumerate(self.view.objectives)
            if self.accepts(each) and max(each.cost.weights) < WEIGHT_LIMIT
            if self.forces_idle_time or not each.cost.is_max  # else other bounds are as good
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
        per_pair = 3 * (self._cells + 8 * self.view.machines)
        return sum(steps for _, steps in stages) * jobs**2 * per_pair

    def improve(self, at: int) -> int:
        """Gives an objective one more round, and returns a lower bound on it."""
        objective, walks = self.view.objectives[at], self._walks_of(at)
        walks.resume()
        run_together([partial(self._round, at)], walks.halt, self.control)
        self.rounds[at] += 1
        self.revision += 1
        return objective.offset + walks.value

    def _round(self, at: int) -> None:
        """The first finds the machines' shares, and each later one adds contexts."""
        walks, cost = self.walks[at], self.view.objectives[at].cost
        tuning, done = self.view.parameters.walks, self.rounds[at]
        softness = tuning.hard_softness if cost.is_count or cost.is_max else tuning.softness
        softness *= tuning.hardening ** min(done, 12)
        for factor, steps in () if done else tuning.stages:
            walks.ascend(factor * softness, steps)
        for _ in range(tuning.refinements if done else 0):
            most = int(self._memory / walks.context_bytes)
            walks.refine(2 * softness, int(tuning.growth * walks.contexts) + 1, most)
            walks.ascend(softness, tuning.steps)
        walks.prove()
        for _ in range(tuning.postponements[done > 0] if cost.is_max else 0):
            walks.postpone(softness, tuning.newton_share)
            walks.ascend(softness, tuning.postponed_steps)
            walks.prove()

    def aim(
        self, depth: int, corners: Sequence[Values], labels: int, before: Sequence[object] = ()
    ) -> list[object]:
        for at in () if self.walks else self.rounds:
            self.improve(at)
        for each in self.filters:
            each.take([self.walks.get(at) for at in range(len(self.view.objectives))])
        return self.capsules(depth, corners, labels, before, 0, 0)

    def collect(self, depth: int) -> Tally:
        return self.tally()

    def export(self) -> dict[int, tuple[bytes, list[int]]]:
        return {at: each.export() for at, each in self.walks.items()}

    def restore(self, exported: dict[int, tuple[bytes, list[int]]]) -> None:
        for at, each in exported.items():
            self._walks_of(at).restore(*each)

    def _walks_of(self, at: int) -> cuts.Walks:
        if at not in self.walks:
            cost = self.view.objectives[at].cost
            self.walks[at] = cuts.Walks(self.view.reduced, cost, self._cells)
        return self.walks[at]

    @property
    def _cells(self) -> int:
        return self.view.parameters.walks.cells_per_job * self.view.shop.jobs

    @property
    def _memory(self) -> float:
        """For each objective."""
        share = self.view.parameters.walks.memory_share
        return share * allowance(self.control) / len(self.rounds)
