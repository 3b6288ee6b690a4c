"""Numbers and users' text, made fit to show in a table, a message or a picture."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal

# Control codes, line and paragraph separators, direction overrides, and what XML cannot hold.
_UNPRINTABLE = r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"


def printable(text: str) -> str:
    """``text`` on one line, with every character that could steer a terminal spelled out."""
    if text.isprintable():
        return text
    return re.sub(_UNPRINTABLE, lambda match: ascii(match[0])[1:-1], text)


def number_text(number: int | float | Decimal) -> str:
    """Every digit of the number; a ``Decimal`` never gets an exponent."""
    return f"{number:f}" if isinstance(number, Decimal) else str(number)


def values_text(values: Iterable[int | float | Decimal]) -> str:
    return f"({', '.join(map(number_text, values))})"


def percent_text(share: float) -> str:
    return f"{100 * share:.3g}%" if share < 1 else f"{100 * share:.0f}%"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """As in ``1 job`` and ``20 jobs``."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
