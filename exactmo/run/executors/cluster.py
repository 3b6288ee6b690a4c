"""Calls on a Dask cluster, one for each of its threads. Dask reruns those of a lost worker."""

from __future__ import annotations

import pickle
import time
import uuid
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from math import inf
from queue import Empty, SimpleQueue
from typing import Any, Generic
from weakref import WeakSet

from exactmo.core.control import Control
from exactmo.core.errors import InputError, warn
from exactmo.core.parts import Bulk, Gone
from exactmo.processes.calls import GRACE, TICK, Item, Lost, Prepare, Result, Work
from exactmo.processes.remote import CallSettings, Ended, PickledWork, deliver
from exactmo.run.executors.base import INPUT_LOST, Call, Executor

try:
    import distributed

    from exactmo.run.executors import cluster_task
    from exactmo.run.executors.cluster_bulk import RemoteBulk, restore_bulks, split_off_bulks
    from exactmo.run.executors.cluster_link import Link
    from exactmo.run.executors.cluster_task import Receipt, TaskUpdate
except ImportError as error:
    raise InputError(
        f"a scheduler needs Dask ({error}); install exactmo with its extra 'cluster'"
    ) from None

COUNT_INTERVAL = 1.0
BATCH = 24  # calls; with more, the first would wait too long for the last to be pickled
PATIENCE = 60.0  # how long calls wait for a worker, a silent scheduler, or a worker with no memory
OVERTIME = 1.0  # how long a call gets to answer after its deadline
CALL_PREFIX = "exactmo-call-"


@dataclass
class _Task(Generic[Item]):
    """A submitted call, and the address of the worker that it is thought to be on."""

    call: Call[Item]
    worker: str | None
    told: TaskUpdate | None  # the last update that the worker has confirmed
    future: Any = None
    inputs: tuple[Any, ...] = ()  # the futures of its bulks
    receipt: Receipt | None = None
    answer_by: float = inf

    @property
    def update(self) -> TaskUpdate:
        control = self.call.control
        return TaskUpdate(self.answer_by < inf, control._pieces, tuple(control.known))

    @property
    def done(self) -> bool:
        """The receipt and the future come by different ways, in either order."""
        if self.future is None or not self.future.done():
            return False
        return self.receipt is not None or self.future.status != "finished"

    @property
    def lacks_input(self) -> bool:
        return any(each.status != "finished" for each in self.inputs)

    def watch_for_stop(self) -> None:
        """A call that waited for its worker does not know how near its deadline is."""
        control, now = self.call.control, time.monotonic()
        if self.answer_by < inf:
            return
        if now >= (control.deadline or inf):
            self.answer_by = now + OVERTIME
        elif control.should_stop():
            self.answer_by = now + GRACE


