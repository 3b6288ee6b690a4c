"""The result of a run, in the user's units."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from exactmo.core.scale import Number
from exactmo.core.space import Decision

if TYPE_CHECKING:
    from numpy.typing import NDArray

Status = Literal["complete", "partial", "approximate"]


@dataclass(frozen=True)
class Source:
    """Which problem a result belongs to. Only a flow shop has jobs and machines."""

    name: str
    sha256: str
    jobs: int | None = None
    machines: int | None = None
    job_names: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Point:
    """One point of a front.

    Attributes:
        values: its objective values.
        sequences: decisions that reach it; one, unless all were asked for.
        proven: whether it is proven to be a Pareto point.
        supported: whether it lies on the front's convex hull; None until that is known.
        truncated: whether a cap or a limit cut the list of all its sequences short.
    """

    values: tuple[Number, ...]
    sequences: tuple[Decision, ...]
    proven: bool = False
    supported: bool | None = None
    truncated: bool = False

    @property
    def sequence(self) -> Decision:
        return self.sequences[0]


@dataclass(frozen=True)
class OpenBox:
    """Where unknown Pareto points may still lie: ``lower <= values < upper``."""

    lower: tuple[Number, Number]
    upper: tuple[Number, Number]


@dataclass(frozen=True)
class Front:
    """Points in rising order of the first objective, and how much of them is proven.

    ``stats`` holds JSON values: always ``method`` and ``seconds``; for an exact run
    ``subproblems``; for a partial one ``gap`` and the ``reason`` why it stopped.
    """

    instance: Source
    objectives: tuple[str, ...]
    status: Status
    points: tuple[Point, ...]
    open_boxes: tuple[OpenBox, ...] = ()
    stats: Mapping[str, Any] = field(default_factory=dict)

    @property
    def complete(self) -> bool:
        return self.status == "complete"

    @property
    def values(self) -> NDArray[Any]:
        """One row per point: integers, or floats where some value has decimals."""
        import numpy as np

        rows = [point.values for point in self.points]
        whole = all(isinstance(value, int) for row in rows for value in row)
        return np.array(rows, np.int64 if whole else np.float64).reshape(-1, len(self.objectives))

    def __iter__(self) -> Iterator[Point]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, index: int) -> Point:
        return self.points[index]
