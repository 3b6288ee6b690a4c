"""Tables with one row for each operation, as planning systems export them: job, machine, time."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple, TypeVar, cast

from exactmo.core.account import Entry, Evidence, doubted, guessed, taken
from exactmo.core.errors import InputError
from exactmo.documents.text import listed, quoted
from exactmo.flowshop.instance import check_size
from exactmo.importers.instances import vocabulary
from exactmo.importers.instances.draft import Draft, counts_up, of_each_job
from exactmo.importers.instances.options import ReadOptions, declined
from exactmo.importers.instances.parallel import advice_to_join, are_joined
from exactmo.importers.instances.structure import ONE_ROUTE
from exactmo.importers.instances.table.account import other_columns, summary
from exactmo.importers.instances.table.columns import ColumnRoles, assign_columns
from exactmo.importers.instances.table.machines import times_per_piece
from exactmo.importers.instances.table.values import read_values
from exactmo.importers.instances.table.view import TableView, is_value, tidy_name
from exactmo.importers.instances.vocabulary import Role, role_of

_Value = TypeVar("_Value")
_Jobs = dict[str, list[int]]  # each job's operations, as places among the rows

_STEP_NUMBER = re.compile(r"[^\W\d]{0,12}[ .-]{0,2}(\d{1,9}(?:\.\d{1,15})?(?:[eE]\+?\d\d?)?)")


class Operations(NamedTuple):
    """The columns of such a table. ``job`` is None if its header will find it."""

    machine: int
    time: int
    job: int | None = None


def find_operations(
    view: TableView, labels: dict[int, str], options: ReadOptions
) -> Operations | None:
    """Its headers show it, or else its structure: a grid of jobs by machines, laid out in rows."""
    jobs = [key for key, label in labels.items() if vocabulary.names_jobs(label)]
    times = [key for key, label in labels.items() if vocabulary.names_times(label)]
    # Beside a 'Machine' column, 'Step' and 'Operation' only order the rows.
    machines = [key for key, label in labels.items() if vocabulary.names_machines(label)]
    machines.sort(key=lambda key: (vocabulary.names_steps(labels[key]), _is_numeric(view, key)))
    if machines and jobs and len(times) == 1:
        repeats = len(set(view.column(jobs[0]))) < len(view.rows)
        found = Operations(machines[0], times[0])
        return found if repeats or not any(map(is_value, view.column(machines[0]))) else None
    if not labels or "machine_columns" in options or declined(options, "job_column"):
        return None
    return _by_structure(view, labels, jobs, machines)


def _by_structure(
    view: TableView, labels: dict[int, str], jobs: list[int], machines: list[int]
) -> Operations | None:
    def repeats(column: int) -> bool:
        return all(cells := view.column(column)) and 1 < len(set(cells)) <= 0.6 * len(cells)

    unknown = [key for key, label in labels.items() if label and role_of(label) is None]
    names = [key for key in unknown if not any(map(is_value, view.column(key)))]
    job = next(iter(jobs or names), None)
    if job is None or not repeats(job):
        return None
    machine = next((key for key in (*machines, *names) if key != job and repeats(key)), None)
    if machine is None:
        return None
    rows = _rows_by_job(view.column(job))
    others = [key for key in unknown if key not in (job, *machines) and _is_numeric(view, key)]
    others = [key for key in others if not _numbers_steps(view, key, rows)]
    times = [key for key in others if vocabulary.unit_of(labels[key])] or others
    if len(times) != 1 or (not jobs and job != view.columns[0]):
        return None
    return Operations(machine, times[0], None if jobs else job)


def read_operations(
    view: TableView, labels: dict[int, str], found: Operations, options: ReadOptions
) -> Draft:
    """Each job's rows list the machines that it visits, in the order that all jobs share."""
    others = replace(view, columns=tuple(key for key in view.columns if key != found.machine))
    given: ReadOptions = {**options, "machine_columns": None}
    if guess := found.job is not None and "job_column" not in options:
        given["job_column"] = (found.job or 0) + 1
    columns = assign_columns(others, labels, given, [found.time])
    job = columns.single.get(Role.JOB)
    if job is None:
        raise InputError("a table of operations needs a column of job names")
    flat = read_values(columns, options)
    jobs = _rows_by_job(_names(view, job, "job"))
    visited = _names(view, found.machine, "machine")
    account = [*_order_by_steps(columns, jobs, visited, options), *times_per_piece(columns)]
    routing = _routing(view, jobs, visited)
    if vocabulary.names_steps(labels[found.machine]) and _is_numeric(view, found.machine):
        numbers = [_step_number(step) or 0 for step in routing]
        if numbers != sorted(numbers):
            account.append(doubted("jobs take the steps in the order of their rows, not by number"))
    cells: list[list[int | None]] = []  # each job's row for each machine
    for indices in jobs.values():
        at = {vocabulary.words(visited[index]): index for index in indices}
        cells.append([at.get(vocabulary.words(machine)) for machine in routing])
    if skips := [name for name, row in zip(jobs, cells, strict=True) if None in row]:
        account.append(
            doubted(f"jobs skip the machines that they have no row for: {listed(skips)}")
        )
    setups = flat.setups and [
        of_each_job([0 if index is None else flat.setups[0][0][index] for index in column])
        for column in zip(*cells, strict=True)
    ]

    def per_job(values: Sequence[_Value], what: str) -> list[_Value]:
        """It may stand in one of a job's rows only."""
        stated = [{values[at] for at in indices} - {None} for indices in jobs.values()]
        for name, own in zip(jobs, stated, strict=True):
            if len(own) > 1:
                raise InputError(f"job {quoted(name)} has more than one {what}")
        return [
            own.pop() if own else values[at[0]]
            for own, at in zip(stated, jobs.values(), strict=True)
        ]

    for column, what, known in (
        (found.machine, "each operation's machine", vocabulary.names_machines),
        (found.time, "each operation's time", vocabulary.names_times),
    ):
        evidence = Evidence.HEADER if known(labels[column]) else Evidence.CONTENT
        account.append(taken(columns.name(column), what, evidence, told=True))
    account += (
        each for each in other_columns(columns) if not guess or each.part != columns.name(job)
    )
    if guess and not vocabulary.names_machines(labels[found.machine]):
        account.append(guessed(columns.name(job), "job names", "--job-column confirms it"))
    elif guess:
        account.append(taken(columns.name(job), "job names", Evidence.CONTENT))
    return replace(
        flat,
        times=[[None if index is None else flat.times[index][0] for index in row] for row in cells],
        attributes={each: per_job(values, each.name) for each, values in flat.attributes.items()},
        job_names=list(jobs),
        machine_names=routing,
        setups=setups,
        families=flat.families and per_job(flat.families, "family"),
        rules={name: per_job(values, "deadline") for name, values in flat.rules.items()},
        due_dates=flat.due_dates and per_job(flat.due_dates, "due date"),
        account=[summary(columns, list(map(quoted, routing))), *account, *flat.account],
    )


