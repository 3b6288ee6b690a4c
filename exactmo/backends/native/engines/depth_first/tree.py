"""One depth-first tree of sequences, searched in instalments by one or more threads."""

import threading
from abc import ABC, abstractmethod
from bisect import insort
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import ClassVar, Generic, TypeVar

from exactmo._native import bits_for
from exactmo._native.depth_first import Explorer, JobTypes, TourExplorer
from exactmo.backends.native.model import Property, properties_of
from exactmo.backends.native.parameters import Parameters
from exactmo.backends.native.threads import run_together
from exactmo.core.control import Control
from exactmo.core.space import Solution
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.reduced import Reduced
from exactmo.flowshop.shop import Shop

BEYOND = 2**62  # past every value, yet within a native integer

Stack = Sequence[tuple[int, float, int, list[int]]]  # as in ``Explorer.stack``; empty at the root
W = TypeVar("W", bound=Explorer | TourExplorer)


def unexplored(stack: Stack) -> float:
    """A rough guess at its share of the whole tree."""
    return sum(share * len(untried) for _, share, _, untried in stack) if stack else 1


def _plain(times: Sequence[tuple[int, ...]]) -> Reduced:
    zeros = (0,) * len(times)
    return Reduced(Shop(tuple(times), zeros, zeros, zeros))


class Tree(ABC, Generic[W]):
    """Shares a tree among explorers, one for each thread. A subclass says what they look for.

    A tree takes at most a quarter of ``control.memory``, if it can: half for its explorers' stacks,
    and half for their caches.
    """

    objective: ClassVar[Objective]  # jobs that it cannot tell apart are of one *type*

    def __init__(
        self, shop: Shop, objectives: Sequence[Objective], control: Control, parameters: Parameters
    ) -> None:
        self.shop, self.objectives, self.control = shop, objectives, control
        self.parameters, self.is_plain = parameters, Property.PLAIN in properties_of(shop)
        groups = defaultdict(list)
        for job, due in enumerate(shop.cost(self.objective).due):
            groups[shop.times[job], min(due, shop.horizon), self.is_plain or ~job].append(job)
        self._jobs, self.due = list(groups.values()), [due for _, due, _ in groups]
        ceiling = max(shop.horizon, shop.ceiling(self.objective))
        ends = [_plain([times[::step] for times, _, _ in groups]) for step in (1, -1)]
        copies, bits = list(map(len, self._jobs)), bits_for(ceiling, signed=True)
        self.types = JobTypes(ends[0], ends[1], copies, ceiling, bits)
        self.threads, self._cache = control.threads, parameters.trees.cache
        self.fits = True  # whether there is memory for the stack of one explorer
        if control.memory is not None:
            stack = shop.jobs * (2 * shop.jobs + 16 * shop.machines)
            self.fits = stack <= max(control.memory // 4, 2**20)  # every run has 1 MB in reserve
            self.threads = max(1, min(self.threads, control.memory // (8 * stack)))
            self._cache = min(self._cache, max(0, control.memory) // (8 * self.threads))
        self._slice = max(1, parameters.trees.slice // shop.machines)
        self._explorers = [self._explorer(self._cache)]
        self._work_at_start = 0
        self.stacks: list[Stack] = []  # work that no explorer has yet
        self._lock = threading.Condition()  # guards ``stacks``, the next three, and all findings
        self._news: list[Solution] = []
        self._work_left = self._idle_threads = 0

    @abstractmethod
    def _explorer(self, memory: int) -> W:
        """A new explorer, with this many bytes of cache."""

    @abstractmethod
    def _advance(self, explorer: W, work: int) -> None:
        """Searches on, from any thread. It holds ``_lock`` while it takes in a sequence met."""

    @abstractmethod
    def learn(self, known: Sequence[Solution]) -> None:
        """Looks only for what is better than these, too."""

    @property
    @abstractmethod
    def incumbents(self) -> Sequence[Solution]:
        """The solutions that it prunes with."""

    def _solution(self, types: list[int]) -> Solution:
        copies = [iter(jobs) for jobs in self._jobs]
        sequence = tuple(next(copies[each]) for each in types)
        return Solution(self.shop.values(sequence, self.objectives), sequence)

    def resume(self, stacks: Sequence[Stack]) -> None:
        """Drops the work in hand for this."""
        for explorer in self._explorers:
            explorer.clear()
        self.stacks = list(stacks)
        self._work_at_start += self.work

    def open_stacks(self) -> list[Stack]:
        return [*self.stacks, *(each.stack for each in self._explorers if not each.idle)]

    def split(self, count: int) -> list[Stack]:
        """The open stacks, with the largest halved until there are so many, if possible."""
        stacks = sorted(self.open_stacks(), key=unexplored)
        explorer = self._explorer(0)
        whole: list[Stack] = []
        while stacks and len(stacks) + len(whole) < count:
            explorer.resume(stacks.pop())
            if half := explorer.split_off():
                insort(stacks, explorer.stack, key=unexplored)
                insort(stacks, half, key=unexplored)
            else:
                whole.append(explorer.stack)
        return [*whole, *stacks]

    @property
    def exhausted(self) -> bool:
        return not self.stacks and all(explorer.idle for explorer in self._explorers)

    @property
    def work(self) -> int:
        """Since the root; a unit costs about as much as one evaluation by a heuristic."""
        return sum(explorer.work for explorer in self._explorers) - self._work_at_start

    @property
    def nodes(self) -> int:
        """Over all its searches."""
        return sum(explorer.nodes for explorer in self._explorers)

    @property
    def explored(self) -> float:
        """A rough guess at the share of the tree that is done."""
        return 1 - sum(map(unexplored, self.open_stacks()))

    def search(self, work: int) -> None:
        """Goes on for about this much work. Only the calling thread speaks to ``control``."""
        self._work_left, self._idle_threads = work, 0
        if work > 4 * self._slice:  # less would not pay for starting a thread
            while len(self._explorers) < self.threads:
                self._explorers.append(self._explorer(self._cache))
        if len(self._explorers) == 1:
            self._run(self._explorers[0], self.control.should_stop)
        else:
            threads = [partial(self._run, each, lambda: False) for each in self._explorers]
            run_together(threads, self._pause, self.control)
        while self._news:
            self.control.found(self._news.pop(0))

    def _run(self, explorer: W, should_stop: Callable[[], bool]) -> None:
        """One thread's loop. After each slice it splits off work, if another thread needs some."""
        while self._has_work(explorer) and not should_stop():
            before = explorer.work
            self._advance(explorer, min(self._slice, self._work_left))
            with self._lock:
                self._work_left -= explorer.work - before
                while self._idle_threads > len(self.stacks) and (half := explorer.split_off()):
                    self.stacks.append(half)

    def _has_work(self, explorer: W) -> bool:
        """An idle explorer waits for a stack, unless all are idle or the work is used up."""
        with self._lock:
            self._lock.notify_all()
            if explorer.idle:
                self._idle_threads += 1
                while not self.stacks:
                    if self._work_left <= 0 or self._idle_threads == len(self._explorers):
                        return False
                    self._lock.wait()
                self._idle_threads -= 1
                explorer.resume(self.stacks.pop())
            return self._work_left > 0

    def _pause(self) -> None:
        with self._lock:
            self._work_left = 0
            self._lock.notify_all()
