"""The least makespan, by depth-first search from both ends of the sequence.

A tree is small only when its bound is near the optimum, and heuristics often stall a percent
above it. So three things take turns, with an effort that doubles every round: the heuristic, the
*proof* that nothing beats the incumbent, and *probes* that try bounds rising from below.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from exactmo.backends.native.engines.depth_first.makespan_tree import MakespanTree, has_tree
from exactmo.backends.native.engines.depth_first.tree import BEYOND
from exactmo.backends.native.helper_control import HelperControl
from exactmo.backends.native.parameters import Parameters
from exactmo.backends.native.portfolio import Engine
from exactmo.backends.native.task import Task
from exactmo.core.control import Control
from exactmo.core.space import Box, Cut, Solution, alone
from exactmo.core.wording import percent_text
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Shop
from exactmo.heuristics.search import slowness
from exactmo.heuristics.seeding import seed_weighted

Objectives = Sequence[Objective]


class MakespanSearch:
    """Closes the gap between ``lower``, which no makespan is under, and ``upper``.

    Where no tree suits the shop or fits in the memory, only the heuristic takes its turns.
    The ``box`` must restrict no other objective.
    """

    def __init__(
        self, shop: Shop, objectives: Objectives, box: Box, control: Control, tuning: Parameters
    ) -> None:
        self._has_heuristic, self._first = tuning.heuristics.enabled, tuning.trees.first_work
        self.longest_turn = tuning.trees.longest_makespan_turn // shop.machines
        self.shop, self.objectives, self.box, self.control = shop, objectives, box, control
        self.axis = objectives.index(Objective.MAKESPAN)
        self.weights = alone(self.axis, len(objectives))
        self.lower = box.lower[self.axis]
        # The shortest sequence met. Outside the box it still gives the heuristic its start.
        self.best: Solution | None = None
        self.consider(control.known)
        if has_tree(shop):
            trees = (MakespanTree(shop, objectives, control, tuning) for _ in range(2))
            self.proof, self.probe = trees
            self.lower = max(self.lower, self.probe.lower_bound())
        self.rounds = 0
        self.stride = 1  # how far above ``lower`` the next probe aims
        self.last_probe = self._first  # the work that the last finished probe took

    @property
    def shortest(self) -> int:
        return self.shop.horizon + 1 if self.best is None else self.best.values[self.axis]

    @property
    def upper(self) -> int:
        return min(self.shortest, self.box.upper[self.axis])

    def consider(self, known: Sequence[Solution]) -> None:
        for solution in known:
            if solution.values[self.axis] < self.shortest:
                self.best = solution

    @property
    def cut(self) -> Cut:
        return Cut(self.box.upper, self.weights, min(self.lower, self.upper))

    def run(self) -> None:
        """Until the gap is closed or the run stops."""
        effort = self._first
        self.proof.load()
        while self._open():
            self.step(effort)
            self.proof.save()
            effort = min(2 * effort, self.longest_turn)
            gap = (self.shortest - self.lower) / max(1, self.shortest)
            self.control.report(f"makespan within {percent_text(gap)}")

    def step(self, effort: int) -> None:
        """One round, in which each of the three takes about as long as this many evaluations."""
        if self._has_heuristic:
            self._improve(effort)
        if has_tree(self.shop) and self.proof.fits:
            self._prove(effort * self.proof.threads)
            self._raise_lower(effort * self.probe.threads)
        self.rounds += 1
        self.control.proved(self.cut)

    def _open(self) -> bool:
        return self.lower < self.upper and not self.control.should_stop()

    def _improve(self, effort: int) -> None:
        helper = HelperControl(() if self.best is None else (self.best,), parent=self.control)
        effort = int(effort / slowness(self.shop))
        found = seed_weighted(self.shop, self.objectives, self.weights, effort, helper, self.rounds)
        if found and found.values[self.axis] < self.shortest:
            self.best = found
            self.control.found(found)

    def _prove(self, effort: int) -> None:
        if not self._open():
            return
        if self.proof.bound != self.upper:  # a tighter bound also branches better near the root
            self.proof.start(self.upper)
        self._search(self.proof, effort)
        if self._open() and self.proof.work < 16 * effort * self.proof.explored:  # the end is near
            self._search(self.proof, 8 * effort)

    def _raise_lower(self, effort: int) -> None:
        """Probes, in strides that aim to make each two to four times the work of the last."""
        while effort > 0 and self._open() and self.lower + 1 < self.upper:
            if self.probe.exhausted or self.probe.bound >= self.upper:
                self.stride = min(self.stride, (self.upper - self.lower) // 2)
                self.probe.start(self.lower + self.stride)
            effort -= self._search(self.probe, effort)
            if self.probe.best is not None:  # it met a sequence, so it has become the proof
                self.proof, self.probe = self.probe, self.proof
            elif self.probe.exhausted:
                if self.probe.work < 2 * self.last_probe:
                    self.stride *= 2
                elif self.probe.work > 4 * self.last_probe:
                    self.stride = max(1, self.stride // 2)
                self.last_probe = max(self.probe.work, self._first)
            elif self.stride > 1 and self.probe.work > 16 * self.last_probe:  # it aimed too high
                self.stride = max(1, self.stride // 4)
                self.probe.start(self.lower + self.stride)

    def _search(self, tree: MakespanTree, effort: int) -> int:
        """Gives a tree its turn, takes in what it found, and returns the work done."""
        before = tree.work
        tree.search(effort)
        self.consider(tree.incumbents)
        if tree.exhausted:
            self.lower = max(self.lower, tree.bound)
        return tree.work - before


class LeastMakespan(Engine):
    """Raises the goal's least makespan. Under it, the sweep is far slower to find nothing.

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
