"""A sweep whose long passes go to a cluster, in parts that are each swept to the end alone.

Parts need only each other's incumbents. The cost is the dominance that is lost where their
descendants meet.
"""

import uuid
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from exactmo.backends.native.cluster import kept_search
from exactmo.backends.native.engines.sweep import packing
from exactmo.backends.native.engines.sweep.layers import Frame
from exactmo.backends.native.engines.sweep.search import Sweep
from exactmo.backends.native.kernel import Kernel
from exactmo.backends.native.task import Task
from exactmo.core.answers import Stopped
from exactmo.core.control import Control
from exactmo.core.parts import Part, Searched, Shared, WorkerPool
from exactmo.core.space import Box, Weights


class SweepJob(NamedTuple):
    """The pass as it stands. By ``effort``, a worker knows which tables pay."""

    name: str
    wanted: Sequence[int]
    box: Box
    weights: Weights | None
    margin: Fraction
    width: int | None
    patient: bool
    filters: Sequence[type]  # those that have not been given up
    effort: int
    workers: int

    def _new_sweep(self, kernel: Kernel, control: Control) -> Sweep:
        kernel.effort = max(kernel.effort, self.effort)
        task = Task(kernel, self.box, self.weights, control, self.wanted, self.workers)
        task.selection.filters = [f for f in task.selection.filters if type(f) in self.filters]
        return Sweep(task)

    def search(self, backend: Any, part: Part, control: Control) -> Searched:
        """A ``PartSearch``, on a worker."""
        sweep = kept_search(backend, Sweep, self.name, control, self._new_sweep)
        sweep.goal.box, sweep.patient, pieces = self.box, self.patient, 0
        sweep.restart(self.margin, self.width, [part])
        sweep.builder.enough = partial(_keeps_workers_waiting, sweep.task, control)
        while not (sweep.closed or pieces or control.should_stop()):
            sweep.goal.offer(control.known)
            sweep.step()
            pieces = min(control._pieces, _worthwhile_pieces(sweep))
            if pieces == 1 and control._pieces > 1:
                pieces = 0  # a split was asked for, and none is worthwhile
        rest, findings = packing.split(sweep.parts, pieces), (sweep.margin, sweep.built)
        sweep.restart(self.margin, self.width, [])  # frees its labels
        return Searched(rest, sweep.goal.known, findings)


def _keeps_workers_waiting(task: Task, control: Control, parent: Frame, seconds: float) -> bool:
    """Whoever takes over the parent must first compute its labels again, which has to pay."""
    unpacking = parent.labels * parent.layer.depth * task.view.machines / 1e9
    return seconds > task.parameters.cluster.long_layer + unpacking and control._pieces > 1


def _worthwhile_pieces(sweep: Sweep) -> int:
    """Into how many parts what is left of a sweep may be split."""
    tuning = sweep.task.parameters.cluster
    layers = tuning.layers_to_come if sweep.growth > 1 else 1 + sweep.growth
    seconds = sweep.last_step_seconds * sweep.growth * layers
    return len(sweep.waiting) + max(len(sweep.stack), int(seconds / tuning.least_part))


class SharedSweep(Sweep):
    """While a pass is with the worker pool, its open parts are ``waiting``."""

    _shared: Shared | None = None

    def __init__(self, task: Task, pool: WorkerPool) -> None:
        super().__init__(task)
        self._clock, self._tuning = task.clock, task.parameters.cluster
        self._pool, self._name, self._began = pool, uuid.uuid4().hex, task.clock.now()
        self._saved: list[Part] = []  # of the pass that is shared

    @property
    def next_step_seconds(self) -> float:
        if self._shared is None:
            return super().next_step_seconds
        return max(self._tuning.sweep_turn, self.seconds / 8)

    def step(self) -> None:
        if self._shared is None and self._outgrown():
            parts = packing.split(self.parts, self._pool.workers)
            self._shared, self._saved = self._pool.share(parts), []
            self.stack, self.waiting = [], parts
        if self._shared is None:
            super().step()
            return
        began, control = self._clock.now(), self.control
        end = began + self.next_step_seconds
        control.report(f"{len(self.waiting)} parts on {self._pool.workers} workers{self.aim}")
        search, now = self._job().search, self._clock.now
        self._take_in(self._shared.advance(search, lambda: now() > end or control.should_stop()))
        self.seconds += now() - began
        self.task.effort += (now() - began) * 1e9
        if not self.waiting:
            self._shared = None
        elif self._shared.stranded:
            self._take_back()
        elif set(map(id, self.waiting)) != set(map(id, self._saved)) and self.save():
            self._saved = self.waiting

    def stopped(self) -> Stopped:
        if self._shared is not None and self.control.wants_snapshot():
            self._take_in(self._shared.recall())
            self.save()
        return super().stopped()

    def _outgrown(self) -> bool:
        """Whether the pass is long enough for the cluster, as a resumed one has shown to be."""
        if not (self.waiting and not self.seconds):
            if self._clock.now() - self._began < self._tuning.local_seconds:
                return False
            if _worthwhile_pieces(self) * self._tuning.least_part < self._tuning.local_seconds:
                return False
        return self._pool.workers > 0

    def _job(self) -> SweepJob:
        """Each part may take the whole width, since one that raised its margin would spoil all."""
        goal, live = self.goal, [type(each) for each in self.selection.filters if not each.idle]
        state = self.view.wanted, goal.box, goal.weights, self.margin, self.width, self.patient
        return SweepJob(self._name, *state, live, self.task.kernel.effort, self._pool.workers or 1)

    def _take_in(self, findings: Sequence[tuple[Fraction, Counter[int]]]) -> None:
        assert self._shared is not None
        self.goal.offer(self._pool.known)
        self.waiting = self._shared.open
        for margin, built in findings:
            self.margin = max(self.margin, margin)
            self.built += built

    def _take_back(self) -> None:
        """What was on the cluster's workers is lost with them, but a checkpoint may have it."""
        self._shared = None
        if self._saved and (saved := packing.load(self.control)) is not None:
            self.waiting, margin, _ = saved
            self.margin = max(self.margin, margin)
