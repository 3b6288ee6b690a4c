"""Tells the jobs from the other rows of a table: notes under it, and totals."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal

from exactmo.core.errors import InputError
from exactmo.formats.instances.table.header import Header
from exactmo.formats.instances.table.view import View, is_value
from exactmo.formats.instances.vocabulary import Role, role_of, words
from exactmo.formats.numbers import is_number, parse_number
from exactmo.formats.text import quoted

_STATISTICS = {"average", "avg", "mean", "mittelwert", "moyenne", "promedio", "capacity"}


def without_remarks(view: View, header: Header, notes: list[str]) -> View:
    """The rows between the header and the notes. No row is left out without a word."""
    counts = view.value_counts
    if header.rows:
        start = header.rows[-1] + 1
    else:
        most = max(counts.values())
        start = next(row for row in view.rows if 2 * counts[row] > most or _is_bare(view, row))
    ignored = [row for row in view.rows if row < start and row not in header.rows]
    rows = [row for row in view.rows if row >= start]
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
            if body and not _first(view, row).startswith("#"):
                remark = row if remark is None else remark
    if not body:
        raise InputError("found no row of processing times")
    if ignored:
        more = f" and {len(ignored) - 6} more" if len(ignored) > 6 else ""
        notes.append(f"ignored {', '.join(map(view.excerpt, ignored[:6]))}{more}")
    return view.with_rows(body)


def _first(view: View, row: int) -> str:
    return next(filter(None, view.row(row)))


def _is_bare(view: View, row: int) -> bool:
    return view.value_counts[row] > 0 and is_value(_first(view, row))


def _is_remark(view: View, row: int, body: Sequence[int], after_remark: bool) -> bool:
    """In doubt a row is a job, so that times left out are refused and no job is dropped."""
    filled = [text for text in view.row(row) if text]
    values, first = view.value_counts[row], filled[0]
    if not values and first.startswith("#") and not first[1:2].isdigit():
        return True
    if not body:
        return False
    usual = view.value_counts[body[0]]
    if 2 * values > usual and not (first.endswith(":") and values < usual):
        return False
    stem, stem_above = (_stem(_first(view, at)) for at in (row, body[-1]))
    if stem is not None and stem == stem_above:
        return False
    set_apart = after_remark or row > body[-1] + 1
    prose = len(first.split()) > 2 or ":" in first or first[-1] in ".!" or first[0] in "*("
    return set_apart or (prose and not is_value(first)) or role_of(first) is Role.TOTAL


def _stem(name: str) -> str | None:
    """What J7 and J8 have in common; None for a name without a number."""
    stem = name.rstrip("0123456789")
    return None if stem == name else stem


def without_totals(view: View, machines: Sequence[int], job: int | None, notes: list[str]) -> View:
    """Drops each row that is labelled as a summary, unless its numbers show that it is none."""
    jobs: list[int] = []
    group: list[int] = []
    labels = [column for column in view.columns if column < min(machines) or column == job]
    for row in view.rows:
        names = [text for column in labels if (text := view.cell(row, column))]
        if jobs and _is_summary(view, row, names, group, machines, job is not None):
            notes.append(f"ignored {view.excerpt(row)}: a summary, not a job")
            group = []
        else:
            jobs.append(row)
            group.append(row)
    if len(jobs) > 3 and _adds_up(view, jobs[-1], jobs[:-1], machines):
        notes.append(
            f"took {view.excerpt(jobs[-1])} for a job, though it is the sum of the others; "
            f"if it is none, label it {quoted('Total')}"
        )
    return view.with_rows(jobs)


def _is_summary(
    view: View,
    row: int,
    names: Sequence[str],
    group: Sequence[int],
    machines: Sequence[int],
    named: bool,
) -> bool:
    if not names:
        return named and _adds_up(view, row, group, machines)
    name = " ".join(words(names[0]))
    if name in _STATISTICS:
        return True
    if name in ("min", "minimum", "max", "maximum"):
        pick = min if name.startswith("min") else max
        above = [at for at in view.rows if at < row and _first(view, at) != names[0]]
        return not group or all(
            _plain(view, row, column) == pick(_plain(view, at, column) for at in above)
            for column in machines
        )
    if names[0][0].isdigit() or not any(role_of(text) is Role.TOTAL for text in names):
        return False
    # A total is at least as large as its parts; a customer called Total need not be.
    return all(
        _plain(view, row, column) >= _plain(view, at, column)
        for column in machines
        if is_number(view.cell(row, column))
        for at in group
    )


def _adds_up(view: View, row: int, parts: Sequence[int], columns: Sequence[int]) -> bool:
    return any(_plain(view, row, column) for column in columns) and all(
        _plain(view, row, column) == sum(_plain(view, at, column) for at in parts)
        for column in columns
    )


def is_row_sum(view: View, column: int, others: Sequence[int]) -> bool:
    """Whether a column holds each job's sum over the other columns."""
    return len(others) > 1 and _adds_up(view.turn(), column, others, view.rows)


def _plain(view: View, row: int, column: int) -> Decimal:
    """A cell's number, roughly read, and zero for any other cell."""
    text = view.cell(row, column)
    for mark in ("." if view.grid.delimiter == "," else ",", ".", ","):
        try:
            return Decimal(parse_number(text, "." if view.grid.sheet else mark))
        except InputError:
            continue
    return Decimal(0)
