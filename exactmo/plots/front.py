"""A front in objective space: its points, its hull, and what is open and what is proven."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, product
from typing import TYPE_CHECKING, Any

from exactmo.core.errors import InputError
from exactmo.core.files import StrPath
from exactmo.core.front import Front, Point
from exactmo.core.scale import Number
from exactmo.core.staircase import Staircase
from exactmo.core.wording import counted, percent_text, values_text
from exactmo.plots.canvas import BLUE, GREY, ORANGE, label, picture, users_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARGIN = 0.06
_REACH = 4
_MOST_OBJECTIVES = 6


def plot_front(front: Front, path: StrPath) -> None:
    """More than two objectives are drawn pair by pair; with three, the other one is the colour."""
    pairs = _pairs(front)
    rows, columns = -(-len(pairs) // 3), min(len(pairs), 3)
    with picture(path, (7.0, 4.8) if len(pairs) == 1 else (13.0, 0.8 + 4 * rows)) as figure:
        figure.suptitle(_title(front))
        for position, pair in enumerate(pairs, 1):
            axes = figure.add_subplot(rows, columns, position)
            axes.grid()
            _draw(axes, front, pair)
        if front.open_boxes or (len(pairs) > 1 and front.points):
            figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)
        elif front.points:
            axes.legend(loc="best")


def draw_front(front: Front, given: Axes | None) -> Axes:
    """On a user's axes. A third objective is the colour."""
    pair = _pairs(front)[0]
    with users_axes(given) as axes:
        axes.set_title(_title(front), parse_math=False)
        _draw(axes, front, pair)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="best")
    return axes


def _pairs(front: Front) -> list[tuple[int, int]]:
    if len(front.objectives) not in range(2, _MOST_OBJECTIVES + 1):
        raise InputError(f"a picture of a front needs 2 to {_MOST_OBJECTIVES} objectives")
    return list(combinations(range(len(front.objectives)), 2))


def _draw(axes: Axes, front: Front, pair: tuple[int, int]) -> None:
    axes.set_xlabel(label(front.objectives[pair[0]]), parse_math=False)
    axes.set_ylabel(label(front.objectives[pair[1]]), parse_math=False)
    axes.locator_params(integer=True, min_n_ticks=2, nbins=7)
    if len(front.objectives) == 2:
        _draw_plane(axes, front)
    else:
        _draw_projection(axes, front, pair)


def _title(front: Front) -> str:
    title = f"{label(front.instance.name)}: {front.status} front, {counted(len(front), 'point')}"
    if isinstance(gap := front.ending.gap, int | float) and not front.complete:
        title += f", gap {percent_text(gap)}"
    return title


def _column(points: Sequence[Point], axis: int) -> list[float]:
    return [float(point.values[axis]) for point in points]


def _draw_plane(axes: Axes, front: Front) -> None:
    def mark(name: str, points: Sequence[Point], **style: Any) -> None:
        if points:
            size = 6 if len(front) <= 100 else 3
            style = {"linestyle": "none", "markersize": size, "zorder": 3, **style}
            axes.plot(_column(points, 0), _column(points, 1), label=name, **style)

    supported = [point for point in front if point.supported]
    others = [point for point in front if point.proven and not point.supported]
    unproven = [point for point in front if not point.proven]
    mark(
        "supported" if front.complete else "proven, supported",
        supported,
        marker="o",
        color=BLUE,
        zorder=4,
    )
    mark("not supported" if front.complete else "proven", others, marker="D", color=ORANGE)
    mark("not proven", unproven, marker="o", color=GREY, markerfacecolor="white")
    if front.complete and len(supported) > 1:
        mark("convex hull", supported, color=BLUE, linestyle="--", linewidth=1, zorder=2)
    if front.open_boxes:
        _draw_open_boxes(axes, front)
        _draw_frontier(axes, front)


def _draw_open_boxes(axes: Axes, front: Front) -> None:
    """Boxes may reach far beyond the points, so the view is cut and the legend gives the bounds."""
    from matplotlib.patches import Rectangle

    bounds = []
    for axis, limits in enumerate(("xlim", "ylim")):
        if axis in front.ending.maximized:
            bounds.append(max(box.upper[axis] for box in front.open_boxes))
        else:
            bounds.append(min(box.lower[axis] for box in front.open_boxes))
        if front.points:
            axes.set(**{limits: _view(_column(front.points, axis), float(bounds[axis]))})
    for index, box in enumerate(front.open_boxes):
        left, bottom, right, top = map(float, (*box.lower, *box.upper))
        name = None if index else f"open boxes, bounded by {values_text(bounds)}"
        size = right - left, top - bottom
        axes.add_patch(Rectangle((left, bottom), *size, color="#FBE8BF", linewidth=0.5, label=name))
    axes.autoscale_view()


def _draw_frontier(axes: Axes, front: Front) -> None:
    """The staircase that no solution passes: along the open boxes, and through proven points."""
    signs = [-1 if axis in front.ending.maximized else 1 for axis in (0, 1)]

    def minimised(values: Sequence[Number]) -> tuple[float, float]:
        return signs[0] * float(values[0]), signs[1] * float(values[1])

    ends = [minimised(point.values) for point in front]
    for box in front.open_boxes:
        ends += map(minimised, product(*zip(box.lower, box.upper, strict=True)))
    steps: list[tuple[float, float]] = []
    for x, y in sorted(ends):
        if not steps or y < steps[-1][1]:
            steps.append((x, y))
    right, top = map(max, zip(*ends, strict=True))
    path = [(steps[0][0], top), *steps, (right, steps[-1][1])]
    axes.plot(
        *([signs[axis] * corner[axis] for corner in path] for axis in (0, 1)),
        drawstyle="steps-post",
        color=ORANGE,
        linewidth=1.2,
        label=f"proven {'' if front.ending.maximized else 'lower '}frontier",
    )


def _view(values: Sequence[float], bound: float) -> tuple[float, float]:
    """Axis limits that hold the values, extended towards the bound by a few times their range."""
    low, high = min(values), max(values)
    if spread := high - low:
        bound = min(max(bound, low - _REACH * spread), high + _REACH * spread)
    low, high = min(low, bound), max(high, bound)
    margin = _MARGIN * (high - low) or 1.0
    return low - margin, high + margin


def _draw_projection(axes: Axes, front: Front, pair: tuple[int, int]) -> None:
    """The points that no other beats in this pair alone are joined by a line."""
    first, second = (_column(front.points, axis) for axis in pair)
    style: dict[str, Any] = {"s": 18 if len(front) <= 300 else 8, "zorder": 3}
    if len(front.objectives) == 3:
        (third,) = {0, 1, 2} - set(pair)
        dots = axes.scatter(first, second, c=_column(front.points, third), **style)
        axes.figure.colorbar(dots, ax=axes, location="top", label=label(front.objectives[third]))
    else:
        axes.scatter(first, second, color=BLUE, **style)
    across, up = (-1 if axis in front.ending.maximized else 1 for axis in pair)
    steps = Staircase((across * x, up * y) for x, y in zip(first, second, strict=True)).steps
    if steps:
        path = [across * x for x, _ in steps], [up * y for _, y in steps]
        axes.step(*path, where="post", color=GREY, linewidth=1, label="best in this pair")
