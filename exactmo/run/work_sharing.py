"""Keeps a cluster's workers busy with the parts of one search, and accounts for each part once."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from exactmo.core.control import Control
from exactmo.core.errors import warn
from exactmo.core.ledger import Ledger
from exactmo.core.parts import Part, PartCall, PartSearch, Searched
from exactmo.core.space import Solution
from exactmo.run.executors import Call, Executor, Lost

IDLE_INTERVAL = 0.2  # seconds of idle workers, after which twice as many parts are asked to split
SAVE_AFTER = 10.0  # seconds, at which a part is paused so that a checkpoint can have its progress
MOST_REPEATS = 5  # of one part, because what it left was lost


@dataclass(eq=False)
class _Node:
    """A part, and the one that left it. That is kept, to be searched again if this one is lost."""

    part: Part
    parent: _Node | None = None
    repeats: int = 0
    lost: bool = False

    def lineage(self) -> Iterator[_Node]:
        node: _Node | None = self
        while node is not None:
            yield node
            node = node.parent


class _PartControl(Control):
    def __init__(self, caller: Control, search: SharedSearch, node: _Node) -> None:
        super().__init__(search.pool.known, 1, caller.memory, 1, caller.deadline, caller.gap)
        self.search, self.node, self.began = search, node, time.monotonic()
        self.recalled = False
        self._caller = caller

    def should_stop(self) -> bool:
        return self.recalled or self._caller.should_stop()

    def found(self, solution: Solution) -> None:
        self._caller.found(solution)


class ClusterPool:
    """The ``WorkerPool`` of the call whose control is ``caller``."""

    def __init__(self, cluster: Executor[Any, Any], caller: Control, ledger: Ledger) -> None:
        self.cluster, self.caller, self._ledger = cluster, caller, ledger
        self.calls: dict[Call[PartCall], _PartControl] = {}  # the oldest first
        self.failure: str | None = None  # why the cluster is of no more use
        self.searched = 0  # parts
        self._known: tuple[Solution, ...] = ()

    @property
    def workers(self) -> int:
        return 0 if self.failure else self.cluster.remote_threads()

    @property
    def known(self) -> Sequence[Solution]:
        """The same object for as long as it is true, so that a change is cheap to notice."""
        if (latest := tuple(self._ledger.solutions)) != self._known:
            self._known = latest
        return self._known

    def share(self, parts: Sequence[Part]) -> SharedSearch:
        return SharedSearch(self, parts)

    def start(self, item: PartCall, control: _PartControl) -> None:
        call = Call(item, control)
        self.calls[call] = control
        self.cluster.submit(call)

    def collect(self) -> None:
        known = self.known
        for control in self.calls.values():
            control.known = known
        for call, result in self.cluster.collect():
            control = self.calls.pop(call)
            control.search.receive(control, result)

    def recall(self, search: SharedSearch | None = None) -> None:
        """Waits for the calls of one search, or of all."""
        while calls := [each for each in self.calls.values() if search in (None, each.search)]:
            for control in calls:
                control.recalled = True
            self.collect()


class SharedSearch:
    """A ``Shared``. The open parts are the leaves of a tree, whose roots are on this machine.

    A part is replaced by what its search left, in one step and only while it is open. So the open
    parts and those that have ended always cover the search, and none covers another.
    """

    def __init__(self, pool: ClusterPool, parts: Sequence[Part]) -> None:
        self.pool = pool
        self._waiting = list(map(_Node, parts))  # taken from the end, so that few pile up
        self._running: set[_Node] = set()
        self.stranded = False  # whether the cluster is of no more use to it
        self._findings: list[Any] = []
        self._all_busy = time.monotonic()  # when no worker was last idle

    @property
    def open(self) -> list[Part]:
        self._recover()
        return [node.part for node in (*self._waiting, *self._running)]

    def advance(self, search: PartSearch, until: Callable[[], bool]) -> list[Any]:
        pool = self.pool
        while (self._waiting or self._running) and pool.workers and not until():
            self._recover()
            while self._waiting and len(pool.calls) < pool.cluster.slots:
                self._running.add(node := self._waiting.pop())
                pool.start(PartCall(search, node.part), _PartControl(pool.caller, self, node))
            self._ask_for_pieces()
            pool.collect()
        if not pool.workers:
            self.stranded = True
            warn(f"{pool.failure or 'the cluster has no worker left'}; the search goes on here")
            pool.recall(self)
        return self._taken()

    def recall(self) -> list[Any]:
        self.pool.recall(self)
        return self._taken()

    def _taken(self) -> list[Any]:
        findings, self._findings = self._findings, []
        return findings

    def _ask_for_pieces(self) -> None:
        """Asks the oldest parts to split, but only for idle workers: a split loses pruning."""
        calls, now = self.pool.calls.values(), time.monotonic()
        idle = self.pool.cluster.slots - len(calls)
        if idle <= 0:
            self._all_busy = now
        asked = idle * 2 ** min((now - self._all_busy) // IDLE_INTERVAL, 20)
        saving = self.pool.caller.wants_snapshot()
        for age, control in enumerate(calls):
            if control.search is self and age < asked:
                control._pieces = 1 - (-idle // len(calls))
            else:
                overdue = saving and now - control.began > SAVE_AFTER
                control._pieces = int(overdue or control.search is not self)

    def receive(self, control: _PartControl, result: Searched | Lost) -> None:
        node = control.node
        if not isinstance(result, Lost):
            for solution in result.solutions:
                control.found(solution)
        if node not in self._running:  # an ancestor is being searched again
            return
        self._running.remove(node)
        if isinstance(result, Lost):
            self._waiting.append(node)
            if not control.should_stop():
                node.lost = not node.part.bulk.here
                if not node.lost:
                    self.pool.failure = result.reason
            return
        only_paused = len(result.rest) == 1 and node.parent is not None
        parent = node.parent if only_paused else node
        self._waiting += [_Node(part, parent) for part in result.rest]
        self._findings.append(result.findings)
        self.pool.searched += 1

    def _recover(self) -> None:
        """Puts the nearest ancestor that is still there in the place of all that came from it."""
        while lost := next(filter(self._is_lost, (*self._waiting, *self._running)), None):
            kept = next(node for node in lost.lineage() if not self._is_lost(node))
            self._waiting = [node for node in self._waiting if kept not in node.lineage()]
            self._running = {node for node in self._running if kept not in node.lineage()}
            for control in self.pool.calls.values():
                control.recalled |= kept in control.node.lineage()
            self._waiting.append(_Node(kept.part, kept.parent, kept.repeats + 1))
            if kept.repeats >= MOST_REPEATS:
                self.pool.failure = "cluster workers kept dying at the same work"

    def _is_lost(self, node: _Node) -> bool:
        bulk = node.part.bulk
        return not bulk.here and (node.lost or self.stranded or bulk.gone)
