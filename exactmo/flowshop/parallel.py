"""The reference timing of a shop with parallel machines, in plain Python integers.

Its schedule is the detail ``queues``: for each stage, for each of its machines, that machine's jobs
in order. Every operation starts as early as its queue allows. No objective gains by a later start,
so these schedules stand for all.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from exactmo.core.details import detailed, details_of
from exactmo.core.errors import InputError
from exactmo.core.space import Decision
from exactmo.flowshop.data import ShopData, Stay, Timed
from exactmo.flowshop.pauses import begin, finish, lag_end

QUEUES = "queues"
DECODINGS = ("fifo", "permutation")

Queues = Sequence[Sequence[Sequence[int]]]


class _Layout:
    """Takes the operations stage by stage, and appends each to a machine's queue."""

    def __init__(self, shop: ShopData) -> None:
        self._shop = shop
        self.queues = [[list[int]() for _ in range(count)] for count in shop.copies]
        self.arrival = [max(release, shop.now) for release in shop.release]
        self._free = [[shop.now] * count for count in shop.copies]
        self._stays = [list[Stay]() for _ in range(shop.jobs)]
        self._setups = [0] * shop.jobs

    def _setup(self, job: int, stage: int, copy: int) -> int:
        queue, setups = self.queues[stage][copy], self._shop.setups
        return setups[stage][queue[-1] if queue else job][job] if setups else 0

    def stay(self, job: int, stage: int, copy: int) -> Stay:
        shop, setup = self._shop, self._setup(job, stage, copy)
        stops, time = shop.downtime[stage] if shop.downtime else (), shop.times[job][stage]
        free = begin(stops, self._free[stage][copy], setup)
        ready = finish(stops, free, setup)
        start = begin(stops, max(ready, self.arrival[job]), time)
        end = finish(stops, start, time)
        return Stay(stage, free, ready, start, end, end, copy)

    def append(self, job: int, stay: Stay) -> None:
        shop, stage = self._shop, stay.machine
        self._setups[job] += self._setup(job, stage, stay.copy)
        self.queues[stage][stay.copy].append(job)
        self._stays[job].append(stay)
        self.arrival[job] = self._free[stage][stay.copy] = stay.end
        if shop.lags and (lag := shop.lags[job][stage]):
            self.arrival[job] = lag_end(shop.breaks, stay.end, lag, shop.work_follows(job, stage))

    def timed(self, job: int) -> Timed:
        return Timed(job, tuple(self._stays[job]), self.arrival[job], self._setups[job])


def timed(shop: ShopData, sequence: Sequence[int]) -> list[Timed]:
    """A sequence without queues is decoded by the first rule."""
    layout = _Layout(shop)
    queues = details_of(sequence).get(QUEUES) or details_of(decoded(shop, sequence))[QUEUES]
    for stage, machines in enumerate(queues):
        for copy, queue in enumerate(machines):
            for job in queue:
                layout.append(job, layout.stay(job, stage, copy))
    return list(map(layout.timed, sequence))


def decoded(shop: ShopData, sequence: Sequence[int], rule: str = DECODINGS[0]) -> Decision:
    """Each job goes to the machine that ends it soonest, and of those to the first.

    The first stage takes the jobs in sequence. So do the others under ``permutation``; under
    ``fifo`` they take them as they arrive, and in sequence where they arrive together.
    """
    layout = _Layout(shop)
    for stage, count in enumerate(shop.copies):
        jobs = [job for job in sequence if stage in shop.routes[job]]
        if stage and rule == "fifo":
            jobs.sort(key=layout.arrival.__getitem__)
        for job in jobs:
            stays = (layout.stay(job, stage, copy) for copy in range(count))
            layout.append(job, min(stays, key=lambda stay: stay.end))
    return detailed(sequence, {QUEUES: layout.queues})


def from_queues(shop: ShopData, queues: Queues) -> Decision:
    """With the jobs in the order in which they start as its sequence."""
    jobs = timed(shop, detailed(range(shop.jobs), {QUEUES: queues}))
    jobs.sort(key=lambda each: (each.stays[0].start, each.stays[0].end))
    return detailed((each.job for each in jobs), {QUEUES: queues})


def check_queues(shop: ShopData, queues: Any) -> None:
    if len(queues) != shop.machines:
        raise InputError(f"there are queues for {len(queues)} stages, not {shop.machines}")
    for stage, (machines, count) in enumerate(zip(queues, shop.copies, strict=True)):
        if type(machines) is int or len(machines) != count or int in map(type, machines):
            raise InputError(f"stage {stage + 1} needs a queue for each of its {count} machines")
        listed = [job for queue in machines for job in queue]
        visitors = {job for job, route in enumerate(shop.routes) if stage in route}
        if len(listed) != len(visitors) or set(listed) != visitors:
            raise InputError(
                f"the queues of stage {stage + 1} must hold each of its jobs once, by index from 0"
            )
