"""Makes one instance of the times, a jobs file, setups from elsewhere, and the user's word."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

from exactmo.core.account import Evidence, left_out, noted, notes_of
from exactmo.core.errors import InputError
from exactmo.core.wording import date_text
from exactmo.documents.text import about
from exactmo.flowshop.attributes import RELEASE
from exactmo.flowshop.fields import fitted_counts
from exactmo.flowshop.instance import Instance, stated_attributes, stated_fields
from exactmo.flowshop.reading import Reading
from exactmo.flowshop.schedule import stage_lanes
from exactmo.importers.instances.draft import Draft
from exactmo.importers.instances.options import (
    COLUMN_OPTIONS,
    FIELD_OPTIONS,
    REPLAN_OPTIONS,
    STOP_OPTIONS,
    TIME_OPTIONS,
    ReadOptions,
    declined,
    refuse,
    setups_file,
)
from exactmo.importers.instances.record import check_kept, reading_of

if TYPE_CHECKING:
    from exactmo.importers.instances.setups.source import SetupSource
    from exactmo.importers.instances.side_tables import SideTables

_SIDE_OPTIONS = {*STOP_OPTIONS, *REPLAN_OPTIONS}
_AMENDING = {"jobs_file", "setups", "variant", "release_column", "family_column", "parallel"}
_AMENDING |= {*TIME_OPTIONS, *_SIDE_OPTIONS, *FIELD_OPTIONS}
_START = "time counts from"


def assemble(
    read_times: Callable[[ReadOptions], Draft],
    options: ReadOptions,
    place: str,
    name: str,
    setups: SetupSource | None = None,
    tables: SideTables | None = None,
    before: Reading | None = None,
) -> Instance:
    """Messages begin with ``place``. ``setups`` and ``tables`` are those that came with the times.

    ``before`` is the reading of an instance that is amended.
    """
    if setups_file(options):
        from exactmo.importers.instances.setups.source import read_setups

        setups = read_setups(options)
    given = options
    if (tables and tables.account) or not _SIDE_OPTIONS.isdisjoint(options):
        draft, options, tables = _with_side_tables(read_times, options, setups, tables, place)
    else:
        draft, tables = _with_jobs(read_times, options, setups, place), None
    if declined(options, "release_column") and RELEASE in draft.attributes:
        del draft.attributes[RELEASE]
        draft.account.append(left_out("the release dates", "as asked", Evidence.FLAG))
    if declined(options, "setups") and draft.setups:
        draft.setups = None
        draft.account.append(left_out("the setups", "as asked", Evidence.FLAG))
    if (places := options.get("round_to")) is not None:
        draft.account.append(noted(f"rounded to {places} decimal places"))
    fields: dict[str, Any] = {each.field: values for each, values in draft.attributes.items()}
    fields |= draft.rules | {k: value for k, value in options.items() if k in FIELD_OPTIONS}
    instance = Instance(
        draft.times,
        setups=draft.setups,
        variant=options.get("variant") or draft.variant,
        name=place,
        job_names=draft.job_names,
        machine_names=draft.machine_names,
        notes=draft.account,
        **fields,
    )
    if setups:
        from exactmo.importers.instances.setups.join import with_setups

        with about(place):
            instance = with_setups(instance, draft, setups, options)
    with about(place):
        reading = reading_of(draft, options, given, place)
        if before:
            reading = replace(
                reading,
                machine_calendars=before.machine_calendars,
                earlier=before.earlier,
                earlier_copies=before.earlier_copies,
            )
        if calendar := reading.calendar:
            latest = reading.seconds(instance.time_scale.to_user(instance.shop.horizon))
            calendar.begins(latest)  # refuses a date past the year 9999 before any search
            start = calendar.begins(0)
            instance.account += (noted(f"{_START} {date_text(start)}, {calendar.hours_text()}"),)
    if tables or instance.lags or reading.machine_calendars or draft.statuses:
        from exactmo.importers.instances.in_time import placed_in_time

        instance, reading = placed_in_time(instance, reading, draft, tables, options, given, place)
    instance.name, instance.reading = draft.name or name, reading
    instance.notes = notes_of(instance.account)
    return instance


def _with_side_tables(
    read_times: Callable[[ReadOptions], Draft],
    given: ReadOptions,
    setups: SetupSource | None,
    tables: SideTables | None,
    place: str,
) -> tuple[Draft, ReadOptions, SideTables]:
    """Dates are counted in the shop's working time, to which the tables add."""
    from exactmo.importers.instances.side_tables import SideTables
    from exactmo.importers.instances.stops import Machines, own_shifts, with_calendar

    tables = tables or SideTables()
    with about(place):
        tables.take_flags(given)
        options = with_calendar(tables, given)
    draft = _with_jobs(read_times, options, setups, place)
    if "shifts" not in options:  # round the clock, unless it turns out that no machine works so
        names = draft.machine_names or [f"M{n}" for n in range(1, len(draft.times[0]) + 1)]
        with about(place):
            counts = fitted_counts(draft.rules.get("parallel"), len(names))
            machines = Machines(names, stage_lanes(names, counts, draft.joined))
            all_own = len(own_shifts(tables, machines)) == sum(counts)
        if all_own:
            options = with_calendar(tables, given, all_own)
            draft = _with_jobs(read_times, options, setups, place)
    draft.account += tables.account
    return draft, options, tables


