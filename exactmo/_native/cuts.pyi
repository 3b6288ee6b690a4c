"""Flow cuts and the beam search; see ext/cuts/."""

from collections.abc import Sequence
from typing import final

from exactmo.flowshop.reduced import Reduced
from exactmo.flowshop.shop import Cost

_Values = Sequence[int]  # one for each objective
_Direction = tuple[_Values, _Values]

@final
class Network:
    def __init__(self, reduced: Reduced, costs: Sequence[Cost], shift: int) -> None: ...
    def step_effort(self, rest: int) -> float: ...
    def cut(
        self, direction: _Direction, rest: Sequence[int], free: Sequence[float], steps: int
    ) -> tuple[list[int], list[int], list[int]]: ...

@final
class CutFilter:
    def __init__(self, network: Network, directions: Sequence[_Direction]) -> None: ...
    def aim(
        self,
        rest: int,
        runs: Sequence[Sequence[_Values]],
        lower: _Values,
        saved: Sequence[SavedCuts],
        budget: tuple[int, float, float, float],
    ) -> object: ...
    @property
    def statistics(self) -> tuple[int, int, float, list[float]]: ...

@final
class SavedCuts:
    def __init__(self, filters: Sequence[CutFilter]) -> None: ...

@final
class Beam:
    def __init__(
        self, network: Network, direction: _Direction, width: int, idle_weight: float
    ) -> None: ...
    def halt(self) -> None: ...
    def run(self) -> list[list[int]]: ...
