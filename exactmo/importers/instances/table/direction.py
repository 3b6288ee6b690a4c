"""Whether the jobs of a table run down or across."""

from __future__ import annotations

from collections.abc import Sequence

from exactmo.core.account import Entry, guessed
from exactmo.core.errors import InputError
from exactmo.documents.text import quoted
from exactmo.importers.instances import vocabulary
from exactmo.importers.instances.draft import counts_up
from exactmo.importers.instances.options import COLUMN_OPTIONS, ReadOptions
from exactmo.importers.instances.table.header import Header
from exactmo.importers.instances.table.view import TableView, is_value


def jobs_run_in(view: TableView, header: Header, options: ReadOptions, account: list[Entry]) -> str:
    """``rows`` or ``columns``, from the labels along the top and down the side of the body."""
    first = _first_column(view)
    corner = header.labels.get(first, "")
    top = [label for column, label in header.labels.items() if label and column != first]
    side = [text for text in view.column(first) if text]
    if given := options.get("jobs_in") or _by_flags(top, side, options):
        return given
    way = _by_labels(corner, top, side)
    if way == "rows" and _may_run_across(corner, top, side):
        advice = "--jobs-in rows confirms it, and --jobs-in columns makes it a machine"
        account.append(guessed(f"each row, such as {quoted(side[0])},", "a job", advice))
    if way is None and len(view.rows) * len(view.columns) > 1:
        raise InputError(
            "each row may be a job (--jobs-in rows) or a machine (--jobs-in columns), "
            "and no label tells which; choose one"
        )
    return way or "rows"


def _first_column(view: TableView) -> int:
    return next(column for column in view.columns if any(view.column(column)))


def _by_flags(top: Sequence[str], side: Sequence[str], options: ReadOptions) -> str | None:
    """The jobs run across only if a flag names a label of the side; a number means a column."""
    given: dict[str, object] = dict(options)
    named = {
        str(name).strip().casefold()
        for option in COLUMN_OPTIONS
        if (value := given.get(option)) is not None
        for name in (value if isinstance(value, list | tuple) else str(value).split(","))
    }
    if any(map(str.isdecimal, named)) or named.intersection(map(str.casefold, top)):
        return "rows"
    return "columns" if named.intersection(map(str.casefold, side)) else None


def _by_labels(corner: str, top: Sequence[str], side: Sequence[str]) -> str | None:
    said = vocabulary.corner_says(corner)
    rows, columns = _signs(top, side), _signs(side, top)
    if rows > columns or (said == "rows" and (rows or any(map(vocabulary.is_operation, top)))):
        return "rows"
    if columns > rows:
        return "columns"
    if _are_operations(top) != _are_operations(side):
        way = "rows" if _are_operations(top) else "columns"
        return way if said in (None, way) else None
    return said or ("rows" if corner else None)


def _may_run_across(corner: str, top: Sequence[str], side: Sequence[str]) -> bool:
    """Whether rows were taken for jobs on little more than that this is the custom."""
    if min(len(top), len(side)) < 2 or all(map(is_value, side)) or _signs(top, side):
        return False
    along, down = (sum(map(vocabulary.suggests_machine, each)) / len(each) for each in (top, side))
    if along or down:
        return down > along
    lettered = vocabulary.in_series(top)[0] and not vocabulary.in_series(side)[0]
    return lettered or vocabulary.corner_says(corner) != "rows"


def _signs(machines: Sequence[str], jobs: Sequence[str]) -> int:
    """How many signs there are that these are the labels of the machines and of the jobs."""
    others = [label for label in machines if not vocabulary.names_attribute(label)]
    return (
        (0 < len(others) < len(machines))
        + (2 * sum(map(vocabulary.is_numbered_machine, others)) > len(others))
        + (2 * sum(map(vocabulary.is_numbered_job, jobs)) > len(jobs))
    )


def _are_operations(labels: Sequence[str]) -> bool:
    return 2 * sum(map(vocabulary.is_operation, labels)) > max(2, len(labels))


def turned(view: TableView, header: Header) -> tuple[TableView, Header]:
    """The table with its jobs in rows. Its first column becomes the header, if it is labels."""
    first = _first_column(view)
    side, corner = view.column(first), header.labels.get(first)
    result = view.with_rows([*header.rows[-1:], *view.rows]).turn()
    labelled = not all(map(is_value, side)) or corner == "" or vocabulary.corner_says(corner or "")
    if labelled or (len(side) > 4 and counts_up(side)):
        labels = dict(zip(view.rows, side, strict=True))
        return result, Header([first], {**dict.fromkeys(header.rows[-1:], ""), **labels})
    return result, Header([], dict.fromkeys(header.rows[-1:], ""))