def _with_jobs(
    read_times: Callable[[ReadOptions], Draft],
    options: ReadOptions,
    setups: SetupSource | None,
    place: str,
) -> Draft:
    """The times and all that is known of each job. Its family is found by the setups' labels."""
    given = options
    if setups and setups.tables:
        given = {"family_column": setups.labels, **options}
    else:
        refuse(options, ["family_column"], "a shop with no from/to table of setups")
    if "jobs_file" in options:
        from exactmo.importers.instances.jobs_file import with_jobs_file

        draft = with_jobs_file(read_times, given)
    else:
        draft = read_times(given)
    with about(place):
        if draft.families is None and not declined(options, "family_column"):
            refuse(options, ["family_column"], "times that stand in no table")
    if "parallel" in options:
        from exactmo.importers.instances.parallel import take_flag

        with about(f"{place}: --parallel"):
            take_flag(draft, cast(list[str], options["parallel"]))
    return draft


def amended(instance: Instance, options: ReadOptions, built_in: bool) -> Instance:
    """An instance that has no file, with what the options add to it or take from it."""
    before, same_time = instance.reading, options.keys().isdisjoint(TIME_OPTIONS)

    def read_times(options: ReadOptions) -> Draft:
        if built_in:
            what = f"the built-in instance {instance.name}"
            refuse(options, [*COLUMN_OPTIONS, "jobs_in", "pick"], what)
        refuse(options, ["release_column"], "an Instance")
        numbered = instance.job_names == tuple(f"J{job + 1}" for job in range(instance.jobs))
        return Draft(
            instance.times,
            {**stated_attributes(instance)},
            None if numbered else instance.job_names,
            instance.machine_names,
            account=[entry for entry in instance.account if not entry.text.startswith(_START)],
            setups=instance.setups,
            variant=instance.variant,
            unit=before.unit,
            dated=before.dated,
            due_dates=before.due_dates,
            joined=before.joined,
            calendar=before.calendar if same_time else None,
            rules={each.name: value for each, value in stated_fields(instance).items()},
        )

    if _AMENDING.isdisjoint(options):
        read_times(options)
        return instance
    kept: Any = {name: before.options[name] for name in TIME_OPTIONS if name in before.options}
    if before.calendar and "machine_shifts" in options:
        raise InputError(f"{instance.name}: for other shifts of a machine, read its file again")
    if "parallel" in options and (before.machine_calendars or before.earlier_copies):
        raise InputError(f"{instance.name}: for other numbers of machines, read its file again")
    result = assemble(read_times, kept | options, instance.name, instance.name, before=before)
    with about(instance.name):
        check_kept(before, result.reading)
    every = {**before.options, **result.reading.options}
    result.reading = replace(result.reading, path=before.path, options=every)
    return result
