"""The positional model of the flow shop, kept to measure the interval model against."""

from __future__ import annotations

from collections.abc import Sequence

from ortools.sat.python import cp_model

from exactmo.backends.cpsat.backend import Formulation
from exactmo.backends.cpsat.flowshop import CpSatFlowShop
from exactmo.backends.cpsat.linear import Linear
from exactmo.core.control import Control
from exactmo.core.space import Decision
from exactmo.flowshop.objectives import Objective

weighted_sum = cp_model.LinearExpr.weighted_sum


class PositionalFlowShop(CpSatFlowShop):
    """A Boolean for each position and job, and an end for each position and machine.

    It gets the same incumbents, hints and bounds as the interval model. It cannot list ties.
    """

    tuning = "linearization_level: 0 search_branching: FIXED_SEARCH cp_model_probing_level: 0"

    def build(self, control: Control, listing: bool) -> Formulation:
        model, jobs = cp_model.CpModel(), range(self.shop.jobs)
        places = [[model.new_bool_var("") for _ in jobs] for _ in jobs]
        for index in jobs:
            model.add_exactly_one(places[index])
            model.add_exactly_one(place[index] for place in places)
        in_order = [holds for place in places for holds in place]
        model.add_decision_strategy(in_order, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)

        ends: list[cp_model.LinearExpr | int] = [0] * self.shop.jobs
        for times in zip(*self.shop.times, strict=True):
            for index, place in enumerate(places):
                time = model.new_int_var(min(times), max(times), "")
                end = model.new_int_var(0, self.shop.horizon, "")
                model.add(time == weighted_sum(place, times))
                model.add(end >= ends[index] + time)
                if index:
                    model.add(end >= ends[index - 1] + time)
                ends[index] = end

        first, second = (self._cost(model, axis, places, ends) for axis in (0, 1))
        return Formulation(model, (Linear.of(first), Linear.of(second)))

    def sequence_of(self, assignment: Sequence[int]) -> Decision:
        jobs = self.shop.jobs
        return tuple(index % jobs for index in range(jobs * jobs) if assignment[index])

    def hint(self, decision: Decision) -> Sequence[int]:
        return [int(job == chosen) for chosen in decision for job in range(len(decision))]

    def _cost(
        self,
        model: cp_model.CpModel,
        axis: int,
        places: list[list[cp_model.IntVar]],
        ends: list[cp_model.LinearExpr | int],
    ) -> cp_model.LinearExpr:
        objective, space = self.objectives[axis], self.space()
        cost, ceiling = self.shop.cost(objective), space.upper[axis]
        terms = [model.new_int_var(0, ceiling, "") for _ in places]
        for term, place, end in zip(terms, places, ends, strict=True):
            if objective is Objective.WEIGHTED_TARDINESS:
                for holds, due, weight in zip(place, cost.due, cost.weights, strict=True):
                    model.add(term >= weight * (end - due)).only_enforce_if(holds)
            else:
                model.add(term >= end - weighted_sum(place, cost.due))
        value = model.new_int_var(space.lower[axis], ceiling, "")
        if cost.is_max:
            model.add_max_equality(value, terms)
        else:
            model.add(value == sum(terms))
        return value
