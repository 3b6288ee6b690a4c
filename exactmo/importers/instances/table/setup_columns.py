"""Which machine each column of setups belongs to, and which column has the jobs' families."""

from __future__ import annotations

from collections.abc import Sequence, Set

from exactmo.core.errors import InputError
from exactmo.documents.text import listed
from exactmo.importers.instances import vocabulary
from exactmo.importers.instances.table.view import TableView, is_dash, is_value, label_key


def machines_of_setups(
    labels: dict[int, str], setups: Sequence[int], machines: Sequence[int]
) -> dict[int, int]:
    """The column of setups for each column of times that has one.

    'Cut setup' and 'Setup 2' name their machine. A bare 'Setup' belongs to the only machine, or
    stands on the same side of every machine.
    """
    names = [labels.get(column, "") for column in machines]
    found: dict[int, int] = {}
    bare = []
    for column in setups:
        subject = vocabulary.subject(labels[column])
        if not subject:
            bare.append(column)
        matches = [at for at, name in enumerate(names) if vocabulary.subject(name) == subject]
        if not matches and len(subject) == 1 and subject[0].isdecimal():
            matches = [at for at, n in enumerate(names) if vocabulary.subject(n)[-1:] == subject]
        matches = matches or vocabulary.machines_named(labels[column], names)
        if subject and len(matches) == 1:
            other = found.setdefault(machines[matches[0]], column)
            if other != column:
                raise InputError(
                    f"{listed([labels[other], labels[column]])} may each be the setups of one "
                    "machine; leave one out with --ignore-columns"
                )
    beside = any(bare == sorted(column + side for column in machines) for side in (-1, 1))
    if not found and (beside or len(bare) == len(machines) == 1):
        return dict(zip(sorted(machines), bare, strict=True))
    return found


def column_of_families(
    view: TableView, labels: dict[int, str], free: Sequence[int], families: Set[str]
) -> int | None:
    """The one that holds these labels. Numbers count only under a header such as 'Family'."""

    def share(column: int) -> float:
        cells = {text for text in view.column(column) if text and not is_dash(text)}
        if all(map(is_value, cells)) and not vocabulary.names_family(labels.get(column, "")):
            return 0
        return sum(label_key(text) in families for text in cells) / max(1, len(cells))

    best = max(map(share, free), default=0)
    found = [column for column in free if share(column) == best > 0]
    if len(found) > 1:
        names = listed(labels.get(column) or view.column_name(column) for column in found)
        raise InputError(f"the setups may go by each of {names}; choose with --family-column")
    return next(iter(found), None)
