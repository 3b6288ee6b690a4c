"""Prints a benchmark's table while it is being measured."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

Rows = Iterator[Sequence[object]]


def print_table(rows: Iterable[Sequence[object]]) -> str:
    """The first row is the header. Returns all that was printed."""
    printed = ""
    for row in rows:
        text = "| " + " | ".join(map(str, row)) + " |\n"
        if not printed:
            text += "|---" * len(row) + "|\n"
        print(text, end="", flush=True)
        printed += text
    return printed
