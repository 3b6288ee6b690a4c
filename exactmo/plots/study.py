"""A study by its first indicator: the scores on each instance, and the mean ranks."""

from __future__ import annotations

from itertools import cycle
from math import ceil
from typing import TYPE_CHECKING

from exactmo.core.files import StrPath
from exactmo.plots.canvas import label, picture
from exactmo.plots.ranks import draw_ranks, height_of
from exactmo.plots.runs import COLOURS, MARKERS, legend_below, legend_label
from exactmo.validation.indicators import MAXIMIZED, TITLES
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
    heights = [4.2, height_of(ranking)] if len(ranking.mean_ranks) > 1 else [4.6]
    with picture(path, (width, sum(heights))) as figure:
        panels = figure.subplots(len(heights), squeeze=False, height_ratios=heights)[:, 0]
        _draw_scores(panels[0], study, key, looks)
        if len(panels) > 1:
            draw_ranks(panels[1], ranking, key)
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
