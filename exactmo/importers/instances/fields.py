"""Named values, as JSON, literals and data files hold them, laid out as a table and read as one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from exactmo.core.account import Entry, Evidence, guessed, left_out, noted, taken
from exactmo.core.errors import InputError
from exactmo.core.wording import counted
from exactmo.documents.text import about, listed, quoted
from exactmo.flowshop.instance import check_size
from exactmo.importers.grid import Grid
from exactmo.importers.instances import vocabulary
from exactmo.importers.instances.body import Line, Numbers
from exactmo.importers.instances.draft import Draft, counts_up
from exactmo.importers.instances.options import ReadOptions, declined
from exactmo.importers.instances.other_fields import (
    Fields,
    field_name,
    is_nested,
    items,
    left_over,
    lists_machines,
    set_aside,
    size_in,
)
from exactmo.importers.instances.setups.matrices import add_setups
from exactmo.importers.instances.structure import PARALLEL, check_routes, doubt_outer_machines
from exactmo.importers.instances.table.read import read_jobs, read_table
from exactmo.importers.instances.table.view import TableView
from exactmo.importers.instances.vocabulary import SHAPING, Role, counted_noun, role_of
from exactmo.importers.numbers import is_number

_SETUP_FORM = "setups should be one field with a matrix, or with a list of one for each machine"


@dataclass(frozen=True)
class _Matrix:
    """Rows of one length, and the keys of the rows and of the columns, if they have any."""

    rows: Sequence[Sequence[Any]]
    down: Sequence[str] | None
    across: Sequence[str] | None

    def turned(self) -> _Matrix:
        return _Matrix(list(zip(*self.rows, strict=True)), self.across, self.down)


def read_fields(document: Any, options: ReadOptions) -> Draft:
    """A matrix of times beside lists with a value for each job, or a record for each job."""
    fields = _gathered({"jobs": document} if isinstance(document, list) else document)
    name = fields.pop("name") if isinstance(fields.get("name"), str) else None
    variant = fields.pop("variant") if isinstance(fields.get("variant"), str) else "buffered"
    setups = _setups_field(fields)
    by_record = _spread_records(fields)
    counts: list[int] = []
    account: list[Entry] = list(set_aside(fields, counts))
    if key := _times_field(fields):
        options = {"jobs_in": "rows", **options} if by_record else options
        evidence = Evidence.HEADER if _names_times(key) else Evidence.CONTENT
        account.insert(0, taken(field_name(key), "the times", evidence, told=True))
        with about(quoted(key)):
            matrix = _matrix(fields.pop(key), account)
            matrix = _with_jobs_down(matrix, fields, options, account)
        draft = _read_matrix(matrix, vocabulary.unit_of(key), fields, options)
        if not (matrix.across or "jobs_in" in options):
            doubt_outer_machines(draft, "--jobs-in confirms it")
    else:
        draft = _read_lists(fields, options)
        names = draft.machine_names or ()
        told = by_record or draft.job_names or draft.attributes or "jobs_in" in options
        if len(names) > 1 and not told and not _are_machines(names):
            advice = "if it is a job, give --jobs-in columns"
            account.append(guessed("each list", "a machine", advice))
    if setups and declined(options, "setups"):
        account.append(left_out(field_name(setups[0]), "as asked", Evidence.FLAG))
    elif setups:
        with about(quoted(setups[0])):
            _take_setups(draft, *setups, options)
    draft.variant = variant
    if set(counts) - {1}:
        draft.rules["parallel"] = counts * (len(draft.times[0]) if len(counts) == 1 else 1)
    draft.name, draft.account = name, [*account, *draft.account, *left_over(fields, draft)]
    return draft


def _gathered(document: Any) -> Fields:
    """The fields, with those of an object that only groups some, such as ``data``."""
    if not isinstance(document, dict):
        raise InputError('this should be an object such as {"times": [[3, 2], [1, 4]]}')
    fields: Fields = {}
    for key, value in document.items():
        inner = value if isinstance(value, dict) and not role_of(key) else {}
        # Rows by name are alike.
        alike = len({any(map(is_nested, items(item))) for item in inner.values()}) == 1
        named = [name for name in inner if len(name) > 1 or not alike]
        groups = any(map(_names_times, named)) or any(map(counted_noun, named))
        for name, item in (inner if groups and not _names_times(key) else {key: value}).items():
            if fields.setdefault(name, item) != item:
                raise InputError(f"{quoted(name)} stands twice; keep one instance in the file")
    if len(fields) > 1 and all(isinstance(value, dict) for value in fields.values()):
        numbered = all(map(vocabulary.is_numbered_job, fields))
        return {"jobs": fields} if numbered else fields
    return fields


def _names_times(key: str) -> bool:
    timed = any(map(vocabulary.names_times, vocabulary.words(key)))
    return (timed or key.lower() in ("t", "pij")) and role_of(key) in (None, Role.MACHINE)


def _setups_field(fields: Fields) -> tuple[str, list[Any]] | None:
    """Takes out the matrix, or the list of matrices, that is named like setups."""
    for key, value in fields.items():
        if role_of(key) is Role.SETUP and value and _are_lists(value):
            return key, fields.pop(key)
    return None


def _are_lists(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, list) for item in value)


def _take_setups(draft: Draft, key: str, lists: list[Any], options: ReadOptions) -> None:
    if lists[0] and all(map(_are_lists, lists)):
        if len(lists) != len(draft.times[0]):
            raise InputError("the first of its three indices should be the machine")
        if len(lists) == len(draft.times):
            advice = "with as many jobs as machines, nothing shows it"
            draft.account.append(guessed("the first index of the setups", "the machine", advice))
        lists = [row for matrix in lists for row in matrix]
    if options.get("round_to") is not None or not all({*map(type, row)} == {int} for row in lists):
        lines = [Line(number, " ".join(map(str, row))) for number, row in enumerate(lists, 1)]
        lists = Numbers(lines, {**options, "decimal": "point"}, 0).matrix()
    add_setups(draft, lists, field_name(key), Evidence.HEADER)


def _spread_records(fields: Fields) -> bool:
    """Turns the one list of records into a list for each of their fields."""
    found = [
        key
        for key, value in fields.items()
        if items(value) and all(isinstance(item, dict) for item in items(value))
        if not _names_times(key) and counted_noun(key) != "machines"
        if role_of(key) in (None, Role.JOB)
    ]
    found = [key for key in found if vocabulary.names_jobs(key)] or found
    if len(found) != 1:
        return False
    value = fields.pop(found[0])
    records = items(value)
    names = dict.fromkeys(name for record in records for name in record)
    check_size(1, max(1, len(names)))
    fields.update({"job": list(value)} if isinstance(value, dict) else {})
    fields.update({name: [record.get(name) for record in records] for name in names})
    return True


def _times_field(fields: Fields) -> str | None:
    """The matrix that is named like times, else the only one whose name means nothing else."""
    tables = [key for key, value in fields.items() if any(map(is_nested, items(value)))]
    for key in tables:
        if (role := role_of(key)) in SHAPING and role is not Role.QUANTITY:
            why = _SETUP_FORM if role is Role.SETUP else Role(role).value
            raise InputError(f"{quoted(key)}: {why}")
    unknown = [
        key
        for key in tables
        if role_of(key) in (None, Role.JOB)
        or (key == "d" and len(items(items(fields[key])[0])) > 1)
        if counted_noun(key) != "machines"
        if not all(_is_word(item) for row in items(fields[key]) for item in items(row))
    ]
    found = list(filter(_names_times, tables)) or unknown
    if len(found) > 1:
        raise InputError(f"{listed(found)} may each be the processing times; keep one")
    return next(iter(found), None)


def _is_word(value: Any) -> bool:
    return isinstance(value, str) and not is_number(value)


def _matrix(value: Any, account: list[Entry]) -> _Matrix:
    routes, rows = zip(*map(_row, items(value)), strict=True)
    check_size(*sorted((len(rows), len(rows[0])), reverse=True))
    check_routes([route or () for route in routes])
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(f"row {number} has {counted(len(row), 'time')}, not {len(rows[0])}")
    steps = (step for row in items(value) for step in items(row) if isinstance(step, dict))
    for key in dict.fromkeys(key for step in steps for key in step):
        if not (vocabulary.names_machines(key) or _names_times(key)):
            harmless = Evidence.HEADER if role_of(key) is Role.JOB else None
            part = f"{quoted(key)} of each operation"
            account.append(left_out(part, "it is no machine and no time", harmless))
    return _Matrix(rows, list(value) if isinstance(value, dict) else None, routes[0])


def _row(row: Any) -> tuple[list[str] | None, list[Any]]:
    """A row's keys and times. It lists times, maps keys to them, or lists machines with times."""
    steps = items(row)
    if isinstance(row, dict) or not any(map(is_nested, steps)):
        return list(row) if isinstance(row, dict) else None, steps
    pairs = [step if isinstance(step, list) else _machine_and_time(step) for step in steps]
    if any(is_nested(part) for pair in pairs for part in pair):
        raise InputError(f"an operation has a choice of machines; {PARALLEL}")
    if any(len(pair) != 2 for pair in pairs):
        raise InputError("each operation should be a time, or one machine and one time")
    return [str(machine) for machine, _ in pairs], [time for _, time in pairs]


