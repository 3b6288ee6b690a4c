"""A file of points, split into rows and cells but not yet read as objective values."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from exactmo.core.account import Entry
from exactmo.core.scale import Number
from exactmo.validation.runs import WrittenSequence


@dataclass(frozen=True)
class PointRow:
    """One point. Rows with the same ``algorithm`` and ``run`` belong together."""

    cells: Sequence[str]
    place: str
    sequences: tuple[WrittenSequence, ...] = ()
    run: str = ""
    algorithm: str | None = None


@dataclass(frozen=True)
class Origin:
    """What one of our own front files says about itself.

    Attributes:
        open_corners: the best corners of a partial front's open boxes.
    """

    instance_name: str
    sha256: str
    complete: bool
    open_corners: tuple[tuple[Number, ...], ...] = ()


@dataclass(frozen=True)
class PointFile:
    """At least one row.

    Attributes:
        titles: one for each column; empty where the file has none. Sequences that come with no
            values have no columns.
        candidates: the columns that may hold an objective.
        numbering: how its sequences count, where the format fixes that.
        account: how it was read, each entry after the file or folder that it is about.
    """

    name: str
    rows: Sequence[PointRow]
    titles: Sequence[str]
    candidates: Sequence[int]
    decimal_mark: str = "."
    numbering: str | None = None
    origin: Origin | None = None
    account: tuple[tuple[str, Entry], ...] = ()
