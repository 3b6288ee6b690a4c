"""A pandas data frame as a grid, so that it is read as its CSV file would be."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import timedelta
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

from exactmo.core.errors import InputError

if TYPE_CHECKING:  # every call asks whether it has a frame, and few need the readers
    from exactmo.importers.grid import Grid


@runtime_checkable
class DataFrameLike(Protocol):
    """What is used of ``pandas.DataFrame``, which is slow to load."""

    @property
    def columns(self) -> Any: ...
    @property
    def index(self) -> Any: ...
    @property
    def iloc(self) -> Any: ...
    @property
    def attrs(self) -> Any: ...


def frame_grid(frame: DataFrameLike, prefix: str, index: bool) -> Grid:
    """Rows are numbered from 0, as by ``iloc``. With ``index``, the index is the first columns.

    Without it, a title that is a number gets the ``prefix``, lest it be taken for data.
    """
    from exactmo.importers.grid import MAX_CELLS, Grid
    from exactmo.importers.numbers import is_number

    if len(frame.index) * len(frame.columns) > MAX_CELLS:
        raise InputError(f"the data frame is past the limit of {MAX_CELLS:,} cells")
    titles = list(map(_text, frame.columns))
    columns = [frame.iloc[:, place].array for place in range(len(titles))]
    if index:
        titles[:0] = map(_text, frame.index.names)
        columns[:0] = map(frame.index.get_level_values, range(frame.index.nlevels))
    else:
        titles = [prefix + title if is_number(title) else title for title in titles]
    rows = [titles, *(list(map(_text, row)) for row in zip(*columns, strict=True))]
    return Grid(rows, list(range(-1, len(rows) - 1)), ",", row_noun="row")


def _text(value: object) -> str:
    """A list, such as a sequence or a title of several levels, becomes its words."""
    from pandas import isna

    from exactmo.importers.workbook import cell_text

    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return " ".join(map(_text, value)).strip()
    if isna(value):
        return ""
    return cell_text(value) if isinstance(value, timedelta) else str(value).strip()
