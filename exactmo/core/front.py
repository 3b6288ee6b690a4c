"""The result of a run, in the user's units."""

from __future__ import annotations

import reprlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from exactmo.core.account import Account
from exactmo.core.result import Result
from exactmo.core.scale import Number, Scale, to_user
from exactmo.core.space import Decision
from exactmo.core.wording import values_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import NDArray

Status = Literal["complete", "partial", "approximate"]
GAP_REACHED = "gap reached"  # the one reason to stop that leaves nothing undone that was asked


@dataclass(frozen=True)
class Source:
    """Which problem a result belongs to. Only a flow shop has jobs and machines.

    A model has ``variables``. Its decisions hold their values as integers, each shifted by its
    ``decimals``; those are None if all are zero.

    ``reading`` has the name of its ``file`` and the ``options`` that it was read with, if any.
    ``account`` tells what each part of that file was taken for.
    In a shop with ``speeds``, ``speed_per`` says whether each job chooses one, or each operation.
    With ``parallel``, ``machines`` counts the stages, and that has the machines of each.
    """

    name: str
    sha256: str
    jobs: int | None = None
    machines: int | None = None
    job_names: tuple[str, ...] | None = None
    variables: tuple[str, ...] | None = field(default=None, repr=False)
    decimals: tuple[int, ...] | None = field(default=None, repr=False)
    reading: Mapping[str, Any] | None = field(default=None, compare=False, repr=False)
    account: Account = field(default=(), compare=False, repr=False)
    speeds: tuple[Number, ...] | None = field(default=None, repr=False)
    speed_per: str | None = field(default=None, repr=False)
    parallel: tuple[int, ...] | None = field(default=None, compare=False, repr=False)

    def named(self, decision: Decision) -> dict[str, Number]:
        """The value of each of a model's variables in one of its solutions, by name."""
        values = to_user(map(Scale, self.decimals), decision) if self.decimals else decision
        return dict(zip(self.variables or (), values, strict=False))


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

    def __repr__(self) -> str:
        listed = reprlib.repr(self.sequences[0]) if self.sequences else "no sequence"
        return (
            f"<Point {values_text(self.values)}, {'' if self.proven else 'not '}proven: {listed}>"
        )


@dataclass(frozen=True)
class OpenBox:
    """Where unknown Pareto points may still lie: ``lower <= values < upper``."""

    lower: tuple[Number, ...]
    upper: tuple[Number, ...]


class Optimum(NamedTuple):
    """What ``optimize`` was asked, by objective, and the least weighted sum that it reached."""

    weights: Mapping[str, Number]
    at_most: Mapping[str, Number]
    value: Number | None
    lower_bound: Number | None
    # Only for models. Where all that has a weight is maximised, the sum is the greatest.
    at_least: Mapping[str, Number] | None = None
    upper_bound: Number | None = None


class Ending(NamedTuple):
    """How a run ended, and how its result is to be taken.

    Attributes:
        reason: why it stopped early, if it did.
        gap: how much better than the known points an unknown one could then be, as a fraction.
        optimum: set if the status speaks of one optimum, and not of a front.
        maximized: the axes of the objectives that are maximised.
        max_schedules: the cap on each point's list, if all its decisions were asked for.
        file, unsaved, skipped: in a batch, where the front is saved, whether that failed, and
            whether an earlier batch had finished it.
    """

    reason: str | None = None
    gap: float | None = None
    optimum: Optimum | None = None
    maximized: tuple[int, ...] = ()
    max_schedules: int | None = None
    file: str | None = None
    unsaved: bool = False
    skipped: bool = False

    def to_stats(self) -> dict[str, Any]:
        """The fields that are set, as JSON values."""
        stats = {
            k: value for k, value in self._asdict().items() if value != self._field_defaults[k]
        }
        if self.maximized:
            stats["maximized"] = list(self.maximized)
        if optimum := stats.pop("optimum", None):
            fields = optimum._asdict().items()
            kept = {k: v for k, v in fields if v is not None or k not in Optimum._field_defaults}
            stats |= {"method": "optimize", **kept}
        return stats

    @classmethod
    def from_stats(cls, stats: Mapping[str, Any]) -> Ending:
        """The reverse of ``to_stats``."""
        given = {key: stats[key] for key in cls._fields if key != "optimum" and key in stats}
        given["maximized"] = tuple(given.get("maximized", ()))
        if stats.get("method") == "optimize":
            asked = stats.get("weights", {}), stats.get("at_most", {})
            given["optimum"] = Optimum(*asked, *map(stats.get, Optimum._fields[2:]))
        return cls(**given)


@dataclass(frozen=True, repr=False)
class Front(Result):
    """Points in lexicographic order, and how much of them is proven.

    ``stats`` holds JSON values: always ``method``, ``seconds`` and ``exactmo_version``; for an
    exact run ``subproblems``; for a partial one ``gap`` and the ``reason`` why it stopped. It is
    for output only. exactmo itself goes by ``ending``, which is for internal use: its fields are
    copied into ``stats``, and a front that is made without one restores it from there.
    """

    instance: Source
    objectives: tuple[str, ...]
    status: Status
    points: tuple[Point, ...]
    open_boxes: tuple[OpenBox, ...] = ()
    stats: Mapping[str, Any] = field(default_factory=dict)
    ending: Ending = field(default_factory=Ending, repr=False, compare=False)

    def __post_init__(self) -> None:
        if self.ending == Ending():
            object.__setattr__(self, "ending", Ending.from_stats(self.stats))
        else:
            object.__setattr__(self, "stats", {**self.stats, **self.ending.to_stats()})

    def ended(self, **changes: Any) -> Front:
        """The same front, with these fields of its ending set."""
        stats = {key: value for key, value in self.stats.items() if key not in changes}
        return replace(self, stats=stats, ending=self.ending._replace(**changes))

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

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the front on these matplotlib axes, or on a new figure, and returns the axes."""
        return self._views.plot(self, ax)

    def __iter__(self) -> Iterator[Point]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, index: int) -> Point:
        return self.points[index]


def finished(front: Front) -> bool:
    """Whether the run has proven what it was asked: everything, or the gap."""
    return front.complete or front.ending.reason == GAP_REACHED


class Interrupted(KeyboardInterrupt):
    """Ctrl-C or SIGTERM ended a run; ``front`` is what it had found and proven by then."""

    def __init__(self, front: Front) -> None:
        super().__init__("interrupted; the partial result is in the exception's .front")
        self.front = front
