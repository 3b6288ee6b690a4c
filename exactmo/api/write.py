"""``exactmo.write``: any result to a file, as ``-o`` writes it."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, TypeGuard

from exactmo.api.read import report_of_instance
from exactmo.core.errors import InputError
from exactmo.core.files import StrPath, check_writable
from exactmo.core.front import Front
from exactmo.decision.compromise import Choice
from exactmo.decision.plan import Plan
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.schedule import Schedule
from exactmo.plots.canvas import is_picture
from exactmo.plots.result import draw
from exactmo.proofs.verification import Verification
from exactmo.reports.certificate import certificate_report
from exactmo.reports.choice import choice_report
from exactmo.reports.optimum import optimum_report
from exactmo.reports.plan import plan_report
from exactmo.reports.report import Report, choose_format
from exactmo.reports.runs import runs_report
from exactmo.reports.schedule import schedule_report
from exactmo.reports.verification import verification_report
from exactmo.validation.certificate import Certificate

if TYPE_CHECKING:
    from exactmo.validation.assessment import Assessment
    from exactmo.validation.study import Study


def write(result: object, path: StrPath, *, format: str | None = None) -> None:
    """Saves what another call returned. The file is replaced whole or not at all.

    The extension sets the format, as for ``-o``; with none it is JSON. A front, a schedule, an
    assessment or a study is drawn if the extension is ``.png``, ``.svg`` or ``.pdf``.
    """
    if format is None and is_picture(path):
        draw(result, path)
        return
    if isinstance(result, Front) and (format or Path(path).suffix[1:]).lower() == "html":
        raise InputError("a page needs the instance too; give solve or plan this path as output")
    report = report_of(result)
    format = choose_format(format, path, report.formats, default="json")
    check_writable(path)
    report.save(path, format)


def report_of(result: object) -> Report:
    match result:
        case Front():
            return optimum_report(result)
        case [Front() as first, *rest]:
            return runs_report([first, *(_run_like(first, other) for other in rest)])
        case Instance():
            return report_of_instance(result)
        case Plan():
            return plan_report(result)
        case Schedule():
            return schedule_report(result)
        case Choice():
            return choice_report(result)
        case Certificate():
            return certificate_report(result)
        case Verification():
            return verification_report(result)
        case _ if _is_assessment(result):
            from exactmo.reports.assessment import assessment_report

            return assessment_report(result)
        case _ if _is_study(result):
            from exactmo.reports.study import study_report

            return study_report(result)
    raise InputError(f"write takes a result of exactmo, not {type(result).__name__}")


def _run_like(first: Front, other: object) -> Front:
    problem = first.instance, first.objectives
    if not isinstance(other, Front) or (other.instance, other.objectives) != problem:
        raise InputError("one file holds runs of one instance and objectives; write each alone")
    return other


def _is_assessment(result: object) -> TypeGuard[Assessment]:
    """Asked last, since it loads numpy and moocore."""
    from exactmo.validation.assessment import Assessment

    return isinstance(result, Assessment)


def _is_study(result: object) -> TypeGuard[Study]:
    from exactmo.validation.study import Study

    return isinstance(result, Study)
