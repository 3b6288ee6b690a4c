"""The native backend: makes a task of each subproblem, and runs the portfolio on it."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from exactmo.backends.native.bounds.base import MOST_TABLED_JOBS
from exactmo.backends.native.engines.registry import ENGINES, TABLE_BUILDERS
from exactmo.backends.native.goal import EXACT
from exactmo.backends.native.helper_control import Aside, HelperControl, allowance
from exactmo.backends.native.kernel import Kernel
from exactmo.backends.native.parameters import Parameters
from exactmo.backends.native.portfolio import Portfolio
from exactmo.backends.native.task import Task
from exactmo.core.answers import Enumerated, Infeasible, Optimal, Stopped, Ties
from exactmo.core.backend import Backend
from exactmo.core.control import Control
from exactmo.core.space import Box, Cut, Values, Weights
from exactmo.flowshop.conflicts import relaxed
from exactmo.flowshop.instance import MAX_MACHINES
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Shop
from exactmo.heuristics.seeding import seed_front

# For up to so many machines, fronts of more than so many jobs have rarely closed.
REACH = ((5, 28), (10, 25), (MAX_MACHINES, 23))
JOBS_PER_OBJECTIVE = 2  # a third objective costs about as much as so many more jobs


class NativeBackend(Backend):
    parameters = Parameters()  # for a backend that is given none

    def __init__(
        self, shop: Shop, objectives: Sequence[Objective], parameters: Parameters | None = None
    ) -> None:
        self.shop, self.objectives = shop, tuple(objectives)
        self.parameters = parameters or self.parameters
        self.searches: dict[type, Any] = {}  # on a cluster's worker, kept from part to part

    def __reduce__(self) -> tuple[object, ...]:
        return NativeBackend, (self.shop, self.objectives, self.parameters)

    @cached_property
    def kernel(self) -> Kernel:
        return Kernel(self.shop, self.objectives, self.parameters)

    @cached_property
    def _space(self) -> Box:
        upper = tuple(b.objective.offset + b.objective.ceiling + 1 for b in self.kernel.bounds)
        return Box(self.kernel.root_bounds(), upper)

    def space(self) -> Box:
        return self._space

    def start(self, control: Control) -> None:
        """Finds a first front, and for a pool builds the tables that its workers then share."""
        shop, tuning = self.shop, self.parameters.heuristics
        evaluations = min(2**shop.jobs // 8, tuning.first_front_work // shop.machines)
        known = seed_front(shop, self.objectives, evaluations, control) if tuning.enabled else []
        for solution in known:
            control.found(solution)
        if shop.deadlines and not (known or control.known) and self._relaxation_is_empty(control):
            control.proved(Cut(self._space.upper))
        elif control.processes > 1 and shop.jobs <= MOST_TABLED_JOBS:
            memory = allowance(control) * control.processes
            helper = HelperControl(known, control.threads, memory, parent=control)
            task = Task(self.kernel, self._space, None, helper)
            task.anytime, task.selection.filters = False, []
            portfolio = Portfolio(task, TABLE_BUILDERS)  # just long enough to learn which pay
            while not (portfolio.closed or helper.should_stop() or task.selection.tables_settled):
                portfolio.step()

    def has_no_sequence(self, control: Control) -> bool:
        """Whether no sequence keeps the deadlines, and that is proven before the run stops."""
        if self._relaxation_is_empty(control):
            return True
        return self.shop.setups is not None and self._is_empty(control)

    def _relaxation_is_empty(self, control: Control) -> bool:
        pair = Objective.MAKESPAN, Objective.TOTAL_FLOWTIME
        return NativeBackend(relaxed(self.shop), pair, self.parameters)._is_empty(control)

    def _is_empty(self, control: Control) -> bool:
        """Searches until the first solution."""
        helper = Aside((), control.threads, allowance(control), 1, control.deadline, parent=control)
        task = Task(self.kernel, self._space, None, helper, wanted=[0])
        portfolio = Portfolio(task, ENGINES)
        while not (portfolio.closed or task.goal.known or helper.should_stop()):
            portfolio.step()
        return portfolio.closed and not task.goal.known

    def minimize(
        self, weights: Weights, box: Box, control: Control
    ) -> Optimal | Infeasible | Stopped:
        if self.shop.deadlines and not control.known and self._relaxation_is_empty(control):
            return Infeasible()
        tops = enumerate(self._space.upper)
        wanted = [axis for axis, top in tops if weights[axis] or box.upper[axis] < top]
        task = Task(self.kernel, box, weights, control, wanted)
        return Portfolio(task, ENGINES).run() or task.goal.optimum(weights)

    def enumerate(self, box: Box, control: Control) -> Enumerated | Stopped:
        task = Task(self.kernel, box, None, control)
        return Portfolio(task, ENGINES).run() or Enumerated(tuple(task.goal.inside))

    def ties(
        self, points: Sequence[Values], limit: int, control: Control
    ) -> Sequence[Ties] | Stopped:
        from exactmo.backends.native.engines.sweep.ties import TieSearch

        return TieSearch(Task(self.kernel, self._space, None, control), limit).run(points)

    def out_of_reach(self) -> bool:
        reach = next(jobs for most, jobs in REACH if self.shop.machines <= most)
        return self.shop.jobs + JOBS_PER_OBJECTIVE * (len(self.objectives) - 2) > reach

    def improve(self, control: Control) -> None:
        """The search of the whole front, which finds better solutions and proves a gap."""
        task = Task(self.kernel, self._space, None, control)
        if stopped := Portfolio(task, ENGINES).run():
            for cut in stopped.cuts:
                control.proved(cut)
        else:
            task.goal.close(EXACT, control)
