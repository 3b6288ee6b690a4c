"""For code that may not return when told to. Only a process can be ended for sure."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Self

from exactmo.core.control import Control
from exactmo.processes.calls import GRACE, Lost, Result

if TYPE_CHECKING:
    from exactmo.processes.worker import Worker


class Isolated:
    """An object that runs some of its methods on a copy of itself in another process.

    It must be picklable, and safe to fork. The process is kept from one call to the next.
    """

    _worker: Worker | None = None

    @property
    def worker_pid(self) -> int | None:
        worker = self._worker
        return worker.pid if worker is not None and worker.parent == os.getpid() else None

    def call_isolated(
        self, method: Callable[[Self, Control], Result], control: Control
    ) -> Result | Lost:
        """``method(self, control)``, or ``Lost`` if it dies or does not stop when told to."""
        from exactmo.processes.remote import CallSettings, PickledWork
        from exactmo.processes.worker import Worker, can_fork, wait_for

        if self._worker is None or self.worker_pid is None:
            try:
                self._worker = Worker(self._apply if can_fork() else PickledWork.of(self._apply))
            except OSError as error:
                return Lost(f"it could not be started: {error.strerror}")
        worker, ending = self._worker, None
        try:
            # Half of GRACE, since this process may be a worker that itself has only GRACE to stop.
            worker.begin(method, control, CallSettings.of(control), GRACE / 2)
            while ending is None:
                worker.relay_control()
                wait_for([worker])
                ending = worker.read()
        finally:
            if ending is None or isinstance(ending, Lost):
                self.release()
        result: Result | Lost = ending if isinstance(ending, Lost) else ending.outcome()
        return result

    def release(self) -> None:
        """Ends the process. A later call starts another."""
        if self._worker is not None:
            self._worker.end()
            self._worker = None

    def _apply(self, method: Callable[[Self, Control], Result], control: Control) -> Result:
        return method(self, control)
