"""Replays the task graph of a real run on any number of one-thread workers.

Tasks are handed out as ``ClusterPool.map`` does it. A worker fetches the inputs that it lacks, one
after another and before it computes, and each machine sends to one other at a time.
"""

from __future__ import annotations

import heapq
from collections import Counter, deque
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
    def __init__(self, record: Record, workers: int, costs: Costs) -> None:
        self.sizes, self.workers, self.costs = record.sizes, workers, costs
        self.holders: dict[int, set[int]] = {}
        self.moved = 0

    def layer(self, tasks: list[Task]) -> float:
        """Its seconds."""
        workers, costs = self.workers, self.costs
        runs = [deque[Task]() for _ in range(workers)]
        for index, task in enumerate(tasks):
            runs[index * workers // len(tasks)].append(task)
        self._free, self._sending = [0.0] * workers, [0.0] * workers
        now, waiting, loads, ends = 0.0, len(tasks), Counter[int](), list[tuple[float, int]]()
        while waiting or ends:
            for load, worker in ((load, worker) for load in (0, 1) for worker in range(workers)):
                if loads[worker] == load and waiting > load * workers:
                    task = runs[worker].pop() if runs[worker] else max(runs, key=len).popleft()
                    now, waiting, loads[worker] = now + costs.start, waiting - 1, load + 1
                    end = self._run(task, worker, now + costs.latency)
                    heapq.heappush(ends, (end + costs.latency, worker))
            end, worker = heapq.heappop(ends)
            now, loads[worker] = max(now, end) + costs.end, loads[worker] - 1
        return now

    def _run(self, task: Task, worker: int, arrival: float) -> float:
        now = max(arrival, self._free[worker])
        for name in task.inputs:
            holders = self.holders.setdefault(name, {name % self.workers})
            if worker not in holders:
                source = min(holders, key=self._sending.__getitem__)
                now = max(now, self._sending[source]) + self.sizes[name] / self.costs.bandwidth
                self._sending[source] = self._sending[worker] = now
                self.moved += self.sizes[name]
                holders.add(worker)
        if task.output is not None:
            self.holders[task.output] = {worker}
        self._free[worker] = now + task.seconds
        return self._free[worker]


def simulate(record: Record, seconds: float, workers: int, costs: Costs) -> Outcome:
    """The run took ``seconds``. What it did on the calling machine takes as long as it did there,
    except that other engines keep their share of the sweep's time.
    """
    cluster = _Cluster(record, workers, costs)
    layers = sum(cluster.layer(tasks) for _, tasks in record.layers)
    sweep = record.sweep - sum(real for real, _ in record.layers) + layers
    whole = seconds - record.whole + sweep * record.whole / record.sweep
    return Outcome(whole, cluster.moved, 1 - record.busy / (workers * layers))
