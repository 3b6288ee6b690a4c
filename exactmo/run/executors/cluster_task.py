"""What runs on a Dask worker or scheduler."""

from __future__ import annotations

import asyncio
import hashlib
import pickle
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import distributed

from exactmo.core.parts import Bulk
from exactmo.core.space import Solution
from exactmo.core.version import VERSION
from exactmo.processes.remote import CallSettings, PickledWork, RemoteControl, attempt
from exactmo.run.executors.cluster_bulk import present, restore_bulks, split_off_bulks

MEMORY_SHARE = 0.6  # of a worker's own limit; Dask pauses it at 0.8
TOPIC_PREFIX = "exactmo-notes-"

_running: dict[str, _TaskControl] = {}


class TaskUpdate(NamedTuple):
    """What a running call is told; each replaces the last."""

    stop: bool
    pieces: int
    known: tuple[Solution, ...]


class Receipt(NamedTuple):
    """A call's last note: its ``Ended``, pickled without its bulk."""

    worker: str
    ended: bytes


class _TaskControl(RemoteControl):
    """Also stops, and sends no more notes, once the worker closes or the task is cancelled."""

    def __init__(self, settings: CallSettings, topic: str) -> None:
        self._worker = distributed.get_worker()
        self.key, self._topic = str(self._worker.get_current_task()), topic
        memory = min(filter(None, (settings.memory, thread_memory(self._worker))), default=None)
        super().__init__(replace(settings, threads=1, memory=memory), self.publish)

    @property
    def abandoned(self) -> bool:
        task = self._worker.state.tasks.get(self.key)
        leaving = self._worker.status.name in ("closing", "closed")
        return task is None or task.state == "cancelled" or leaving

    def should_stop(self) -> bool:
        self.stopped |= self.abandoned
        return super().should_stop()

    def publish(self, note: object) -> None:
        if not self.abandoned:
            self._worker.log_event(self._topic, (self.key, pickle.dumps(note)))


def thread_memory(dask_worker: Any) -> int | None:
    """The bytes that each of its threads may hold, if it has a limit."""
    limit = dask_worker.memory_manager.memory_limit
    return int(limit * MEMORY_SHARE / dask_worker.state.nthreads) if limit else None


def run_call(
    work: PickledWork, settings: bytes, item: bytes, topic: str, bulks: list[Bulk | None]
) -> Bulk | None:
    control = _TaskControl(pickle.loads(settings), topic)  # the clock runs while the item loads
    _running[control.key] = control
    try:
        ended = attempt(work, restore_bulks(item, lambda at, _: present(bulks[at])), control)
    finally:
        _running.pop(control.key, None)
    pickled, left = split_off_bulks(ended)
    control.publish(Receipt(distributed.get_worker().address, pickled))
    if control.abandoned:
        raise distributed.Reschedule  # if it is this worker that is leaving, another takes over
    return left[0] if left else None


def update_calls(updates: dict[str, TaskUpdate]) -> list[str]:
    """Returns the keys of the calls that are running here."""
    controls = list(filter(None, map(_running.get, updates)))
    for control in controls:
        stop, control._pieces, control.known = updates[control.key]
        control.stopped |= stop
    return [control.key for control in controls]


def source_version() -> str:
    """This exactmo's version, with a digest of its source: two commits may share a number."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[2].rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{VERSION} (source {digest.hexdigest()[:8]})"


async def forget_topics(own: str, dask_scheduler: Any) -> None:
    """Drops a run's topic, and those of clients that were killed. Dask has no call for it."""
    topics, clients = dask_scheduler._broker._topics, dask_scheduler.clients
    # The client has unsubscribed by another connection, and that would create the topic anew.
    while own in topics and topics[own].subscribers & clients.keys():
        await asyncio.sleep(0.005)
    for name, topic in list(topics.items()):
        if str(name).startswith(TOPIC_PREFIX) and not topic.subscribers & clients.keys():
            del topics[name]
