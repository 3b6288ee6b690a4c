"""The margins of an exact search that runs again and again, each time for a smaller gap."""

import math
from fractions import Fraction
from typing import NamedTuple

from exactmo.backends.native.goal import EXACT, as_margin
from exactmo.backends.native.parameters import Parameters
from exactmo.core.control import Control


class Stage(NamedTuple):
    """A margin that was proven, and what that took."""

    margin: Fraction
    work: float
    seconds: float


class GapSchedule:
    """Work grows about exponentially as the margin falls, so two stages foretell the next.

    A *stride* is the fall of the margin that multiplies the work by the parameter ``growth``.

    Attributes:
        final: the last margin: the gap that the run asks for, or none.
        deadline: by which a stage should end, if there is one.
    """

    def __init__(self, control: Control, parameters: Parameters) -> None:
        self.final, self.deadline = as_margin(control.gap), control.deadline
        self._tuning, self._clock = parameters.portfolio, parameters.clock
        self._stages: list[Stage] = []  # each lower than the one before
        self._stride = 0.0

    @property
    def reached(self) -> Fraction:
        return self._stages[-1].margin if self._stages else Fraction(1)

    @property
    def out_of_time(self) -> bool:
        """Whether the time left is too short even to repeat the last stage."""
        return bool(self._stages) and self._affordable() < self._tuning.usable_time

    def after(self, stage: Stage) -> tuple[Fraction, float]:
        """The next margin, and the work foreseen for it."""
        growth = self._tuning.growth
        if stage.margin <= self.final:  # the run goes on, so that gap was not enough
            self.final = EXACT
        if self._stages and stage.margin >= self.reached:  # it had to give up what it aimed at
            stage = stage._replace(margin=self._stages.pop().margin)
            self._stride /= 2
        else:
            self._stride = self._stride_after(stage)
        self._stride = max(self._stride, float(stage.margin) * self._tuning.least_stride)
        self._stages.append(stage)
        works = [each.work for each in self._stages[-3:]]
        has_trend = len(works) == 3 and 4 * works[0] < 2 * works[1] < works[2]
        most = math.log(max(self._affordable(), 1.5), growth)
        strides = most if most < 1.8 else 1  # if two stages would not fit, one takes all the time
        remaining = float(stage.margin - self.final) / self._stride
        if remaining <= min(self._tuning.longest_leap if has_trend else 1, most):
            return self.final, stage.work * growth ** max(remaining, 1)
        return as_margin(stage.margin - strides * self._stride), stage.work * growth**strides

    def _affordable(self) -> float:
        """How many times the last stage's work there is time for."""
        usable = self._tuning.usable_time * self._clock.until(self.deadline)
        return usable / max(self._stages[-1].seconds, 1e-6)

    def _stride_after(self, stage: Stage) -> float:
        if not self._stages:
            return float(stage.margin) / 8 or 1.0
        last = self._stages[-1]
        rise = math.log(stage.work / last.work, self._tuning.growth)
        stride = float(last.margin - stage.margin) / max(rise, 0.5)
        return min(max(stride, self._stride / 3), 2 * self._stride)
