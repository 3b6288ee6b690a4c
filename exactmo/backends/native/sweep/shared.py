"""A sweep whose long passes go to a cluster, in parts that are each swept to the end alone.

Parts need only each other's incumbents. The price is the dominance that is lost where their
descendants meet.
"""

from __future__ import annotations

import time
import uuid
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from exactmo.backends.native import crew_job
from exactmo.backends.native.goal import Goal
from exactmo.backends.native.sweep import packing, snapshot
from exactmo.backends.native.sweep.kernel import View
from exactmo.backends.native.sweep.layers import Frame
from exactmo.backends.native.sweep.search import Sweep
from exactmo.core.answers import Stopped
from exactmo.core.control import Control
from exactmo.core.parts import Part, Searched, Shared, WorkerPool
from exactmo.core.space import Box, Weights
from exactmo.flowshop.objectives import Objective

if TYPE_CHECKING:
    from exactmo.backends.native.backend import NativeBackend

LEAST_TURN = 0.5  # seconds
LONG_LAYER = 0.3  # seconds, after which a part does not keep idle workers waiting for its end
LAYERS_TO_COME = 8  # a layer that still grows leads to about this many times its own work


class Findings(NamedTuple):
    margin: Fraction
    built: Counter[int]


@dataclass(frozen=True)
class SweepJob(crew_job.CrewJob[Sweep]):
    """The pass as it stands. ``effort`` lets a worker build at once the tables that have paid."""

    wanted: Sequence[int]
    box: Box
    weights: Weights | None
    margin: Fraction
    width: int | None
    patient: bool
    cuts_idle: bool
    effort: int
    workers: int

    def begin(self, backend: NativeBackend, control: Control) -> Sweep:
        view = backend.kernel.view(self.wanted)
        view.kernel.effort = max(view.kernel.effort, self.effort)
        sweep = Sweep(view, backend.objectives, Goal(self.box, self.weights), control)
        sweep.pruning.idle, sweep.pruning.workers = self.cuts_idle, self.workers
        return sweep

    def search(self, sweep: Sweep, part: Part, control: Control) -> Searched:
        sweep.goal.box, sweep.patient, pieces = self.box, self.patient, 0
        sweep.restart(self.margin, self.width, [part])
        sweep.builder.enough = partial(_keeps_workers_waiting, sweep.view, control)
        while not (sweep.closed or pieces or control.should_stop()):
            sweep.goal.offer(control.known)
            sweep.step()
            pieces = min(control._pieces, _worthwhile_pieces(sweep))
            pieces *= pieces > 1 or control._pieces == 1
        rest, findings = packing.split(sweep.parts, pieces), Findings(sweep.margin, sweep.built)
        sweep.restart(self.margin, self.width, [])  # which frees its labels
        return Searched(rest, sweep.goal.known, findings)


def _keeps_workers_waiting(view: View, control: Control, parent: Frame, seconds: float) -> bool:
    """Whoever takes over the parent must first compute its labels again, which has to pay."""
    unpacking = parent.labels * parent.layer.depth * view.machines / 1e9
    return seconds > LONG_LAYER + unpacking and control._pieces > 1


def _worthwhile_pieces(sweep: Sweep) -> int:
    """Into how many parts what is left of a sweep may be split."""
    layers = LAYERS_TO_COME if sweep.growth > 1 else 1 + sweep.growth
    seconds = sweep.last_step_seconds * sweep.growth * layers
    return len(sweep.waiting) + max(len(sweep.stack), int(seconds / crew_job.LEAST_PART))


class SharedSweep(Sweep):
    """While a pass is with the worker pool, its open parts are ``waiting``."""

    _shared: Shared | None = None

    def __init__(
        self,
        view: View,
        objectives: Sequence[Objective],
        goal: Goal,
        control: Control,
        pool: WorkerPool,
    ) -> None:
        super().__init__(view, objectives, goal, control)
        self._pool, self._name, self._began = pool, uuid.uuid4().hex, time.monotonic()
        self._saved: list[Part] = []  # of the pass that is shared

    @property
    def next_step_seconds(self) -> float:
        if self._shared is None:
            return super().next_step_seconds
        return max(LEAST_TURN, self.seconds / 8)

    def step(self) -> None:
        if self._shared is None and self._outgrown():
            parts = packing.split(self.parts, self._pool.workers)
            self._shared, self._saved = self._pool.share(parts), []
            self.stack, self.waiting = [], parts
        if self._shared is None:
            super().step()
            return
        began, control = time.monotonic(), self.control
        end = began + self.next_step_seconds
        control.report(f"{len(self.waiting)} parts on {self._pool.workers} workers{self.aim}")
        self._take_in(
            self._shared.advance(
                self._job(), lambda: time.monotonic() > end or control.should_stop()
            )
        )
        self.seconds += time.monotonic() - began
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
        """A resumed pass has shown that it is long."""
        if not (self.waiting and not self.seconds):
            if time.monotonic() - self._began < crew_job.LOCAL_SECONDS:
                return False
            if _worthwhile_pieces(self) * crew_job.LEAST_PART < crew_job.LOCAL_SECONDS:
                return False
        return self._pool.workers > 0

    def _job(self) -> SweepJob:
        """Each part may take the whole width, since one that raised its margin would spoil all."""
        view, goal = self.view, self.goal
        return SweepJob(
            self._name,
            view.wanted,
            goal.box,
            goal.weights,
            self.margin,
            self.width,
            self.patient,
            self.pruning.idle,
            view.kernel.effort,
            max(1, self._pool.workers),
        )

    def _take_in(self, findings: Sequence[Findings]) -> None:
        assert self._shared is not None
        self.goal.offer(self._pool.known)
        self.waiting = self._shared.open
        for margin, built in findings:
            self.margin = max(self.margin, margin)
            self.built += built

    def _take_back(self) -> None:
        """What was on the cluster's workers is lost with them, but a checkpoint may have it."""
        self._shared = None
        if self._saved and (saved := snapshot.load(self.control)) is not None:
            self.waiting, self.margin = saved.parts, max(self.margin, saved.margin)
