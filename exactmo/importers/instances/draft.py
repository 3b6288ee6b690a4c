"""What a layout's reader hands back, and the checks on each number that goes into it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import ROUND_HALF_UP, Decimal
from typing import TYPE_CHECKING, Any

from exactmo.core.account import Entry
from exactmo.core.errors import InputError
from exactmo.core.scale import Number
from exactmo.flowshop.attributes import Attribute
from exactmo.flowshop.calendar import Calendar
from exactmo.flowshop.instance import MAX_DECIMALS, MAX_VALUE, exact_number

if TYPE_CHECKING:
    from exactmo.importers.instances.vocabulary import Status

Rows = Sequence[Sequence[Number]]


@dataclass
class Draft:
    """The arguments of an ``Instance``, and what else the file tells.

    Attributes:
        attributes: a value for each job. Only a due date may be None: that job is never late.
        unit: that of all its numbers, and ``written_in`` the one that its times were given in.
        families: each job's label in a from/to table of setups.
        dated: whether a date or a time of day was counted from the start date.
        calendar, due_dates: as in ``Reading``, if the file has dates.
        rules: further keywords of ``Instance``, from ``flowshop/fields.py``.
        statuses: by job name, also of the jobs that were left out for theirs.
        joined: as in ``Reading``.
    """

    times: Sequence[Sequence[Number | None]]
    attributes: dict[Attribute, Sequence[Number | None]] = field(default_factory=dict)
    job_names: Sequence[str] | None = None
    machine_names: Sequence[str] | None = None
    name: str | None = None
    unit: str | None = None
    setups: Sequence[Rows] | None = None
    variant: str = "buffered"
    families: Sequence[str] | None = None
    written_in: str | None = None
    dated: bool = False
    calendar: Calendar | None = None
    due_dates: Sequence[datetime | None] | None = None
    account: list[Entry] = field(default_factory=list)
    rules: dict[str, Any] = field(default_factory=dict)
    statuses: Mapping[str, Status] = field(default_factory=dict)
    joined: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @property
    def work(self) -> list[list[Number]]:
        """The times, with zero where a machine is skipped."""
        return [[time or 0 for time in row] for row in self.times]

    def given(self, attribute: Attribute) -> list[Number]:
        """The values of the jobs that have one."""
        return [value for value in self.attributes.get(attribute, ()) if value is not None]


def of_each_job(setups: Sequence[Number]) -> Rows:
    """A machine's matrix, where each job's setup is the same whichever job came before."""
    return [setups] * len(setups)


def accepted(number: Number, attribute: Attribute | None, round_to: int | None) -> Number:
    """An attribute's value, or else a time, checked while its place in the file is known."""
    what = attribute.name if attribute else "time"
    if number < 0 and not (attribute and attribute.signed):
        raise InputError(f"the {what} {number} is negative")
    if not -MAX_VALUE < number < MAX_VALUE:
        return exact_number(number)  # which refuses it
    if isinstance(number, int):
        return number
    number = rounded(number, round_to)
    if number != rounded(number, MAX_DECIMALS):
        raise InputError(
            f"the {what} {number:.12} has more than {MAX_DECIMALS} decimal places; "
            "say how many to keep with --round-to"
        )
    return exact_number(number)


def rounded(number: Number, places: int | None) -> Number:
    """Halves go up, as in a spreadsheet."""
    if places is None or isinstance(number, int):
        return number
    return number.quantize(Decimal(10) ** -places, ROUND_HALF_UP)


def counts_up(numbers: Sequence[object]) -> bool:
    """Whether these are 0, 1, 2, ... or 1, 2, 3, ..., as numbers or as text."""
    texts = [str(number).removesuffix(".0").lstrip("0") or "0" for number in numbers]
    return any(texts == list(map(str, range(first, first + len(texts)))) for first in (0, 1))
