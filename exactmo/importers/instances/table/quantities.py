"""A job's time on a machine from its quantity, and a time per piece or a rate."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction

from exactmo.core.account import Entry, noted
from exactmo.core.errors import InputError
from exactmo.core.scale import Number
from exactmo.flowshop.calendar import SECONDS, Calendar
from exactmo.importers.instances.options import ReadOptions
from exactmo.importers.instances.table.columns import ColumnRoles
from exactmo.importers.instances.table.view import is_dash
from exactmo.importers.instances.vocabulary import Role, pieces_per_time, time_per_pieces
from exactmo.importers.instances.working_time import check_unit

_LONG = 30 * 60  # seconds; where the mean time is longer, whole minutes are fine enough


def whole_times(
    columns: ColumnRoles,
    number: Callable[[int, int], Number],
    options: ReadOptions,
    calendar: Calendar | None,
    account: list[Entry],
) -> dict[tuple[int, int], tuple[Number, str | None]]:
    """By row and column, with their unit. ``number`` reads a cell."""
    view, quantity = columns.view, columns.single.get(Role.QUANTITY)
    seconds: dict[tuple[int, int], Fraction] = {}
    for column in columns.by_quantity():
        assert quantity is not None
        rate = pieces_per_time(columns.label(column))
        unit, pieces = time_per_pieces(columns.label(column)) or (rate or "", 1)
        check_unit(calendar, [unit])
        for row in view.rows:
            if (text := view.cell(row, column)) and not is_dash(text):
                cell = Fraction(number(row, column))
                if rate and not cell:
                    raise InputError(f"{view.place(row, column)}: at a rate of 0, no job ends")
                each = SECONDS[unit] * (1 / cell if rate else cell / pieces)
                seconds[row, column] = each * Fraction(number(row, quantity))
    if not seconds:
        return {}
    times, asked = seconds.values(), options.get("time_unit")
    is_long = sum(times) > _LONG * len(times) and any(time % 1 for time in times)
    in_minutes = asked != "seconds" and (asked or is_long or not any(t % 60 for t in times))
    unit = "minutes" if in_minutes else "seconds"
    rounded = f", rounded up to whole {unit}" * any(time % SECONDS[unit] for time in times)
    account.append(noted(f"times are for each job's whole quantity{rounded}"))
    return {cell: (math.ceil(time / SECONDS[unit]), unit) for cell, time in seconds.items()}
