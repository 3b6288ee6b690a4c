"""Takes a method's subproblems to the backend, here or in workers, and records the answers."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, Generic, TypeVar

from exactmo.core.answers import Stopped
from exactmo.core.backend import Backend
from exactmo.core.control import Control
from exactmo.core.ledger import Answer
from exactmo.core.parts import PartCall
from exactmo.core.space import Box, Values, Weights
from exactmo.core.subproblems import Subproblem, Task
from exactmo.run.executors import Call, Executor, Inline, Lost
from exactmo.run.memory import MemoryBudget
from exactmo.run.pace import LedgerCondition
from exactmo.run.state import BACKEND_LIMIT, RunControl, RunState

T = TypeVar("T")
Question = tuple[Weights | None, Box]


class Halted(Exception):
    """Unwinds a method when a subproblem has to stay open.

    ``reason`` is None if it was the search's own deadline or the run that stopped it.
    """

    def __init__(self, reason: str | None) -> None:
        self.reason = reason


@dataclass(frozen=True)
class BackendCall:
    """The work of every executor: one question to the backend, or one part of its search."""

    backend: Backend

    def __call__(self, question: Question | PartCall, control: Control) -> Any:
        if isinstance(question, PartCall):
            return question.search(self.backend, question.part, control)
        weights, box = question
        if weights is None:
            return self.backend.enumerate(box, control)
        return self.backend.minimize(weights, box, control)


@dataclass(eq=False)
class _ActiveTask(Generic[T]):
    """A task under way, and in the end its result."""

    task: Task[T]
    result: Any = None


class Dispatcher:
    """The ``Search`` of a run.

    Subproblems that can run side by side go to ``workers``, which divide the cores and the memory.
    A lone subproblem runs in this process, with all of both, and may share its search with the
    workers of a cluster.
    """

    def __init__(
        self, run: RunState, workers: Executor[Any, Any], cores: int, budget: MemoryBudget
    ) -> None:
        self.deadline = run.settings.limits.deadline
        self.processes = workers.processes
        self._run, self._workers, self._cores, self._budget = run, workers, cores, budget
        self._here = Inline(self._ask_here)
        self._waiting: deque[tuple[_ActiveTask[Any], Subproblem]] = deque()
        self._running: dict[Call[Question], tuple[_ActiveTask[Any], Subproblem, RunControl]] = {}
        self._halt: Halted | None = None

    @property
    def upper(self) -> Values:
        return self._run.ledger.space.upper

    @property
    def gap(self) -> Fraction:
        return self._run.settings.gap

    def open_corners(self) -> list[Values]:
        return list(self._run.ledger.open_corners(self.gap, self.upper))

    def stage(self, name: str) -> None:
        self._run.announce(name)

    def control(self, processes: int = 1, subproblem: Subproblem | None = None) -> RunControl:
        """For a call that has all the cores, and its share of memory among ``processes``."""
        known = tuple(self._run.ledger.solutions)
        memory = self._budget.share(processes)
        return RunControl(
            known,
            self._cores,
            memory,
            processes,
            self.deadline,
            float(self.gap),
            run=self._run,
            subproblem=subproblem,
        )

    @contextmanager
    def with_cluster(self, control: Control) -> Iterator[Control]:
        """Lets the only running call share its search with the cluster, if there is one."""
        if self._run.settings.options["scheduler"] is None:
            yield control
            return
        from exactmo.run.work_sharing import ClusterPool

        pool = control._pool = ClusterPool(self._workers, control, self._run.ledger)
        yield control
        pool.recall()
        self._run.parts += pool.searched

    def _ask_here(self, question: Question, control: Control) -> Answer:
        with self.with_cluster(control):
            answer: Answer = BackendCall(self._run.problem.backend)(question, control)
        return answer

    def solve(self, tasks: Iterable[Task[T]]) -> list[T]:
        self._waiting.clear()
        self._halt = None
        started = list(map(_ActiveTask, tasks))
        for active in started:
            self._advance(active, None)
        executor = self._workers
        while self._running or (self._waiting and self._halt is None):
            if not self._running:
                alone = len(self._waiting) == 1 or isinstance(self._workers, Inline)
                executor = self._here if alone else self._workers
            self._fill(executor)
            for call, answer in executor.collect() if self._running else ():
                self._receive(call, answer)
        self._run.raise_deferred()
        if self._halt is not None:
            raise self._halt
        return [active.result for active in started]

    def _advance(self, active: _ActiveTask[Any], optimum: Values | None) -> None:
        """Runs a task up to its next subproblem that needs a search."""
        try:
            while self._settled(subproblem := active.task.send(optimum)):
                self._run.subproblems += 1
                optimum = self._optimum(subproblem)
        except StopIteration as end:
            active.result = end.value
        else:
            self._run.subproblems += 1
            self._waiting.append((active, subproblem))

    def _settled(self, subproblem: Subproblem) -> bool:
        return self._near_enough(subproblem) or self._run.ledger.settles(subproblem)

    def _near_enough(self, subproblem: Subproblem) -> bool:
        """Whether it is a cell that is within the gap. An optimum is needed exactly."""
        if not self.gap or subproblem.weights is not None:
            return False
        return self._run.ledger.within(self.gap, subproblem.upper)

    def _optimum(self, subproblem: Subproblem) -> Values | None:
        """What a settled subproblem gives its task: among ties, the same in a resumed run."""
        if subproblem.weights is None:
            return None
        best = self._run.ledger.incumbent(subproblem.weights, subproblem.upper)
        return self._run.optima.setdefault(subproblem, best.values if best else None)

    def _fill(self, executor: Executor[Question, Answer]) -> None:
        """Starts waiting subproblems while there are free slots."""
        processes = executor.processes
        if executor is self._here:
            self._workers.release()
        while self._waiting and len(self._running) < executor.slots and self._halt is None:
            active, subproblem = self._waiting.popleft()
            control = self.control(processes, subproblem)
            if self._settled(subproblem):  # by an answer that came while it waited
                self._advance(active, self._optimum(subproblem))
            elif control.should_stop():
                self._stop(None)
            else:
                box = self._run.ledger.cuts.box_under(subproblem.upper)
                call: Call[Question] = Call((subproblem.weights, box), control)
                self._running[call] = active, subproblem, control
                control.threads = self._threads(executor)
                control.cancel_when = LedgerCondition(
                    self._run.ledger, partial(self._near_enough, subproblem)
                )
                self._run.searches += 1
                executor.submit(call)
        for call in self._running:
            call.control.threads = self._threads(executor)

    def _threads(self, executor: Executor[Question, Answer]) -> int:
        """The cores of each call. Tasks only ever end, so a running call's share only grows."""
        return self._cores // min(executor.processes, len(self._running) + len(self._waiting))

    def _receive(self, call: Call[Question], answer: Answer | Lost) -> None:
        active, subproblem, control = self._running.pop(call)
        if not isinstance(answer, Lost):
            self._run.record(subproblem, answer)
        if isinstance(answer, Lost | Stopped) and not self._near_enough(subproblem):
            reason = answer.reason if isinstance(answer, Lost) else BACKEND_LIMIT
            self._stop(None if control.should_stop() else reason)
        else:
            self._advance(active, self._optimum(subproblem))
        self._run.announce()

    def _stop(self, reason: str | None) -> None:
        self._halt = self._halt or Halted(reason)
        for _, _, control in self._running.values():
            control.cancelled = True
