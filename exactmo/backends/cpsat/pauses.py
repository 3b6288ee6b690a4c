"""Stops and breaks in CP-SAT. Each variable made here is determined by the times given."""

from __future__ import annotations

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import LinearExpr

from exactmo.flowshop.calendar import merged
from exactmo.flowshop.shop import Shop

Time = LinearExpr | int


class Pauses:
    """Each machine has a clock that runs only while it is up. None is up before ``now``."""

    def __init__(self, model: cp_model.CpModel, shop: Shop) -> None:
        self._model, self._shop = model, shop
        self.stops = [
            [stop for stop in merged([(0, shop.now), *own]) if stop[0] < shop.horizon]
            for own in shop.downtime or [()] * shop.machines
        ]

    def worked(self, machine: int, time: Time) -> Time:
        """That clock's reading."""
        reading = time
        for begin, end in self.stops[machine]:
            within = self._model.new_int_var(begin, end, "")
            past_begin = self._model.new_int_var(begin, self._shop.horizon + 1, "")
            self._model.add_max_equality(past_begin, [time, begin])
            self._model.add_min_equality(within, [past_begin, end])
            reading = reading - within + begin
        return reading

    def finish(self, machine: int, start: Time, work: int) -> Time:
        """The first time at which the clock has gone on by ``work``."""
        stops = self.stops[machine]
        if not (work and stops):
            return start + work
        paused = cp_model.Domain.from_intervals([[begin + 1, end] for begin, end in stops])
        possible = paused.complement().intersection_with(cp_model.Domain(0, self._shop.horizon))
        end = self._model.new_int_var_from_domain(possible, "")
        self._model.add(self.worked(machine, end) == self.worked(machine, start) + work)
        return end

    def lag_end(self, job: int, machine: int, start: Time) -> Time:
        """The first working time at which, on the wall, the lag from ``start`` is over."""
        shop = self._shop
        lag = shop.lags[job][machine] if shop.lags else 0
        if not (lag and shop.breaks):
            return start + lag
        end, over = self._model.new_int_var(0, shop.horizon, ""), self._wall(start, False) + lag
        reopened = shop.work_follows(job, machine)
        self._model.add(self._wall(end, reopened) >= over)
        self._model.add(self._wall(end - 1, reopened) < over)
        return end

    def _wall(self, time: Time, reopened: bool) -> Time:
        """A time that is at a break stands for its end if ``reopened``, else for its beginning."""
        closed = []
        for at, length in (each for each in self._shop.breaks if each[0] <= self._shop.horizon):
            passed = self._model.new_bool_var("")
            self._model.add(time + int(reopened) > at).only_enforce_if(passed)
            self._model.add(time + int(reopened) <= at).only_enforce_if(~passed)
            closed.append(length * passed)
        return time + LinearExpr.sum(closed)
