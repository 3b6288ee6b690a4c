"""Where a result goes: to the files that a call names or, for a command, to standard output."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext, suppress
from itertools import combinations
from pathlib import Path
from typing import Annotated, Any, Generic, TypedDict, TypeVar

from exactmo.core.account import Entry, Level, announce
from exactmo.core.errors import InputError, warn
from exactmo.core.files import StrPath, atomic_write, check_writable
from exactmo.core.options import Option, flag
from exactmo.plots.canvas import check_plot
from exactmo.reports.report import FORMATS, Report, choose_format
from exactmo.run.signals import Interrupts

_Result = TypeVar("_Result")


class Console(ABC):
    """What a command passes as ``output``: its ``-o``, if any, and its standard streams."""

    path: str | None

    @abstractmethod
    def note(self, text: str) -> None:
        """Tells how the input was understood."""

    @abstractmethod
    def check(self, format: str) -> None:
        """Refuses a format that cannot be printed."""

    @abstractmethod
    def deliver(self, report: Report, format: str) -> None:
        """Saves the report at ``path``, or prints it."""


class OutputOptions(TypedDict, total=False):
    format: Annotated[
        str | None,
        Option(
            "NAME",
            f"One of {', '.join(FORMATS)}; for a front also points, for a study latex, "
            "for plan, solve and evaluate html.",
        ),
    ]
    output: Annotated[
        StrPath | Console | None,
        Option("FILE", "Save the result here, even a partial one; the extension sets the format."),
    ]


Plot = Annotated[StrPath | None, Option("FILE", "Draw the result as PNG, SVG or PDF.")]
Gantt = Annotated[StrPath | None, Option("FILE", "Draw a Gantt chart as PNG, SVG or PDF.")]


class Destination(Generic[_Result]):
    """Make it before the work starts, so that a bad path or format is refused at once.

    ``inputs`` are the call's sources; those that are files must not be overwritten. ``pictures``
    are the keywords that ask for a picture of the result.
    """

    def __init__(
        self,
        options: Mapping[str, Any],
        report: Callable[[_Result], Report],
        inputs: Iterable[object] = (),
        formats: Sequence[str] = FORMATS,
        default: str | None = None,
        **pictures: StrPath | None,
    ) -> None:
        self._report, self._pictures = report, list(filter(None, pictures.values()))
        self._console, self._path = console_of(options), path_of(options)
        default = default or ("table" if self._console else "json")
        self.format = choose_format(options.get("format"), self._path, formats, default)
        self._proof_path: StrPath | None = options.get("proof")
        sources = [*inputs, options.get("jobs_file"), options.get("setups")]
        for path in (self._path, self._proof_path):
            if path is not None:
                check_writable(path)
                _refuse_overwriting(path, sources)
        if self._path is None and self._console:
            self._console.check(self.format)
        elif self._path is None and options.get("format") is not None:
            raise InputError("format is that of the file named by output, and there is none")
        refuse_shared_paths(options, **pictures)
        for path in pictures.values():
            check_plot(path)

    def save(self, result: _Result, proof: str | None = None) -> _Result:
        """Hands the result back. In Python, a file that fails after all is only a warning."""
        # For a command, one more Ctrl-C must not cost the result.
        with Interrupts() if self._console else nullcontext():
            if self._console:
                self._console.deliver(self._report(result), self.format)
            elif self._path is not None:
                self._attempt(self._report(result).save, self._path, self.format)
            if proof is not None:
                self._attempt(atomic_write, self._proof_path, proof.encode())
        for path in self._pictures:
            from exactmo.api.write import write

            self._attempt(write, result, path)
        return result

    def _attempt(self, save: Callable[..., None], *arguments: object) -> None:
        try:
            save(*arguments)
        except (OSError, InputError) as error:
            if self._console:
                raise
            warn(f"the result was not saved: {error}")


def console_of(options: Mapping[str, Any]) -> Console | None:
    output = options.get("output")
    return output if isinstance(output, Console) else None


def tell(account: Sequence[Entry], place: str, options: Mapping[str, Any]) -> None:
    """Warns of a reading, or refuses it if the call is ``strict``. A command is told the notes."""
    announce(account, place, bool(options.get("strict")))
    if console := console_of(options):
        for entry in account:
            if entry.level is Level.NOTE:
                console.note(entry.text)


def path_of(options: Mapping[str, Any]) -> StrPath | None:
    console = console_of(options)
    return console.path if console else options.get("output")


def refuse_shared_paths(options: Mapping[str, Any], **pictures: StrPath | None) -> None:
    """Two files of one call must not overwrite each other."""
    paths = {"output": path_of(options), **pictures}
    paths |= {name: options.get(name) for name in ("checkpoint", "proof")}
    given = [(flag(name), path) for name, path in paths.items() if path is not None]
    for (one, path), (other, other_path) in combinations(given, 2):
        if Path(path).resolve() == Path(other_path).resolve():
            raise InputError(f"{one} and {other} name the same file, {os.fspath(path)}")


def _refuse_overwriting(output: StrPath, inputs: Iterable[object]) -> None:
    path = Path(output)
    for source in inputs:
        with suppress(OSError):  # one of the two is no file
            if isinstance(source, str | os.PathLike) and path.is_file() and path.samefile(source):
                raise InputError(f"{path} is an input of this command; write to another file")
