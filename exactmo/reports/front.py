"""A front for people and spreadsheets: its status, its points, and what is still open."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from exactmo.core.details import details_of
from exactmo.core.front import Front, OpenBox, Point, Source
from exactmo.core.space import Decision
from exactmo.core.wording import counted, number_text, percent_text
from exactmo.documents.front import front_document
from exactmo.flowshop.sequences import details_text, sequence_text
from exactmo.reports.report import Report
from exactmo.reports.table import Cell, Table

MAX_BOXES_SHOWN = 10
MAX_POINTS_SHOWN = 40  # of a front with speeds, which may have thousands


def front_report(front: Front) -> Report:
    return Report(
        document=lambda: front_document(front),
        text=lambda: front_text(front),
        sheet=lambda: front_sheet(front),
        runs=lambda: [[point.values for point in front]],
        outcome=f"{front.instance.name}: {_status_line(front)}",
        sources=[front.instance],
    )


def source_line(source: Source) -> str:
    if source.variables is not None:
        return f"{source.name}: {counted(len(source.variables), 'variable')}"
    if source.jobs is None or source.machines is None:
        return source.name
    speeds = f", one speed for each {source.speed_per}" if source.speed_per else ""
    return f"{source.name}: {size_text(source)}{speeds}"


def size_text(source: Source) -> str:
    jobs, machines = counted(source.jobs or 0, "job"), source.machines or 0
    if not source.parallel:
        return f"{jobs}, {counted(machines, 'machine')}"
    return f"{jobs}, {sum(source.parallel):,} machines in {counted(machines, 'stage')}"


def decision_title(source: Source) -> str:
    return "variables" if source.jobs is None else "sequence"


def decision_text(source: Source, decision: Decision) -> str:
    """A sequence by its jobs' names, or those of a model's variables that are not zero."""
    if source.variables:
        named = source.named(decision).items()
        return " ".join(f"{name}={number_text(value)}" for name, value in named if value) or "all 0"
    if source.jobs is None:
        return " ".join(map(str, decision))
    return sequence_text(decision, source.job_names, source.speeds)


def front_sheet(front: Front) -> Table:
    """One row for each sequence. The status is a column, since a CSV file has no other place.

    A model's solution has its bare integers as a sequence, and then a column for each variable.
    """
    source = front.instance
    bare = replace(source, variables=None)
    marks = "status", "proven", "supported", "truncated"
    return Table(
        [*front.objectives, *marks, "sequence", *(source.variables or ())],
        [
            [
                *point.values,
                *(front.status, point.proven, point.supported, point.truncated),
                decision_text(bare, sequence) + details_text(sequence),
                *source.named(sequence).values(),
            ]
            for point in front
            for sequence in point.sequences
        ],
    )


def front_text(front: Front) -> Iterator[str | Table]:
    yield source_line(front.instance)
    yield _status_line(front)
    if front.points:
        yield ""
        yield _points_table(front)
    if (shown := len(shown_points(front))) < len(front):
        yield ""
        yield f"These are {shown} of the points, evenly spread. JSON, CSV and --plot have them all."
    if front.points and details_text(front[0].sequence):
        details = details_of(front[0].sequence)
        yield ""
        yield f"A sequence alone is not its schedule: JSON and CSV add its {' and '.join(details)}."
    if any(point.truncated for point in front):
        yield ""
        yield "A count with + is cut short: that point may have more schedules than are listed."
    if front.open_boxes:
        yield from _open_boxes(front)


def _status_line(front: Front) -> str:
    points = counted(len(front), "point")
    if front.status == "approximate":
        line = f"approximate front: {points}, none proven"
    elif front.status == "partial":
        line = f"partial front: {points}, {sum(point.proven for point in front)} proven"
    elif not front.points:
        line = "complete front: no points, since the problem is infeasible"
    else:
        line = f"complete front: {points}, {sum(bool(p.supported) for p in front)} supported"
    if _lists_ties(front):
        line += f", {counted(sum(len(point.sequences) for point in front), 'schedule')}"
    if isinstance(gap := front.ending.gap, int | float) and not front.complete:
        line += f", gap {percent_text(gap)}"
    if effort := ", ".join(_effort(front)):
        line += f" ({effort})"
    if reason := front.ending.reason:
        line += f"; stopped: {reason}"
    return line


def _effort(front: Front) -> Iterator[str]:
    stats = front.stats
    if "method" in stats:
        yield str(stats["method"])
    for noun in ("subproblem", "evaluation"):
        if isinstance(count := stats.get(f"{noun}s"), int):
            yield counted(count, noun)
    if isinstance(seconds := stats.get("seconds"), int | float):
        yield f"{seconds:.2f} s"


def _lists_ties(front: Front) -> bool:
    return any(point.truncated or len(point.sequences) > 1 for point in front)


def shown_points(front: Front) -> Sequence[int]:
    """The indices of those that a table for people lists."""
    if not front.instance.speeds or len(front) <= MAX_POINTS_SHOWN:
        return range(len(front))
    return [(len(front) - 1) * at // (MAX_POINTS_SHOWN - 1) for at in range(MAX_POINTS_SHOWN)]


def _points_table(front: Front) -> Table:
    """Only the marks that tell the points apart get a column."""
    marks: dict[str, list[Cell]] = {}
    if front.status == "partial":
        marks["proven"] = [point.proven for point in front]
    if any(point.supported is not None for point in front):
        marks["supported"] = ["?" if p.supported is None else p.supported for p in front]
    if _lists_ties(front):
        marks["schedules"] = [_tie_count(point) for point in front]
    rows: list[list[Cell]] = []
    for index in shown_points(front):
        point = front[index]
        cells: list[Cell] = [index + 1, *point.values, *(mark[index] for mark in marks.values())]
        for sequence in point.sequences:
            rows.append([*cells, decision_text(front.instance, sequence)])
            cells = [None] * len(cells)
    return Table(["#", *front.objectives, *marks, decision_title(front.instance)], rows)


def _tie_count(point: Point) -> str:
    return f"{len(point.sequences)}{'+' if point.truncated else ''}"


def _open_boxes(front: Front) -> Iterator[str | Table]:
    boxes = front.open_boxes
    yield ""
    title = f"{counted(len(boxes), 'open box', 'open boxes')}, where unknown Pareto points may lie"
    shown = min(len(boxes), MAX_BOXES_SHOWN)
    yield f"{title}:" if shown == len(boxes) else f"{title}, joined into {shown} (JSON has each):"
    axes = range(len(front.objectives))
    ends = [len(boxes) * part // shown for part in range(shown + 1)]
    yield Table(
        front.objectives,
        [[_span(boxes[start:end], axis) for axis in axes] for start, end in pairwise(ends)],
    )


def _span(boxes: Sequence[OpenBox], axis: int) -> str:
    lower, upper = min(box.lower[axis] for box in boxes), max(box.upper[axis] for box in boxes)
    return f"[{number_text(lower)}, {number_text(upper)})"