def _machine_and_time(step: Any) -> list[Any]:
    keys = list(step) if isinstance(step, dict) else []
    if any(is_nested(step[key]) for key in keys):
        return list(step.values())
    for role in map(role_of, keys):
        if role in SHAPING:
            raise InputError(_SETUP_FORM if role is Role.SETUP else str(Role(role).value))
    machines = sorted(
        filter(vocabulary.names_machines, keys), key=lambda key: not counted_noun(key)
    )
    return [step[key] for key in (*machines[:1], *filter(_names_times, keys))]


def _with_jobs_down(
    matrix: _Matrix, fields: Fields, options: ReadOptions, account: list[Entry]
) -> _Matrix:
    """Rows are jobs, unless the flag, a size, an attribute or the keys say otherwise."""
    height, width = len(matrix.rows), len(matrix.rows[0])
    sizes = {key: size for key, value in fields.items() if (size := size_in(key, value))}
    shapes = {"rows": {"jobs": height, "machines": width}}
    shapes["columns"] = {"jobs": width, "machines": height}
    ways = [
        way
        for way, shape in shapes.items()
        if options.get("jobs_in") in (None, way)
        and all(shape[noun] == count for noun, count in sizes.values())
    ]
    if not ways:
        stated = ", ".join(f"{quoted(key)} gives {n} {noun}" for key, (noun, n) in sizes.items())
        given = f" with the jobs in {options['jobs_in']}" if "jobs_in" in options else ""
        raise InputError(f"it has {counted(height, 'row')} of {width}{given}, but {stated}")
    if len(ways) == 2 and _are_machines(matrix.down) != _are_machines(matrix.across):
        ways = ["columns" if _are_machines(matrix.down) else "rows"]
    if len(ways) == 2 and 1 < height <= width:
        account.append(guessed("each row", "a job", "if it is a machine, give --jobs-in columns"))
    if ways[0] == "rows":
        return matrix
    account.append(noted("each row is a machine"))
    return matrix.turned()


