"""Keeps a cluster's workers busy with the parts of one search, and accounts for each part once."""

from __future__ import annotations

import time
from collections import Counter, deque
from collections.abc import Callable, Sequence
from typing import Any

from exactmo.core.control import Control
from exactmo.core.errors import warn
from exactmo.core.ledger import Ledger
from exactmo.core.parts import Bulk, Gone, PartCall, PartSearch, Searched
from exactmo.core.space import Solution
from exactmo.run.executors import Call, Executor, Lost
from exactmo.run.executors.base import INPUT_LOST

IDLE_INTERVAL = 0.2  # seconds of idle workers, after which twice as many parts are asked to split
NO_WORKER = "the cluster has no worker left"


class _PartControl(Control):
    """For a part of ``search``, or else for one of a ``map``, which needs no known solutions."""

    def __init__(self, caller: Control, search: SharedSearch | None = None) -> None:
        known = search.pool.known if search else ()
        super().__init__(known, 1, caller.memory, 1, caller.deadline, caller.gap)
        self.search, self.recalled, self._caller = search, False, caller

    def should_stop(self) -> bool:
        return self.recalled or self._caller.should_stop()

    def found(self, solution: Solution) -> None:
        self._caller.found(solution)


class ClusterPool:
    """The ``WorkerPool`` of the call whose control is ``caller``."""

    def __init__(self, cluster: Executor[Any, Any], caller: Control, ledger: Ledger) -> None:
        self.cluster, self.caller, self._ledger = cluster, caller, ledger
        self.calls: dict[Call[PartCall], _PartControl] = {}  # of shared searches, the oldest first
        self.searched = 0  # parts
        self._failed = False
        self._known: tuple[Solution, ...] = ()

    @property
    def workers(self) -> int:
        return 0 if self._failed else self.cluster.remote_threads()

    @property
    def memory(self) -> float:
        return self.cluster.remote_memory

    @property
    def known(self) -> Sequence[Solution]:
        """The same object for as long as it is true, so that a change is cheap to notice."""
        if (latest := tuple(self._ledger.solutions)) != self._known:
            self._known = latest
        return self._known

    def give_up(self, reason: str) -> None:
        """For good, unless the cluster only lacks workers."""
        if not self._failed:
            warn(f"{reason}; the search goes on here")
        self._failed |= reason != NO_WORKER

    def share(self, parts: Sequence[Any]) -> SharedSearch:
        return SharedSearch(self, parts)

    def keep(self, bulks: Sequence[Bulk]) -> list[Bulk]:
        kept = self.cluster.keep(bulks, self.caller)
        if isinstance(kept, Lost):
            raise self._gone(kept)
        return kept

    def map(self, search: PartSearch, parts: list[Any]) -> list[Any]:
        """Each thread owns a run of the parts, and then takes from the far end of the longest.

        It gets a second part ahead, so that Dask fetches its bulks meanwhile. Dask would fetch
        those of all the parts that it was given, and fill the workers' memory with copies.
        """
        runs: list[deque[tuple[int, Any]]] = [deque() for _ in range(self.cluster.slots)]
        for index, part in enumerate(parts):
            runs[index * len(runs) // len(parts)].append((index, part))
        waiting, running = len(parts), dict[Call[PartCall], int]()
        results = [None] * len(parts)
        parts.clear()
        for control in self.calls.values():
            control._pieces = 1
        try:
            while waiting or running:
                if self.caller.should_stop() or not (slots := self.workers):
                    raise self._gone(Lost(NO_WORKER))
                runs += [deque() for _ in range(slots - len(runs))]
                loads = Counter(call.slot for call in running)
                for load, slot in ((load, slot) for load in (0, 1) for slot in range(slots)):
                    if loads[slot] == load and waiting > load * slots:
                        own = runs[slot]
                        index, part = own.pop() if own else max(runs, key=len).popleft()
                        call = Call(PartCall(search, part), _PartControl(self.caller), slot)
                        running[call], waiting, loads[slot] = index, waiting - 1, load + 1
                        self.cluster.submit(call)
                for call, result in self.collect():
                    if result is None or isinstance(result, Lost):
                        raise self._gone(result or INPUT_LOST)
                    self.searched += 1
                    results[running.pop(call)] = result
        finally:
            for call in running:
                self.cluster.withdraw(call)
        return results

    def _gone(self, lost: Lost) -> Gone:
        if not self.caller.should_stop() and (lost != INPUT_LOST or not self.workers):
            self.give_up(NO_WORKER if lost == INPUT_LOST else lost.reason)
        return Gone()

    def collect(self) -> list[tuple[Call[PartCall], Any]]:
        """Hands shared searches their results, and returns the others."""
        for control in self.calls.values():
            control.known = self.known
        others = []
        for call, result in self.cluster.collect():
            if (own := self.calls.pop(call, None)) and own.search:
                own.search.receive(call, result)
            else:
                others.append((call, result))
        return others

    def recall(self, search: SharedSearch | None = None) -> None:
        """Waits for the calls of one search, or of all."""
        while calls := [each for each in self.calls.values() if search in (None, each.search)]:
            for control in calls:
                control.recalled = True
            self.collect()


class SharedSearch:
    """A ``Shared``.

    A part is replaced by what its search left, in one step. So the open parts and those that have
    ended always cover the search, and none covers another.
    """

    def __init__(self, pool: ClusterPool, parts: Sequence[Any]) -> None:
        self.pool = pool
        self._waiting = list(parts)  # taken from the end, so that few pile up
        self._findings: list[Any] = []
        self._all_busy = time.monotonic()  # when no worker was last idle

    @property
    def open(self) -> list[Any]:
        running = (call for call, control in self.pool.calls.items() if control.search is self)
        return [*self._waiting, *(call.item.part for call in running)]

    def advance(self, search: PartSearch, until: Callable[[], bool]) -> list[Any]:
        pool = self.pool
        while self.open and pool.workers and not until():
            while self._waiting and len(pool.calls) < pool.cluster.slots:
                control = _PartControl(pool.caller, self)
                pool.calls[call := Call(PartCall(search, self._waiting.pop()), control)] = control
                pool.cluster.submit(call)
            self._ask_for_pieces()
            pool.collect()
        if not pool.workers:
            pool.give_up(NO_WORKER)
            pool.recall(self)
        return self._taken()

    def recall(self) -> list[Any]:
        self.pool.recall(self)
        return self._taken()

    def _taken(self) -> list[Any]:
        findings, self._findings = self._findings, []
        return findings

    def _ask_for_pieces(self) -> None:
        """Asks the oldest parts to split for idle workers, and those of other searches to end."""
        calls, now = self.pool.calls.values(), time.monotonic()
        idle = self.pool.cluster.slots - len(calls)
        if idle <= 0:
            self._all_busy = now
        asked = idle * 2 ** min((now - self._all_busy) // IDLE_INTERVAL, 20)
        for age, control in enumerate(calls):
            if control.search is self and age < asked:
                control._pieces = 1 - (-idle // len(calls))
            else:
                control._pieces = int(control.search is not self)

    def receive(self, call: Call[PartCall], result: Searched | Lost) -> None:
        if isinstance(result, Lost):
            self._waiting.append(call.item.part)
            if not call.control.should_stop():
                self.pool.give_up(result.reason)
            return
        for solution in result.solutions:
            call.control.found(solution)
        self._waiting += result.rest
        self._findings.append(result.findings)
        self.pool.searched += 1
