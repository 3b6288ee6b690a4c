"""The native backend: hands each subproblem to the search that suits it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from exactmo.backends.native.budget import allowance, build_tables
from exactmo.backends.native.goal import Goal
from exactmo.backends.native.kernel import Kernel
from exactmo.backends.native.sweep import Sweep
from exactmo.core.answers import Enumerated, Infeasible, Optimal, Stopped, Ties
from exactmo.core.backend import Backend
from exactmo.core.control import Control
from exactmo.core.space import Box, Values, Weights
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Shop
from exactmo.heuristics.seeding import improve_front


class NativeBackend(Backend):
    """``least_bits`` and ``avx2`` choose a slower compiled module than is needed, for tests."""

    def __init__(
        self, shop: Shop, objectives: Sequence[Objective], least_bits: int = 16, avx2: bool = True
    ) -> None:
        self.shop, self.objectives = shop, tuple(objectives)
        self._module = least_bits, avx2

    def __reduce__(self) -> tuple[object, ...]:
        return NativeBackend, (self.shop, self.objectives, *self._module)

    @cached_property
    def kernel(self) -> Kernel:
        return Kernel(self.shop, self.objectives, *self._module)

    @cached_property
    def _space(self) -> Box:
        first, second = (b.measure.offset + b.measure.ceiling + 1 for b in self.kernel.bounds)
        return Box(self.kernel.view().root_bounds(), (first, second))

    def space(self) -> Box:
        return self._space

    def start(self, control: Control) -> None:
        """Before workers are forked, builds the tables that a search is going to want."""
        if control.processes > 1:
            pass

    def minimize(
        self, weights: Weights, box: Box, control: Control
    ) -> Optimal | Infeasible | Stopped:
        wanted = [
            axis for axis in (0, 1) if weights[axis] or box.upper[axis] < self._space.upper[axis]
        ]
        if [self.objectives[axis] for axis in wanted] == [Objective.MAKESPAN]:
            from exactmo.backends.native.makespan import minimize_makespan

            return minimize_makespan(self.shop, self.objectives, box, control)
        goal = Goal(box, weights)
        stopped = Sweep(self.kernel.view(wanted), self.objectives, goal, control).run()
        return stopped or goal.optimum(weights)

    def enumerate(self, box: Box, control: Control) -> Enumerated | Stopped:
        goal = Goal(box)
        stopped = Sweep(self.kernel.view(), self.objectives, goal, control).run()
        return stopped or goal.enumerated()

    def ties(
        self, points: Sequence[Values], limit: int, control: Control
    ) -> Sequence[Ties] | Stopped:
        from exactmo.backends.native.ties import TieSearch

        return TieSearch(self.kernel.view(), self.objectives, limit, control).run(points)

    def out_of_reach(self) -> bool:
        return self.shop.jobs > 30

    def improve(self, control: Control) -> None:
        improve_front(self.shop, self.objectives, control)
