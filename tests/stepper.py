"""Shops with rules, run minute by minute on the wall's clock, apart from the package's own timing.

Each machine is given its jobs in the sequence's order. In each minute it is either closed, down,
setting up, working or waiting; and between two minutes everything moves on that can.
"""

import os
import random
from collections import defaultdict
from itertools import combinations, product

from exactmo import InputError
from exactmo.flowshop.instance import changed
from tests import simulator
from tests.support import Enumeration

RULES = ("deadlines", "precedence", "lags", "breaks", "downtime", "past")
MIXES = [
    (*old, *new)
    for old in simulator.MIXES
    for new in (tuple(filter(None, mix)) for mix in product(*(("", rule) for rule in RULES)))
    if new
    and ("lags" in new or "breaks" not in new)
    and not ("no-wait" in old and "downtime" in new)
]


def sample(step=31):
    """Some of the mixes; all of them if the variable EXACTMO_EVERY_MIX is set."""
    return MIXES[:: 1 if os.environ.get("EXACTMO_EVERY_MIX") else step]


class Run:
    """``starts`` and ``ends`` are in working time, by ``(job, machine)``; ``done`` is by job."""

    def __init__(self, instance, sequence):
        self.shop, self.now = instance, instance.now or 0
        self.routes = [[m for m, t in enumerate(row) if t is not None] for row in instance.times]
        self.queues = [
            [job for job in sequence if m in self.routes[job]] for m in range(instance.machines)
        ]
        self.fixed = {(job, m): (start, end) for job, m, start, end in instance.fixed or ()}
        self.setups = {
            (job, m): instance.setups[m][queue[max(at - 1, 0)]][job] if instance.setups else 0
            for m, queue in enumerate(self.queues)
            for at, job in enumerate(queue)
        }
        self.held = dict(enumerate(instance.release or [0] * instance.jobs))
        while (job := self._run(sequence)) is not None:  # it had to wait, so it begins later
            self.held[job] = self.starts[job, self.routes[job][0]] + 1

    def _run(self, sequence):
        self.starts, self.ends, self.done, self.waiting = {}, {}, {}, defaultdict(int)
        self.turn = [list(queue) for queue in self.queues]
        self.setting = dict(self.setups)
        self.work = {(job, m): self.shop.times[job][m] for job, m in self.setups}
        self.rested = set()  # the jobs whose lag has ended in the present break
        breaks, self.time = dict(self.shop.breaks or ()), 0
        while len(self.done) < len(sequence):
            self._move(is_open=self.time not in breaks)
            for _ in range(breaks.get(self.time, 0)):
                self.rested |= self._rest()
            self._move(is_open=True)
            self._minute()
        for job in sequence if self.shop.variant == "no-wait" else ():
            route = [(job, m) for m in self.routes[job]]
            waits = any(self.starts[b] > self.ends[a] for a, b in zip(route, route[1:]))  # noqa: B905, RUF007
            if waits and not any(each in self.fixed for each in route):
                return job
        return None

    def _is_down(self, machine):
        stops = self.shop.downtime[machine] if self.shop.downtime else ()
        return any(begin <= self.time < end for begin, end in stops)

    def _rest(self):
        resting = {job for job, left in self.waiting.items() if left}
        for job in resting:
            self.waiting[job] -= 1
        return resting

    def _minute(self):
        self._rest()
        for machine, turn in enumerate(self.turn):
            if turn and not self._is_down(machine):
                own = turn[0], machine
                if own in self.starts:
                    self.work[own] = max(0, self.work[own] - 1)
                elif self.time >= self.now or turn[0] in (self.shop.frozen or ()):
                    self.setting[own] = max(0, self.setting[own] - 1)
        self.time += 1
        self.rested.clear()

    def _move(self, is_open):
        while any([self._advance(m, is_open) for m, turn in enumerate(self.turn) if turn]):  # noqa: C419
            pass
        for job, route in enumerate(self.routes):
            if (job, route[-1]) in self.ends and not (self.waiting[job] or job in self.rested):
                self.done.setdefault(job, self.time)

    def _advance(self, machine, is_open):
        job = self.turn[machine][0]
        own, route = (job, machine), self.routes[job]
        at = route.index(machine)
        start, end = self.fixed.get(own, (None, None))
        if own not in self.starts:
            arrived = (job, route[at - 1]) in self.ends if at else self.time >= self.held[job]
            able = (
                is_open and not self._is_down(machine) if self.work[own] else job not in self.rested
            )
            ready = arrived and able and not (self.waiting[job] or self.setting[own])
            if self.time != start if start is not None else not ready or self.time < self.now:
                return False
            if start is not None and not arrived:
                return False  # within this minute, its last operation is yet to end
            self.starts[own], self.waiting[job] = self.time, 0
            self.rested.discard(job)
        elif own not in self.ends:
            if self.work[own] if end is None else self.time != end:
                return False
            self.ends[own] = self.time
            self.waiting[job] = self.shop.lags[job][machine] if self.shop.lags else 0
        elif (
            self.shop.variant == "blocking"
            and route[at + 1 :]
            and (job, route[at + 1]) not in self.starts
        ):
            return False
        else:
            self.turn[machine].pop(0)
        return True


