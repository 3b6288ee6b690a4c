"""The exceptions and the warning that callers can meet."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from exactmo.core.front import Front


class InputError(ValueError):
    """Bad input or usage. The message names the file, the place and the cause."""


class SolverError(RuntimeError):
    """A backend failed or contradicted itself, so nothing it said counts as proven."""


class ExactmoWarning(UserWarning):
    """Something the user should know, though the run goes on."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C or SIGTERM ended a run; ``front`` is what it had found and proven by then."""

    def __init__(self, front: Front) -> None:
        super().__init__("interrupted; the partial result is in the exception's .front")
        self.front = front
