"""The checks on the lists and numbers that make an instance."""

from collections.abc import Iterable, Mapping, Sequence, Set
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from exactmo.core.errors import InputError
from exactmo.core.scale import Number

MAX_DECIMALS = 9
MAX_VALUE = 2**53  # every JSON reader and spreadsheet holds whole numbers up to here exactly


def exact_number(value: object) -> Number:
    """``value`` as an ``int`` if it is whole, else as a ``Decimal`` with no trailing zeros."""
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise InputError("the value is missing" if value is None else f"{value!r} is not a number")
    try:
        number = Decimal(int(value)) if isinstance(value, Integral) else Decimal(str(value))
    except ArithmeticError:
        raise InputError(f"{value} is not a decimal number") from None
    if not number.is_finite():
        raise InputError(f"{value} is not a finite number")
    if number.copy_abs() >= MAX_VALUE:
        raise InputError(
            f"{number:.3e} is too large: values must stay below 2^53, or could overflow"
        )
    if isinstance(value, float) and number != round(number, MAX_DECIMALS):
        number = Decimal(f"{value:.15g}")  # binary noise, as in 0.1 * 3
    if number == int(number):
        return int(number)
    if number != round(number, MAX_DECIMALS):
        raise InputError(f"{value} has more than {MAX_DECIMALS} decimal places; round it")
    return number.normalize()


def items(values: Iterable[Any], what: str) -> Sequence[Any]:
    if isinstance(values, list | tuple):
        return values
    if hasattr(values, "to_numpy"):  # a data frame iterates over its column names
        values = values.to_numpy()
    if not isinstance(values, str | bytes | Mapping | Set):
        try:
            return list(values)
        except TypeError:
            pass
    raise InputError(f"{what} must be a list, not {type(values).__name__}")


def numbers(values: Sequence[Any], place: str, signed: bool = False) -> tuple[Number, ...]:
    if {*map(type, values)} == {int} and 0 <= min(distinct := set(values)) <= max(
        distinct
    ) < MAX_VALUE:
        return tuple(values)  # as millions of setups are, which then need no copy
    checked = []
    for index, value in enumerate(values, 1):
        try:
            plain = type(value) is int and abs(value) < MAX_VALUE
            checked.append(value if plain else exact_number(value))
            if checked[-1] < 0 and not signed:
                raise InputError(f"{value} is negative")
        except InputError as error:
            raise InputError(f"{place} {index}: {error}") from None
    return tuple(checked)


def numbers_or_none(
    values: Sequence[Any], place: str, signed: bool = False
) -> tuple[Number | None, ...]:
    checked = numbers([0 if value is None else value for value in values], place, signed)
    return tuple(None if given is None else n for given, n in zip(values, checked, strict=True))
