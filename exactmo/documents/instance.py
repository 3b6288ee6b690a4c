"""The ``exactmo-instance`` document, in and out."""

from __future__ import annotations

from typing import Any

from exactmo.core.errors import InputError
from exactmo.documents.account import account_fields
from exactmo.documents.json_text import check_format, header
from exactmo.flowshop.attributes import ATTRIBUTES
from exactmo.flowshop.data import Variant
from exactmo.flowshop.fields import FIELDS as LATER_FIELDS
from exactmo.flowshop.instance import Instance, stated_fields

FORMAT = "exactmo-instance"
VERSION = max(each.version for each in LATER_FIELDS)

_NAMES = ("job_names", "machine_names")
_ARGUMENTS = ("name", "times", *(each.field for each in ATTRIBUTES), "setups", "variant", *_NAMES)
_SINCE_VERSION_2 = ("release", "setups", "variant")
_LATER = tuple(each.name for each in LATER_FIELDS)
FIELDS = (*header(FORMAT, VERSION), *_ARGUMENTS, *_LATER, "notes", "account")


def instance_document(instance: Instance) -> dict[str, object]:
    """In the first version that can say it all. Every release reads that of a plain shop."""
    fields = {field: _as_lists(getattr(instance, field)) for field in (*_ARGUMENTS, "notes")}
    fields |= account_fields(instance.account)
    if stated := stated_fields(instance):
        later = {each.name: _as_lists(value) for each, value in stated.items()}
        return header(FORMAT, max(each.version for each in stated)) | fields | later
    if instance.shop.features:
        return header(FORMAT, 2) | fields
    return header(FORMAT, 1) | {
        k: value for k, value in fields.items() if k not in _SINCE_VERSION_2
    }


def instance_arguments(document: dict[str, Any]) -> dict[str, Any]:
    """The keywords of ``Instance``, which checks the numbers. Only ``times`` is required."""
    check_format(header(FORMAT, VERSION) | document, FORMAT, VERSION)
    if "times" not in document:
        raise InputError("there is no field 'times', with one list of times for each job")
    if not isinstance(document.get("name") or "", str):
        raise InputError("the field 'name' should be text")
    for field in _NAMES:
        names = [] if document.get(field) is None else document[field]
        if not isinstance(names, list) or any(type(name) not in (str, int) for name in names):
            raise InputError(f"the field {field!r} should be a list of names")
    variant = Variant.BUFFERED if document.get("variant") is None else document["variant"]
    return {field: document.get(field) for field in (*_ARGUMENTS, *_LATER)} | {"variant": variant}


def _as_lists(value: object) -> object:
    return list(map(_as_lists, value)) if isinstance(value, tuple) else value
