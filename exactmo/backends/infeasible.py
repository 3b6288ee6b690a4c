"""The backend of a shop whose rules evidently contradict each other."""

from collections.abc import Sequence

from exactmo.core.answers import Infeasible, Ties
from exactmo.core.backend import Backend
from exactmo.core.control import Control
from exactmo.core.space import Box, Values, Weights


class NoSequence(Backend):
    def __init__(self, objectives: int) -> None:
        self._objectives = objectives

    def space(self) -> Box:
        return Box((0,) * self._objectives, (1,) * self._objectives)

    def minimize(self, weights: Weights, box: Box, control: Control) -> Infeasible:
        return Infeasible()

    def ties(self, points: Sequence[Values], limit: int, control: Control) -> Sequence[Ties]:
        return ()
