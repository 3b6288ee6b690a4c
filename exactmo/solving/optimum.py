"""Proves the least weighted sum under some caps."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import floor, gcd, lcm

from exactmo.core.errors import InputError
from exactmo.core.front import Front, Optimum, Point, Status
from exactmo.core.gap import relative_gap
from exactmo.core.problem import Problem
from exactmo.core.scale import Number, Scale, to_user
from exactmo.core.space import Values, Weights, weighted
from exactmo.core.subproblems import Search, Subproblem
from exactmo.methods.steps import lexicographic, minimum
from exactmo.run.progress import Progress
from exactmo.run.search import Dispatcher
from exactmo.run.settings import Settings
from exactmo.run.state import RunState
from exactmo.solving.result import Outcome, ending, statistics
from exactmo.solving.running import open_run, pursue, run_search


@dataclass(frozen=True)
class Aim:
    """What to minimise, in the user's units.

    Attributes:
        shown: 1 if the second objective is of no interest, not even to break ties; else 2.
        always_in_reach: whether a proof is worth all the time even where a front is not.
    """

    weights: tuple[Number, Number]
    caps: tuple[Number | None, Number | None]
    shown: int
    always_in_reach: bool = False


class _Target:
    """An aim in the solver's integers, and how far a run has got with it."""

    def __init__(self, aim: Aim, run: RunState) -> None:
        self._aim, self._ledger = aim, run.ledger
        scales = run.problem.scales
        first, second = (
            upper if cap is None else min(upper, floor(scale.to_solver(cap)) + 1)
            for scale, cap, upper in zip(scales, aim.caps, run.ledger.space.upper, strict=True)
        )
        self.upper: Values = first, second
        terms = list(zip(aim.weights, scales, strict=True))
        places = max(_decimals(weight) + scale.decimals for weight, scale in terms)
        self.maximized = all(scale.maximized for weight, scale in terms if weight)
        self._scale = Scale(places, self.maximized, lcm(*(scale.divisor for scale in scales)))
        first, second = (int(Fraction(w) * self._scale.unit / scale.unit) for w, scale in terms)
        self._factor = gcd(first, second)
        self.weights: Weights = first // self._factor, second // self._factor

    def method(self, search: Search) -> None:
        # With both weights above zero, any optimum is a Pareto point already.
        ties_matter = self._aim.shown == 2 and not all(self.weights)
        search.stage("optimum")
        search.solve([(lexicographic if ties_matter else minimum)(self.weights, self.upper)])

    @property
    def reached(self) -> bool:
        best = self._ledger.incumbent(self.weights, self.upper)
        return self._ledger.settles(Subproblem(self.upper, self.weights)) and (
            best is None or self._aim.shown == 1 or self._ledger.proven(best.values)
        )

    @property
    def levels(self) -> tuple[int | None, int | None]:
        """The incumbent's weighted sum and the proven bound on it, where there are any."""
        best = self._ledger.incumbent(self.weights, self.upper)
        level = weighted(self.weights, best.values) if best else None
        return level, self._ledger.bound(self.weights, self.upper)

    @property
    def gap(self) -> Fraction:
        level, bound = self.levels
        return Fraction(1) if level is None or bound is None else relative_gap(level, bound)

    def to_user(self, level: int | None) -> Number | None:
        return None if level is None else self._scale.to_user(level * self._factor)

    def retell(self, progress: Progress) -> Progress:
        """Restates a front's progress for a search of one optimum."""
        value, bound = map(self.to_user, self.levels)
        stage = progress.stage if value is None else f"best so far {value}"
        return Progress(
            progress.seconds,
            stage,
            progress.activity,
            gap=float(self.gap),
            subproblems=progress.subproblems,
            bounds=() if bound is None else (bound,),
        )


def prove_optimum(problem: Problem, aim: Aim, settings: Settings) -> Outcome:
    """The outcome's front holds the best solution alone, and no open boxes."""
    if settings.options["scheduler"] is not None and not problem.splits:
        raise InputError(
            f"the backend {problem.backend_name} cannot share one optimum among a cluster's "
            "workers; leave out --scheduler"
        )

    def work(search: Dispatcher) -> None:
        if not (target.reached or run.gap_reached()):
            hopeless = not aim.always_in_reach and problem.backend.out_of_reach()
            pursue(run, search, target.method, hopeless, problem.anytime)

    if (callback := settings.options["progress"]) is not None:
        settings = settings.but(progress=lambda progress: callback(target.retell(progress)))
    with open_run(problem, settings) as run:
        target = _Target(aim, run)
        run.within_gap = lambda: target.gap <= settings.gap
        run_search(run, work, parallel=False)
        return Outcome(_front(run, aim, target), run.ledger, run.interrupts.received)


def _front(run: RunState, aim: Aim, target: _Target) -> Front:
    problem, reached = run.problem, target.reached
    names = problem.objectives[: aim.shown]
    points = []
    if best := run.ledger.incumbent(target.weights, target.upper):
        values = to_user(problem.scales, best.values)[: aim.shown]
        point = Point(values, (best.decision,), proven=reached)
        points.append(problem.user_point(point) if problem.user_point else point)
    at_most, at_least = (
        {
            name: cap
            for name, cap, scale in zip(names, aim.caps, problem.scales, strict=False)
            if cap is not None and scale.maximized == maximized
        }
        for maximized in (False, True)
    )
    value, bound = map(target.to_user, target.levels)
    lower, upper = (None, bound) if target.maximized else (bound, None)
    weights = dict(zip(names, aim.weights, strict=False))
    optimum = Optimum(weights, at_most, value, lower, at_least or None, upper)
    status: Status = "complete" if reached else "partial"
    end = ending(run, "optimize", None if reached else target.gap, optimum)
    return Front(problem.source, names, status, tuple(points), (), statistics(run, "optimize"), end)


def _decimals(number: Number) -> int:
    return -int(number.as_tuple().exponent) if isinstance(number, Decimal) else 0
