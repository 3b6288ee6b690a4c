"""A saved result tells how its instance was read, so a later call needs no option repeated."""

import os
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

from exactmo.api.destination import console_of
from exactmo.api.read import load
from exactmo.core.errors import InputError
from exactmo.core.front import Front, Source
from exactmo.documents.front import source_from_document
from exactmo.documents.json_text import parse_json
from exactmo.documents.text import read_text
from exactmo.importers.instances.record import as_flags, remembered

_Options = TypeVar("_Options", bound=Mapping[str, Any])


def recalled(options: _Options, instance: object, results: Iterable[object]) -> _Options:
    """The options, with those that the first of the results remembers and the caller left out.

    They hold for a file of the same name, even if it has been edited. For any other, they hold if
    they give the same numbers as they did then. An ``Instance`` keeps its numbers, and may only
    gain a calendar.
    """
    source = next(filter(None, map(_source_of, results)), None)
    if source is None or source.reading is None:
        return options
    path = Path(instance) if isinstance(instance, str | os.PathLike) else Path()
    is_file = os.path.isfile(path)  # noqa: PTH113 - this one never raises
    added = remembered(source, instance, options)
    merged = {**options, **added}
    is_pipe = not is_file and os.path.exists(path) and not path.is_dir()  # noqa: PTH110
    same = is_pipe or path.name == source.reading["file"]
    if not added or not (same or _gives(instance, merged, source)):
        return options
    if console := console_of(options):
        console.note(f"reading as the saved result did: {as_flags(added)}")
    return cast(_Options, merged)


def _source_of(result: object) -> Source | None:
    """A file that is no result of ours is left to its own reader, and so is a pipe."""
    if isinstance(result, Source | Front):
        return result.instance if isinstance(result, Front) else result
    if isinstance(result, Path) and result.is_file():
        with suppress(InputError):
            if (text := read_text(result)).lstrip().startswith("{"):
                document = parse_json(text)
                runs = document.get("runs")
                return source_from_document(runs[0] if runs and type(runs) is list else document)
    return None


def _gives(instance: object, options: Mapping[str, Any], source: Source) -> bool:
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        return load(instance, {**options, "output": None, "strict": False}).sha256 == source.sha256
    return False
