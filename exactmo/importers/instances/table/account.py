"""The account of a table's columns: each is taken for something, on some evidence, or left out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from exactmo.core.account import Entry, Evidence, guessed, noted, taken
from exactmo.flowshop.attributes import ATTRIBUTES, DUE, WEIGHT, Attribute
from exactmo.importers.instances import vocabulary
from exactmo.importers.instances.table.columns import DEADLINE, ColumnRoles
from exactmo.importers.instances.table.unused import unused_columns
from exactmo.importers.instances.vocabulary import Role, role_of

_TITLES: dict[Role | Attribute, str] = {
    Role.JOB: "job names",
    **{each: f"{each.name}s" for each in ATTRIBUTES},
    Role.FAMILY: "families",
    DEADLINE: "hard deadlines",
    Role.QUANTITY: "quantities",
    Role.STATUS: "statuses",
    Role.PRECEDENCE: "precedence",
}


def summary(columns: ColumnRoles, machines: list[str]) -> Entry:
    """The one line that every command prints."""
    if not columns.labels and not columns.free() and len(machines) > 2:
        machines = [machines[0], "...", machines[-1]]
    used = [f"machines, in order: {', '.join(machines)}"] if machines else []
    for role, title in _TITLES.items():
        column = columns.single.get(role)
        if column is not None or role in (Role.JOB, DUE, WEIGHT):
            used.append(f"{title}: {'none' if column is None else columns.name(column)}")
    if columns.setups:
        pairs = (f"{columns.name(at)} on {columns.name(of)}" for of, at in columns.setups.items())
        used.append(f"setups: {', '.join(pairs)}")
    return noted("; ".join(used))


def joined(entry: Entry, attributes: Iterable[Attribute]) -> Entry:
    """A summary no longer says that there are none of what another table has given."""
    for each in attributes:
        entry = entry._replace(text=entry.text.replace(f"; {_TITLES[each]}: none", ""))
    return entry


def other_columns(columns: ColumnRoles) -> Iterator[Entry]:
    """All but those of the machines."""
    for role, column in columns.single.items():
        if column is not None and role in _TITLES:
            yield _single(columns, role, column)
    for machine, column in columns.setups.items():
        yield taken(columns.name(column), f"the setups on {columns.name(machine)}", Evidence.HEADER)
    yield from unused_columns(columns)


def _single(columns: ColumnRoles, role: Role | Attribute, column: int) -> Entry:
    name, label, what = columns.name(column), columns.label(column), _TITLES[role]
    if column in columns.flagged:
        return taken(name, what, Evidence.FLAG)
    if not isinstance(role, Attribute):
        return taken(name, what, Evidence.HEADER if role_of(label) is role else Evidence.CONTENT)
    flag = f"--{role.header}-column"
    if role_of(label) is Role.PRIORITY:
        more = f"a larger number counts more, so if it is a rank, give {flag} none"
        return taken(name, what, Evidence.POSITION, told=True, more=more)
    if role not in (DUE, DEADLINE) and not vocabulary.says_no_more(label, role):
        advice = f"{flag} {name} confirms it, and {flag} none leaves it out"
        return guessed(name, what, advice, though="its header says more than that")
    return taken(name, what, Evidence.HEADER)
