"""One run of an algorithm as the user asked for it, and its front."""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from exactmo.core.control import Control
from exactmo.core.front import Ending, Front, Point
from exactmo.core.space import Decision, Values
from exactmo.core.version import STAMP
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.objectives import Objective
from exactmo.heuristics.algorithms import ALGORITHMS
from exactmo.heuristics.annealing import annealed
from exactmo.heuristics.search import LocalSearch, solutions


class Findings(NamedTuple):
    """``stopped`` says whether the search ended before its evaluations were used."""

    points: Sequence[tuple[Values, Decision]]
    evaluations: int
    stopped: bool


@dataclass(frozen=True)
class Experiment:
    """Everything about a run but its seed. ``options`` are the algorithm's own keywords."""

    instance: Instance
    objectives: tuple[Objective, ...]
    algorithm: str
    evaluations: int | None
    seconds: float | None
    options: Mapping[str, object] = field(default_factory=dict)

    def search(self, seed: int, control: Control) -> Findings:
        if (shop := self.instance.shop).parallel:
            budget = self.evaluations, self.seconds
            front, used = annealed(shop, self.objectives, seed, *budget, control)
            points = [(each.values, each.decision) for each in front]
            return Findings(points, used, used != self.evaluations)
        search = LocalSearch(
            shop,
            self.objectives,
            seed=seed,
            evaluations=self.evaluations,
            seconds=self.seconds,
            should_stop=control.should_stop,
        )
        ALGORITHMS[self.algorithm].run(search, **self.options)
        return Findings(solutions(shop, search.archive), search.quota.used, search.quota.stopped)

    def run(self, seed: int, control: Control) -> Front:
        """At least one point, however soon ``control`` stops it, unless deadlines are missed."""
        started = time.monotonic()
        found = self.search(seed, control)
        scales = [self.instance.scale(objective) for objective in self.objectives]
        points = tuple(
            Point(
                tuple(scale.to_user(value) for scale, value in zip(scales, values, strict=True)),
                (sequence,),
            )
            for values, sequence in sorted(found.points)
        )
        stats = {
            "method": self.algorithm,
            **self.options,
            "seed": seed,
            "evaluations": found.evaluations,
            "seconds": round(time.monotonic() - started, 3),
            **STAMP,
        }
        ending = Ending("interrupted" if found.stopped and control.should_stop() else None)
        names = tuple(map(str, self.objectives))
        return Front(self.instance.source, names, "approximate", points, stats=stats, ending=ending)
