"""The jobs' attributes in a table of their own, joined to the times by job name."""

from __future__ import annotations

from collections.abc import Callable, Sequence, Set
from typing import Any

from exactmo.core.errors import InputError
from exactmo.core.wording import counted
from exactmo.documents.text import about, decode, listed, quoted, read_bytes
from exactmo.flowshop.attributes import ATTRIBUTES, DUE
from exactmo.importers.grid import Grid, split_table
from exactmo.importers.instances.draft import Doubt, Draft, entries
from exactmo.importers.instances.options import TIME_OPTIONS, ReadOptions, declined
from exactmo.importers.instances.table.columns import assign_columns
from exactmo.importers.instances.table.doubts import doubts
from exactmo.importers.instances.table.header import find_header
from exactmo.importers.instances.table.values import read_values
from exactmo.importers.instances.table.view import View, tidy_name
from exactmo.importers.instances.vocabulary import Role, known_words, role_of
from exactmo.importers.workbook import is_workbook, read_sheets

_ITS_OWN = ("due_column", "weight_column")
_SHARED = ("decimal", "round_to", *TIME_OPTIONS)


def with_jobs_file(read_times: Callable[[ReadOptions], Draft], options: ReadOptions) -> Draft:
    """Shares the options out: those on attributes and on its headers go to the jobs file."""
    path = options["jobs_file"] or ""
    with about(path):
        view, labels = _table(read_bytes(path), options)
    given: Any = dict(options)
    own: Any = {name: given.pop(name) for name in _ITS_OWN if name in given}
    own |= {name: given[name] for name in _SHARED if name in given}
    headers = set(map(str.casefold, labels.values()))
    ignored = given.pop("ignore_columns", [])
    for name in ignored.split(",") if isinstance(ignored, str) else ignored:
        here = str(name).strip().casefold() in headers
        (own if here else given).setdefault("ignore_columns", []).append(name)
    for name in given.keys() & {"release_column", "family_column"}:
        wanted = str(given[name]).strip().casefold()
        if declined(given, name) or isinstance(given[name], Set):
            own[name] = given[name]
        elif wanted in headers or wanted.isdecimal():
            own[name] = given.pop(name)
    draft = read_times(given)
    if draft.unit:
        own["time_unit"] = draft.unit
    with about(path):
        notes = _join(draft, view, labels, own)
    draft.account += [entry.within(path) for entry in entries(notes)]
    return draft


def _table(data: bytes, options: ReadOptions) -> tuple[View, dict[int, str]]:
    """The rows under the header. Of several sheets, it is the one whose header has attributes."""
    grids: list[Grid]
    if is_workbook(data):
        grids = read_sheets(data)
    else:
        grids = [split_table(decode(data, options.get("encoding"), known_words)[0])]
    tables = [
        (view.with_rows(row for row in view.rows if row > header.rows[-1]), header.labels)
        for view in map(View.of, grids)
        if view.rows and (header := find_header(view)).rows
    ]
    tables = [t for t in tables if set(ATTRIBUTES) & set(map(role_of, t[1].values()))] or tables
    if not tables:
        raise InputError("found no header, such as job,due,weight")
    if len(tables) > 1:
        sheets = listed(view.grid.sheet for view, _ in tables)
        raise InputError(f"the sheets {sheets} hold tables; save one in a file alone")
    return tables[0]


def _join(draft: Draft, view: View, labels: dict[int, str], options: ReadOptions) -> list[str]:
    key, rows = _rows_of_jobs(draft, view, labels)
    columns = assign_columns(view.with_rows(rows), labels, {**options, "job_column": key + 1}, [])
    found = read_values(columns, options)
    if not found.attributes and not found.families:
        flags = " or ".join(f"--{attribute.header}-column" for attribute in ATTRIBUTES)
        raise InputError(f"no header is that of a job's attribute; name one with {flags}")
    notes = [*columns.notes(), *found.notes]
    for attribute in found.attributes.keys() & draft.attributes.keys():
        notes.append(Doubt(f"its {attribute.name}s replace those that stand with the times"))
    if others := [view.first(row) for row in sorted({*view.rows} - {*rows})]:
        notes.append(Doubt(f"left out {counted(len(others), 'row')} of no job: {listed(others)}"))
    draft.attributes |= found.attributes
    draft.dated |= found.dated
    draft.unit, draft.calendar = draft.unit or found.unit, draft.calendar or found.calendar
    if DUE in found.attributes:
        draft.due_dates = found.due_dates
    draft.families = found.families or draft.families
    return [*notes, *doubts(columns, draft, machines_settled=True)]


def _rows_of_jobs(draft: Draft, view: View, labels: dict[int, str]) -> tuple[int, list[int]]:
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
