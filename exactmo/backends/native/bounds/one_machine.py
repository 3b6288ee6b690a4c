"""Bounds from one-machine problems; ext/sweep/bounds/one_machine.pxi evaluates them.

Keep one machine, and let the later ones work on any number of jobs at once. No job then ends later
than it really does, so any bound on that problem is valid. The highest over the machines is used.
"""

from collections.abc import Iterator
from operator import add, sub

from exactmo.backends.native.bounds.base import FLOWTIMES, MAXIMA, Bound, NativeBound
from exactmo.backends.native.model import Property
from exactmo.backends.native.restated import Form
from exactmo.core.control import Control


class _OneMachineBound(Bound):
    """A subclass has the name of its compiled class."""

    strength = 2

    def build(self, control: Control) -> NativeBound:
        rule = getattr(self.native, type(self).__name__)
        return rule(*self.arguments, list(self._by_due()), list(self._by_ratio()))

    def _by_due(self) -> Iterator[list[int]]:
        """For each machine, the jobs by when they must leave it."""
        for machine, after in enumerate(zip(*self.reduced.after, strict=True)):
            yield self._order(machine, list(map(sub, self.objective.cost.due, after)))

    def _by_ratio(self) -> Iterator[list[int]]:
        """For each machine, the jobs by time over weight; those without weight come last."""
        weights = self.objective.cost.weights
        # Two different ratios differ by at least 1 / (w1 * w2), so these keys keep their order.
        scale = max(weights) ** 2
        last = (self.shop.horizon + 1) * scale
        durations = zip(*self.shop.times, strict=True)
        for machine, setups in enumerate(zip(*self.reduced.least_delays, strict=True)):
            times = map(add, setups, next(durations))
            keys = [t * scale // w if w else last for t, w in zip(times, weights, strict=True)]
            yield self._order(machine, keys)

    def _order(self, machine: int, keys: list[int]) -> list[int]:
        """The jobs by rising key, and those that skip the machine after them."""
        jobs, skips = sorted(range(len(keys)), key=keys.__getitem__), self.shop.skips
        return jobs if skips is None else sorted(jobs, key=lambda job: skips[job][machine])


class JacksonBound(_OneMachineBound):
    """Earliest due date first minimises the largest lateness."""

    requires = {form: {Property.CAPACITY} for form in MAXIMA}


class MooreBound(_OneMachineBound):
    """Late jobs can go last, and the others by due date."""

    requires = {Form.COUNT: {Property.CAPACITY}}


class SmithBound(_OneMachineBound):
    """Tardiness is at least the lateness of any chosen jobs, which time over weight minimises."""

    requires = {form: {Property.CAPACITY} for form in (*FLOWTIMES, Form.WEIGHTED)}


class PositionalBound(_OneMachineBound):
    """Smith's bound, and also: the i-th job ends no sooner than the i shortest take.

    Since tardiness is convex, pairing those ends with the due dates in rising order costs least.
    """

    requires = {Form.TARDINESS: {Property.CAPACITY}}
