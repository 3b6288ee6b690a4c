"""What a layout's reader hands back, and the checks on each number that goes into it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal

from exactmo.core.errors import InputError
from exactmo.core.scale import Number
from exactmo.flowshop.instance import MAX_DECIMALS, MAX_VALUE, exact_number


@dataclass
class Draft:
    """The arguments of an ``Instance``. ``name`` is set only if the file gives one."""

    times: Sequence[Sequence[Number]]
    due: Sequence[Number] | None = None
    weights: Sequence[Number] | None = None
    job_names: Sequence[str] | None = None
    machine_names: Sequence[str] | None = None
    name: str | None = None
    notes: list[str] = field(default_factory=list)


def accepted(number: Number, what: str, round_to: int | None) -> Number:
    """A ``time``, ``due date`` or ``weight``, checked while its place in the file is known."""
    if number < 0 and what != "due date":
        raise InputError(f"the {what} {number} is negative")
    if isinstance(number, Decimal) and abs(number) < MAX_VALUE:
        if round_to is not None:
            number = number.quantize(Decimal(10) ** -round_to, ROUND_HALF_UP)
        elif number != round(number, MAX_DECIMALS):
            raise InputError(
                f"the {what} {number:.12} has more than {MAX_DECIMALS} decimal places; "
                "say how many to keep with --round-to"
            )
    return number if isinstance(number, int) and abs(number) < MAX_VALUE else exact_number(number)


def counts_up(numbers: Sequence[object]) -> bool:
    """Whether these are 0, 1, 2, ... or 1, 2, 3, ..., as numbers or as text."""
    return any(
        all(
            str(number).lstrip("0") == str(at).lstrip("0")
            for at, number in enumerate(numbers, first)
        )
        for first in (0, 1)
    )
