"""The table for total tardiness; ext/sweep/bounds/slope_table.pxi fills it."""

from collections.abc import Iterable

from exactmo.backends.native.bounds.base import NativeBound, TableBound
from exactmo.backends.native.model import Property
from exactmo.backends.native.restated import Form


class SlopeTable(TableBound):
    """Tardiness is at least the summed lateness of any s jobs, and paths bound that from below.

    It may cover only some machines: fewer paths give a bound that is weaker and still valid.
    """

    requires = {Form.TARDINESS: {Property.CAPACITY, Property.FULL_ROUTES}}
    values_per_column = 16  # slopes: one vector

    def sizes(self) -> Iterable[int]:
        return range(1, self.shop.machines + 1)

    def bottlenecks(self) -> list[int]:
        """The last machine, and for each other column the busiest one of a stretch before it."""
        loads = [sum(column) for column in zip(*self.shop.times, strict=True)]
        last, count = self.shop.machines - 1, self.columns - 1
        stretches = (range(last * at // count, last * (at + 1) // count) for at in range(count))
        return [*(max(stretch, key=loads.__getitem__) for stretch in stretches), last]

    def empty(self) -> NativeBound:
        return self.native.SlopeTable(*self.arguments, self.bottlenecks())
