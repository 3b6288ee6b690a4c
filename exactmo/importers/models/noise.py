"""The short decimals that writers meant, where they printed the doubles that they held."""

from __future__ import annotations

from decimal import Context, Decimal
from fractions import Fraction

from exactmo.models.linear import Exact, Limit

_FULL = Context(prec=200)


def meant_number(number: Decimal) -> Decimal:
    """0.3 for 0.30000000000000004. Any other number than a double in full stays as it is."""
    if _digits(number) not in (16, 17) or number == int(number):
        return number
    short = Decimal(f"{number:.15g}")
    return short if _digits(short) <= (13 if float(short) == float(number) else 9) else number


def is_long(width: Limit) -> bool:
    """Whether it has so many digits that it may be the difference of two doubles."""
    return isinstance(width, Fraction) and _digits(as_decimal(width)) > 9


def meant_width(side: Exact, width: Exact) -> Exact:
    """Of the range between ``side`` and ``side + width``.

    The writer subtracted two limits, so the noise has their size and not the width's: 100.6 less
    100.2 is 0.39999999999999147. It is therefore dropped from the other limit.
    """
    if not (isinstance(width, Fraction) and is_long(width)):
        return width
    size = as_decimal(max(abs(Fraction(side)), abs(side + width), abs(width)))
    unit = Fraction(10) ** (size.adjusted() - 13)
    units = round((side + width) / unit)
    meant = units * unit - side
    return meant if units % 100 == 0 and abs(meant - width) * 10**4 < abs(width) else width


def as_decimal(number: Exact) -> Decimal:
    return _FULL.divide(number.numerator, number.denominator)


def _digits(number: Decimal) -> int:
    return len(number.normalize(_FULL).as_tuple().digits)
