"""The shop and the objectives of one subproblem, as the compiled sweep takes them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple, cast

from exactmo.backends.native.model import Property
from exactmo.backends.native.parameters import Parameters
from exactmo.backends.native.restated import Form, Restated
from exactmo.core.space import Decision, Values
from exactmo.flowshop.reduced import Charge, Reduced
from exactmo.flowshop.shop import Shop

if TYPE_CHECKING:
    from exactmo._native import sweep_64
    from exactmo._native.sweep_64 import Expander, Labelling, Layer, Region, Shard

Move = tuple[int, int]  # a job, and an identical job that must come before it, or -1


class Compiled(NamedTuple):
    """A shop inside ``native``, the sweep's module for values of so many ``bits``."""

    shop: Shop
    reduced: Reduced
    bits: int
    native: ModuleType
    native_shop: sweep_64.Shop
    parameters: Parameters

    def criterion(self, objective: Restated) -> object:
        charges = {Form.SETUP: Charge.SETUPS, Form.PAIRS: Charge.OVERTAKEN}
        charge = charges.get(objective.form, Charge.END)
        return self.native.Criterion(objective.cost, charge, objective.bias)


class View:
    """Translates between objective space and the labels of one subproblem.

    The compiled sweep wants the objectives that need no row first. ``axes`` and ``objectives`` are
    in that *native order*; ``wanted`` lists the axes whose objectives are not ignored.
    """

    def __init__(self, compiled: Compiled, objectives: Sequence[Restated]) -> None:
        self.shop, self.reduced, self.native = compiled.shop, compiled.reduced, compiled.native
        self.parameters, self.machines = compiled.parameters, compiled.reduced.shop.machines
        self.wanted = [at for at, each in enumerate(objectives) if each.form is not Form.IGNORED]
        rows = [axis for axis, each in enumerate(objectives) if each.needs_row]
        self.axes = [axis for axis in range(len(objectives)) if axis not in rows] + rows[::-1]
        self.objectives = [objectives[axis] for axis in self.axes]
        self.properties = frozenset(Property).intersection(*(o.properties for o in objectives))
        dominance = Property.MONOTONE in self.properties
        criteria = list(map(compiled.criterion, self.objectives))
        self.labelling: Labelling = self.native.Labelling(
            compiled.native_shop, criteria, len(rows), dominance
        )

    def expander(self) -> Expander:
        return cast("Expander", self.native.Expander(self.labelling))

    def shard(self, depth: int, prefixes: bytes, count: int) -> Shard:
        return cast("Shard", self.native.restore(self.labelling, depth, prefixes, count))

    def layer(self, depth: int, shards: Sequence[Shard]) -> Layer:
        return cast("Layer", self.native.Layer(self.labelling, depth, shards))

    def to_native(self, values: Values) -> Values:
        """In native order, less the offsets, and capped at what any sequence can reach."""
        pairs = zip(self.axes, self.objectives, strict=True)
        return tuple([min(values[axis] - each.offset, each.ceiling) for axis, each in pairs])

    def from_native(self, values: Iterable[int]) -> Values:
        restored = (
            value + each.offset for value, each in zip(values, self.objectives, strict=True)
        )
        return tuple(value for _, value in sorted(zip(self.axes, restored, strict=True)))

    def in_native_order(self, values: Values) -> Values:
        return tuple(values[axis] for axis in self.axes)

    def corners(self, most: Sequence[Values]) -> list[Values]:
        """The native corners of what is at or under these values; none if no sequence can be."""
        reachable = sorted(corner for corner in map(self.to_native, most) if min(corner) >= 0)
        if len(self.axes) > 2:
            return reachable
        corners: list[Values] = []  # a staircase
        for corner in reversed(reachable):
            if not corners or corner[1] > corners[-1][1]:
                corners.append(corner)
        return corners[::-1]

    def region(self, corners: Sequence[Values]) -> Region:
        return cast("Region", self.native.Region(corners))

    def moves(self) -> list[Move]:
        """Every job. Identical jobs keep their order, which loses no value."""
        last: dict[object, int] = {}
        moves = []
        costs = [row for each in self.objectives for row in (each.cost.due, each.cost.weights)]
        for job, key in enumerate(zip(self.reduced.traits(), *costs, strict=True)):
            moves.append((job, last.get(key, -1)))
            if Property.SYMMETRIC in self.properties:
                last[key] = job
        return moves

    def sequences(self, layer: Layer) -> list[Decision]:
        """Of the last layer. A shard's buffer has one byte for each job, or else two."""
        data, labels = b"".join(layer.shards), sum(shard.labels for shard in layer.shards)
        jobs = data if len(data) == labels * layer.depth else memoryview(data).cast("H")
        return [tuple(jobs[at : at + layer.depth]) for at in range(0, len(jobs), layer.depth)]
