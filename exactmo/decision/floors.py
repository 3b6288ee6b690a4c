"""What no plan can beat: by the front's open boxes, and by each job alone in the shop."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from operator import le

from exactmo.core.front import Front, Point
from exactmo.core.scale import Number
from exactmo.flowshop.dispatching import earliest_ends
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.objectives import parse_objective


@dataclass(frozen=True)
class Floors:
    """Lower bounds on the objectives of an exact search's ``front``."""

    instance: Instance
    front: Front

    @cached_property
    def always_late(self) -> dict[int, Number]:
        """The jobs that are late even alone, each with its least tardiness."""
        shop, to_user = self.instance.shop, self.instance.time_scale.to_user
        ends = enumerate(self._ends if self.instance.due else ())
        return {job: to_user(end - shop.due[job]) for job, end in ends if end > shop.due[job]}

    @cached_property
    def overall(self) -> tuple[Number, ...]:
        """Each least value belongs to a Pareto point, which is known or lies in an open box."""
        front = self.front
        if not (front.complete or front.open_boxes):
            return self._alone
        return self._least([*(box.lower for box in front.open_boxes), *(p.values for p in front)])

    def dominating(self, point: Point) -> tuple[Number, ...]:
        """For the schedules that are nowhere worse than ``point``, by the same argument."""
        boxes = self.front.open_boxes
        if not boxes:
            return self.overall
        corners = [box.lower for box in boxes if all(map(le, box.lower, point.values))]
        return self._least([*corners, point.values])

    def _least(self, corners: list[tuple[Number, ...]]) -> tuple[Number, ...]:
        return tuple(map(max, map(min, zip(*corners, strict=True)), self._alone))

    @cached_property
    def _ends(self) -> list[int]:
        return earliest_ends(self.instance.shop)

    @cached_property
    def _alone(self) -> tuple[Number, ...]:
        instance = self.instance
        return tuple(
            instance.scale(each).to_user(instance.shop.cost(each).of(enumerate(self._ends)))
            if each.needs_due_dates
            else 0
            for each in map(parse_objective, self.front.objectives)
        )
