"""How good a plan is proven to be, in plain words."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from operator import le

from exactmo.core.front import Front, Point
from exactmo.core.scale import Number
from exactmo.core.wording import counted, number_text

_NO_BOUND = 90  # a bound on the possible saving, in percent, that is too weak to be worth stating


def plan_assurance(front: Front, point: Point) -> str:
    names = _joined(front.objectives, "and")
    if front.complete and len(front) == 1:
        return (
            f"Proven best: no order of the jobs does better in {_joined(front.objectives, 'or')}."
        )
    if point.proven:
        return (
            f"Proven: no order of the jobs does better in one of {names} without doing worse in "
            f"{'the other' if len(front.objectives) == 2 else 'another'}."
        )
    # Whatever beats the point leads to a Pareto point that does, which lies in one of these boxes.
    corners = [box.lower for box in front.open_boxes if all(map(le, box.lower, point.values))]
    if not corners:
        return "Not proven: this is among the best plans found, and a far better one may exist."
    least = map(min, zip(*corners, strict=True))
    savings = dict(zip(front.objectives, map(_saving, point.values, least), strict=True))
    gains = [f"{each:g}% of {name}" for name, each in savings.items() if each < _NO_BOUND]
    text = "Not proven best: a better order may exist"
    if gains:
        text += f", but without losing in any objective it saves at most {_joined(gains, 'and')}"
    if unbounded := [name for name, each in savings.items() if each >= _NO_BOUND]:
        text += f". No useful bound on {_joined(unbounded, 'or')} is proven, so it may be far lower"
    return f"{text}."


def _saving(value: Number, floor: Number) -> float:
    """As a percentage, rounded up. No objective of a flow shop falls below zero."""
    share = Fraction(value - max(floor, 0)) / Fraction(value or 1)
    return math.ceil(1000 * share) / 10


def front_assurance(front: Front) -> str:
    if front.complete:
        if len(front) == 1:
            return "There is nothing to trade off."
        return f"The {len(front):,} trade-offs are proven to be all there are."
    found, proven = counted(len(front), "trade-off"), sum(point.proven for point in front) or "none"
    text = f"The search stopped early ({front.ending.reason}) with {found}, {proven} proven."
    if not front.open_boxes:
        return text
    corners = [*(box.lower for box in front.open_boxes), *(point.values for point in front)]
    least = zip(front.objectives, map(min, zip(*corners, strict=True)), strict=True)
    floors = [f"{name} below {number_text(value)}" for name, value in least if value > 0]
    return f"{text} No order has {_joined(floors, 'or')}." if floors else text


def _joined(items: Iterable[str], word: str) -> str:
    *first, last = items
    return f"{', '.join(first)} {word} {last}" if first else last
