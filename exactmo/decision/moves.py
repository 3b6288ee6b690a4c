"""What a new plan changes of the previous one."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from exactmo.core.scale import Number
from exactmo.flowshop.schedule import Schedule, lane_of, lanes


class Move(NamedTuple):
    """Positions count from 1, and an end is that of the job's last operation.

    ``change`` is ``new``, ``removed``, ``moved`` to another place among the others, or else
    ``reassigned`` to another machine of a stage, or else ``earlier`` or ``later``. ``machines``
    has each change of machine, as the old one's name and the new one's.
    """

    job: str
    change: str
    previous_position: int | None
    position: int | None
    previous_end: Number | None
    end: Number | None
    machines: tuple[tuple[str, str], ...] = ()


def moves_of(schedule: Schedule) -> list[Move]:
    """In the order of the new plan. As few jobs as possible count as moved."""
    instance, earlier = schedule.instance, schedule.instance.reading.earlier
    ends = {instance.job_names[route[0].job]: route[-1].end for route in schedule.routes}
    places = {name: at for at, name in enumerate(earlier, 1)}
    in_place = _longest_rising([places[name] for name in ends if name in places])
    moves, changes = [], _changes_of_machine(schedule)
    for position, (name, end) in enumerate(ends.items() if earlier else (), 1):
        if name not in earlier:
            moves.append(Move(name, "new", None, position, None, end))
            continue
        before = earlier[name]
        shift = "later" if end > before else "earlier" if end < before else None
        shift = "reassigned" if (machines := changes.get(name, ())) else shift
        if change := shift if places[name] in in_place else "moved":
            moves.append(Move(name, change, places[name], position, before, end, machines))
    removed = (name for name in earlier if name not in ends)
    return [*moves, *(Move(n, "removed", places[n], None, earlier[n], None) for n in removed)]


def _changes_of_machine(schedule: Schedule) -> dict[str, tuple[tuple[str, str], ...]]:
    instance, changes = schedule.instance, dict[str, tuple[tuple[str, str], ...]]()
    names, copies = lanes(instance), instance.reading.earlier_copies
    for each in schedule.operations if copies else ():
        job, lane = instance.job_names[each.job], lane_of(each)
        if (before := (each.machine, copies.get((job, each.machine), lane[1]))) != lane:
            changes[job] = *changes.get(job, ()), (names[before], names[lane])
    return changes


def _longest_rising(numbers: Sequence[int]) -> set[int]:
    """A longest increasing subsequence, by patience sorting."""
    tails: list[int] = []
    before: dict[int, int | None] = {}
    for number in numbers:
        at = bisect_left(tails, number)
        before[number] = tails[at - 1] if at else None
        tails[at : at + 1] = [number]
    kept, last = set(), tails[-1] if tails else None
    while last is not None:
        kept.add(last)
        last = before[last]
    return kept
