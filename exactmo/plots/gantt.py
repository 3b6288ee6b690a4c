"""A Gantt chart: a row for each machine, and below those each job against its dates."""

from __future__ import annotations

from decimal import Decimal
from functools import lru_cache
from itertools import cycle
from typing import TYPE_CHECKING, Any

from exactmo.core.files import StrPath
from exactmo.core.scale import Number
from exactmo.core.wording import date_text, number_text
from exactmo.flowshop.data import Variant
from exactmo.flowshop.schedule import JOB_COLOURS, Operation, Schedule, lane_of, lanes
from exactmo.plots.canvas import GREY, RED, label, picture

if TYPE_CHECKING:
    from collections.abc import Sequence

    from matplotlib.axes import Axes

_WIDTH = 9.8  # the width of the bars' panel; this and the three heights below are in inches
_MACHINE_ROW = 0.42
_JOB_ROW = 0.2
_LINE = 0.11  # one line of a bar's label
_BAR_FONT = 7
_LONGEST_NAME = 200
_MAX_NAMED_ROWS = 60
_CENTRED: dict[str, Any] = {"ha": "center", "va": "center", "linespacing": 1, "in_layout": False}


def plot_gantt(schedule: Schedule, path: StrPath) -> None:
    instance, rows = schedule.instance, _rows(schedule)
    with picture(path) as figure:
        start, end = _time_span(schedule)
        labels, numbered = _bar_labels(schedule, inches_per_unit=_WIDTH / (end - start))
        with_jobs = numbered or instance.due is not None or any(instance.shop.release)
        with_jobs |= bool(instance.lags or instance.deadlines)
        heights = [_MACHINE_ROW * min(max(len(rows), 2), 25)]
        if with_jobs:
            heights.append(_JOB_ROW * min(max(instance.jobs, 4), _MAX_NAMED_ROWS))
        panels = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)
        top, bottom = panels[0, 0], panels[-1, 0]
        values = (f"{name} {number_text(value)}" for name, value in schedule.values.items())
        variant = "" if instance.variant == Variant.BUFFERED else f" ({instance.variant})"
        figure.suptitle(label(instance.name, 100) + variant)
        top.set_title(",  ".join(values), fontsize=9, wrap=True)
        top.set_xlim(start, end)
        top.tick_params(labelbottom=True)
        _draw_machines(top, schedule)
        for each, text, angle in labels:
            middle = float(each.start + each.end) / 2
            top.text(
                middle, rows[lane_of(each)], text, rotation=angle, fontsize=_BAR_FONT, **_CENTRED
            )
        _draw_lost_time(top, schedule)
        _draw_skips(top, schedule)
        _draw_stops(top, schedule)
        if with_jobs:
            _draw_jobs(bottom, schedule, numbered)
            _draw_due_dates(bottom, schedule)
            _draw_rules(bottom, schedule)
        for at, axes in enumerate(figure.axes if instance.now else ()):
            axes.axvline(
                float(instance.now or 0), c="black", ls="--", lw=1, label=None if at else "now"
            )
        _mark_time(bottom, schedule, end)
        names = (name.get_text() for axes in figure.axes for name in axes.get_yticklabels())
        margin = max(_inches(name, 9) for name in names) + 0.6
        figure.set_size_inches(_WIDTH + margin, sum(heights) + 1.7)
        if any(axes.get_legend_handles_labels()[0] for axes in figure.axes):
            figure.legend(loc="outside lower center", ncols=8, fontsize=9)


def _rows(schedule: Schedule) -> dict[tuple[int, int], int]:
    return {lane: row for row, lane in enumerate(lanes(schedule.instance))}


def _time_span(schedule: Schedule) -> tuple[float, float]:
    """A due date far outside the schedule would squeeze the bars; it is drawn at the edge."""
    makespan = float(schedule.values["makespan"]) or 1.0
    due = [float(date) for date in schedule.instance.due or () if date is not None]
    start = max(min([0.0, *due]), -0.25 * makespan)
    end = min(max([makespan, *due]), 1.25 * makespan)
    return 1.04 * start, 1.01 * end


