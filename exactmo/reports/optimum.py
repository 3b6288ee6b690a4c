"""The result of ``optimize`` for people. In the other formats it is a front of one point."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace

from exactmo.core.front import Front, Optimum
from exactmo.core.wording import number_text, percent_text
from exactmo.reports.front import decision_text, decision_title, front_report, source_line
from exactmo.reports.report import Report
from exactmo.reports.table import Table


def optimum_report(front: Front) -> Report:
    """For a front that is no optimum, its usual report."""
    report, optimum = front_report(front), front.ending.optimum
    if optimum is None:
        return report
    outcome = f"{front.instance.name}: {_status_line(front, optimum)}"
    return replace(report, text=lambda: _text(front, optimum), outcome=outcome)


def _text(front: Front, optimum: Optimum) -> Iterator[str | Table]:
    yield source_line(front.instance)
    yield aim_text(optimum, [front.objectives[axis] for axis in front.ending.maximized])
    yield _status_line(front, optimum)
    for point in front:
        yield ""
        sequence = decision_text(front.instance, point.sequence)
        yield Table(
            [*front.objectives, decision_title(front.instance)], [[*point.values, sequence]]
        )


def _status_line(front: Front, optimum: Optimum) -> str:
    seconds = front.stats.get("seconds")
    took = f" ({seconds:.2f} s)" if isinstance(seconds, int | float) else ""
    stopped = f"; stopped: {front.ending.reason}" if front.ending.reason else ""
    return f"{_verdict(front, optimum)}{took}{stopped}"


def aim_text(optimum: Optimum, maximized: Collection[str] = ()) -> str:
    weights = {name: weight for name, weight in optimum.weights.items() if weight}
    greatest = all(name in maximized for name in weights)
    terms = [
        f"{'+' if (name in maximized) == greatest else '-'} "
        + (name if weight == 1 else f"{number_text(weight)} * {name}")
        for name, weight in weights.items()
    ]
    line = f"{'maximize' if greatest else 'minimize'} {' '.join(terms).removeprefix('+ ')}"
    line += "".join(f", then {name}" for name in optimum.weights if name not in weights)
    limits = " and ".join(
        f"{name} {side} {number_text(cap)}"
        for side, caps in (("at most", optimum.at_most), ("at least", optimum.at_least or {}))
        for name, cap in caps.items()
    )
    return f"{line}, with {limits}" if limits else line


def _verdict(front: Front, optimum: Optimum) -> str:
    value, bound, side, best = optimum.value, optimum.lower_bound or 0, "lower", "least"
    if optimum.upper_bound is not None:
        bound, side, best = optimum.upper_bound, "upper", "greatest"
    if value is None:
        noun = "schedule" if front.instance.variables is None else "solution"
        what = "caps" if optimum.at_most or optimum.at_least or noun == "solution" else "rules"
        return f"infeasible: no {noun} meets the {what}" if front.complete else f"no {noun} found"
    if front.complete:
        return f"proven optimum: {number_text(value)}"
    if value == bound:
        return f"{best} value {number_text(value)}, but ties are not settled"
    gap = percent_text(front.ending.gap or 0)
    return f"not proven: best {number_text(value)}, {side} bound {number_text(bound)}, gap {gap}"
