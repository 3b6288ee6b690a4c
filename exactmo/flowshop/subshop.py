"""A shop with only some of the jobs, in which none of them ends later than among all."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from heapq import heapify, heappop, heappush
from typing import TypeVar

from exactmo.flowshop.data import Matrix
from exactmo.flowshop.shop import Shop

T = TypeVar("T")


def subshop(shop: Shop, jobs: Sequence[int]) -> Shop:
    """Its job ``i`` is ``jobs[i]``, and those include the frozen ones. It has no other rules.

    Strike the other jobs from any sequence. Each machine is then ready for the next job no later
    than before, so no job ends later. For that, a setup is cut to the least time in which the
    machine could get from the one job to the other by way of jobs that were struck.
    """

    def kept(rows: Sequence[T]) -> tuple[T, ...]:
        return tuple(rows[job] for job in jobs)

    machines = range(shop.machines)
    return replace(
        shop,
        times=kept(shop.times),
        due=kept(shop.due),
        weights=kept(shop.weights),
        release=kept(shop.release),
        setups=shop.setups and tuple(_shortest_setups(shop, each, jobs) for each in machines),
        skips=shop.skips and kept(shop.skips),
        lags=shop.lags and kept(shop.lags),
        frozen=tuple(timed._replace(job=jobs.index(timed.job)) for timed in shop.frozen),
        precedence=(),
        deadlines=None,
        previous=(),
    )


def _shortest_setups(shop: Shop, machine: int, jobs: Sequence[int]) -> Matrix:
    assert shop.setups
    matrix = shop.setups[machine]
    others = sorted(set(range(shop.jobs)).difference(jobs))
    times = {job: shop.times[job][machine] for job in others if machine in shop.routes[job]}

    def shortest(direct: Sequence[int]) -> list[int]:
        """Dijkstra's search from one row of setups, as far as a detour can still gain."""
        setups, seen = list(direct), set()
        longest = max(direct[job] for job in jobs)
        ends = [(direct[job] + time, job) for job, time in times.items()]
        heapify(ends)
        while ends and ends[0][0] < longest:
            end, before = heappop(ends)
            if before not in seen:
                seen.add(before)
                for job, setup in enumerate(matrix[before]):
                    if end + setup < setups[job]:
                        setups[job] = end + setup
                        if job in times:
                            heappush(ends, (setups[job] + times[job], job))
        return setups

    first = shortest([row[job] for job, row in enumerate(matrix)])
    rows = zip(jobs, (shortest(matrix[job]) for job in jobs), strict=True)
    return tuple(tuple(first[b] if a == b else row[b] for b in jobs) for a, row in rows)
