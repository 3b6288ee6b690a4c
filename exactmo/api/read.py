"""``exactmo.read``: an instance from a file or a built-in name."""

import re
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, TypeAlias, Unpack

from exactmo.api.destination import OutputOptions, console_of, tell
from exactmo.api.read_model import is_model
from exactmo.core.account import Entry
from exactmo.core.errors import InputError
from exactmo.core.options import Argument, Option, public
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.objectives import Objective
from exactmo.importers.frames import DataFrameLike
from exactmo.importers.instances.options import (
    REPLAN_OPTIONS,
    ReadOptions,
    checked,
    declined,
    refuse,
)
from exactmo.reports.report import Report

_OF_A_FILE_TYPE = ("pick", "input_format", "sheet", "encoding", "delimiter", "decimal")

InstanceSource: TypeAlias = Instance | str | PathLike[str] | DataFrameLike

InstanceArgument = Annotated[
    InstanceSource, Argument("INSTANCE", "A file, or a built-in name from ta001 to ta120.")
]
ProblemArgument = Annotated[
    Any, Argument("INSTANCE", "A shop or model file, or a built-in name from ta001 to ta120.")
]
"""An ``InstanceSource`` or a ``ModelProblem``, whose module is slow to load."""

Objectives = Annotated[
    str | Sequence[str] | None,
    Option(
        "A,B[,C]",
        f"From {', '.join(Objective)}. Default: makespan with total-tardiness if there are due "
        "dates, else with total-flowtime. For a model: its own, by name or number; or min:NAME "
        "and max:NAME, which may be variables.",
    ),
]


class FileOptions(OutputOptions, ReadOptions, total=False):
    """For every call that reads an instance and has a result."""


@public
def read(source: InstanceArgument, **options: Unpack[ReadOptions]) -> Instance:
    """The instance in a file or data frame, or one of Taillard's; an ``Instance`` passes through.

    The layout is detected from the content, and ``notes`` on the result tells how it was read.
    The keywords settle what the content leaves open.
    """
    return load(source, options)


def load(source: object, options: Mapping[str, Any]) -> Instance:
    """Reads by the ``ReadOptions`` among a call's options. A command is told the notes."""
    if is_model(source):
        name = str(source) if isinstance(source, str | PathLike) else "a ModelProblem"
        raise InputError(
            f"{name} is a model, where a flow shop is needed. Models go to solve, optimize, "
            "certify, assess and compare, and their fronts to choose"
        )
    refuse(options, ["bounds"], "a flow shop")
    given = checked(_with_previous(source, options))
    known: set[Entry] = set()  # entries of the account that an earlier call has reported
    if isinstance(source, Instance):
        instance = _amended(source, given, built_in=False)
        place, known = source.name, set() if options.get("strict") else set(source.account)
    elif isinstance(source, DataFrameLike):
        from exactmo.importers.instances.detect import read_frame

        instance, place = read_frame(source, given), "the data frame"
    elif not isinstance(source, str | PathLike):
        raise InputError(
            "an instance is an Instance, a path, a data frame or a built-in name, "
            f"not {type(source).__name__}"
        )
    elif re.fullmatch(r"ta\d+", name := str(source).lower()) and not Path(source).is_file():
        from exactmo.flowshop.generators import taillard

        instance, place = _amended(taillard(name), given, built_in=True), name
    else:
        from exactmo.importers.instances.detect import read_instance

        instance, place = read_instance(source, given), str(source)
    tell([entry for entry in instance.account if entry not in known], place, options)
    return instance


def _with_previous(source: object, options: Mapping[str, Any]) -> Mapping[str, Any]:
    """With the previous plan opened, and the flags that it was read with, whatever file this is."""
    if options.get("previous") is None or declined(options, "previous"):
        return {**options, "previous": None}
    from exactmo.importers.instances.previous import read_previous

    previous = read_previous(options["previous"])
    file = (previous.source.reading or {}).get("file") or ""
    from exactmo.importers.instances.record import as_flags, remembered

    alike = isinstance(source, str | PathLike) and Path(source).suffix == Path(file).suffix
    stale = REPLAN_OPTIONS if alike else (*REPLAN_OPTIONS, *_OF_A_FILE_TYPE)
    kept = remembered(previous.source, source, options, stale)
    if kept and (console := console_of(options)):
        console.note(f"reading as the previous plan did: {as_flags(kept)}")
    return {**options, **kept, "previous": previous}


def _amended(instance: Instance, options: ReadOptions, built_in: bool) -> Instance:
    if not options:
        return instance
    from exactmo.importers.instances.assemble import amended

    return amended(instance, options, built_in)


def report_of_instance(instance: Instance) -> Report:
    """Its tables have headers that ``read`` takes for the same machines."""
    from exactmo.importers.instances.vocabulary import machine_header
    from exactmo.reports.instance import instance_report

    return instance_report(instance, machine_header)
