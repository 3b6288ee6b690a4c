"""``exactmo.read_front``: a front from the JSON file that it was saved in."""

from __future__ import annotations

import os

from exactmo.core.account import announce
from exactmo.core.errors import InputError
from exactmo.core.files import StrPath
from exactmo.core.front import Front
from exactmo.documents.front import front_from_document
from exactmo.documents.json_text import parse_json
from exactmo.documents.text import about, read_text


def read_front(source: Front | StrPath) -> Front:
    """The front that ``solve``, ``optimize`` or ``approximate`` wrote as JSON.

    A ``Front`` is passed through. The file's form is checked and its claims are taken as they
    stand; ``certify`` checks those. The warnings about the reading of its instance come again.
    """
    if isinstance(source, Front):
        return source
    front = stored_front(source)
    announce(front.instance.account, front.instance.name)
    return front


def stored_front(source: StrPath) -> Front:
    """With no warnings, for a call that reads the instance too."""
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a front is a Front or a path, not {type(source).__name__}")
    with about(os.fspath(source)):
        text = read_text(source)
        if not text.lstrip().startswith("{"):
            raise InputError("this is no front in JSON; 'solve -o front.json' writes one")
        return front_from_document(parse_json(text))
