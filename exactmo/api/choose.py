"""``exactmo.choose``: one schedule from a front."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import starmap
from typing import Annotated, Unpack

from exactmo.api.destination import Destination, OutputOptions
from exactmo.api.read_front import read_front
from exactmo.core.errors import InputError, warn
from exactmo.core.files import StrPath
from exactmo.core.front import Front
from exactmo.core.options import Argument, Option, one_of, public
from exactmo.core.scale import Number
from exactmo.core.wording import nearest
from exactmo.decision.compromise import DISTANCES, Choice, Preferences, best_compromise, ideal_point
from exactmo.decision.satisfaction import Thresholds
from exactmo.documents.text import about, quoted
from exactmo.flowshop.instance import exact_number
from exactmo.importers.numbers import parse_number
from exactmo.reports.choice import choice_report

_Numbers = str | Iterable[object]

Weights = Annotated[
    _Numbers | Mapping[str, object] | None,
    Option("A,B", "One for each objective, in order or as OBJECTIVE=WEIGHT."),
]
ThresholdsOption = Annotated[
    Mapping[str, _Numbers] | Iterable[str] | None,
    Option(
        "OBJECTIVE=INDIFFERENCE,NIL,VETO",
        "Deviations from the ideal value, such as makespan=10,50,80 or makespan=1%,4%,6%. "
        "Satisfaction falls from 1 at the first to 0 at the second; the third rejects what "
        "lies past it, and may be left out. Give one such entry for each objective.",
        many=True,
    ),
]
Distance = Annotated[
    str,
    Option(
        "NAME",
        f"How the weighted deviations combine: {', '.join(DISTANCES)}.",
        one_of(DISTANCES),
    ),
]
Normalize = Annotated[
    bool | None,
    Option(
        "",
        "Count each deviation as a share of its objective's range on the front. "
        "Default: only without weights.",
    ),
]


@public
def choose(
    front: Annotated[
        Front | StrPath, Argument("FRONT", "The JSON of solve or approximate.", many=True)
    ],
    *,
    weights: Weights = None,
    thresholds: ThresholdsOption = None,
    distance: Distance = "sum",
    normalize: Normalize = None,
    **options: Unpack[OutputOptions],
) -> Choice:
    """The point closest to the ideal point or, given ``thresholds``, the most satisfying one.

    ``front`` may be a ``Front``, ``weights`` a mapping by objective, and ``thresholds`` a mapping
    such as ``{"makespan": (10, 50, "6%")}``.

    If every point is vetoed, the result's ``point`` and ``sequence`` are None.
    """
    destination = Destination(options, choice_report, [front])
    front = read_front(front)
    if front.ending.optimum:
        raise InputError("this is the result of optimize, not a front; evaluate takes it as it is")
    if not front.points:
        raise InputError(f"{front.instance.name}: the front has no point to choose")
    preferences_for = read_preferences(front.objectives, weights, thresholds, distance, normalize)
    preferences = preferences_for(ideal_point(front))
    if not front.complete:
        warn(
            f"the front is {front.status}, so the ideal point and the choice are only the best "
            "among the points found"
        )
    return destination.save(best_compromise(front, preferences))


def read_preferences(
    objectives: tuple[str, ...],
    weights: Weights,
    thresholds: ThresholdsOption,
    distance: str,
    normalize: bool | None,
) -> Callable[[Sequence[Number]], Preferences]:
    """Checks all that it can before a front is known. Percentages need its ideal point."""
    with about("--weights"):
        factors = _weights(weights, objectives)
    with about("--thresholds"):
        entries = _thresholds(thresholds or {}, objectives)
        if entries and not any(factors[axis] for axis in entries):
            raise InputError("no objective with thresholds has a weight above zero")

    def limits(axis: int, ideal: Number) -> Thresholds | None:
        if axis not in entries:
            return None
        with about(f"--thresholds: {objectives[axis]}"):
            indifference, nil, *veto = (_deviation(item, ideal) for item in entries[axis])
            return Thresholds(indifference, nil, veto[0] if veto else None)

    for axis, items in entries.items():
        # Thresholds that are all percentages, or all absolute, can be checked without the front.
        if len({str(item).endswith("%") for item in items}) == 1:
            limits(axis, 100)
    shares = weights is None if normalize is None else normalize
    return lambda ideal: Preferences(
        factors, tuple(starmap(limits, enumerate(ideal))), distance, shares
    )


def _weights(given: _Numbers | None, objectives: tuple[str, ...]) -> tuple[Number, ...]:
    if given is None:
        return (1,) * len(objectives)
    items = _items(given)
    if isinstance(given, Mapping) or any("=" in str(item) for item in items):
        by_axis = _by_axis(given if isinstance(given, Mapping) else items, objectives)
        items = [by_axis[axis] for axis in sorted(by_axis)]
    if len(items) != len(objectives):
        raise InputError(f"give one for each of {', '.join(objectives)}, not {len(items)}")
    weights = tuple(map(_number, items))
    if min(weights) < 0 or max(weights) == 0:
        raise InputError("none may be negative, and one must be above zero")
    return weights


def _thresholds(given: Iterable[str], objectives: tuple[str, ...]) -> dict[int, list[object]]:
    entries = _by_axis([given] if isinstance(given, str) else given, objectives)
    found = {}
    for axis, numbers in entries.items():
        with about(objectives[axis]):
            items = found[axis] = _items(numbers)
            if len(items) == 3 and items[2] in (None, math.inf, "inf", "none"):
                items.pop()
            if len(items) not in (2, 3):
                raise InputError("give INDIFFERENCE,NIL,VETO; the veto may be left out")
            for item in items:
                _deviation(item, 100)
    return found


def _by_axis(entries: Iterable[object], objectives: tuple[str, ...]) -> dict[int, object]:
    """From a mapping by objective, or from texts of the form ``OBJECTIVE=...``."""

    def key(name: object) -> str:
        return str(name).strip().lower().replace("_", "-")

    if isinstance(entries, Mapping):
        pairs = list(entries.items())
    else:
        pairs = [str(entry).partition("=")[::2] for entry in _items(entries)]
    axes = {key(name): axis for axis, name in enumerate(objectives)}
    found: dict[int, object] = {}
    for name, value in pairs:
        if key(name) not in axes:
            raise InputError(
                f"{quoted(name)} is no objective of this front{nearest(name, objectives)}; "
                f"write OBJECTIVE=... with one of {', '.join(objectives)}"
            )
        if axes[key(name)] in found:
            raise InputError(f"{name} is named twice")
        found[axes[key(name)]] = value
    return found


def _items(given: object) -> list[object]:
    if isinstance(given, str):
        return [item.strip() for item in given.split(",")]
    if not isinstance(given, Iterable):
        raise InputError(f"{given!r} is not a list")
    return list(given)


def _number(item: object) -> Number:
    if isinstance(item, float):  # such as 1 / 3, whose last digits mean nothing
        item = round(item, 9)
    return exact_number(parse_number(item.strip()) if isinstance(item, str) else item)


def _deviation(item: object, ideal: Number) -> Number:
    if not (isinstance(item, str) and item.endswith("%")):
        return _number(item)
    if ideal == 0 and _number(item[:-1]) != 0:
        raise InputError(f"the ideal value is 0, so {item} of it is 0 too; give plain numbers")
    return (_number(item[:-1]) * abs(Decimal(ideal)) / 100).normalize()
