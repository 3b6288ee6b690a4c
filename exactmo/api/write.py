"""``exactmo.write``: any result to a file, as ``-o`` writes it."""

from __future__ import annotations

from exactmo.core.errors import InputError
from exactmo.core.files import StrPath, check_writable
from exactmo.core.front import Front
from exactmo.decision.compromise import Choice
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.schedule import Schedule
from exactmo.formats.choice_report import choice_report
from exactmo.formats.front_report import front_report
from exactmo.formats.instances.write import instance_report
from exactmo.formats.report import Report, choose_format
from exactmo.formats.schedule_report import schedule_report
from exactmo.plots.canvas import is_picture
from exactmo.plots.front import plot_front
from exactmo.plots.gantt import plot_gantt


def write(result: object, path: StrPath, *, format: str | None = None) -> None:
    """Saves what another call returned. The file is replaced whole or not at all.

    The extension sets the format, as for ``-o``; with none it is JSON. A front or a schedule is
    drawn if the extension is ``.png``, ``.svg`` or ``.pdf``.
    """
    if format is None and is_picture(path) and isinstance(result, Front):
        plot_front(result, path)
    elif format is None and is_picture(path) and isinstance(result, Schedule):
        plot_gantt(result, path)
    else:
        report = _report(result)
        format = choose_format(format, path, report.formats, default="json")
        check_writable(path)
        report.save(path, format)


def _report(result: object) -> Report:
    match result:
        case Front():
            return front_report(result)
        case Instance():
            return instance_report(result)
        case Schedule():
            return schedule_report(result)
        case Choice():
            return choice_report(result)
    raise InputError(f"write takes a result of exactmo, not {type(result).__name__}")
