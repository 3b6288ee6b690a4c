"""A front as the JSON document ``exactmo-front``, and back."""

from __future__ import annotations

from decimal import Decimal
from typing import Any, cast, get_args

from exactmo.core.details import detailed, details_of
from exactmo.core.errors import InputError
from exactmo.core.front import Front, OpenBox, Point, Source, Status
from exactmo.core.space import Decision
from exactmo.documents.account import account_fields, account_from_document
from exactmo.documents.json_fields import field, numbers, optional, texts
from exactmo.documents.json_text import check_format, header
from exactmo.documents.text import about, quoted
from exactmo.flowshop.placements import check_placed

FORMAT = "exactmo-front"
VERSION = 3  # only with details; else 2 where something is proven in three objectives, and else 1

_MOST_DECIMALS = 1000
_FLOAT_STATS = ("seconds", "gap")  # any other fraction is an exact value


def front_document(front: Front) -> dict[str, object]:
    beyond_pairs = len(front.objectives) > 2 and front.status != "approximate"
    has_details = any(details_of(each) for point in front for each in point.sequences)
    return {
        **header(FORMAT, VERSION if has_details else 2 if beyond_pairs else 1),
        "instance": source_document(front.instance),
        "objectives": front.objectives,
        "status": front.status,
        "points": [_point_document(point, front.instance) for point in front],
        "open_boxes": [{"lower": box.lower, "upper": box.upper} for box in front.open_boxes],
        "stats": front.stats,
    }


def source_document(source: Source) -> dict[str, object]:
    """The ``instance`` block, which every kind of result starts with."""
    keys = "variables", "decimals", "speeds", "speed_per", "parallel"
    rare = {key: getattr(source, key) for key in keys}
    return {
        "name": source.name,
        "jobs": source.jobs,
        "machines": source.machines,
        "sha256": source.sha256,
        "job_names": source.job_names,
        **{key: value for key, value in rare.items() if value is not None},
        **({"reading": source.reading} if source.reading else {}),
        **account_fields(source.account),
    }


def solution_fields(source: Source, decision: Decision | None) -> dict[str, object]:
    """A decision as it is kept and, for a model, also by name."""
    if details := details_of(decision):
        return {"sequence": decision, "details": details}
    if source.variables is None or decision is None:
        return {"sequence": decision}
    return {"sequence": decision, "solution": source.named(decision)}


def _point_document(point: Point, source: Source) -> dict[str, object]:
    named = {"solutions": list(map(source.named, point.sequences))} if source.variables else {}
    details = list(map(details_of, point.sequences))
    return {
        "values": point.values,
        "proven": point.proven,
        "supported": point.supported,
        "truncated": point.truncated,
        "sequences": point.sequences,
        **({"details": details} if any(details) else {}),
        **named,
    }


def front_from_document(document: Any) -> Front:
    """Checks the form of a parsed document. Whether its claims hold is for ``certify`` to say."""
    check_format(document, FORMAT, VERSION)
    source = source_from_document(document)
    objectives = texts(document, "objectives")
    if not objectives or len(set(objectives)) < len(objectives):
        raise InputError('"objectives" is empty, or has a name twice')
    status = field(document, "status", str)
    if status not in get_args(Status):
        raise InputError(f'"status" must be one of {", ".join(get_args(Status))}')
    points, boxes = [], []
    for number, entry in enumerate(field(document, "points", list), 1):
        with about(f"point {number}"):
            points.append(_point(entry, len(objectives), source))
    for number, entry in enumerate(optional(document, "open_boxes", list) or (), 1):
        with about(f"open box {number}"):
            lower, upper = (numbers(entry, side, len(objectives)) for side in ("lower", "upper"))
            boxes.append(OpenBox(lower, upper))
    if status == "complete" and (boxes or not all(point.proven for point in points)):
        raise InputError('"status" is complete, but a box is open or a point is not proven')
    stats = stats_from_document(document)  # from which the front restores its ending
    return Front(source, objectives, cast(Status, status), tuple(points), tuple(boxes), stats)


