"""Mean ranks of algorithms over instances, and whether they differ (Demšar, JMLR 7, 2006)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from itertools import combinations
from math import sqrt

import numpy as np

from exactmo.core.errors import InputError
from exactmo.validation.indicators import Matrix

SIGNIFICANCE = 0.05
_MOST_PERMUTED = 13
_DECIMALS = 12  # beyond these, two means differ only by the order in which they were summed


@dataclass(frozen=True)
class Friedman:
    """Friedman's test of whether any algorithm differs, by the chi-square approximation.

    Its effect size is Kendall's W, from 0 to 1 where every instance gives the same ranking.
    """

    statistic: float
    p: float
    effect_size: float = 0.0


@dataclass(frozen=True)
class Pair:
    """Wilcoxon's two-sided signed-rank test of two algorithms, paired by instance.

    Attributes:
        first: the one with the better mean rank.
        wins, ties, losses: on how many instances it is better than ``second``, equal and worse.
        p_holm: ``p`` after Holm's correction for all the pairs of this indicator.
        effect_size: the matched-pairs rank-biserial correlation, from -1 to 1 if it never loses.
    """

    first: str
    second: str
    wins: int
    ties: int
    losses: int
    p: float
    p_holm: float
    effect_size: float = 0.0

    @property
    def significant(self) -> bool:
        return self.p_holm < SIGNIFICANCE


@dataclass(frozen=True)
class Ranking:
    """How the algorithms compare by their means of one indicator.

    Attributes:
        instances: those that count, since every algorithm has a mean on them.
        mean_ranks: by algorithm, the best first. Rank 1 is best, and ties share their ranks.
        friedman: None with under three algorithms or two instances, or if all are always tied.
        pairs: none with under two instances.
        critical_difference: by Nemenyi's test, mean ranks this far apart differ significantly.
    """

    instances: tuple[str, ...]
    mean_ranks: Mapping[str, float]
    friedman: Friedman | None
    pairs: tuple[Pair, ...]
    critical_difference: float | None = None


def check_scipy() -> None:
    if find_spec("scipy") is None:
        raise InputError("compare needs SciPy, which is not installed; run 'pip install scipy'")


def rank(algorithms: Sequence[str], costs: Mapping[str, Sequence[float]]) -> Ranking:
    """``costs`` has, for each instance, a value for each algorithm; lower is better."""
    from scipy import stats

    if not costs:
        return Ranking((), {}, None, ())
    table = np.array(list(costs.values()), np.float64).round(_DECIMALS)
    ranks = stats.rankdata(table, axis=1).mean(axis=0)
    order = np.argsort(ranks, kind="stable")
    mean_ranks = {algorithms[index]: float(ranks[index]) for index in order}
    if len(costs) < 2:
        return Ranking(tuple(costs), mean_ranks, None, ())
    friedman = None
    if len(algorithms) > 2 and np.ptp(table, axis=1).any():
        statistic, p = map(float, stats.friedmanchisquare(*table.T))
        friedman = Friedman(statistic, p, statistic / len(costs) / (len(algorithms) - 1))
    pairs = list(combinations(order, 2))
    leads = [(table[:, second] - table[:, first]).round(_DECIMALS) for first, second in pairs]
    chances = list(map(_wilcoxon, leads))
    tests = (
        Pair(algorithms[first], algorithms[second], *_record(lead), p, p_holm, _effect(lead))
        for (first, second), lead, p, p_holm in zip(
            pairs, leads, chances, holm(chances), strict=True
        )
    )
    count = len(algorithms)
    critical = _range(count) * sqrt(count * (count + 1) / 12 / len(costs)) if pairs else None
    return Ranking(tuple(costs), mean_ranks, friedman, tuple(tests), critical)


@cache
def _range(count: int) -> float:
    from scipy import stats

    return float(stats.studentized_range.ppf(1 - SIGNIFICANCE, count, np.inf))


def _effect(leads: Matrix) -> float:
    """The ranks of the wins less those of the losses, over all ranks (Kerby, 2014)."""
    from scipy import stats

    decided = leads[leads != 0]
    ranks = stats.rankdata(abs(decided))
    return float(np.sign(decided) @ ranks / ranks.sum()) if len(decided) else 0.0


def holm(chances: Sequence[float]) -> list[float]:
    """Holm's step-down adjustment of p-values, which SciPy does not have."""
    adjusted, highest = [0.0] * len(chances), 0.0
    for done, index in enumerate(sorted(range(len(chances)), key=chances.__getitem__)):
        highest = max(highest, (len(chances) - done) * chances[index])
        adjusted[index] = min(highest, 1.0)
    return adjusted


def _record(leads: Matrix) -> tuple[int, int, int]:
    return int((leads > 0).sum()), int((leads == 0).sum()), int((leads < 0).sum())


def _wilcoxon(leads: Matrix) -> float:
    """Ties are dropped first, as Wilcoxon did, so that SciPy's exact test applies more often."""
    from scipy import stats

    decided = leads[leads != 0]
    if len(decided) < 2:
        return 1.0
    if len(set(abs(decided))) < len(decided) <= _MOST_PERMUTED:
        # `wilcoxon` tries every choice of signs here too, but ranks each anew, which takes seconds.
        signed = np.sign(decided) * stats.rankdata(abs(decided))
        return float(stats.permutation_test([signed], np.sum, permutation_type="samples").pvalue)
    return float(stats.wilcoxon(decided).pvalue)
