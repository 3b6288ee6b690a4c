"""Depth-first trees that go to a cluster once they prove large. A part is one explorer's stack."""

import os
from abc import abstractmethod
from collections.abc import Sequence
from functools import partial
from typing import Any

from exactmo.backends.native.cluster import kept_search
from exactmo.backends.native.engines.depth_first.tree import Stack, Tree, W
from exactmo.backends.native.kernel import Kernel
from exactmo.core.control import Control
from exactmo.core.parts import Searched, Shared


class SharedTree(Tree[W]):
    """While it is on the cluster, its open parts are ``stacks``."""

    _shared: Shared | None = None
    _seconds = 0.0  # on this machine, since the root
    _name = ""

    @abstractmethod
    def start(self, *target: Any, **named: Any) -> None:
        """Begins again at the root."""

    @abstractmethod
    def target(self) -> tuple[Any, ...]:
        """What it looks for now, as the arguments of ``start`` on a worker."""

    def resume(self, stacks: Sequence[Stack]) -> None:
        if self._shared is not None:
            self._shared.recall()
        self._shared, self._seconds = None, 0.0
        super().resume(stacks)

    def search(self, work: int) -> None:
        pool, now, tuning = self.control._pool, self.parameters.clock.now, self.parameters.cluster
        began, should_stop = now(), self.control.should_stop
        if pool and self._shared is None and self._seconds >= tuning.local_seconds and pool.workers:
            self._name = self._name or os.urandom(16).hex()
            self._shared = pool.share(self.split(pool.workers))
            for explorer in self._explorers:
                explorer.clear()
        if pool is None or self._shared is None:
            super().search(work)
            self._seconds += now() - began
            return
        job = partial(type(self)._search_part, self._name, self.target())
        done = self._shared.advance(job, lambda: now() > began + tuning.tree_turn or should_stop())
        if should_stop() and self.control.wants_snapshot():
            done += self._shared.recall()
        self._work_at_start -= sum(done)
        self.learn(pool.known)
        self.stacks = self._shared.open
        if not pool.workers:
            self._shared = None

    @classmethod
    def _search_part(
        cls, name: str, target: Any, backend: Any, stack: Stack, control: Control
    ) -> Searched:
        """A ``PartSearch``, on a worker. Its findings are the work done."""

        def make(kernel: Kernel, relay: Control) -> "SharedTree[W]":
            return cls(kernel.shop, kernel.objectives, relay, kernel.parameters)

        tree = kept_search(backend, cls, name, control, make)
        tree.start(*target)
        tree.resume([stack])
        tuning, clock = tree.parameters.cluster, tree.parameters.clock
        began = clock.now()
        while not (tree.exhausted or control.should_stop()):
            tree.learn(control.known)
            tree.search(tuning.tree_instalment // tree.shop.machines)
            if clock.now() - began > (tuning.least_part if control._pieces else tuning.tree_turn):
                break
        return Searched(tree.split(control._pieces), tree.incumbents, tree.work)