class Cluster(Executor[Item, Result]):
    """``scheduler`` is an address or a ``Client``, which is then left open.

    Each thread of the cluster gets its own copy of ``work``, and calls ``prepare`` on it first.

    Dask puts a task where its inputs are, and drops spare copies of an input. So each worker gets
    its own copy of the pickled work, and each call is sent to a worker that has a free thread.
    """

    def __init__(self, work: Work[Item, Result], scheduler: Any, prepare: Prepare | None) -> None:
        self._payload = PickledWork.of(work, prepare).payload
        self._link = Link(scheduler)
        self._client = self._link.client
        self._topic = cluster_task.TOPIC_PREFIX + uuid.uuid4().hex
        self._events: SimpleQueue[tuple[str, bytes] | None] = SimpleQueue()
        self._tasks: dict[str, _Task[Item]] = {}
        self._unsent: dict[str, _Task[Item]] = {}
        self._pickled: dict[str | None, Any] = {}
        self._held: WeakSet[RemoteBulk] = WeakSet()
        self._threads: list[str] = []  # the worker of each
        self._paused: dict[str, float] = {}  # since when each of those workers has been
        self._room: Counter[str] = Counter()  # each worker's threads, less the tasks of others
        self._had_workers = time.monotonic()
        try:
            self._client.subscribe_topic(self._topic, lambda event: self._events.put(event[1]))
            self._link.check_scheduler()
            self._count_workers()
            if not (self._room or self._silent):
                warn("the cluster has no worker yet")
        except BaseException:
            self.close()
            raise

    def submit(self, call: Call[Item]) -> None:
        """Calls go to Dask in batches, which cost it far less than single ones."""
        key, told = CALL_PREFIX + uuid.uuid4().hex, TaskUpdate(False, 0, tuple(call.control.known))
        self._tasks[key] = self._unsent[key] = _Task(call, self._worker_for(call), told)
        if len(self._unsent) >= BATCH:
            self._send()

    def _send(self) -> None:
        tasks, self._unsent = self._unsent, {}
        if not self._link.up:
            return
        # Dask guesses a task's length from the words of its key, so these differ from a call's.
        new = {task.worker for task in tasks.values()} - self._pickled.keys()
        copies = {f"exactmo-work-{uuid.uuid4().hex}": (worker, (self._payload,)) for worker in new}
        self._pickled.update(zip(new, self._link.submit(PickledWork, copies), strict=True))
        calls = {}
        for key, task in tasks.items():
            item, bulks = split_off_bulks(task.call.item)
            task.inputs = tuple(bulk.future for bulk in bulks)
            settings = pickle.dumps(CallSettings.of(task.call.control))
            given = self._pickled[task.worker], settings, item, self._topic, list(task.inputs)
            if not task.lacks_input:
                calls[key] = task.worker, given
        for key, future in zip(calls, self._link.submit(cluster_task.run_call, calls), strict=True):
            tasks[key].future = future
            future.add_done_callback(lambda _: self._events.put(None))

    def _worker_for(self, call: Call[Item]) -> str | None:
        if call.slot is not None and call.slot < len(self._threads):
            return self._threads[call.slot]
        ours = Counter(task.worker for task in self._tasks.values())
        return max(self._room, key=lambda one: self._room[one] - ours[one], default=None)

    def withdraw(self, call: Call[Item]) -> None:
        for key in [key for key, task in self._tasks.items() if task.call is call]:
            self._unsent.pop(key, None)
            _release(self._tasks.pop(key).future)

    def keep(self, bulks: Sequence[Bulk], control: Control) -> list[Bulk] | Lost:
        # It may take as long as it must at a megabyte a second.
        end = time.monotonic() + PATIENCE + sum(bulk.size for bulk in bulks) / 1e6
        futures = self._link.scatter(bulks, lambda: control.should_stop() or time.monotonic() > end)
        if futures is None:
            return Lost("the cluster did not take the search's data")
        return [self._hold(future, b.size) for future, b in zip(futures, bulks, strict=True)]

    def collect(self) -> list[tuple[Call[Item], Result | Lost]]:
        self._send()
        self._relay_updates()
        self._relay_notes()
        done = {key for key, task in self._tasks.items() if task.done}
        # No answer is taken before the workers that have just joined are checked.
        receipts = (self._tasks[key].receipt for key in done)
        unchecked = any(each is None or each.worker not in self._room for each in receipts)
        if unchecked or time.monotonic() - self._counted > COUNT_INTERVAL:
            self._count_workers()
        ended: list[tuple[Call[Item], Result | Lost]] = []
        for key, task in list(self._tasks.items()):
            ending = self._ending(task) if key in done and self._link.up else None
            if ending := ending or self._given_up(task):
                del self._tasks[key]  # and so its future, unless that is now a bulk's
                if isinstance(ending, Lost):
                    _release(task.future)
                ended.append((task.call, ending if isinstance(ending, Lost) else ending.outcome()))
        return ended

    def remote_threads(self) -> int:
        if time.monotonic() - self._counted > COUNT_INTERVAL:
            self._count_workers()
        return len(self._threads)

    def close(self) -> None:
        """Dask cancels a task that nobody wants, and the running call takes that as its stop."""
        for future in [*(task.future for task in self._tasks.values()), *self._pickled.values()]:
            _release(future)
        for held in list(self._held):
            held.future.release()
        self._tasks.clear()
        self._pickled.clear()
        if self._link.up:
            self._client.unsubscribe_topic(self._topic)
            with suppress(Exception):  # a topic left behind is no reason to lose the result
                self._client.run_on_scheduler(
                    cluster_task.forget_topics, self._topic, callback_timeout=GRACE
                )
        self._link.close()

    def _count_workers(self) -> None:
        """Workers come and go, and Dask moves tasks among them.

        While the scheduler is silent its last answer stands, for up to ``PATIENCE``.
        """
        answer = self._link.workers()
        self._counted, self._silent = time.monotonic(), answer is None
        if self._silent and self._counted - self._had_workers <= PATIENCE:
            return
        states = answer or {}
        self._room = Counter({worker: state.threads for worker, state in states.items()})
        self._threads = list(self._room.elements())
        if states:
            self.slots, self._had_workers = len(self._threads), self._counted
            self.remote_memory = min(state.memory or inf for state in states.values())
        self._paused = {
            worker: self._paused.get(worker, self._counted)
            for worker, state in states.items()
            if state.paused
        }
        for worker, state in states.items():
            for key in state.keys:
                if (task := self._tasks.get(key)) is None:
                    self._room[worker] -= 1
                elif task.worker != worker:  # it starts again there
                    task.worker, task.told = worker, None

    def _relay_updates(self) -> None:
        """Each is sent again until the worker confirms that the running call has it."""
        for task in self._tasks.values():
            task.watch_for_stop()
        updates = {
            key: new for key, task in self._tasks.items() if (new := task.update) != task.told
        }
        if not (updates and self._link.up):
            return
        workers = [*self._room.keys() & {self._tasks[key].worker for key in updates}]
        if any(each.stop for each in updates.values()):  # wherever Dask may have moved them
            workers = [*self._room]
        with suppress(OSError):
            answers = self._client.run(
                cluster_task.update_calls,
                updates,
                workers=workers,
                on_error="ignore",
                callback_timeout=GRACE,
            )
            for key in chain.from_iterable(answers.values()):
                self._tasks[key].told = updates[key]

    def _relay_notes(self) -> None:
        with suppress(Empty):
            events = [self._events.get(timeout=TICK)]
            events += [self._events.get() for _ in range(self._events.qsize())]
            for key, note in filter(None, events):
                if (task := self._tasks.get(key)) is None:
                    continue
                if isinstance(unpacked := pickle.loads(note), Receipt):
                    task.receipt = unpacked
                else:
                    deliver(unpacked, task.call.control)

    def _ending(self, task: _Task[Item]) -> Ended | Lost | None:
        if task.receipt is not None:
            pickled, future = task.receipt.ended, task.future
            ended: Ended = restore_bulks(pickled, lambda _, size: self._hold(future, size))
            return ended
        try:
            task.future.result(timeout=GRACE)
        except TimeoutError:  # its worker has just gone; Dask computes it again
            pass
        except distributed.KilledWorker:
            return Lost("cluster workers kept dying at the same work")
        except distributed.CancelledError:
            return INPUT_LOST if task.inputs else Lost("the cluster cancelled the work")
        except Gone:
            return INPUT_LOST
        return None

    def _hold(self, future: Any, size: int) -> Bulk:
        self._held.add(held := RemoteBulk(future, size))
        return held

    def _given_up(self, task: _Task[Item]) -> Lost | None:
        if self._link.up and task.lacks_input:
            return INPUT_LOST
        if not self._link.up or task.future is None:
            return Lost("the connection to the Dask scheduler was lost")
        if self._counted - self._paused.get(task.worker or "", inf) > PATIENCE:
            return Lost(f"a worker has had no room in memory or on disk for {PATIENCE:.0f} s")
        if time.monotonic() > task.answer_by and not task.done:
            return Lost("a worker did not stop in time")
        if self._counted - self._had_workers > PATIENCE:
            what = (
                "Dask scheduler has not answered" if self._silent else "cluster has had no worker"
            )
            return Lost(f"the {what} for {PATIENCE:.0f} s")
        return None


def _release(future: Any) -> None:
    if future is not None:
        future.release()
