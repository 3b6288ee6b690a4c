"""The label sweep; see ext/sweep/. A set of jobs is an int with one bit per job."""

from collections.abc import Sequence
from typing import final

from exactmo.flowshop.reduced import Reduced
from exactmo.flowshop.shop import Cost

@final
class Shop:
    def __init__(self, reduced: Reduced) -> None: ...

@final
class Criterion:
    def __init__(self, cost: Cost, charge: int, bias: int) -> None: ...

@final
class Labelling:
    def __init__(
        self, shop: Shop, criteria: Sequence[Criterion], costs: int, dominance: bool = True
    ) -> None: ...

@final
class Region:
    def __init__(self, corners: Sequence[Sequence[int]]) -> None: ...

class Bound:
    def __init__(self, shop: Shop, criterion: Criterion) -> None: ...

@final
class LoadBound(Bound): ...

class OneMachineBound(Bound):
    def __init__(
        self,
        shop: Shop,
        criterion: Criterion,
        by_due: Sequence[Sequence[int]],
        by_ratio: Sequence[Sequence[int]],
    ) -> None: ...

@final
class JacksonBound(OneMachineBound): ...

@final
class MooreBound(OneMachineBound): ...

class SmithBound(OneMachineBound): ...

@final
class PositionalBound(SmithBound): ...

@final
class SetupBound(Bound):
    def __init__(
        self,
        shop: Shop,
        criterion: Criterion,
        least: Sequence[int],
        members: Sequence[Sequence[int]],
        entry: Sequence[Sequence[int]],
    ) -> None: ...

@final
class FamilyBound(Bound):
    def __init__(
        self,
        shop: Shop,
        criterion: Criterion,
        least: Sequence[int],
        changes: Sequence[Sequence[Sequence[int]]],
    ) -> None: ...

@final
class WalkBound(Bound):
    def __init__(self, shop: Shop, base: Bound, multipliers: Sequence[int]) -> None: ...
    @property
    def value(self) -> int: ...
    @property
    def visits(self) -> list[int]: ...

@final
class Buffer(bytes): ...  # not really bytes, but a buffer all the same

class Table(Bound):
    buffer: Buffer
    def use(self, buffer: Buffer) -> None: ...
    def fill(self, start: int, stop: int) -> None: ...

@final
class PathTable(Table): ...

@final
class LinkTable(Table): ...

@final
class SlopeTable(Table):
    def __init__(self, shop: Shop, criterion: Criterion, machines: Sequence[int]) -> None: ...

@final
class Shard(bytes):  # likewise
    groups: int
    labels: int
    size: int
    lowest: int
    highest: int

@final
class Layer:
    depth: int
    shards: list[Shard]
    def __init__(self, labelling: Labelling, depth: int, shards: Sequence[Shard]) -> None: ...
    def pivots(self, labels: int) -> list[int]: ...
    def release_from(self, jobs: int) -> int: ...

@final
class Expander:
    def __init__(self, labelling: Labelling) -> None: ...
    def aim(self, bounds: Sequence[Bound], region: Region | None, *filters: object) -> None: ...
    def halt(self) -> None: ...
    @property
    def ideal(self) -> list[int]: ...
    def root_bounds(self) -> list[int]: ...
    def expand(
        self, parents: Layer, moves: Sequence[tuple[int, int]], low: int, high: int, shard_size: int
    ) -> tuple[Shard | None, int]: ...

def release_spares() -> None: ...
def restore(labelling: Labelling, depth: int, data: bytes, count: int) -> Shard: ...
def completes(layer: Layer, jobs: int, suffix: Sequence[int], target: Sequence[int]) -> bool: ...
