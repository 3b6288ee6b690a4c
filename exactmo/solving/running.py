"""What the proof of a front and of an optimum share: signals, workers and the use of time."""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from exactmo.core.errors import ExactmoWarning
from exactmo.core.problem import Problem
from exactmo.core.space import Solution
from exactmo.core.subproblems import Search
from exactmo.processes.isolated import Isolated
from exactmo.run.executors import count_workers, open_executor
from exactmo.run.search import BackendCall, Dispatcher, Halted
from exactmo.run.settings import Settings
from exactmo.run.signals import Interrupts
from exactmo.run.stages import SEEDING
from exactmo.run.state import INTERRUPTED, RunState
from exactmo.solving.problems import given_order

PATIENCE = 0.25  # of the time limit: how long a proof that looks out of reach may settle nothing
GAP_PATIENCE = 10  # the same in seconds, at most, when the run only has to reach a gap


@contextmanager
def open_run(
    problem: Problem, settings: Settings, known: Iterable[Solution] = ()
) -> Iterator[RunState]:
    """A run that holds what its checkpoint held, and that Ctrl-C stops instead of ending."""
    with Interrupts() as interrupts:
        run = RunState(problem, settings, interrupts)
        try:
            for solution in known:
                run.ledger.add(solution)
            yield run
        finally:
            run.retract()


def run_search(run: RunState, work: Callable[[Dispatcher], None], parallel: bool) -> None:
    """Does ``work`` until it ends or must stop; then no worker is left and all is saved."""
    backend, budget = run.problem.backend, run.settings.limits.budget()
    cores = count_workers(run.settings.options["workers"])
    processes = budget.processes(cores) if parallel else 1
    try:
        with open_executor(
            BackendCall(backend),
            processes,
            run.settings.options["scheduler"],
            backend.start,
            run.problem.fork_safe,
        ) as workers:
            work(Dispatcher(run, workers, cores, budget))
    except KeyboardInterrupt:
        run.interrupts.receive()
        run.stop(INTERRUPTED)
    except MemoryError:
        run.stop("out of memory")
    finally:
        if isinstance(backend, Isolated):
            backend.release()
    if not run.ledger.solutions and (fallback := given_order(run.problem)):
        run.found(fallback)
    run.should_stop()  # a call may have seen the deadline before the run did
    run.save()
    run.raise_deferred()


def pursue(
    run: RunState,
    search: Dispatcher,
    method: Callable[[Search], None],
    out_of_reach: bool,
    anytime: bool,
    start: bool = False,
) -> None:
    """Runs a method. If its proof looks out of reach, ``improve`` gets the time once it stalls.

    An ``anytime`` method improves and proves by turns on its own, and keeps all the time.
    """
    deadline, backend = search.deadline, run.problem.backend
    if out_of_reach and deadline is None and not run.settings.options["gap"]:
        warnings.warn(
            f"a complete proof for {run.problem.source.name} looks out of reach. Give a time limit "
            "or a gap, or use `approximate`. Ctrl-C stops the search and keeps the best so far",
            ExactmoWarning,
            stacklevel=1,
        )
    end = math.inf if deadline is None else deadline
    patience = PATIENCE * (end - time.monotonic()) if out_of_reach and not anytime else math.inf
    if out_of_reach and not anytime and run.problem.anytime and run.settings.options["gap"]:
        patience = min(patience, GAP_PATIENCE)  # the backend's `improve` proves gaps sooner

    def grant(seconds: float) -> None:
        until = time.monotonic() + seconds
        search.deadline = until if until < end else deadline

    grant(patience)
    if start:
        run.announce(SEEDING)
        backend.start(search.control(search.processes))
    settled = _settled(run)
    while not (_finishes(run, search, method) or run.should_stop() or search.deadline == deadline):
        before, settled = settled, _settled(run)
        grant(patience if settled > before else math.inf)
        if settled <= before:  # stalled; the method goes on if `improve` returns early
            run.announce("improving")
            with search.with_cluster(search.control()) as control:
                backend.improve(control)
    search.deadline = deadline


def _settled(run: RunState) -> int:
    """How many points and optima are proven."""
    ledger = run.ledger
    return len(run.optima) + sum(ledger.proven(each.values) for each in ledger.solutions)


def _finishes(run: RunState, search: Dispatcher, method: Callable[[Search], None]) -> bool:
    """If a search fails rather than runs out of time, the run stops and says why."""
    try:
        method(search)
    except Halted as halt:
        if halt.reason is not None:
            run.stop(halt.reason)
        return False
    return True
