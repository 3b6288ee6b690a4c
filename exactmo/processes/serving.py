"""The main loop of a worker process, and the messages that it is sent."""

from __future__ import annotations

import os
import pickle
import signal
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any, NoReturn

from exactmo.core.errors import ExactmoWarning, SolverError
from exactmo.processes.calls import TICK, Work
from exactmo.processes.remote import CallSettings, Ended, RemoteControl, attempt


@dataclass(frozen=True)
class Request:
    """To the worker: the next item."""

    item: Any
    settings: CallSettings


@dataclass(frozen=True)
class ControlUpdate:
    """To the worker: what has changed for the running call."""

    stop: bool
    threads: int


def serve(work: Work[Any, Any], pipe: Connection, parent: int) -> NoReturn:
    """Runs requests until the parent ends this process or is gone itself."""
    # Ctrl-C reaches the whole process group, but it is the parent that decides how to stop.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    calls: SimpleQueue[tuple[Any, RemoteControl]] = SimpleQueue()
    sending = threading.Lock()

    def send(message: object) -> None:
        with sending:
            pipe.send(message)

    def listen() -> None:
        try:
            # A fresh process sees the pipe close. A forked one holds both its ends.
            while os.getppid() == parent:
                match pipe.recv() if pipe.poll(2 * TICK) else None:
                    case Request(item, settings):
                        control = RemoteControl(settings, send)
                        calls.put((item, control))
                    case ControlUpdate(stop, threads):
                        control.stopped, control.threads = stop, threads
        finally:
            os._exit(1)

    try:
        _send_warnings(send)
        threading.Thread(target=listen, daemon=True).start()
        while True:
            ended = attempt(work, *calls.get())
            _flush_output()
            try:
                send(ended)
            except (pickle.PicklingError, AttributeError, TypeError) as error:
                send(Ended(error=SolverError(f"a worker cannot send its answer: {error}")))
    finally:
        os._exit(1)  # the exit handlers and open files of a forked process are the parent's


def _send_warnings(send: Callable[[object], None]) -> None:
    """It is the caller who decides how ours are shown."""
    show = warnings.showwarning

    def relay(message: Warning | str, *details: Any, **more: Any) -> None:
        if isinstance(message, ExactmoWarning):
            send(message)
        else:
            show(message, *details, **more)

    warnings.showwarning = relay


def _flush_output() -> None:
    """A worker is ended without notice, which would lose what a user's backend has printed."""
    with suppress(AttributeError, OSError, ValueError):
        sys.stdout.flush()
