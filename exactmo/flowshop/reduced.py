"""A shop as compiled code takes it. Every sequence keeps its completion times and its setups."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property, lru_cache
from itertools import accumulate
from operator import add, sub

from exactmo.flowshop.calendar import merged
from exactmo.flowshop.data import Matrix, Variant
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.pauses import lag_end
from exactmo.flowshop.shop import Cost, Feature, Shop

MOST_GAP_WORK = 10_000_000  # pairs of jobs times (machines + 10): under a second

# The features under which each shortcut of the compiled model holds. Any other turns it off.
_DELAYS = {Feature.LAGS, Feature.LAST_LAGS, Feature.DOWNTIME, Feature.FROZEN}
TIGHTENING = {Feature.RELEASE, Feature.NO_WAIT, *_DELAYS}
SHIFT_INVARIANT = {*TIGHTENING, Feature.SETUPS, Feature.BLOCKING}
LIMITS = {*SHIFT_INVARIANT, Feature.SKIPS}
ON_ONE_MACHINE = {Feature.NO_WAIT, Feature.RELEASE, Feature.SETUPS}
MODELLED = {*LIMITS, Feature.PRECEDENCE, Feature.DEADLINES, Feature.NOW}  # all that it obeys


class Charge(IntEnum):
    """What the compiled model puts into a ``Cost`` for each job."""

    END = 0
    SETUPS = 1
    OVERTAKEN = 2


@dataclass(frozen=True)
class Reduced:
    """A *memory* is what machines remember of their last job: its family, or 0 before the first.

    Without setups there is none. All machines share one, unless jobs skip some: then each has its
    own. Jobs are of one family if the same setups follow them.

    Attributes:
        families: ``[memory][job]``, from 1 on.
        delays: ``[machine][family][after]``, the setups of ``shop``.
        charges: ``[memory][family][after]``, what they add to the real shop's total setup.
    """

    shop: Shop
    families: Sequence[Sequence[int]] = ()
    delays: Sequence[Matrix] = ()
    charges: Sequence[Matrix] = ()

    @property
    def allows_tightening(self) -> bool:
        """Whether a machine may count as busy until the next job could reach it at the earliest."""
        return TIGHTENING.issuperset(self.shop.timing_features)

    @property
    def is_shift_invariant(self) -> bool:
        """Whether, from ``steady_from`` on, delaying all machines delays later jobs as much."""
        return SHIFT_INVARIANT.issuperset(self.shop.timing_features)

    @property
    def steady_from(self) -> int:
        shop = self.shop
        resumes = (end for stops in shop.downtime or () for _, end in stops[-1:])
        return max([*shop.release, *resumes, *(at + 1 for at, _ in shop.breaks[-1:])])

    @cached_property
    def gaps(self) -> Matrix:
        """``[job][machine]``, or empty: the least working time of a lag, which is from a break."""
        lags, breaks = self.shop.lags or (), self.shop.breaks
        least = {
            lag: min((lag_end(breaks, at, lag, True) - at for at, _ in breaks), default=lag)
            for lag in {lag for row in lags for lag in row}
        }
        return tuple(tuple(map(least.__getitem__, row)) for row in lags)

    @cached_property
    def overruns(self) -> list[list[bool]]:
        """Likewise: whether a lag that ends within a break ends one unit after it."""
        return [
            [lag > 0 and not self.shop.work_follows(job, k) for k, lag in enumerate(row)]
            for job, row in enumerate(self.shop.lags or ())
        ]

    @cached_property
    def after(self) -> list[list[int]]:
        """``[job][machine]``: the least time from the end of that operation to the job's end."""
        times = self.shop.times
        steps = (map(add, *pair) for pair in zip(times, self.gaps, strict=True))
        tails = (accumulate([*row][::-1]) for row in (steps if self.gaps else times))
        return [list(map(sub, [*tail][::-1], row)) for tail, row in zip(tails, times, strict=True)]

    @cached_property
    def limits(self) -> list[list[tuple[int, int]]]:
        """For each machine, ``(time, job)`` with the latest first: when a job must be done there.

        That follows from its own deadline, or from the limit of a job that must come after it.
        """
        shop, every = self.shop, []
        if not (shop.deadlines and LIMITS.issuperset(shop.timing_features)):
            return []
        dates = {job: by for job, by in enumerate(shop.deadlines) if by is not None}
        pairs = sorted(shop.precedence, key=lambda pair: -shop.predecessors[pair[1]].bit_count())
        for machine in range(shop.machines):
            visitors = (job for job, route in enumerate(shop.routes) if machine in route)
            by = {job: dates[job] - self.after[job][machine] for job in visitors if job in dates}
            for a, b in pairs:
                if b in by and machine in shop.routes[a]:
                    by[a] = min(by.get(a, by[b]), by[b] - shop.times[b][machine])
            every.append(sorted(((time, job) for job, time in by.items()), reverse=True))
        return every

    @cached_property
    def earlier(self) -> list[int]:
        """For each job, a bit for each that was before it in the previous order; or empty."""
        sets, before = [0] * self.shop.jobs, 0
        for job in self.shop.previous:
            sets[job], before = before, before | 1 << job
        return sets if before else []

    @cached_property
    def least_delays(self) -> Matrix:
        """``[job][machine]``: of any setup before the job, unless it opens the whole sequence."""
        if not self.delays:
            return ((0,) * self.shop.machines,) * self.shop.jobs
        least = zip(*map(self.least_of, self.delays), strict=True)
        return tuple(
            tuple(time * (machine in route) for machine, time in enumerate(row))
            for row, route in zip(least, map(set, self.shop.routes), strict=True)
        )

    def least_of(self, table: Matrix) -> list[int]:
        """For each job, as in ``least_delays``. Where jobs skip, any may be a machine's first."""
        return list(map(min, zip(*table[self.shop.skips is None :], strict=True)))

    def head_start(self, table: Matrix) -> int:
        """By how much the job that opens the sequence can undercut ``least_of``."""
        return max(0, *map(sub, self.least_of(table), table[0]))

    def traits(self) -> Iterator[Hashable]:
        """For each job. Two with the same can trade places, and no time or setup changes."""
        setups = (zip(*table, strict=True) for table in (*self.delays, *self.charges))
        return zip(self.shop.traits(), *self.families, *setups, strict=True)

    @cached_property
    def charge_shop(self) -> Shop:
        """One machine whose makespan is the total setup, or at most that where jobs skip."""
        jobs, skips = range(self.shop.jobs), self.shop.skips
        matrices = []
        for memory, (families, table) in enumerate(zip(self.families, self.charges, strict=True)):
            visits, least = [not (skips and skips[j][memory]) for j in jobs], self.least_of(table)
            rows = [table[families[job]] if visits[job] else least for job in jobs]
            matrices.append(
                [[(table[0] if i == j else rows[i])[j] * visits[j] for j in jobs] for i in jobs]
            )
        zeros = (0,) * len(jobs)
        return Shop(((0,),) * len(jobs), zeros, zeros, zeros, (_total(matrices),))


