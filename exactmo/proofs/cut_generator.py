"""Makes cuts for single labels with the solver's relaxations, as a proof file states them."""

from __future__ import annotations

import math
import random
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from exactmo._native.cuts import LabelPrices
from exactmo.backends.native import NativeBackend, scaled
from exactmo.backends.native.bounds import flow_cuts, price_cuts
from exactmo.backends.native.restated import Form
from exactmo.backends.native.view import View
from exactmo.core.space import Values, Weights
from exactmo.documents.proof import CutHint, Statement, flow_cut, price_cut
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.objectives import Objective, parse_objective

MIN_BUDGET, MAX_BUDGET = 4, 100  # new cuts in a layer, as long as a sampled label survives
EXPLORATION = 0.4  # the share of cuts that try a direction next to the most promising one

MAX_PRICE_BUDGET = 24  # a price cut takes the checker milliseconds to derive
FEW_JOBS = 25
FEWEST_CHILDREN = 2000  # a layer with fewer is checked sooner than prices are found
ROOT_SECONDS = 2.0  # for the prices of the whole shop, beyond the coarsest
LEAD = 3  # mean operations before a label's first free time that its prices cover too
STEPS_PER_KNOT = 4
PRICE_OF_DELAY = 128  # what a unit of time costs a mean job, so that prices have 3 or 4 digits
LEAST_WEIGHT = 8  # of an objective, so that rounding keeps the direction
MOST_ENTRIES = 2**21  # of a price cut in the checker: steps * machines * (jobs + machines)


class Survivor(NamedTuple):
    """A label that no cut drops, the corner that keeps it, and the cuts that come nearest there."""

    rest: Sequence[int]
    free: Sequence[int]
    corner: Sequence[int]
    nearest: Sequence[int]


class CutGenerator(ABC):
    """One kind of cut. Its caller gives each cut a name, which no other kind has."""

    def __init__(self, view: View, directions: int) -> None:
        self._view, self._last_direction = view, directions - 1
        self._direction_of: dict[int, int] = {}
        self._random = random.Random(0)

    @abstractmethod
    def budget(self, rest: int, parents: float) -> int:
        """The number of new cuts for the next layer, given the ``parents`` in this one."""

    @abstractmethod
    def _cut(self, name: int, label: Survivor, direction: int, nearest: int | None) -> CutHint: ...

    def root_cuts(self, first_name: int, seconds: float) -> Iterator[CutHint]:
        """Cuts to add before the first that is made for a label."""
        return iter(())

    def generate(self, name: int, label: Survivor) -> CutHint:
        """A new cut for this label, in about the direction of the nearest one of its kind."""
        nearest = next((each for each in label.nearest if each in self._direction_of), None)
        index = 0 if nearest is None else self._direction_of[nearest]
        if self._random.random() < EXPLORATION:
            index = min(max(index + self._random.choice((-1, 1)), 0), self._last_direction)
        self._direction_of[name] = index
        return self._cut(name, label, index, nearest)

    def _balanced(self, rest: int, parents: float, cut_effort: float) -> float:
        """So many cuts balance their effort against that of the labels, both in nanoseconds."""
        shop = self._view.shop
        testing = parents * rest * (250 + 4 * shop.jobs * shop.machines)
        return math.sqrt(self._view.parameters.cuts.budget * testing / cut_effort)


class FlowGenerator(CutGenerator):
    def __init__(self, view: View, weights: Weights | None) -> None:
        self._grid, self._tuning = flow_cuts.scaled_for_cuts(view), view.parameters.cuts
        self._directions = flow_cuts.directions(view, self._grid, weights)
        super().__init__(view, len(self._directions))

    def budget(self, rest: int, parents: float) -> int:
        effort = flow_cuts.steps_for(rest, self._tuning) * self._grid.native.step_effort(rest)
        return int(min(MAX_BUDGET, MIN_BUDGET + self._balanced(rest, parents, effort)))

    def _cut(self, name: int, label: Survivor, direction: int, nearest: int | None) -> CutHint:
        rest, machines, shift = label.rest, len(label.free), self._grid.shift
        aim, steps = self._directions[direction], flow_cuts.steps_for(len(rest), self._tuning)
        carried, exits, constants = self._grid.native.cut(
            aim, rest, [time >> shift for time in label.free], steps
        )
        positions = []
        for row in reversed(range(len(rest))):
            leaving = exits[2 * row], exits[2 * row + 1]
            value = (constants[row + 1] - constants[row]) << shift
            # The solver has moved the due dates of a maximum, and the checker has not.
            for flow, objective in zip(leaving, self._view.objectives, strict=True):
                value += flow * objective.offset * objective.cost.is_max
            along = carried[row * machines : (row + 1) * machines]
            positions.append([*along, *self._view.in_native_order(leaving), value])
        return flow_cut(self._view.in_native_order(aim[0]), positions)


