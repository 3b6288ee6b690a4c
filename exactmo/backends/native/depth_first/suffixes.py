"""Makespan against total tardiness, by a depth-first search that mostly grows suffixes.

Where no job can be late in the first half of a schedule, prefixes are all alike and too many, while
a few jobs at the end settle most of the tardiness. Where jobs are late from the start, the sweep is
far better. So the two take turns on the same goal: see ``race``.
"""

from __future__ import annotations

import time
from collections.abc import Sequence
from fractions import Fraction

from exactmo._native.depth_first import Staircase, TardinessWalker
from exactmo.backends.native.depth_first.makespan import FIRST_EFFORT
from exactmo.backends.native.depth_first.tree import Tree
from exactmo.backends.native.depth_first.twins import Twins
from exactmo.backends.native.goal import EXACT, Goal, as_margin
from exactmo.backends.native.ladder import Ladder, Rung
from exactmo.core.control import Control
from exactmo.core.space import Solution
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Shop

MOST_JOBS = 128  # the bits in a set of the one-machine solver
MOST_MACHINES = 20
LONGEST_TURN = 2**25  # evaluations times machines: under a second
FIRST_MARGIN = Fraction(9, 10)
PATIENCE = (4, 16)  # times the work foreseen for a margin, before it gives way; for the last one
BEYOND = 2**62  # past every value, yet within a native integer


def suits(shop: Shop, objectives: Sequence[Objective]) -> bool:
    pair = set(objectives) == {Objective.MAKESPAN, Objective.TOTAL_TARDINESS}
    small = shop.jobs <= MOST_JOBS and shop.machines <= MOST_MACHINES
    return pair and small and not shop.features


class TardinessTree(Tree["TardinessWalker"]):
    """Offers ``goal`` each sequence that improves it by over ``margin``, until ``exhausted``."""

    def __init__(
        self, twins: Twins, objectives: Sequence[Objective], goal: Goal, control: Control
    ) -> None:
        super().__init__(twins, objectives, control)
        self.goal = goal
        self.start(EXACT)

    def start(self, margin: Fraction) -> None:
        """Begins again at the root."""
        self.margin = margin
        self.follow_goal()
        self._restart()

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

    def _walker(self, memory: int) -> TardinessWalker:
        twins = self.twins
        return TardinessWalker(twins.kinds, twins.due, memory)

    def _advance(self, walker: TardinessWalker, work: int) -> None:
        if kinds := walker.advance(self._staircase, work):
            solution = self._solution(kinds)
            with self._turn:
                self._news += self.goal.offer([solution])
                self.follow_goal()


class SuffixSearch:
    """Searches one goal with ever smaller margins. Others may improve it between two steps."""

    def __init__(
        self, shop: Shop, objectives: Sequence[Objective], goal: Goal, control: Control
    ) -> None:
        self.goal, self.control, self.ladder = goal, control, Ladder(control)
        self._turn, self._longest_turn = FIRST_EFFORT, LONGEST_TURN // shop.machines
        self._seconds = 0.0  # for this margin
        self._foreseen = float(FIRST_EFFORT)  # its work
        kind = TardinessTree
        if control._pool is not None:
            from exactmo.backends.native.depth_first.shared import SharedTardinessTree

            kind = SharedTardinessTree
        self.tree = kind(Twins(shop, Objective.TOTAL_TARDINESS), objectives, goal, control)
        self.tree.start(max(FIRST_MARGIN, self.ladder.lowest))

    def step(self) -> None:
        """One turn; the next is longer."""
        tree, began = self.tree, time.monotonic()
        tree.follow_goal()
        tree.search(self._turn, self.control.should_stop)
        for solution in tree.take_news():
            self.control.found(solution)
        self._seconds += time.monotonic() - began
        self.control.report(f"growing suffixes, {tree.nodes:,} nodes")
        if tree.exhausted:
            self.goal.close(tree.margin, self.control)
            rung = Rung(tree.margin, max(tree.work, FIRST_EFFORT), self._seconds)
            margin, self._foreseen = self.ladder.descend(rung)
            self._seconds = 0.0
            tree.start(margin)
            return
        self._turn = min(2 * self._turn, self._longest_turn)
        patience = PATIENCE[tree.margin == self.ladder.lowest]
        overdue = (
            tree.work > patience * self._foreseen or self._seconds > self.ladder.seconds_left / 3
        )
        if overdue and tree.explored < 0.2:
            # From the root again, since a smaller region also branches better.
            tree.start(as_margin((2 * tree.margin + self.ladder.reached) / 3))
            self._foreseen, self._seconds = 1.5 * self._foreseen, 0.0
