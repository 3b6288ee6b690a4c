"""Gives an instance the setups that stand in another file, or on other sheets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from exactmo.core.account import Entry, Evidence, doubted, left_out, noted, taken
from exactmo.core.errors import InputError
from exactmo.core.scale import Number
from exactmo.documents.text import about, listed, quoted
from exactmo.flowshop.instance import (
    Instance,
    changed,
    check_setups_size,
    stated_attributes,
    stated_fields,
)
from exactmo.importers.instances import vocabulary
from exactmo.importers.instances.body import Line, Numbers
from exactmo.importers.instances.draft import Draft, Rows, accepted, counts_up, of_each_job
from exactmo.importers.instances.json_file import tidied
from exactmo.importers.instances.options import ReadOptions
from exactmo.importers.instances.setups.changeovers import ANY, FIRST, Changeovers
from exactmo.importers.instances.setups.matrices import DIRECTION, setups_of_rows
from exactmo.importers.instances.setups.source import SetupSource
from exactmo.importers.instances.table import units
from exactmo.importers.instances.table.columns import ColumnRoles
from exactmo.importers.instances.table.values import Amount, Cells
from exactmo.importers.instances.table.view import is_dash, label_key
from exactmo.importers.instances.vocabulary import Role

_Amounts = dict[tuple[str, str], Amount]


def with_setups(
    instance: Instance, draft: Draft, source: SetupSource, options: ReadOptions
) -> Instance:
    """``draft`` is what the instance was made of."""
    account: list[Entry] = []
    plain = options.get("time_unit") or draft.written_in or draft.unit
    with about(source.place):
        if "setups" not in options and _is_foreign(source, instance, draft):
            foreign = left_out("its from/to table", "its labels are those of no job")
            notes = [*instance.account, foreign.within(source.place)]
            return changed(instance, notes=notes, name=source.place)
        check_setups_size(instance.jobs, instance.machines)
        if instance.setups:
            account.append(doubted("on their machines, these setups replace those of the instance"))
        if source.tables:
            instance, setups = _of_tables(instance, draft, source.tables, plain, options, account)
        elif source.lists is not None:
            setups = tidied(source.lists, options.get("round_to"), depth=3)
        else:
            blocks = [
                (titles, _converted(Numbers(lines, options, 0).matrix(), plain, draft.unit))
                for titles, lines in _blocks(source.lines)
            ]
            setups = _of_blocks(instance, blocks, account)
    told = [entry.within(source.place) for entry in dict.fromkeys(account)]
    return changed(instance, setups=setups, notes=[*instance.account, *told], name=source.place)


def _is_foreign(source: SetupSource, instance: Instance, draft: Draft) -> bool:
    """As a table of distances is, on a sheet that nobody asked for."""
    titles = (title for table in source.tables for title in table.titles)
    if draft.families or any(vocabulary.mentions(title, Role.SETUP) for title in titles):
        return False
    return source.labels.isdisjoint(map(label_key, instance.job_names))


def _blocks(lines: Sequence[Line]) -> Iterator[tuple[list[str], list[Line]]]:
    """Each run of numbers, with the lines of text above it, the nearest first."""
    titles: list[str] = []
    for is_numeric, run in groupby(lines, lambda line: line.is_numeric):
        if is_numeric:
            yield titles, list(run)
        else:
            titles = [line.text for line in run][::-1]


def _of_blocks(
    instance: Instance, blocks: Sequence[tuple[list[str], Rows]], account: list[Entry]
) -> list[Rows]:
    """Bare numbers. A benchmark file has the size and the times before its setups."""
    jobs, count = instance.jobs, instance.jobs * instance.machines
    rows = [row for _, block in blocks for row in block]
    bare = not (blocks and blocks[0][0]) or any({len(b), *map(len, b)} != {jobs} for _, b in blocks)
    for head in (1, 2):
        size = [number for row in rows[:head] for number in row]
        if size == [jobs, instance.machines] and len(rows) == head + jobs + count:
            account.append(
                left_out("its size and times", "only setups are asked for", Evidence.FLAG)
            )
            rows, bare = rows[-count:], True
    if bare:
        setups, entry = setups_of_rows(rows, jobs, instance.machines, "its rows", Evidence.FLAG)
        account.append(entry)
        return setups
    setups = _so_far(instance)
    places = _machines([titles for titles, _ in blocks], instance.machine_names)
    for number, ((_, block), machines) in enumerate(zip(blocks, places, strict=True), 1):
        what = f"setups on {_told(machines, instance)}, {DIRECTION}"
        account.append(taken(f"matrix {number}", what, Evidence.FLAG, told=True))
        for machine in machines:
            setups[machine] = block
    return setups


def _so_far(instance: Instance) -> list[Rows]:
    return [*(instance.setups or [of_each_job([0] * instance.jobs)] * instance.machines)]


def _told(machines: Sequence[int], instance: Instance) -> str:
    names = listed(instance.machine_names[machine] for machine in machines)
    return "every machine" if len(machines) == instance.machines else names


def _of_tables(
    instance: Instance,
    draft: Draft,
    tables: Sequence[Changeovers],
    plain: str | None,
    options: ReadOptions,
    account: list[Entry],
) -> tuple[Instance, list[Rows]]:
    """The instance, in a smaller unit if the tables have one, and its setups.

    ``plain`` is the unit of the numbers that state none.
    """
    amounts = [_amounts(table, options, account) for table in tables]
    used = [amount for each in amounts for amount in each.values() if amount[0]]
    whole = all(number % 60 == 0 for number, own in used if own == units.CLOCK)
    unit, families = draft.unit or plain, draft.families
    stated = {unit, *(own or plain for _, own in used)}
    target = options.get("time_unit") or units.common_unit(stated, whole)
    account += units.conversions(stated, target)
    if target and (unit is None or any(own is None for _, own in used)):
        account.append(noted(f"took the numbers without a unit for {plain or target}"))
    if unit and unit != target:
        timed = ["times", "setups", *(a.field for a in stated_attributes(instance) if a.is_time)]
        fields = {name: _converted(getattr(instance, name), unit, target) for name in timed}
        for each, value in stated_fields(instance).items():
            fields[each.name] = each.with_times(value, lambda t: _converted(t, unit, target))
        instance = changed(instance, **fields)
    draft.unit = target
    setups = _so_far(instance)
    titles = [table.titles if table.machine is None else [table.machine] for table in tables]
    stated_machines = [table.machine for table in tables if table.machine is not None]
    places = _machines(titles, instance.machine_names, stated_machines)
    for table, read, machines in zip(tables, amounts, places, strict=True):
        times = {
            pair: accepted(
                units.convert(number, own or plain, target), None, options.get("round_to")
            )
            for pair, (number, own) in read.items()
        }
        for machine in machines:
            setups[machine] = _matrix(times, families or _names(table, instance), instance, machine)
        kind = "between families" if families else "of the jobs"
        what = f"setups {kind} on {_told(machines, instance)}{_example(times)}"
        part = f"the table from {table.view.place(*min(table.cells.values()))} on"
        account += [taken(part, what, Evidence.HEADER, told=True), *table.account]
    return instance, setups


def _amounts(table: Changeovers, options: ReadOptions, account: list[Entry]) -> _Amounts:
    """The filled cells. A dash is no setup, and on the diagonal so is a cross."""
    rows, columns = (sorted(set(each)) for each in zip(*table.cells.values(), strict=True))
    unit = next(filter(None, map(vocabulary.unit_in, table.titles)), None)
    cells = Cells(ColumnRoles(table.view.with_rows(rows), {}, columns), options)
    cells.units = dict.fromkeys(columns, unit)
    amounts: _Amounts = {}
    for (before, after), (row, column) in table.cells.items():
        text = table.view.cell(row, column)
        if is_dash(text) or (before == after and text in ("x", "X")):
            amounts[before, after] = 0, None
        elif text:
            amounts[before, after] = cells.read(row, column, cells.setup)
    account += cells.account
    return amounts


def _converted(value: Any, unit: str | None, target: str | None) -> Any:
    if unit == target:
        return value
    if isinstance(value, tuple | list):
        return [_converted(item, unit, target) for item in value]
    return value and units.convert(value, unit, target)


def _machines(
    titles: Sequence[Sequence[str]], names: Sequence[str], stated: Sequence[str] = ()
) -> list[Sequence[int]]:
    """Those that each table's titles name; else one table is for all, and several go in order.

    ``stated`` are labels that stand for a machine, so they must name one or count up.
    """
    named: list[Sequence[int]] = [
        next(filter(None, (vocabulary.machines_named(title, names) for title in each)), [])
        for each in titles
    ]
    taken = [machine for machines in named for machine in machines]
    if all(named) and len(set(taken)) == len(taken):
        return named
    if len(titles) == 1 and not stated:
        return [range(len(names))]
    in_order = all(machines in ([], [at], [at - 1]) for at, machines in enumerate(named))
    numbers = ["".join(vocabulary.words(each)[-1:]) for each in stated]
    if len(titles) == len(names) and in_order and counts_up(numbers):
        return [[machine] for machine in range(len(names))]
    nearest = listed(next(iter(each), "") for each in titles)
    raise InputError(
        f"the setups under {nearest} should each name other machines of {listed(names)}"
    )


def _names(table: Changeovers, instance: Instance) -> Sequence[str]:
    """The jobs as the table calls them: by name, or by number from 0 or 1."""
    labels = table.labels
    spellings = [instance.job_names]
    if len(labels) == instance.jobs:
        spellings += [tuple(map(str, range(first, first + len(labels)))) for first in (0, 1)]
    names = max(spellings, key=lambda each: len(labels.intersection(map(label_key, each))))
    if labels.isdisjoint(map(label_key, names)):
        raise InputError(
            f"its labels {listed(sorted(labels))} are neither the names of the jobs nor in any of "
            "their columns; name the column with --family-column, or give --setups none"
        )
    if len(set(map(label_key, names))) < len(names):
        raise InputError("the names of some jobs differ only in case or in leading zeros")
    return names


def _matrix(
    times: dict[tuple[str, str], Number], labels: Sequence[str], instance: Instance, machine: int
) -> Rows:
    """No setup is needed, and none is looked up, for a job that skips the machine."""
    keys = list(map(label_key, labels))
    jobs = [job for job, row in enumerate(instance.times) if row[machine] is not None]
    known = {label for pair in times for label in pair} - {FIRST}
    matrix: list[list[Number]] = [[0] * instance.jobs for _ in keys]
    for job in jobs:
        if keys[job] not in known:
            whose = f"job {quoted(instance.job_names[job])}"
            if not keys[job] or is_dash(keys[job]):
                raise InputError(
                    f"{whose} has no family, but visits {quoted(instance.machine_names[machine])}; "
                    "if the setups are for other machines, name those above the table"
                )
            raise InputError(f"there are no setups for {quoted(labels[job])}, of {whose}")
    for before in jobs:
        for after in jobs:
            pair = keys[before], keys[after]
            pair = (ANY, pair[1]) if (ANY, pair[1]) in times else pair
            if pair not in times and pair[0] != pair[1]:
                raise InputError(
                    f"the setup from {quoted(labels[before])} to {quoted(labels[after])} is "
                    "missing; write 0 if there is none"
                )
            matrix[before][after] = times.get(pair, 0)
        matrix[before][before] = times.get((FIRST, keys[before]), matrix[before][before])
    return matrix


def _example(times: dict[tuple[str, str], Number]) -> str:
    """One that shows which way the table was read, if that matters."""
    for (before, after), time in times.items():
        if times.get((after, before), time) != time:
            return f", such as {time} from {quoted(before)} to {quoted(after)}"
    return ""
