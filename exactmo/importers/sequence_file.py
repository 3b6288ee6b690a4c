"""One sequence from a file: plain text, a plan's table, or the JSON of a result."""

from __future__ import annotations

import os
from contextlib import suppress
from numbers import Integral
from typing import Any

from exactmo.core.details import details_of
from exactmo.core.errors import InputError, warn
from exactmo.core.files import StrPath
from exactmo.core.front import Front, Source
from exactmo.core.space import Decision
from exactmo.core.wording import counted
from exactmo.documents import choice, schedule
from exactmo.documents import front as front_file
from exactmo.documents.json_text import check_format, parse_json
from exactmo.documents.text import about, decode, read_bytes
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.sequences import parse_sequence
from exactmo.importers.plan_table import plan_table
from exactmo.importers.workbook import is_workbook
from exactmo.validation.relatives import advice_for

_VERSIONS = {choice.FORMAT: choice.VERSION, schedule.FORMAT: schedule.VERSION}


class SequenceFile:
    """It is read before the instance, since its ``source`` may tell how to read that."""

    def __init__(self, path: StrPath) -> None:
        self._name = os.fspath(path)
        with about(self._name):
            data = read_bytes(path)
            self._text = "" if is_workbook(data) else decode(data)[0]
            self._table = plan_table(data, self._text)
            self._document = parse_json(self._text) if self._text.lstrip()[:1] == "{" else None
        self.source: Source | None = None
        with suppress(InputError):  # which ``sequence`` raises in its turn
            self.source = front_file.source_from_document(self._document)

    def sequence(
        self, instance: Instance, numbering: str | int | None, point: int | None
    ) -> Decision:
        """``point`` picks from a front or from that of a plan, from 1 as its table counts."""
        document = self._document
        with about(self._name):
            if document is not None and point is not None:
                document = document.get("front", document)
            if document is not None and not _holds_one_sequence(document):
                return sequence_of_point(front_file.front_from_document(document), instance, point)
            if point is not None:
                raise InputError("--point picks from a front in JSON, and this file is none")
            if self._table:
                return self._table.sequence(instance)
            if document is None:
                return parse_sequence(instance, self._text, numbering)
            return _stored_sequence(document, instance)


def _holds_one_sequence(document: object) -> bool:
    return isinstance(document, dict) and str(document.get("format")) in _VERSIONS


def sequence_of_point(front: Front, instance: Instance, point: int | None) -> Decision:
    if point is None and len(front) == 1:
        point = 1
    if point is None or not isinstance(point, Integral) or not 1 <= point <= len(front):
        hint = f"; give --point from 1 to {len(front)}, or run choose" if front.points else ""
        raise InputError(f"the front has {counted(len(front), 'point')}{hint}")
    return _carried_over(front[point - 1].sequence, front.instance, instance)


def _stored_sequence(document: dict[str, Any], instance: Instance) -> Decision:
    check_format(document, document["format"], _VERSIONS[document["format"]])
    source = front_file.source_from_document(document)
    if document.get("sequence") is None:
        raise InputError("it holds no sequence; a choice has none when every point is vetoed")
    sequence = front_file.checked_decision(document["sequence"], source, document.get("details"))
    return _carried_over(sequence, source, instance)


def _carried_over(sequence: Decision, origin: Source, instance: Instance) -> Decision:
    """If the instance was edited since, its rows may have moved: jobs are matched by name."""
    if origin.jobs is None:
        raise InputError("this is the result of a model, not of a flow shop")
    if origin.sha256 == instance.sha256:
        return parse_sequence(instance, sequence, "0")
    if origin.job_names is None:
        raise InputError(f"it was made for {origin.name}, whose numbers differ from this instance")
    matched = parse_sequence(instance, [origin.job_names[job] for job in sequence], "names")
    advice = advice_for(instance, origin.sha256)
    remedy = f"; for the same shop, {advice}" if advice else ""
    if details := details_of(sequence):
        remedy = f", and its {' and '.join(details)} left out{remedy}"
    warn(
        f"the sequence was made for {origin.name}, whose numbers differ from those now read from "
        f"{instance.name}; jobs were matched by name{remedy}"
    )
    return matched
