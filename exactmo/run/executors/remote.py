"""The far end of a call that runs in another process."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass

from exactmo.core.control import Control
from exactmo.core.space import Solution

Note = Solution | str
"""What a running call sends home: a solution that it found, or what it is doing."""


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


def deliver(note: Note, control: Control) -> None:
    if isinstance(note, str):
        control.report(note)
    else:
        control.found(note)
