"""The far end of a call that runs in another process."""

from __future__ import annotations

import pickle
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from exactmo.core.control import Control
from exactmo.core.errors import SolverError
from exactmo.core.space import Solution
from exactmo.run.executors.base import Work

Note = Solution | str
"""What a running call sends home: a solution that it found, or what it is doing."""


@dataclass(frozen=True)
class Ended:
    """What a call sends home last."""

    result: Any = None
    error: Exception | None = None


@dataclass(frozen=True)
class Terms:
    """The part of a ``Control`` that can travel. Clocks differ, so the deadline is relative."""

    known: tuple[Solution, ...]
    threads: int
    memory: int | None
    processes: int
    seconds: float | None

    @classmethod
    def of(cls, control: Control) -> Terms:
        seconds = None if control.deadline is None else control.deadline - time.monotonic()
        return cls(
            tuple(control.known), control.threads, control.memory, control.processes, seconds
        )


class RemoteControl(Control):
    """Stands in for the caller's control, and sends it notes."""

    def __init__(self, terms: Terms, send: Callable[[Note], None]) -> None:
        deadline = None if terms.seconds is None else time.monotonic() + terms.seconds
        super().__init__(terms.known, terms.threads, terms.memory, terms.processes, deadline)
        self.stopped = False
        self._send = send

    def should_stop(self) -> bool:
        return self.stopped or super().should_stop()

    def found(self, solution: Solution) -> None:
        self._send(solution)

    def report(self, activity: str) -> None:
        self._send(activity)


def attempt(work: Work[Any, Any], item: Any, control: Control) -> Ended:
    """An error gets this process's traceback as a note, and a form that survives pickling."""
    try:
        return Ended(work(item, control))
    except Exception as error:
        try:
            portable = pickle.loads(pickle.dumps(error))
        except Exception:
            portable = SolverError(f"{type(error).__name__}: {error}")
        portable.add_note("In a worker:\n" + "".join(traceback.format_tb(error.__traceback__)))
        return Ended(error=portable)


def deliver(note: Note, control: Control) -> None:
    if isinstance(note, str):
        control.report(note)
    else:
        control.found(note)
