"""Factories and speeds in the text of a sequence, as in ``J2@1.2 J1@0.8 | J3@1``.

A bar ends one factory's jobs. After ``@`` stands a job's speed, or that of each of its operations
between slashes.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from exactmo.core.details import details_of
from exactmo.core.errors import InputError
from exactmo.core.scale import Number
from exactmo.core.wording import number_text
from exactmo.flowshop.distributed import FACTORY, SPEED, are_indices
from exactmo.flowshop.fields import MAX_PARALLEL

_NAME = r'"(?P<quoted>(?:[^"]|"")*)"|(?P<bare>[^\s,;|@"\[\]()]+)'
_WORD = rf"(?P<bar>\|)|(?:{_NAME})(?:@(?P<speed>[^\s,;|\[\]()]*))?|(?P<stray>[@\"])"


class Placed(NamedTuple):
    """The jobs as they were written, and their details in that order."""

    words: list[Any]
    details: dict[str, list[Any]]

    def by_job(self, sequence: Sequence[int]) -> dict[str, list[Any]]:
        positions = sorted(range(len(sequence)), key=sequence.__getitem__)
        return {name: [row[at] for at in positions] for name, row in self.details.items()}


def placed_text(sequence: Sequence[int], names: Sequence[str], speeds: Sequence[Number]) -> str:
    """``names`` are those of the jobs along the sequence, ready to print."""
    details, factories = details_of(sequence), dict[int, list[str]]()
    for job, name in zip(sequence, names, strict=True):
        if SPEED in details and speeds:
            own = details[SPEED][job]
            row = [own] if isinstance(own, int) else own[: 1 if len(set(own)) == 1 else None]
            name = f"{name}@{'/'.join(number_text(speeds[each]) for each in row)}"
        factories.setdefault(details[FACTORY][job] if FACTORY in details else 0, []).append(name)
    count = max(*factories, FACTORY in details) + 1  # with no bar, the factories would be left open
    return " | ".join(" ".join(factories.get(at, ())) for at in range(count)).strip()


def check_placed(sequence: Sequence[int], speeds: int) -> None:
    """What ``placed_text`` needs of details that come without their shop."""
    for name, count in ((FACTORY, MAX_PARALLEL), (SPEED, speeds)):
        given = details_of(sequence).get(name, (0,) * len(sequence))
        rows = (
            row if name == SPEED and isinstance(row, tuple) and row else (row,) for row in given
        )
        if len(given) != len(sequence) or not all(are_indices(row, count) for row in rows):
            raise InputError(f'the detail "{name}" must have an index for each job')


def from_text(text: str, factories: int | None, speeds: Sequence[Number] | None) -> Placed | None:
    """None if the text has no mark that this shop gives a meaning."""
    found = list(re.finditer(_WORD, re.sub(r"^'(?=[=+@-])", "", text.strip())))
    has_bars = bool(factories) and any(each["bar"] for each in found)
    has_speeds = bool(speeds) and any(each["speed"] is not None for each in found)
    if not (has_bars or has_speeds):
        return None
    words, places, chosen, factory = [], [], [], 0
    for each in found:
        if each["bar"]:
            factory += 1
            continue
        if each["stray"] or (each["speed"] is None) == has_speeds:
            raise InputError(
                f"{each[0][:40]!r}: write every job with its speed, as J1@1.2, or none"
            )
        words.append(each["bare"] or each["quoted"].replace('""', '"'))
        places.append(factory)
        row = [
            speed_index(word, speeds or ())
            for word in (each["speed"] or "").split("/")
            if has_speeds
        ]
        chosen.append(row[0] if len(row) == 1 else row)
    return _placed(words, places, factories, {SPEED: chosen} if has_speeds else {}, has_bars)


def from_lists(items: Sequence[Any], factories: int | None) -> Placed | None:
    """From a list of jobs for each factory; None if it is anything else."""
    if not (factories and all(isinstance(each, list | tuple) for each in items)):
        return None
    places = [factory for factory, jobs in enumerate(items) for _ in jobs]
    return _placed([job for jobs in items for job in jobs], places, factories, {}, True)


def _placed(
    words: list[Any], places: list[int], factories: int | None, more: dict[str, Any], said: bool
) -> Placed:
    if max(places, default=0) >= (factories or 1):
        raise InputError(f"the sequence uses {max(places) + 1} factories, of {factories or 1}")
    return Placed(words, {FACTORY: places, **more} if said else more)


def speed_index(word: str, speeds: Sequence[Number]) -> int:
    if not re.fullmatch(r"\d{1,20}\.?\d{0,20}|\.\d{1,20}", word) or Decimal(word) not in speeds:
        listed = ", ".join(map(number_text, speeds))
        raise InputError(f"{word[:20]!r} is not one of the speeds {listed}")
    return speeds.index(Decimal(word))
