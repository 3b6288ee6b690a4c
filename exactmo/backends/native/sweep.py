"""The search: layers of labels, breadth first while they fit in memory and depth first beyond."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from exactmo.backends.native import snapshot
from exactmo.backends.native.budget import allowance, build_tables, label_room
from exactmo.backends.native.errand import Errand
from exactmo.backends.native.frontier import Builder, Frame
from exactmo.backends.native.goal import Goal
from exactmo.backends.native.kernel import View
from exactmo.core.answers import Stopped
from exactmo.core.control import Control
from exactmo.core.space import Solution
from exactmo.flowshop.objectives import Objective
from exactmo.heuristics.seeding import seed_front, seed_weighted

HEURISTIC_SHARE = 0.1  # of the search's effort
FIRST_EVALUATIONS = 2_000


class Sweep:
    """Searches one goal. Every sequence that could improve it extends a label on the stack."""

    def __init__(
        self, view: View, objectives: Sequence[Objective], goal: Goal, control: Control
    ) -> None:
        self.view, self.objectives, self.goal, self.control = view, objectives, goal, control
        self.builder = Builder(view, view.moves(), control)
        self.effort = 0  # roughly the nanoseconds spent on layers
        self.labels = 0
        self._evaluations = 0
        goal.offer(control.known)
        self.stack = snapshot.load(view, control) or [Frame.root(view, goal.box.lower)]

    def run(self) -> Stopped | None:
        """None once the goal's incumbents are proven."""
        while self.stack and not self.control.should_stop():
            self.step()
        if not self.stack:
            return None
        firsts, seconds = zip(*(frame.ideal for frame in self.stack), strict=True)
        return self.goal.stopped((min(firsts), min(seconds)))

    def step(self) -> None:
        """Builds one layer, or the part of it that fits."""
        frame, shop = self.stack[-1], self.view.shop
        effort = self.builder.effort(frame)
        self._improve_incumbents(self.effort + effort)
        region = self.view.region(self.goal.most())
        if region is None:
            self.stack.clear()
            return
        held = sum(each.size for each in self.stack)
        kernel = self.view.kernel
        build_tables(self.view, kernel.effort + effort, allowance(self.control), held, self.control)
        self.control.report(f"depth {frame.layer.depth} of {shop.jobs}, {frame.labels:,} labels")

        effort, ranges = self.builder.effort(frame), len(frame.pending)
        child = self.builder.build(frame, region, self._room(held, shop.jobs - frame.layer.depth))
        effort -= effort * min(ranges, len(frame.pending)) // ranges
        self.effort += effort
        kernel.effort += effort
        if not frame.pending:
            self.stack.pop()
        if child is not None:
            self.labels += child.labels
            if child.layer.depth < shop.jobs:
                self.stack.append(child)
            else:
                self._offer(map(self._evaluate, self.view.sequences(child.layer)))
        if self.stack and not self.control.should_stop() and self.control.wants_snapshot():
            snapshot.save(self.stack, self.control)

    def _room(self, held: int, layers_left: int) -> int:
        """Half of what is free, so that the layers under this one have room too."""
        free = label_room(self.view, self.control) - held
        return free // 2

    def _improve_incumbents(self, effort: int) -> None:
        """Sequences appear only in the last layer, so heuristics keep pace with the search."""
        shop, goal = self.view.shop, self.goal
        per_evaluation = shop.jobs * shop.machines // 6 + 5
        due = FIRST_EVALUATIONS + int(HEURISTIC_SHARE * effort / per_evaluation)
        if due < 2 * self._evaluations:
            return
        budget, self._evaluations = due - self._evaluations, due
        control = Errand(goal.known, self.control.threads, parent=self.control)
        if goal.weights is not None and len(self.view.wanted) == 1:
            self._offer([seed_weighted(shop, self.objectives, goal.weights, budget, control, due)])
        else:
            self._offer(seed_front(shop, self.objectives, budget, control))

    def _evaluate(self, sequence: tuple[int, ...]) -> Solution:
        first, second = self.view.shop.values(sequence, self.objectives)
        return Solution((first, second), sequence)

    def _offer(self, solutions: Iterable[Solution]) -> None:
        for solution in self.goal.offer(solutions):
            self.control.found(solution)