def cost_of(shop: Shop, objective: Objective) -> Cost:
    """As ``Shop.cost``. Any other objective is a plain sum of each job's ``Charge``."""
    if not objective.is_of_completions:
        return Cost((0,) * shop.jobs, (1,) * shop.jobs, is_max=False)
    return shop.cost(objective)


def charge_of(objective: Objective) -> Charge:
    if objective.is_of_completions:
        return Charge.END
    return Charge.SETUPS if objective.needs_setups else Charge.OVERTAKEN


@lru_cache(maxsize=2)
def reduced(shop: Shop) -> Reduced:
    real, shop = shop.setups, _within_horizon(shop)
    in_step = shop.variant is Variant.NO_WAIT and shop.timing_features <= ON_ONE_MACHINE
    if in_step and shop.jobs**2 * (shop.machines + 10) <= MOST_GAP_WORK:
        shop = _on_one_machine(shop)
    if shop.setups is None:
        return Reduced(shop)
    if shop.skips is None:
        charge = _total(real) if real else ((0,) * shop.jobs,) * shop.jobs
        families, (*delays, charge) = _by_family([*shop.setups, charge])
        return Reduced(shop, [families], delays, [charge])
    each = [_by_family([matrix]) for matrix in shop.setups]
    tables = [table for _, (table,) in each]
    return Reduced(shop, [families for families, _ in each], tables, tables)


