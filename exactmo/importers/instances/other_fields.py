"""The named values that are no times and no attribute: sizes, routes, results, whole instances."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from exactmo.core.account import Entry, Evidence, guessed, left_out, taken
from exactmo.core.errors import InputError
from exactmo.documents.text import about, quoted
from exactmo.flowshop.attributes import Attribute
from exactmo.importers.instances import vocabulary
from exactmo.importers.instances.draft import Draft, counts_up
from exactmo.importers.instances.parallel import COUNTS, count_of
from exactmo.importers.instances.structure import (
    PARALLEL,
    check_routes,
    is_permutation,
    may_count_copies,
)
from exactmo.importers.instances.vocabulary import SHAPING, Role, counted_noun, role_of
from exactmo.importers.numbers import is_number

Fields = dict[str, Any]


def is_nested(value: Any) -> bool:
    return isinstance(value, list | dict)


def items(value: Any) -> list[Any]:
    return list(value.values()) if isinstance(value, dict) else value if is_nested(value) else []


def field_name(key: str) -> str:
    return f"field {quoted(key)}" if key else "the matrix"


def instances_in(document: Any) -> list[Fields]:
    """The records that each hold a whole shop, with the fields beside their list."""
    beside = document if isinstance(document, dict) else {}
    for key, group in ((None, document), *beside.items()):
        records = items(group)
        if records and all(isinstance(each, dict) for each in records) and _hold_shops(records):
            shared = {name: value for name, value in beside.items() if key not in (None, name)}
            names = [{"name": name} for name in group] if isinstance(group, dict) else None
            if len(records) > 1 or not names:
                pairs = zip(names or [{}] * len(records), records, strict=True)
                return [shared | name | record for name, record in pairs]
    return []


def _hold_shops(records: list[Fields]) -> bool:
    """A job's record has no matrix of numbers but its pairs of a machine and a time."""
    if all(is_nested(record.get("jobs")) for record in records):
        return True
    tables = [next((v for v in record.values() if _shape(v)), None) for record in records]
    if not all(tables):
        return False
    routes = [[row[0] for row in table or ()] for table in tables]
    paired = all(_shape(table)[1] == 2 for table in tables)
    return not (paired and all(is_permutation(route) or route == routes[0] for route in routes))


def _shape(value: Any) -> tuple[int, ...]:
    """That of a list of lists of numbers, all of one length; else empty."""
    rows = value if isinstance(value, list) else []
    widths = {len(row) if isinstance(row, list) and _are_numbers(row[:1]) else 0 for row in rows}
    return (len(rows), *widths) if len(widths) == 1 and 0 not in widths else ()


def _are_numbers(values: list[Any]) -> bool:
    return bool(values) and all(not is_nested(each) and is_number(str(each)) for each in values)


def _count(value: Any) -> int | None:
    """Also of 5.0, and of 5 as text."""
    text = "" if is_nested(value) else str(value).removesuffix(".0")
    return int(text) if text.isdecimal() and len(text) < 30 else None


def set_aside(fields: Fields, counts: list[int]) -> Iterator[Entry]:
    """Takes out routes, ``counts`` of machines and results, before they can be taken for times."""
    shapes = [_shape(value) for value in fields.values()]
    for (key, value), shape in zip(list(fields.items()), shapes, strict=True):
        part, numbers = field_name(key), items(value) if is_nested(value) else [value]
        if shape and shapes.count(shape) > 1 and _are_routes(key, value):
            with about(quoted(key)):
                check_routes(value)
            if counts_up(value[0]):
                yield taken(part, "the route of every job", Evidence.CONTENT)
            else:
                yield guessed(part, "the route", "each job's times must be in that order")
        elif _counts_machines(key, value) and _are_numbers(numbers):
            with about(quoted(key)):
                counts += map(count_of, numbers)
            if lists_machines(key, value):
                yield guessed(part, COUNTS, "if it names them, give --parallel none")
            else:
                yield taken(part, COUNTS, Evidence.HEADER, told=max(counts) > 1)
        elif vocabulary.names_result(key) and not shape:
            if is_nested(value) and not (len(value) > 1 and is_permutation(numbers)):
                continue
            yield left_out(part, "a result, and no part of the shop", Evidence.HEADER)
        else:
            continue
        del fields[key]


def _are_routes(key: str, rows: list[list[Any]]) -> bool:
    words = vocabulary.words(key)
    if any(map(vocabulary.names_times, words)) or role_of(key) in SHAPING:
        return False
    if any(counted_noun(word) == "machines" for word in words):
        return all(_count(number) in range(len(row) + 1) for row in rows for number in row)
    return len(rows[0]) > 1 and all(map(is_permutation, rows))


def _counts_machines(key: str, value: Any) -> bool:
    """A list called ``machines`` names them, unless it has small numbers in no order."""
    if lists_machines(key, value):
        return (
            may_count_copies(value) and not counts_up(value) and max(map(len, map(str, value))) == 1
        )
    return vocabulary.counts_machines(key) and (is_nested(value) or not counted_noun(key))


def size_in(key: str, value: Any) -> tuple[str, int] | None:
    """What a field says about the number of jobs or of machines."""
    if (noun := counted_noun(key)) and (count := _count(value)) is not None:
        return noun, count
    if items(value) and (isinstance(role_of(key), Attribute) or counted_noun(key) == "jobs"):
        return "jobs", len(value)
    return ("machines", len(value)) if lists_machines(key, value) else None


def lists_machines(key: str, value: Any) -> bool:
    flat = isinstance(value, list) and value and not any(map(is_nested, value))
    return bool(flat) and vocabulary.names_machines(key.removesuffix("s"))


def left_over(fields: Fields, draft: Draft) -> Iterator[Entry]:
    """Refuses the unused fields that contradict the shop. All but text earn a warning."""
    sizes = {"jobs": len(draft.times), "machines": len(draft.times[0])}
    for key, value in fields.items():
        part, role, size, rows = field_name(key), role_of(key), size_in(key, value), items(value)
        if size and sizes[size[0]] != size[1]:
            raise InputError(f"{quoted(key)} gives {size[1]} {size[0]}, not {sizes[size[0]]}")
        if role is Role.FACTORY and type(value) is int:
            draft.rules["factories"] = value
        elif role is Role.FACTORY and (len(rows) or value) != 1:
            raise InputError(f"{quoted(key)}: {Role.FACTORY.value}")
        if counted_noun(key) == "machines" and rows and isinstance(rows[0], list):
            with about(quoted(key)):
                check_routes(list(map(items, rows)))
        if size or role is Role.FACTORY:
            yield taken(part, f"the number of {size[0] if size else 'factories'}", Evidence.HEADER)
        elif not value and type(value) is not int:
            yield taken(part, "an empty field", Evidence.CONTENT)
        elif isinstance(role, Attribute):
            yield left_out(part, "it has no value for each job")
        elif role in SHAPING:
            yield left_out(part, Role(role).value)
        elif len(rows) == sizes["machines"] and may_count_copies(rows):
            yield left_out(part, f"it may count each stage's machines, and {PARALLEL}")
        elif _has_numbers(value) and not vocabulary.names_label(key):
            yield left_out(part, "an unknown field")
        else:
            yield left_out(part, "a remark", Evidence.CONTENT)


def _has_numbers(value: Any) -> bool:
    """Also a true or a false, and a number in the text of an AMPL file."""
    if isinstance(value, str):
        return is_number(value)
    inner = (each for item in items(value) for each in items(item) or [item])
    if not is_nested(value):
        return value is not None
    return any(is_nested(each) or _has_numbers(each) for each in inner)
