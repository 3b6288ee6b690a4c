"""The search for the least makespan as an engine: it raises the goal's lower corner."""

import math
from dataclasses import replace
from functools import cached_property

from exactmo.backends.native.engines.depth_first.makespan import MakespanSearch
from exactmo.backends.native.engines.depth_first.makespan_tree import has_tree
from exactmo.backends.native.engines.depth_first.tree import BEYOND
from exactmo.backends.native.portfolio import Engine
from exactmo.backends.native.task import Task
from exactmo.core.space import Box
from exactmo.flowshop.objectives import Objective


class LeastMakespan(Engine):
    """Left of the front the other objectives prune nothing, and this search is far quicker.

    It has a *head start*, as long as the makespan's table would take to build, where the makespan
    is all that matters, and where a single pass is to do without tables.
    """

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._axis, self._seconds = task.objectives.index(Objective.MAKESPAN), 0.0
        self._alone, self._work = len(task.view.wanted) == 1, task.parameters.trees.first_work
        strong = any(each.table_delay() > 1 for each in task.selection.filters)
        self._for_filters = strong and task.goal.weights is None and not task.anytime
        self._head_start = has_tree(task.shop) and (self._alone or self._for_filters)

    @classmethod
    def applies(cls, task: Task) -> bool:
        wanted = any(task.objectives[axis] is Objective.MAKESPAN for axis in task.view.wanted)
        return wanted and (task.parameters.heuristics.enabled or has_tree(task.shop))

    def share(self) -> float:
        if self._head_start or not self.task.anytime:
            return math.inf if self._head_start else 0
        search, goal, tuning = self._search, self.task.goal, self.task.parameters.portfolio
        if max(search.lower, goal.box.lower[self._axis]) >= search.upper:
            return 0
        limits_gap = search.lower < search.upper * (1 - min(goal.gap, self.task.margin))
        urgent = limits_gap and self._seconds < tuning.urgent_makespan_seconds
        return tuning.urgent_makespan_share if urgent else tuning.makespan_share

    @cached_property
    def _search(self) -> MakespanSearch:
        task, count = self.task, len(self.task.objectives)
        box = Box((0,) * count, (BEYOND,) * count).below(
            self._axis, task.goal.box.upper[self._axis]
        )
        return MakespanSearch(task.shop, task.objectives, box, task.tree_control(), task.parameters)

    def step(self, credit: float) -> None:
        if self._head_start:
            self._head_start = False
            if not self._settle() and self._for_filters:
                self.task.selection.filters = []  # they seldom show that nothing is left of a front
            return
        search, began = self._search, self.task.clock.now()
        search.consider(self.task.goal.known)
        search.step(self._work)
        self._work = min(2 * self._work, search.longest_turn // 4)
        self._seconds += self.task.clock.now() - began
        self._take_in(search)

    def _settle(self) -> bool:
        """Takes the head start, and tells whether the least makespan in the box is now known."""
        task, box, control = self.task, self.task.goal.box, self.task.control
        for axis, bounds in enumerate(task.kernel.bounds):
            top = bounds.objective.offset + bounds.objective.ceiling
            if axis != self._axis and box.upper[axis] <= top:
                return False  # this search cannot keep to a cap on another objective
        seconds = task.selection.table_seconds(task.kernel.bounds[self._axis])
        if seconds or not self._alone:  # otherwise it runs to the end, and may use the checkpoint
            deadline = task.clock.now() + (seconds or 1)
            control = replace(task.tree_control(), memory=control.memory, deadline=deadline)
            control._pool = task.control._pool
        search = MakespanSearch(task.shop, task.objectives, box, control, task.parameters)
        search.run()
        self._take_in(search)
        return search.lower >= search.upper

    def _take_in(self, search: MakespanSearch) -> None:
        goal = self.task.goal
        goal.offer([search.best] if search.best else [])
        goal.box = goal.box.at_least(self._axis, min(search.lower, search.upper))
