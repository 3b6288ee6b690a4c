"""How good a plan is proven to be, in plain words and in the planner's units."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction

from exactmo.core.front import Point
from exactmo.core.scale import Number
from exactmo.core.wording import counted, number_text, percent_text
from exactmo.decision.floors import Floors
from exactmo.decision.plan import lateness_axes
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.objectives import Objective, parse_objective

# What a planner calls the objectives. The others keep their names.
WORDS: dict[str, str] = {
    Objective.TOTAL_TARDINESS: "lateness",
    Objective.WEIGHTED_TARDINESS: "weighted lateness",
    Objective.MAX_TARDINESS: "worst lateness",
    Objective.TARDY_JOBS: "late jobs",
    Objective.TOTAL_SETUP: "changeovers",
    Objective.ENERGY: "energy",
}
_LARGEST_SHARE = Fraction(9, 10)  # a larger saving says next to nothing as a percentage


def amount(instance: Instance, objective: str, value: Number) -> str:
    """As in ``3 late jobs`` and ``40 minutes of lateness``."""
    words = WORDS.get(objective, objective.replace("-", " "))
    if not parse_objective(objective).form.is_time:
        return counted(int(value), words.removesuffix("s"))
    if objective == Objective.ENERGY:
        return f"{number_text(value)} units of {words}"
    return f"{duration(instance, value)} of {words}"


def duration(instance: Instance, time: Number) -> str:
    unit = instance.reading.unit or "units"
    return f"{number_text(time)} {unit.removesuffix('s') if time == 1 else unit}"


def plan_assurance(floors: Floors, point: Point) -> str:
    return " ".join([_verdict(floors, point), *dict.fromkeys(_lateness(floors, point))])


def _verdict(floors: Floors, point: Point) -> str:
    front = floors.front
    names, per = front.objectives, front.instance.speed_per
    shop = floors.instance.shop
    plans = "plan" if shop.is_distributed or shop.parallel else "order of the jobs"
    plans += f" with one speed for each {per}" if per else ""
    if front.complete and len(front) == 1:
        return f"Proven best: no {plans} does better in {joined(names, 'or')}."
    if point.proven:
        return (
            f"Proven: no {plans} does better in one of {joined(names, 'and')} without "
            f"doing worse in {'the other' if len(names) == 2 else 'another'}."
        )
    savings, unbounded = [], []
    for name, value, floor in zip(names, point.values, floors.dominating(point), strict=True):
        if value > floor and not parse_objective(name).needs_due_dates:
            share = Fraction(value - floor) / Fraction(value)
            saving = amount(floors.instance, name, value - floor)
            if share < _LARGEST_SHARE:
                savings.append(f"{saving} ({percent_text(float(share))})")
            else:
                unbounded.append(name)
    text = "Not proven best"
    if savings:
        other = "a plan" if plans.startswith("plan") else "an order"
        text += f": {other} that is no worse otherwise saves at most {joined(savings, 'and')}"
    if unbounded:
        text += f". No useful bound on {joined(unbounded, 'or')} is proven, so it may be far lower"
    return f"{text}."


def _lateness(floors: Floors, point: Point) -> Iterator[str]:
    """These hold for all orders of the jobs, whatever those lose in other objectives."""
    instance, names = floors.instance, floors.front.objectives
    for axis in lateness_axes(names):
        name, value, floor = names[axis], point.values[axis], floors.overall[axis]
        is_time = parse_objective(name).form.is_time
        least = f"No plan has {'less' if is_time else 'fewer'} than {amount(instance, name, floor)}"
        if not value:
            yield (
                "No job is late."
                if not parse_objective(name).form.weighted
                else f"It has no {WORDS[name]}."
            )
        elif value == floor:
            yield f"{least}."
        elif floor:
            gap = value - floor
            less = f"{duration(instance, gap)} less" if is_time else f"{gap} fewer"
            yield f"{least}, so at most {less} is possible."
        elif all(each.values[axis] for each in floors.front):
            yield f"A plan with no {WORDS[name]} was neither found nor ruled out."
        else:
            yield f"Another trade-off has no {WORDS[name]}."


def front_assurance(floors: Floors) -> str:
    front = floors.front
    if front.complete:
        if len(front) == 1:
            return "There is nothing to trade off."
        return f"The {len(front):,} trade-offs are proven to be all there are."
    found, proven = counted(len(front), "trade-off"), sum(point.proven for point in front) or "none"
    text = f"The search stopped early ({front.ending.reason}) with {found}, {proven} proven."
    least = zip(front.objectives, floors.overall, strict=True)
    bounds = [f"{name} below {number_text(value)}" for name, value in least if value > 0]
    return f"{text} No plan has {joined(bounds, 'or')}." if bounds else text


def joined(items: Iterable[str], word: str) -> str:
    *first, last = items
    return f"{', '.join(first)} {word} {last}" if first else last
