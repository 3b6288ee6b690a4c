"""A front as the JSON document ``exactmo-front``, and back."""

from __future__ import annotations

from decimal import Decimal
from typing import Any, TypeVar, cast, get_args

from exactmo.core.errors import InputError
from exactmo.core.front import Front, OpenBox, Point, Source, Status
from exactmo.core.scale import Number
from exactmo.core.space import Decision
from exactmo.formats.json_text import check_format
from exactmo.formats.text import about

FORMAT = "exactmo-front"
VERSION = 1

_Kind = TypeVar("_Kind")
_KINDS = {
    str: "text",
    int: "a whole number",
    bool: "true or false",
    list: "a list",
    dict: "an object",
}
_MAX_DIGITS = 30


def front_document(front: Front) -> dict[str, object]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "instance": source_document(front.instance),
        "objectives": front.objectives,
        "status": front.status,
        "points": [_point_document(point) for point in front],
        "open_boxes": [{"lower": box.lower, "upper": box.upper} for box in front.open_boxes],
        "stats": front.stats,
    }


def source_document(source: Source) -> dict[str, object]:
    """The ``instance`` block, which every kind of result starts with."""
    return {
        "name": source.name,
        "jobs": source.jobs,
        "machines": source.machines,
        "sha256": source.sha256,
        "job_names": source.job_names,
    }


def _point_document(point: Point) -> dict[str, object]:
    return {
        "values": point.values,
        "proven": point.proven,
        "supported": point.supported,
        "truncated": point.truncated,
        "sequences": point.sequences,
    }


def front_from_document(document: Any) -> Front:
    """Checks the form of a parsed document. Whether its claims hold is for ``certify`` to say."""
    check_format(document, FORMAT, VERSION)
    source = source_from_document(document)
    objectives = _texts(document, "objectives")
    if not objectives:
        raise InputError('"objectives" is empty')
    status = _field(document, "status", str)
    if status not in get_args(Status):
        raise InputError(f'"status" must be one of {", ".join(get_args(Status))}')
    points, boxes = [], []
    for number, entry in enumerate(_field(document, "points", list), 1):
        with about(f"point {number}"):
            points.append(_point(entry, len(objectives), source.jobs))
    for number, entry in enumerate(_optional(document, "open_boxes", list) or (), 1):
        with about(f"open box {number}"):
            lower, upper = (_values(entry, corner, 2) for corner in ("lower", "upper"))
            boxes.append(OpenBox((lower[0], lower[1]), (upper[0], upper[1])))
    if status == "complete" and (boxes or not all(point.proven for point in points)):
        raise InputError('"status" is complete, but a box is open or a point is not proven')
    stats = _optional(document, "stats", dict) or {}
    stats = {key: _float_if_exact(value) for key, value in stats.items()}
    return Front(source, objectives, cast(Status, status), tuple(points), tuple(boxes), stats)


def source_from_document(document: object) -> Source:
    block = _field(document, "instance", dict)
    with about('"instance"'):
        jobs = _optional(block, "jobs", int)
        names = None if block.get("job_names") is None else _texts(block, "job_names")
        if names is not None and len(names) != jobs:
            raise InputError(f'"job_names" has {len(names)} names, but "jobs" is {jobs}')
        name, sha256 = _field(block, "name", str), _field(block, "sha256", str)
        return Source(name, sha256, jobs, _optional(block, "machines", int), names)


def _point(entry: Any, objectives: int, jobs: int | None) -> Point:
    values = _values(entry, "values", objectives)
    sequences = _field(entry, "sequences", list)
    if not sequences:
        raise InputError('"sequences" is empty')
    return Point(
        values,
        tuple(checked_decision(sequence, jobs) for sequence in sequences),
        proven=bool(_optional(entry, "proven", bool)),
        supported=_optional(entry, "supported", bool),
        truncated=bool(_optional(entry, "truncated", bool)),
    )


def checked_decision(sequence: object, jobs: int | None) -> Decision:
    if not isinstance(sequence, list) or any(type(item) is not int for item in sequence):
        raise InputError("each sequence must be a list of whole numbers")
    if jobs is not None and (len(sequence) != jobs or set(sequence) != set(range(jobs))):
        raise InputError(f"a sequence is not a permutation of the jobs 0 to {jobs - 1}")
    return tuple(sequence)


def _values(entry: Any, key: str, count: int) -> tuple[Number, ...]:
    values = _field(entry, key, list)
    if len(values) != count or any(type(value) not in (int, Decimal) for value in values):
        raise InputError(f'"{key}" must be a list of {count} numbers')
    if any(abs(Decimal(value).adjusted()) > _MAX_DIGITS for value in values):
        raise InputError(f'"{key}" holds a number of more than {_MAX_DIGITS} digits')
    return tuple(int(value) if value == int(value) else value for value in values)


def _texts(entry: Any, key: str) -> tuple[str, ...]:
    items = _field(entry, key, list)
    if not all(isinstance(item, str) for item in items) or len(set(items)) < len(items):
        raise InputError(f'"{key}" must be a list of distinct names')
    return tuple(items)


def _field(entry: object, key: str, kind: type[_Kind]) -> _Kind:
    value = _optional(entry, key, kind)
    if value is None:
        raise InputError(f'"{key}" is missing')
    return value


def _optional(entry: object, key: str, kind: type[_Kind]) -> _Kind | None:
    if not isinstance(entry, dict):
        raise InputError("this must be an object")
    value = entry.get(key)
    if value is not None and type(value) is not kind:
        raise InputError(f'"{key}" must be {_KINDS[kind]}')
    return value


def _float_if_exact(value: object) -> object:
    """Seconds and gaps were floats when they were written."""
    is_float = isinstance(value, Decimal) and Decimal(repr(float(value))) == value
    return float(cast(Decimal, value)) if is_float else value
