"""Depth-first trees that go to a cluster once they prove large. A part is one walker's stack."""

from __future__ import annotations

import time
import uuid
from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeVar

from exactmo.backends.native import crew_job
from exactmo.backends.native.depth_first.makespan_tree import MakespanTree
from exactmo.backends.native.depth_first.suffixes import TardinessTree
from exactmo.backends.native.depth_first.tree import Stack, Tree
from exactmo.backends.native.depth_first.twins import Twins
from exactmo.backends.native.goal import Goal
from exactmo.core.control import Control
from exactmo.core.parts import Part, PartSearch, Searched, Shared
from exactmo.core.space import Box, Weights
from exactmo.flowshop.objectives import Objective

if TYPE_CHECKING:
    from exactmo.backends.native.backend import NativeBackend

TURN = 3.0  # seconds, for a tree on the worker pool and for a part on its worker
INSTALMENT = 10**7  # operations, between two looks at the run

T = TypeVar("T", bound=Tree[Any])


class TreeJob(crew_job.CrewJob[T]):
    """Its findings are the work done."""

    @abstractmethod
    def aim(self, tree: T) -> None:
        """Before each part."""

    def search(self, tree: T, part: Part, control: Control) -> Searched:
        self.aim(tree)
        tree.resume([part.outline])
        began = time.monotonic()
        while not (tree.exhausted or control.should_stop()):
            tree.learn(control.known)
            tree.search(INSTALMENT // tree.twins.shop.machines, control.should_stop)
            for solution in tree.take_news():
                control.found(solution)
            if time.monotonic() - began > (crew_job.LEAST_PART if control._pieces else TURN):
                break
        return Searched(list(map(Part, tree.split(control._pieces))), tree.incumbents, tree.work)


class SharedTree(Tree[Any]):
    """While it is with the worker pool, its open parts are ``stacks``."""

    _shared: Shared | None = None
    _seconds = 0.0  # on this machine, since the root
    _name = ""

    @abstractmethod
    def _job(self) -> PartSearch:
        """The search as it stands."""

    def resume(self, stacks: Sequence[Stack]) -> None:
        if self._shared is not None:
            self._shared.recall()
        self._shared, self._seconds = None, 0.0
        super().resume(stacks)

    def search(self, work: int, should_stop: Callable[[], bool]) -> None:
        pool, began = self.control._pool, time.monotonic()
        assert pool is not None
        if self._shared is None and self._seconds >= crew_job.LOCAL_SECONDS and pool.workers:
            self._name = self._name or uuid.uuid4().hex
            self._shared = pool.share(list(map(Part, self.split(pool.workers))))
            for walker in self._walkers:
                walker.clear()
        if self._shared is None:
            super().search(work, should_stop)
            self._seconds += time.monotonic() - began
            return
        done = self._shared.advance(
            self._job(), lambda: time.monotonic() > began + TURN or should_stop()
        )
        if should_stop() and self.control.wants_snapshot():
            done += self._shared.recall()
        self._work_at_start -= sum(done)
        self.learn(pool.known)
        self.stacks = [part.outline for part in self._shared.open]
        if self._shared.stranded:
            self._shared = None


@dataclass(frozen=True)
class MakespanJob(TreeJob[MakespanTree]):
    bound: int

    def begin(self, backend: NativeBackend, control: Control) -> MakespanTree:
        return MakespanTree(Twins(backend.shop, Objective.MAKESPAN), backend.objectives, control)

    def aim(self, tree: MakespanTree) -> None:
        tree.start(self.bound)


class SharedMakespanTree(SharedTree, MakespanTree):
    def _job(self) -> PartSearch:
        return MakespanJob(self._name, self.bound)


@dataclass(frozen=True)
class SuffixJob(TreeJob[TardinessTree]):
    box: Box
    weights: Weights | None
    margin: Fraction

    def begin(self, backend: NativeBackend, control: Control) -> TardinessTree:
        twins, goal = Twins(backend.shop, Objective.TOTAL_TARDINESS), Goal(self.box, self.weights)
        return TardinessTree(twins, backend.objectives, goal, control)

    def aim(self, tree: TardinessTree) -> None:
        tree.goal.box = self.box
        tree.start(self.margin)


class SharedTardinessTree(SharedTree, TardinessTree):
    def _job(self) -> PartSearch:
        return SuffixJob(self._name, self.goal.box, self.goal.weights, self.margin)
