"""Verdicts on claimed points. Each rests on an evaluated schedule or on a run's ledger."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from math import floor
from typing import Any, Literal

from exactmo.core.front import Source
from exactmo.core.ledger import Ledger
from exactmo.core.problem import Problem
from exactmo.core.result import Result
from exactmo.core.scale import Number, Scale, maximized_axes, turned
from exactmo.core.space import Solution, Values
from exactmo.core.staircase import Staircase
from exactmo.core.wording import values_text
from exactmo.validation.runs import StatedPoint, Witness
from exactmo.validation.tolerance import Matcher

ClaimVerdict = Literal["optimal", "dominated", "impossible", "mismatch", "undecided"]
SetVerdict = Literal["certified", "refuted", "undecided"]


@dataclass(frozen=True)
class Claim:
    """The verdict on one claimed point.

    Attributes:
        witness: a schedule that reaches the point (``optimal``, some ``undecided``) or dominates
            it, or the schedule that was given for it (``mismatch``).
        place: where the claim stands in its file.
        reason: what is wrong with a ``mismatch``, or why an ``undecided`` claim still shows that
            the set is not the front.
    """

    values: tuple[Number, ...]
    verdict: ClaimVerdict
    witness: Witness | None = None
    place: str | None = None
    reason: str | None = None

    @classmethod
    def mismatch(cls, point: StatedPoint) -> Claim:
        wrong = next((given for given in point.witnesses if given.values != point.values), None)
        return cls(point.values, "mismatch", wrong, point.place, point.fault)

    @property
    def refutes(self) -> bool:
        """Whether it shows that the claimed set is not the Pareto front."""
        return self.reason is not None or self.verdict not in ("optimal", "undecided")


@dataclass(frozen=True, repr=False)
class Certificate(Result):
    """Whether some claimed points are exactly the Pareto front, and the evidence.

    Attributes:
        claims: one for each claimed point, in the order given.
        missing: proven Pareto points that nobody claimed; all of them if ``complete``.
        uncovered: after a stopped search, schedules that are not proven optimal and that no claim
            matches or beats. Each shows that some Pareto point is missing.
        complete: whether the search closed every box.
        hints: guesses at why the claims fit badly.
        notes: how their files were read.
        stats: those of the search, as in a ``Front``.
        tolerance: values this close, relatively, were taken to be equal.
    """

    instance: Source
    objectives: tuple[str, ...]
    claims: tuple[Claim, ...]
    missing: tuple[Witness, ...]
    uncovered: tuple[Witness, ...]
    complete: bool
    hints: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    stats: Mapping[str, Any] = field(default_factory=dict)
    tolerance: float = 0

    @property
    def verdict(self) -> SetVerdict:
        if self.missing or self.uncovered or any(claim.refutes for claim in self.claims):
            return "refuted"
        optimal = all(claim.verdict == "optimal" for claim in self.claims)
        return "certified" if self.complete and optimal else "undecided"


def judge(
    problem: Problem, ledger: Ledger, points: Sequence[StatedPoint], tolerance: float = 0
) -> Certificate:
    """What the ledger of a finished or stopped run says about the points."""
    axes = maximized_axes(problem.scales)
    turn = partial(turned, axes)
    found = [witness_of(problem, solution) for solution in ledger.solutions]
    matcher = Matcher([witness.values for witness in found], axes, tolerance)
    staircase = Staircase(turn(matcher.best(point.values)) for point in points)
    claims = [_claim(problem, ledger, point, matcher) for point in points]
    claims = [
        replace(claim, reason=_objection(problem, staircase, claim.values))
        if claim.verdict == "undecided" and not tolerance
        else claim
        for claim in claims
    ]
    claimed = {matcher.matched(point.values) for point in points}
    # Of two Pareto points, one may match or beat the other within the tolerance.
    optimal = Staircase(turn(matcher.best(c.values)) for c in claims if c.verdict == "optimal")
    missing, uncovered = [], []
    for solution, witness in zip(ledger.solutions, found, strict=True):
        if ledger.proven(solution.values):
            if not (witness.values in claimed or optimal.covers(turn(witness.values))):
                missing.append(witness)
        elif not staircase.covers(turn(witness.values)):
            uncovered.append(witness)
    evidence = tuple(claims), tuple(missing), tuple(uncovered), ledger.complete
    return Certificate(problem.source, problem.objectives, *evidence, tolerance=tolerance)


def whole_part(scales: Sequence[Scale], values: Sequence[Number]) -> Values:
    """The values in the solver's units, rounded down.

    A schedule's values are whole there, so it is at least as good as a claim exactly if it is at
    least as good as this.
    """
    return tuple(map(floor, map(Scale.to_solver, scales, values)))


def _claim(problem: Problem, ledger: Ledger, point: StatedPoint, matcher: Matcher) -> Claim:
    if point.fault is not None:
        return Claim.mismatch(point)
    values = matcher.matched(point.values)
    bound = whole_part(problem.scales, values)
    best = ledger.best_within(bound)
    if best is None:
        worst = whole_part(problem.scales, matcher.worst(values))
        verdict: ClaimVerdict = "impossible" if ledger.impossible(worst) else "undecided"
        return Claim(point.values, verdict, None, point.place)
    witness = witness_of(problem, best)
    if witness.values != values:
        return Claim(point.values, "dominated", witness, point.place)
    verdict = "optimal" if ledger.proven(bound) else "undecided"
    return Claim(point.values, verdict, next(iter(point.witnesses), witness), point.place)


def _objection(
    problem: Problem, staircase: Staircase[tuple[Number, ...]], values: tuple[Number, ...]
) -> str | None:
    """Why no front holds this claim together with the others, whatever a search would find."""
    scaled = zip(problem.scales, values, strict=True)
    if any(scale.to_solver(value).denominator != 1 for scale, value in scaled):
        return "it has more decimals than any schedule's values"
    axes = maximized_axes(problem.scales)
    best = staircase.best_within(turned(axes, values))
    if best is not None and (best := turned(axes, best)) != values:
        return f"the claim {values_text(best)} dominates it, so they are not both Pareto points"
    return None


def witness_of(problem: Problem, solution: Solution) -> Witness:
    values = zip(problem.scales, solution.values, strict=True)
    return Witness(tuple(scale.to_user(value) for scale, value in values), solution.decision)
