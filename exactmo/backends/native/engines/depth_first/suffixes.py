"""Makespan against total tardiness, by a depth-first search that mostly grows suffixes.

Where no job can be late in the first half of a schedule, prefixes are all alike and too many, while
a few jobs at the end settle most of the tardiness. Where jobs are late from the start, the sweep is
far better. So the two take turns on the same goal.
"""

from collections.abc import Sequence
from fractions import Fraction

from exactmo._native.depth_first import Staircase, TardinessExplorer
from exactmo.backends.native.engines.depth_first.shared import SharedTree
from exactmo.backends.native.engines.depth_first.tree import BEYOND
from exactmo.backends.native.gap_schedule import GapSchedule, Stage
from exactmo.backends.native.goal import Goal, as_margin
from exactmo.backends.native.model import Property, properties_of
from exactmo.backends.native.portfolio import Engine
from exactmo.backends.native.task import Task
from exactmo.core.space import Solution
from exactmo.flowshop.objectives import Objective

MOST_JOBS = 128  # the bits in a set of the one-machine solver
MOST_MACHINES = 20


class TardinessTree(SharedTree[TardinessExplorer]):
    """Offers ``goal`` each sequence that improves it by over ``margin``, until ``exhausted``."""

    objective = Objective.TOTAL_TARDINESS
    goal: Goal

    def start(self, goal: Goal, margin: Fraction) -> None:
        self.goal, self.margin = goal, margin
        self.follow_goal()
        self.resume([[]])

    def target(self) -> tuple[Goal, Fraction]:
        steps = self.parameters.portfolio.cutoff_steps
        return Goal(self.goal.box, self.goal.weights, steps), self.margin

    def learn(self, known: Sequence[Solution]) -> None:
        if self.goal.offer(known):
            self.follow_goal()

    @property
    def incumbents(self) -> Sequence[Solution]:
        return self.goal.known

    def follow_goal(self) -> None:
        corners = self.goal.most(self.margin)
        if self.objectives[0] is not Objective.MAKESPAN:
            corners = [(makespan, tardiness) for tardiness, makespan in reversed(corners)]
        self._staircase = Staircase(
            (max(-1, min(makespan, BEYOND)), max(-1, min(tardiness, BEYOND)))
            for makespan, tardiness in corners
        )

    def _explorer(self, memory: int) -> TardinessExplorer:
        return TardinessExplorer(self.types, self.due, memory)

    def _advance(self, explorer: TardinessExplorer, work: int) -> None:
        if types := explorer.advance(self._staircase, work):
            solution = self._solution(types)
            with self._lock:
                self._news += self.goal.offer([solution])
                self.follow_goal()


class SuffixSearch(Engine):
    """Searches the tree with ever smaller margins."""

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._tuning = task.parameters.trees
        self._schedule = GapSchedule(task.control, task.parameters)
        self._turn = self._tuning.first_work
        self._seconds, self._foreseen = 0.0, float(self._turn)  # spent on this margin; its work
        control = task.tree_control()
        control._pool = task.control._pool
        self.tree = TardinessTree(task.shop, task.objectives, control, task.parameters)
        self.tree.start(task.goal, max(as_margin(self._tuning.first_margin), self._schedule.final))

    @classmethod
    def applies(cls, task: Task) -> bool:
        pair = set(task.objectives) == {Objective.MAKESPAN, Objective.TOTAL_TARDINESS}
        small = task.shop.jobs <= MOST_JOBS and task.shop.machines <= MOST_MACHINES
        plain = {Property.PLAIN, Property.ANY_ORDER} <= properties_of(task.shop, *task.objectives)
        return task.anytime and pair and small and plain

    def gap(self) -> Fraction:
        return self._schedule.reached

    def step(self, credit: float) -> None:
        task, tree, began = self.task, self.tree, self.task.clock.now()
        tree.follow_goal()
        tree.search(self._turn)
        seconds = task.clock.now() - began
        self._seconds += seconds
        task.control.report(f"growing suffixes, {tree.nodes:,} nodes")
        self._plan()
        # A goal that takes this search long pays for the sweep's tables too.
        task.kernel.effort += int(seconds * self._tuning.table_credit)
        task.selection.invest(task.kernel.effort)

    def _plan(self) -> None:
        """Goes on to the next margin once this is proven, or back to a wider one if it is late."""
        task, tree, schedule, tuning = self.task, self.tree, self._schedule, self._tuning
        if tree.exhausted:
            task.goal.close(tree.margin, task.control)
            stage = Stage(tree.margin, max(tree.work, tuning.first_work), self._seconds)
            (margin, self._foreseen), self._seconds = schedule.after(stage), 0.0
            tree.start(task.goal, margin)
            return
        self._turn = min(2 * self._turn, tuning.longest_suffix_turn // task.shop.machines)
        overrun = tuning.final_overrun if tree.margin == schedule.final else tuning.overrun
        late = self._seconds > task.clock.until(schedule.deadline) / 3
        if (late or tree.work > overrun * self._foreseen) and tree.explored < 0.2:
            # From the root again, since a smaller region also branches better.
            tree.start(task.goal, as_margin((2 * tree.margin + schedule.reached) / 3))
            self._foreseen, self._seconds = 1.5 * self._foreseen, 0.0
