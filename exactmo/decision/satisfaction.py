"""The satisfaction function of Martel and Aouni, in the linear form that Allouche uses."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from exactmo.core.errors import InputError
from exactmo.core.scale import Number


@dataclass(frozen=True)
class Thresholds:
    """Three deviations from an objective's ideal value, in rising order.

    Satisfaction is 1 up to ``indifference``, and falls in a straight line to 0 at ``nil``. A point
    that deviates by more than ``veto`` is rejected; None rejects nothing.
    """

    indifference: Number
    nil: Number
    veto: Number | None

    def __post_init__(self) -> None:
        veto = self.nil if self.veto is None else self.veto
        if not 0 <= self.indifference <= self.nil <= veto:
            raise InputError("thresholds must rise: 0 <= indifference <= nil <= veto")

    def satisfaction(self, deviation: Number) -> Fraction:
        if deviation <= self.indifference:
            return Fraction(1)
        if deviation >= self.nil:
            return Fraction(0)
        return Fraction(self.nil - deviation) / Fraction(self.nil - self.indifference)

    def vetoes(self, deviation: Number) -> bool:
        return self.veto is not None and deviation > self.veto
