"""Numbers and users' text, made fit to show in a table, a message or a picture."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import datetime
from decimal import ROUND_CEILING, Context, Decimal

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


def clock_text(moment: datetime) -> str:
    """With seconds only if there are any."""
    return f"{moment:%H:%M:%S}".removesuffix(":00")


def date_text(moment: datetime) -> str:
    return f"{moment:%a} {moment.date()} {clock_text(moment)}"


def values_text(values: Iterable[int | float | Decimal]) -> str:
    return f"({', '.join(map(number_text, values))})"


def named_values(pairs: Iterable[tuple[str, int | float | Decimal]]) -> str:
    """As in ``makespan 1278, total-flowtime 14064``."""
    return ", ".join(f"{name} {number_text(value)}" for name, value in pairs)


def percent_text(share: float) -> str:
    """Rounded up, to three digits or a whole number: a gap must not look smaller than it is."""
    percent = Decimal(str(share)).scaleb(2)
    return f"{percent.normalize(Context(max(3, percent.adjusted() + 1), ROUND_CEILING)):f}%"


def nearest(word: object, names: Iterable[str]) -> str:
    """`` (did you mean 'ppm'?)`` for a message, or nothing if no name is like the word."""
    from difflib import get_close_matches

    spelled = {name.casefold(): name for name in names}
    close = get_close_matches(str(word).strip().casefold()[:100], spelled, n=1)
    return f" (did you mean {spelled[close[0]][:60]!r}?)" if close else ""


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """As in ``1 job`` and ``20 jobs``."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