def _are_machines(keys: Sequence[str] | None) -> bool:
    return bool(keys) and all(map(vocabulary.suggests_machine, keys or ()))


def _read_matrix(matrix: _Matrix, unit: str | None, fields: Fields, options: ReadOptions) -> Draft:
    """Takes out of ``fields`` those that it uses."""
    count = len(matrix.rows)
    listing = next((key for key in fields if lists_machines(key, fields[key])), None)
    given = [str(name) for name in fields.pop(listing)] if listing else None
    names = matrix.across or given or []
    if not names or counts_up(names):
        names = [f"M{number}" for number in range(1, len(matrix.rows[0]) + 1)]
    elif given and given != names and sorted(given) == sorted(names):
        raise InputError(f"{quoted(listing)} and the times have the machines in different orders")
    columns: dict[str, Sequence[Any]] = {}
    jobs = matrix.down
    for key, value in list(fields.items()):
        if is_nested(value) and len(value) == count:
            if isinstance(value, dict):
                jobs = jobs or list(value)
                value = [value.get(job) for job in jobs]
            if all(not is_nested(item) or len(item) == 1 for item in value):
                columns[key] = [next(iter(items(item)), item) for item in value]
                del fields[key]
    if jobs and not counts_up(jobs):
        columns = {"job": jobs, **columns}
    header = [f"{name} ({unit})" if unit else name for name in names]
    times = (["-" if time is None else time for time in row] for row in matrix.rows)
    rows = ([*row, *rest] for row, *rest in zip(times, *columns.values(), strict=True))
    view = TableView.of(_grid([[*header, *columns], *rows]))
    labels = dict(enumerate(view.grid.rows[0]))
    draft = read_jobs(view.with_rows(range(1, count + 1)), labels, options, range(len(names)))
    if unit and draft.machine_names:
        draft.machine_names = [name.removesuffix(f" ({unit})") for name in draft.machine_names]
    return draft


def _read_lists(fields: Fields, options: ReadOptions) -> Draft:
    """With no matrix, each list is a column of a table. Takes those out of ``fields``."""
    columns = {key: value for key, value in fields.items() if items(value)}
    if not columns or len({len(value) for value in columns.values()}) > 1:
        raise InputError("found no processing times: a list of times for each job")
    keys = next((list(value) for value in columns.values() if isinstance(value, dict)), None)
    for key, value in columns.items():
        columns[key] = [value.get(job) for job in keys or ()] if isinstance(value, dict) else value
        del fields[key]
    if keys and not counts_up(keys):
        columns = {"job": keys, **columns}
    return read_table(_grid([list(columns), *zip(*columns.values(), strict=True)]), options)


def _grid(rows: Sequence[Sequence[Any]]) -> Grid:
    cells = [["" if value is None else str(value).strip() for value in row] for row in rows]
    return Grid(cells, list(range(len(cells))), ",", row_noun="entry")
