"""Beam searches on all threads: in which direction each goes, and how wide it is."""

import random
from functools import cached_property, partial

from exactmo._native import cuts
from exactmo.backends.native.helper_control import allowance
from exactmo.backends.native.model import Property
from exactmo.backends.native.restated import Form
from exactmo.backends.native.scaled import ScaledShop, fits
from exactmo.backends.native.task import Task
from exactmo.backends.native.threads import run_together

RELAXATION_STEPS = 250  # in one beam, counted at the cost of the first


class Beams:
    """Guided by the flow relaxation. The compiled beam schedules the plain shop only."""

    def __init__(self, task: Task) -> None:
        self._task, self._view, self._weights = task, task.view, task.goal.weights
        self._forms = [each.form for each in task.view.objectives]
        self._random, self._runs = random.Random(0), 0

    @cached_property
    def _grid(self) -> ScaledShop:
        unguided = (Form.IGNORED, Form.COUNT, Form.SETUP)
        return ScaledShop(self._view, [form not in unguided for form in self._forms])

    def run(self, effort: int) -> bool:
        """For about this many nanoseconds in all. Tells whether it has improved the incumbents."""
        view, control, tuning = self._view, self._task.control, self._task.parameters.heuristics
        threads, memory, narrowest = control.threads, allowance(control), tuning.narrowest_beam
        guided = Form.FLOWTIME in self._forms or Form.TARDINESS in self._forms
        if not (guided and Property.PLAIN in view.properties and fits(view, memory, threads)):
            return False
        jobs, machines = view.shop.jobs, view.shop.machines
        effort = effort // threads - int(RELAXATION_STEPS * self._grid.native.step_effort(jobs))
        per_label = jobs * (150 + 10 * machines + jobs * (machines + 12) // 8)
        room = int(tuning.beam_memory * memory / threads / (10 * jobs + 8 * machines + 64))
        room = min(room, jobs**3 // 8)  # a small shop gains nothing from more
        # On a large shop the narrowest beam beats minutes of local search, so one runs at once.
        width = min(max(effort // per_label, 0 if self._runs else narrowest), room)
        if width < narrowest:
            return False
        beams = [self._next(width) for _ in range(threads)]
        found: list[list[list[int]]] = [[] for _ in beams]

        def search(index: int) -> None:
            found[index] = beams[index].run()

        def halt() -> None:
            for beam in beams:
                beam.halt()

        run_together([partial(search, index) for index in range(threads)], halt, control)
        return self._task.offer_sequences(tuple(each) for beam in found for each in beam)

    def _next(self, width: int) -> cuts.Beam:
        """Every other beam seeks an end of the front, and the rest a random part of it."""
        self._runs += 1
        blend = min(max(self._random.uniform(-0.2, 1.2), 0), 1) if len(self._forms) > 2 else 0
        if self._weights is not None and (all(self._weights) or len(self._view.wanted) == 1):
            share, blend = self._grid.share(self._weights), self._grid.blend(self._weights)
        elif self._forms[0] is Form.MAKESPAN:
            share = 0 if self._runs % 2 else 0.8 * self._random.random() ** 1.5
        else:
            share = self._runs // 2 % 2 if self._runs % 2 else self._random.random()
        # More machines leave more room for idle time that the relaxation does not see.
        idle_weight = (0.1 + self._view.shop.machines / 30) * self._random.uniform(0.5, 1.5)
        direction = self._grid.direction(share, blend)
        return cuts.Beam(self._grid.native, direction, width, min(idle_weight, 1.5))
