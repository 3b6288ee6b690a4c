"""Decides what each column is."""

from __future__ import annotations

import re
from collections.abc import Sequence, Set
from dataclasses import dataclass, field, replace

from exactmo.core.account import Evidence
from exactmo.core.errors import InputError
from exactmo.core.options import flag
from exactmo.documents.text import about, find_item, quoted
from exactmo.flowshop.attributes import ATTRIBUTES, DUE, RELEASE, WEIGHT, Attribute
from exactmo.importers.instances import vocabulary
from exactmo.importers.instances.draft import counts_up
from exactmo.importers.instances.options import (
    ATTRIBUTE_OPTIONS,
    RULE_OPTIONS,
    ReadOptions,
    declined,
    refuse,
)
from exactmo.importers.instances.table.dates import is_date
from exactmo.importers.instances.table.setup_columns import column_of_families, machines_of_setups
from exactmo.importers.instances.table.totals import is_row_sum
from exactmo.importers.instances.table.units import is_duration
from exactmo.importers.instances.table.view import TableView, is_dash, is_value, label_key
from exactmo.importers.instances.vocabulary import Role, role_of

Meaning = Role | Attribute | None

# Its cells are read as due dates are, but an instance keeps it among its rules.
DEADLINE = replace(DUE, field="deadlines", name="deadline", header="deadline")

_SINGLE: dict[str, Role | Attribute] = {
    "job_column": Role.JOB,
    "family_column": Role.FAMILY,
    **ATTRIBUTE_OPTIONS,
    "deadline_column": DEADLINE,
    "quantity_column": Role.QUANTITY,
    "status_column": Role.STATUS,
    "predecessor_column": Role.PRECEDENCE,
}
_ROWS_SAMPLED = 10
_UNIT_BESIDE = re.compile(r"(\D{0,3}?) ?[-+]?\d[\d., ]*(\D{0,4})")


class NoTimesError(InputError):
    """A table may still hold the jobs' attributes."""


@dataclass
class ColumnRoles:
    """The use of each column. What is ``free`` in the end is left out.

    Attributes:
        single: the columns of the names and the attributes; None if the user says none.
        setups: the column of setups for each column of times that has one.
        lags: the columns of waiting that holds no machine.
        flagged: the columns that a flag names, to use or to ignore.
        settled: the evidence for the machines, if a flag or the layout names them.
    """

    view: TableView
    labels: dict[int, str]
    machines: list[int] = field(default_factory=list)
    single: dict[Role | Attribute, int | None] = field(default_factory=dict)
    setups: dict[int, int] = field(default_factory=dict)
    lags: list[int] = field(default_factory=list)
    flagged: set[int] = field(default_factory=set)
    settled: Evidence | None = None

    def label(self, column: int) -> str:
        return self.labels.get(column, "")

    def name(self, column: int) -> str:
        return quoted(self.label(column)) if self.label(column) else self.view.column_name(column)

    def used(self) -> set[int]:
        single = (column for column in self.single.values() if column is not None)
        return {*self.machines, *self.setups.values(), *self.lags, *single}

    def free(self) -> list[int]:
        taken = self.used() | self.flagged
        return [column for column in self.view.columns if column not in taken]

    def texts(self) -> list[int]:
        """The free columns that hold words."""
        return [at for at in self.free() if any(t[:1].isalpha() for t in self.view.column(at))]

    def attributes(self) -> dict[Attribute, int]:
        every = (*ATTRIBUTES, DEADLINE)
        return {each: at for each in every if (at := self.single.get(each)) is not None}

    def by_quantity(self) -> list[int]:
        """The machines whose cells are times per piece or rates, if there is a quantity."""
        if self.single.get(Role.QUANTITY) is None:
            return []
        return [at for at in self.machines if vocabulary.goes_by_quantity(self.label(at))]

    def cells(self, role: Role) -> list[str] | None:
        column = self.single.get(role)
        return None if column is None else self.view.column(column)


