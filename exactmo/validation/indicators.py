"""Quality indicators of a set of points against a reference set. All objectives are minimised.

``Reference(front).score(points)`` gives them all. They are floats, and take no part in any proof.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import moocore
import numpy as np
from numpy.typing import NDArray

from exactmo.core.scale import Number, turned

Matrix = NDArray[np.float64]
Rows = Sequence[Sequence[Number | float]] | NDArray[Any]

HYPERVOLUME_CORNER = 1.1  # in every normalised objective, so that the extreme points count
UTILITY_WEIGHTS = 1000  # how many midpoints stand in for the expected ratio's integral
UTILITY_AUGMENTATION = 1e-6  # Morita's beta


@dataclass(frozen=True)
class Scores:
    """The indicators of one set of points. None stands for one that is not defined on them.

    Attributes:
        detection_ratio: the share of the reference points that the set holds (Morita).
        expected_ratio: the set's best utility over the reference's, on average (Morita).
        d1: the mean, over the reference points, of the nearest point's largest shortfall.
        d2: the largest of those shortfalls (both by Czyzak and Jaszkiewicz).
        coverage: the share of the reference points that the set matches or beats.
        hypervolume_ratio: the set's hypervolume over the reference's.
        igd_plus: as ``d1``, with the Euclidean length of the shortfalls.
        epsilon: the least shift that makes the set match or beat every reference point.
        epsilon_multiplicative: the least factor that does so, on values that are not normalised.
        igd: the mean Euclidean distance from a reference point to the nearest of the set.
        gd: the same, from a point of the set to the nearest reference point.
        spacing: the standard deviation of the Manhattan distances to a nearest neighbour (Schott).
        hypervolume: that of the normalised set.
    """

    detection_ratio: float
    expected_ratio: float | None
    d1: float
    d2: float
    coverage: float
    hypervolume_ratio: float
    igd_plus: float
    epsilon: float
    epsilon_multiplicative: float | None
    igd: float | None = None
    gd: float | None = None
    spacing: float | None = None
    hypervolume: float | None = None


INDICATORS = tuple(field.name for field in fields(Scores))
FIGURES = (*INDICATORS, "proven_gap")
USUAL = INDICATORS[: INDICATORS.index("igd")]  # those that are shown unless others are asked for
MAXIMIZED = frozenset({"detection_ratio", "coverage", "hypervolume_ratio", "hypervolume"})
TITLES = {
    "detection_ratio": "detection",
    "expected_ratio": "expected",
    "d1": "D1",
    "d2": "D2",
    "coverage": "coverage",
    "hypervolume_ratio": "HV ratio",
    "igd_plus": "IGD+",
    "epsilon": "eps+",
    "epsilon_multiplicative": "eps*",
    "igd": "IGD",
    "gd": "GD",
    "spacing": "spacing",
    "hypervolume": "HV",
    "proven_gap": "proven gap",
}


class Reference:
    """The nondominated ones of some points, as the standard for scoring other sets.

    A value is normalised as ``(value - ideal) / ranges``. Where the reference has no range in an
    objective, its one value stands in for the range, or 1 if that is zero. Values on the
    ``maximized`` axes come negated.
    """

    def __init__(self, points: Rows, maximized: Sequence[int] = ()) -> None:
        self.points = nondominated_rows(points)
        self.signs = np.array(turned(maximized, [1] * self.points.shape[1]), np.float64)
        self.ideal: Matrix = self.points.min(axis=0)
        spread = self.points.max(axis=0) - self.ideal
        self.ranges: Matrix = np.where(spread, spread, np.where(self.ideal, abs(self.ideal), 1.0))

    @property
    def corner(self) -> Matrix:
        """The hypervolume's reference point, in the objectives' own units."""
        return self.ideal + HYPERVOLUME_CORNER * self.ranges

    def score(self, points: Rows) -> Scores:
        """All indicators of one or more points. Duplicates and dominated points change nothing."""
        found = nondominated_rows(points)
        theirs, ours = self._normalise(found), self._normalise(self.points)
        shortfalls = np.maximum(_least_shortfalls(theirs, ours), 0.0)
        held = set(map(tuple, np.asarray(points, np.float64)))
        volume = _hypervolume(theirs)
        return Scores(
            detection_ratio=sum(tuple(point) in held for point in self.points) / len(self.points),
            expected_ratio=self._expected_ratio(found),
            d1=float(shortfalls.mean()),
            d2=float(shortfalls.max()),
            coverage=coverage([found], [self.points]),
            hypervolume_ratio=volume / _hypervolume(ours),
            igd_plus=float(moocore.igd_plus(theirs, ref=ours)),
            epsilon=float(moocore.epsilon_additive(theirs, ref=ours)),
            epsilon_multiplicative=self._least_factor(found),
            igd=float(moocore.igd(theirs, ref=ours)),
            gd=float(moocore.igd(ours, ref=theirs)),
            spacing=_spacing(theirs),
            hypervolume=volume,
        )

    @cached_property
    def _utilities(self) -> Matrix:
        return _best_utilities(self.points / self.ranges)

    def _normalise(self, points: Matrix) -> Matrix:
        return (points - self.ideal) / self.ranges

    def _least_factor(self, found: Matrix) -> float | None:
        theirs, ours = found * self.signs, self.points * self.signs
        if min(theirs.min(), ours.min()) <= 0:
            return None
        return float(moocore.epsilon_mult(theirs, ref=ours, maximise=list(self.signs < 0)))

    def _expected_ratio(self, found: Matrix) -> float | None:
        """Morita's equation 6: for two objectives, each divided by its range but not shifted."""
        if found.shape[1] != 2 or self.points.min() < 0:
            return None
        theirs, ours = _best_utilities(found / self.ranges), self._utilities
        if ours.min() <= 0:
            return 1.0 if np.array_equal(theirs, ours) else None
        return float((theirs / ours).mean())


