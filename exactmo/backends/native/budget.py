"""When tables and incumbents are worth their cost, and how much memory is left for labels."""

from __future__ import annotations

from exactmo.backends.native.kernel import View
from exactmo.core.control import Control

UNLIMITED = 8 << 30  # bytes, for a call that was given no limit
TABLE_SHARE = 0.6  # of the memory
SCRATCH_SHARE = 0.15  # for the threads' working space, and what the allocator loses
TABLE_PAYS_AT = 0.25  # of its cost, spent or about to be spent on searching without it


def allowance(control: Control) -> int:
    return UNLIMITED if control.memory is None else control.memory


def label_room(view: View, control: Control) -> int:
    """The bytes that all the labels of this call may take."""
    tables = sum(bounds.memory_share(control) for bounds in view.kernel.bounds)
    return int((allowance(control) - tables) * (1 - SCRATCH_SHARE))


def build_tables(view: View, effort: int, memory: int, held: int, control: Control) -> None:
    """Builds each table that this much searching pays for, cheapest first.

    ``held`` of the ``memory`` is taken by labels.
    """
    for bounds in sorted(view.bounds, key=lambda bounds: bounds.table_effort()):
        if effort >= TABLE_PAYS_AT * bounds.table_effort():
            taken = sum(each.table_size for each in view.kernel.bounds)
            room = min(int(memory * TABLE_SHARE), memory - 2 * held) - taken
            if machines := bounds.table_machines(max(0, room)):
                control.report("building a table of bounds")
                bounds.build_table(machines, control)