def _within_horizon(shop: Shop) -> Shop:
    """No time is past the horizon.

    The past becomes a stop of each machine and a release date of each job. That of a frozen job is
    its end.
    """
    if not (shop.now or shop.frozen or shop.downtime or shop.breaks or shop.deadlines):
        return shop
    horizon, busy = shop.horizon, [shop.now] * shop.machines
    release = [max(date, shop.now) for date in shop.release]
    for timed in shop.frozen:
        release[timed.job] = timed.end
        for stay in timed.stays:
            busy[stay.machine] = max(shop.now, stay.left)
    downtime = tuple(
        merged([(0, until), *((a, min(b, horizon)) for a, b in stops if a < horizon)])
        for until, stops in zip(busy, shop.downtime or [()] * shop.machines, strict=True)
    )
    dates = (None if by is None or by >= horizon else max(by, 0) for by in shop.deadlines or ())
    return replace(
        shop,
        now=0,
        release=tuple(release),
        downtime=downtime if any(downtime) else None,
        breaks=tuple((at, min(length, horizon)) for at, length in shop.breaks if at < horizon),
        deadlines=tuple(dates) or None,
    )


def _on_one_machine(shop: Shop) -> Shop:
    """Without waiting, the least gap between two completions depends on the two jobs alone."""
    jobs = range(shop.jobs)
    tails = [list(accumulate(row[::-1]))[::-1] for row in shop.times]
    gaps = []
    for before in jobs:
        needs = tails  # the time from when each machine is left until the next job is complete
        if shop.setups is not None:
            setups = zip(*(matrix[before] for matrix in shop.setups), strict=True)
            needs = [list(map(add, *pair)) for pair in zip(tails, setups, strict=True)]
        left = [*tails[before][1:], 0]
        gaps.append([max(map(sub, need, left)) for need in needs])
        gaps[before][before] = max(needs[before])
    times = list(map(min, zip(*gaps, strict=True)))
    release = [
        date and max(0, date + tail[0] - time)
        for date, tail, time in zip(shop.release, tails, times, strict=True)
    ]
    return replace(
        shop,
        times=tuple((time,) for time in times),
        release=tuple(release),
        setups=(tuple(tuple(map(sub, row, times)) for row in gaps),),
        variant=Variant.BUFFERED,
    )


def _total(matrices: Sequence[Sequence[Sequence[int]]]) -> Matrix:
    return tuple(tuple(map(sum, zip(*rows, strict=True))) for rows in zip(*matrices, strict=True))


def _by_family(matrices: Sequence[Matrix]) -> tuple[list[int], list[Matrix]]:
    """Each job's family, and the matrices with the diagonal as row 0 and a row for each family."""
    numbers: dict[Matrix, int] = {}
    rows = zip(*map(_without_diagonal, matrices), strict=True)
    families = [numbers.setdefault(own, len(numbers) + 1) for own in rows]
    return families, [
        (tuple(row[job] for job, row in enumerate(matrix)), *(own[index] for own in numbers))
        for index, matrix in enumerate(matrices)
    ]


def _without_diagonal(matrix: Matrix) -> list[tuple[int, ...]]:
    """No job follows itself, so it gets its least setup there: that within a family, as a rule."""
    return [
        (*row[:job], min(column[:job] + column[job + 1 :] or column), *row[job + 1 :])
        for job, (row, column) in enumerate(zip(matrix, zip(*matrix, strict=True), strict=True))
    ]
