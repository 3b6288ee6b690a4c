"""What a lower bound declares, and the kinds of bound that the sweep knows how to use."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence, Set
from functools import cache
from importlib import import_module
from itertools import chain, groupby
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, Self, TypeAlias

from exactmo.backends.native.goal import Goal
from exactmo.backends.native.model import Property
from exactmo.backends.native.restated import Form, Restated
from exactmo.backends.native.threads import share_out
from exactmo.backends.native.view import Compiled, View
from exactmo.core.control import Control
from exactmo.core.space import Values

NativeBound: TypeAlias = Any  # a ``Bound`` of whichever compiled module the values need

MAXIMA = (Form.MAKESPAN, Form.MAX_TARDINESS)
FLOWTIMES = (Form.FLOWTIME, Form.WEIGHTED_FLOWTIME)
TIME_FORMS = (*MAXIMA, *FLOWTIMES, Form.TARDINESS, Form.WEIGHTED)
MOST_TABLED_JOBS = 34
RUN_JOBS = 13  # a thread fills 2^13 sets at a time


class Declared:
    """``requires`` has each form of objective that is bounded, and the properties that takes."""

    requires: ClassVar[Mapping[Form, Set[Property]]] = {}

    @classmethod
    def accepts(cls, objective: Restated) -> bool:
        """Whether the bound is valid. Only this decides that; ``suits`` is about size and use."""
        needed = cls.requires.get(objective.form)
        return needed is not None and needed <= objective.properties

    def suits(self) -> bool:
        return True


@cache
def declared() -> list[type[Declared]]:
    """Every public class in this folder that has requirements."""
    files = sorted(Path(__file__).parent.glob("[!_]*.py"))
    modules = (import_module(f"{__package__}.{file.stem}") for file in files)
    named = (item for module in modules for item in vars(module).items() if item[0][0] != "_")
    kinds = (each for _, each in named if isinstance(each, type) and issubclass(each, Declared))
    return list(dict.fromkeys(kind for kind in kinds if kind.requires))


class Bound(Declared, ABC):
    """A bound on one objective, computed on demand for each set of remaining jobs.

    Attributes:
        strength: of those that a shop allows, the highest is used.
        quick: whether it is cheap enough to use beside a filter that replaces the others.
        shop: the reduced shop, which is the one that labels describe.
    """

    strength, quick = 1, False

    def __init__(self, compiled: Compiled, objective: Restated) -> None:
        self.compiled, self.objective = compiled, objective
        self.native, self.parameters = compiled.native, compiled.parameters
        self.reduced, self.shop = compiled.reduced, compiled.reduced.shop
        self.criterion = compiled.criterion(objective)
        self.arguments = compiled.native_shop, self.criterion

    @classmethod
    def variants(cls, compiled: Compiled, objective: Restated) -> Iterable[Self]:
        return [cls(compiled, objective)]

    def effort(self) -> int:
        """Roughly the nanoseconds that ``build`` takes; 0 if that is not worth waiting for."""
        return 0

    def memory(self) -> int:
        """The bytes that it holds, where they matter."""
        return 0

    @abstractmethod
    def build(self, control: Control) -> NativeBound:
        """One with an effort may give None, if the run stops first."""


class NoBound(Bound):
    """The remaining jobs cost at least nothing."""

    strength, quick = 0, True

    def build(self, control: Control) -> NativeBound:
        return self.native.Bound(*self.arguments)


class TableBound(Bound):
    """A bound stored for all 2^n sets of jobs, in so many ``columns``: as a rule, machines."""

    columns = 0
    values_per_column = 1

    @classmethod
    def variants(cls, compiled: Compiled, objective: Restated) -> Iterable[Self]:
        sizes = cls(compiled, objective).sizes() if compiled.shop.jobs <= MOST_TABLED_JOBS else ()
        for columns in sizes:
            table = cls(compiled, objective)
            table.columns = columns
            yield table

    def sizes(self) -> Iterable[int]:
        """The numbers of columns that it can have."""
        return [self.shop.machines]

    def effort(self, columns: int | None = None) -> int:
        per_byte = self.shop.jobs if self.values_per_column > 1 else 3
        size = (columns or self.columns) * self.compiled.bits // 8 << self.shop.jobs
        return 100_000 + per_byte * size

    def memory(self) -> int:
        return self.columns * self.values_per_column * self.compiled.bits // 8 << self.shop.jobs

    @abstractmethod
    def empty(self) -> NativeBound:
        """The compiled table, not yet filled."""

    def build(self, control: Control) -> NativeBound:
        table, jobs = self.empty(), self.shop.jobs
        run = 1 << min(jobs, max(RUN_JOBS, jobs - 18))
        starts = sorted(range(0, 1 << jobs, run), key=int.bit_count)
        # A run's subsets lie in runs that start at fewer bits, so each wave can be shared out.
        for _, wave in groupby(starts, key=int.bit_count):
            if not share_out(list(wave), lambda start: table.fill(start, start + run), control):
                return None
        return table


class Supplement(Bound):
    """A bound that is used on top of another, unless that is a table it is ``implied_by``."""

    implied_by: tuple[type[TableBound], ...] = ()
    multipliers: list[int]  # all that ``build`` finds

    @abstractmethod
    def over(self, base: NativeBound) -> NativeBound:
        """The higher of the two, once this one has been built."""


class Tally(NamedTuple):
    """What a filter did with one layer.

    Attributes:
        effort: roughly the nanoseconds of testing and learning.
        slacks: for a sample of the labels kept, the share by which the region would have to shrink
            to lose them.
    """

    tested: int
    kept: int
    effort: int
    slacks: Sequence[float]

    @classmethod
    def total(cls, tallies: Iterable[Tally]) -> Tally:
        tested, kept, effort, slacks = zip(*tallies, strict=True)
        return cls(sum(tested), sum(kept), sum(effort), list(chain(*slacks)))


class Filter(Declared, ABC):
    """A bound on all objectives at once, for labels that have passed the others and dominance.

    It may bound only the objectives that it ``accepts``. One that ``measures_slack`` also serves
    to hold a pass to its width, even where it accepts none.

    On a cluster each worker has a filter of its own. It gets the caller's ``export`` whenever the
    ``revision`` has changed, and inherits what was ``learnt`` on the blocks of its parents.
    """

    measures_slack = False
    rank = 0  # filters are asked in rising order, so a later one is judged by what it adds
    dispensable, idle = True, False  # one that is dispensable idles once it drops too few labels
    effort_factor = 1.0  # scales how much it learns
    revision = 0

    def __init__(self, view: View, goal: Goal, control: Control) -> None:
        self.view, self.goal, self.control = view, goal, control

    def table_delay(self) -> float:
        """How many times over a table must pay beside it. Above 1, it is known to be strong."""
        return 1

    def replaces(self, objective: Restated) -> bool:
        """Whether a quick bound on this objective is enough beside it."""
        return False

    @abstractmethod
    def aim(
        self, depth: int, corners: Sequence[Values], labels: int, before: Sequence[object] = ()
    ) -> list[object]:
        """A capsule (ext/common/filter.h) for each thread that builds the layer of this depth.

        The ``corners`` are native. It should learn as much as so many ``labels`` pay for.
        ``before`` has the capsules of the filter that is asked just before it, if there is one.
        """

    @abstractmethod
    def collect(self, depth: int) -> Tally:
        """Called once that layer is built, to keep what the threads have learnt."""

    def record(self, tally: Tally) -> None:
        """Is told what it did with a whole layer, on all machines."""

    def block_effort(self) -> float:
        """The ``effort_factor`` of a layer on a cluster."""
        return self.effort_factor

    def export(self) -> object:
        return None

    def restore(self, exported: Any) -> None: ...

    def learnt(self, depth: int) -> object:
        """What it has for labels of this depth or deeper, if anything."""
        return None

    def inherit(self, depth: int, learnt: Sequence[Any]) -> None:
        """Takes the best of what several had ``learnt``."""
