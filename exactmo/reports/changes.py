"""What moved since the previous plan, for people."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from exactmo.core.scale import Number
from exactmo.core.wording import counted
from exactmo.decision.moves import Move
from exactmo.flowshop.instance import Instance, exact_number
from exactmo.reports.table import Cell, Table

_WORDS = {
    "new": "new",
    "removed": "removed",
    "moved": "moved in the order",
    "reassigned": "on another machine",
    "earlier": "done earlier",
    "later": "done later",
}


def moves_text(moves: Sequence[Move]) -> str:
    counts = Counter(move.change for move in moves)
    parts = (f"{counted(counts[each], 'job')} {_WORDS[each]}" for each in _WORDS if counts[each])
    return ", ".join(parts) or "none"


def moves_table(instance: Instance, moves: Sequence[Move]) -> Table:
    reading = instance.reading

    def moment(time: Number | None) -> Cell:
        return reading.dates(time, time)[1] if reading.calendar and time is not None else time

    def delay(move: Move) -> Cell:
        if move.end is None or move.previous_end is None:
            return None
        return exact_number(move.end - move.previous_end)

    def machines(move: Move) -> list[Cell]:
        text = ", ".join(f"{old} to {new}" for old, new in move.machines)
        return [text or None] if instance.parallel else []

    header = [
        "job",
        "change",
        "was at",
        "position",
        "was to end",
        "end",
        reading.titled("later by"),
    ]
    return Table(
        header + ["machines"] * bool(instance.parallel),
        [
            [*move[:4], moment(move.previous_end), moment(move.end), delay(move), *machines(move)]
            for move in moves
        ],
    )
