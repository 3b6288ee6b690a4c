"""Points in JSON documents, in fronts, and in Python's lists and arrays."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from exactmo.core.details import detailed
from exactmo.core.errors import InputError
from exactmo.core.front import Front, Point
from exactmo.core.scale import Number
from exactmo.core.wording import counted
from exactmo.documents import front as front_file
from exactmo.documents import runs as runs_file
from exactmo.documents.json_fields import numbers
from exactmo.documents.json_text import check_format
from exactmo.documents.text import about
from exactmo.importers.numbers import is_number
from exactmo.importers.points.model import Origin, PointFile, PointRow


def from_front(name: str, front: Front) -> PointFile:
    """Having no file name to go by, its algorithm is called by the method that found it."""
    file = from_document(name, front_file.front_document(front))
    method = front.stats.get("method")
    return replace(file, rows=[replace(row, algorithm=method) for row in file.rows])


def from_document(name: str, document: Any) -> PointFile:
    """One of our fronts, a list of points, or a list of either, with one entry for each run."""
    if isinstance(document, Mapping) and "runs" in document:
        if "format" in document:
            check_format(document, runs_file.FORMAT, runs_file.VERSION)
        return _joined(name, as_list(document["runs"], '"runs"'))
    if isinstance(document, Mapping):
        return _from_object(name, document)
    entries = [list(e) if isinstance(e, Iterator) else e for e in as_list(document, "the points")]
    if entries and _is_run(entries[0]):
        return _joined(name, entries)
    return _from_entries(name, entries)


def _from_object(name: str, document: Mapping[str, Any]) -> PointFile:
    """Less strict than ``front_from_document``: a bad sequence is a verdict here, not bad input."""
    if "format" in document:
        check_format(document, front_file.FORMAT, front_file.VERSION)
    entries = as_list(document.get("points"), '"points"')
    file = _from_entries(name, entries)
    if "objectives" in document:
        titles = [str(title) for title in as_list(document["objectives"], '"objectives"')]
        if len(titles) != len(file.titles):
            raise InputError(f"it names {len(titles)} objectives for {len(file.titles)} values")
        file = replace(file, titles=titles)
    if "format" not in document:
        return file
    source, stats = (_object(document.get(key)) for key in ("instance", "stats"))
    complete = (
        document.get("status") == "complete"
        and not document.get("open_boxes")
        and stats.get("method") != "optimize"  # an optimum is complete too, but is no front
        and all(_object(entry).get("proven") is True for entry in entries)
    )
    origin = None
    if "sha256" in source:
        origin = Origin(
            str(source.get("name")),
            str(source["sha256"]),
            complete,
            _corners(document, len(file.titles)),
        )
    return replace(file, numbering="0", origin=origin)


def _corners(document: Mapping[str, Any], objectives: int) -> tuple[tuple[Number, ...], ...]:
    """Boxes that cannot be read prove nothing, and leave the points as good as they are."""
    try:
        maximized = as_list(_object(document.get("stats")).get("maximized", ()), "the axes")
        ends = ["upper" if axis in maximized else "lower" for axis in range(objectives)]
        corners = []
        for box in map(_object, as_list(document.get("open_boxes"), "the boxes")):
            both = {end: as_list(box.get(end), "a corner") for end in ends}
            corners.append(tuple(numbers(both, end, objectives)[k] for k, end in enumerate(ends)))
        return tuple(corners)
    except InputError:
        return ()


def _from_entries(name: str, entries: Sequence[Any]) -> PointFile:
    if not entries:
        raise InputError("there are no points")
    rows = []
    for number, entry in enumerate(entries, 1):
        with about(place := f"point {number}"):
            rows.append(_row(entry, place))
            if (width := len(rows[-1].cells)) != len(rows[0].cells):
                raise InputError(f"it has {counted(width, 'value')}, not {len(rows[0].cells)}")
    width = len(rows[0].cells)
    return PointFile(name, rows, [""] * width, range(width))


def _row(entry: Any, place: str) -> PointRow:
    sequences: Sequence[Any] = ()
    if isinstance(entry, Point):
        named = getattr(entry, "variables", None)
        entry, sequences = entry.values, [named] if named else entry.sequences
    elif isinstance(entry, Mapping):
        if entry.get("sequence") is not None:
            sequences = [entry["sequence"]]
        elif entry.get("sequences") is not None:
            sequences = as_list(entry["sequences"], '"sequences"')
        if details := entry.get("details"):
            details = details if isinstance(details, list) else [details]
            if len(details) != len(sequences):
                raise InputError('"details" must have an entry for each sequence')
            sequences = list(map(detailed, (as_list(s, "a sequence") for s in sequences), details))
        named = entry.get("solutions") or [entry.get("solution") or entry.get("variables")]
        if isinstance(named, list):  # a model's
            sequences = [*sequences, *(each for each in named if isinstance(each, Mapping))]
        entry = entry.get("values", () if sequences else None)
    elif isinstance(entry, str) and not is_number(entry):
        entry, sequences = (), [entry]
    return PointRow([str(value) for value in as_list(entry, "the values")], place, tuple(sequences))


def _joined(name: str, runs: Sequence[Any]) -> PointFile:
    files = []
    for number, run in enumerate(runs, 1):
        with about(f"run {number}"):
            if isinstance(run, Front):
                files.append(from_front(name, run))
            elif isinstance(run, Mapping):
                files.append(_from_object(name, run))
            else:
                files.append(_from_entries(name, as_list(run, "the points")))
            if _heading(files[-1]) != _heading(files[0]):
                raise InputError("its instance or objectives differ from those of run 1")
    if not files:
        raise InputError("there are no runs")
    rows = [
        replace(row, run=str(number), place=f"run {number}, {row.place}")
        for number, file in enumerate(files, 1)
        for row in file.rows
    ]
    return replace(files[0], rows=rows)


def _heading(file: PointFile) -> object:
    return file.titles, file.origin and file.origin.sha256


def _is_run(entry: Any) -> bool:
    if isinstance(entry, Mapping):
        return "points" in entry
    if isinstance(entry, Front):
        return True
    first = next(iter(entry), None) if _is_list(entry) else None
    return _is_list(first) or isinstance(first, Mapping | Point)


def _is_list(value: object) -> bool:
    scalar = isinstance(value, str | bytes | Mapping) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not scalar


def as_list(value: Any, what: str) -> list[Any]:
    if not _is_list(value):
        raise InputError(f"{what} must be a list")
    return list(value)


def _object(value: object) -> Mapping[str, Any]:
    return value if isinstance(value, Mapping) else {}
