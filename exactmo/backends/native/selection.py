"""Which bounds and filters prune a subproblem: each is bought once the search's effort pays."""

import math
from collections.abc import Sequence

from exactmo.backends.native.bounds.base import Bound, Filter, NativeBound, Tally, declared
from exactmo.backends.native.goal import Goal
from exactmo.backends.native.helper_control import allowance
from exactmo.backends.native.kernel import Kernel, ObjectiveBounds
from exactmo.backends.native.view import View
from exactmo.core.control import Control
from exactmo.core.parts import Bulk
from exactmo.core.space import Values


class Selection:
    """Knows bounds only by what they declare.

    Attributes:
        all_filters: one of each kind, in the same order on every machine.
        filters: those that may prune.
        active: those of them that prune the current layer.
        gauges: the filters that can measure slacks, whether or not they prune.
        held: the bytes that labels hold now.
    """

    def __init__(self, kernel: Kernel, view: View, goal: Goal, control: Control) -> None:
        self._kernel, self._view, self._goal, self._control = kernel, view, goal, control
        self._tuning, self.bounds = kernel.parameters.bounds, kernel.bounds_in(view)
        self._wanted = [kernel.bounds[axis] for axis in view.wanted]
        kinds = (kind for kind in declared() if issubclass(kind, Filter))
        self.all_filters = [kind(view, goal, control) for kind in kinds]
        fitting = [each for each in self.all_filters if each.suits()]
        self.gauges = [each for each in fitting if each.measures_slack]
        self.filters = [each for each in fitting if any(map(each.accepts, view.objectives))]
        self.filters.sort(key=lambda each: each.rank)
        self.active: list[Filter] = []
        self.held = 0

    @property
    def tabled(self) -> bool:
        return all(each.table for each in self._wanted)

    def choose(self, effort_ahead: int, anytime: bool) -> None:
        """Chooses the filters and builds the bounds for a layer that will take this effort."""
        large = anytime or self._view.shop.jobs >= self._kernel.parameters.portfolio.large_jobs

        def promising(candidate: Filter) -> bool:
            strong = candidate.table_delay() > 1
            if self.tabled:
                return strong and large
            # In a small shop, the many subproblems with weights soon pay for tables together.
            return large or (strong and self._goal.weights is None)

        self.active = [each for each in self.filters if not each.idle and promising(each)]
        self.invest(self._kernel.effort + effort_ahead)

    def native_bounds(self, filtered: bool) -> list[NativeBound]:
        """For a layer that the active filters prune too, or one that they do not."""
        filters = self.active if filtered else []
        return [
            each.quick
            if not each.table and any(f.replaces(each.objective) for f in filters)
            else each.current
            for each in self.bounds
        ]

    def aim(
        self, depth: int, corners: Sequence[Values], labels: int, measured: bool
    ) -> list[tuple[object, ...]]:
        """Each thread's filters for a layer of about so many labels, if there are any."""
        self._aimed = self.active or self.gauges[: int(measured)]
        labels = labels if self.active else 0
        capsules: list[Sequence[object]] = [()]
        for each in self._aimed:
            capsules.append(each.aim(depth, corners, labels, capsules[-1]))
        return list(zip(*capsules[1:], strict=True))

    def collect(self, depth: int) -> list[Tally]:
        """What each of the filters last aimed did."""
        return [each.collect(depth) for each in self._aimed]

    def judge(self, tallies: Sequence[Tally]) -> Tally:
        """What they did together, on a whole layer. Those that dropped too few become idle."""
        tuning = self._tuning
        least = tuning.least_dropped_beside_tables if self.tabled else tuning.least_dropped
        for each, tally in zip(self._aimed, tallies, strict=True):
            each.record(tally)
            if self.active and tally.tested >= tuning.fair_trial and each.dispensable:
                each.idle = 1 - tally.kept / tally.tested < least
        effort = sum(tally.effort for tally in tallies)
        return tallies[-1]._replace(tested=tallies[0].tested, effort=effort)

    @property
    def revision(self) -> list[object]:
        """It changes whenever ``export`` would."""
        return [each.revision for each in self.bounds] + [f.revision for f in self.all_filters]

    def export(self) -> Bulk:
        """The tables, prices and walks that have been made, for a cluster's workers."""
        bounds = [each.export() for each in self.bounds]
        filters = {at: each.export() for at, each in enumerate(self.all_filters) if each.revision}
        return Bulk((bounds, filters), sum(b.table.memory() for b in self.bounds if b.table))

    def restore(self, exported: tuple[list[dict[int, object]], dict[int, object]]) -> None:
        bounds, filters = exported
        for each, built in zip(self.bounds, bounds, strict=True):
            each.restore(built)
        for at, made in filters.items():
            self.all_filters[at].restore(made)

    def learnt(self, depth: int) -> dict[int, object]:
        """The active filters' cuts for labels of this depth, for another machine to ``inherit``."""
        found = {self.all_filters.index(each): each.learnt(depth) for each in self.active}
        return {at: cuts for at, cuts in found.items() if cuts}

    def inherit(self, depth: int, learnt: Sequence[dict[int, object]]) -> None:
        for at, each in enumerate(self.all_filters):
            if own := [cuts[at] for cuts in learnt if at in cuts]:
                each.inherit(depth, own)

    def invest(self, effort: float) -> None:
        """Builds what this much searching pays for."""
        for each in self._wanted:
            for supplement in each.unbuilt_supplements:
                if self._pays(supplement, effort * self._tuning.supplement_haste):
                    self._control.report("building a bound")
                    each.adopt(supplement, self._control)
        # Beside a filter, tables pay only if every objective can have one.
        if not self.active or all(map(self.table_seconds, self._wanted)):
            self.build_tables(effort / max((f.table_delay() for f in self.active), default=1))

    def build_tables(self, effort: float) -> None:
        """Half the machines prune nearly as much as all of them, so only a long search gets all."""
        machines = self._view.machines
        able = (each for each in self.bounds if each.tables)
        for each in sorted(able, key=lambda each: each.tables[0].effort(machines)):
            if not (fitting := each.better_tables(self._table_room(self.held))):
                continue
            if effort >= self._tuning.full_table_pays_at * fitting[0].effort(machines):
                table = fitting[-1]
            elif not each.table:
                table = min(fitting, key=lambda table: abs(table.columns - round(machines / 2)))
            else:
                continue
            if self._pays(table, effort):
                self._control.report("building a table of bounds")
                each.adopt(table, self._control)

    def table_seconds(self, bounds: ObjectiveBounds) -> float | None:
        """Roughly how long the fullest table that fits takes to build; None if none does."""
        fitting = [bounds.table] if bounds.table else bounds.better_tables(self._table_room(0))
        return fitting[-1].effort() / 1e9 if fitting else None

    @property
    def tables_settled(self) -> bool:
        """Whether each objective has a table, or no room for one."""
        return all(each.table or not self.table_seconds(each) for each in self._wanted)

    @property
    def label_room(self) -> int:
        """The bytes that all the labels of this call may take."""
        usable = allowance(self._control) * (1 - self._tuning.scratch_memory)
        return int(usable) - self._table_bytes()

    @property
    def room_on_workers(self) -> float:
        """The bytes that a cluster's thread has for labels."""
        memory = self._worker_memory
        return max(memory - self._table_bytes(), memory * (1 - self._tuning.table_memory))

    @property
    def _worker_memory(self) -> float:
        pool = self._control._pool
        return min(allowance(self._control), pool.memory if pool and pool.workers else math.inf)

    def _table_room(self, held: int) -> int:
        share = int(self._worker_memory * self._tuning.table_memory)
        return min(share, allowance(self._control) - 2 * held) - self._table_bytes()

    def _table_bytes(self) -> int:
        return sum(each.memory_share(self._control) for each in self._kernel.bounds)

    def _pays(self, bound: Bound, effort: float) -> bool:
        cost, left = bound.effort(), self._kernel.parameters.clock.until(self._control.deadline)
        return effort >= self._tuning.pays_at * cost and cost / 1e9 < self._tuning.build_time * left