def _mark_time(axes: Axes, schedule: Schedule, end: float) -> None:
    """Time between shifts takes no room."""
    reading = schedule.instance.reading
    if reading.calendar is None:
        axes.set_xlabel(reading.unit or "time")
        return
    marks = reading.marks(Decimal(end), 10)
    axes.set_xticks([time for time, _ in marks], [text for _, text in marks])
    for each in axes.figure.axes:
        each.tick_params(axis="x", labelsize=8)
    start = date_text(reading.calendar.begins(0))
    axes.set_xlabel(f"from {start}, {reading.calendar.hours_text()}", fontsize=9, wrap=True)


def _draw_machines(axes: Axes, schedule: Schedule) -> None:
    instance = schedule.instance
    crowded = instance.jobs > 100
    colours = dict(zip(schedule.sequence, cycle(JOB_COLOURS)))
    rows = {lane: list[Operation]() for lane in lanes(instance)}
    for operation in schedule.operations:
        rows[lane_of(operation)].append(operation)
    for machine, operations in enumerate(rows.values()):
        bars = [(float(each.start), float(each.end - each.start)) for each in operations]
        edge = 0 if crowded else 0.6
        faces = [colours[each.job] for each in operations]
        axes.broken_barh(
            bars, (machine - 0.4, 0.8), facecolors=faces, edgecolor="white", linewidth=edge
        )
    _name_rows(axes, list(lanes(instance).values()), fontsize=9)


def _bar_labels(
    schedule: Schedule, inches_per_unit: float
) -> tuple[list[tuple[Operation, str, int]], bool]:
    """Each label that fits, with its angle, and whether any is a job's place in the sequence."""
    instance, labels, numbered = schedule.instance, [], False
    for position, route in enumerate(schedule.routes if len(lanes(instance)) <= 25 else (), 1):
        name = label(instance.job_names[route[0].job], _LONGEST_NAME)
        for each in route:
            inches = float(each.end - each.start) * inches_per_unit
            fitted = _fitted(name, inches)
            if not fitted and instance.jobs <= _MAX_NAMED_ROWS and len(name) > 4:
                fitted = _fitted(f"#{position}", inches)
                numbered |= bool(fitted)
            if fitted:
                labels.append((each, *fitted))
    return labels, numbered


def _fitted(name: str, inches: float) -> tuple[str, int] | None:
    """The label and its angle: horizontal on up to three lines, else vertical, else None."""
    if inches < _LINE:
        return None
    lines = [""]
    for word in name.split(" "):
        longer = f"{lines[-1]} {word}".lstrip()
        if lines[-1] and _inches(longer) > inches - 0.04:
            lines.append(word)
        else:
            lines[-1] = longer
    if len(lines) <= 3 and max(map(_inches, lines)) <= inches - 0.04:
        return "\n".join(lines), 0
    return (name, 90) if _inches(name) <= 0.8 * _MACHINE_ROW else None


@lru_cache(maxsize=4096)
def _inches(text: str, size: int = _BAR_FONT) -> float:
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font = FontProperties(size=size)
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] / 72


def _draw_lost_time(axes: Axes, schedule: Schedule) -> None:
    """Setups, and the time for which a finished job holds its machine."""
    operations, rows = schedule.operations, _rows(schedule)
    setups = [(rows[lane_of(each)], each.setup_start, each.setup_end) for each in operations]
    blocked = [(rows[lane_of(each)], each.end, each.leave or each.end) for each in operations]
    _draw_spans(axes, setups, 0.25, label="setup", fc=GREY)
    _draw_spans(axes, blocked, 0.25, label="blocked", fc="white", hatch="/////")


def _draw_stops(axes: Axes, schedule: Schedule) -> None:
    """Over the bars, so that an operation is seen to pause."""
    rows = list(_rows(schedule).values())
    stops = [(rows[at], first, last) for at, first, last in schedule.stops]
    _draw_spans(axes, stops, 0.48, label="stop", fc="#FFFFFFCC", hatch="xxxx", zorder=2)


