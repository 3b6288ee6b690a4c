"""Rows and columns that sum up the others, and so are neither jobs nor machines."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal

from exactmo.core.account import Entry, Evidence, guessed, left_out
from exactmo.core.errors import InputError
from exactmo.importers.instances.table.view import TableView
from exactmo.importers.instances.vocabulary import Role, role_of, words
from exactmo.importers.numbers import is_number, parse_number

_STATISTICS = {"average", "avg", "mean", "mittelwert", "moyenne", "promedio", "capacity"}
_EXTREMES = {"min", "minimum", "max", "maximum"}
_DISPLAY_ERROR = Decimal("0.02")  # a CSV export holds the numbers as they are shown, rounded


def without_totals(
    view: TableView, machines: Sequence[int], job: int | None, account: list[Entry]
) -> TableView:
    """Drops each row that is labelled as a summary, unless its numbers show that it is none."""
    jobs: list[int] = []
    group: list[int] = []
    labels = [column for column in view.columns if column < min(machines) or column == job]
    for row in view.rows:
        names = [text for column in labels if (text := view.cell(row, column))]
        if (
            jobs
            and (names or job is not None)
            and _is_summary(view, row, names, jobs, group, machines)
        ):
            limit = names and words(names[0]) == ("capacity",)
            why = "capacities are not modelled" if limit else "a summary, not a job"
            account.append(left_out(view.excerpt(row), why, None if limit else Evidence.CONTENT))
            group = []
        else:
            jobs.append(row)
            group.append(row)
    if len(jobs) > 3 and _adds_up(view, jobs[-1], jobs[:-1], machines):
        advice, though = "if it is none, label it 'Total'", "it is the sum of the others"
        account.append(guessed(view.excerpt(jobs[-1]), "a job", advice, though=though))
    return view.with_rows(jobs)


def _is_summary(
    view: TableView,
    row: int,
    names: Sequence[str],
    jobs: Sequence[int],
    group: Sequence[int],
    machines: Sequence[int],
) -> bool:
    """``jobs`` are the jobs above the row, and ``group`` those since the last summary."""
    if not names:
        return _adds_up(view, row, group, machines)
    name = " ".join(words(names[0]))
    if name in _STATISTICS:
        return True
    if name not in _EXTREMES and not any(role_of(text) is Role.TOTAL for text in names):
        return False
    stated = {key: _plain(view, row, key) for key in machines if is_number(view.cell(row, key))}

    def equals(summary: Callable[[list[Decimal]], Decimal | int], parts: Sequence[int]) -> bool:
        return all(
            abs(value - summary([_plain(view, at, key) for at in parts])) <= value * _DISPLAY_ERROR
            for key, value in stated.items()
        )

    if name in _EXTREMES:
        return len(jobs) > 1 and equals(min if name.startswith("min") else max, jobs)
    if equals(sum, group) or equals(sum, jobs):
        return True
    if all(value > _plain(view, at, key) for key, value in stated.items() for at in group):
        raise InputError(
            f"{view.excerpt(row)} is not the sum of the jobs above it; "
            "delete it if it is a total, and rename it if it is a job"
        )
    return False


def _adds_up(view: TableView, row: int, parts: Sequence[int], columns: Sequence[int]) -> bool:
    return any(_plain(view, row, column) for column in columns) and all(
        _plain(view, row, column) == sum(_plain(view, at, column) for at in parts)
        for column in columns
    )


def is_row_sum(view: TableView, column: int, others: Sequence[int]) -> bool:
    """Whether a column holds each job's sum over the other columns."""
    return len(others) > 1 and _adds_up(view.turn(), column, others, view.rows)


def _plain(view: TableView, row: int, column: int) -> Decimal:
    """A cell's number, roughly read, and zero for any other cell."""
    text = view.cell(row, column)
    for mark in ",." if view.grid.delimiter == ";" else ".,":
        with suppress(InputError):
            return Decimal(parse_number(text, mark))
    return Decimal(0)
