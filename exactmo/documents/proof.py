"""The ``exactmo-proof`` document. Its hints mean something only to the checker."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from exactmo.core.errors import InputError
from exactmo.core.front import Point, Source
from exactmo.core.scale import Number
from exactmo.documents import json_fields
from exactmo.documents.front import source_document, source_from_document
from exactmo.documents.json_text import check_format, header, to_json

FORMAT = "exactmo-proof"
VERSION = 2


class Statement(NamedTuple):
    """What a proof claims. Only an optimum has ``weights`` and ``at_most``, by objective."""

    instance: Source
    objectives: tuple[str, ...]
    claim: Literal["front", "optimum"]
    gap: Number
    points: tuple[Point, ...]
    weights: tuple[Number, ...] | None = None
    at_most: tuple[Number | None, ...] | None = None


class CutHint(NamedTuple):
    text: str  # JSON
    version: int  # the first of the format that has this kind of cut


@dataclass
class Hints:
    """Each of ``layers`` lists some of the ``cuts`` by their index."""

    layers: list[Sequence[int]]
    cuts: list[CutHint] = field(default_factory=list)
    makespan_floor: int = 0


def statement_document(statement: Statement) -> dict[str, object]:
    fields = {key: value for key, value in statement._asdict().items() if value is not None}
    points = [{"values": each.values, "sequences": each.sequences} for each in statement.points]
    return fields | {"instance": source_document(statement.instance), "points": points}


def proof_text(statement: Statement, hints: Hints, least_version: int = 1) -> str:
    """The statement is laid out for people, and then each cut takes one line."""
    rest = {key: value for key, value in vars(hints).items() if key != "cuts"}
    version = max([least_version, *(cut.version for cut in hints.cuts)])
    document = header(FORMAT, version) | statement_document(statement)
    before, _, after = to_json(document | {"hints": rest | {"cuts": []}}).rpartition("[]")
    return before + "[" + ",".join(f"\n      {cut.text}" for cut in hints.cuts) + "\n    ]" + after


def flow_cut(weights: Sequence[int], positions: Sequence[Sequence[int]]) -> CutHint:
    return CutHint(_one_line(weights=weights, positions=positions), 1)


def price_cut(
    weights: Sequence[int],
    caps: Sequence[int | None],
    start: int,
    step: int,
    prices: Sequence[Sequence[int]],
) -> CutHint:
    return CutHint(_one_line(weights=weights, caps=caps, start=start, step=step, prices=prices), 2)


def _one_line(**fields: object) -> str:
    return json.dumps(fields, separators=(",", ":"))


def subject_of(document: Any) -> tuple[Source, tuple[str, ...]]:
    """The instance and the objectives that a parsed proof speaks of."""
    check_format(document, FORMAT, VERSION)
    objectives = json_fields.field(document, "objectives", list)
    if not all(isinstance(name, str) for name in objectives):
        raise InputError('"objectives" must be a list of names')
    return source_from_document(document), tuple(objectives)


def accepted_statement(document: Any, instance: Source) -> Statement:
    """Of a proof that the checker has accepted, and whose fields are therefore in order."""
    points = tuple(
        Point(tuple(each["values"]), tuple(map(tuple, each["sequences"])), not document["gap"])
        for each in document["points"]
    )
    keys = ("weights", "at_most") if document["claim"] == "optimum" else ()
    aim = (tuple(document[key]) for key in keys)
    objectives = tuple(document["objectives"])
    return Statement(instance, objectives, document["claim"], document["gap"], points, *aim)
