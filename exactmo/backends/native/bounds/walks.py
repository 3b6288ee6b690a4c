"""The state-space relaxation of the link table; ext/sweep/bounds/walk_bound.pxi evaluates it."""

import math
from functools import cached_property

from exactmo.backends.native.bounds.base import NativeBound, Supplement
from exactmo.backends.native.bounds.link_table import LinkTable, linked_shop, neighbours_matter
from exactmo.backends.native.restated import Form
from exactmo.core.control import Control
from exactmo.flowshop.data import Variant

FEWEST_JOBS = 4
MOST_LINKS = 30_000_000  # jobs cubed times machines: one round must not hold up a stop
FIRST_STEP, LAST_STEP = 0.06, 0.0005  # of a typical multiplier
MOMENTUM = 0.7


class WalkBound(Supplement):
    """A *walk* may repeat jobs, and earns a job's multiplier at each visit. A real sequence is a
    walk that visits each job once. So the cheapest walk plus the remaining jobs' multipliers is a
    bound, whatever they are. Floats only suggest them.
    """

    requires = {f: LinkTable.requires[f] for f in (Form.MAKESPAN, Form.FLOWTIME, Form.SETUP)}
    implied_by = (LinkTable,)

    def suits(self) -> bool:
        if self.shop.jobs < FEWEST_JOBS or not neighbours_matter(self):
            return False
        linked = linked_shop(self).shop
        if linked.machines > 1 and linked.variant is Variant.BUFFERED:
            return False  # with buffers, walks are no stronger than flow cuts
        return all(
            shop.jobs**3 * shop.machines <= MOST_LINKS and shop.jobs**2 * shop.horizon < 2**59
            for shop in (self.shop, linked)
        )

    def effort(self) -> int:
        links = self.shop.jobs**3 * linked_shop(self).shop.machines
        return self.parameters.bounds.walk_rounds * (50_000 + 6 * links)

    @cached_property
    def _native_shop(self) -> object:
        return self.native.Shop(linked_shop(self))

    def over(self, base: NativeBound) -> NativeBound:
        return self.native.WalkBound(self._native_shop, base, self.multipliers)

    def build(self, control: Control) -> NativeBound:
        """Subgradient ascent, with momentum: repeated jobs earn less, and omitted ones more."""
        shop, rounds = linked_shop(self).shop, self.parameters.bounds.walk_rounds
        nothing, most = self.native.Bound(*self.arguments), shop.jobs * shop.horizon
        scale = shop.jobs / 2 if self.objective.form is Form.FLOWTIME else 1
        floats = [scale * sum(row) / shop.machines for row in shop.times]
        step = FIRST_STEP * scale * shop.horizon / shop.jobs / 2
        direction, best, highest = [0.0] * shop.jobs, [0] * shop.jobs, -math.inf
        for _ in range(rounds):
            if control.should_stop():
                break
            self.multipliers = [min(max(round(each), -most), most) for each in floats]
            if (bound := self.over(nothing)).value > highest:
                best, highest = self.multipliers, bound.value
            gradient = [1 - visits for visits in bound.visits]
            norm = max(1, math.hypot(*gradient) / math.sqrt(shop.jobs))
            for job, slope in enumerate(gradient):
                direction[job] += (1 - MOMENTUM) * (slope / norm - direction[job])
                floats[job] += step * direction[job]
            step *= (LAST_STEP / FIRST_STEP) ** (1 / rounds)
        self.multipliers = best
        return self.over(nothing)
