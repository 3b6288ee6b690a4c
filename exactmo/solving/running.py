"""Opens and closes what every exact run needs: signal handlers, a checkpoint and workers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from exactmo.core.ledger import Answer
from exactmo.core.problem import Problem
from exactmo.core.space import Solution
from exactmo.core.subproblems import Search
from exactmo.run.executors import Executor, count_workers, local_executor
from exactmo.run.memory import Budget
from exactmo.run.search import Asker, Dispatcher, Halted, Question
from exactmo.run.settings import Settings
from exactmo.run.signals import Interrupts
from exactmo.run.state import INTERRUPTED, Run


@contextmanager
def open_run(problem: Problem, settings: Settings, known: Iterable[Solution] = ()) -> Iterator[Run]:
    """A run that holds what its checkpoint held, and that Ctrl-C stops instead of ending."""
    with Interrupts() as interrupts:
        run = Run(problem, settings, interrupts)
        for solution in known:
            run.ledger.add(solution)
        yield run


def run_search(run: Run, work: Callable[[Dispatcher], None], parallel: bool) -> None:
    """Does ``work`` until it ends or must stop; then no worker is left and all is saved."""
    cores = count_workers(run.settings.workers)
    budget = Budget.within(run.settings.memory_bytes)
    try:
        with _executor(run, budget.processes(cores) if parallel else 0) as workers:
            work(Dispatcher(run, workers, cores, budget))
    except KeyboardInterrupt:
        run.interrupts.receive()
        run.stop(INTERRUPTED)
    except MemoryError:
        run.stop("out of memory")
    run.raise_deferred()
    run.save()


def drive(run: Run, method: Callable[[Search], object], search: Dispatcher) -> None:
    """Runs a method until it ends or halts. If a search failed, the run stops and says why."""
    try:
        method(search)
    except Halted as halt:
        if halt.reason is not None:
            run.stop(halt.reason)


def _executor(run: Run, processes: int) -> Executor[Question, Answer]:
    asker = Asker(run.problem.backend)
    if processes and run.settings.scheduler is not None:
        from exactmo.run.executors.cluster import Cluster

        return Cluster(asker, run.settings.scheduler, prepare=asker.backend.start)
    return local_executor(asker, processes)
