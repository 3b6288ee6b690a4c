"""An instance on its way out: our CSV, our JSON, or a table for people."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from exactmo.core.errors import InputError
from exactmo.core.scale import Number
from exactmo.documents.instance import instance_document
from exactmo.flowshop.instance import Instance, stated_attributes, stated_fields
from exactmo.flowshop.schedule import lane_stops, lanes, rule_text
from exactmo.flowshop.shop import Feature, Rule
from exactmo.reports.account import account_table
from exactmo.reports.front import size_text
from exactmo.reports.report import Report
from exactmo.reports.table import Cell, Table


def instance_report(instance: Instance, machine_header: Callable[[str], str]) -> Report:
    """``machine_header`` gives the header under which a machine's name is read back."""

    def sheet() -> Table:
        check_format_holds(instance, "csv")
        return _table(instance, machine_header)

    outcome = f"{instance.name}: {summary(instance)}"
    return Report(
        document=lambda: instance_document(instance),
        text=lambda: [
            outcome,
            "",
            _table(instance, machine_header),
            *_setups(instance),
            *_rules(instance),
            *_choices(instance),
            *_account(instance),
        ],
        sheet=sheet,
        outcome=outcome,
    )


def summary(instance: Instance) -> str:
    parts = [size_text(instance.source)]
    parts += ["no due dates"] if instance.due is None else []
    parts += (f"{each.name}s" for each in stated_attributes(instance))
    return ", ".join(dict.fromkeys([*parts, *instance.shop.features]))


def beyond_a_sheet(instance: Instance) -> list[str]:
    """What a table with a row for each job has no place for."""
    unlisted = Feature.SETUPS, Feature.BLOCKING, Feature.NO_WAIT
    titles = (each.title for each in stated_fields(instance))
    return [*(each for each in instance.shop.features if each in unlisted), *titles]


def check_format_holds(instance: Instance, format: str) -> None:
    if format not in ("json", "table") and (lost := beyond_a_sheet(instance)):
        raise InputError(f"CSV, TSV and xlsx cannot hold {' or '.join(lost)}; write JSON")


def _table(instance: Instance, machine_header: Callable[[str], str]) -> Table:
    """The project's own layout: ``job``, the machines in order, then the jobs' attributes."""
    attributes = stated_attributes(instance)
    machines = map(machine_header, instance.machine_names)
    jobs = zip(instance.job_names, instance.times, *attributes.values(), strict=True)
    return Table(
        ["job", *machines, *(attribute.header for attribute in attributes)],
        [
            [name, *("-" if n is None else n for n in (*times, *more))]
            for name, times, *more in jobs
        ],
    )


def _choices(instance: Instance) -> Iterator[str | Table]:
    """The factories, and each speed with its power."""
    if instance.factories:
        yield from ("", f"each job is made in one of {instance.factories} such factories")
    if instance.speeds or instance.power:
        speeds = instance.speeds or (1,)
        rows: list[list[Cell]] = [
            [speed, instance.power[at] if instance.power else None]
            for at, speed in enumerate(speeds)
        ]
        rows += [["idle", instance.idle_power]] * bool(instance.idle_power)
        yield from ("", f"one speed for each {instance.speed_per or 'job'}")
        yield Table(["speed", "power"], rows)


def _account(instance: Instance) -> Iterator[str | Table]:
    if (parts := account_table(instance.account)).rows:
        yield from ("", parts)
    if instance.notes:
        yield from ("", *instance.notes)


def _rules(instance: Instance) -> Iterator[str | Table]:
    jobs, machines = instance.job_names, instance.machine_names
    rules = [Rule(second, first) for first, second in instance.precedence or ()]
    rules += (Rule(job) for job, date in enumerate(instance.deadlines or ()) if date is not None)
    names = lanes(instance)
    stops = ((names[lane], own) for lane, own in lane_stops(instance).items())
    lags = zip(jobs, instance.lags or (), strict=False)
    tables = (
        Table(["rule"], [[rule_text(instance, rule)] for rule in rules]),
        Table(["stage", "machines"], list(zip(machines, instance.parallel or (), strict=False))),
        Table(["lag after", *machines], [[job, *row] for job, row in lags]),
        Table(["downtime", "from", "to"], [[name, *s] for name, own in stops for s in own]),
        Table(
            ["fixed", "on", "start", "end"],
            [
                [jobs[job], names[at, copy[0] if copy else 0], start, end]
                for job, at, *copy, start, end in instance.fixed or ()
            ],
        ),
    )
    for table in tables:
        if table.rows:
            yield from ("", table)


def _setups(instance: Instance) -> Iterator[str | Table]:
    """Each matrix once, under the machines that have it."""
    machines: dict[tuple[tuple[Number, ...], ...], list[str]] = {}
    for name, matrix in zip(instance.machine_names, instance.setups or (), strict=False):
        machines.setdefault(matrix, []).append(name)
    for matrix, names in machines.items():
        if any(map(any, matrix)):
            rows = zip(instance.job_names, matrix, strict=True)
            yield from ("", f"setups on {', '.join(names)}; the diagonal is for the first job")
            yield Table(["from/to", *instance.job_names], [[job, *row] for job, row in rows])
