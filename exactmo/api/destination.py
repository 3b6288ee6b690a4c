"""Where a result goes: to the files that a call names or, for a command, to standard output."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from itertools import combinations
from pathlib import Path
from typing import Annotated, Any, Generic, TypedDict, TypeVar

from exactmo.core.account import Entry, Level, announce
from exactmo.core.errors import InputError, warn
from exactmo.core.files import StrPath, atomic_write, check_writable
from exactmo.core.options import Option, flag
from exactmo.plots.canvas import check_plot
from exactmo.reports.report import FORMATS, Report, choose_formats
from exactmo.run.signals import Interrupts

_Result = TypeVar("_Result")


class Console(ABC):
    """What a command passes as ``output``: each of its ``-o``, and its standard streams.

    Among the ``paths``, None is standard output.
    """

    paths: Sequence[str | None]

    @abstractmethod
    def note(self, text: str) -> None:
        """Tells how the input was understood."""

    @abstractmethod
    def check(self, format: str) -> None:
        """Refuses a format that cannot be printed."""

    @abstractmethod
    def deliver(self, report: Report, path: StrPath | None, format: str) -> None:
        """Saves the report at ``path``, or prints it."""

    @abstractmethod
    def remark(self, report: Report) -> None:
        """Shows the report's notes and hints."""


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
        StrPath | Sequence[StrPath] | Console | None,
        Option(
            "FILE",
            "Save the result here, even a partial one; the extension sets the format. "
            "There may be several.",
            many=True,
        ),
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
        self._console, paths = console_of(options), paths_of(options)
        default = default or ("table" if self._console else "json")
        self.formats = choose_formats(options.get("format"), paths, formats, default)
        self._outputs = list(zip(paths, self.formats, strict=True))
        self._proof_path: StrPath | None = options.get("proof")
        sources = [*inputs, *map(options.get, ("jobs_file", "setups", "previous", "actuals"))]
        for path in (*paths, self._proof_path):
            if path is not None:
                check_writable(path)
                _refuse_overwriting(path, sources)
        for path, format in self._outputs:
            if path is None and self._console:
                self._console.check(format)
        if not paths and options.get("format") is not None:
            raise InputError("format is that of the file named by output, and there is none")
        refuse_shared_paths(options, **pictures)
        for path in pictures.values():
            check_plot(path)

    def save(
        self, result: _Result, proof: str | None = None, draw_more: Callable[[], None] | None = None
    ) -> _Result:
        """Tries every file, whatever became of the others, and hands the result back.

        Those that failed are an error for a command, and in Python only a warning. ``draw_more``
        makes further pictures.
        """
        failures: list[str] = []
        # For a command, one more Ctrl-C must not cost the result.
        with Interrupts() if self._console else nullcontext():
            if self._outputs:
                self._deliver(self._report(result), failures)
            if proof is not None and self._proof_path is not None:
                with _noting_failure(self._proof_path, failures):
                    atomic_write(self._proof_path, proof.encode())
        for path in self._pictures:
            from exactmo.plots.result import draw

            with _noting_failure(path, failures):
                draw(result, path)
        if draw_more is not None:
            draw_more()
        if failures and self._console:
            raise InputError("; ".join(failures))
        for failure in failures:
            warn(f"the result was not saved: {failure}")
        return result

    def _deliver(self, report: Report, failures: list[str]) -> None:
        """If a command cannot write a file after all, the result goes to standard output."""
        console, missed = self._console, []
        for path, format in self._outputs:
            before = len(failures)
            with _noting_failure(path, failures):
                if console:
                    console.deliver(report, path, format)
                elif path is not None:
                    report.save(path, format)
            missed += [format] * (len(failures) - before)
        if console is None:
            return
        if missed and None not in console.paths:
            format = "json" if missed[0] in ("xlsx", "html") else missed[0]
            with _noting_failure(None, failures):
                console.deliver(report, None, format)
                failures.append(f"the result went to standard output instead, as {format}")
        console.remark(report)


@contextmanager
def _noting_failure(path: StrPath | None, failures: list[str]) -> Iterator[None]:
    try:
        yield
    except (OSError, InputError) as error:
        cause = (error.strerror if isinstance(error, OSError) else None) or str(error)
        named = path is None or os.fspath(path) in cause
        failures.append(cause if named else f"cannot write {path}: {cause}")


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


def paths_of(options: Mapping[str, Any]) -> Sequence[StrPath | None]:
    """Where ``output`` sends the result; None is a command's standard output."""
    output = options.get("output")
    if isinstance(output, Console):
        return output.paths
    paths = output if isinstance(output, list | tuple) else [] if output is None else [output]
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError(f"output must be a path or a list of paths, not {output!r}")
    return paths


def refuse_shared_paths(options: Mapping[str, Any], **pictures: StrPath | None) -> None:
    """Two files of one call must not overwrite each other."""
    paths = [*(("output", path) for path in paths_of(options)), *pictures.items()]
    paths += [(name, options.get(name)) for name in ("checkpoint", "proof")]
    given = [(flag(name), path) for name, path in paths if path is not None]
    for (one, path), (other, other_path) in combinations(given, 2):
        if Path(path).resolve() == Path(other_path).resolve():
            raise InputError(f"{one} and {other} name the same file, {os.fspath(path)}")


def _refuse_overwriting(output: StrPath, inputs: Iterable[object]) -> None:
    path = Path(output)
    for source in inputs:
        with suppress(OSError):  # one of the two is no file
            if isinstance(source, str | os.PathLike) and path.is_file() and path.samefile(source):
                raise InputError(f"{path} is an input of this command; write to another file")