def assign_columns(
    view: TableView,
    labels: dict[int, str],
    options: ReadOptions,
    machines: Sequence[int] | None = None,
    with_rules: bool = False,
) -> ColumnRoles:
    """The user's word goes first, then the headers' meaning, then what the cells hold.

    ``machines`` are the columns of times where the layout settles them. Only ``with_rules`` are
    there columns of lags, statuses and predecessors.
    """
    if not with_rules:
        refuse(options, RULE_OPTIONS, "a table without a row of times for each job")
    columns = ColumnRoles(view, labels)
    _take_flagged(columns, options)
    if columns.machines:
        columns.settled = Evidence.FLAG
    elif machines is not None:
        free = set(columns.free())
        columns.machines, columns.settled = [at for at in machines if at in free], Evidence.HEADER
    roles = {column: _role(columns, column) for column in columns.free()}
    _take_job(columns, roles)
    _take_deadline(columns, roles)
    _take_attributes(columns, roles)
    if with_rules:
        _take_rules(columns, roles, not declined(options, "lag_columns"))
    _take_families(columns, options.get("family_column"))
    if not columns.settled:
        _take_machines(columns, roles)
    _take_quantity(columns, roles)
    if not columns.machines and machines != []:
        rates = ", nor of rates such as 'Cut (pcs/h)'" * (Role.QUANTITY in roles.values())
        raise NoTimesError(
            f"found no column of processing times{rates}; name them with --machine-columns"
        )
    setups = [column for column in columns.free() if roles[column] is Role.SETUP]
    if declined(options, "setups"):
        columns.flagged.update(setups)
    else:
        setups = [at for at in setups if any(is_value(t) or is_dash(t) for t in view.column(at))]
        columns.setups = machines_of_setups(labels, setups, columns.machines)
    return columns


def _take_flagged(columns: ColumnRoles, options: ReadOptions) -> None:
    given: dict[str, object] = dict(options)
    for option, role in _SINGLE.items():
        if (wanted := given.get(option)) is not None and not isinstance(wanted, Set):
            none = declined(given, option)
            columns.single[role] = None if none else _find(columns, option, wanted)
    for wanted in _split(columns, options.get("machine_columns")):
        columns.machines.append(_find(columns, "machine_columns", wanted))
    if not declined(options, "lag_columns"):
        for wanted in _split(columns, options.get("lag_columns")):
            columns.lags.append(_find(columns, "lag_columns", wanted))
    for wanted in _split(columns, options.get("ignore_columns")):
        _find(columns, "ignore_columns", wanted)


def _split(columns: ColumnRoles, names: str | Sequence[str | int] | None) -> Sequence[object]:
    if isinstance(names, str):
        return [names] if names in columns.labels.values() else names.split(",")
    return [names] if isinstance(names, int) else list(names or ())


def _find(columns: ColumnRoles, option: str, wanted: object) -> int:
    labels = [columns.label(column) for column in range(columns.view.columns[-1] + 1)]
    with about(flag(option)):
        column = find_item(labels, wanted if isinstance(wanted, int) else str(wanted), "column")
        if column not in columns.free():
            cause = "named twice" if column in columns.view.columns else "empty"
            raise InputError(f"{columns.name(column)} is {cause}")
    columns.flagged.add(column)
    return column


def _role(columns: ColumnRoles, column: int) -> Meaning:
    """In A, B, C, D the D is a machine, and so may be a bare 'Setup' between two machines."""
    label = columns.label(column)
    beside = [columns.label(column - 1), columns.label(column + 1)]
    if label.lower() == "setup" and all(map(vocabulary.suggests_machine, beside)):
        setups = [*map(role_of, columns.labels.values())].count(Role.SETUP)
        return None if setups == 1 else Role.SETUP
    if len(label) == 1 and label.isalpha() and chr(ord(label) - 1) in columns.labels.values():
        return None
    return role_of(label)


def _take_job(columns: ColumnRoles, roles: dict[int, Meaning]) -> None:
    if Role.JOB in columns.single or not roles:
        return
    view = columns.view

    def merit(column: int) -> tuple[bool, ...]:
        cells, label = view.column(column), columns.label(column)
        unique = len(set(cells)) == len(cells)
        return label.lower() == "job", unique, vocabulary.names_jobs(label)

    labelled = [key for key, role in roles.items() if role is Role.JOB and any(view.column(key))]
    if labelled:
        columns.single[Role.JOB] = max(labelled, key=merit)
        return
    first = next((column for column in roles if any(view.column(column))), None)
    if (
        first is not None
        and roles[first] in (None, Role.OTHER, Role.FACTORY)
        and _holds_names(columns, first)
    ):
        columns.single[Role.JOB] = first


def _holds_names(columns: ColumnRoles, column: int) -> bool:
    """Whether a first column with no known header names the jobs."""
    cells, label = columns.view.column(column), columns.label(column)
    if len(columns.view.columns) == 1 or vocabulary.is_operation(label):
        return False
    if 2 * sum(map(is_value, cells)) <= sum(map(bool, cells)):
        return len(set(cells)) == len(cells)
    if columns.labels and not label:
        return not any(map(is_date, cells))
    if len(cells) < 2 or not counts_up(cells):
        return False
    if len(cells) > 4 or Role.MACHINE in map(role_of, columns.labels.values()):
        return True
    if len(cells) > 2:
        raise InputError(
            f"{columns.name(column)} may number the jobs (--job-column {column + 1}) "
            "or hold a machine's times (--job-column none); choose one"
        )
    return False


