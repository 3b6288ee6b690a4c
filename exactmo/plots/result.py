"""The usual picture of each kind of result."""

from exactmo.core.errors import InputError
from exactmo.core.files import StrPath
from exactmo.core.front import Front
from exactmo.flowshop.schedule import Schedule
from exactmo.plots.front import plot_front
from exactmo.plots.gantt import plot_gantt


def draw(result: object, path: StrPath) -> None:
    if isinstance(result, Front):
        plot_front(result, path)
    elif isinstance(result, Schedule):
        plot_gantt(result, path)
    else:
        _draw_scores(result, path)


def _draw_scores(result: object, path: StrPath) -> None:
    """A function of its own, since these plots import moocore, which is slow to load."""
    from exactmo.plots.runs import plot_runs
    from exactmo.plots.study import plot_study
    from exactmo.validation.assessment import Assessment
    from exactmo.validation.study import Study

    if isinstance(result, Assessment):
        plot_runs(result, path)
    elif isinstance(result, Study):
        plot_study(result, path)
    else:
        raise InputError(f"there is no picture of a {type(result).__name__}")
