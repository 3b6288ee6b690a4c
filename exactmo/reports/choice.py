"""A choice for people and spreadsheets."""

from __future__ import annotations

from collections.abc import Iterator

from exactmo.core.wording import counted, named_values, number_text
from exactmo.decision.compromise import Choice, Rating
from exactmo.documents.choice import choice_document
from exactmo.reports.front import decision_text, decision_title, source_line
from exactmo.reports.report import Report
from exactmo.reports.table import Cell, Table

_DISTANCES = {"sum": "sum", "euclidean": "Euclidean length", "max": "maximum"}


def choice_report(choice: Choice) -> Report:
    return Report(
        document=lambda: choice_document(choice),
        text=lambda: _text(choice),
        sheet=lambda: _sheet(choice),
        outcome=_outcome(choice),
        sources=[choice.front.instance],
    )


def _outcome(choice: Choice) -> str:
    front, best = choice.front, choice.best
    line = f"{front.instance.name}: {_verdict(choice)}"
    if best is None:
        return line
    return f"{line}, with {named_values(zip(front.objectives, best.point.values, strict=True))}"


def _verdict(choice: Choice) -> str:
    front, best = choice.front, choice.best
    if best is None:
        return f"no choice: every point of this {front.status} front is vetoed"
    return f"chosen: point {best.number} of {len(front)} on this {front.status} front"


def _text(choice: Choice) -> Iterator[str | Table]:
    front, best = choice.front, choice.best
    yield source_line(front.instance)
    yield _verdict(choice)
    if best is None:
        yield ""
        yield _vetoes(choice)
        return
    yield f"rule: {_rule(choice, best)}"
    if vetoed := sum(bool(rating.vetoed_by) for rating in choice.ratings):
        yield f"vetoed: {counted(vetoed, 'point')}"
    yield ""
    yield _objectives(choice, best)
    yield ""
    yield f"{decision_title(front.instance)}: {decision_text(front.instance, best.point.sequence)}"


def _rule(choice: Choice, best: Rating) -> str:
    preferences = choice.preferences
    unit = "as a share of its range" if preferences.normalize else "in its own units"
    distance = f"least {_DISTANCES[preferences.distance]} of the weighted deviations, each {unit}"
    if best.satisfaction is None:
        return f"{distance} ({best.distance:.6g})"
    return f"greatest satisfaction ({best.satisfaction:.4f}); among equals, the {distance}"


def _objectives(choice: Choice, best: Rating) -> Table:
    preferences = choice.preferences
    header = ["objective", "value", "ideal", "deviation", "weight"]
    rows: list[list[Cell]] = []
    for axis, name in enumerate(choice.front.objectives):
        values = best.point.values[axis], choice.ideal[axis], best.deviations[axis]
        rows.append([name, *values, preferences.weights[axis]])
    if preferences.by_satisfaction:
        header += ["indifference", "nil", "veto", "satisfaction"]
        for row, limit, level in zip(rows, preferences.thresholds, best.satisfactions, strict=True):
            row += [limit.indifference, limit.nil, limit.veto, level] if limit else [None] * 4
    return Table(header, rows)


def _vetoes(choice: Choice) -> Table:
    """For each point, by how much it passes each veto: what the user would have to concede."""
    objectives = choice.front.objectives
    vetoes = [limit.veto if limit else None for limit in choice.preferences.thresholds]
    rows: list[list[Cell]] = []
    for rating in choice.ratings:
        reasons = (
            f"{name} deviates by {number_text(deviation)}, veto {number_text(veto)}"
            for name, deviation, veto in zip(objectives, rating.deviations, vetoes, strict=True)
            if veto is not None and name in rating.vetoed_by
        )
        rows.append([rating.number, *rating.point.values, "; ".join(reasons)])
    return Table(["#", *objectives, "vetoed because"], rows)


def _sheet(choice: Choice) -> Table:
    """Every point, the chosen one first."""
    front = choice.front
    header = ["point", "chosen", *front.objectives]
    header += [
        f"{name} {what}" for what in ("deviation", "satisfaction") for name in front.objectives
    ]
    return Table(
        [*header, "satisfaction", "distance", "vetoed", "sequence"],
        [
            [
                *(rating.number, rating is choice.best, *rating.point.values),
                *(*rating.deviations, *rating.satisfactions, rating.satisfaction),
                *(rating.distance, bool(rating.vetoed_by)),
                decision_text(front.instance, rating.point.sequence),
            ]
            for rating in sorted(choice.ratings, key=lambda rating: rating is not choice.best)
        ],
    )
