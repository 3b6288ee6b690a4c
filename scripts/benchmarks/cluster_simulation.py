"""Replays the task graph of a real run on any number of one-thread workers.

Tasks are handed out as ``ClusterPool.map`` does it. A worker fetches the inputs that it lacks, one
after another and before it computes, and each machine sends to one other at a time.
"""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Iterator
from itertools import count, product
from typing import NamedTuple

from cluster_record import Record, Task


class Costs(NamedTuple):
    """In seconds, and bytes a second.

    Attributes:
        start: for handing out a task, at the client and the scheduler, which take one at a time.
        end: likewise, for taking it back.
        latency: from there to a worker, and the same back.
    """

    start: float = 0.0006
    end: float = 0.0006
    latency: float = 0.005
    bandwidth: float = 1.25e9


class Outcome(NamedTuple):
    seconds: float
    moved: float  # bytes
    idle: float  # the share of the workers' time in the layers that is not spent computing


class _Cluster:
    """An event is a generator of the times that it waits for. The earliest goes on first."""

    def __init__(self, record: Record, workers: int, costs: Costs) -> None:
        self.sizes, self.workers, self.costs = record.sizes, workers, costs
        self.holders: dict[int, set[int]] = {}
        self.now, self.moved = 0.0, 0
        self._events: list[tuple[float, int, Iterator[float]]] = []
        self._order, self._central, self._sending = count(), 0.0, [0.0] * workers
        self._queues = [deque[tuple[float, Task]]() for _ in range(workers)]
        self._loads, self._waiting = [0] * workers, 0
        self._runs = [deque[Task]() for _ in range(workers)]

    def layer(self, tasks: list[Task]) -> float:
        """Its seconds."""
        began, self._waiting = self.now, len(tasks)
        for index, task in enumerate(tasks):
            self._runs[index * self.workers // len(tasks)].append(task)
        self._hand_out()
        while self._events:
            self.now, _, event = heapq.heappop(self._events)
            self._resume(event)
        return self.now - began

    def _resume(self, event: Iterator[float]) -> None:
        if (time := next(event, None)) is not None:
            heapq.heappush(self._events, (max(time, self.now), next(self._order), event))

    def _centrally(self, seconds: float) -> float:
        self._central = max(self._central, self.now) + seconds
        return self._central

    def _hand_out(self) -> None:
        for load, worker in product((0, 1), range(self.workers)):
            if self._loads[worker] == load and self._waiting > load * self.workers:
                own, queue = self._runs[worker], self._queues[worker]
                task = own.pop() if own else max(self._runs, key=len).popleft()
                self._waiting, self._loads[worker] = self._waiting - 1, load + 1
                queue.append((self._centrally(self.costs.start) + self.costs.latency, task))
                if len(queue) == 1:
                    self._resume(self._work(worker))

    def _work(self, worker: int) -> Iterator[float]:
        queue = self._queues[worker]
        while queue:
            arrival, task = queue[0]
            yield arrival
            lacking = [n for n in task.inputs if worker not in self._holders_of(n)]
            while lacking:
                offers = ((self._sending[at], at, n) for n in lacking for at in self.holders[n])
                free, source, name = min(offers)
                self._sending[source] = (
                    max(free, self.now) + self.sizes[name] / self.costs.bandwidth
                )
                yield self._sending[source]
                self.moved += self.sizes[name]
                self.holders[name].add(worker)
                lacking.remove(name)
            yield self.now + task.seconds
            if task.output is not None:
                self.holders[task.output] = {worker}
            queue.popleft()
            self._resume(self._report(worker))

    def _holders_of(self, name: int) -> set[int]:
        """What came from the calling machine was dealt out evenly."""
        return self.holders.setdefault(name, {name % self.workers})

    def _report(self, worker: int) -> Iterator[float]:
        yield self.now + self.costs.latency
        yield self._centrally(self.costs.end)
        self._loads[worker] -= 1
        self._hand_out()


def simulate(record: Record, seconds: float, workers: int, costs: Costs) -> Outcome:
    """The run took ``seconds``. What it did on the calling machine takes as long as it did there,
    except that other engines keep their share of the sweep's time.
    """
    cluster = _Cluster(record, workers, costs)
    layers = sum(cluster.layer(tasks) for _, tasks in record.layers)
    sweep = record.sweep - sum(real for real, _ in record.layers) + layers
    whole = seconds - record.whole + sweep * record.whole / record.sweep
    return Outcome(whole, cluster.moved, 1 - record.busy / (workers * layers))
