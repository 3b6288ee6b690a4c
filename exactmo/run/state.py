"""One run: its ledger, whether it must stop, and who is told of its progress."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from exactmo.core.control import Control
from exactmo.core.errors import warn
from exactmo.core.front import GAP_REACHED
from exactmo.core.ledger import Answer, Ledger
from exactmo.core.problem import Problem
from exactmo.core.space import Cut, Solution, Values
from exactmo.core.subproblems import Subproblem
from exactmo.run.pace import LedgerCondition, Pace
from exactmo.run.progress import Progress, survey
from exactmo.run.settings import Settings
from exactmo.run.signals import Interrupts
from exactmo.run.stages import STARTING, Stages

if TYPE_CHECKING:
    from exactmo.run.checkpoint import Checkpoint, Parts

INTERRUPTED = "interrupted"
TIME_LIMIT = "time limit"
CALLBACK = "progress callback"
BACKEND_LIMIT = "a limit of the backend's own"

PROGRESS_INTERVAL = 0.1
SAVE_INTERVAL = 1.0  # for incumbents and cuts; an answer or a snapshot is saved at once
SAVE_PATIENCE = 0.5  # how long after Ctrl-C a large snapshot may go on being written


class RunState:
    """The state that a run's calls share. A backend may report to it from any thread.

    Attributes:
        optima: what each finished ``minimize`` gave, so that a resumed method retraces its steps.
        within_gap: tests whether the gap that was asked for is proven; by default, of the front.
        reason: why the run must stop, once it must.
        subproblems: how many the method has asked.
        searches: how many of them the backend was given; the ledger answered the others.
        parts: how many parts of those searches a cluster has taken.
    """

    def __init__(self, problem: Problem, settings: Settings, interrupts: Interrupts) -> None:
        self.problem, self.settings, self.interrupts = problem, settings, interrupts
        self.ledger = Ledger(problem.backend.space(), problem.evaluate)
        self.optima: dict[Subproblem, Values | None] = {}
        self.checkpoint: Checkpoint | None = None
        if (path := settings.options["checkpoint"]) is not None:
            from exactmo.run import checkpoint

            self.checkpoint = checkpoint.Checkpoint(path, problem, self.ledger, self.optima)
        self.within_gap: Callable[[], bool] = partial(
            self.ledger.within, settings.gap, self.ledger.space.upper
        )
        self.reason: str | None = None
        self.stage, self.activity = STARTING, ""
        self.subproblems = self.searches = self.parts = 0
        self.stages = Stages(self.ledger, lambda: (settings.limits.seconds_used, self.subproblems))
        self._lock = threading.RLock()
        self._error: Exception | None = None
        self._showing, self._saving = Pace(0.1), Pace(0.2)
        self._surveyed = (-1, Progress(0.0, ""))  # a revision of the ledger, and its figures
        self._gap_condition = LedgerCondition(self.ledger, self.gap_reached)
        self._unsaved = True
        self._save_failed = False

    def gap_reached(self) -> bool:
        return bool(self.settings.gap) and self.within_gap()

    def stop(self, reason: str) -> None:
        self.reason = self.reason or reason

    def should_stop(self) -> bool:
        """Backends ask often, so this also tests the gap, shows progress and saves."""
        if self.holds(self._gap_condition):
            self.stop(GAP_REACHED)
        if self._lock.acquire(blocking=False):
            try:
                self._keep_up(PROGRESS_INTERVAL, SAVE_INTERVAL)
            finally:
                self._lock.release()
        if self.interrupts.received:
            self.stop(INTERRUPTED)
        if self.settings.limits.seconds_left == 0:
            self.stop(TIME_LIMIT)
        return self.reason is not None

    def holds(self, condition: LedgerCondition) -> bool:
        """Whether a fact about the gap has come true. It waits for no other thread."""
        if self.settings.gap and self._lock.acquire(blocking=False):
            try:
                condition.poll()
            finally:
                self._lock.release()
        return condition.is_true

    def found(self, solution: Solution) -> None:
        with self._lock, self._deferring_errors():
            self._unsaved |= self.ledger.add(solution)

    def proved(self, cut: Cut) -> None:
        with self._lock, self._deferring_errors():
            self.ledger.add_cut(cut)
            self._unsaved = True

    def record(self, subproblem: Subproblem, answer: Answer) -> None:
        with self._lock:
            self.raise_deferred()
            self.ledger.record(subproblem, answer)
            self._unsaved = True

    def announce(self, stage: str | None = None) -> None:
        """Shows and saves what has just changed, unless that was done only a moment ago."""
        self.stage, self.activity = stage or self.stage, ""
        with self._lock:
            if stage is not None:
                self.stages.begin(stage)
            self._keep_up(0.0, 0.0)

    def raise_deferred(self) -> None:
        if self._error is not None:
            raise self._error

    def save(self) -> None:
        """Brings the checkpoint up to date, if there is one."""
        if self._unsaved:
            self._write(lambda checkpoint: checkpoint.save(self._hurried))

    def retract(self) -> None:
        """After a contradiction, leaves no proof in the checkpoint for a later run to build on."""
        if self.checkpoint is not None and self.ledger.discredited:
            with self._lock, suppress(OSError):
                self.optima.clear()
                self.checkpoint.discard_snapshot()
                self.checkpoint.save()

    def wants_snapshot(self) -> bool:
        last_chance = self.reason is not None
        wanted = last_chance or self._saving.due()
        return self.checkpoint is not None and wanted and not self._hurried()

    def save_snapshot(self, subproblem: Subproblem, parts: Parts) -> None:
        self._write(lambda checkpoint: checkpoint.save_snapshot(subproblem, parts, self._hurried))

    def _keep_up(self, progress_interval: float, save_interval: float) -> None:
        with self._deferring_errors():
            if self.checkpoint and not self.reason and self._saving.due(save_interval):
                self.save()
            callback = self.settings.options["progress"]
            if callback is not None and self._showing.due(progress_interval):
                with self._showing.timed():
                    if callback(self._progress()):
                        self.stop(CALLBACK)

    def _progress(self) -> Progress:
        if self._surveyed[0] != self.ledger.revision:
            self._surveyed = self.ledger.revision, survey(self.ledger, self.problem.scales)
        return replace(
            self._surveyed[1],
            seconds=self.settings.limits.seconds_used,
            stage=self.stage,
            activity=self.activity,
            subproblems=self.subproblems,
        )

    def _write(self, write: Callable[[Checkpoint], None]) -> None:
        if self.checkpoint is None or self.ledger.discredited:
            return
        with self._lock, self._saving.timed():
            try:
                write(self.checkpoint)
                self._unsaved = self._save_failed = False
            except OSError as error:
                if not self._save_failed:
                    warn(
                        f"cannot write the checkpoint {self.checkpoint.path}: {error.strerror}; "
                        "the run goes on, and any earlier checkpoint is intact"
                    )
                self._save_failed = True

    def _hurried(self) -> bool:
        return self.interrupts.waited > SAVE_PATIENCE

    @contextmanager
    def _deferring_errors(self) -> Iterator[None]:
        """An error must not unwind a backend's thread: stop the run, and raise it afterwards."""
        try:
            yield
        except Exception as error:
            self._error = self._error or error
            self.stop("an error")


@dataclass(kw_only=True)
class RunControl(Control):
    """The control of one call of the backend. Only a call with a ``subproblem`` has snapshots.

    ``cancel_when`` comes true when the subproblem needs no more work.
    """

    run: RunState
    subproblem: Subproblem | None = None
    cancel_when: LedgerCondition | None = None
    cancelled: bool = False

    def should_stop(self) -> bool:
        if self.cancel_when is not None and self.run.holds(self.cancel_when):
            self.cancelled = True
        return self.run.should_stop() or self.cancelled or super().should_stop()

    def found(self, solution: Solution) -> None:
        self.run.found(solution)

    def proved(self, cut: Cut) -> None:
        self.run.proved(cut)

    def report(self, activity: str) -> None:
        self.run.activity = activity

    def wants_snapshot(self) -> bool:
        return self.subproblem is not None and self.run.wants_snapshot()

    def save_snapshot(self, parts: Parts) -> None:
        if self.subproblem is not None:
            self.run.save_snapshot(self.subproblem, parts)

    def load_snapshot(self) -> memoryview | None:
        if self.subproblem is None or self.run.checkpoint is None:
            return None
        return self.run.checkpoint.load_snapshot(self.subproblem)
