"""Flow cuts, price cuts and the beam searches; see ext/cuts/."""

from collections.abc import Sequence
from typing import final

from exactmo.flowshop.reduced import Reduced
from exactmo.flowshop.shop import Cost

_Values = Sequence[int]  # one for each objective
_Direction = tuple[_Values, _Values]

class CutFilter:
    def aim(
        self,
        rest: int,
        runs: Sequence[Sequence[_Values]],
        lower: _Values,
        upper: _Values,
        zero: _Values,
        budget: tuple[int, float, float, float],
        before: object,
    ) -> object: ...
    @property
    def statistics(self) -> tuple[int, int, float, list[float]]: ...

class Beam:
    def halt(self) -> None: ...
    def run(self) -> list[list[int]]: ...

@final
class Network:
    def __init__(self, reduced: Reduced, costs: Sequence[Cost], shift: int) -> None: ...
    def step_effort(self, rest: int) -> float: ...
    def cut(
        self, direction: _Direction, rest: Sequence[int], free: Sequence[float], steps: int
    ) -> tuple[list[int], list[int], list[int]]: ...

@final
class FlowFilter(CutFilter):
    def __init__(self, network: Network, directions: Sequence[_Direction]) -> None: ...
    def take(self, saved: Sequence[SavedFlows]) -> None: ...

@final
class SavedFlows:
    def __init__(self, filters: Sequence[FlowFilter]) -> None: ...

@final
class FlowBeam(Beam):
    def __init__(
        self, network: Network, direction: _Direction, width: int, idle_weight: float
    ) -> None: ...

@final
class Routes:
    def __init__(self, reduced: Reduced, costs: Sequence[Cost]) -> None: ...
    def cut_effort(self, rest: int, knots: int, iterations: int, steps: int) -> float: ...

@final
class RootPrices:
    def __init__(self, routes: Routes, weights: _Values, threads: int) -> None: ...
    def halt(self) -> None: ...
    def resume(self) -> None: ...
    def refine(self, knots: int, iterations: int, steps: int, highest: int) -> None: ...

@final
class LabelPrices:
    def __init__(
        self,
        routes: Routes,
        weights: _Values,
        caps: _Values,
        rest: Sequence[int],
        free: Sequence[int],
        knots: int,
        iterations: int,
        earlier: LabelPrices | None,
    ) -> None: ...
    @property
    def end(self) -> float: ...
    def at(self, machine: int, times: Sequence[float]) -> list[float]: ...

@final
class PriceFilter(CutFilter):
    def __init__(
        self, routes: Routes, directions: Sequence[_Values], suffix_length: int, suffixes: int
    ) -> None: ...
    def take(
        self,
        roots: Sequence[RootPrices],
        saved: Sequence[SavedPrices],
        knots: int,
        steps: int,
        capacity: int,
    ) -> None: ...

@final
class SavedPrices:
    def __init__(self, filters: Sequence[PriceFilter], most: int) -> None: ...
    @property
    def size(self) -> int: ...

@final
class PriceBeam(Beam):
    def __init__(
        self, routes: Routes, weights: _Values, highest: int, width: int, idle_weight: float
    ) -> None: ...
    @property
    def orders(self) -> list[list[int]]: ...

@final
class Walks:
    def __init__(self, reduced: Reduced, cost: Cost, cells: int) -> None: ...
    @property
    def value(self) -> int: ...
    @property
    def contexts(self) -> int: ...
    @property
    def context_bytes(self) -> int: ...
    def halt(self) -> None: ...
    def resume(self) -> None: ...
    def ascend(self, softness: float, steps: int) -> None: ...
    def refine(self, softness: float, count: int, most_contexts: int) -> None: ...
    def postpone(self, softness: float, share: float) -> None: ...
    def prove(self) -> None: ...

@final
class WalkFilter(CutFilter):
    def __init__(self, reduced: Reduced, costs: Sequence[Cost]) -> None: ...
    def take(self, walks: Sequence[Walks | None]) -> None: ...
