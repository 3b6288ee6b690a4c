"""Several runs of one heuristic, in the layouts that ``assess`` reads back."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from exactmo.core.front import Front
from exactmo.core.wording import counted
from exactmo.documents.runs import runs_document
from exactmo.reports.front import front_sheet, front_text
from exactmo.reports.report import Report
from exactmo.reports.table import Table


def runs_report(fronts: Sequence[Front]) -> Report:
    return Report(
        document=lambda: runs_document(fronts),
        text=lambda: _text(fronts),
        sheet=lambda: _sheet(fronts),
        runs=lambda: [[point.values for point in front] for front in fronts],
        outcome=_outcome(fronts),
        sources=[fronts[0].instance],
    )


def _outcome(fronts: Sequence[Front]) -> str:
    points = [point for front in fronts for point in front]
    return (
        f"{fronts[0].instance.name}: {counted(len(fronts), 'run')} with "
        f"{counted(len(points), 'point')}, {sum(point.proven for point in points) or 'none'} proven"
    )


def _text(fronts: Sequence[Front]) -> Iterator[str | Table]:
    for number, front in enumerate(fronts, 1):
        if number > 1:
            yield ""
        yield f"run {number} of {len(fronts)}, seed {front.stats.get('seed')}"
        yield from front_text(front)


def _sheet(fronts: Sequence[Front]) -> Table:
    sheets = [front_sheet(front) for front in fronts]
    return Table(
        ["run", *sheets[0].header],
        [[number, *row] for number, sheet in enumerate(sheets, 1) for row in sheet.rows],
    )
