"""Which files are models, and their text."""

from __future__ import annotations

import io
import re
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeGuard

from exactmo.core.errors import InputError
from exactmo.core.files import StrPath
from exactmo.documents.text import MAX_FILE_BYTES, about, code_page_note, decode, read_bytes
from exactmo.importers.instances.options import checked, refuse
from exactmo.run.reading import reserve

if TYPE_CHECKING:
    from exactmo.models.linear import LinearModel

_ENDING = re.compile(r"\.(lp|mps|mop)(\.gz)?$", re.IGNORECASE)
_MPS_START = re.compile(r"(?i)(\s*\*.*\n)*+\s*(NAME|ROWS|OBJSENSE?)\b")


def is_model_file(source: object) -> TypeGuard[StrPath]:
    return isinstance(source, str | PathLike) and bool(_ENDING.search(str(source)))


def read_linear(path: StrPath, options: Mapping[str, Any]) -> LinearModel:
    """The content tells MPS from LP. Of the ``ReadOptions``, two apply."""
    from exactmo.importers.models.draft import ModelDraft
    from exactmo.importers.models.given_bounds import add_bounds
    from exactmo.importers.models.lp import read_lp
    from exactmo.importers.models.mps import read_mps

    given = checked(options)
    refuse(given, [name for name in given if name not in ("encoding", "round_to")], "a model")
    text, guess = decode(_unpacked(read_bytes(path)), given.get("encoding"))
    if not text or text.isspace():
        raise InputError("the file holds no model")
    name = Path(path).name
    ending = _ENDING.search(name)
    starts_as_lp = re.match(r"(?i)\s*(\\|min|max)", text)
    as_mps = _MPS_START.match(text) or (ending and ending[1].lower() != "lp" and not starts_as_lp)
    read = read_mps if as_mps else read_lp
    model = read(text, lambda: ModelDraft(_ENDING.sub("", name), given.get("round_to")))
    if (bounds := options.get("bounds")) is not None:
        with about("--bounds"):
            add_bounds(model, bounds)
    model.account += code_page_note(guess)
    return model


def _unpacked(data: bytes) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    import gzip
    import zlib

    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip archive is damaged: {error}") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"unpacked, the file is past the limit of {MAX_FILE_BYTES >> 20} MB")
    reserve(2 * len(data))  # for its text
    return data
