"""The account of a reading, as the field ``account`` of an instance."""

from __future__ import annotations

from exactmo.core.account import Account, Entry, Evidence, Level
from exactmo.core.errors import InputError
from exactmo.documents.json_fields import field, optional
from exactmo.documents.text import about


def account_fields(account: Account) -> dict[str, object]:
    """Nothing, for a problem that was not read from a file."""
    entries = [
        {key: value and str(value) for key, value in entry._asdict().items()} for entry in account
    ]
    return {"account": entries} if entries else {}


def account_from_document(block: object) -> Account:
    entries = optional(block, "account", list) or ()
    with about('"account"'):
        return tuple(map(_entry, entries))


def _entry(stored: object) -> Entry:
    text, level = field(stored, "text", str), field(stored, "level", str)
    part, taken_for, evidence = (optional(stored, key, str) for key in Entry._fields[2:])
    if level not in list(Level) or evidence not in (None, *Evidence):
        raise InputError("an entry has an unknown level or evidence")
    return Entry(text, Level(level), part, taken_for, Evidence(evidence) if evidence else None)
