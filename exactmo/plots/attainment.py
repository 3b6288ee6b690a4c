"""Empirical attainment functions: how often an algorithm's runs match or beat each point."""

from __future__ import annotations

from itertools import cycle
from math import ceil
from typing import TYPE_CHECKING

import moocore
import numpy as np

from exactmo.core.files import StrPath
from exactmo.plots.canvas import label, picture
from exactmo.plots.runs import (
    COLOURS,
    caption,
    draw_reference,
    draw_staircase,
    frame,
    legend_below,
    minimizing,
)
from exactmo.validation.assessment import AlgorithmScores, Assessment
from exactmo.validation.indicators import Matrix

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Colormap

_SURFACES = {"best": (0, "--"), "median": (50, "-"), "worst": (100, ":")}  # percentile, line style
_PANELS_ACROSS = 3
_PIXELS = 900
_SHADES = 5


def plot_attainment(assessment: Assessment, path: StrPath) -> None:
    """A panel for each algorithm, with what one run, half the runs and all runs attain."""
    assessment = minimizing(assessment)
    count = len(assessment.algorithms)
    across = 2 if count == 4 else min(count, _PANELS_ACROSS)
    down = ceil(count / across)
    with picture(path, (2.5 + 4.0 * across, 1.2 + 3.8 * down)) as figure:
        figure.suptitle(f"{label(assessment.instance.name)}: attainment surfaces")
        for position, algorithm in enumerate(assessment.algorithms, 1):
            axes = figure.add_subplot(down, across, position)
            axes.set_title(caption(algorithm), fontsize="medium")
            frame(axes, assessment)
            draw_reference(axes, assessment)
            for name, points in surfaces(algorithm).items():
                draw_staircase(axes, points, color=COLOURS[0], ls=_SURFACES[name][1], label=name)
        legend_below(figure, max(figure.axes, key=lambda axes: len(axes.lines)))


def plot_difference(assessment: Assessment, path: StrPath) -> None:
    """Side by side, where each of two algorithms attains a point in more of its runs."""
    from matplotlib.colors import BoundaryNorm

    assessment = minimizing(assessment)
    first, second = assessment.algorithms
    shades = BoundaryNorm(np.arange(_SHADES + 1) / _SHADES, 256)
    with picture(path, (11.5, 5.2)) as figure:
        figure.suptitle(f"{label(assessment.instance.name)}: differences in attainment")
        panels = [figure.add_subplot(1, 2, position) for position in (1, 2)]
        for axes, ours, theirs in zip(panels, (first, second), (second, first), strict=True):
            axes.set_title(f"in favour of {caption(ours)}", fontsize="medium")
            frame(axes, assessment)
            view = (*axes.get_xlim(), *axes.get_ylim())
            across, up = _pixel_centres(*view[:2]), _pixel_centres(*view[2:])
            image = axes.imshow(
                np.ma.masked_less_equal(_lead(ours, theirs, across, up), 0),
                cmap=_shading(),
                norm=shades,
                extent=view,
                origin="lower",
                aspect="auto",
                interpolation="nearest",
                zorder=1,
            )
            draw_reference(axes, assessment)
            _draw_medians(axes, assessment)
        figure.colorbar(image, ax=panels, label="lead in the share of runs that attain a point")
        legend_below(figure, panels[0])


def surfaces(algorithm: AlgorithmScores) -> dict[str, Matrix]:
    """The corners of the best, median and worst surface, over the runs that have points."""
    runs = [np.array(run.values, np.float64) for run in algorithm.runs if run.values]
    if not runs:
        return {}
    sets = np.repeat(np.arange(len(runs)), [len(run) for run in runs])
    found = {}
    for name, (percentile, _) in _SURFACES.items():
        corners = moocore.eaf(np.concatenate(runs), sets, percentiles=[percentile])[:, :2]
        found[name] = np.unique(corners, axis=0)
    return found


def _lead(ours: AlgorithmScores, theirs: AlgorithmScores, across: Matrix, up: Matrix) -> Matrix:
    """For each grid point, the share of runs that attain it in ``ours``, less that in ``theirs``.

    Shares let unequal numbers of runs compare fairly. They are subtracted in whole numbers, since
    in floats 3/5 - 2/5 and 4/5 - 3/5 fall on either side of the edge between two shades.
    """
    our_runs, their_runs = len(ours.runs), len(theirs.runs)
    lead = attained(ours, across, up) * their_runs - attained(theirs, across, up) * our_runs
    return lead / (our_runs * their_runs)


def attained(algorithm: AlgorithmScores, across: Matrix, up: Matrix) -> Matrix:
    """How many runs attain each point of a grid, which has a row for each of ``up``."""
    counts = np.zeros((len(up), len(across)))
    for run in algorithm.runs:
        points = np.array([(-np.inf, np.inf), *run.values], np.float64)
        heights = points[np.searchsorted(points[:, 0], across, side="right") - 1, 1]
        counts += up[:, None] >= heights
    return counts


def _pixel_centres(low: float, high: float) -> Matrix:
    return low + (high - low) * (np.arange(_PIXELS) + 0.5) / _PIXELS


def _shading() -> Colormap:
    from matplotlib.colors import LinearSegmentedColormap

    return LinearSegmentedColormap.from_list("lead", ["#E4E4E4", "#505050"])


def _draw_medians(axes: Axes, assessment: Assessment) -> None:
    for algorithm, colour in zip(assessment.algorithms, cycle(COLOURS)):
        if (median := surfaces(algorithm).get("median")) is not None:
            name = f"median of {label(algorithm.name, 28)}"
            draw_staircase(axes, median, color=colour, linewidth=1.2, label=name)
