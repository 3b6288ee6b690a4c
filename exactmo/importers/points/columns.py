"""Which column holds which objective."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from exactmo.core.account import Entry, Evidence, left_out, taken
from exactmo.core.errors import InputError
from exactmo.documents.text import about, find_item, listed
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.objectives import Objective
from exactmo.importers.numbers import is_number, parse_number
from exactmo.importers.points.documents import as_list
from exactmo.importers.points.model import PointFile
from exactmo.importers.points.titles import foreign_titles, objective_of, titles_in

Columns = str | Sequence[str | int] | None


def named_objectives(
    instance: Instance, files: Iterable[PointFile], columns: Columns, counts: Sequence[int]
) -> list[Objective] | None:
    """The objectives that the first file with titles names, for a user who named none."""
    for file in files:
        with about(file.name):
            chosen = file.candidates if columns is None else _given(file, columns, "--columns")
            titled = (titles_in(instance)(file.titles[column]) for column in chosen)
            named = list(dict.fromkeys(filter(None, titled)))
            if len(named) > max(counts):
                wanted = " or ".join(map(str, counts))
                raise InputError(f"it holds {', '.join(named)}; choose {wanted} with --objectives")
        if len(named) in counts:
            return named
    return None


def choose_columns(
    file: PointFile,
    objectives: Sequence[str],
    columns: Columns,
    flag: str,
    title_of: Callable[[str], str | None] = objective_of,
) -> tuple[list[int], list[Entry]]:
    """The column of each objective, and what to tell unless the choice is plain.

    Titles come first, then the ``columns`` that were given with ``flag``, then the file's order.
    """
    named = {column: title_of(file.titles[column]) for column in file.candidates}
    titled = [[column for column in named if named[column] == name] for name in objectives]
    if all(len(found) == 1 for found in titled):
        return [found[0] for found in titled], []
    if columns is not None:
        chosen, note = _given(file, columns, flag), list[Entry]()
        if len(set(chosen)) != len(chosen) or len(chosen) != len(objectives):
            raise InputError(f"{flag} must name {len(objectives)} different columns")
    else:
        chosen, note = _in_order(file, objectives, flag)
    for column, objective in zip(chosen, objectives, strict=True):
        if named.get(column) not in (None, objective):
            held = ",".join(file.titles[column] or "?" for column in chosen)
            raise InputError(
                f"it holds {held}, but the objectives are {','.join(objectives)}; "
                "name the file's with --objectives"
            )
    of_shops = [objective for objective in objectives if isinstance(objective, Objective)]
    foreign = of_shops and foreign_titles([file.titles[column] for column in chosen], of_shops)
    if foreign and columns is None:
        numbers = ",".join(str(column + 1) for column in chosen)
        raise InputError(
            f"{listed(foreign)} is the title of no objective of exactmo; if the columns do hold "
            f"{','.join(objectives)}, give {flag} {numbers}"
        )
    return chosen, note


def _given(file: PointFile, columns: str | Sequence[str | int], flag: str) -> list[int]:
    with about(flag):
        wanted = columns.split(",") if isinstance(columns, str) else as_list(columns, "they")
        # A number always counts columns, even where the titles are numbers too.
        titles = ["" if title.isdecimal() else title for title in file.titles]
        return [find_item(titles, column, "column") for column in wanted]


def _in_order(
    file: PointFile, objectives: Sequence[str], flag: str
) -> tuple[list[int], list[Entry]]:
    count = len(objectives)
    chosen, surplus = list(file.candidates[:count]), file.candidates[count:]
    if len(chosen) < count:
        raise InputError(
            f"it has {len(chosen)} of the {count} values a point that {','.join(objectives)} takes"
        )
    if not all(_is_filler(file, column) for column in surplus):
        raise InputError(
            f"it has {len(file.candidates)} columns of numbers; say which {count} hold "
            f"{', '.join(objectives)} with {flag}, counting from 1"
            + (", or name all three with --objectives" if len(file.candidates) == 3 else "")
        )
    why = "it is always 0, or the length of the sequence"
    told = [left_out(f"column {column + 1}", why, Evidence.CONTENT) for column in surplus]
    if not surplus and (any(file.titles) or chosen != list(range(count))):
        names = (f"column {repr(file.titles[c]) if file.titles[c] else c + 1}" for c in chosen)
        what = " and ".join(objectives)
        told.append(taken(" and ".join(names), what, Evidence.POSITION, told=True))
    return chosen, told


def _is_filler(file: PointFile, column: int) -> bool:
    """Always zero, or the count of the cells after it, with which ParadisEO begins a sequence."""
    cells = [row.cells[column] if column < len(row.cells) else "" for row in file.rows]
    after = [str(len(row.cells) - column - 1) if row.sequences else None for row in file.rows]
    mark = file.decimal_mark
    return cells == after or all(is_number(c) and parse_number(c, mark) == 0 for c in set(cells))
