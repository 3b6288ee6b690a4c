"""What the commands that read files of points share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Annotated

from typer import Option

from exactmo.cli.messages import say

MAX_NOTES_SHOWN = 8

SequencesOption = Annotated[
    str | None,
    Option(
        "--sequences",
        metavar="FILE",
        help="One sequence a line, for each point in turn. Default for a FUN file: its VAR file.",
    ),
]
ColumnsOption = Annotated[
    str | None,
    Option(
        "--columns",
        metavar="A,B",
        help="The columns that hold the objectives, by title or by number from 1.",
    ),
]
NumberingOption = Annotated[
    str | None,
    Option(
        "--numbering",
        metavar="names|0|1",
        help="How sequences name jobs, where job names and numbers could be confused.",
    ),
]


def remark(notes: Sequence[str], hints: Iterable[str]) -> None:
    for note in notes[:MAX_NOTES_SHOWN]:
        say("note", note)
    if len(notes) > MAX_NOTES_SHOWN:
        say("note", f"and {len(notes) - MAX_NOTES_SHOWN} more, which the JSON format lists")
    for hint in hints:
        say("hint", hint)
