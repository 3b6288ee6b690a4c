"""Beam searches on all threads: what guides each, its direction and its width."""

import random
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Generic, TypeVar

from exactmo._native import cuts
from exactmo.backends.native import scaled
from exactmo.backends.native.bounds import price_cuts
from exactmo.backends.native.helper_control import allowance
from exactmo.backends.native.model import Property
from exactmo.backends.native.restated import Form
from exactmo.backends.native.task import Task
from exactmo.backends.native.threads import run_together

Beam = TypeVar("Beam", bound=cuts.Beam)


class Beams(ABC, Generic[Beam]):
    def __init__(self, task: Task) -> None:
        self.task, self.view, self.weights = task, task.view, task.goal.weights
        self.random, self.runs = random.Random(0), 0

    @abstractmethod
    def applies(self) -> bool: ...

    @abstractmethod
    def efforts(self) -> tuple[float, int]:
        """Of one beam's relaxations, and of each unit of its width."""

    @abstractmethod
    def beam(self, width: int) -> Beam: ...

    def sequences(self, beam: Beam) -> Sequence[Sequence[int]]:
        return beam.run()

    def run(self, effort: int) -> bool:
        """For about this many nanoseconds in all. Tells whether it has improved the incumbents."""
        control, tuning = self.task.control, self.task.parameters.heuristics
        threads, narrowest = control.threads, tuning.narrowest_beam
        if not self.applies():
            return False
        jobs, machines = self.view.shop.jobs, self.view.machines
        relaxing, per_label = self.efforts()
        room = tuning.beam_memory * allowance(control) / threads / (10 * jobs + 8 * machines + 64)
        room = min(room, jobs**3 // 8)  # a small shop gains nothing from more
        affordable = (effort / threads - relaxing) / per_label
        if not self.runs:  # on a large shop a narrow beam beats minutes of local search
            affordable = max(affordable, narrowest, min(relaxing, 1e8) / per_label)
        width = int(min(affordable, room))
        if width < narrowest:
            return False
        beams = []
        for _ in range(threads):
            self.runs += 1
            beams.append(self.beam(width))
        found: list[Sequence[int]] = []

        def search(beam: Beam) -> None:
            found.extend(self.sequences(beam))

        def halt() -> None:
            for beam in beams:
                beam.halt()

        run_together([partial(search, beam) for beam in beams], halt, control)
        return self.task.offer_sequences(sorted(map(tuple, found)))


class FlowBeams(Beams[cuts.FlowBeam]):
    """Guided by the flow relaxation, which scores the plain shop only."""

    @cached_property
    def _forms(self) -> list[Form]:
        return [each.form for each in self.view.objectives]

    @cached_property
    def _grid(self) -> scaled.ScaledShop:
        unguided = (Form.IGNORED, Form.COUNT, Form.SETUP, Form.PAIRS)
        return scaled.ScaledShop(self.view, [form not in unguided for form in self._forms])

    def applies(self) -> bool:
        guided = Form.FLOWTIME in self._forms or Form.TARDINESS in self._forms
        fits = scaled.fits(self.view, allowance(self.task.control), self.task.control.threads)
        return guided and Property.PLAIN in self.view.properties and fits

    def efforts(self) -> tuple[float, int]:
        jobs, machines = self.view.shop.jobs, self.view.machines
        per_label = jobs * (150 + 10 * machines + jobs * (machines + 12) // 8)
        return 250 * self._grid.native.step_effort(jobs), per_label

    def beam(self, width: int) -> cuts.FlowBeam:
        """Every other beam seeks an end of the front, and the rest a random part of it."""
        blend = min(max(self.random.uniform(-0.2, 1.2), 0), 1) if len(self._forms) > 2 else 0
        if self.weights is not None and (all(self.weights) or len(self.view.wanted) == 1):
            share, blend = self._grid.share(self.weights), self._grid.blend(self.weights)
        elif self._forms[0] is Form.MAKESPAN:
            share = 0 if self.runs % 2 else 0.8 * self.random.random() ** 1.5
        else:
            share = self.runs // 2 % 2 if self.runs % 2 else self.random.random()
        # More machines leave more room for idle time that the relaxation does not see.
        idle_weight = (0.1 + self.view.machines / 30) * self.random.uniform(0.5, 1.5)
        direction = self._grid.direction(share, blend)
        return cuts.FlowBeam(self._grid.native, direction, width, min(idle_weight, 1.5))


class PriceBeams(Beams[cuts.PriceBeam]):
    """Guided by prices, wherever those bound the search. The routes' own order is tried too."""

    @cached_property
    def _bound(self) -> price_cuts.PriceCuts | None:
        filters = self.task.selection.filters
        return next((each for each in filters if isinstance(each, price_cuts.PriceCuts)), None)

    def applies(self) -> bool:
        return self._bound is not None and self.task.anytime

    def efforts(self) -> tuple[float, int]:
        assert self._bound
        jobs, machines = self.view.shop.jobs, self.view.machines
        relaxing = cuts.PriceBeam.relaxing_effort(self._bound.routes)
        return relaxing, jobs * (min(jobs, 60) * (20 + 4 * machines) + jobs * machines // 8)

    def beam(self, width: int) -> cuts.PriceBeam:
        assert self._bound
        weights = self.random.choice(self._bound.directions)
        highest = price_cuts.highest_sum(weights, self.view.corners(self.task.goal.most()))
        idle_weight = max(0.0, self.random.uniform(-0.3, 0.4))
        return cuts.PriceBeam(self._bound.routes, weights, highest, width, idle_weight)

    def sequences(self, beam: cuts.PriceBeam) -> Sequence[Sequence[int]]:
        found, orders = beam.run(), beam.orders
        return [*found, *map(self.view.shop.frozen_first, orders[:: 1 + len(orders) // 5])]
