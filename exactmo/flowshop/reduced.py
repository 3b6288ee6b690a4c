"""A shop as compiled code takes it. Every sequence keeps its completion times and its setups."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import accumulate
from operator import add, sub

from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Cost, Feature, Matrix, Shop, Variant

MOST_GAP_WORK = 10_000_000  # pairs of jobs times (machines + 10): under a second

# The features under which two shortcuts of the compiled model hold. Any other turns them off.
TIGHTENING = {Feature.RELEASE, Feature.NO_WAIT}
SHIFT_INVARIANT = {Feature.RELEASE, Feature.SETUPS, Feature.BLOCKING, Feature.NO_WAIT}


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
        """Whether, past the last release date, delaying all machines delays later jobs as much."""
        return SHIFT_INVARIANT.issuperset(self.shop.timing_features)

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
    """As ``Shop.cost``. Total setup is a plain sum, of each job's setups for its completion."""
    if objective.needs_setups:
        return Cost((0,) * shop.jobs, (1,) * shop.jobs, is_max=False)
    return shop.cost(objective)


@lru_cache(maxsize=2)
def reduced(shop: Shop) -> Reduced:
    real = shop.setups
    in_step = shop.variant is Variant.NO_WAIT and shop.skips is None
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
