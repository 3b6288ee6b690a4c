"""Proves a front, or gets as far as the limits allow."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from exactmo.core.backend import Backend
from exactmo.core.control import Control
from exactmo.core.errors import InputError
from exactmo.core.problem import Problem
from exactmo.core.space import Solution
from exactmo.methods import METHODS
from exactmo.run.executors import count_workers
from exactmo.run.search import Dispatcher
from exactmo.run.settings import Settings
from exactmo.solving.listing import Listing
from exactmo.solving.result import Outcome, whole_front
from exactmo.solving.running import open_run, pursue, run_search

CELLS_PER_WORKER = 4  # several, since cells differ in size; few, since each costs a search


def prove(problem: Problem, settings: Settings, known: Iterable[Solution] = ()) -> Outcome:
    """Searches for the whole front. The ``known`` solutions are checked, then used as incumbents.

    Ctrl-C is no exception here: the outcome tells of it.
    """
    name = choose_method(problem, settings)
    method = METHODS[name]
    partitions = settings.options["partitions"] or (
        method.partitioned and _cells(problem, settings)
    )
    options = {"partitions": partitions} if partitions else {}
    cap = settings.schedule_cap
    if cap is not None and (features := " and ".join(problem.no_ties_with)):
        raise InputError(f"--all-schedules cannot list all solutions of a shop with {features}")
    if cap is not None and type(problem.backend).ties is Backend.ties:
        problem.backend.ties((), cap, Control())  # refuses now rather than after the search
    listing = None if cap is None else Listing(cap)

    def work(search: Dispatcher) -> None:
        if not (run.ledger.complete or run.gap_reached()):  # as after a finished checkpoint
            hopeless = problem.backend.out_of_reach()
            anytime = problem.anytime and name == "sweep"
            pursue(run, search, partial(method.drive, **options), hopeless, anytime, start=True)
        if listing and run.ledger.complete:
            listing.fill(run, search)

    with open_run(problem, settings, known) as run:
        run_search(run, work, method.side_by_side(len(problem.objectives)))
        return whole_front(run, name, listing)


def choose_method(problem: Problem, settings: Settings) -> str:
    options, backend, count = settings.options, problem.backend, len(problem.objectives)
    name, partitions, scheduler = options["method"], options["partitions"], options["scheduler"]
    needs_cells = scheduler is not None and not problem.splits
    if name == "auto":
        cells_pay = _cells(problem, settings) and not settings.gap
        divided = partitions is not None or needs_cells or cells_pay
        # These backends visit every point of a box in turn, while `epsilon` skips those in the gap.
        walks = problem.backend_name == "cpsat" or type(backend).enumerate is Backend.enumerate
        name = "ppm" if divided else "epsilon" if settings.gap and walks else problem.auto_method
        if count > 2 and walks and partitions is None and (problem.fork_safe or needs_cells):
            name = "epsilon"  # its corners keep all workers busy, without the overlap of cells
    able = [other for other, method in METHODS.items() if count == 2 or not method.pairs_only]
    if name not in able:
        raise InputError(
            f"the method {name} takes two objectives, not {count}; choose from {', '.join(able)}"
        )
    if partitions is not None and not METHODS[name].partitioned:
        raise InputError(f"partitions belong to the method ppm, not to {name}")
    if needs_cells and not METHODS[name].side_by_side(count):
        others = ", ".join(other for other in able if METHODS[other].side_by_side(count))
        raise InputError(
            f"with the backend {problem.backend_name}, the method {name} has no work to give a "
            f"cluster; choose from {others}"
        )
    return name


def _cells(problem: Problem, settings: Settings) -> int:
    """Into how many parts ``auto`` splits a front to keep the cores busy; 0 if it does not."""
    if not problem.short_searches or settings.options["method"] != "auto":
        return 0
    from exactmo.processes.worker import can_fork

    workers = count_workers(settings.options["workers"])
    # A fresh process takes longer to load OR-Tools than most fronts take.
    return CELLS_PER_WORKER * workers if workers > 1 and can_fork() else 0