def source_from_document(document: object) -> Source:
    block = field(document, "instance", dict)
    with about('"instance"'):
        jobs = optional(block, "jobs", int)
        names = None if block.get("job_names") is None else texts(block, "job_names")
        if names is not None and len(names) != jobs:
            raise InputError(f'"job_names" has {len(names)} names, but "jobs" is {jobs}')
        name, sha256 = field(block, "name", str), field(block, "sha256", str)
        size = jobs, optional(block, "machines", int)
        how = _reading(block), account_from_document(block)
        listed = optional(block, "speeds", list)
        speeds = numbers(block, "speeds", len(listed)) if listed else None
        per = optional(block, "speed_per", str)
        counts = tuple(optional(block, "parallel", list) or ()) or None
        if counts and ({*map(type, counts)} != {int} or len(counts) != size[1]):
            raise InputError('"parallel" must have a count of machines for each stage')
        return Source(name, sha256, *size, names, *_model(block), *how, speeds, per, counts)


def _model(block: dict[str, Any]) -> tuple[tuple[str, ...] | None, tuple[int, ...] | None]:
    variables = None if block.get("variables") is None else texts(block, "variables")
    if (decimals := optional(block, "decimals", list)) is None:
        return variables, None
    counts = all(type(count) is int and 0 <= count <= _MOST_DECIMALS for count in decimals)
    if not counts or len(decimals) != len(variables or ()):
        raise InputError('"decimals" must have a count of places for each of the "variables"')
    return variables, tuple(decimals)


def _reading(block: object) -> dict[str, Any] | None:
    reading = optional(block, "reading", dict)
    if reading is None:
        return None
    with about('"reading"'):
        options = field(reading, "options", dict)
        for name, value in options.items():
            if not {*map(type, value if isinstance(value, list) else [value])} <= {str, int}:
                raise InputError(f"{quoted(name)} must be text, a whole number, or a list of those")
        return {"file": optional(reading, "file", str), "options": options}


def stats_from_document(document: object) -> dict[str, Any]:
    stats = optional(document, "stats", dict) or {}
    stats |= {key: float(stats[key]) for key in _FLOAT_STATS if type(stats.get(key)) is Decimal}
    for stage in optional(stats, "stages", list) or ():
        if isinstance(stage, dict) and type(stage.get("seconds")) is Decimal:
            stage["seconds"] = float(stage["seconds"])
    if not isinstance(stats.get("maximized", []), list):
        raise InputError('"maximized" must be a list')
    return stats


def _point(entry: Any, objectives: int, source: Source) -> Point:
    values = numbers(entry, "values", objectives)
    sequences = field(entry, "sequences", list)
    if not sequences:
        raise InputError('"sequences" is empty')
    details = optional(entry, "details", list) or [None] * len(sequences)
    if len(details) != len(sequences):
        raise InputError('"details" must have an entry for each of the "sequences"')
    return Point(
        values,
        tuple(checked_decision(s, source, d) for s, d in zip(sequences, details, strict=True)),
        proven=bool(optional(entry, "proven", bool)),
        supported=optional(entry, "supported", bool),
        truncated=bool(optional(entry, "truncated", bool)),
    )


def checked_decision(sequence: object, source: Source, details: object = None) -> Decision:
    jobs, variables = source.jobs, source.variables
    if not isinstance(sequence, list) or any(type(item) is not int for item in sequence):
        raise InputError("each sequence must be a list of whole numbers")
    if jobs is not None and (len(sequence) != jobs or set(sequence) != set(range(jobs))):
        raise InputError(f"a sequence is not a permutation of the jobs 0 to {jobs - 1}")
    if variables is not None and len(sequence) != len(variables):
        raise InputError(f"a sequence must have a value for each of the {len(variables)} variables")
    decision = detailed(sequence, details)
    check_placed(decision, len(source.speeds or (1,)))
    return decision
