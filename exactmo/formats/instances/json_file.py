"""The ``exactmo-instance`` JSON document, in and out."""

from __future__ import annotations

import json
from decimal import Decimal
from typing import Any

from exactmo.core.errors import InputError
from exactmo.flowshop.instance import MAX_VALUE, Instance
from exactmo.formats.instances.draft import Draft, accepted
from exactmo.formats.numbers import without_noise
from exactmo.formats.text import listed, quoted

FORMAT = "exactmo-instance"
VERSION = 1

_FIELDS = ("format", "version", "name", "times", "due", "weights", "job_names", "machine_names")


def instance_document(instance: Instance) -> dict[str, object]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "name": instance.name,
        "times": [list(row) for row in instance.times],
        "due": None if instance.due is None else list(instance.due),
        "weights": None if instance.weights is None else list(instance.weights),
        "job_names": list(instance.job_names),
        "machine_names": list(instance.machine_names),
        "notes": list(instance.notes),
    }


def read_json(text: str, round_to: int | None) -> Draft:
    """Only ``times`` is required. ``Instance`` checks the shapes and the numbers."""
    document = _parse(text, round_to)
    if not isinstance(document, dict):
        raise InputError('the JSON should be an object such as {"times": [[3, 2], [1, 4]]}')
    if document.get("format", FORMAT) != FORMAT:
        raise InputError(f"this is {quoted(document['format'])}, not an instance ({FORMAT!r})")
    version = document.get("version", VERSION)
    if type(version) is not int or version < 1:
        raise InputError(f"the version should be a whole number from 1, not {quoted(version)}")
    if version > VERSION:
        raise InputError(
            f"this is version {version} of {FORMAT}, and this exactmo reads up to version "
            f"{VERSION}; upgrade exactmo"
        )
    if "times" not in document:
        raise InputError("there is no field 'times', with one list of times for each job")
    if not isinstance(document.get("name") or "", str):
        raise InputError("the field 'name' should be text")
    unknown = [key for key in document if key not in (*_FIELDS, "notes")]
    return Draft(
        document["times"],
        document.get("due"),
        document.get("weights"),
        _names(document, "job_names"),
        _names(document, "machine_names"),
        document.get("name"),
        [f"ignored the unknown fields {listed(unknown)}"] if unknown else [],
    )


def _names(document: dict[str, Any], field: str) -> list[str] | None:
    names = document.get(field)
    if names is None:
        return None
    if not isinstance(names, list) or any(type(name) not in (str, int) for name in names):
        raise InputError(f"the field {field!r} should be a list of names")
    return list(map(str, names))


def _parse(text: str, round_to: int | None) -> Any:
    def number(digits: str) -> object:
        value = Decimal(digits)
        if not 1 / MAX_VALUE < value.copy_abs() < MAX_VALUE:
            return value
        exact = without_noise(value)
        return exact if round_to is None else accepted(exact, "due date", round_to)

    try:
        return json.loads(text, parse_float=number, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: this is not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except (ArithmeticError, ValueError, RecursionError):
        raise InputError("the JSON holds an enormous number or is nested too deeply") from None


def _without_repeats(fields: list[tuple[str, object]]) -> dict[str, object]:
    seen: dict[str, object] = {}
    for key, value in fields:
        if key in seen:
            raise InputError(f"the field {quoted(key)} stands twice")
        seen[key] = value
    return seen
