"""A pool of processes on this machine.

Forking shares what the parent has built, so it is used where it is safe. A forked child has none of
its parent's threads, and a solver with a pool of them would wait for ever. Then, and where there is
no fork, workers are fresh processes that get the work pickled.
"""

from __future__ import annotations

import warnings
from dataclasses import replace

from exactmo.core.errors import ExactmoWarning
from exactmo.processes.calls import Item, Lost, Prepare, Result, Work
from exactmo.processes.remote import CallSettings, Ended, PickledWork, Unportable
from exactmo.processes.worker import Worker, can_fork, wait_for
from exactmo.run.executors.base import Call, Executor, Inline
from exactmo.run.memory import FRESH_EXTRA, LEAST_PER_CALL, resident

ATTEMPTS = 3


class Pool(Executor[Item, Result]):
    """Starts workers as calls need them. A call whose worker dies starts again in a new one.

    A fresh worker gets ``work`` as it is now, and calls ``prepare`` on it. ``fork_safe`` promises
    that the work relies on no thread of this process.
    """

    def __init__(
        self, work: Work[Item, Result], slots: int, prepare: Prepare | None, fork_safe: bool
    ) -> None:
        self.slots = self.processes = slots
        self._work, self._fork_safe, self._forking = work, fork_safe, can_fork()
        self._pickled: PickledWork | Unportable = Unportable("it was not needed")
        if not (self._forking and fork_safe):
            try:
                self._pickled = PickledWork.of(work, prepare)
            except Unportable as obstacle:
                self._pickled = obstacle
        self._resident = resident()
        self._here = Inline(work)
        self._idle: list[Worker] = []
        self._busy: dict[Worker, tuple[Call[Item], int]] = {}
        self._ended: list[tuple[Call[Item], Result | Lost]] = []

    def submit(self, call: Call[Item], attempt: int = 1) -> None:
        try:
            worker = self._idle.pop() if self._idle else self._new_worker()
        except OSError as error:
            self._ended.append((call, Lost(f"no worker could be started ({error.strerror})")))
        except Unportable as obstacle:
            warnings.warn(
                f"the search runs in one process, since forking is not safe here and {obstacle}",
                ExactmoWarning,
                stacklevel=1,
            )
            self._here.submit(call)
        else:
            self._busy[worker] = call, attempt
            settings = CallSettings.of(call.control)
            worker.begin(
                call.item, call.control, settings if self._forking else self._unshared(settings)
            )

    def collect(self) -> list[tuple[Call[Item], Result | Lost]]:
        for worker in self._busy:
            worker.relay_control()
        wait_for(list(self._busy))
        for worker in list(self._busy):
            if (ending := worker.read()) is not None:
                self._finish(worker, ending)
        ended, self._ended = self._ended, []
        return ended + self._here.collect()

    def release(self) -> None:
        while self._idle or self._busy:
            (self._idle.pop() if self._idle else self._busy.popitem()[0]).end()

    def _new_worker(self) -> Worker:
        if self._forking:
            worker = Worker(self._work)
            # Threads are counted after the fork, for which NumPy's BLAS ends its own.
            if self._fork_safe or not _has_threads():
                return worker
            worker.end()
            self._forking = False
        if isinstance(self._pickled, Unportable):
            raise self._pickled
        return Worker(self._pickled)

    def _unshared(self, settings: CallSettings) -> CallSettings:
        """A fresh worker shares nothing, and must leave room for what this process has built."""
        if settings.memory is None:
            return replace(settings, processes=1)
        taken = FRESH_EXTRA + max(resident() - self._resident, 0) // self.slots
        return replace(settings, processes=1, memory=max(settings.memory - taken, LEAST_PER_CALL))

    def _finish(self, worker: Worker, ending: Ended | Lost) -> None:
        call, attempt = self._busy.pop(worker)
        if isinstance(ending, Ended) and isinstance(ending.error, Unportable):
            worker.end()
            self._pickled = ending.error
            self.submit(call)
        elif isinstance(ending, Ended):
            self._idle.append(worker)
            self._ended.append((call, ending.outcome()))
        elif call.control.should_stop():
            self._ended.append((call, Lost("a worker did not stop in time")))
        elif attempt < ATTEMPTS:
            self.submit(call, attempt + 1)
        else:
            reason = f"a worker died {ATTEMPTS} times at the same work ({ending.reason})"
            self._ended.append((call, Lost(reason)))


def _has_threads() -> bool:
    """Counts those that Python does not know of, too."""
    import psutil

    return psutil.Process().num_threads() > 1
