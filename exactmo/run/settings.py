"""The options that say how to search. A field here is a keyword, a flag, and a setting of a run."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from numbers import Real
from typing import Annotated, Any, Self, TypedDict, Unpack

from exactmo._native import on_demand
from exactmo.core.errors import InputError
from exactmo.core.files import StrPath
from exactmo.core.options import Option, one_of, taken, whole
from exactmo.methods import METHODS
from exactmo.methods.ppm import DEFAULT_PARTITIONS
from exactmo.run.executors import MAX_WORKERS
from exactmo.run.limits import Limits
from exactmo.run.memory import parse_size
from exactmo.run.progress import ProgressCallback

DEFAULT_MAX_SCHEDULES = 1000

_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86400}
_DURATION = r"(\d+(?:\.\d+)?) ?(seconds?|secs?|s|minutes?|mins?|m|hours?|hrs?|h|days?|d) ?"

Duration = float | str | timedelta


def seconds(_: str, given: object) -> object:
    """From a number of seconds, a ``timedelta``, or text such as ``90``, ``5m`` and ``1h30m``."""
    limit = given.total_seconds() if isinstance(given, timedelta) else given
    if isinstance(given, str):
        with suppress(ValueError):
            limit = float(given)
        if re.fullmatch(f"(?:{_DURATION})+", text := given.strip().lower()):
            terms = re.findall(_DURATION, text)
            limit = sum(float(count) * _SECONDS[unit[0]] for count, unit in terms)
    if not (isinstance(limit, Real) and float(limit) >= 0):
        raise InputError(
            f"the time limit must be zero or more seconds, or such as 5m or 2h; not {given!r}"
        )
    return limit


def _gap(_: str, given: object) -> Fraction:
    """Exactly the number that was written: the float 0.02 is one in fifty."""
    text = str(given).strip()
    try:
        number = given if isinstance(given, Fraction) else Decimal(text.removesuffix("%"))
        # The float refuses NaN and what is huge, and takes what is too small to matter for zero.
        if 0 <= float(number) < (100 if text.endswith("%") else 1):
            return Fraction(number if float(number) else 0) / (100 if text.endswith("%") else 1)
    except (ArithmeticError, ValueError):
        pass
    raise InputError(
        "the gap must be a fraction from 0 to below 1, such as 0.02, or a percentage below 100 "
        f"with its sign, such as 2%; not {given!r}"
    )


def _method(flag: str, name: object) -> object:
    return one_of(["auto", *METHODS])(flag, name)


def _function(_: str, callback: object) -> object:
    if not callable(callback):
        raise InputError(f"progress must be a function, not {callback!r}")
    return callback


class ProgressOptions(TypedDict, total=False):
    """For every call that may take long."""

    progress: Annotated[
        ProgressCallback | None,
        Option(None, "Gets a Progress several times a second; return True to stop.", _function),
    ]


class WorkOptions(ProgressOptions, total=False):
    """For every search, that of ``approximate`` too."""

    workers: Annotated[
        int | None, Option("N", "Cores to keep busy. Default: all available.", whole(MAX_WORKERS))
    ]


class LimitOptions(TypedDict, total=False):
    """For exact searches, and for ``verify``."""

    time_limit: Annotated[
        Duration | None,
        Option("TIME", "Seconds, or such as 5m or 2h. Stop then, with the best so far.", seconds),
    ]
    memory_limit: Annotated[
        int | str | None,
        Option(
            "SIZE",
            "Bytes, or such as 500M or 4G, for all workers together. "
            "Default: 75% of what is available.",
            lambda _, size: parse_size(size),
        ),
    ]


class ExactOptions(WorkOptions, LimitOptions, total=False):
    """For ``solve``, ``optimize``, ``certify`` and ``assess``."""

    checkpoint: Annotated[
        StrPath | None, Option("FILE", "Save the run here, and resume it from here.")
    ]
    scheduler: Annotated[
        Any,
        Option("ADDRESS", "Share the work out on this Dask cluster. Python also takes a Client."),
    ]


class OptimumOptions(ExactOptions, total=False):
    """For ``solve`` and ``optimize``."""

    gap: Annotated[
        float | str | Fraction | None,
        Option("GAP", "Stop once the result is proven this near the best: 2% or 0.02.", _gap),
    ]


class FrontOptions(ExactOptions, total=False):
    """For ``solve``, ``certify`` and ``assess``."""

    method: Annotated[
        str,
        Option("NAME", f"One of auto, {', '.join(METHODS)}.", _method, "auto"),
    ]
    partitions: Annotated[
        int | None,
        Option(
            "K",
            f"Into how many parts ppm splits the front. Default: {DEFAULT_PARTITIONS}.",
            whole(10_000),
        ),
    ]


class SearchOptions(FrontOptions, OptimumOptions, total=False):
    """All of them, as ``solve`` takes them."""

    all_schedules: Annotated[
        bool, Option("", "List every sequence of each point, not just one.", default=False)
    ]
    max_schedules: Annotated[
        int | None,
        Option(
            "N",
            f"List up to this many for each point. Default: {DEFAULT_MAX_SCHEDULES}.",
            whole(10**9),
        ),
    ]


@dataclass(frozen=True)
class Settings:
    """Every search option, checked or at its default, and the limits that they set."""

    options: SearchOptions
    limits: Limits

    @classmethod
    def of(cls, given: Mapping[str, object]) -> Self:
        """The time limit counts from now, so a call does this first."""
        options: Any = taken(SearchOptions, given)
        if options["gap"] and (options["all_schedules"] or options["max_schedules"]):
            listing = "--all-schedules" if options["all_schedules"] else "--max-schedules"
            raise InputError(f"{listing} needs the complete front, so it does not go with --gap")
        if options["time_limit"] or options["memory_limit"] or options["scheduler"]:
            on_demand.compile_all()  # so that compiling counts against no limit, and on no worker
        return cls(options, Limits.from_now(options["time_limit"], options["memory_limit"]))

    def but(self, **changes: Unpack[SearchOptions]) -> Self:
        return replace(self, options=self.options | changes)

    @cached_property
    def gap(self) -> Fraction:
        """At which the run stops; zero for a complete proof."""
        return Fraction(self.options["gap"] or 0)

    @property
    def schedule_cap(self) -> int | None:
        """How many decisions to list for each point; None unless all of them are wanted."""
        usual = DEFAULT_MAX_SCHEDULES if self.options["all_schedules"] else None
        return self.options["max_schedules"] or usual
