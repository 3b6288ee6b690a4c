"""How a run's time, subproblems and proven points divide among its stages."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from typing import Any

from exactmo.core.ledger import Ledger
from exactmo.core.space import Values

STARTING, SEEDING, CHECKPOINT = "starting", "first solutions", "checkpoint"


@dataclass
class Stage:
    """``points`` are the Pareto points that it was the first to prove."""

    name: str
    seconds: float = 0.0
    subproblems: int = 0
    points: int = 0


class Stages:
    """Finding first solutions counts for the stage that follows, and a stage that recurs is one.

    ``spent`` gives the run's seconds and subproblems so far.
    """

    def __init__(self, ledger: Ledger, spent: Callable[[], tuple[float, int]]) -> None:
        self._ledger, self._spent = ledger, spent
        self._stages: dict[str, Stage] = {}
        self._proven: set[Values] = set()
        self._current, self._before = CHECKPOINT, spent()
        if ledger.solutions:
            self._close()
        self._current = STARTING

    def begin(self, name: str) -> None:
        if self._current not in (STARTING, SEEDING):
            self._close()
        self._current = name

    def to_stats(self) -> list[dict[str, Any]]:
        self._close()
        stages = (
            stage for stage in self._stages.values() if stage.name != CHECKPOINT or stage.points
        )
        return [asdict(replace(stage, seconds=round(stage.seconds, 3))) for stage in stages]

    def _close(self) -> None:
        stage = self._stages.setdefault(self._current, Stage(self._current))
        (seconds, subproblems), self._before = self._before, self._spent()
        stage.seconds += self._before[0] - seconds
        stage.subproblems += self._before[1] - subproblems
        unproven = {solution.values for solution in self._ledger.solutions} - self._proven
        proven = set(filter(self._ledger.proven, unproven))
        stage.points += len(proven)
        self._proven |= proven