def _draw_rules(axes: Axes, schedule: Schedule) -> None:
    lags = [
        (row, each.end, schedule.lag_end_of(each))
        for row, route in enumerate(schedule.routes)
        for each in route
    ]
    _draw_spans(axes, lags, 0.35, label="lag", fc="white", hatch="....")
    deadlines, (_, right) = schedule.instance.deadlines or (), axes.get_xlim()
    dates = enumerate(deadlines[job] for job in schedule.sequence if deadlines)
    if shown := {row: float(date) for row, date in dates if date is not None and date <= right}:
        axes.plot([*shown.values()], [*shown], "|", color=RED, ms=10, mew=2.5, label="deadline")


def _draw_spans(
    axes: Axes, spans: Sequence[tuple[int, Number, Number]], half: float, **look: Any
) -> None:
    """Each is a row, a start and an end; ``half`` is half of their height."""
    from matplotlib.collections import PolyCollection

    boxes = [
        [(float(x), row + y) for x, y in ((a, -half), (b, -half), (b, half), (a, half))]
        for row, a, b in spans
        if b > a
    ]
    if boxes:
        axes.add_collection(PolyCollection(boxes, ec=GREY, lw=0.4, **look), autolim=False)


def _draw_skips(axes: Axes, schedule: Schedule) -> None:
    """A mark in the job's colour, where it passes the machine by."""
    marks = [
        (float(next((each.start for each in route if each.machine > at), route[-1].end)), at, face)
        for route, face in zip(schedule.routes, cycle(JOB_COLOURS))
        for at, time in enumerate(schedule.instance.times[route[0].job])
        if time is None
    ]
    if marks:
        times, machines, faces = zip(*marks, strict=True)
        rows = _rows(schedule)
        above = [rows[machine, 0] - 0.42 for machine in machines]
        axes.scatter(times, above, 24, faces, marker="v", ec="black", lw=0.5, label="skipped")


def _draw_jobs(axes: Axes, schedule: Schedule, numbered: bool) -> None:
    instance = schedule.instance
    rows = range(instance.jobs)
    starts = [float(route[0].start) for route in schedule.routes]
    lengths = [float(route[-1].end - route[0].start) for route in schedule.routes]
    axes.barh(rows, lengths, height=0.7, left=starts, color=JOB_COLOURS)
    for row in rows if numbered else ():
        axes.text(
            1.005,
            row,
            f"#{row + 1}",
            transform=axes.get_yaxis_transform(),
            va="center",
            fontsize=_BAR_FONT,
        )
    if instance.release and any(instance.release):
        dates = [float(instance.release[job]) for job in schedule.sequence]
        axes.plot(dates, rows, "o", mec="black", mfc="white", ms=4, clip_on=False, label="release")
    _name_rows(axes, [instance.job_names[job] for job in schedule.sequence], fontsize=8)


def _draw_due_dates(axes: Axes, schedule: Schedule) -> None:
    instance = schedule.instance
    if instance.due is None:
        return
    left, right = axes.get_xlim()
    ends = [float(schedule.completions[job]) for job in schedule.sequence]
    given = enumerate(instance.due[job] for job in schedule.sequence)
    due = {row: float(date) for row, date in given if date is not None}
    if late := [row for row in due if ends[row] > due[row]]:
        spans = [due[row] for row in late], [ends[row] for row in late]
        axes.hlines(late, *spans, color=RED, linewidth=1.6, label="tardiness")
    shown = {row: min(max(date, left), right) for row, date in due.items()}
    for marker, name, chosen in (
        ("D", "due date", [row for row in due if shown[row] == due[row]]),
        (">", "due later still", [row for row in due if shown[row] < due[row]]),
        ("<", "due earlier still", [row for row in due if shown[row] > due[row]]),
    ):
        if chosen:
            dates = [shown[row] for row in chosen]
            axes.plot(dates, chosen, marker, color="black", ms=3.5, clip_on=False, label=name)


def _name_rows(axes: Axes, names: Sequence[str], fontsize: int) -> None:
    rows = range(0, len(names), -(-len(names) // _MAX_NAMED_ROWS))
    axes.set_yticks(rows, [label(names[row], _LONGEST_NAME) for row in rows], fontsize=fontsize)
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x")
