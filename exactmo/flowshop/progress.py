"""What has happened by now: the previous plan, corrected by stops and by reports from the floor."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

from exactmo.core.errors import InputError
from exactmo.core.scale import Number
from exactmo.flowshop.data import Variant
from exactmo.flowshop.dispatching import respecting
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.pauses import finish, lag_end
from exactmo.flowshop.schedule import Operation, lane_of, lane_stops

_NEVER = Decimal("Infinity")

Key = tuple[int, int]  # a job and a machine


class Actual(NamedTuple):
    """A reported operation. With no end it is still running, and with neither it has not begun.

    ``copy`` is which machine of its stage it was on, if the report says so.
    """

    start: Number | None
    end: Number | None
    copy: int | None = None

    @property
    def moment(self) -> Number | None:
        """By which it had begun."""
        return self.end if self.start is None else self.start


class Progress(NamedTuple):
    """The keywords ``frozen`` and ``fixed`` of an ``Instance``."""

    frozen: list[int]
    fixed: Sequence[tuple[Number, ...]]


class Replay:
    """Goes through the ``planned`` operations, which are in the order of their sequence.

    An operation that is not reported ran as planned, unless a stop or a report leaves it no room
    to. What ended by ``settled``, when the previous plan was made, is not looked at again.
    """

    def __init__(
        self,
        instance: Instance,
        planned: Mapping[Key, Operation],
        actuals: Mapping[Key, Actual],
        now: Number,
        settled: Number,
    ) -> None:
        self._instance, self._planned, self._actuals = instance, planned, actuals
        self._now, self._settled = now, settled
        self._stops: Any = list(instance.downtime or [()] * instance.machines)
        self._free: list[Number] = [0] * instance.machines
        self._last: dict[int, int] = {}

    def progress(self) -> Progress:
        order = self._order(self._planned, self._actuals)
        limits = self._limits(order)
        fixed: list[tuple[int, int, Number, Number]] = []
        count, follows_begun = 0, True
        for position, job in enumerate(order, 1):
            is_set_up = follows_begun and self._is_set_up(job)
            operations = list(self._run(job, limits))
            if operations or is_set_up:
                count = position
            fixed += operations
            follows_begun = bool(operations)
        return Progress(list(order[:count]), fixed)

    def _order(
        self, planned: Mapping[Key, Operation], actuals: Mapping[Key, Actual]
    ) -> Sequence[int]:
        """The planned one, but for new jobs that have begun and for what reports contradict."""
        order = list(dict.fromkeys(job for job, _ in planned))
        begun = sorted((at, *key) for key, a in actuals.items() if (at := a.moment) is not None)
        starts = {key: each.start for key, each in planned.items()}
        starts |= {(job, machine): at for at, job, machine in begun}
        for at, job, machine in begun:
            if job not in order:
                later = (
                    n for n, other in enumerate(order) if starts.get((other, machine), -1) >= at
                )
                order.insert(next(later, len(order)), job)
        place = {job: at for at, job in enumerate(order)}
        queues = sorted((machine, at, place[job]) for at, job, machine in begun)
        pairs = [(order[a[2]], order[b[2]]) for a, b in pairwise(queues) if a[0] == b[0]]
        # A job that is reported not to have begun has been passed by those that have.
        waiting = [key for key, each in actuals.items() if each.moment is None]
        pairs += (
            (other, job)
            for job, machine in waiting
            for _, other, where in begun
            if where == machine and job in place
        )
        result = respecting(order, pairs)
        if stuck := set(order) - set(result):
            name = self._instance.job_names[min(stuck, key=place.__getitem__)]
            raise InputError(
                f"by the reports, {name} and another job took the machines in different orders, "
                "which is not modelled"
            )
        return result

    def _limits(self, order: Sequence[int]) -> dict[Key, Number]:
        """By when each operation had ended, since one that follows it is reported."""
        limits: dict[Key, Number] = {}
        on_machine: list[Number] = [_NEVER] * self._instance.machines
        for job in reversed(order):
            limit: Number = _NEVER
            for machine in reversed(self._instance.shop.routes[job]):
                limit = limits[job, machine] = min(limit, on_machine[machine])
                actual = self._actuals.get((job, machine))
                if actual and actual.moment is not None:
                    limit = actual.moment
                on_machine[machine] = limit
        return limits

    def _is_set_up(self, job: int) -> bool:
        """Whether the changeover for its first operation has begun."""
        key = job, self._instance.shop.routes[job][0]
        planned = self._planned.get(key)
        if planned is None or key in self._actuals or planned.setup_end == planned.setup_start:
            return False
        return max(planned.setup_start, self._free[key[1]]) < self._now

    def _run(
        self, job: int, limits: Mapping[Key, Number]
    ) -> Iterator[tuple[int, int, Number, Number]]:
        instance, route = self._instance, self._instance.shop.routes[job]
        arrival: Number = 0
        for step, machine in enumerate(route):
            start, end = self._times(job, machine, arrival, limits[job, machine])
            if step and instance.variant == Variant.BLOCKING:
                self._free[route[step - 1]] = start
            arrival = self._leave(job, machine, end)
            if end != _NEVER:
                yield job, machine, start, end

    def _leave(self, job: int, machine: int, end: Number) -> Number:
        """When the job may go on. The plan has allowed for its lag, unless it ended later."""
        instance, planned = self._instance, self._planned.get((job, machine))
        self._free[machine], self._last[machine] = end, job
        if end == _NEVER or not instance.lags or (planned and end <= planned.end):
            return end
        lagged: Any = instance.breaks or (), end, instance.lags[job][machine], True
        return lag_end(*lagged)

    def _times(
        self, job: int, machine: int, arrival: Number, limit: Number
    ) -> tuple[Number, Number]:
        """Never, for an operation that has not begun."""
        instance, actual = self._instance, self._actuals.get((job, machine))
        time, earliest = instance.times[job][machine] or 0, max(arrival, self._free[machine])
        if actual and actual.start is not None:
            running = max(self._finish(machine, actual.start, time), self._now)
            return actual.start, min(running, limit) if actual.end is None else actual.end
        is_waiting = actual and actual.moment is None
        start, end = (_NEVER, _NEVER) if is_waiting else self._as_planned(job, machine, arrival)
        if actual and actual.end is not None:
            limit = end = actual.end
        if limit == _NEVER:
            return (start, end) if start < self._now else (_NEVER, _NEVER)
        if end > limit or start >= limit:  # it ran sooner, or was shorter
            start, end = max(earliest, min(start, limit - time)), limit
        if start > end or (start == end and time):
            raise InputError(
                f"the reports leave no time for {instance.job_names[job]} on "
                f"{instance.machine_names[machine]}, which was planned ahead of them; report it "
                "too, or give it the status 'not started'"
            )
        return start, end

    def _as_planned(self, job: int, machine: int, arrival: Number) -> tuple[Number, Number]:
        instance, planned = self._instance, self._planned.get((job, machine))
        free, time = self._free[machine], instance.times[job][machine] or 0
        if planned is None or _NEVER in (free, arrival):
            return _NEVER, _NEVER
        if planned.end <= self._settled and max(free, arrival) <= planned.start:
            return planned.start, planned.end
        start, setup_start = max(planned.start, arrival, free), max(planned.setup_start, free)
        delayed = free > planned.setup_start or self._stopped(
            machine, setup_start, planned.setup_end
        )
        if instance.setups and delayed and planned.start >= self._settled:
            setup = instance.setups[machine][self._last.get(machine, job)][job]
            start = max(start, self._finish(machine, setup_start, setup))
        stops = self._stops[machine] if time else ()
        start = next((end for begin, end in stops if begin <= start < end), start)
        is_over = start == planned.start and planned.end <= self._now
        if is_over and not self._stopped(machine, start, planned.end):
            return start, planned.end
        return start, self._finish(machine, start, time)

    def _stopped(self, machine: int, start: Number, end: Number) -> bool:
        return any(max(first, start) < min(last, end) for first, last in self._stops[machine])

    def _finish(self, machine: int, start: Any, work: Any) -> Number:
        return finish(self._stops[machine], start, work)


class ParallelReplay(Replay):
    """Goes through one machine's queue after another, each as if it were its stage's only one."""

    def progress(self) -> Progress:
        queues, stops, fixed = self._queues(), lane_stops(self._instance), []
        limits, routes = self._queue_limits(queues), self._instance.shop.routes
        arrivals: dict[Key, Number] = {(job, route[0]): 0 for job, route in enumerate(routes)}
        for (stage, copy), queue in queues.items():
            self._stops[stage], self._free[stage] = stops[stage, copy], 0
            self._last.pop(stage, None)
            for job in queue:
                arrival = arrivals.get((job, stage), _NEVER)
                start, end = self._times(job, stage, arrival, limits[job, stage])
                if end == _NEVER:
                    start, end = self._after_setup(job, stage, arrival)
                following = next((at for at in routes[job] if at > stage), -1)
                arrivals[job, following] = self._leave(job, stage, end)
                if end != _NEVER:
                    fixed.append((job, stage, copy, start, end))
        return Progress([], fixed)

    def _queues(self) -> dict[Key, Sequence[int]]:
        """By stage and copy. An operation is on its planned machine, unless a report names one."""
        instance = self._instance
        by_start = sorted(self._planned.items(), key=lambda each: (each[1].start, each[1].end))
        copies = {key: lane_of(each)[1] for key, each in by_start}
        planned: dict[Key, dict[Key, Operation]] = {lane: {} for lane in lane_stops(instance)}
        actuals: dict[Key, dict[Key, Actual]] = {lane: {} for lane in planned}
        for (job, stage), actual in sorted(self._actuals.items()):
            route = instance.shop.routes[job]
            if actual.moment is not None:
                if actual.copy is not None or instance.shop.copies[stage] == 1:
                    copies[job, stage] = actual.copy or 0
                for at in (at for at in route if at <= stage and (job, at) not in copies):
                    raise InputError(
                        f"{instance.job_names[job]} has begun, and no plan tells on which machine "
                        f"of {instance.machine_names[at]}; report it there, by that machine's name"
                    )
            if (job, stage) in copies:
                actuals[stage, copies[job, stage]][job, stage] = actual
        for (job, stage), each in by_start:
            if copies[job, stage] == lane_of(each)[1] and stage in instance.shop.routes[job]:
                planned[lane_of(each)][job, stage] = each
        return {lane: self._order(planned[lane], actuals[lane]) for lane in planned}

    def _queue_limits(self, queues: Mapping[Key, Sequence[int]]) -> dict[Key, Number]:
        """As ``_limits``."""
        limits, of_job = dict[Key, Number](), dict[int, Number]()
        for (stage, _), queue in reversed(list(queues.items())):
            limit: Number = _NEVER
            for job in reversed(queue):
                limit = limits[job, stage] = min(limit, of_job.get(job, _NEVER))
                actual = self._actuals.get((job, stage))
                if actual and actual.moment is not None:
                    limit = actual.moment
                of_job[job] = limit
        return limits

    def _after_setup(self, job: int, stage: int, arrival: Number) -> tuple[Number, Number]:
        """An operation counts as begun if its setup has, and it is to start as that ends."""
        planned = self._planned.get((job, stage))
        if planned and (job, stage) not in self._actuals and planned.setup_end == planned.start:
            setup_start = max(planned.setup_start, self._free[stage])
            if planned.setup_start < planned.setup_end and setup_start < self._now:
                return self._as_planned(job, stage, arrival)
        return _NEVER, _NEVER