def all_values(instance, sequence):
    """By the objectives' names; None if the sequence breaks a rule."""
    frozen, place = instance.frozen or (), sequence.index
    if tuple(sequence[: len(frozen)]) != frozen:
        return None
    if any(place(a) > place(b) for a, b in instance.precedence or ()):
        return None
    run = Run(instance, sequence)
    if any(by is not None and run.done[j] > by for j, by in enumerate(instance.deadlines or ())):
        return None
    pairs = sum(place(a) > place(b) for a, b in combinations(instance.previous or (), 2))
    ends = [run.done[job] for job in range(instance.jobs)]
    return simulator.values_at(instance, ends, sum(run.setups.values())) | {
        "reordered-pairs": pairs
    }


def objectives_of(instance):
    return [*simulator.objectives_of(instance), *["reordered-pairs"] * bool(instance.previous)]


_EVERY = Enumeration(all_values)
solutions, exhaustive, exhaustive_front = _EVERY.solutions, _EVERY.reached, _EVERY.front


def random_shop(seed, jobs, machines, mix, longest=9):
    """A shop with one of ``MIXES`` and a previous order. Some sequence meets its rules."""
    rng, span = random.Random(seed), longest * (jobs + machines) // 2
    shop = simulator.random_shop(seed, jobs, machines, mix, longest)
    order, rules = rng.sample(range(jobs), jobs), {}
    if "lags" in mix:
        rules["lags"] = [[0] * machines for _ in order]
        for row, times in zip(rules["lags"], shop.times, strict=True):
            route = [machine for machine, time in enumerate(times) if time is not None]
            for machine in route if shop.variant == "buffered" else route[-1:]:
                row[machine] = rng.choice([0, 1, 2]) * rng.randint(0, longest)
    if "breaks" in mix:
        moments = rng.sample(range(span + 7), rng.choice([1, 3, 7]))
        rules["breaks"] = [(at, rng.randint(1, longest)) for at in moments]
    if "downtime" in mix:
        counts = (rng.choice([0, 1, 2, 9]) for _ in range(machines))
        rules["downtime"] = [
            [
                (at, at + rng.randint(1, 1 + longest // n))
                for at in rng.choices(range(2 * span), k=n)
            ]
            for n in counts
        ]
    if "precedence" in mix and jobs > 1:
        rules["precedence"] = rng.choices([*combinations(order, 2)], k=rng.randint(1, 3))
    previous = rng.sample(order, rng.randint(max(1, jobs - 2), jobs))
    shop = changed(shop, **rules, previous=previous)
    if "past" in mix:
        shop = _begun(shop, order, rng, rng.randint(1, span))
    if "deadlines" in mix:
        ends = Run(shop, order).done
        dates = [rng.choice([None, ends[j], ends[j] + rng.randint(0, span)]) for j in range(jobs)]
        shop = changed(shop, deadlines=dates)
    return shop


def _begun(shop, order, rng, now):
    """As ``order`` has run until ``now``, with some operations quicker than they were planned."""
    run, frozen = Run(shop, order), order[: rng.randint(0, len(order))]
    fixed = [
        (job, m, start, rng.choice([None, run.ends[job, m], rng.randint(start, run.ends[job, m])]))
        for (job, m), start in run.starts.items()
        if job in frozen and start < now
    ]
    try:
        return changed(shop, now=now, frozen=frozen, fixed=fixed)
    except InputError:  # an operation of no length has moved past a fixed one
        return changed(shop, now=now, frozen=frozen)
