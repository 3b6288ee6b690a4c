"""Starts, controls and ends one process that runs calls."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
import time
import warnings
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.machinery import ModuleSpec
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import Any

from exactmo.core.control import Control
from exactmo.processes.calls import GRACE, TICK, Lost, Work
from exactmo.processes.remote import CallSettings, Ended, PickledWork, deliver
from exactmo.processes.serving import ControlUpdate, Request, serve

_MOST_AWAITED = 60  # Windows waits on no more at once
_STARTING = threading.RLock()  # reentrant, since a forked worker starts with it held


def can_fork() -> bool:
    """Windows cannot, macOS's own libraries do not survive it, and a program may forbid it."""
    return sys.platform == "linux" and multiprocessing.get_start_method(allow_none=True) != "spawn"


class Worker:
    """A forked process, which inherits ``work``; or, for a ``PickledWork``, a fresh one.

    The process does not outlive this object.
    """

    def __init__(self, work: Work[Any, Any]) -> None:
        self.parent = os.getpid()
        context: Any = multiprocessing.get_context(
            "spawn" if isinstance(work, PickledWork) else "fork"
        )
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(
            target=serve, args=(work, far_end, self.parent), daemon=True
        )
        with far_end, _starting():
            self._process.start()
        self.pid: int = self._process.pid
        self.end = weakref.finalize(self, _end, self._process, self.pipe, self.parent)

    def begin(
        self, item: Any, control: Control, settings: CallSettings, grace: float = GRACE
    ) -> None:
        """``grace`` is how long the call may take to answer once it is told to stop."""
        self._control, self._grace = control, grace
        self._update = ControlUpdate(False, control.threads)
        self._answer_by = float("inf")
        self._send(Request(item, settings))

    def relay_control(self) -> None:
        """Passes on what has changed in the call's control."""
        update = ControlUpdate(self._control.should_stop(), self._control.threads)
        if update != self._update:
            self._update = update
            self._send(update)
            if update.stop:
                self._answer_by = min(self._answer_by, time.monotonic() + self._grace)

    def read(self) -> Ended | Lost | None:
        """Delivers the notes that have come, and tells how the call ended if it has."""
        alive = self._process.is_alive()
        until = time.monotonic() + TICK
        while not alive or time.monotonic() < until:
            try:
                if not self.pipe.poll():
                    break
                message = self.pipe.recv()
            except (EOFError, OSError):
                return self._lost()
            if isinstance(message, Ended):
                del self._control  # else a cycle through this object's owner keeps both alive
                return message
            deliver(message, self._control)
        return None if alive and time.monotonic() < self._answer_by else self._lost()

    def _lost(self) -> Lost:
        self.end()
        code = self._process.exitcode or 0
        return Lost(f"exit code {code}" if code >= 0 else signal.strsignal(-code) or "a signal")

    def _send(self, message: Request | ControlUpdate) -> None:
        with suppress(OSError):  # a dead worker is noticed on reading
            self.pipe.send(message)


def wait_for(workers: Sequence[Worker]) -> None:
    """Returns when one of them has something to read, and after a ``TICK`` at the latest."""
    if workers:
        wait([worker.pipe for worker in workers[:_MOST_AWAITED]], TICK)


def _end(process: BaseProcess, pipe: Any, parent: int) -> None:
    if os.getpid() == parent:  # a forked copy of a Worker must leave its sibling alone
        process.kill()
        process.join()
        pipe.close()


@contextmanager
def _starting() -> Iterator[None]:
    """Lifts three precautions of ``multiprocessing`` that these workers do not need."""
    current, main = multiprocessing.current_process(), sys.modules["__main__"]
    with _STARTING, warnings.catch_warnings():
        before = current.daemon, getattr(main, "__spec__", None)
        # It warns of forking beside threads, which a notebook always has.
        warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
        # It allows a daemon no children, lest they be orphaned. Ours end with their parent.
        current.daemon = False
        # It runs the user's script again in a fresh process, unless the script has this name.
        main.__spec__ = ModuleSpec("__main__", None)
        try:
            yield
        finally:
            current.daemon, main.__spec__ = before
