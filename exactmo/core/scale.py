"""Exact conversion between the solver's minimised integers and the user's units."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

Number = int | Decimal


class Scale(NamedTuple):
    """A user's value is the solver's, shifted by ``decimals`` places and negated if maximised.

    With a ``divisor`` it is also divided by that, and then rounded to ``places`` decimals. Those
    tell any two of the solver's values apart, so ``to_solver`` gives the exact one back.
    """

    decimals: int = 0
    maximized: bool = False
    divisor: int = 1

    @property
    def unit(self) -> int:
        """The solver's value of a user's 1."""
        return self.divisor * int(10**self.decimals)

    @property
    def places(self) -> int:
        return self.decimals if self.divisor == 1 else max(6, len(str(self.unit)) + 2)

    def to_user(self, value: int) -> Number:
        """An ``int`` where the result is whole, else a ``Decimal`` with no trailing zeros."""
        value, decimals = -value if self.maximized else value, self.places
        if self.divisor > 1:
            value = (2 * value * 10**decimals + self.unit) // (2 * self.unit)
        while decimals and value % 10 == 0:
            value, decimals = value // 10, decimals - 1
        return Decimal(f"{value}e-{decimals}") if decimals else value

    def to_solver(self, value: Number) -> Fraction:
        """A fraction, since a user's number may fall between two of the solver's."""
        scaled = Fraction(value) * self.unit
        if self.divisor > 1 and abs(scaled - round(scaled)) * 10**self.places <= self.unit:
            scaled = Fraction(round(scaled))
        return -scaled if self.maximized else scaled

    def as_printed(self, value: Number) -> Number:
        """A value that has more places than ``to_user`` gives, cut to those if it is the same."""
        exact = self.to_solver(value) if self.divisor > 1 else None
        return self.to_user(int(exact)) if exact is not None and exact.denominator == 1 else value


def maximized_axes(scales: Iterable[Scale]) -> tuple[int, ...]:
    return tuple(axis for axis, scale in enumerate(scales) if scale.maximized)


def turned(axes: Collection[int], values: Iterable[Number]) -> tuple[Number, ...]:
    """Negated on the maximised ``axes``, so that less is better; the same turns them back."""
    return tuple(-value if axis in axes else value for axis, value in enumerate(values))


def to_user(scales: Iterable[Scale], values: Iterable[int]) -> tuple[Number, ...]:
    return tuple(scale.to_user(value) for scale, value in zip(scales, values, strict=True))
