"""The native backend: hands each subproblem to the search that suits it."""

from __future__ import annotations

import time
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from exactmo.backends.native.goal import EXACT, Goal
from exactmo.backends.native.helper_control import HelperControl
from exactmo.backends.native.sweep import Sweep, pruning
from exactmo.backends.native.sweep.bounds import MOST_TABLED_JOBS
from exactmo.backends.native.sweep.kernel import Kernel, View
from exactmo.backends.native.sweep.tables import allowance, table_seconds, tables_settled
from exactmo.core.answers import Enumerated, Infeasible, Optimal, Stopped, Ties
from exactmo.core.backend import Backend
from exactmo.core.control import Control
from exactmo.core.space import Box, Values, Weights
from exactmo.flowshop.instance import MAX_MACHINES
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Shop
from exactmo.heuristics.seeding import seed_front

FIRST_FRONT_WORK = 1_500_000  # evaluations times machines: a few milliseconds at 20 jobs
# For up to so many machines, fronts of more than so many jobs have rarely closed.
REACH = ((5, 28), (10, 25), (MAX_MACHINES, 23))
JOBS_PER_OBJECTIVE = 2  # a third objective costs about as much as so many more jobs


class NativeBackend(Backend):
    """``least_bits`` chooses a slower compiled module than is needed, for tests."""

    def __init__(self, shop: Shop, objectives: Sequence[Objective], least_bits: int = 16) -> None:
        self.shop, self.objectives = shop, tuple(objectives)
        self._least_bits = least_bits
        self.searchers: dict[type, Any] = {}  # of the parts that this copy is sent

    def __reduce__(self) -> tuple[object, ...]:
        return NativeBackend, (self.shop, self.objectives, self._least_bits)

    @cached_property
    def kernel(self) -> Kernel:
        return Kernel(self.shop, self.objectives, self._least_bits)

    @cached_property
    def _space(self) -> Box:
        upper = tuple(b.objective.offset + b.objective.ceiling + 1 for b in self.kernel.bounders)
        return Box(self.kernel.view().root_bounds(), upper)

    def space(self) -> Box:
        return self._space

    def start(self, control: Control) -> None:
        """Finds a first front, and for a pool builds the tables that its workers then share."""
        evaluations = min(2**self.shop.jobs // 8, FIRST_FRONT_WORK // self.shop.machines)
        known = seed_front(self.shop, self.objectives, evaluations, control)
        for solution in known:
            control.found(solution)
        if control.processes > 1 and self.shop.jobs <= MOST_TABLED_JOBS:
            memory = allowance(control) * control.processes
            self._warm_up(HelperControl(known, control.threads, memory, parent=control))

    def _warm_up(self, helper: HelperControl) -> None:
        """Sweeps just long enough to learn which tables pay."""
        sweep = Sweep(self.kernel.view(), self.objectives, Goal(self._space), helper)
        sweep.pruning.idle = True
        while not (sweep.closed or helper.should_stop() or tables_settled(sweep.view, helper)):
            sweep.step()

    def minimize(
        self, weights: Weights, box: Box, control: Control
    ) -> Optimal | Infeasible | Stopped:
        capped = self._capped(box)
        wanted = [axis for axis, weight in enumerate(weights) if weight or axis in capped]
        view, goal = self.kernel.view(wanted), Goal(box, weights)
        if [self.objectives[axis] for axis in wanted] == [Objective.MAKESPAN]:
            # Depth first is quickest with few machines, and the only way with many jobs. It gets
            # the time that the sweep's table would take.
            seconds = table_seconds(self.kernel.bounders[wanted[0]], view, control)
            self._bound_makespan(goal, seconds, control)
        return self._search(view, goal, control) or goal.optimum(weights)

    def enumerate(self, box: Box, control: Control) -> Enumerated | Stopped:
        goal = Goal(box)
        return self._search(self.kernel.view(), goal, control) or goal.enumerated()

    def _capped(self, box: Box) -> set[int]:
        """The objectives that the box restricts."""
        return {axis for axis, top in enumerate(self._space.upper) if box.upper[axis] < top}

    def _search(self, view: View, goal: Goal, control: Control) -> Stopped | None:
        """None once the goal's incumbents are proven."""
        if control._pool is None:
            sweep = Sweep(view, self.objectives, goal, control)
        else:
            from exactmo.backends.native.sweep.shared import SharedSweep

            sweep = SharedSweep(view, self.objectives, goal, control, control._pool)
        if self.shop.jobs >= pruning.SMALL or control.gap or sweep.width is not None:
            from exactmo.backends.native.race import Race

            return Race(sweep, self.objectives).run()
        if goal.weights is None and pruning.cuts_beat_tables(view):
            sweep.pruning.idle = not self._settles_least_makespan(view, goal, control)
        return sweep.run()

    def _settles_least_makespan(self, view: View, goal: Goal, control: Control) -> bool:
        """Without tables, prefixes alone seldom show that nothing is left of the front."""
        if Objective.MAKESPAN not in self.objectives:
            return True
        axis = self.objectives.index(Objective.MAKESPAN)
        if self._capped(goal.box) - {axis}:
            return False
        seconds = table_seconds(self.kernel.bounders[axis], view, control)
        return self._bound_makespan(goal, seconds or 1, control)

    def _bound_makespan(self, goal: Goal, seconds: float | None, control: Control) -> bool:
        """Raises the box's least makespan, with the other objectives free. True once settled."""
        from exactmo.backends.native.depth_first.makespan import minimize_makespan
        from exactmo.backends.native.depth_first.makespan_tree import has_tree

        if not has_tree(self.shop):
            return False
        axis = self.objectives.index(Objective.MAKESPAN)
        helper = control  # a search with no end but its own may use the checkpoint
        if seconds is not None:
            deadline = time.monotonic() + seconds
            helper = HelperControl(
                control.known, control.threads, control.memory, 1, deadline, parent=control
            )
            helper._pool = control._pool
        match answer := minimize_makespan(self.shop, self.objectives, goal.box, helper):
            case Optimal(solution):
                goal.offer([solution])
                least = solution.values[axis]
            case Infeasible():
                least = goal.box.upper[axis]
            case Stopped(incumbents, (cut,)):
                goal.offer(incumbents)
                least = cut.level
        goal.box = goal.box.at_least(axis, least)
        return not isinstance(answer, Stopped)

    def ties(
        self, points: Sequence[Values], limit: int, control: Control
    ) -> Sequence[Ties] | Stopped:
        from exactmo.backends.native.sweep.ties import TieSearch

        return TieSearch(self.kernel.view(), self.objectives, limit, control).run(points)

    def out_of_reach(self) -> bool:
        more = JOBS_PER_OBJECTIVE * (len(self.objectives) - 2)
        return self.shop.jobs + more > next(
            jobs for most, jobs in REACH if self.shop.machines <= most
        )

    def improve(self, control: Control) -> None:
        """The search of the whole front, which finds better solutions and proves a gap."""
        goal = Goal(self._space)
        if stopped := self._search(self.kernel.view(), goal, control):
            for cut in stopped.cuts:
                control.proved(cut)
        else:
            goal.close(EXACT, control)
