"""Schedules as one HTML page that needs no network. The scripts beside this file draw it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from string import Template
from typing import Any

from exactmo.core.front import Front
from exactmo.core.scale import Scale
from exactmo.core.wording import number_text, printable
from exactmo.decision.compromise import Choice
from exactmo.decision.floors import Floors
from exactmo.decision.moves import moves_of
from exactmo.decision.plan import baselines_of
from exactmo.flowshop.calendar import SECONDS
from exactmo.flowshop.data import Variant
from exactmo.flowshop.distributed import speed_row, speeds_of
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.pauses import lag_end
from exactmo.flowshop.schedule import JOB_COLOURS, Schedule, due_dates, lanes
from exactmo.reports.account import caveats
from exactmo.reports.assurance import front_assurance, plan_assurance
from exactmo.reports.changes import moves_table, moves_text
from exactmo.reports.front import size_text
from exactmo.reports.operations import operations_header
from exactmo.reports.table import Table, for_people
from exactmo.reports.worth import always_late, comparison, measures

MAX_OPERATIONS = 1_000_000  # over all of a page's plans

_SCRIPTS = ("timetable.js", "elements.js", "front.js", "gantt.js", "page.js")
_GIVEN = "This order of the jobs was given, so the page claims no proof for it."
_ZOOMS = 7  # zoom levels of the Gantt chart, each twice as wide as the last
_MARKS = 10  # ticks on the time axis, before zooming


def front_page(
    instance: Instance, front: Front, choice: Choice | None = None, number: int = 1
) -> str:
    """It opens with the point of that number, from 1, which the ``choice`` has picked if any."""
    shown = _spread(len(front), MAX_OPERATIONS // (instance.jobs * instance.machines), number)
    plans, floors = [], Floors(instance, front)
    for at in shown:
        point, vetoes = front[at - 1], choice.ratings[at - 1].vetoed_by if choice else ()
        title = f"Plan {at} of {len(front)}" + (" (chosen)" if choice and at == number else "")
        plans.append(
            {
                "number": at,
                "title": f"{title}, vetoed by {', '.join(vetoes)}" if vetoes else title,
                "values": list(map(number_text, point.values)),
                "proven": point.proven,
                "proof": plan_assurance(floors, point),
                **_laid_out(Schedule(instance, point.sequence)),
            }
        )
    remarks = front_assurance(floors)
    if len(shown) < len(front):
        remarks += f" To stay small, this page holds {len(shown):,} of them."
    more = {"objectives": front.objectives, "first": shown.index(number), "remarks": remarks}
    return _page(instance, plans, {**more, "isFront": True, "alwaysLate": always_late(floors)})


def schedule_page(schedule: Schedule) -> str:
    plan = {
        "number": 1,
        "title": "Plan",
        "values": list(map(number_text, schedule.values.values())),
        "proven": False,
        "proof": " ".join(
            [_GIVEN, *(f"It breaks a rule: {each}." for each in schedule.broken_rules)]
        ),
        **_laid_out(schedule),
    }
    more = {"objectives": list(schedule.values), "first": 0, "remarks": "", "isFront": False}
    return _page(schedule.instance, [plan], more)


def _spread(count: int, most: int, kept: int) -> list[int]:
    """Up to ``most`` of the numbers from 1 to ``count``, evenly, and ``kept`` among them."""
    if count <= most:
        return list(range(1, count + 1))
    return sorted({kept, *(1 + (count - 1) * at // max(most - 2, 1) for at in range(most - 1))})


def _laid_out(schedule: Schedule) -> dict[str, Any]:
    """Each operation as lengths, which are short to write. A list of zeros is left out.

    Its machine idles, is set up and waits for the job. The operation lasts its time and an extra,
    such as a pause. Then the job holds the machine, or has a lag. Idling counts from the
    stage's last job in the sequence, so with parallel machines it may be negative.
    """
    instance, shop = schedule.instance, schedule.instance.shop
    free = [0] * shop.machines
    names = "idles", "setups", "waits", "extras", "holds", "lags", "copies", "speeds"
    speeds = speeds_of(shop, schedule.sequence)
    rows, timed = [], list(shop.timed(schedule.sequence))
    for each in timed:
        for machine, begin, ready, start, end, left, copy in each.stays:
            lag = instance.lags[each.job][machine] if instance.lags else 0
            over = lag and lag_end(shop.breaks, end, int(instance.time_scale.to_solver(lag)), True)
            over = each.end if machine == each.stays[-1].machine else over or end
            extra = end - start - shop.times[each.job][machine]
            speed = speed_row(shop, speeds[each.job])[machine]
            before = begin - free[machine], ready - begin, start - ready
            rows.append((*before, extra, left - end, over - end, copy, speed))
            free[machine] = left
    plan: dict[str, Any] = {
        "sequence": schedule.sequence,
        "makespan": max(each.end for each in timed),
        "totalSetup": sum(each.setup for each in timed),
    }
    plan |= {name: n for name, n in zip(names, zip(*rows, strict=True), strict=True) if any(n)}
    if instance.power:
        plan["energy"] = number_text(schedule.values[Objective.ENERGY])
    if instance.reading.earlier:
        moves = moves_of(schedule)
        plan |= {"changes": moves_text(moves), "moves": _texts(moves_table(instance, moves))}
    return plan


def _texts(table: Table) -> dict[str, object]:
    return {"header": table.header, "rows": [list(map(for_people, row)) for row in table.rows]}


def _page(instance: Instance, plans: Sequence[dict[str, Any]], more: dict[str, object]) -> str:
    import base64
    import hashlib
    import html
    import json

    horizon = max(max(plan["makespan"] for plan in plans), 1)
    data = {**_shop(instance), **_time_axis(instance, horizon), **more, "plans": plans}
    data["comparison"] = _comparison(instance)
    script = "\n".join(['"use strict";', *map(_file, _SCRIPTS)])
    return Template(_file("page.html")).substitute(
        title=html.escape(printable(instance.name)),
        about=html.escape(_about(instance)),
        caveats="".join(
            f'<li class="{level}">{html.escape(printable(f"{level}: {text}"))}</li>'
            for level, text in caveats([instance.source])
        ),
        style=_file("page.css"),
        # With no "<" in it, no name can end the element that holds it.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        script=script,
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _comparison(instance: Instance) -> dict[str, object]:
    """The script adds the row of the plan that is shown, in the same ``measures``."""
    table = comparison(instance, baselines_of(instance))
    return _texts(table) | {"measures": measures(instance)}


def _file(name: str) -> str:
    return Path(__file__).with_name(name).read_text("utf-8")


def _about(instance: Instance) -> str:
    reading = instance.reading
    variant = "" if instance.variant == Variant.BUFFERED else f", {instance.variant}"
    text = f"{size_text(instance.source)}{variant}."
    if instance.source.speed_per:
        text += f" One speed for each {instance.source.speed_per}."
    if reading.calendar:
        text += f" Working time: {reading.calendar.hours_text()}."
    names = list(lanes(instance).values())
    for machine, own in reading.machine_calendars.items():
        text += f" {printable(names[machine])}: {own.hours_text()}."
    return f"{text} Times are in {reading.duration_unit}." if reading.unit else text


def _shop(instance: Instance) -> dict[str, object]:
    shop = instance.shop
    return {
        "jobs": list(map(printable, instance.job_names)),
        "machines": list(map(printable, instance.machine_names)),
        "lanes": [(*lane, printable(name)) for lane, name in lanes(instance).items()],
        "times": list(map(_where_given, instance.times, shop.times)),
        "due": instance.due and _where_given(instance.due, shop.due),
        "release": shop.release if any(shop.release) else None,
        "weights": shop.weights,
        "weightedScale": _scale(instance.scale(Objective.WEIGHTED_TARDINESS)),
        "deadlines": shop.deadlines,
        "stops": [shop.stops[stage][copy] for stage, copy in lanes(instance)],
        "now": shop.now,
        "lastLags": [
            instance.reading.seconds(row[route[-1]])
            for row, route in zip(instance.lags or (), shop.routes, strict=False)
        ],
        "scale": _scale(instance.time_scale),
        "factories": instance.factories,
        "speeds": instance.speeds and list(map(number_text, instance.speeds)),
        "lateTitle": instance.reading.titled("late by"),
        "colours": JOB_COLOURS,
        "csv": {
            "header": operations_header(instance),
            "jobs": _csv_cells(instance.job_names),
            "machines": _csv_cells(instance.machine_names),
        },
    }


def _scale(scale: Scale) -> dict[str, int]:
    return {"unit": scale.unit, "places": scale.places}


def _where_given(given: Iterable[object], whole: Iterable[int]) -> list[int | None]:
    return [None if each is None else number for each, number in zip(given, whole, strict=True)]


def _csv_cells(names: Iterable[str]) -> list[str]:
    return [Table([name], []).csv().removesuffix("\n") for name in names]


def _time_axis(instance: Instance, horizon: int) -> dict[str, object]:
    reading, scale = instance.reading, instance.time_scale
    axis: dict[str, object] = {
        "horizon": horizon,
        "zooms": _ZOOMS,
        "unit": reading.unit,
        "seconds": SECONDS[reading.unit or "seconds"],
        "axis": reading.unit or "time",
    }
    if reading.calendar is None:
        return axis
    end, dates = scale.to_user(horizon), due_dates(instance)
    stretches = reading.calendar.stretches(reading.seconds(end))
    return axis | {
        "axis": "working time" if reading.calendar.has_breaks else "",
        "stretches": [(worked, _since_1970(moment)) for worked, moment in stretches],
        "dueDates": [date and _since_1970(date) for date in dates or ()],
        "marks": [
            [(time * scale.unit, text) for time, text in reading.marks(end, _MARKS << zoom)]
            for zoom in range(_ZOOMS)
        ],
    }


def _since_1970(moment: datetime) -> int:
    return (moment - datetime(1970, 1, 1)) // timedelta(seconds=1)
