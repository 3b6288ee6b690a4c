"""An objective, restated so that the native search meets no negative number and none too large."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from operator import add, le

from exactmo.backends.native.model import Property, properties_of
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.reduced import cost_of
from exactmo.flowshop.shop import Cost, Shop


class Form(Enum):
    """What the numbers make of an objective, whatever its name. It decides the bounds."""

    IGNORED = auto()
    MAKESPAN = auto()
    MAX_TARDINESS = auto()
    FLOWTIME = auto()
    TARDINESS = auto()
    WEIGHTED_FLOWTIME = auto()
    WEIGHTED = auto()
    COUNT = auto()
    SETUP = auto()
    PAIRS = auto()


@dataclass(frozen=True)
class Restated:
    """An objective's value is ``offset`` plus ``cost``, whose due dates lie in [0, horizon].

    Attributes:
        ceiling: no sequence costs more.
        bias: no bound on the cost, nor any step towards one, falls further below zero.
        needs_row: whether a label must carry the cost, besides the times when machines are free.
        properties: those that the shop's features and this objective's job cost keep.
    """

    form: Form
    cost: Cost
    offset: int
    ceiling: int
    bias: int
    needs_row: bool = True
    properties: frozenset[Property] = frozenset()


def ignored(shop: Shop) -> Restated:
    """Stands in for an objective that a subproblem does not need."""
    nothing = Cost((0,) * shop.jobs, (0,) * shop.jobs, is_max=False)
    return Restated(Form.IGNORED, nothing, 0, 0, 0, False, frozenset(Property))


def restate(shop: Shop, objective: Objective) -> Restated:
    cost, properties = cost_of(shop, objective), properties_of(shop, objective)
    if not objective.is_of_completions:
        form = Form.SETUP if objective.needs_setups else Form.PAIRS
        restated = Restated(form, cost, 0, shop.ceiling(objective), 0)
    else:
        restated = (_count if cost.is_count else _maximum if cost.is_max else _sum)(shop, cost)
    is_last_free_time = restated.form is Form.MAKESPAN and Property.LAST_ENDS_LAST in properties
    return replace(restated, needs_row=not is_last_free_time, properties=properties)


def _maximum(shop: Shop, cost: Cost) -> Restated:
    # With a due date below zero some job is always late, so moving them all moves the maximum.
    offset = max(0, -min(cost.due))
    due = tuple(min(date + offset, shop.horizon) for date in cost.due)
    form = Form.MAX_TARDINESS if any(due) else Form.MAKESPAN
    restated, ceiling = Cost(due, cost.weights, True), shop.horizon - min(due)
    return Restated(form, restated, offset, ceiling, max(due))


def _count(shop: Shop, cost: Cost) -> Restated:
    # A job that is due before time zero is always late, so it only adds a constant.
    weights = tuple(int(date >= 0) for date in cost.due)
    due = tuple(min(max(0, date), shop.horizon) for date in cost.due)
    restated = cost._replace(due=due, weights=weights)
    return Restated(Form.COUNT, restated, weights.count(0), sum(weights), 0)


def _sum(shop: Shop, cost: Cost) -> Restated:
    weights = cost.weights
    unit = all(weight == 1 for weight in weights)
    if all(map(le, cost.due, map(add, shop.release, map(sum, shop.times)))):
        raised = (0,) * shop.jobs  # no job can be early, so the due dates only add a constant
    else:
        raised = tuple(max(0, date) for date in cost.due)
    offset = sum(w * (new - old) for w, old, new in zip(weights, cost.due, raised, strict=True))
    due = tuple(min(date, shop.horizon) for date in raised)
    bias = sum(weight * date for weight, date in zip(weights, due, strict=True))
    restated = Cost(due, weights, False)
    if not unit:
        ceiling = restated.of((job, shop.horizon) for job in range(shop.jobs))
        form = Form.WEIGHTED if any(due) else Form.WEIGHTED_FLOWTIME
        return Restated(form, restated, offset, ceiling, bias)
    # Tardiness is convex, so it is greatest when the latest end meets the earliest due date.
    pairs = zip(shop.latest_ends, sorted(due, reverse=True), strict=True)
    ceiling = sum(max(0, end - date) for end, date in pairs)
    return Restated(Form.TARDINESS if any(due) else Form.FLOWTIME, restated, offset, ceiling, bias)