def _take_deadline(columns: ColumnRoles, roles: dict[int, Meaning]) -> None:
    """'Deadline' is the due date, unless those have a column too or it is called hard."""
    dates = [column for column in columns.free() if roles[column] is DUE]
    named = [column for column in dates if vocabulary.names_deadline(columns.label(column))]
    hard = [column for column in named if "hard" in vocabulary.words(columns.label(column))]
    found = hard or (named if len(dates) > len(named) else [])
    if len(found) == 1 and DEADLINE in columns.single:
        columns.flagged.update(found)
    elif len(found) == 1:
        columns.single[DEADLINE] = found[0]


def _take_rules(columns: ColumnRoles, roles: dict[int, Meaning], with_lags: bool) -> None:
    view = columns.view
    for column in columns.free():
        role, cells = roles[column], view.column(column)
        known = any(map(vocabulary.status_of, set(cells))) if role is Role.STATUS else False
        if role is Role.STATUS and (known or not any(cells)):  # else it may be a customer's state
            columns.single.setdefault(role, column)
        elif role is Role.PRECEDENCE and columns.single.get(Role.JOB) is not None:
            columns.single.setdefault(Role.PRECEDENCE, column)
        elif with_lags and vocabulary.names_lag(columns.label(column)):
            columns.lags.append(column)


def _take_quantity(columns: ColumnRoles, roles: dict[int, Meaning]) -> None:
    """Only if some times go by it. Rates stand for the machines where nothing else does."""
    quantities = [column for column in columns.free() if roles[column] is Role.QUANTITY]
    quantities = [at for at in quantities if not vocabulary.goes_by_quantity(columns.label(at))]
    flagged = columns.single.get(Role.QUANTITY) is not None
    if not flagged and (Role.QUANTITY in columns.single or not quantities):
        return
    if not columns.settled:
        rates = [at for at in columns.free() if vocabulary.pieces_per_time(columns.label(at))]
        known = {vocabulary.subject(columns.label(at)) for at in columns.machines}
        columns.machines += (
            at
            for at, subject in ((at, vocabulary.subject(columns.label(at))) for at in rates)
            if not known or (subject not in known and vocabulary.names_work(" ".join(subject)))
        )
        columns.machines.sort()
    if not any(vocabulary.goes_by_quantity(columns.label(at)) for at in columns.machines):
        if flagged:
            raise InputError(
                "--quantity-column has no use: no header has a unit such as (s/pc) or (pcs/h)"
            )
        if len(quantities) == 1 and not any(columns.view.column(quantities[0])):
            columns.single[Role.QUANTITY] = quantities[0]  # as the template has it
    elif not flagged:
        if len(quantities) > 1:
            names = " and ".join(map(columns.name, quantities))
            raise InputError(f"{names} may each be the quantity; choose one with --quantity-column")
        columns.single[Role.QUANTITY] = quantities[0]


def _take_attributes(columns: ColumnRoles, roles: dict[int, Meaning]) -> None:
    free = columns.free()
    for found in (*ATTRIBUTES, Role.PRIORITY):
        role = found if isinstance(found, Attribute) else WEIGHT
        rivals = [key for key in free if roles[key] is found and any(columns.view.column(key))]
        if found is Role.PRIORITY:
            rivals = [key for key in rivals if all(map(is_value, columns.view.column(key)))]
        if found is RELEASE:
            rivals = [key for key in rivals if _holds_arrivals(columns, key)]
        if role in columns.single or not rivals:
            continue
        if len(rivals) > 1:
            names = " and ".join(map(columns.name, rivals))
            raise InputError(
                f"{names} may each be the {role.name}; choose one with --{role.header}-column"
            )
        columns.single[role] = rivals[0]


def _holds_arrivals(columns: ColumnRoles, column: int) -> bool:
    """Unlike 'Ready?' and 'Availability (%)'."""
    label, view = columns.label(column), columns.view
    if vocabulary.is_measure(label) or _holds_measures(view, column):
        return False
    return any(map(is_value, view.column(column))) and not vocabulary.is_unsure_release(label)


