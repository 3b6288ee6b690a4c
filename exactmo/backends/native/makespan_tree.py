"""One depth-first tree of sequences, searched in instalments by one or more threads."""

from __future__ import annotations

import threading
from collections import defaultdict
from collections.abc import Callable

from exactmo._native.cpu import has_avx2
from exactmo.core.space import Decision
from exactmo.flowshop.shop import Shop

SLICE = 1_000_000  # operations that a thread schedules between two looks at the others: 1 to 3 ms


class Twins:
    """A shop's jobs, grouped into kinds of equal times, and the native module that places them."""

    def __init__(self, shop: Shop, avx2: bool = True) -> None:
        if avx2 and has_avx2():
            from exactmo._native.depth_first_avx2 import Kinds, Walker
        else:
            from exactmo._native.depth_first import Kinds, Walker
        groups = defaultdict(list)
        for job, times in enumerate(shop.times):
            groups[times].append(job)
        self.shop = shop
        self.jobs = list(groups.values())
        self.kinds = Kinds(list(groups), [len(jobs) for jobs in self.jobs], shop.horizon)
        self.walker = Walker

    def sequence(self, kinds: list[int]) -> Decision:
        copies = [iter(jobs) for jobs in self.jobs]
        return tuple(next(copies[kind]) for kind in kinds)


class Tree:
    """The search for sequences with a makespan under ``bound``, which falls to each one it meets.

    Once the tree is ``exhausted``, no makespan is less than ``bound``. ``memory`` is the bytes
    that each thread may spend on remembering dead ends.
    """

    def __init__(self, twins: Twins, threads: int, memory: int) -> None:
        self.bound = 0
        self.best: Decision | None = None  # the last sequence met; its makespan is ``bound``
        self._twins, self._threads, self._memory = twins, threads, memory
        self._slice = max(1, SLICE // twins.shop.machines)
        self._walkers = [twins.walker(twins.kinds, memory)]
        self._work_at_start = 0

    def start(self, bound: int) -> None:
        """Begins again at the root, remembering the dead ends of earlier searches."""
        for walker in self._walkers:
            walker.clear()
        self._walkers[0].start()
        self.bound, self.best = bound, None
        self._work_at_start += self.work

    @property
    def exhausted(self) -> bool:
        return all(walker.idle for walker in self._walkers)

    @property
    def work(self) -> int:
        """Since the last ``start``; a unit costs about as much as one heuristic evaluation."""
        return sum(walker.work for walker in self._walkers) - self._work_at_start

    @property
    def nodes(self) -> int:
        """In all its searches."""
        return sum(walker.nodes for walker in self._walkers)

    @property
    def explored(self) -> float:
        """A rough guess at the share of the tree that is done."""
        return 1 - sum(walker.unexplored for walker in self._walkers)

    def search(self, work: int, should_stop: Callable[[], bool]) -> None:
        """Goes on for about this much work. Only the calling thread asks ``should_stop``."""
        shift = _Shift(work)
        if work > 4 * self._slice:  # less would not pay for starting a thread
            while len(self._walkers) < self._threads:
                self._walkers.append(self._twins.walker(self._twins.kinds, self._memory))
        if len(self._walkers) == 1:
            self._walk(0, shift, should_stop)
            return
        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(len(self._walkers) - 1) as pool:
            try:
                others = [
                    pool.submit(self._walk, index, shift, lambda: False)
                    for index in range(1, len(self._walkers))
                ]
                self._walk(0, shift, should_stop)
            finally:
                shift.end()
        for other in others:
            other.result()

    def _walk(self, index: int, shift: _Shift, should_stop: Callable[[], bool]) -> None:
        """One thread's loop. A walker changes hands only under the lock, and only while idle."""
        walker = self._walkers[index]
        try:
            while shift.work > 0 and not should_stop():
                with shift.turn:
                    if walker.idle:
                        shift.waiting.add(index)
                        if len(shift.waiting) == len(self._walkers):
                            return
                        shift.turn.wait(0.02)
                        continue
                before = walker.work
                met = walker.advance(self.bound, min(self._slice, shift.work))
                with shift.turn:
                    shift.work -= walker.work - before
                    if met and met[0] < self.bound:
                        self.bound, self.best = met[0], self._twins.sequence(met[1])
                    for other in tuple(shift.waiting):
                        walker.share_with(self._walkers[other])
                        if not self._walkers[other].idle:
                            shift.waiting.remove(other)
                            shift.turn.notify_all()
        finally:
            shift.end()


class _Shift:
    """What the threads of one instalment share: the work left, and who waits for a subtree."""

    def __init__(self, work: int) -> None:
        self.work = work
        self.waiting: set[int] = set()
        self.turn = threading.Condition()

    def end(self) -> None:
        with self.turn:
            self.work = 0
            self.turn.notify_all()
