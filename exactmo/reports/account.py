"""How a file was read: in full for ``show``, and its caveats beside each result."""

from __future__ import annotations

from collections.abc import Sequence

from exactmo.core.account import Account, Level
from exactmo.core.front import Source
from exactmo.reports.table import Table

CAVEATS_HEADER = ["level", "how the file was read"]  # the header of a workbook's Reading sheet


def account_table(account: Account) -> Table:
    """A row for each part of the file."""
    return Table(
        ["part of the file", "taken for", "evidence", "in doubt"],
        [
            [part, taken_for or "left out", evidence or "none", "yes" * (level is Level.WARNING)]
            for _, level, part, taken_for, evidence in account
            if part
        ],
    )


def caveats(sources: Sequence[Source]) -> list[tuple[str, str]]:
    """What was left out or only guessed, each with its level. Warnings come first."""
    found = [
        (entry.level.value, f"{source.name}: " * (len(sources) > 1) + entry.text)
        for source in sources
        for entry in source.account
        if entry.is_caveat
    ]
    return sorted(dict.fromkeys(found), key=lambda caveat: caveat[0] != Level.WARNING)


def caveat_lines(sources: Sequence[Source]) -> list[str]:
    lines = [f"  {level}: {text}" for level, text in caveats(sources)]
    return ["", "This holds for the file as it was read:", *lines] if lines else []
