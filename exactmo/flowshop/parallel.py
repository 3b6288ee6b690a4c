"""The reference timing of a shop with parallel machines, in plain Python integers.

Its schedule is the detail ``queues``: for each stage, for each of its machines, that machine's jobs
in order. Every operation starts as early as its queue allows. No objective gains by a later start,
so these schedules stand for all.

But for ``reordered-pairs``, where a job may wait in order not to pass another. So the jobs of the
previous plan are *ranked*: those that enter the shop at one stage start there in sequence.
"""

from __future__ import annotations

import heapq
from bisect import bisect, insort
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, repeat
from typing import Any, NamedTuple

from exactmo.core.details import detailed, details_of
from exactmo.core.errors import InputError
from exactmo.core.space import Decision
from exactmo.flowshop.data import ShopData, Stay, Timed
from exactmo.flowshop.pauses import begin, finish, lag_end

QUEUES = "queues"
DECODINGS = ("fifo", "permutation")

Queues = Sequence[Sequence[Sequence[int]]]


class Outset(NamedTuple):
    """What the fixed operations leave to a search.

    Attributes:
        free: ``[stage][copy]``, when the machine may begin its next setup.
        ready: for each job, when it may go on; or its end, if it has no stage left in ``routes``.
        ranks: for each stage, the places in the previous order of the jobs yet to enter there.
        reordered: how many of the reordered pairs have a job that has begun.
    """

    queues: Queues
    free: Sequence[Sequence[int]]
    ready: Sequence[int]
    routes: Sequence[Sequence[int]]
    ranks: Sequence[Mapping[int, int]]
    reordered: int


class Layout:
    """Takes the operations stage by stage, and appends each to a machine's queue.

    It begins with the fixed ones. A ranked job that is in ``waiting`` starts no sooner than the
    last one that entered at its stage.
    """

    def __init__(self, shop: ShopData, waiting: Iterable[int] = ()) -> None:
        self._shop, self._ranks = shop, {job: rank for rank, job in enumerate(shop.previous)}
        self.queues = [[list[int]() for _ in range(count)] for count in shop.copies]
        self.arrival = list(shop.release)
        self.free = [[0] * count for count in shop.copies]
        self.stays = [list[Stay]() for _ in range(shop.jobs)]
        self._setups = [0] * shop.jobs
        self.entered, self._last_entry = list[int](), [0] * shop.machines
        self._places: dict[int, int] = {}
        for job, stay in shop.fixed:
            self.append(job, stay)
        self.entered.sort(key=lambda job: (self.stays[job][0].start, self._ranks[job]))
        self._places = {job: at for at, job in enumerate(waiting) if job in self._ranks}

    def route_left(self, job: int) -> Sequence[int]:
        return self._shop.routes[job][len(self.stays[job]) :]

    def _setup(self, job: int, stage: int, copy: int) -> int:
        queue, setups = self.queues[stage][copy], self._shop.setups
        return setups[stage][queue[-1] if queue else job][job] if setups else 0

    def stay(self, job: int, stage: int, copy: int) -> Stay:
        shop, setup = self._shop, self._setup(job, stage, copy)
        stops, time = shop.stops[stage][copy], shop.times[job][stage]
        free, arrival = max(self.free[stage][copy], shop.now), self.arrival[job]
        if job in self._places and not self.stays[job]:
            arrival = max(arrival, self._last_entry[stage])
        if not stops:  # much faster
            start = max(free + setup, arrival)
            return Stay(stage, free, free + setup, start, start + time, start + time, copy)
        free = begin(stops, free, setup)
        ready = finish(stops, free, setup)
        start = begin(stops, max(ready, arrival), time)
        end = finish(stops, start, time)
        return Stay(stage, free, ready, start, end, end, copy)

    def soonest(self, job: int, stage: int) -> Stay:
        """On the machine that ends the job first, and of those on the first."""
        stays = (self.stay(job, stage, copy) for copy in range(self._shop.copies[stage]))
        return min(stays, key=lambda stay: stay.end)

    def after_lag(self, job: int, stay: Stay) -> int:
        shop, stage = self._shop, stay.machine
        if not (shop.lags and (lag := shop.lags[job][stage])):
            return stay.end
        return lag_end(shop.breaks, stay.end, lag, shop.work_follows(job, stage))

    def append(self, job: int, stay: Stay) -> None:
        stage = stay.machine
        if job in self._ranks and not self.stays[job]:
            self.entered.append(job)
            if job in self._places:
                self._last_entry[stage] = stay.start
        self._setups[job] += self._setup(job, stage, stay.copy)
        self.queues[stage][stay.copy].append(job)
        self.stays[job].append(stay)
        self.free[stage][stay.copy], self.arrival[job] = stay.end, self.after_lag(job, stay)

    def follow(self, queues: Queues) -> Layout:
        """Where the queues and the order of the waiting jobs disagree, the queues count."""

        def place(turn: tuple[int, int]) -> int:
            return -1 if self.stays[turn[0]] else self._places.get(turn[0], -1)

        for stage, machines in enumerate(queues):
            rests = [
                zip(queue[len(self.queues[stage][copy]) :], repeat(copy))
                for copy, queue in enumerate(machines)
            ]
            for job, copy in heapq.merge(*rests, key=place) if self._places else chain(*rests):
                self.append(job, self.stay(job, stage, copy))
        return self

    def timed(self, job: int) -> Timed:
        return Timed(job, tuple(self.stays[job]), self.arrival[job], self._setups[job])

    def reordered_pairs(self) -> int:
        """If the jobs that have not entered yet do so in their previous order."""
        by_stage: dict[int, list[int]] = {}
        for job in dict.fromkeys([*self.entered, *self._ranks]):
            by_stage.setdefault(self._shop.routes[job][0], []).append(self._ranks[job])
        return sum(map(inversions, by_stage.values()))


