"""Reads a result off the ledger, in the user's units."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

from exactmo.core.answers import Ties
from exactmo.core.errors import SolverError
from exactmo.core.front import GAP_REACHED, Ending, Front, Interrupted, OpenBox, Optimum, Point
from exactmo.core.hull import supported
from exactmo.core.ledger import Ledger
from exactmo.core.problem import Problem
from exactmo.core.scale import maximized_axes, to_user
from exactmo.core.space import Box
from exactmo.core.version import STAMP
from exactmo.run import memory
from exactmo.run.state import INTERRUPTED, RunState
from exactmo.solving.listing import Listing


class Outcome(NamedTuple):
    """How a run ended. The ledger is in the solver's units."""

    front: Front
    ledger: Ledger
    interrupted: bool
    proof: str | None = None  # the text of its file

    def result(self) -> Front:
        """The front, as a library call hands it over: inside ``Interrupted`` after Ctrl-C."""
        if self.interrupted:
            raise Interrupted(self.front)
        return self.front


def whole_front(run: RunState, method: str, listing: Listing | None) -> Outcome:
    """``listing`` is None unless all the decisions of each point were asked for."""
    problem, ledger = run.problem, run.ledger
    values = [solution.values for solution in ledger.solutions]
    boxes = ledger.open_boxes()
    points = []
    for solution, on_hull in zip(ledger.solutions, supported(values, boxes), strict=True):
        listed = listing.of(solution) if listing else Ties((solution.decision,))
        proven = ledger.proven(solution.values)
        point = Point(
            to_user(problem.scales, solution.values),
            listed.decisions,
            proven,
            on_hull if proven else None,
            listed.truncated,
        )
        points.append(problem.user_point(point) if problem.user_point else point)
    points.sort(key=lambda point: point.values)
    open_boxes = sorted((open_box(problem, box) for box in boxes), key=lambda box: box.lower)
    complete = not boxes and (listing is None or listing.complete)
    front = Front(
        problem.source,
        problem.objectives,
        "complete" if complete else "partial",
        tuple(points),
        tuple(open_boxes),
        statistics(run, method),
        ending(run, method, None if complete else ledger.gap()),
    )
    return Outcome(front, ledger, run.interrupts.received)


def statistics(run: RunState, method: str) -> dict[str, Any]:
    stages = run.stages.to_stats()
    stats: dict[str, Any] = {
        "method": method,
        "backend": run.problem.backend_name,
        "subproblems": run.subproblems,
        "searches": run.searches,
        "seconds": round(run.settings.limits.seconds_used, 3),
        "stages": stages,
        "peak_memory": memory.peak(),
        **STAMP,
    }
    if run.settings.options["scheduler"] is not None:
        stats["parts"] = run.parts
    if run.checkpoint is not None:
        stats["resumed"] = run.checkpoint.resumed
    return stats


def ending(
    run: RunState, method: str, gap: Fraction | None, optimum: Optimum | None = None
) -> Ending:
    """``gap`` is None if the run has closed everything."""
    # The last answers may have reached the gap, even after a limit had come.
    reason = GAP_REACHED if run.reason != INTERRUPTED and run.gap_reached() else run.reason
    if gap is not None and reason is None:
        raise SolverError(f"the method {method} ended without closing every box")
    maximized = maximized_axes(run.problem.scales)
    end = Ending(optimum=optimum, maximized=maximized, max_schedules=run.settings.schedule_cap)
    return end if gap is None else end._replace(reason=reason, gap=float(gap))


def open_box(problem: Problem, box: Box) -> OpenBox:
    # Negating turns `lower <= v < upper` into `1 - upper <= -v < 1 - lower`.
    sides = (
        map(scale.to_user, (upper - 1, lower - 1) if scale.maximized else (lower, upper))
        for scale, lower, upper in zip(problem.scales, box.lower, box.upper, strict=True)
    )
    return OpenBox(*zip(*sides, strict=True))
