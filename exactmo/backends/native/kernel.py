"""What the subproblems of a run share: the compiled shop, and the bounds built so far."""

import os
from collections.abc import Sequence
from functools import cached_property
from importlib import import_module
from typing import Any

from exactmo._native import bits_for
from exactmo.backends.native.bounds.base import Bound, NoBound, Supplement, TableBound, declared
from exactmo.backends.native.parameters import Parameters
from exactmo.backends.native.restated import Form, Restated, ignored, restate
from exactmo.backends.native.view import Compiled, View
from exactmo.core.control import Control
from exactmo.core.space import Values
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.reduced import reduced
from exactmo.flowshop.shop import Shop


class ObjectiveBounds:
    """The bounds that one objective can have. ``current`` is the best that has been built."""

    def __init__(self, compiled: Compiled, objective: Restated) -> None:
        self.objective = objective
        kinds = (kind for kind in declared() if issubclass(kind, Bound) and kind.accepts(objective))
        valid = (b for kind in kinds for b in kind.variants(compiled, objective))
        self.options = [NoBound(compiled, objective), *(each for each in valid if each.suits())]
        self.options.sort(key=lambda bound: (bound.strength, bound.memory()))
        self.tables = [each for each in self.options if isinstance(each, TableBound)]
        self._instant = [each for each in self.options if not each.effort()]
        self.on_demand = self.current = self._base = self._instant[-1].build(Control())
        self.table: TableBound | None = None
        self._supplements: list[Supplement] = []
        self._builder = os.getpid()

    @cached_property
    def quick(self) -> Any:
        return [each for each in self._instant if each.quick][-1].build(Control())

    @property
    def unbuilt_supplements(self) -> list[Supplement]:
        found = (each for each in self.options if isinstance(each, Supplement))
        useful = (each for each in found if not isinstance(self.table, each.implied_by))
        return [each for each in useful if each not in self._supplements]

    def better_tables(self, room: float) -> list[TableBound]:
        """Those of at most so many bytes, in rising order."""
        held = self.table.memory() if self.table else 0
        return [table for table in self.tables if held < table.memory() <= room]

    def memory_share(self, control: Control) -> int:
        """The bytes that count against this call: a table inherited by forking is shared."""
        sharers = 1 if self._builder == os.getpid() else control.processes
        return self.table.memory() // sharers if self.table else 0

    def adopt(self, bound: TableBound | Supplement, control: Control) -> None:
        """Builds it and makes it part of ``current``, unless the run stops first."""
        if (built := bound.build(control)) is None:
            return
        if isinstance(bound, TableBound):
            self.table, self._base, self._builder = bound, built, os.getpid()
        else:
            self._supplements.append(bound)
        self._combine()

    @property
    def revision(self) -> tuple[int, int]:
        return self.table.memory() if self.table else 0, len(self._supplements)

    def export(self) -> dict[int, Any]:
        """What has been built, by its place among the options."""
        built = {self.options.index(each): each.multipliers for each in self._supplements}
        return built | ({self.options.index(self.table): self._base.buffer} if self.table else {})

    def restore(self, exported: dict[int, Any]) -> None:
        """On another machine."""
        self._supplements = []
        for at, built in exported.items():
            if isinstance(bound := self.options[at], TableBound):
                self.table, self._base = bound, bound.empty()
                self._base.use(built)
            elif isinstance(bound, Supplement):
                bound.multipliers = built
                self._supplements.append(bound)
        self._combine()

    def _combine(self) -> None:
        self.current = self._base
        for each in self._supplements:
            if not isinstance(self.table, each.implied_by):
                self.current = each.over(self.current)


class Kernel:
    """Works in the narrowest integers that hold every time, cost and bound of the shop."""

    def __init__(self, shop: Shop, objectives: Sequence[Objective], parameters: Parameters) -> None:
        self.shop, self.objectives, self.parameters = shop, tuple(objectives), parameters
        model, restated = reduced(shop), [restate(shop, each) for each in objectives]
        memories = len(model.families) * (shop.jobs + 1)  # a label holds their sum
        largest = max(shop.horizon, shop.jobs, memories, *(o.ceiling + o.bias for o in restated))
        bits = bits_for(largest, least=parameters.sweep.least_bits)
        native = import_module(f"exactmo._native.sweep_{bits}")
        self.compiled = Compiled(shop, model, bits, native, native.Shop(model), parameters)
        self.bounds = [ObjectiveBounds(self.compiled, each) for each in restated]
        self._ignored = ObjectiveBounds(self.compiled, ignored(shop))
        self.effort = 0  # roughly the nanoseconds that all its searches have taken

    def view(self, wanted: Sequence[int] | None = None) -> View:
        """For a subproblem in which only the wanted objectives matter; by default, all."""
        chosen = [
            each if wanted is None or axis in wanted else self._ignored
            for axis, each in enumerate(self.bounds)
        ]
        return View(self.compiled, [each.objective for each in chosen])

    def bounds_in(self, view: View) -> list[ObjectiveBounds]:
        """In native order."""
        return [self.bounds[axis] if axis in view.wanted else self._ignored for axis in view.axes]

    def root_bounds(self) -> Values:
        """No sequence is better than this in any objective."""
        view = self.view()
        bounds, expander = self.bounds_in(view), view.expander()
        expander.aim([each.on_demand for each in bounds], None)
        found = (
            value - self._root_excess(each.objective) if len(each.options) > 1 else 0
            for value, each in zip(expander.root_bounds(), bounds, strict=True)
        )
        return tuple(max(0, value) for value in view.from_native(max(0, each) for each in found))

    def _root_excess(self, objective: Restated) -> int:
        """By how much the empty prefix's bound may be too high, as a first setup may be short."""
        model, cost = self.compiled.reduced, objective.cost
        if objective.form is Form.SETUP:
            return sum(map(model.head_start, model.charges))
        delay = max(map(model.head_start, model.delays), default=0)
        return delay * (1 if cost.is_max else sum(cost.weights))
