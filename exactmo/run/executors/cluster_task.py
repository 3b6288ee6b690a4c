"""What runs on a Dask worker."""

from __future__ import annotations

import pickle
import threading
from dataclasses import replace
from typing import Any

import distributed

from exactmo.core.control import Control
from exactmo.run.executors.base import Work
from exactmo.run.executors.remote import RemoteControl, Terms, attempt

MEMORY_SHARE = 0.6  # of a worker's own limit; Dask pauses it at 0.8


class Kit:
    """The pickled work of one run, and each thread's prepared copy. Dask frees it with the run."""

    def __init__(self, payload: bytes) -> None:
        self._payload = payload
        self._copies: dict[int, Work[Any, Any]] = {}

    def __reduce__(self) -> tuple[type[Kit], tuple[bytes]]:
        return Kit, (self._payload,)

    def __call__(self, item: Any, control: Control) -> Any:
        thread = threading.get_ident()
        if thread not in self._copies:
            work, prepare = pickle.loads(self._payload)
            if prepare is not None:
                prepare(control)
            self._copies[thread] = work
        return self._copies[thread](item, control)


class _TaskControl(RemoteControl):
    """Stops when the worker closes, or Dask cancels the task because no client wants it."""

    def __init__(self, terms: Terms, topic: str) -> None:
        self._worker = distributed.get_worker()
        self._key, self._topic = self._worker.get_current_task(), topic
        memory = terms.memory
        if limit := self._worker.memory_manager.memory_limit:
            share = int(limit * MEMORY_SHARE) // self._worker.state.nthreads
            memory = min(share, memory or share)
        super().__init__(replace(terms, threads=1, memory=memory), self.send)

    def should_stop(self) -> bool:
        task = self._worker.state.tasks.get(self._key)
        leaving = self._worker.status.name in ("closing", "closed")
        self.stopped |= task is None or task.state == "cancelled" or leaving
        return super().should_stop()

    def send(self, message: object) -> None:
        self._worker.log_event(self._topic, (self._key, pickle.dumps(message)))


def run_call(kit: Kit, order: bytes, topic: str) -> bytes:
    item, terms = pickle.loads(order)
    control = _TaskControl(terms, topic)
    ended = attempt(kit, item, control)
    if control.should_stop():
        control.send(ended)  # Dask throws a cancelled task's result away
    if control.stopped:
        raise distributed.Reschedule  # if it is this worker that is leaving, another takes over
    return pickle.dumps(ended)
