"""The verdict on a proof file."""

from __future__ import annotations

from collections.abc import Iterator

from exactmo.core.front import Optimum
from exactmo.core.wording import counted, number_text
from exactmo.documents.front import source_document
from exactmo.documents.json_text import header
from exactmo.documents.proof import Statement, statement_document
from exactmo.proofs.verification import Verification
from exactmo.reports.front import source_line
from exactmo.reports.optimum import aim_text
from exactmo.reports.report import Report
from exactmo.reports.table import Table

FORMAT = "exactmo-verification"
VERSION = 1


def verification_report(result: Verification) -> Report:
    row = [result.instance.name, result.verdict, _detail(result)]
    return Report(
        lambda: _document(result),
        lambda: _text(result),
        lambda: Table(["instance", "verdict", "detail"], [row]),
        outcome=f"{result.instance.name}: {result.verdict}: {_detail(result)}",
        sources=[result.instance],
    )


def _document(result: Verification) -> dict[str, object]:
    return {
        **header(FORMAT, VERSION),
        "instance": source_document(result.instance),
        "verdict": result.verdict,
        "reason": result.reason,
        **(statement_document(result.statement) if result.statement else {}),
        "stats": result.stats,
    }


def _text(result: Verification) -> Iterator[str | Table]:
    yield source_line(result.instance)
    yield f"{result.verdict}: {_detail(result)} ({result.stats['seconds']:.2f} s)"
    if result.statement and result.statement.points:
        yield ""
        yield Table(result.statement.objectives, [each.values for each in result.statement.points])


def _detail(result: Verification) -> str | None:
    return _in_words(result.statement) if result.statement else result.reason


def _in_words(statement: Statement) -> str:
    names, points = statement.objectives, counted(len(statement.points), "point")
    gap = f"{number_text(100 * statement.gap).rstrip('0').rstrip('.')}%" if statement.gap else None
    if statement.weights is None or statement.at_most is None:
        if gap:
            return f"each Pareto point has one of {points} within {gap} of it in both objectives"
        return f"the complete front has {points}"
    caps = {name: c for name, c in zip(names, statement.at_most, strict=True) if c is not None}
    aim = aim_text(Optimum(dict(zip(names, statement.weights, strict=True)), caps, None, None))
    if not statement.points:
        return f"{aim}: no schedule meets the caps"
    return f"{aim}: this point is {f'within {gap} of the optimum' if gap else 'optimal'}"
