"""A walk along a front of two objectives, from its least first objective to its least second."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from exactmo.core.answers import Enumerated, Infeasible, Optimal, Stopped
from exactmo.core.control import Control
from exactmo.core.details import restored, stored
from exactmo.core.space import FIRST, SECOND, Box, Cut, Solution, Weights, nondominated

SNAPSHOT_FORMAT = {"format": "exactmo-walk", "version": 1}

Minimize = Callable[[Weights, Box], Optimal | Infeasible | Stopped]


def saved_state(format: Mapping[str, object], control: Control) -> dict[str, Any]:
    """A snapshot of another kind or version only costs time: the walk starts again."""
    try:
        saved = json.loads(bytes(control.load_snapshot() or b"{}"))
    except ValueError:
        return {}
    return saved if isinstance(saved, dict) and format.items() <= saved.items() else {}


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
        steps = saved_state(SNAPSHOT_FORMAT, control).get("steps", ())
        return cls(
            box, [Solution((one, two), restored(decision)) for (one, two), decision in steps]
        )

    def finish(self, minimize: Minimize, control: Control) -> Enumerated | Stopped:
        """One search per point, mostly: the least first objective under a cap on the second."""
        while not self.rest.empty:
            control.report(f"step {len(self.steps) + 1} along the front")
            answer = Stopped() if control.should_stop() else minimize(*self.next_subproblem())
            if isinstance(answer, Infeasible):
                break
            if isinstance(answer, Stopped):
                return Stopped((*self.steps, *answer.incumbents), (*self.cuts(), *answer.cuts))
            self.take(answer.solution, control)
        return Enumerated(tuple(nondominated(self.steps)))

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
        control.found(optimum)
        if self._sliding:
            self.steps[-2:] = [optimum]
        else:
            control.proved(Cut((optimum.values[0], self.rest.upper[1])))
            self.steps.append(optimum)
        if control.wants_snapshot():
            steps = [(step.values, stored(step.decision)) for step in self.steps]
            control.save_snapshot([json.dumps({**SNAPSHOT_FORMAT, "steps": steps}).encode()])

    def cuts(self) -> list[Cut]:
        caps = [self.box.upper[1], *(step.values[1] for step in self.steps)]
        return [Cut((step.values[0], cap)) for step, cap in zip(self.steps, caps, strict=False)]

    @property
    def _sliding(self) -> bool:
        return len(self.steps) > 1 and self.steps[-1].values[0] == self.steps[-2].values[0]