def nondominated_rows(points: Rows) -> Matrix:
    """The distinct nondominated points, in rising order."""
    distinct = np.unique(np.asarray(points, np.float64), axis=0)
    kept: Matrix = distinct[moocore.is_nondominated(distinct)]
    return kept


def nondominated_values(
    values: Sequence[tuple[Number, ...]], maximized: Sequence[int] = ()
) -> tuple[tuple[Number, ...], ...]:
    """As ``nondominated_rows``, with the exact numbers that were given."""
    exact = {tuple(map(float, turned(maximized, row))): row for row in values}
    rows = nondominated_rows(list(exact)) if values else ()
    return tuple(sorted(exact[tuple(row)] for row in rows))


def covered(points: Matrix, by: Matrix) -> NDArray[np.bool_]:
    """For each of ``points``, whether a point of ``by`` matches or beats it."""
    if points.shape[1] > 2:
        return _least_shortfalls(by, points) <= 0
    firsts, seconds = by[by[:, 0].argsort()].T
    lowest = np.minimum.accumulate(np.append(np.inf, seconds))
    flags: NDArray[np.bool_] = lowest[firsts.searchsorted(points[:, 0], "right")] <= points[:, 1]
    return flags


def coverage(runs: Sequence[Matrix], others: Sequence[Matrix]) -> float:
    """Zitzler and Thiele's C, as the mean over all pairs of one of ``runs`` and one of ``others``.

    For one pair it is the share of the other's points that the run matches or beats.
    """
    points = np.concatenate(others)
    sizes = np.array([len(other) for other in others])
    hits = np.sum([covered(points, run) for run in runs], axis=0)
    return float((np.add.reduceat(hits, sizes.cumsum() - sizes) / sizes).mean()) / len(runs)


def _least_shortfalls(points: Matrix, targets: Matrix) -> Matrix:
    """For each target, how far the nearest of ``points`` lags behind it in its worst objective."""
    columns = np.ascontiguousarray(targets.T)
    least: Matrix = np.full(len(targets), np.inf)
    for point in points:
        least = np.minimum(least, (point[:, None] - columns).max(axis=0))
    return least


def _spacing(points: Matrix) -> float | None:
    if len(points) < 2:
        return None
    nearest = [np.partition(abs(points - point).sum(axis=1), 1)[1] for point in points]
    return float(np.std(nearest, ddof=1))


def _hypervolume(normalised: Matrix) -> float:
    return float(moocore.hypervolume(normalised, ref=[HYPERVOLUME_CORNER] * normalised.shape[1]))


def _best_utilities(points: Matrix) -> Matrix:
    """For each weight, the least augmented Chebyshev value of any point."""
    alphas = (np.arange(UTILITY_WEIGHTS) + 0.5) / UTILITY_WEIGHTS
    best: Matrix = np.full(UTILITY_WEIGHTS, np.inf)
    for point in points:
        first, second = alphas * point[0], (1 - alphas) * point[1]
        best = np.minimum(best, np.maximum(first, second) + UTILITY_AUGMENTATION * (first + second))
    return best
