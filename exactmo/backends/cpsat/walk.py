"""A walk along the front in a box, from its least first objective to its least second."""

from __future__ import annotations

import json
from dataclasses import dataclass

from exactmo.core.control import Control
from exactmo.core.space import FIRST, SECOND, Box, Cut, Solution, Weights

SNAPSHOT_FORMAT = {"format": "exactmo-cpsat-walk", "version": 1}


@dataclass
class Walk:
    """Each step has the least first objective of all that beat the step before in the second.

    So the steps hold every Pareto point passed so far, and a step is weakly dominated only if the
    next has the same first objective. They are also the snapshot from which a run resumes.
    """

    box: Box
    steps: list[Solution]

    @classmethod
    def resumed(cls, box: Box, control: Control) -> Walk:
        """A snapshot of another version only costs time: the walk starts again."""
        saved = json.loads(bytes(control.load_snapshot() or b"{}"))
        steps = saved["steps"] if SNAPSHOT_FORMAT.items() <= saved.items() else []
        return cls(box, [Solution((one, two), tuple(decision)) for (one, two), decision in steps])

    @property
    def rest(self) -> Box:
        """Where the next step lies."""
        if not self.steps:
            return self.box
        first, second = self.steps[-1].values
        return self.box.at_least(0, first).below(1, second)

    def next_subproblem(self) -> tuple[Weights, Box]:
        """After two steps that tie, goes straight to the best of them: there may be millions."""
        if not self._sliding:
            return FIRST, self.rest
        first, second = self.steps[-1].values
        return SECOND, Box(self.rest.lower, (first + 1, second + 1))

    def take(self, optimum: Solution, control: Control) -> None:
        """Records the answer to ``next_subproblem``."""
        if self._sliding:
            self.steps[-2:] = [optimum]
        else:
            self.steps.append(optimum)
        if control.wants_snapshot():
            steps = [(step.values, step.decision) for step in self.steps]
            control.save_snapshot([json.dumps({**SNAPSHOT_FORMAT, "steps": steps}).encode()])

    def cuts(self) -> list[Cut]:
        caps = [self.box.upper[1], *(step.values[1] for step in self.steps)]
        return [Cut((step.values[0], cap)) for step, cap in zip(self.steps, caps, strict=False)]

    @property
    def _sliding(self) -> bool:
        return len(self.steps) > 1 and self.steps[-1].values[0] == self.steps[-2].values[0]
