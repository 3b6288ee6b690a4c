"""Tables for sums of tardiness; see ext/sweep/bounds/slope_table.pxi and grid_table.pxi."""

from collections.abc import Iterable

from exactmo.backends.native.bounds.base import NativeBound, TableBound
from exactmo.backends.native.model import Property
from exactmo.backends.native.restated import Form, Restated
from exactmo.flowshop.shop import Shop

LEVELS = 16  # slopes or idle times in a column: one vector


class _TardinessTable(TableBound):
    """It may cover only some machines: fewer paths give a bound that is weaker and still valid."""

    values_per_column = LEVELS

    def sizes(self) -> Iterable[int]:
        return range(1, self.shop.machines + 1)

    def bottlenecks(self) -> list[int]:
        """The last machine, and for each other column the busiest one of a stretch before it."""
        loads = [sum(column) for column in zip(*self.shop.times, strict=True)]
        last, count = self.shop.machines - 1, self.columns - 1
        stretches = (range(last * at // count, last * (at + 1) // count) for at in range(count))
        return [*(max(stretch, key=loads.__getitem__) for stretch in stretches), last]


class SlopeTable(_TardinessTable):
    """Tardiness is at least the summed lateness of any s jobs, and paths bound that from below."""

    requires = {Form.TARDINESS: {Property.CAPACITY, Property.FULL_ROUTES}}

    def empty(self) -> NativeBound:
        return self.native.SlopeTable(*self.arguments, self.bottlenecks())


class GridTable(_TardinessTable):
    """The one-machine optimum at some levels of idle time. It never falls as idle time grows, and
    rises by at most the remaining weight per unit, so both neighbouring levels give a bound.
    """

    requires = {form: {Property.CAPACITY} for form in (Form.TARDINESS, Form.WEIGHTED)}

    @classmethod
    def accepts(cls, objective: Restated) -> bool:
        """The slope table is stronger, and needs no wider integers."""
        return super().accepts(objective) and not SlopeTable.accepts(objective)

    @classmethod
    def largest_value(cls, shop: Shop, horizon: int, objective: Restated) -> int:
        """It also covers idle times that never occur."""
        reach = horizon + LEVELS * _idle_step(shop, shop.machines - 1)
        return max(1, sum(objective.cost.weights)) * reach

    def empty(self) -> NativeBound:
        machines = self.bottlenecks()
        origins = [min(sum(row[:machine]) for row in self.shop.times) for machine in machines]
        steps = [_idle_step(self.shop, machine) for machine in machines]
        return self.native.GridTable(*self.arguments, machines, origins, steps)


def _idle_step(shop: Shop, machine: int) -> int:
    """Sixteen steps span the idle time that a machine has in most good prefixes."""
    step = sum(map(sum, shop.times)) * (8 + 2 * machine) // (50 * shop.jobs * shop.machines)
    return max(1, min(step, shop.horizon // LEVELS + 1))
