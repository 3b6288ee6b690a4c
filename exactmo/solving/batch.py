"""Solves many flow shops or models side by side, each in one worker of the pool or of a cluster."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from exactmo.core.control import Control
from exactmo.core.front import Ending, Front, OpenBox, finished
from exactmo.core.problem import Problem
from exactmo.core.scale import maximized_axes
from exactmo.core.space import Solution
from exactmo.core.version import STAMP
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.objectives import Objective
from exactmo.run.executors import Call, Executor, Lost, as_completed, count_workers, open_executor
from exactmo.run.limits import Limits
from exactmo.run.progress import Progress
from exactmo.run.settings import Settings
from exactmo.run.signals import Interrupts
from exactmo.run.state import CALLBACK, INTERRUPTED, PROGRESS_INTERVAL, TIME_LIMIT
from exactmo.solving.problems import flowshop_problem
from exactmo.solving.proof import prove
from exactmo.solving.result import open_box

if TYPE_CHECKING:
    from exactmo.backends.cpsat.model_problem import ModelProblem

NOT_STARTED = "not started"

Solvable: TypeAlias = "Instance | ModelProblem"
Job = tuple["BatchEntry", Settings]


@dataclass(eq=False)
class BatchEntry:
    """One instance of a batch, with the best front so far. A model has its own objectives."""

    instance: Solvable
    objectives: tuple[Objective, ...]
    backend: str | None
    checkpoint: Path | None
    front: Front = field(init=False)

    def __post_init__(self) -> None:
        instance, ending = self.instance, Ending(NOT_STARTED, gap=1.0)
        if isinstance(instance, Instance):
            ceilings = {o: instance.shop.ceiling(o) + 1 for o in self.objectives}
            upper = tuple(instance.scale(o).to_user(top) for o, top in ceilings.items())
            names, everywhere = tuple(o.value for o in ceilings), OpenBox((0,) * len(upper), upper)
        else:
            problem = instance.problem()
            names, everywhere = problem.objectives, open_box(problem, problem.backend.space())
            ending = ending._replace(maximized=maximized_axes(problem.scales))
        stats = {"method": "none", "seconds": 0.0, **STAMP}
        self.front = Front(instance.source, names, "partial", (), (everywhere,), stats, ending)

    def posed(self, settings: Settings) -> tuple[Problem, list[Solution]]:
        """Its problem, and the solutions of its front, checked afresh."""
        instance, decisions = self.instance, [point.sequence for point in self.front]
        if isinstance(instance, Instance):
            method = settings.options["method"]
            problem = flowshop_problem(instance, self.objectives, self.backend, method)
        else:
            problem = instance.problem(listing=settings.schedule_cap is not None)
            stated = (list(map(Fraction, instance.source.named(d).values())) for d in decisions)
            decisions = list(filter(None, map(instance.decision, stated)))
        assert problem.evaluate is not None
        return problem, [Solution(problem.evaluate(each), each) for each in decisions]


def solve_entries(
    entries: Sequence[BatchEntry], settings: Settings, keep: Callable[[BatchEntry, Front], Front]
) -> bool:
    """Sets each entry's front to what ``keep`` makes of its result. Tells if Ctrl-C came."""
    if not entries:
        return False
    cores = count_workers(settings.options["workers"])
    budget = settings.limits.budget()
    processes = budget.processes(min(cores, len(entries)))
    with (
        Interrupts() as interrupts,
        open_executor(_solve, processes, settings.options["scheduler"]) as workers,
    ):
        batch = _Batch(entries, settings, interrupts)
        batch.threads, batch.memory = cores // workers.processes, budget.share(workers.processes)
        while calls := batch.next_round(workers):
            for call, front in as_completed(workers, calls):
                entry = call.item[0]
                if isinstance(front, Lost):
                    entry.front = entry.front.ended(reason=batch.reason or front.reason)
                else:
                    entry.front = keep(entry, batch.receive(front))
    return interrupts.received


def _solve(job: Job, control: Control) -> Front:
    entry, settings = job

    def relay(progress: Progress) -> bool:
        control.report(f"{entry.instance.source.name}: {progress.activity or progress.stage}")
        return control.should_stop()

    limits = Limits(time.monotonic(), control.deadline, allowance=control.memory)
    settings = replace(settings.but(workers=control.threads, progress=relay), limits=limits)
    problem, known = entry.posed(settings)
    return prove(problem, settings, known).front


class _Batch(Control):
    """What all the calls have in common. It shares the one time limit out among them."""

    def __init__(
        self, entries: Sequence[BatchEntry], settings: Settings, interrupts: Interrupts
    ) -> None:
        super().__init__()
        self.reason: str | None = None
        self._entries, self._settings, self._interrupts = entries, settings, interrupts
        self._granted: dict[BatchEntry, float] = {}
        self._activity = ""
        self._shown = -PROGRESS_INTERVAL

    def next_round(self, workers: Executor[Job, Front]) -> Iterator[Call[Job]] | None:
        """Every entry at first; later, those cut short, if others have left them far more time."""
        if not self._granted:
            due = list(self._entries)
        else:
            due = [e for e in self._granted if e.front.ending.reason == TIME_LIMIT]
            share = self._share(workers.slots, len(due)) if due else None
            due = [e for e in due if share and (e.checkpoint or share > 2 * self._granted[e])]
        return self._calls(due, workers) if due and not self.should_stop() else None

    def _calls(self, due: list[BatchEntry], workers: Executor[Job, Front]) -> Iterator[Call[Job]]:
        """Made one by one as slots come free, so that each gets a fair part of the time left."""
        for position, entry in enumerate(due):
            share = self._share(workers.slots, len(due) - position)
            self._granted[entry] = share or 0.0
            if share != 0:
                own = self._settings.but(checkpoint=entry.checkpoint, scheduler=None, progress=None)
                yield Call((entry, own), _CallControl(self, share))

    def _share(self, slots: int, waiting: int) -> float | None:
        left, turns = self._settings.limits.seconds_left, -(-waiting // slots)
        return None if left is None else left / turns

    def receive(self, front: Front) -> Front:
        reason = front.ending.reason
        if reason == INTERRUPTED:  # the call ran in this process, and took the signal itself
            self._interrupts.receive()
        return front.ended(reason=self.reason or TIME_LIMIT) if reason == CALLBACK else front

    def report(self, activity: str) -> None:
        self._activity = activity

    def should_stop(self) -> bool:
        seconds, callback = self._settings.limits.seconds_used, self._settings.options["progress"]
        if callback is not None and seconds - self._shown >= PROGRESS_INTERVAL:
            self._shown = seconds
            done = sum(finished(entry.front) for entry in self._entries)
            stage = f"{done} of {len(self._entries)} instances"
            if callback(Progress(seconds, stage, self._activity)):
                self.reason = self.reason or CALLBACK
        if self._interrupts.received:
            self.reason = self.reason or INTERRUPTED
        return self.reason is not None


class _CallControl(Control):
    """The control of one call, whose time runs from now and not from when a worker takes it up.

    The call ends by itself at the deadline. A stop from here would leave it no time to save.
    """

    def __init__(self, batch: _Batch, seconds: float | None) -> None:
        deadline = None if seconds is None else time.monotonic() + seconds
        super().__init__(threads=batch.threads, memory=batch.memory, deadline=deadline)
        self._batch = batch

    def should_stop(self) -> bool:
        return self._batch.should_stop()

    def report(self, activity: str) -> None:
        self._batch.report(activity)
