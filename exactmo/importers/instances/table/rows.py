"""Tells the jobs from the titles above them and the notes below."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from exactmo.core.account import Entry, Evidence, guessed, left_out, taken
from exactmo.core.errors import InputError
from exactmo.importers.instances.table.header import Header
from exactmo.importers.instances.table.view import TableView, is_value
from exactmo.importers.instances.vocabulary import (
    Role,
    heads_machine_counts,
    names_attribute,
    role_of,
)

_MOST_NAMED = 6


def without_remarks(view: TableView, header: Header, account: list[Entry]) -> TableView:
    """The rows between the header and the notes. No row is left out without a word."""
    counts = view.value_counts
    if header.rows:
        start = header.rows[-1] + 1
    else:
        most = max(counts.values())
        start = next(row for row in view.rows if 2 * counts[row] > most or _is_bare(view, row))
    others = (row for row in view.rows if row not in header.rows)
    ignored = [row for row in others if counts_machines(view, row) or row < start]
    rows = [row for row in view.rows if row >= start and row not in ignored]
    labels = view.row(header.rows[-1]) if header.rows else None
    body: list[int] = []
    remark = None
    for row in rows:
        if body and view.row(row) == labels:
            ignored.append(row)  # the header again, as on each printed page
        elif not _is_remark(view, row, body, after_remark=remark is not None):
            if remark is not None:
                raise InputError(
                    f"{view.excerpt(remark)} interrupts the table, or a second table begins on "
                    f"{view.row_name(row)}; keep one table, with times in every row"
                )
            body.append(row)
        else:
            ignored.append(row)
            if body and not view.first(row).startswith("#"):
                remark = row if remark is None else remark
    if not body:
        raise InputError("found no row of processing times")
    gaps = [row for above, row in pairwise(body) if row > above + 1 and row - 1 not in ignored]
    if len(gaps) == 1 and gaps[0] in body[-2:]:
        advice, though = "if it is none, delete it", "it stands apart"
        account.append(guessed(view.excerpt(gaps[0]), "a job", advice, though=though))
    account += (taken(view.row_name(row), "the header", Evidence.CONTENT) for row in header.rows)
    # A row with a number under each column of times says something about the machines.
    full = max(2, counts[body[0]] - sum(map(names_attribute, header.labels.values())))
    figures = [row for row in ignored if counts[row] >= full and _in_columns(view, row, body[0])]
    ignored = [row for row in ignored if not counts_machines(view, row)]
    if figures := [row for row in figures if row in ignored]:
        account.append(left_out(_excerpts(view, figures), "numbers outside the table of jobs"))
    if remarks := [row for row in ignored if row not in figures]:
        account.append(left_out(_excerpts(view, remarks), "a title or remark", Evidence.CONTENT))
    return view.with_rows(body)


def _excerpts(view: TableView, rows: Sequence[int]) -> str:
    more = f" and {len(rows) - _MOST_NAMED} more" if len(rows) > _MOST_NAMED else ""
    return ", ".join(map(view.excerpt, rows[:_MOST_NAMED])) + more


def _in_columns(view: TableView, row: int, job: int) -> bool:
    """Whether its numbers stand side by side or under a job's, unlike 'Week, 12, Year, 2027'."""
    own, usual = ([is_value(text) for text in view.row(each)] for each in (row, job))
    return (True, True) in pairwise(own) or own == usual


def counts_machines(view: TableView, row: int) -> bool:
    """As 'Machines, 2, 1, 3' does. Further right, that word alone may be a job's product."""
    phrases = (cell for cell in view.row(row) if " " in cell)
    return view.value_counts[row] > 1 and any(
        map(heads_machine_counts, (view.first(row), *phrases))
    )


def _is_bare(view: TableView, row: int) -> bool:
    return view.value_counts[row] > 0 and is_value(view.first(row))


def _is_remark(view: TableView, row: int, body: Sequence[int], after_remark: bool) -> bool:
    """In doubt a row is a job, so that times left out are refused and no job is dropped."""
    filled = [text for text in view.row(row) if text]
    values, first = view.value_counts[row], filled[0]
    if not values and first.startswith("#") and not first[1:2].isdigit():
        return True
    if not body:
        return False
    if role_of(first) in (Role.TOTAL, Role.STATUS, Role.OTHER) and (after_remark or not values):
        return True
    usual = view.value_counts[body[0]]
    if 2 * values > usual and not (first.endswith(":") and values < usual):
        return False
    stem, stem_above = (stem_of(view.first(at)) for at in (row, body[-1]))
    if stem is not None and stem == stem_above:
        return False
    set_apart = after_remark or row > body[-1] + 1
    sentence = len(first.split()) > 2 or first[-1] in ".!" or first[0] in "*("
    prose = ":" in first or (sentence and not values)
    return set_apart or (prose and not is_value(first))


def stem_of(name: str) -> str | None:
    """What J7 and J8 have in common; None for a name without a number."""
    stem = name.rstrip("0123456789")
    return None if stem == name else stem