def _take_families(columns: ColumnRoles, families: object) -> None:
    """Where only the labels of a from/to table are given, and they may not be jobs' names."""
    view, job = columns.view, columns.single.get(Role.JOB)
    if not isinstance(families, Set):
        return
    names = set() if job is None else set(map(label_key, view.column(job)))
    free, by_job = columns.free(), 2 * len(names & families) > max(len(names), len(families))
    if by_job:  # unless jobs and families are both numbered or lettered
        free = [key for key in free if vocabulary.names_family(columns.label(key))]
        free = [key for key in free if families >= set(map(label_key, view.column(key)))]
    column = columns.single[Role.FAMILY] = column_of_families(view, columns.labels, free, families)
    if column is not None and by_job and names <= families:
        raise InputError(
            f"the setups may go by {columns.name(column)} or by the jobs' names; give "
            f"--family-column {column + 1} or --family-column none"
        )


def _take_machines(columns: ColumnRoles, roles: dict[int, Meaning]) -> None:
    """Every column of numbers that nothing else claims, unless it is out of line with the rest."""
    found = [column for column in columns.free() if _may_hold_times(columns, column, roles[column])]
    # 'Cut/min' may have its unit behind the stroke, but not where 'Cut' stands beside 'Sheets/h'.
    found = [at for at in found if not vocabulary.may_be_rate(columns.label(at))] or found
    labelled = [column for column in found if columns.label(column)]
    if labelled or any(columns.label(at) and not any(columns.view.column(at)) for at in roles):
        for column in found:
            if column not in labelled:
                _check_unlabelled(columns, column, labelled)
        found = labelled
    columns.machines = found
    # With no names of jobs, one column of numbers among text is what tells the rows apart.
    if len(found) == 1 and columns.used() == {*found} and columns.texts():
        known = has_unit(columns, found[0]) or vocabulary.suggests_machine(columns.label(found[0]))
        columns.machines = found if known else []


def _may_hold_times(columns: ColumnRoles, column: int, role: Meaning) -> bool:
    cells, label = columns.view.column(column), columns.label(column)
    if role is Role.MACHINE:
        return True
    if role is Role.DELIVERY and DUE not in columns.single and any(map(is_value, cells)):
        raise InputError(
            f"{quoted(label)} may hold due dates (--due-column {quoted(label)}), be a machine "
            "(--machine-columns) or neither (--due-column none); choose one"
        )
    if role is not None or not any(cells) or _holds_measures(columns.view, column):
        return False
    if any(map(is_value, cells)):
        dates = all(is_date(text) for text in cells if text)
        return not dates and not vocabulary.heads_machine_counts(label)
    if all(map(is_dash, cells)):
        return vocabulary.suggests_machine(label) or has_unit(columns, column)
    if len(set(cells)) == len(cells) > 1 and vocabulary.names_machines(label):
        raise InputError(
            f"{quoted(label)} may label the rows as machines; if so, make it the first "
            f"column, and if not, give --ignore-columns {column + 1}"
        )
    # Such cells should have been numbers, and will be refused by their place.
    blank_form = not any(columns.view.value_counts.values())
    return blank_form or has_unit(columns, column) or all(text[:1].isdigit() for text in cells)


def has_unit(columns: ColumnRoles, column: int) -> bool:
    """Whether a column shows a unit of time: in its header, its cells or their format."""
    view = columns.view
    return bool(vocabulary.unit_of(columns.label(column))) or any(
        is_duration(view.cell(row, column)) or vocabulary.unit_named(view.shown_unit(row, column))
        for row in view.rows[:_ROWS_SAMPLED]
    )


def _holds_measures(view: TableView, column: int) -> bool:
    """Whether each cell shows a unit such as % or kg, typed or by its format."""

    def unit(row: int) -> str:
        typed = _UNIT_BESIDE.fullmatch(view.cell(row, column)[:80])
        return view.shown_unit(row, column) or (typed[1] + typed[2] if typed else "")

    return all(vocabulary.is_measure(unit(row)) for row in view.rows if view.cell(row, column))


def _check_unlabelled(columns: ColumnRoles, column: int, machines: Sequence[int]) -> None:
    """Numbers under no header are an index or a total; else a row has a cell too many."""
    view, cells = columns.view, columns.view.column(column)
    is_index = len(cells) > 1 and counts_up(cells) and column < min(machines, default=0)
    if not is_index and not is_row_sum(view, column, machines):
        row = next(row for row in view.rows if view.cell(row, column))
        raise InputError(
            f"{view.place(row, column)}: {quoted(view.cell(row, column))} stands under no "
            f"header; name the column, or give --ignore-columns {column + 1}"
        )
