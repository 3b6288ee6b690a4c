"""The messages of a call in another process, and its ``Control`` in that process."""

from __future__ import annotations

import pickle
import threading
import time
import traceback
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from itertools import starmap
from typing import Any

from exactmo.core.control import Control
from exactmo.core.errors import InputError, SolverError
from exactmo.core.space import Cut, Decision, Solution, Values
from exactmo.processes.calls import Prepare, Work

Note = Solution | Cut | str | Warning
"""What a running call sends to its caller: a solution, a cut, what it is doing, or a warning."""


@dataclass(frozen=True)
class Ended:
    """The last message of a call: its result or its error."""

    result: Any = None
    error: Exception | None = None

    def outcome(self) -> Any:
        if self.error is not None:
            raise self.error
        return self.result


class Unportable(InputError):
    """Work cannot be taken to a process that does not inherit it."""


class PickledWork:
    """Pickled work. Each thread that calls it unpacks its own copy, and prepares that first."""

    def __init__(self, payload: bytes) -> None:
        self.payload = payload
        self._copies: dict[int, Work[Any, Any]] = {}

    def __reduce__(self) -> tuple[type[PickledWork], tuple[bytes]]:
        return PickledWork, (self.payload,)

    @classmethod
    def of(cls, work: Work[Any, Any], prepare: Prepare | None = None) -> PickledWork:
        """Classes and functions of the user's script travel too, so it need not be run again."""
        import cloudpickle  # type: ignore[import-untyped]

        try:
            return cls(cloudpickle.dumps((work, prepare)))
        except Exception as error:
            raise Unportable(f"the problem must be picklable for other workers: {error}") from None

    def __call__(self, item: Any, control: Control) -> Any:
        thread = threading.get_ident()
        if thread not in self._copies:
            try:
                work, prepare = pickle.loads(self.payload)
            except Exception as error:
                raise Unportable(f"a worker cannot unpickle the problem: {error}") from None
            if prepare is not None:
                prepare(control)
            self._copies[thread] = work
        return self._copies[thread](item, control)


@dataclass(frozen=True)
class CallSettings:
    """A ``Control``'s data, for another process. Clocks differ, so the deadline is relative."""

    known: tuple[tuple[Values, Decision], ...]  # tuples pickle ten times as fast as Solutions
    threads: int
    memory: int | None
    processes: int
    seconds: float | None
    gap: float

    @classmethod
    def of(cls, control: Control) -> CallSettings:
        seconds = None if control.deadline is None else control.deadline - time.monotonic()
        known = tuple((solution.values, solution.decision) for solution in control.known)
        return cls(known, control.threads, control.memory, control.processes, seconds, control.gap)


class RemoteControl(Control):
    """Stands in for the caller's control, and sends it notes."""

    def __init__(self, settings: CallSettings, send: Callable[[Note], None]) -> None:
        deadline = None if settings.seconds is None else time.monotonic() + settings.seconds
        known = tuple(starmap(Solution, settings.known))
        super().__init__(
            known, settings.threads, settings.memory, settings.processes, deadline, settings.gap
        )
        self.stopped = False
        self._send = send

    def should_stop(self) -> bool:
        return self.stopped or super().should_stop()

    def found(self, solution: Solution) -> None:
        self._send(solution)

    def proved(self, cut: Cut) -> None:
        self._send(cut)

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
    elif isinstance(note, Warning):
        warnings.warn(note, stacklevel=1)
    elif isinstance(note, Cut):
        control.proved(note)
    else:
        control.found(note)
