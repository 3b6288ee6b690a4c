"""How a command hands over its result: on standard output, or in the files of ``-o``."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from exactmo.api.destination import Console
from exactmo.cli.messages import guarded_stdout, say
from exactmo.cli.progress import ProgressLine
from exactmo.core.errors import InputError
from exactmo.core.files import StrPath
from exactmo.reports.report import Report

MAX_NOTES_SHOWN = 8


@dataclass
class Terminal(Console):
    paths: Sequence[str | None]
    progress: ProgressLine
    _said: set[str] = field(default_factory=set)

    def note(self, text: str) -> None:
        """Once, though many instances may be read alike."""
        if text not in self._said:
            self._said.add(text)
            say("note", text)

    def check(self, format: str) -> None:
        if sys.stdout is None:
            raise InputError("standard output is closed: add -o FILE")
        if format == "xlsx":
            raise InputError("xlsx is written to a file: add -o FILE.xlsx")

    def deliver(self, report: Report, path: StrPath | None, format: str) -> None:
        self.progress.close()
        if path is None:
            self.check(format)
            _print(report.render(format))
            return
        with suppress(BrokenPipeError):
            report.save(path, format)
            say(f"wrote {path}", report.outcome or format)

    def remark(self, report: Report) -> None:
        for note in report.notes[:MAX_NOTES_SHOWN]:
            say("note", note)
        if (rest := len(report.notes) - MAX_NOTES_SHOWN) > 0:
            say("note", f"and {rest} more, which the JSON format lists")
        for hint in report.hints:
            say("hint", hint)


def _print(text: str) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    shown = text.encode(encoding, "backslashreplace").decode(encoding)
    with guarded_stdout():
        sys.stdout.write(shown)
        sys.stdout.flush()
    if shown != text:
        say("warning", f"characters that {encoding} lacks were escaped; -o FILE keeps them")
