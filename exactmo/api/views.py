"""The ``Views`` behind a result's own methods. Reports and plots are imported on first use."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

    from exactmo.core.front import Front
    from exactmo.reports.report import Report


def frame(result: object) -> DataFrame:
    return _report(result).sheet().frame()


def outcome(result: object) -> str:
    return _report(result).outcome


def html(result: object) -> str:
    return _report(result).for_notebook()


def plot(front: Front, ax: Axes | None) -> Axes:
    from exactmo.plots.front import draw_front

    return draw_front(front, ax)


def _report(result: object) -> Report:
    from exactmo.api.write import report_of

    return report_of(result)
