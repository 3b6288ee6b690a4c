"""A pool of forked processes.

Forking shares what the parent has built, pickles no backend and needs no ``__main__`` guard.
"""

from __future__ import annotations

import multiprocessing
import os
import signal
import time
import warnings
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Generic

from exactmo.run.executors.base import GRACE, TICK, Call, Executor, Item, Lost, Result, Work
from exactmo.run.executors.remote import Ended, Terms, deliver
from exactmo.run.executors.worker import Order, Steer, serve

ATTEMPTS = 3


def can_fork() -> bool:
    """Not on Windows, nor inside a daemonic process such as another pool's worker."""
    return hasattr(os, "fork") and not multiprocessing.current_process().daemon


class _Worker(Generic[Item, Result]):
    """The parent's view of one process and of the call that it is running."""

    call: Call[Item]
    attempt: int

    def __init__(self, work: Work[Item, Result]) -> None:
        context = multiprocessing.get_context("fork")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(
            target=serve, args=(work, far_end, os.getpid()), daemon=True
        )
        with far_end, warnings.catch_warnings():
            # Python warns of forking beside threads, which a notebook always has.
            warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
            self._process.start()

    def begin(self, call: Call[Item], attempt: int) -> None:
        self.call, self.attempt = call, attempt
        self._steer = Steer(False, call.control.threads)
        self.patient_until = float("inf")
        self._send(Order(call.item, Terms.of(call.control)))

    def steer(self) -> None:
        steer = Steer(self.call.control.should_stop(), self.call.control.threads)
        if steer != self._steer:
            self._steer = steer
            self._send(steer)
            if steer.stop:
                self.patient_until = min(self.patient_until, time.monotonic() + GRACE)

    def read(self) -> Ended | Lost | None:
        """Delivers the notes that have come, and tells how the call ended if it has."""
        alive = self._process.is_alive()
        until = time.monotonic() + TICK
        while self.pipe.poll():
            try:
                message = self.pipe.recv()
            except (EOFError, OSError):
                return Lost(self.end())
            if isinstance(message, Ended):
                return message
            deliver(message, self.call.control)
            if alive and time.monotonic() > until:
                break
        return None if alive and time.monotonic() < self.patient_until else Lost(self.end())

    def end(self) -> str:
        """Ends the process, and says how it ended."""
        self._process.kill()
        self._process.join()
        self.pipe.close()
        code = self._process.exitcode or 0
        return f"exit code {code}" if code >= 0 else signal.strsignal(-code) or f"signal {-code}"

    def _send(self, message: Order | Steer) -> None:
        with suppress(OSError):  # a dead worker is noticed on reading
            self.pipe.send(message)


class Pool(Executor[Item, Result]):
    """Forks workers as calls need them. A call whose worker dies starts again in a new one."""

    def __init__(self, work: Work[Item, Result], slots: int) -> None:
        self.slots = self.processes = slots
        self._work = work
        self._idle: list[_Worker[Item, Result]] = []
        self._busy: list[_Worker[Item, Result]] = []
        self._ended: list[tuple[Call[Item], Result | Lost]] = []

    def submit(self, call: Call[Item], attempt: int = 1) -> None:
        try:
            worker = self._idle.pop() if self._idle else _Worker(self._work)
        except OSError as error:
            self._ended.append((call, Lost(f"no worker could be started ({error.strerror})")))
        else:
            self._busy.append(worker)
            worker.begin(call, attempt)

    def collect(self) -> list[tuple[Call[Item], Result | Lost]]:
        for worker in self._busy:
            worker.steer()
        wait([worker.pipe for worker in self._busy], TICK)
        for worker in list(self._busy):
            if (ending := worker.read()) is not None:
                self._busy.remove(worker)
                self._finish(worker, ending)
        ended, self._ended = self._ended, []
        return ended

    def release(self) -> None:
        while self._idle or self._busy:
            (self._idle or self._busy).pop().end()

    def _finish(self, worker: _Worker[Item, Result], ending: Ended | Lost) -> None:
        if isinstance(ending, Ended):
            self._idle.append(worker)
            if ending.error is not None:
                raise ending.error
            self._ended.append((worker.call, ending.result))
        elif worker.call.control.should_stop():
            self._ended.append((worker.call, Lost("a worker did not stop in time")))
        elif worker.attempt < ATTEMPTS:
            self.submit(worker.call, worker.attempt + 1)
        else:
            reason = f"a worker died {ATTEMPTS} times at the same work ({ending.reason})"
            self._ended.append((worker.call, Lost(reason)))
