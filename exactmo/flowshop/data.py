"""The numbers of a flow shop, and of a job's way through it. Other modules compute with them."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple, TypeVar

from exactmo.flowshop.pauses import Spans

Matrix = tuple[tuple[int, ...], ...]
_Stop = TypeVar("_Stop")


class Variant(StrEnum):
    """What a job does between two machines: wait in a buffer, hold the first, or never wait."""

    BUFFERED = "buffered"
    BLOCKING = "blocking"
    NO_WAIT = "no-wait"


class Speeds(NamedTuple):
    """In whole units. An operation takes its work times its speed's entry of ``paces``.

    Attributes:
        idle: the power of a machine that stands still, or is being set up.
        usual: the speed of a job for which none is given.
    """

    paces: tuple[int, ...] = (1,)
    power: tuple[int, ...] = (0,)
    idle: int = 0
    usual: int = 0
    per_operation: bool = False

    @property
    def fastest(self) -> int:
        return self.paces.index(min(self.paces))


class Stay(NamedTuple):
    """A job on a machine, which is set up for it from ``free`` to ``ready``."""

    machine: int
    free: int
    ready: int
    start: int
    end: int
    left: int  # later than ``end`` only while the job is blocked
    copy: int = 0  # which of the identical machines at its stage, or which factory


class Timed(NamedTuple):
    """A job's way through the shop. ``end`` includes its last lag, and ``setup`` no pause."""

    job: int
    stays: tuple[Stay, ...]
    end: int
    setup: int


def by_single_machine(
    downtime: Sequence[tuple[_Stop, ...]] | None, copies: Sequence[int]
) -> list[list[tuple[_Stop, ...]]]:
    """``[stage][copy]``, from a list for each stage or for each single machine."""
    if downtime and len(downtime) > len(copies):
        lists = iter(downtime)
        return [[next(lists) for _ in range(count)] for count in copies]
    return [[downtime[at] if downtime else ()] * count for at, count in enumerate(copies)]


@dataclass(frozen=True)
class ShopData:
    """``times[job][machine]``, with due dates (zero if none), weights (one) and release dates (0).

    Attributes:
        due: the horizon for a job that has no due date among others that do.
        setups: ``[machine][before][after]``, where ``before`` is the last job that visited this
            machine. The diagonal is the setup of its first job, which begins at time zero.
        skips: ``[job][machine]``. A skipped operation has time zero. No job skips every machine.
        precedence: pairs ``(a, b)`` of jobs: ``a`` comes before ``b``.
        deadlines, lags, downtime, breaks, now, previous, parallel, factories: as in ``Instance``.
        speeds: with them, ``times`` are those at the slowest.
        frozen: the jobs that open every sequence. Their ``times``, ``lags`` and setups are zero.
        fixed: with parallel machines, the jobs and stays that open the queues, stage by stage.
    """

    times: Matrix
    due: tuple[int, ...]
    weights: tuple[int, ...]
    release: tuple[int, ...]
    setups: tuple[Matrix, ...] | None = None
    skips: tuple[tuple[bool, ...], ...] | None = None
    variant: Variant = Variant.BUFFERED
    precedence: tuple[tuple[int, int], ...] = ()
    deadlines: tuple[int | None, ...] | None = None
    lags: Matrix | None = None
    downtime: tuple[Spans, ...] | None = None
    breaks: Spans = ()
    now: int = 0
    frozen: tuple[Timed, ...] = ()
    fixed: tuple[tuple[int, Stay], ...] = ()
    previous: tuple[int, ...] = ()
    parallel: tuple[int, ...] = ()
    factories: int = 1
    speeds: Speeds | None = None

    @property
    def jobs(self) -> int:
        return len(self.times)

    @property
    def machines(self) -> int:
        return len(self.times[0])

    @property
    def copies(self) -> tuple[int, ...]:
        """How many identical machines each stage has, over all factories."""
        return self.parallel or (self.factories,) * self.machines

    @cached_property
    def stops(self) -> list[list[Spans]]:
        """``[stage][copy]``: the downtime of each single machine."""
        return by_single_machine(self.downtime, self.copies)

    @cached_property
    def frozen_by_job(self) -> dict[int, Timed]:
        return {timed.job: timed for timed in self.frozen}

    @cached_property
    def routes(self) -> tuple[Sequence[int], ...]:
        """The machines that each job visits."""
        every = range(self.machines)
        if self.skips is None:
            return (every,) * self.jobs
        return tuple([machine for machine in every if not row[machine]] for row in self.skips)

    def work_follows(self, job: int, machine: int) -> bool:
        """Whether the job has a next operation, and that takes time."""
        return next((self.times[job][k] > 0 for k in self.routes[job] if k > machine), False)
