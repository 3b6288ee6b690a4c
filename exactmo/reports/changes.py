"""What moved since the previous plan, for people."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from exactmo.core.scale import Number
from exactmo.core.wording import counted
from exactmo.decision.moves import Move
from exactmo.flowshop.instance import Instance, exact_number
from exactmo.reports.table import Cell, Table

_WORDS = {"earlier": "done earlier", "later": "done later", "moved": "moved in the order"}


def moves_text(moves: Sequence[Move]) -> str:
    counts = Counter(move.change for move in moves)
    changes = (each for each in ("new", "removed", "moved", "earlier", "later") if counts[each])
    parts = (f"{counted(counts[each], 'job')} {_WORDS.get(each, each)}" for each in changes)
    return ", ".join(parts) or "none"


def moves_table(instance: Instance, moves: Sequence[Move]) -> Table:
    reading = instance.reading

    def moment(time: Number | None) -> Cell:
        return reading.dates(time, time)[1] if reading.calendar and time is not None else time

    def delay(move: Move) -> Cell:
        if move.end is None or move.previous_end is None:
            return None
        return exact_number(move.end - move.previous_end)

    return Table(
        ["job", "change", "was at", "position", "was to end", "end", reading.titled("later by")],
        [[*move[:4], moment(move.previous_end), moment(move.end), delay(move)] for move in moves],
    )
