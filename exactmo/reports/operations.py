"""The table of a schedule's operations, for CSV, xlsx and the page."""

from __future__ import annotations

from exactmo.core.scale import Number
from exactmo.core.wording import number_text
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.schedule import Schedule, choices, due_dates, moments
from exactmo.reports.table import Cell, Table


def operations_header(instance: Instance) -> list[str]:
    due_at = ["due_at"] if instance.due and instance.reading.calendar else []
    fields = *choices(instance), *moments(instance)
    return ["position", "job", "machine", *fields, *due_header(instance), *due_at]


def operations_table(schedule: Schedule) -> Table:
    """A job's due date and tardiness stand on its last operation only, so that the column sums."""
    instance = schedule.instance
    header, dates = operations_header(instance), due_dates(instance)
    fields = *choices(instance), *moments(instance)
    rows: list[list[Cell]] = []
    for position, route in enumerate(schedule.routes, 1):
        for each in route:
            names = instance.job_names[each.job], instance.machine_names[each.machine]
            row: list[Cell] = [position, *names, *(getattr(each, name) for name in fields)]
            if each is route[-1]:
                row += due_cells(schedule, each.job) + ([dates[each.job]] if dates else [])
            rows.append(row + [None] * (len(header) - len(row)))
    return Table(header, rows)


def chosen_columns(schedule: Schedule) -> dict[str, list[Cell]]:
    """Each job's factory, named as in a chart, and its speed; along the sequence."""
    instance, routes, columns = schedule.instance, schedule.routes, dict[str, list[Cell]]()
    if instance.factories:
        columns["factory"] = [f"F{(route[0].factory or 0) + 1}" for route in routes]
    if instance.speed_per:
        columns["speed"] = ["/".join(number_text(each.speed or 0) for each in r) for r in routes]
    elif instance.speeds:
        columns["speed"] = [route[0].speed for route in routes]
    return columns


def length(instance: Instance, time: Number) -> Number:
    """A sum or a difference of times, without the error of their rounding."""
    scale = instance.time_scale
    return scale.to_user(round(scale.to_solver(time)))


def due_header(instance: Instance) -> list[str]:
    return [] if instance.due is None else ["due", "tardiness"]


def due_cells(schedule: Schedule, job: int) -> list[Cell]:
    due, tardiness = schedule.instance.due, schedule.tardiness
    return [] if due is None or tardiness is None else [due[job], tardiness[job]]