class PriceGenerator(CutGenerator):
    def __init__(self, view: View, weights: Weights | None) -> None:
        shop = view.shop
        self._routes, self._tuning = price_cuts.routes_of(view), view.parameters.prices
        self._mean_time = max(1, sum(map(sum, shop.times)) // sum(map(len, shop.routes)))
        self._most_steps = MOST_ENTRIES // (shop.machines * (shop.jobs + shop.machines))
        self._prices_of: dict[int, LabelPrices] = {}
        directions = price_cuts.directions(view, weights)
        super().__init__(view, len(directions))
        self._directions = list(map(self._with_few_digits, directions))

    def budget(self, rest: int, parents: float) -> int:
        tuning = self._tuning
        if parents * rest < FEWEST_CHILDREN and not (tuning.always or self._prices_of):
            return 0
        effort = self._routes.cut_effort(rest, self._knots(rest), tuning.iterations, tuning.steps)
        return int(min(MAX_PRICE_BUDGET, 1 + self._balanced(rest, parents, effort)))

    def root_cuts(self, first_name: int, seconds: float) -> Iterator[CutHint]:
        if self._prices_of:
            return
        shop, tuning = self._view.shop, self._tuning
        most = min(tuning.root_knots_per_job * (shop.jobs + shop.machines), self._most_steps // 2)
        stages = sorted({min(knots, most) for knots in tuning.root_knots})
        plans = [(knots, tuning.root_iterations + knots) for knots in stages]
        effort = 1e9 * min(seconds, ROOT_SECONDS) / len(self._directions)
        plans[1:] = [
            each for each in plans[1:] if self._routes.cut_effort(shop.jobs, *each, 0) < effort
        ]
        root = range(shop.jobs), [0] * shop.machines
        for index, weights in enumerate(self._directions):
            prices = None
            for plan in plans:
                prices = LabelPrices(self._routes, weights, (), *root, *plan, prices)
            assert prices is not None
            self._direction_of[first_name + index] = index
            self._prices_of[first_name + index] = prices
            yield self._stated(prices, weights, (None, None), 0, plans[-1][0])

    def _cut(self, name: int, label: Survivor, direction: int, nearest: int | None) -> CutHint:
        view, weights, knots = self._view, self._directions[direction], self._knots(len(label.rest))
        native_caps, plan = view.to_native(tuple(label.corner)), (knots, self._tuning.iterations)
        earlier = None if nearest is None else self._prices_of[nearest]
        self._prices_of[name] = prices = LabelPrices(
            self._routes, weights, native_caps, label.rest, label.free, *plan, earlier
        )
        is_max = view.in_native_order(tuple(each.cost.is_max for each in view.objectives))
        caps = [cap if capped else None for cap, capped in zip(label.corner, is_max, strict=True)]
        start = max(0, min(label.free) - LEAD * self._mean_time)
        return self._stated(prices, weights, caps, start, knots)

    def _knots(self, rest: int) -> int:
        return min(self._tuning.knots, self._tuning.knots_per_job * (rest + self._view.machines))

    def _with_few_digits(self, weights: Values) -> Values:
        """A late job counts as a delay of several operations, as in the search for prices."""
        delay = sum(
            weight * sum(each.cost.weights) / (8 * self._mean_time) ** each.cost.is_count
            for weight, each in zip(weights, self._view.objectives, strict=True)
        )
        scale = PRICE_OF_DELAY * self._view.shop.jobs / (delay or 1)
        scale = max(scale, LEAST_WEIGHT / min(filter(None, weights)))
        return tuple(round(scale * weight) for weight in weights)

    def _stated(
        self,
        prices: LabelPrices,
        weights: Values,
        caps: Sequence[int | None],
        start: int,
        knots: int,
    ) -> CutHint:
        span = prices.end - start
        step = max(1, math.ceil(span / min(STEPS_PER_KNOT * knots, self._most_steps)))
        middles = [start + (at + 0.5) * step for at in range(math.ceil(span / step))]
        rows = [list(map(round, prices.at(at, middles))) for at in range(self._view.machines)]
        return price_cut(self._view.in_native_order(weights), caps, start, step, rows)


def _flows_suffice(view: View) -> bool:
    """In a plain shop without weights, prices repay their cost only for tardiness on many jobs."""
    sums = {each.form for each in view.objectives if price_cuts.PriceCuts.accepts(each)}
    forms = {Form.FLOWTIME, Form.TARDINESS} if view.shop.jobs <= FEW_JOBS else {Form.FLOWTIME}
    return sums <= forms and not view.shop.features


def generators_for(instance: Instance, statement: Statement, memory: int) -> list[CutGenerator]:
    """The kinds of cut that hold for this shop, and are worth their cost."""
    objectives = list(map(parse_objective, statement.objectives))
    pair = (*objectives, Objective.MAKESPAN)[:2]
    view = NativeBackend(instance.shop, pair).kernel.view(range(len(objectives)))
    weights = None
    if statement.weights is not None and len(objectives) == 2:
        first, second = (
            Fraction(weight) / 10 ** instance.scale(objective).decimals
            for weight, objective in zip(statement.weights, pair, strict=True)
        )
        weights = first.numerator * second.denominator, second.numerator * first.denominator
    generators: list[CutGenerator] = []
    if any(map(flow_cuts.FlowCuts.accepts, view.objectives)) and scaled.fits(view, memory, 1):
        generators.append(FlowGenerator(view, weights))
    pays = view.parameters.prices.always or not _flows_suffice(view)
    if pays and price_cuts.fits(view, memory, 1):
        generators.append(PriceGenerator(view, weights))
    return generators
