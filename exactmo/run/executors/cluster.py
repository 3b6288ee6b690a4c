"""Calls on a Dask cluster, one for each of its threads. Dask reruns those of a lost worker."""

from __future__ import annotations

import logging
import pickle
import time
import uuid
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import Any, Generic

from exactmo.core.control import Control
from exactmo.core.errors import ExactmoWarning, InputError
from exactmo.run.executors.base import GRACE, TICK, Call, Executor, Item, Lost, Result, Work
from exactmo.run.executors.remote import Ended, Terms, deliver

try:
    import cloudpickle  # type: ignore[import-untyped]
    import distributed

    from exactmo.run.executors.cluster_task import Kit, run_call
except ImportError as error:
    raise InputError(
        f"a scheduler needs Dask ({error}); install exactmo with its extra 'cluster'"
    ) from None

CONNECT_TIMEOUT = 5
CENSUS_INTERVAL = 1.0
PATIENCE = 60.0  # how long calls wait while the cluster has no worker at all


@dataclass
class _Task(Generic[Item]):
    """A submitted call. Once told to stop it has no future, and answers through an event."""

    call: Call[Item]
    future: Any
    patient_until: float = float("inf")


class Cluster(Executor[Item, Result]):
    """``scheduler`` is an address or a ``Client``, which is then left open.

    Each thread of the cluster gets its own copy of ``work``, and calls ``prepare`` on it first.
    """

    def __init__(
        self,
        work: Work[Item, Result],
        scheduler: Any,
        prepare: Callable[[Control], None] | None = None,
    ) -> None:
        try:
            payload = cloudpickle.dumps((work, prepare))
        except Exception as error:
            raise InputError(f"a problem must be picklable to run on a cluster: {error}") from None
        self._owned = not isinstance(scheduler, distributed.Client)
        self._client = _connect(scheduler) if self._owned else scheduler
        if self._client.asynchronous or self._client.status != "running":
            raise InputError("the Dask client must be open, and not asynchronous")
        self._topic = f"exactmo-{uuid.uuid4().hex}"
        self._events: SimpleQueue[tuple[str, bytes] | None] = SimpleQueue()
        self._tasks: dict[str, _Task[Item]] = {}
        self._client.subscribe_topic(self._topic, lambda event: self._events.put(event[1]))
        self._kit = self._client.submit(Kit, payload, key=self._topic)
        self._staffed = time.monotonic()
        if not self._census():
            warnings.warn(
                f"the cluster has no worker yet; waiting up to {PATIENCE:.0f} s for one",
                ExactmoWarning,
                stacklevel=1,
            )

    def submit(self, call: Call[Item]) -> None:
        key = f"exactmo-{uuid.uuid4().hex}"
        task = self._tasks[key] = _Task(call, None)
        if self._client.status == "running":
            order = pickle.dumps((call.item, Terms.of(call.control)))
            task.future = self._client.submit(run_call, self._kit, order, self._topic, key=key)
            task.future.add_done_callback(lambda _: self._events.put(None))

    def collect(self) -> list[tuple[Call[Item], Result | Lost]]:
        if time.monotonic() - self._counted > CENSUS_INTERVAL:
            self._census()
        results = self._read_events()
        for key, task in self._tasks.items():
            if key not in results and (ending := self._check(task)) is not None:
                results[key] = ending
        ended: list[tuple[Call[Item], Result | Lost]] = []
        for key, ending in results.items():
            task = self._tasks.pop(key)
            _drop(task)
            if isinstance(ending, Ended) and ending.error is not None:
                raise ending.error
            ended.append((task.call, ending if isinstance(ending, Lost) else ending.result))
        return ended

    def close(self) -> None:
        while self._tasks:
            _drop(self._tasks.popitem()[1])
        self._kit.release()
        if self._client.status == "running":
            self._client.unsubscribe_topic(self._topic)
        if self._owned:
            _close_quietly(self._client)

    def _census(self) -> int:
        """Counts the cluster's threads, since workers come and go."""
        threads = 0
        if self._client.status == "running":
            with suppress(OSError):  # which covers a timeout
                threads = sum(self._client.nthreads(callback_timeout=GRACE).values())
        self._counted = time.monotonic()
        if threads:
            self.slots, self._staffed = threads, self._counted
        return threads

    def _read_events(self) -> dict[str, Ended | Lost]:
        """Delivers notes, and returns the answers of calls that were told to stop."""
        endings: dict[str, Ended | Lost] = {}
        with suppress(Empty):
            events = [self._events.get(timeout=TICK)]
            events += [self._events.get() for _ in range(self._events.qsize())]
            for key, pickled in filter(None, events):
                if key in self._tasks:
                    message = pickle.loads(pickled)
                    if not isinstance(message, Ended):
                        deliver(message, self._tasks[key].call.control)
                    elif self._tasks[key].future is None:
                        endings[key] = message
        return endings

    def _check(self, task: _Task[Item]) -> Ended | Lost | None:
        now = time.monotonic()
        if self._client.status != "running":
            return Lost("the connection to the Dask scheduler was lost")
        if task.future is None:
            return Lost("a worker did not stop in time") if now > task.patient_until else None
        if task.future.done():
            return _ending(task.future)
        if task.call.control.should_stop():
            _drop(task)
            task.patient_until = now + GRACE
        elif self._counted - self._staffed > PATIENCE:
            return Lost(f"the cluster has had no worker for {PATIENCE:.0f} s")
        return None


def _connect(address: Any) -> Any:
    if not isinstance(address, str) or not address:
        raise InputError(f"the scheduler must be an address or a Dask Client, not {address!r}")
    try:
        return distributed.Client(address, timeout=CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


def _close_quietly(client: Any) -> None:
    """Closing a client that is trying to reconnect makes Dask log a traceback."""
    logger = logging.getLogger("distributed.client")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        with suppress(OSError):
            client.close(timeout=GRACE)
    finally:
        logger.disabled = was_disabled


def _ending(future: Any) -> Ended | Lost | None:
    try:
        ended: Ended = pickle.loads(future.result(timeout=GRACE))
    except TimeoutError:  # its worker has just gone; Dask computes it again
        return None
    except distributed.KilledWorker:
        return Lost("cluster workers kept dying at the same work")
    except distributed.CancelledError:
        return Lost("the cluster cancelled the work")
    return ended


def _drop(task: _Task[Item]) -> None:
    """Dask cancels a task that nobody wants, and the running call takes that as its stop."""
    if task.future is not None:
        task.future.release()
        task.future = None
