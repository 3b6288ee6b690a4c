"""``approximate`` for a shop with several factories or speeds."""

from __future__ import annotations

import time
from dataclasses import dataclass

from exactmo.backends.distributed.greedy import Greedy
from exactmo.backends.distributed.modes import Modes
from exactmo.backends.native.helper_control import HelperControl
from exactmo.core.control import Control
from exactmo.core.errors import InputError
from exactmo.heuristics.experiment import Experiment, Findings


@dataclass(frozen=True)
class DistributedExperiment(Experiment):
    def __post_init__(self) -> None:
        Modes(self.instance.shop, self.objectives)  # which refuses a shop past its limits
        if self.algorithm != "default":
            raise InputError(
                f"{self.algorithm} does not support several factories or speeds; use default"
            )

    def search(self, seed: int, control: Control) -> Findings:
        deadline = None if self.seconds is None else time.monotonic() + self.seconds
        greedy = Greedy(Modes(self.instance.shop, self.objectives), seed=seed)
        left = (self.evaluations or 2**62) - greedy.evaluations
        found = greedy.run(left, HelperControl(deadline=deadline, parent=control))
        stopped = greedy.evaluations < (self.evaluations or 2**62)
        return Findings([(s.values, s.decision) for s in found], greedy.evaluations, stopped)
