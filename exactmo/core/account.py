"""The account of a reading: what each part of a file was taken for, and on what evidence.

No reader can know every layout, but it can say what it did. The account travels with the problem
and its results, so that a proof is never shown without what was left out or only guessed.
"""

from __future__ import annotations

from collections.abc import Iterable
from enum import StrEnum
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from exactmo.core.errors import InputError, warn


class Evidence(StrEnum):
    FLAG = "flag"  # the user's word
    HEADER = "header"  # a header, label, keyword or field name that is known
    CONTENT = "content"  # what the part holds, or a check of the file's structure
    POSITION = "position"  # where it stands, and nothing else


class Level(StrEnum):
    DETAIL = "detail"  # only ``show`` and JSON list it
    NOTE = "note"  # every command that reads the file tells it
    WARNING = "warning"  # the reading may be wrong


class Entry(NamedTuple):
    """One sentence of an account. The functions below make each kind.

    Attributes:
        part: a column, row, sheet, field or block; None if the entry is about no single part.
        taken_for: None if the part was left out.
        evidence: for that use, or that leaving the part out changes nothing; None if there is none.
    """

    text: str
    level: Level
    part: str | None = None
    taken_for: str | None = None
    evidence: Evidence | None = None

    @property
    def is_caveat(self) -> bool:
        """Whether it must stand beside a result."""
        unsure = self.part and (self.taken_for is None or self.evidence is Evidence.POSITION)
        return self.level is Level.WARNING or (self.level is Level.NOTE and bool(unsure))

    def within(self, place: str | PathLike[str]) -> Entry:
        """For a part of another file or sheet than the main one. Results name no folders."""
        place = Path(place).name
        return self._replace(
            text=f"{place}: {self.text}", part=self.part and f"{place}: {self.part}"
        )


Account = tuple[Entry, ...]


def taken(part: str, what: str, evidence: Evidence, *, told: bool = False, more: str = "") -> Entry:
    """A part whose use is not in doubt. If ``told``, commands say so in a note."""
    text = f"took {part} for {what}" + (more and f"; {more}")
    return Entry(text, Level.NOTE if told else Level.DETAIL, part, what, evidence)


def guessed(part: str, what: str, advice: str, *, though: str = "") -> Entry:
    """A part that may as well be something else. The ``advice`` names the flag that settles it."""
    text = f"took {part} for {what}{though and f', though {though}'}; {advice}"
    return Entry(text, Level.WARNING, part, what, Evidence.POSITION)


def left_out(part: str, why: str, harmless: Evidence | None = None) -> Entry:
    """A warning, unless there is evidence that the part does not bear on the problem."""
    level = Level.NOTE if harmless else Level.WARNING
    return Entry(f"left out {part}: {why}", level, part, None, harmless)


def noted(text: str) -> Entry:
    """A fact about the whole reading, such as its unit."""
    return Entry(text, Level.NOTE)


def doubted(text: str) -> Entry:
    """A warning about the whole reading."""
    return Entry(text, Level.WARNING)


def notes_of(account: Iterable[Entry]) -> tuple[str, ...]:
    return tuple(entry.text for entry in account if entry.level is not Level.DETAIL)


def warnings_of(account: Iterable[Entry]) -> list[str]:
    return [entry.text for entry in account if entry.level is Level.WARNING]


def announce(account: Iterable[Entry], place: str, strict: bool = False) -> None:
    """Issues the warnings or, if ``strict``, refuses a reading that has any."""
    texts = warnings_of(account)
    if strict and texts:
        raise InputError(f"{place}: --strict refuses a reading with a warning: {'. '.join(texts)}")
    for text in texts:
        warn(f"{place}: {text}")
