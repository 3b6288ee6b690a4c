"""From a grid to an instance: the header, the direction, the columns, the rows, the numbers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from exactmo.core.account import Entry, Evidence, noted, taken
from exactmo.core.errors import InputError
from exactmo.documents.text import about, quoted
from exactmo.flowshop.instance import MAX_MACHINES, check_size
from exactmo.importers.grid import SPACES, Grid
from exactmo.importers.instances.draft import Draft
from exactmo.importers.instances.options import ReadOptions
from exactmo.importers.instances.parallel import COUNTS, count_of
from exactmo.importers.instances.table.account import other_columns, summary
from exactmo.importers.instances.table.columns import assign_columns
from exactmo.importers.instances.table.direction import jobs_run_in, turned
from exactmo.importers.instances.table.doubts import doubts
from exactmo.importers.instances.table.header import Header, find_header
from exactmo.importers.instances.table.machines import machine_columns
from exactmo.importers.instances.table.operations import find_operations, read_operations
from exactmo.importers.instances.table.rows import counts_machines, without_remarks
from exactmo.importers.instances.table.rules import drop_closed, precedence
from exactmo.importers.instances.table.totals import without_totals
from exactmo.importers.instances.table.values import read_values
from exactmo.importers.instances.table.view import TableView, tidy_name
from exactmo.importers.instances.vocabulary import MACHINE_PREFIX, Role, unit_declared, unit_of


def read_table(grid: Grid, options: ReadOptions) -> Draft:
    whole = TableView.of(grid)
    if not whole.rows:
        raise InputError("the table is empty")
    header = find_header(whole)
    if not header.rows and not any(whole.value_counts.values()):
        raise InputError("found no processing times, in a table or in any other known layout")
    account: list[Entry] = []
    view = without_remarks(whole, header, account)
    if "start_date" in options and "time_unit" not in options:
        options = _with_declared_unit(whole, header.labels, options, account)
    counted = _count_rows(whole, header)
    if found := find_operations(view, header.labels, options):
        view = without_totals(view, [found.time], None, account)
        draft = read_operations(view, header.labels, found, options)
        account.append(taken(view.span(), "operations", Evidence.CONTENT))
    elif jobs_run_in(view, header, options, account) == "rows":
        draft, counted = read_jobs(view, header.labels, options, counted=counted), []
    else:
        view, header = turned(view, header)
        body = without_remarks(view, header, account)
        draft = read_jobs(body, header.labels, options, counted=_count_rows(view, header))
        draft.account.insert(0, noted("each column is a job"))
    for row in counted:
        raise InputError(f"{whole.excerpt(row)} counts machines, but no column is a machine's")
    draft.machine_names = draft.machine_names and _distinct(draft.machine_names)
    draft.account += account
    return draft


def _count_rows(view: TableView, header: Header) -> list[int]:
    return [row for row in view.rows if row not in header.rows and counts_machines(view, row)]


def _with_declared_unit(
    whole: TableView, labels: dict[int, str], options: ReadOptions, account: list[Entry]
) -> ReadOptions:
    """Dates need the unit of the times. Where no header has it, a title or a note may."""
    remarks = (whole.first(row) for row in whole.rows if not whole.value_counts[row])
    units = set(filter(None, map(unit_declared, remarks)))
    if len(units) != 1 or any(map(unit_of, labels.values())):
        return options
    account.append(noted(f"a remark says that the times are in {min(units)}"))
    return {**options, "time_unit": min(units)}


def read_jobs(
    view: TableView,
    labels: dict[int, str],
    options: ReadOptions,
    machines: Sequence[int] | None = None,
    counted: Sequence[int] = (),
) -> Draft:
    """A table with a row for each job; ``machines`` are its columns of times, if they are known.

    ``counted`` are the rows, outside the view, that count the machines of each stage.
    """
    account: list[Entry] = []
    if len(view.columns) > 2 * MAX_MACHINES:
        check_size(len(view.rows), len(view.columns))
    columns = assign_columns(view, labels, options, machines, with_rules=True)
    job = columns.single.get(Role.JOB)
    columns.view = without_totals(view, columns.machines, job, account)
    statuses = drop_closed(columns, options, account)
    check_size(len(columns.view.rows), len(columns.machines))
    draft = read_values(columns, options)
    draft.account = [
        summary(columns, list(map(columns.name, columns.machines))),
        *machine_columns(columns, draft),
        *other_columns(columns),
        taken(
            columns.view.span(), "jobs", Evidence.FLAG if "jobs_in" in options else Evidence.CONTENT
        ),
        *account,
        *draft.account,
        *doubts(columns, draft),
    ]
    if job is not None:
        draft.job_names = _job_names(columns.view, job)
    draft.statuses = statuses
    for row in counted:
        with about(view.row_name(row)):
            counts = [count_of(view.cell(row, column) or 1) for column in columns.machines]
            if draft.rules.setdefault("parallel", counts) != counts:
                raise InputError("an earlier row counts the machines differently")
        draft.account.append(
            taken(view.row_name(row), COUNTS, Evidence.HEADER, told=max(counts) > 1)
        )
    if pairs := precedence(columns, draft):
        draft.rules["precedence"] = pairs
    names = [labels.get(column, "") for column in columns.machines]
    if all(names):
        draft.machine_names = list(map(_machine_name, names))
    return draft


def _machine_name(label: str) -> str:
    marked = label.startswith(MACHINE_PREFIX)
    return tidy_name(label.removeprefix(MACHINE_PREFIX) if marked else label.rstrip(":") or label)


def _job_names(view: TableView, column: int) -> list[str]:
    seen: dict[str, int] = {}
    for row in view.rows:
        name = tidy_name(view.cell(row, column))
        name = name.removesuffix(":") if view.grid.delimiter == SPACES else name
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
