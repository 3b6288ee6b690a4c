"""The standard streams. Notes, warnings and errors are one plain line each, on standard error."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from exactmo.core.errors import ExactmoWarning, InputError
from exactmo.core.wording import printable


def say(kind: str, message: object) -> None:
    """A message that nobody is left to read is no reason to lose a result."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(f"{kind}: {printable(str(message))}", file=sys.stderr, flush=True)


@contextmanager
def warnings_as_lines() -> Iterator[None]:
    """Shows each distinct warning once, without Python's file name and source line."""
    shown: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            say("warning", message)

    with warnings.catch_warnings():
        warnings.simplefilter("always", ExactmoWarning)
        warnings.showwarning = show
        yield


@contextmanager
def guarded_stdout() -> Iterator[None]:
    """A reader that has left, as ``head`` does, changes neither the messages nor the exit code."""
    try:
        yield
    except OSError as error:
        # What is still buffered would fail again, loudly, when Python exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"cannot write to standard output: {error.strerror}") from None
