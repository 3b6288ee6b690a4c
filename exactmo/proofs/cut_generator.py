"""Makes flow cuts for single labels with the solver's relaxation, as a proof file states them."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from fractions import Fraction

from exactmo.backends.native import NativeBackend
from exactmo.backends.native.bounds import flow_cuts
from exactmo.backends.native.scaled import fits
from exactmo.backends.native.view import View
from exactmo.documents.proof import Statement, cut_text
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.objectives import Objective, parse_objective

MIN_BUDGET, MAX_BUDGET = 4, 100  # new cuts in a layer, as long as a sampled label survives
EXPLORATION = 0.4  # the share of cuts that try a direction next to the most promising one


class CutGenerator:
    """``cuts`` are all that it has made. A cut's name is its index there."""

    def __init__(self, view: View, weights: tuple[int, int] | None) -> None:
        self.cuts: list[str] = []
        self._view, self._grid = view, flow_cuts.scaled_for_cuts(view)
        self._tuning = view.parameters.cuts
        self._directions = flow_cuts.directions(view, self._grid, weights)
        self._direction_of: list[int] = []
        self._random = random.Random(0)

    def budget(self, rest: int, parents: float) -> int:
        """The number of new cuts for the next layer, given the ``parents`` in this one."""
        shop = self._view.shop
        testing = parents * rest * (250 + 4 * shop.jobs * shop.machines)  # roughly, in nanoseconds
        cutting = flow_cuts.steps_for(rest, self._tuning) * self._grid.native.step_effort(rest)
        return int(min(MAX_BUDGET, MIN_BUDGET + math.sqrt(self._tuning.budget * testing / cutting)))

    def generate(self, rest: Sequence[int], free: Sequence[int], nearest: int) -> int:
        """A new cut for this label, in about the direction of the cut ``nearest``, if any."""
        index = self._direction_of[nearest] if nearest >= 0 else 0
        if self._random.random() < EXPLORATION:
            index = min(max(index + self._random.choice((-1, 1)), 0), len(self._directions) - 1)
        direction, shift = self._directions[index], self._grid.shift
        steps, machines = flow_cuts.steps_for(len(rest), self._tuning), len(free)
        carried, exits, constants = self._grid.native.cut(
            direction, rest, [time >> shift for time in free], steps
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
        self.cuts.append(cut_text(self._view.in_native_order(direction[0]), positions))
        self._direction_of.append(index)
        return len(self.cuts) - 1


def generator_for(instance: Instance, statement: Statement, memory: int) -> CutGenerator | None:
    """None for a shop that is too large for cuts."""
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
    return CutGenerator(view, weights) if fits(view, memory, 1) else None
