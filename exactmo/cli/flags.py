"""Makes a command's arguments, flags and help out of the declarations of its library call."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import partial
from importlib import import_module
from types import NoneType, UnionType
from typing import Any, get_args

import typer
from typer.core import TyperCommand

from exactmo.cli.commands import COMMANDS
from exactmo.cli.progress import ProgressLine
from exactmo.cli.terminal import Terminal
from exactmo.core.errors import InputError
from exactmo.core.files import STDIN
from exactmo.core.options import Argument, Option, declared, flag
from exactmo.importers.instances.options import (
    REPLAN_OPTIONS,
    STOP_OPTIONS,
    TIME_OPTIONS,
    ReadOptions,
)

_READING = "Reading the instance, where its file leaves a doubt"
_TIME = "Dates and working time"


def typer_function(name: str) -> Callable[..., object]:
    """The command as Typer takes it: a function whose signature names the flags."""
    call = getattr(import_module(f"exactmo.api.{name}"), name)
    options = {parameter.name: option for parameter, option in declared(call)}

    def command(**given: Any) -> object:
        for key, value in given.items():
            if isinstance(options[key], Argument):
                given[key] = list(map(_path, value)) if options[key].many else _path(value)
            elif _is_one_file(options[key]) and value is not None:
                if len(set(value)) > 1:
                    raise InputError(f"{flag(key)} takes one file, not {len(value)}")
                given[key] = value[0]
        with ProgressLine() as line:
            paths = [None if path == "-" else path for path in given["output"] or ["-"]]
            given["output"] = Terminal(paths, line)
            if "progress" in options:
                given["progress"] = line.callback
            return COMMANDS[name](partial(call, **given))

    flags = [
        _parameter(each, option) for each, option in declared(call) if option.metavar is not None
    ]
    command.__doc__ = COMMANDS[name].__doc__
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in flags}
    vars(command)["__signature__"] = inspect.Signature(flags)
    return command


def _is_one_file(option: Option) -> bool:
    """Given twice, such a flag is refused, where Typer would drop the first file."""
    return option.metavar == "FILE" and not (option.many or isinstance(option, Argument))


def _path(argument: str | None) -> str | None:
    return STDIN if argument == "-" else argument


def _parameter(parameter: inspect.Parameter, option: Option) -> inspect.Parameter:
    """Plain numbers and switches are parsed here. The call itself makes sense of any other text."""
    name, types = parameter.name, {parameter.annotation}
    if isinstance(parameter.annotation, UnionType):
        types = set(get_args(parameter.annotation)) - {NoneType}
    kind: Any = types.pop() if types in ({bool}, {int}, {float}) else str
    default = ... if parameter.default is parameter.empty else parameter.default
    if isinstance(option, Argument):
        about = typer.Argument(default, metavar=option.metavar, help=option.help)
    else:
        names = ["-o", flag(name)] if name == "output" else [flag(name)]
        if kind is bool and parameter.default is not False:
            names = [f"{flag(name)}/{flag(f'no_{name}')}"]
        section = _READING if name in ReadOptions.__annotations__ else None
        section = _TIME if name in (*TIME_OPTIONS, *STOP_OPTIONS) else section
        section = "Replanning" if name in REPLAN_OPTIONS else section
        about = typer.Option(
            default,
            *names,
            metavar=option.metavar or None,
            help=option.help,
            rich_help_panel=section,
        )
    kind = list[str] if option.many or _is_one_file(option) else kind
    # Given as ``Annotated``, Typer would copy each declaration twice, which slows every start.
    return parameter.replace(kind=parameter.KEYWORD_ONLY, annotation=kind, default=about)


def _is_prose(paragraph: str) -> bool:
    return not paragraph.startswith("Example:")


class SectionedCommand(TyperCommand):
    """Typer has sections only in its Rich help, which takes brackets in a text for markup."""

    def format_help_text(self, ctx: Any, formatter: Any) -> None:
        """The example comes first, and is not wrapped, so that it can be copied."""
        for paragraph in sorted(inspect.cleandoc(self.help or "").split("\n\n"), key=_is_prose):
            if _is_prose(paragraph):
                formatter.write_paragraph()
                with formatter.indentation():
                    formatter.write_text(paragraph)
            else:
                formatter.write(f"{' '.join(paragraph.split())}\n")

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                usual = "Arguments" if parameter.param_type_name == "argument" else "Options"
                title = getattr(parameter, "rich_help_panel", None) or usual
                sections.setdefault(title, []).append(record)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)
