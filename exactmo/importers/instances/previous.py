"""The plan so far, as its JSON has it."""

from __future__ import annotations

import os
from collections.abc import Mapping, Set
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from exactmo.core.errors import InputError
from exactmo.core.front import Source
from exactmo.core.scale import Number
from exactmo.documents import schedule
from exactmo.documents.front import checked_decision, source_from_document
from exactmo.documents.json_fields import field, numbers, optional, texts
from exactmo.documents.json_text import check_format, parse_json, to_json
from exactmo.documents.text import about, decode, read_bytes
from exactmo.flowshop.schedule import Operation, Schedule
from exactmo.importers.instances.table.dates import parse_date
from exactmo.importers.numbers import parse_number


@dataclass(frozen=True)
class PreviousPlan:
    """``routes`` has each job's operations by its name, in the order of the sequence.

    ``now`` is the moment at which it was made, if it replaced an earlier plan. ``lanes`` has
    the names of its parallel machines, by stage and index.
    """

    path: Path | None
    source: Source
    routes: Mapping[str, list[Operation]]
    machine_names: tuple[str, ...] | None
    unit: str | None
    now: Number
    lanes: Mapping[tuple[int, int], str]


def read_previous(given: object) -> PreviousPlan:
    if isinstance(given, PreviousPlan):
        return given
    if isinstance(given, Schedule):
        return _of_document(parse_json(to_json(schedule.schedule_document(given))), None)
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"--previous is a plan or its JSON file, not {type(given).__name__}")
    with about(os.fspath(given)):
        data = read_bytes(given)
        text = "" if data.startswith(b"PK") else decode(data)[0]
        document = parse_json(text) if text.lstrip().startswith("{") else {}
        if document.get("format") != schedule.FORMAT:
            raise InputError(
                "--previous takes the JSON of plan or evaluate; "
                "'exactmo evaluate ORDERS FILE -o plan.json' makes that of a workbook or a choice"
            )
        return _of_document(document, Path(given).absolute())


def _of_document(document: Any, path: Path | None) -> PreviousPlan:
    check_format(document, schedule.FORMAT, schedule.VERSION)
    source = source_from_document(document)
    names = source.job_names or [f"J{job + 1}" for job in range(source.jobs or 0)]
    order = checked_decision(field(document, "sequence", list), source)
    routes: dict[str, list[Operation]] = {names[job]: [] for job in order}
    for number, entry in enumerate(field(document, "operations", list), 1):
        with about(f"operation {number}"):
            operation = _operation(entry)
            if not (
                0 <= operation.job < len(names) and 0 <= operation.machine < (source.machines or 0)
            ):
                raise InputError("there is no such job or machine")
            routes[names[operation.job]].append(operation)
    if empty := [name for name, route in routes.items() if not route]:
        raise InputError(f"it has no operation of {empty[0]!r}")
    machines = texts(document, "machine_names") if "machine_names" in document else None
    if machines and len(machines) != source.machines:
        raise InputError('"machine_names" must have a name for each machine')
    unit = optional(document, "unit", str)
    singles = texts(document, "parallel_names") if "parallel_names" in document else ()
    keys = ((at, copy) for at, count in enumerate(source.parallel or ()) for copy in range(count))
    lanes = dict(zip(keys, singles, strict=False))
    return PreviousPlan(path, source, routes, machines, unit, _number(document, "now", 0), lanes)


def _operation(entry: Any) -> Operation:
    job, machine = field(entry, "job", int), field(entry, "machine", int)
    start, end = _number(entry, "start"), _number(entry, "end")
    setup = _number(entry, "setup_start", start), _number(entry, "setup_end", start)
    dates = (optional(entry, key, str) for key in ("start_at", "end_at"))
    start_at, end_at = (parse_date(text) if text else None for text in dates)
    copy = optional(entry, "parallel_index", int)
    return Operation(job, machine, start, end, *setup, None, start_at, end_at, copy)


def _number(entry: Any, key: str, default: Number | None = None) -> Number:
    return numbers({key: [entry.get(key, default)]}, key, 1)[0]


def finished_jobs(options: Mapping[str, object]) -> Set[str]:
    """Those that the previous plan has finished by ``now``."""
    plan, text = options.get("previous"), str(options.get("now", ""))
    if not isinstance(plan, PreviousPlan):
        return set()
    ends = {name: route[-1] for name, route in plan.routes.items()}
    time = plan.now
    with suppress(InputError):  # a bad ``now`` is refused later
        time = parse_number(text, ".")
    with suppress(InputError):
        date = parse_date(text, options.get("dates") != "month-first")
        return {name for name, last in ends.items() if (last.end_at or datetime.max) <= date}
    return {name for name, last in ends.items() if last.end <= time}
