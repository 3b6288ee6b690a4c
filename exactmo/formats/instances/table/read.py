"""From a grid to an instance: the header, the direction, the columns, the rows, the numbers."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from exactmo.core.errors import InputError
from exactmo.flowshop.instance import check_size
from exactmo.formats.grid import Grid
from exactmo.formats.instances.draft import Draft
from exactmo.formats.instances.options import ReadOptions
from exactmo.formats.instances.table.columns import assign_columns
from exactmo.formats.instances.table.doubts import doubts
from exactmo.formats.instances.table.header import Header, find_header, jobs_run_in
from exactmo.formats.instances.table.operations import operation_columns, read_operations
from exactmo.formats.instances.table.rows import without_remarks, without_totals
from exactmo.formats.instances.table.values import read_values
from exactmo.formats.instances.table.view import View, is_value
from exactmo.formats.instances.vocabulary import MACHINE_PREFIX, Role
from exactmo.formats.text import quoted

_NAMING = ("job_column", "due_column", "weight_column", "machine_columns", "ignore_columns")


def read_table(grid: Grid, options: ReadOptions) -> Draft:
    whole = View.of(grid)
    if not whole.rows:
        raise InputError("the table is empty")
    header = find_header(whole)
    if not header.rows and not any(whole.value_counts.values()):
        raise InputError("found no processing times, in a table or in any other known layout")
    notes: list[str] = []
    view = without_remarks(whole, header, notes)
    if found := operation_columns(view, header.labels):
        view = without_totals(view, found[1:], None, notes)
        draft = read_operations(view, header.labels, *found, options)
    elif _direction(view, header, options) == "rows":
        draft = _read_jobs(view, header.labels, options)
    else:
        draft = _read_jobs(*_turned(view, header, notes), options)
        draft.notes.insert(0, "each column is a job")
    draft.machine_names = draft.machine_names and _distinct(draft.machine_names)
    draft.notes += notes
    return draft


def _direction(view: View, header: Header, options: ReadOptions) -> str:
    """Naming a column of the header, or any by its number, says that the jobs are in rows."""
    given: dict[str, object] = dict(options)
    named = {str(given[name]).split(",")[0].casefold() for name in _NAMING if name in given}
    labels = {label.casefold() for label in list(header.labels.values())[1:]}
    if "jobs_in" not in options and any(name in labels or name.isdigit() for name in named):
        return "rows"
    return options.get("jobs_in") or jobs_run_in(view, header)


def _turned(view: View, header: Header, notes: list[str]) -> tuple[View, dict[int, str]]:
    """The table with its jobs in rows, and its labels, which were its first column."""
    turned = view.with_rows([*header.rows[-1:], *view.rows]).turn()
    first = turned.rows[0]
    labels = dict(zip(turned.columns, turned.row(first), strict=True))
    if not header.labels.get(first) and all(is_value(labels[row]) for row in view.rows):
        if not header.rows or first in header.labels and header.labels[first]:
            return turned, {}
    elif header.rows and all(is_value(labels[row]) for row in view.rows):
        if not _is_corner(header.labels[first]):
            return turned, {}
    if header.rows:
        labels[header.rows[-1]] = "job"
    return without_remarks(turned, Header([first], labels), notes), labels


def _is_corner(label: str) -> bool:
    return not is_value(label) and not any(map(str.isdigit, label)) and len(label) > 1


def _read_jobs(view: View, labels: dict[int, str], options: ReadOptions) -> Draft:
    notes: list[str] = []
    columns = assign_columns(view, labels, options)
    job = columns.single.get(Role.JOB)
    check_size(max(1, len(view.rows) - 1), len(columns.machines))
    columns.view = without_totals(view, columns.machines, job, notes)
    draft = read_values(columns, options)
    draft.notes = [*columns.notes(), *notes, *draft.notes, *doubts(columns, draft)]
    if job is not None:
        draft.job_names = _job_names(columns.view, job)
    names = [labels.get(column, "") for column in columns.machines]
    if all(names):
        draft.machine_names = [_name(name.removeprefix(MACHINE_PREFIX)) for name in names]
    return draft


def _name(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running the text as a formula."""
    return re.sub(r"^'(?=[=+@-])", "", " ".join(text.split()))


def _job_names(view: View, column: int) -> list[str]:
    seen: dict[str, int] = {}
    for row in view.rows:
        name = _name(view.cell(row, column))
        if not name or name in seen:
            cause = "the job's name is missing"
            if name:
                cause = f"the job {quoted(name)} also stands in {view.row_name(seen[name])}"
            raise InputError(
                f"{view.place(row, column)}: {cause}; give each job its own name, "
                "or number them with --job-column none"
            )
        seen[name] = row
    return list(seen)


def _distinct(names: Sequence[str]) -> list[str]:
    """Two machines may share a header; the second becomes 'Oven (2)'."""
    uses: Counter[str] = Counter()
    result = []
    for name in names:
        uses[name] += 1
        result.append(name if uses[name] == 1 else f"{name} ({uses[name]})")
    return result
