"""The reference timing of a sequence, in plain Python integers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import MappingProxyType

from exactmo.flowshop.data import ShopData, Stay, Timed
from exactmo.flowshop.pauses import begin, finish, lag_end

Fixed = Mapping[int, tuple[int, int | None]]  # by machine: a start, and an end if that is known


class Timetable:
    """Appends one job after another, each operation as early as it can be."""

    def __init__(self, shop: ShopData) -> None:
        self._shop, self._last = shop, dict[int, int]()
        self._stops = shop.downtime or ((),) * shop.machines
        self.free = [0] * shop.machines

    def append(self, job: int) -> Timed:
        shop = self._shop
        return self.enter(shop.frozen_by_job.get(job) or self.times_of(job, shop.now))

    def enter(self, timed: Timed) -> Timed:
        for stay in timed.stays:
            self.free[stay.machine], self._last[stay.machine] = stay.left, timed.job
        return timed

    def times_of(
        self,
        job: int,
        setups_from: int,
        fixed: Fixed = MappingProxyType({}),
        times: Sequence[int] = (),
    ) -> Timed:
        """If the job came next, with no setup before ``setups_from``."""
        shop, stops = self._shop, self._stops
        route, times = shop.routes[job], times or shop.times[job]
        setups = [
            shop.setups[machine][self._last.get(machine, job)][job] if shop.setups else 0
            for machine in route
        ]
        spans = []
        for machine, setup in zip(route, setups, strict=True):
            free = begin(stops[machine], max(self.free[machine], setups_from), setup)
            spans.append((free, finish(stops[machine], free, setup)))
        clock = max(shop.release[job], shop.now)
        if shop.variant == "no-wait" and not fixed:
            ahead = 0
            for machine, (_, ready) in zip(route, spans, strict=True):
                clock, ahead = max(clock, ready - ahead), ahead + times[machine]
        stays: list[Stay] = []
        for machine, (free, ready) in zip(route, spans, strict=True):
            start = begin(stops[machine], max(clock, ready, shop.now), times[machine])
            start, end = fixed.get(machine, (start, None))
            clock = end = finish(stops[machine], start, times[machine]) if end is None else end
            if stays and shop.variant == "blocking":
                stays[-1] = stays[-1]._replace(left=start)
            stays.append(Stay(machine, min(free, start), min(ready, start), start, end, end))
            if shop.lags and (lag := shop.lags[job][machine]):
                clock = lag_end(shop.breaks, end, lag, shop.work_follows(job, machine))
        return Timed(job, tuple(stays), clock, sum(setups))
