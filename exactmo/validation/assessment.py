"""Scores the runs of algorithms against a reference front, once their errors are set aside."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import permutations
from statistics import fmean, stdev
from typing import Any

import numpy as np

from exactmo.core.front import Source
from exactmo.core.result import Result
from exactmo.core.scale import Number, turned
from exactmo.core.wording import counted
from exactmo.validation.certificate import Claim
from exactmo.validation.indicators import (
    FIGURES,
    INDICATORS,
    MAXIMIZED,
    USUAL,
    Matrix,
    Reference,
    Scores,
    coverage,
    covered,
    nondominated_values,
)
from exactmo.validation.reference import ReferenceFront, Standard
from exactmo.validation.runs import Run


@dataclass(frozen=True)
class RunScores:
    """How one run did.

    Attributes:
        values: its distinct nondominated points, less the ``errors``.
        scores: the indicators of those, or None if none is left.
        errors: its points that are ``impossible``, or a ``mismatch`` with their sequence.
        beyond_reference: how many of ``values`` no reference point matches or beats.
        proven_gap: each Pareto point, known or not, has one of ``values`` within this fraction of
            it in every objective. None if no value is left, or the reference proves nothing.
    """

    name: str
    values: tuple[tuple[Number, ...], ...] = field(repr=False)
    scores: Scores | None
    errors: tuple[Claim, ...]
    beyond_reference: int
    proven_gap: float | None = None

    @property
    def figures(self) -> dict[str, float | None]:
        """The indicators and the proven gap, by name."""
        scores = {key: getattr(self.scores, key, None) for key in INDICATORS}
        return {**scores, "proven_gap": self.proven_gap}


@dataclass(frozen=True)
class Summary:
    """One indicator over an algorithm's runs. One run has no standard deviation."""

    mean: float
    sd: float | None
    best: float
    worst: float


@dataclass(frozen=True)
class AlgorithmScores:
    """``summary`` has None for an indicator unless every run has a value for it.

    ``covers`` has, for each other algorithm, the mean share of a run of that one which a run of
    this one matches or beats.
    """

    name: str
    runs: tuple[RunScores, ...]
    summary: Mapping[str, Summary | None]
    covers: Mapping[str, float]

    def __repr__(self) -> str:
        return f"<AlgorithmScores {self.name!r}: {counted(len(self.runs), 'run')}>"

    @property
    def errors(self) -> int:
        return sum(len(run.errors) for run in self.runs)


@dataclass(frozen=True, repr=False)
class Assessment(Result):
    """The scores of some algorithms.

    Attributes:
        ideal, ranges: a value is normalised as ``(value - ideal) / range``. The range of an
            objective whose axis is among ``maximized`` is negative.
        hypervolume_corner: the hypervolume's reference point, in the objectives' own units.
        hints: guesses at why runs fit badly.
        notes: how the files were read.
        stats: those of the search for the front, if there was one.
        indicators: those that its tables show. The runs have them all.
        tolerance: values this close, relatively, were taken to be equal.
    """

    instance: Source
    objectives: tuple[str, ...]
    reference: ReferenceFront
    ideal: tuple[float, ...]
    ranges: tuple[float, ...]
    hypervolume_corner: tuple[float, ...]
    algorithms: tuple[AlgorithmScores, ...]
    hints: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    stats: Mapping[str, Any] = field(default_factory=dict)
    maximized: tuple[int, ...] = ()
    indicators: tuple[str, ...] = USUAL
    tolerance: float = 0

    @property
    def has_gaps(self) -> bool:
        """Whether the proven gap says more than the indicators: the reference is not the front."""
        runs = (run for algorithm in self.algorithms for run in algorithm.runs)
        return not self.reference.proven and any(run.proven_gap is not None for run in runs)

    @property
    def errors(self) -> int:
        return sum(algorithm.errors for algorithm in self.algorithms)

    def __getitem__(self, name: str) -> AlgorithmScores:
        return {algorithm.name: algorithm for algorithm in self.algorithms}[name]


def score_algorithms(
    source: Source,
    objectives: Sequence[str],
    algorithms: Mapping[str, Sequence[Run]],
    standard: Standard,
) -> Assessment:
    front, axes = standard.front, standard.maximized
    reference = Reference(_minimized(front.values, standard), axes)
    scored = {
        name: tuple(_score(run, reference, standard) for run in runs)
        for name, runs in algorithms.items()
    }
    matrices = {
        name: [_minimized(run.values, standard) for run in runs if run.values]
        for name, runs in scored.items()
    }
    covers: dict[str, dict[str, float]] = {name: {} for name in scored}
    for name, other in permutations(scored, 2):
        if matrices[name] and matrices[other]:
            covers[name][other] = coverage(matrices[name], matrices[other])
    ideal, ranges, corner = (
        tuple(map(_without_noise, row * reference.signs, reference.corner))
        for row in (reference.ideal, reference.ranges, reference.corner)
    )
    results = tuple(
        AlgorithmScores(name, runs, {key: _summary(runs, key) for key in FIGURES}, covers[name])
        for name, runs in scored.items()
    )
    names = tuple(map(str, objectives))
    return Assessment(source, names, front, ideal, ranges, corner, results, maximized=axes)


def _minimized(values: Sequence[tuple[Number, ...]], standard: Standard) -> Matrix:
    return np.array([turned(standard.maximized, row) for row in values], np.float64)


def _without_noise(value: float, size: float) -> float:
    """Rounded to 15 digits of ``size``, since a difference has the binary noise of its operands."""
    return round(float(value), max(1, 14 - Decimal(size).adjusted()))


def _score(run: Run, reference: Reference, standard: Standard) -> RunScores:
    errors, sound = [], []
    for point in run.points:
        if point.fault is not None:
            errors.append(Claim.mismatch(point))
        elif standard.impossible(point.values):
            errors.append(Claim(point.values, "impossible", place=point.place))
        else:
            sound.append(point.values)
    if not sound:
        return RunScores(run.name, (), None, tuple(errors), 0)
    values = nondominated_values(sound, standard.maximized)
    beyond = int((~covered(_minimized(values, standard), reference.points)).sum())
    gap = standard.gap(values)
    scores = reference.score(_minimized(sound, standard))
    return RunScores(run.name, values, scores, tuple(errors), beyond, gap)


def _summary(runs: Sequence[RunScores], indicator: str) -> Summary | None:
    values = [run.figures[indicator] for run in runs]
    numbers = sorted(value for value in values if value is not None)
    if len(numbers) < len(runs):
        return None
    if indicator in MAXIMIZED:
        numbers.reverse()
    deviation = stdev(numbers) if len(numbers) > 1 else None
    return Summary(fmean(numbers), deviation, numbers[0], numbers[-1])
