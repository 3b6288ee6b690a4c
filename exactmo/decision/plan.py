"""A plan: the schedule of one point of a front, and what it is set beside."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from exactmo.core.front import Front, Point
from exactmo.decision.compromise import Choice, Preferences, Rating, best_compromise
from exactmo.decision.floors import Floors
from exactmo.decision.moves import Move, moves_of
from exactmo.flowshop.dispatching import dispatched, in_order
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.objectives import parse_objective
from exactmo.flowshop.parallel import decoded
from exactmo.flowshop.schedule import Schedule


@dataclass(frozen=True, repr=False)
class Plan(Schedule):
    """A ``Schedule``, with the ``front`` that it is on and the ``choice`` that led to it.

    ``rating`` is that of its point: the choice's best or, if every point is vetoed, the one that
    would have won without vetoes.
    """

    choice: Choice
    rating: Rating

    @property
    def front(self) -> Front:
        return self.choice.front

    @property
    def point(self) -> Point:
        return self.rating.point

    @cached_property
    def baselines(self) -> dict[str, Schedule]:
        """Orders to compare with: ``as-listed`` and, where they apply, ``edd`` and ``previous``."""
        return baselines_of(self.instance)

    @cached_property
    def moves(self) -> list[Move]:
        """What has changed since the previous plan."""
        return moves_of(self)

    @cached_property
    def floors(self) -> Floors:
        """For internal use."""
        return Floors(self.instance, self.front)


def baselines_of(instance: Instance) -> dict[str, Schedule]:
    rules = ["as-listed"] if instance.due is None else ["as-listed", "edd"]
    orders = {rule: dispatched(instance.shop, rule) for rule in rules}
    if instance.previous:
        orders["previous"] = in_order(instance.shop, instance.previous)
        if copies := instance.reading.earlier_copies:
            jobs = {name: job for job, name in enumerate(instance.job_names)}
            kept = ((jobs[name], at, copy) for (name, at), copy in copies.items() if name in jobs)
            orders["previous"] = decoded(instance.shop, orders["previous"], kept=kept)
    return {name: Schedule(instance, order) for name, order in orders.items()}


def lateness_axes(objectives: Sequence[str]) -> list[int]:
    return [axis for axis, name in enumerate(objectives) if parse_objective(name).needs_due_dates]


def least_late(front: Front, edd: Schedule) -> Choice:
    """Of several measures of lateness, the best compromise that is nowhere worse than ``edd``."""
    names, axes = front.objectives, lateness_axes(front.objectives)
    weights = tuple(int(axis in axes) for axis in range(len(names)))
    choice = best_compromise(front, Preferences(weights, (None,) * len(names), "sum", True))
    if len(axes) == 1:
        return choice
    no_worse = (
        rating
        for rating in choice.ratings
        if all(rating.point.values[axis] <= edd.values[names[axis]] for axis in axes)
    )
    return replace(choice, best=min(no_worse, key=lambda r: r.distance, default=choice.best))


def plan_of(instance: Instance, choice: Choice) -> Plan:
    rating = choice.best or min(choice.ratings, key=lambda r: (-(r.satisfaction or 0), r.distance))
    return Plan(instance, rating.point.sequence, choice, rating)
