"""The columns of statuses, predecessors and time lags."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence, Set

from exactmo.core.account import Entry, Evidence, doubted, left_out, taken
from exactmo.core.errors import InputError
from exactmo.core.scale import Number
from exactmo.core.wording import counted
from exactmo.documents.text import listed, quoted
from exactmo.importers.instances import vocabulary
from exactmo.importers.instances.draft import Draft
from exactmo.importers.instances.options import ReadOptions
from exactmo.importers.instances.previous import finished_jobs
from exactmo.importers.instances.table.columns import ColumnRoles
from exactmo.importers.instances.table.unused import SEPARATOR
from exactmo.importers.instances.table.view import is_dash, label_key, tidy_name
from exactmo.importers.instances.vocabulary import CLOSED, Role, Status


def drop_closed(
    columns: ColumnRoles, options: ReadOptions, account: list[Entry]
) -> dict[str, Status]:
    """Takes out the rows that are not to be planned, and gives each job's status by its name.

    A job that is done stays if the previous plan had finished it, as a part of the past.
    """
    view, cells, jobs = columns.view, columns.cells(Role.STATUS), columns.cells(Role.JOB)
    if cells is None:
        return {}
    names = list(map(tidy_name, jobs) if jobs else map(view.row_name, view.rows))
    statuses, past = list(map(vocabulary.status_of, cells)), finished_jobs(options)
    unknown = (cell for cell, status in zip(cells, statuses, strict=True) if cell and not status)
    if words := [word for word in dict.fromkeys(unknown) if not is_dash(word)]:
        advice = "write open, done, cancelled or on hold"
        account.append(doubted(f"planned the jobs whose status is {listed(words)}; {advice}"))
    dropped: dict[Status, list[str]] = {}
    kept = []
    for row, name, status in zip(view.rows, names, statuses, strict=True):
        if status in CLOSED and not (status is Status.DONE and name in past):
            dropped.setdefault(status, []).append(name)
        else:
            kept.append(row)
    if not kept:
        raise InputError("every job is done, cancelled or on hold; see --status-column")
    for status, each in dropped.items():
        part = f"{counted(len(each), 'job')} ({listed(each)})"
        account.append(left_out(part, status.value, Evidence.CONTENT))
    columns.view = view.with_rows(kept)
    return {name: status for name, status in zip(names, statuses, strict=True) if status}


def precedence(columns: ColumnRoles, draft: Draft) -> list[tuple[int, int]]:
    """A job that is done or cancelled keeps no other waiting."""
    column = columns.single.get(Role.PRECEDENCE)
    if column is None:
        return []
    view, names = columns.view, draft.job_names or [f"J{n + 1}" for n in range(len(draft.times))]
    jobs = {label_key(name): job for job, name in enumerate(names)}
    jobs |= {name: job for job, name in enumerate(names)}
    statuses = {label_key(name): status for name, status in draft.statuses.items()}
    follows = "successor" in columns.label(column).lower()
    pairs, unknown, known = [], [], jobs.keys() | statuses.keys()
    for job, row in enumerate(view.rows):
        for name in _names_in(view.cell(row, column), known):
            other = jobs.get(name, jobs.get(label_key(name)))
            if other == job:
                raise InputError(f"{view.place(row, column)}: {quoted(name)} waits for itself")
            if other is not None:
                pairs.append((job, other) if follows else (other, job))
            elif statuses.get(label_key(name)) not in (Status.DONE, Status.CANCELLED):
                unknown.append(name)
    if unknown:
        part = f"{listed(dict.fromkeys(unknown))} in {columns.name(column)}"
        draft.account.append(left_out(part, "no job of that name is planned"))
    return pairs


def _names_in(cell: str, known: Set[str]) -> list[str]:
    """A name may itself hold a separator, such as the stroke of ``24/7``."""
    if not cell or is_dash(cell):
        return []
    splits = [cell], re.split(r"[,;\n]", cell), SEPARATOR.split(cell), cell.split()
    ways = [[name for each in split if (name := tidy_name(each))] for split in splits]
    return max(ways, key=lambda names: sum(label_key(name) in known for name in names))


def lags_by_machine(
    columns: ColumnRoles, lags: Mapping[int, Sequence[Number]], draft: Draft
) -> list[list[Number]]:
    """A lag follows the machine that its header names, else the one on its left.

    If a job skips that machine, its lag follows the last one that it has visited.
    """
    machines, view = columns.machines, columns.view
    result: list[list[Number]] = [[0] * len(machines) for _ in view.rows]
    for column, values in lags.items():
        named = vocabulary.machines_named(columns.label(column), list(map(columns.label, machines)))
        left = [at for at in machines if at < column]
        if len(named) != 1 and not left:
            raise InputError(f"the lag {columns.name(column)} has no machine on its left")
        after = named[0] if len(named) == 1 else machines.index(max(left))
        evidence = Evidence.FLAG if column in columns.flagged else Evidence.HEADER
        what = f"a time lag after {columns.name(machines[after])}"
        draft.account.append(taken(columns.name(column), what, evidence, told=True))
        for job, lag in enumerate(values):
            visited = [at for at in range(after + 1) if draft.times[job][at] is not None]
            if lag and not visited:
                raise InputError(
                    f"{view.place(view.rows[job], column)}: this lag follows no operation; "
                    "give the job a release date"
                )
            if lag:
                result[job][visited[-1]] += lag
    return result
