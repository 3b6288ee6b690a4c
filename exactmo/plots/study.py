"""A study by its first indicator: the scores on each instance, and the mean ranks."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, cycle
from math import ceil
from typing import TYPE_CHECKING

from exactmo.core.files import StrPath
from exactmo.core.wording import counted
from exactmo.plots.canvas import GREY, label, picture
from exactmo.plots.runs import COLOURS, MARKERS, legend_below, legend_label
from exactmo.validation.indicators import MAXIMIZED, TITLES
from exactmo.validation.ranking import SIGNIFICANCE, Ranking
from exactmo.validation.study import Study

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_NAMES = 40  # along the axis of instances

_Looks = dict[str, tuple[str, str]]


def plot_study(study: Study, path: StrPath) -> None:
    key = study.indicators[0]
    ranking = study.rankings[key]
    looks = dict(zip(study.algorithms, zip(cycle(COLOURS), cycle(MARKERS)), strict=False))
    width = min(max(7.0, 0.1 * len(study.instances) * len(looks)), 16.0)
    heights = [4.2, 1.0 + 0.25 * len(looks)] if len(ranking.mean_ranks) > 1 else [4.6]
    with picture(path, (width, sum(heights))) as figure:
        panels = figure.subplots(len(heights), squeeze=False, height_ratios=heights)[:, 0]
        _draw_scores(panels[0], study, key, looks)
        if len(panels) > 1:
            _draw_ranks(panels[1], ranking, looks)
        legend_below(figure, panels[0])


def _draw_scores(axes: Axes, study: Study, key: str, looks: _Looks) -> None:
    rows = [study.summaries(instance, key) for instance in study.instances]
    for index, (name, (colour, marker)) in enumerate(looks.items()):
        shift = 0.7 * ((index + 0.5) / len(looks) - 0.5)
        scored = {x + shift: each for x, row in enumerate(rows) if (each := row[index])}
        places, summaries = list(scored), scored.values()
        axes.vlines(places, [s.worst for s in summaries], [s.best for s in summaries], colour, lw=1)
        means = [summary.mean for summary in summaries]
        axes.plot(places, means, marker, color=colour, markersize=4, label=legend_label(name))
    unproven = {name for name, each in study.assessments.items() if not each.reference.proven}
    names = [label(name, 20) + " †" * (name in unproven) for name in study.instances]
    step, turn = ceil(len(names) / _MAX_NAMES), sum(map(len, names)) > 60
    axes.set_xticks(range(0, len(names), step), names[::step], rotation=90 * turn)
    axes.set_xlim(-0.5, len(names) - 0.5)
    axes.set_xlabel("† the reference is not proven" if unproven else "")
    axes.set_ylabel(f"{TITLES[key]} ({'higher' if key in MAXIMIZED else 'lower'} is better)")
    axes.set_title("The mean of the runs, on a line from the worst to the best")
    axes.grid(axis="y")


def _draw_ranks(axes: Axes, ranking: Ranking, looks: _Looks) -> None:
    names, ranks = list(ranking.mean_ranks), list(ranking.mean_ranks.values())
    for row, name in enumerate(names):
        axes.plot(ranks[row], row, looks[name][1], color=looks[name][0], clip_on=False)
    groups = list(_alike(ranking))
    for index, (first, last) in enumerate(groups):
        place = len(names) + 0.04 * len(names) * (index + 1)
        axes.vlines(place, first - 0.2, last + 0.2, GREY, lw=3)
    axes.set_yticks(range(len(names)), [label(name, 20) for name in names])
    axes.set_xticks(range(1, len(names) + 1))
    axes.set(xlim=(0.8, None), ylim=(len(names) - 0.5, -0.5))
    title = f"mean rank on {counted(len(ranking.instances), 'instance')}"
    joined = f"; a bar joins those not told apart (Holm p ≥ {SIGNIFICANCE})"
    axes.set_xlabel(title + joined * bool(groups))
    axes.grid()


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
