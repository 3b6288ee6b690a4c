"""The summary of a batch: one row for each instance."""

from __future__ import annotations

from collections.abc import Sequence

from exactmo.core.front import Front
from exactmo.documents.batch import FIELDS, batch_document, summary
from exactmo.reports.report import Report
from exactmo.reports.table import Table


def batch_report(fronts: Sequence[Front]) -> Report:
    table = Table(FIELDS, list(map(summary, fronts)))
    return Report(
        document=lambda: batch_document(fronts),
        text=lambda: [table],
        sheet=lambda: table,
        sources=[front.instance for front in fronts],
    )
