"""The exceptions and the warning that callers can meet."""

from __future__ import annotations

import sys
import warnings


class InputError(ValueError):
    """Bad input or usage. The message names the file, the place and the cause."""


class SolverError(RuntimeError):
    """A backend failed or contradicted itself, so nothing it said counts as proven."""


class ExactmoWarning(UserWarning):
    """Something the user should know, though the run goes on."""


def warn(message: str) -> None:
    """An ``ExactmoWarning`` that points at the line of the program that called exactmo."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("exactmo."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, ExactmoWarning, stacklevel=level)
