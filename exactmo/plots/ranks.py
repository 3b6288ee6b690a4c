"""The critical-difference diagram (Demšar, JMLR 7, 2006)."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from math import ceil
from typing import TYPE_CHECKING

from exactmo.core.errors import InputError, warn
from exactmo.core.files import StrPath
from exactmo.core.wording import counted
from exactmo.plots.canvas import GREY, label, picture
from exactmo.validation.indicators import TITLES
from exactmo.validation.ranking import SIGNIFICANCE, Ranking
from exactmo.validation.study import Study

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def save_ranks(study: Study, path: StrPath | None) -> None:
    """A picture that cannot be made must not cost the scores."""
    if path is None:
        return
    ranking = study.rankings[key := study.indicators[0]]
    if len(ranking.mean_ranks) < 2:
        warn(f"{path} is not drawn: no instance has two algorithms to rank by {TITLES[key]}")
        return
    try:
        with picture(path, (7.0, height_of(ranking))) as figure:
            draw_ranks(figure.subplots(), ranking, key)
    except InputError as error:
        warn(str(error))


def height_of(ranking: Ranking) -> float:
    """In inches."""
    return 1.5 + 0.12 * len(ranking.mean_ranks) + 0.12 * len(list(_alike(ranking)))


def draw_ranks(axes: Axes, ranking: Ranking, key: str) -> None:
    """Rows count down from the axis of ranks, at 0. The better half is labelled on the left."""
    ranks, groups = list(ranking.mean_ranks.values()), list(_alike(ranking))
    count, half, top = len(ranks), ceil(len(ranks) / 2), 1 + len(groups) / 2
    axes.plot([1, count], [0, 0], color="black", lw=1)
    for tick in range(1, count + 1):
        axes.plot([tick, tick], [0, -0.25], color="black", lw=1)
        axes.text(tick, -0.35, str(tick), ha="center", va="bottom")
    for row, (first, last) in enumerate(groups):
        ends = [ranks[first] - count / 100, ranks[last] + count / 100]
        axes.plot(ends, [0.5 + row / 2] * 2, color="black", lw=3, zorder=3, clip_on=False)
    for place, (name, rank) in enumerate(ranking.mean_ranks.items()):
        left = place < half
        depth = top + (place if left else count - 1 - place)
        end = 1 - count / 30 if left else count + count / 30
        axes.plot([rank, rank, end], [0, depth, depth], color=GREY, lw=1)
        text = f" {label(name, 20)} ({rank:.2f}) "
        axes.text(end, depth, text, ha="right" if left else "left", va="center")
    if (critical := ranking.critical_difference) is not None:
        axes.plot([1, min(1 + critical, count)], [-1.7] * 2, "|-", color="black", lw=1)
        beyond = ", wider than the axis" if critical > count - 1 else ""
        axes.text(1, -1.95, f"CD = {critical:.2f} (Nemenyi){beyond}", va="bottom")
    title = f"{TITLES[key]}: mean rank on {counted(len(ranking.instances), 'instance')}"
    joined = f"\nA bar joins those not told apart (Wilcoxon, Holm p ≥ {SIGNIFICANCE})"
    axes.set_xlabel(title + joined * bool(groups))
    axes.set(xticks=[], yticks=[], ylim=(top + half - 0.5, -2.8), frame_on=False)


def _alike(ranking: Ranking) -> Iterator[tuple[int, int]]:
    """The longest stretches of the ranking in which no two algorithms differ significantly."""
    names, reached = list(ranking.mean_ranks), 0
    alike = {(pair.first, pair.second) for pair in ranking.pairs if not pair.significant}
    for first in range(len(names)):
        last = first
        while last + 1 < len(names) and alike >= set(combinations(names[first : last + 2], 2)):
            last += 1
        if last > max(first, reached):
            yield first, (reached := last)
