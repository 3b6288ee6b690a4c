"""The front that runs are scored against, and how far it can be trusted."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import filterfalse
from math import ceil
from typing import Literal

from exactmo.core.errors import InputError, warn
from exactmo.core.gap import least_gap
from exactmo.core.ledger import Ledger
from exactmo.core.problem import Problem
from exactmo.core.scale import Number, Scale, maximized_axes, to_user, turned
from exactmo.core.space import Values, shifted
from exactmo.core.staircase import Staircase
from exactmo.core.wording import values_text
from exactmo.validation.certificate import whole_part, witness_of
from exactmo.validation.indicators import nondominated_values
from exactmo.validation.runs import Run, StatedPoint, points_of
from exactmo.validation.tolerance import Matcher

Rows = Sequence[tuple[Number, ...]]


@dataclass(frozen=True)
class ReferenceFront:
    """What the runs are scored against.

    Attributes:
        file: where it came from, or None if this call searched for it.
        proof: ``search`` if this call proved it to be the Pareto front, ``file`` if its file
            states so and nothing seen contradicts that, else None.
        from_runs, gap: if it has taken in the runs' points: how many of its points only they have,
            and its proven gap to the Pareto front, if there is one.
    """

    values: tuple[tuple[Number, ...], ...]
    file: str | None
    proof: Literal["search", "file"] | None
    from_runs: int = 0
    gap: float | None = None

    @property
    def proven(self) -> bool:
        return self.proof is not None


@dataclass(frozen=True)
class Standard:
    """A reference front, with an exact test for values that are too good for any schedule.

    Attributes:
        gap: for some nondominated points, the proven bound on their gap to the Pareto front. It
            gives None where nothing is proven.
        maximized: the axes of the objectives that are maximised.
    """

    front: ReferenceFront
    impossible: Callable[[tuple[Number, ...]], bool]
    gap: Callable[[Rows], float | None] = lambda _: None
    maximized: tuple[int, ...] = ()


def standard_from_search(problem: Problem, ledger: Ledger) -> Standard:
    """What a finished or stopped run has found and proven."""
    values = tuple(sorted(witness_of(problem, solution).values for solution in ledger.solutions))
    return Standard(
        ReferenceFront(values, None, "search" if ledger.complete else None),
        lambda point: ledger.impossible(whole_part(problem.scales, point)),
        partial(_gap, problem.scales, ledger.space.upper, ledger.impossible),
        maximized_axes(problem.scales),
    )


def standard_from_file(
    name: str, runs: Sequence[Run], rivals: Iterable[StatedPoint], scales: Sequence[Scale]
) -> Standard:
    """The nondominated points of ``runs``, which were read from ``name``.

    They count as proven on their file's word, if each has a sequence that reaches it and no
    re-evaluated sequence of the ``rivals`` beats them. So does a partial front's lower frontier.
    """
    for run in runs:
        for point in run.points:
            if point.fault is not None:
                raise InputError(
                    f"{run.name}: {point.place}: the reference has {values_text(point.values)}, "
                    f"but {point.fault}"
                )
    points = points_of(runs)
    axes = maximized_axes(scales)
    values = nondominated_values([point.values for point in points], axes)
    unproven = Standard(ReferenceFront(values, name, None), lambda _: False, maximized=axes)
    stated = all(run.says_complete or run.open_corners for run in runs)
    if not (stated and all(point.witnesses for point in points)):
        return unproven
    complete = all(run.says_complete for run in runs)
    steps = [*values, *(corner for run in runs for corner in run.open_corners)]
    frontier = Staircase(turned(axes, step) for step in steps)

    def impossible(point: tuple[Number, ...]) -> bool:
        return not frontier.covers(turned(axes, point))

    reached = (witness.values for rival in rivals for witness in rival.witnesses)
    if better := next(filter(impossible, reached), None):
        claim, fault = ("it is complete", "lacks") if complete else ("it has bounds", "rules out")
        warn(
            f"{name} says that {claim}, but a run's sequence reaches "
            f"{values_text(better)}, which it {fault}; it counts as not proven"
        )
        return unproven
    top = tuple(map(max, zip(*(_rounded_up(scales, step) for step in steps), strict=True)))
    gap = partial(_gap, scales, shifted(top, 1), lambda v: impossible(to_user(scales, v)))
    if not complete:
        return replace(unproven, gap=gap)
    return Standard(ReferenceFront(values, name, "file"), impossible, gap, axes)


def no_standard(scales: Sequence[Scale]) -> Standard:
    return Standard(
        ReferenceFront((), None, None), lambda _: False, maximized=maximized_axes(scales)
    )


def tolerating(
    standard: Standard, algorithms: Mapping[str, Sequence[Run]], tolerance: float
) -> tuple[Standard, Mapping[str, Sequence[Run]]]:
    """The runs get the reference's values where theirs are close, and the benefit of the doubt."""
    if not tolerance:
        return standard, algorithms
    matcher = Matcher(standard.front.values, standard.maximized, tolerance)

    def matched(run: Run) -> Run:
        points = (
            p if p.fault else replace(p, values=matcher.matched(p.values)) for p in run.points
        )
        return replace(run, points=tuple(points))

    lenient = replace(standard, impossible=lambda row: standard.impossible(matcher.worst(row)))
    return lenient, {name: list(map(matched, runs)) for name, runs in algorithms.items()}


def best_known(standard: Standard, rivals: Iterable[StatedPoint]) -> Standard:
    """A reference that is not proven takes in the sound points that it does not beat."""
    front = standard.front
    if front.proven:
        return standard
    stated = {point.values for point in rivals if point.fault is None}
    sound = filterfalse(standard.impossible, stated)
    values = nondominated_values([*front.values, *sound], standard.maximized)
    added = len(set(values) - set(front.values))
    front = replace(front, values=values, from_runs=added, gap=standard.gap(values))
    return replace(standard, front=front)


def _gap(
    scales: Sequence[Scale], upper: Values, impossible: Callable[[Values], bool], points: Rows
) -> float:
    """``upper`` and ``impossible`` are in the solver's units."""
    return float(
        least_gap(Staircase(_rounded_up(scales, p) for p in points).steps, upper, impossible)
    )


def _rounded_up(scales: Sequence[Scale], values: Sequence[Number]) -> Values:
    return tuple(map(ceil, map(Scale.to_solver, scales, values)))
