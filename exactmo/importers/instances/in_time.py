"""Adds what needs an instance's calendar and names: its stops, its breaks and its past."""

from __future__ import annotations

from dataclasses import replace

from exactmo.core.account import Entry, doubted
from exactmo.core.errors import InputError
from exactmo.documents.text import listed
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.reading import Reading
from exactmo.importers.instances.draft import Draft
from exactmo.importers.instances.options import REPLAN_OPTIONS, ReadOptions, declined
from exactmo.importers.instances.previous import read_previous
from exactmo.importers.instances.replanning import replanned
from exactmo.importers.instances.side_tables import SideTables
from exactmo.importers.instances.stops import (
    Clock,
    Machines,
    doubts_on_lags,
    machine_calendars,
    to_the_horizon,
    with_stops,
)
from exactmo.importers.instances.vocabulary import Status


def placed_in_time(
    instance: Instance,
    reading: Reading,
    draft: Draft,
    tables: SideTables | None,
    options: ReadOptions,
    given: ReadOptions,
    place: str,
) -> tuple[Instance, Reading]:
    """``given`` are the user's options, and ``options`` those with the tables' calendar."""
    account: list[Entry] = []
    clock = Clock(reading, options, tables or SideTables())
    instance.name = place
    try:
        if calendars := machine_calendars(clock, given, Machines.of(instance, reading), account):
            reading = replace(reading, machine_calendars=calendars)
            clock = replace(clock, reading=reading)
        instance = with_stops(instance, clock, account)
        if any(name in options and not declined(options, name) for name in REPLAN_OPTIONS):
            previous = read_previous(options["previous"]) if "previous" in options else None
            instance, reading = replanned(instance, previous, draft.statuses, clock, account)
        elif begun := [name for name, each in draft.statuses.items() if each is Status.STARTED]:
            advice = "--previous and --now keep what has begun"
            account.append(doubted(f"planned {listed(begun)} in full, though started; {advice}"))
        instance = to_the_horizon(instance, clock)
    except InputError as error:  # that of an ``Instance`` has the place already
        raise InputError(f"{place}: {str(error).removeprefix(f'{place}: ')}") from None
    entries = [*account, *doubts_on_lags(instance, reading)]
    instance.account += tuple(entry for entry in entries if entry not in instance.account)
    return instance, reading