def inversions(numbers: Iterable[int]) -> int:
    seen, pairs = list[int](), 0
    for number in numbers:
        pairs += len(seen) - bisect(seen, number)
        insort(seen, number)
    return pairs


def outset(shop: ShopData) -> Outset:
    layout, ranks = Layout(shop), [dict[int, int]() for _ in shop.copies]
    routes = list(map(layout.route_left, range(shop.jobs)))
    for rank, job in enumerate(shop.previous):
        if not layout.stays[job]:
            ranks[routes[job][0]][job] = rank
    free = [[max(time, shop.now) for time in stage] for stage in layout.free]
    ready = [
        max(time, shop.now) if routes[job] else time for job, time in enumerate(layout.arrival)
    ]
    return Outset(layout.queues, free, ready, routes, ranks, layout.reordered_pairs())


def laid_out(shop: ShopData, sequence: Sequence[int]) -> Layout:
    """A sequence without queues is decoded by the first rule."""
    queues = details_of(sequence).get(QUEUES) or details_of(decoded(shop, sequence))[QUEUES]
    return Layout(shop, sequence).follow(queues)


def decoded(
    shop: ShopData,
    sequence: Sequence[int],
    rule: str = DECODINGS[0],
    kept: Iterable[tuple[int, int, int]] = (),
) -> Decision:
    """Each job goes to the machine that ends it soonest, and of those to the first.

    The first stage takes the jobs in sequence. So do the others under ``permutation``; under
    ``fifo`` they take them as they arrive, and in sequence where they arrive together. The ``kept``
    operations, each a job, a stage and a copy, go ahead of them in that order.
    """
    layout, ahead = Layout(shop, sequence), [list[tuple[int, int]]() for _ in shop.copies]
    for job, stage, copy in kept:
        ahead[stage].append((job, copy))
    for stage, turns in enumerate(ahead):
        for job, copy in turns:
            if stage in layout.route_left(job):
                layout.append(job, layout.stay(job, stage, copy))
        jobs = [job for job in sequence if stage in layout.route_left(job)]
        if stage and rule == "fifo":
            jobs.sort(key=lambda job: max(layout.arrival[job], shop.now))
        for job in jobs:
            layout.append(job, layout.soonest(job, stage))
    return detailed(sequence, {QUEUES: layout.queues})


def from_queues(shop: ShopData, queues: Queues, waiting: Sequence[int] = ()) -> Decision:
    """With the jobs in the order in which they start as its sequence. ``waiting`` keep theirs."""
    stays, begun = Layout(shop, waiting).follow(queues).stays, {job for job, _ in shop.fixed}
    places = {job: at for at, job in enumerate(dict.fromkeys([*waiting, *shop.previous]))}

    def key(job: int) -> tuple[int, ...]:
        return job not in begun, stays[job][0].start, places.get(job, shop.jobs), stays[job][0].end

    return detailed(sorted(range(shop.jobs), key=key), {QUEUES: queues})


def as_started(shop: ShopData, sequence: Decision) -> Decision:
    """The same schedule, as a search would give it."""
    if not shop.parallel:
        return sequence
    layout = laid_out(shop, sequence)
    return from_queues(shop, layout.queues, layout.entered)


def ends_alone(shop: ShopData) -> list[int]:
    """Each job's end if it came next on every machine."""
    layout = Layout(shop)
    for job in range(shop.jobs):
        for stage in layout.route_left(job):
            layout.arrival[job] = layout.after_lag(job, layout.soonest(job, stage))
    return layout.arrival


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
    turns = [[iter(queue) for queue in machines] for machines in queues]
    fixed = {(job, stay.machine): (stay.copy, stay.start, stay.end) for job, stay in shop.fixed}
    for job, stay in shop.fixed:  # operations of no length at one time may come in any order
        given = next(turns[stay.machine][stay.copy], -1)
        if fixed.get((given, stay.machine)) != fixed[job, stay.machine]:
            raise InputError(
                f"queue {stay.copy + 1} of stage {stay.machine + 1} must open with the operations "
                "that have begun on that machine, in their order"
            )
