"""The jobs' attributes in a table of their own, joined to the times by job name."""

from __future__ import annotations

from collections.abc import Callable, Sequence, Set
from typing import Any, NamedTuple

from exactmo.core.account import Entry, doubted, left_out
from exactmo.core.errors import InputError
from exactmo.core.wording import counted
from exactmo.documents.text import about, listed, quoted
from exactmo.flowshop.attributes import ATTRIBUTES, DUE
from exactmo.importers.grid import Grid
from exactmo.importers.instances.draft import Draft
from exactmo.importers.instances.options import (
    ATTRIBUTE_OPTIONS,
    TIME_OPTIONS,
    ReadOptions,
    declined,
)
from exactmo.importers.instances.table.account import joined, other_columns, summary
from exactmo.importers.instances.table.columns import NoTimesError, assign_columns
from exactmo.importers.instances.table.doubts import doubts
from exactmo.importers.instances.table.header import find_header
from exactmo.importers.instances.table.values import read_values
from exactmo.importers.instances.table.view import TableView, tidy_name
from exactmo.importers.instances.vocabulary import Role, known_words, role_of
from exactmo.importers.workbook import read_tables

_ITS_OWN = ("due_column", "weight_column")
_SHARED = ("decimal", "round_to", *TIME_OPTIONS)

ReadTimes = Callable[[ReadOptions], Draft]


class JobsTable(NamedTuple):
    view: TableView  # the rows under the header
    labels: dict[int, str]

    @property
    def has_attributes(self) -> bool:
        return any(role_of(label) in (*ATTRIBUTES, Role.PRIORITY) for label in self.labels.values())


def with_jobs_file(read_times: ReadTimes, options: ReadOptions) -> Draft:
    """Of several sheets, the one whose header has attributes is read."""
    path = options["jobs_file"] or ""
    with about(path):
        grids = read_tables(path, options.get("encoding"), known_words)
        tables = list(filter(None, map(_table, grids)))
        tables = [table for table in tables if table.has_attributes] or tables
        if not tables:
            raise InputError("found no header, such as job,due,weight")
        if len(tables) > 1:
            sheets = listed(table.view.grid.sheet for table in tables)
            raise InputError(f"the sheets {sheets} hold tables; save one in a file alone")
    return with_attributes(read_times, tables[0], str(path), options)


def attribute_table(grid: Grid) -> JobsTable | None:
    """If the sheet has a column of job names, attributes, and no times."""
    try:
        table = _table(grid)
        if table and table.has_attributes and Role.JOB in map(role_of, table.labels.values()):
            assign_columns(*table, {})
    except InputError as error:
        return table if isinstance(error, NoTimesError) else None
    return None


def _table(grid: Grid) -> JobsTable | None:
    view = TableView.of(grid)
    if view.rows and (header := find_header(view)).rows and view.rows[-1] > header.rows[-1]:
        return JobsTable(view.with_rows(r for r in view.rows if r > header.rows[-1]), header.labels)
    return None


def with_attributes(
    read_times: ReadTimes, table: JobsTable, place: str, options: ReadOptions
) -> Draft:
    """Shares the options out: a flag goes to the table that has the header which it names."""
    given: Any = dict(options)
    own: Any = {name: given[name] for name in _SHARED if name in given}
    if is_file := "jobs_file" in options:
        own |= {name: given.pop(name) for name in _ITS_OWN if name in given}
    headers = set(map(str.casefold, table.labels.values()))
    ignored = given.pop("ignore_columns", [])
    for name in ignored.split(",") if isinstance(ignored, str) else ignored:
        here = str(name).strip().casefold() in headers
        (own if here else given).setdefault("ignore_columns", []).append(name)
    for name in given.keys() & {*ATTRIBUTE_OPTIONS, "deadline_column", "family_column"}:
        wanted = str(given[name]).strip().casefold()
        if declined(given, name) or isinstance(given[name], Set):
            own[name] = given[name]
        elif wanted in headers or (is_file and wanted.isdecimal()):
            own[name] = given.pop(name)
    draft = read_times(given)
    if draft.unit:
        own["time_unit"] = draft.unit
    with about(place):
        account = _join(draft, *table, own, replacing=is_file)
    draft.account += [entry.within(place) for entry in account]
    draft.account = [joined(entry, draft.attributes) for entry in draft.account]
    return draft


def _join(
    draft: Draft, view: TableView, labels: dict[int, str], options: ReadOptions, replacing: bool
) -> list[Entry]:
    key, rows = _rows_of_jobs(draft, view, labels)
    columns = assign_columns(view.with_rows(rows), labels, options | {"job_column": key + 1}, [])
    columns.flagged.remove(key)
    found = read_values(columns, options)
    if not (found.attributes or found.families or found.rules):
        flags = " or ".join(f"--{attribute.header}-column" for attribute in ATTRIBUTES)
        raise InputError(f"no header is that of a job's attribute; name one with {flags}")
    account = [summary(columns, []), *other_columns(columns), *found.account]
    for attribute in found.attributes.keys() & draft.attributes.keys():
        if not replacing:
            raise InputError(f"the sheet of the times has {attribute.name}s too")
        account.append(doubted(f"its {attribute.name}s replace those that stand with the times"))
    unused = sorted({*view.rows} - {*rows})
    if others := [view.first(row) for row in unused if view.cell(row, key) not in draft.statuses]:
        account.append(left_out(f"{counted(len(others), 'row')} of no job", listed(others)))
    draft.attributes |= found.attributes
    draft.rules |= found.rules
    draft.dated |= found.dated
    draft.unit, draft.calendar = draft.unit or found.unit, draft.calendar or found.calendar
    if DUE in found.attributes:
        draft.due_dates = found.due_dates
    draft.families = found.families or draft.families
    return [*account, *doubts(columns, draft)]


def _rows_of_jobs(draft: Draft, view: TableView, labels: dict[int, str]) -> tuple[int, list[int]]:
    """The column that holds the names of most jobs, and each job's row."""
    count = len(draft.times)
    spellings: list[Sequence[str]] = [list(map(str, draft.job_names or ()))]
    if not draft.job_names:
        numbers = [range(1, count + 1), range(count)]
        spellings = [[f"{stem}{job}" for job in jobs] for jobs in numbers for stem in ("J", "")]
    keys = [key for key in view.columns if role_of(labels[key]) is Role.JOB]
    keys = keys or [key for key in view.columns if role_of(labels[key]) not in ATTRIBUTES]
    cells = {key: list(map(tidy_name, view.column(key))) for key in keys or view.columns}
    key, names = max(
        ((key, names) for key in cells for names in spellings),
        key=lambda pair: len(_folded(cells[pair[0]]) & _folded(pair[1])),
    )
    fold = str.casefold if len(_folded(names)) == count else str
    rows: dict[str, list[int]] = {fold(name): [] for name in names}
    for row, name in zip(view.rows, cells[key], strict=True):
        rows.get(fold(name), []).append(row)
    if missing := [name for name in names if not rows[fold(name)]]:
        raise InputError(f"it has no row for {counted(len(missing), 'job')}: {listed(missing)}")
    for first, *again in rows.values():
        if again:
            raise InputError(
                f"{view.place(again[0], key)}: the job {quoted(view.cell(first, key))} also "
                f"stands in {view.row_name(first)}"
            )
    return key, [first for first, *_ in rows.values()]


def _folded(names: Sequence[str]) -> set[str]:
    return set(map(str.casefold, names))