def _is_numeric(view: TableView, column: int) -> bool:
    return all(map(is_value, view.column(column)))


def _rows_by_job(names: Sequence[str]) -> _Jobs:
    jobs: _Jobs = {}
    for index, name in enumerate(names):
        jobs.setdefault(name, []).append(index)
    return jobs


def _numbers_steps(view: TableView, column: int, jobs: _Jobs) -> bool:
    """Whether each job's cells are 1, 2, 3 or 10, 20, 30, in any order."""
    cells = view.column(column)
    if not all(text.isdecimal() and len(text) < 9 for text in cells):
        return False
    steps = [sorted({int(cells[at]) for at in indices}) for indices in jobs.values()]
    tens = all(number % 10 == 0 for own in steps for number in own)
    counting = all(counts_up([number // 10**tens for number in own]) for own in steps)
    return counting and max(map(len, steps)) > 1


def _step_number(text: str) -> float | None:
    """As in 20 and Op20."""
    return float(match[1]) if (match := _STEP_NUMBER.fullmatch(text)) else None


def _order_by_steps(
    columns: ColumnRoles, jobs: _Jobs, visited: Sequence[str], options: ReadOptions
) -> list[Entry]:
    """Sorts each job's operations by the column that numbers them.

    Two in one step are refused, unless ``--parallel`` makes their machines one stage.
    """
    view, entries = columns.view, cast("list[str]", options.get("parallel", []))
    is_choice = cache(partial(are_joined, entries, list(dict.fromkeys(visited))))
    account: list[Entry] = []
    for column in columns.free():
        label, cells = columns.label(column), view.column(column)
        known = vocabulary.names_steps(label)
        if not (known or _numbers_steps(view, column, jobs)):
            continue
        for name, indices in jobs.items():
            seen: dict[str, int] = {}
            for at in indices:
                other = seen.setdefault(cells[at], at)
                pair = visited[other], visited[at]
                if cells[at] and pair[0] != pair[1] and not is_choice(*pair):
                    raise InputError(
                        f"{view.row_name(view.rows[at])}: job {quoted(name)} has both "
                        f"{quoted(visited[other])} and {quoted(visited[at])} for its step "
                        f"{quoted(cells[at])}. They may be parallel machines, which must have the "
                        f"same times ({advice_to_join(*pair)}); if {quoted(label)} holds no steps, "
                        "give it to --ignore-columns"
                    )
        numbers = [n for n in map(_step_number, cells) if n is not None]
        if account or 2 * len(numbers) <= len(cells):
            continue
        for row, text in zip(view.rows, cells, strict=True):
            if _step_number(text) is None:
                place = view.place(row, column)
                raise InputError(
                    f"{place}: the number of a step should stand here, not {quoted(text)}"
                )
        before = [indices.copy() for indices in jobs.values()]
        for indices in jobs.values():
            indices.sort(key=numbers.__getitem__)
        columns.single[Role.STEP] = column
        name, what = columns.name(column), "the order of each job's operations"
        if known or before == list(jobs.values()):
            account.append(taken(name, what, Evidence.HEADER if known else Evidence.CONTENT))
        else:
            account.append(guessed(name, what, "if it is not, give it to --ignore-columns"))
    return account


def _routing(view: TableView, jobs: _Jobs, visited: Sequence[str]) -> list[str]:
    """An order of the machines that every job keeps."""
    keys = list(map(vocabulary.words, visited))
    names = dict(zip(reversed(keys), reversed(visited), strict=True))
    check_size(len(jobs), len(names))
    order: TopologicalSorter[tuple[str, ...]] = TopologicalSorter(dict.fromkeys(keys, ()))
    routes = {job: tuple(keys[at] for at in indices) for job, indices in jobs.items()}
    for route, job in {route: job for job, route in reversed(routes.items())}.items():
        if len(set(route)) < len(route):
            again = next(at for step, at in enumerate(jobs[job]) if keys[at] in route[:step])
            raise InputError(
                f"{view.row_name(view.rows[again])}: job {quoted(job)} visits the machine "
                f"{quoted(visited[again])} twice, which is not modelled; if these are two "
                "machines, give each its own name"
            )
        for before, after in pairwise(route):
            order.add(after, before)
    try:
        return [names[key] for key in order.static_order()]
    except CycleError as error:
        steps = set(pairwise(error.args[1]))
        at_odds = [job for job, route in routes.items() if steps.intersection(pairwise(route))]
        job = next(job for job in at_odds if routes[job] != routes[at_odds[0]])
        one, other = (listed(map(names.get, routes[each])) for each in (job, at_odds[0]))
        raise InputError(
            f"{view.row_name(view.rows[min(jobs[job])])}: job {quoted(job)} visits {one}, but job "
            f"{quoted(at_odds[0])} {other}; {ONE_ROUTE}"
        ) from None


def _names(view: TableView, column: int, what: str) -> list[str]:
    """A name that is left out, as under a merged cell, is refused rather than filled in."""
    for row in view.rows:
        if not view.cell(row, column):
            raise InputError(f"{view.place(row, column)}: the {what}'s name is missing")
    return list(map(tidy_name, view.column(column)))
