"""Random shops with parallel machines, and their fronts by trying every queue of every stage."""

import random
from functools import cache
from itertools import combinations, combinations_with_replacement, pairwise, permutations, product

import exactmo
from exactmo import Instance
from exactmo.flowshop.instance import changed

MIXES = (
    "",
    "release skips",
    "zeros skips",
    "lags breaks",
    "downtime now",
    "deadlines lags",
    "setups",
    "setups skips zeros downtime release deadlines",
    "single zeros",
    "single begun lags breaks",
    "previous release skips",
    "previous single begun setups",
)
OBJECTIVES = (
    "makespan",
    "total-flowtime",
    "total-tardiness",
    "weighted-tardiness",
    "max-tardiness",
    "tardy-jobs",
    "weighted-flowtime",
)
REORDERED = "reordered-pairs"


def random_shop(seed, jobs, parallel, mix="", longest=12):
    """With ``single``, each machine has its own stops; with ``begun``, operations are fixed."""
    draw, stages = random.Random(seed).randint, range(len(parallel))

    def row(count, low, high):
        return [draw(low, high) for _ in range(count)]

    times = [row(len(parallel), 1, longest) for _ in range(jobs)]
    for each in times:
        if "zeros" in mix:
            each[draw(0, stages[-1])] *= draw(0, 1)
        if "skips" in mix and draw(0, 1):
            each[draw(0, stages[-1])] = None
    span = longest * (jobs // 2 + len(parallel)) // 2
    more = {
        "release": row(jobs, 0, span // 2),
        "setups": [[row(jobs, seed % 2, longest // 2) for _ in times] for _ in stages],
        "lags": [row(len(parallel), 0, longest) for _ in times],
        "breaks": [(span // 2, longest // 2), (span, longest)],
        "downtime": [[(at, at + draw(1, longest)) for at in row(2, 0, 2 * span)] for _ in stages],
        "deadlines": [draw(2 * span, 4 * span) if draw(0, 1) else None for _ in times],
        "now": draw(1, longest),
    }
    chosen = {key: value for key, value in more.items() if key in mix}
    shop = Instance(times, row(jobs, 0, 2 * span), row(jobs, 1, 4), parallel=parallel, **chosen)
    order = sorted(range(jobs), key=lambda _: draw(0, 99))
    if "single" in mix:
        begins = (row(draw(0, 2), 0, 2 * span) for _ in range(sum(parallel)))
        shop = changed(shop, downtime=[[(at, at + draw(1, span)) for at in b] for b in begins])
    if "begun" in mix:
        now = (shop.now or 0) + draw(1, longest)
        past = (each for each in exactmo.evaluate(shop, order).operations if each.start < now)
        fixed = [(o.job, o.machine, o.parallel_index, o.start, o.end) for o in past]
        shop = changed(shop, now=now, fixed=fixed)
    if "previous" in mix:
        shop = changed(shop, previous=sorted(order, key=lambda _: draw(0, 99))[draw(0, 1) :])
    return shop


@cache
def _layouts(jobs, machines, are_alike, order_counts):
    """Each is a list of jobs, each with its machine."""
    if order_counts:
        choices = list(product(range(machines), repeat=len(jobs)))
        return [tuple(zip(a, b, strict=True)) for a in permutations(jobs) for b in choices]
    cuts = list(combinations_with_replacement(range(len(jobs) + 1), machines - 1))
    every = {
        tuple(
            (sorted if are_alike else list)(order[a:b] for a, b in pairwise((0, *cut, len(jobs))))
        )
        for order in permutations(jobs)
        for cut in cuts
    }
    return [[(job, at) for at, queue in enumerate(queues) for job in queue] for queues in every]


def _worked(stops, clock, work):
    while work and stops:
        work -= not any(a <= clock < b for a, b in stops)
        clock += 1
    return clock + work


def _after_lag(shop, job, stage, end):
    """On the wall, which the breaks put ahead of working time."""
    lag, breaks = shop.lags[job][stage] if shop.lags else 0, dict(shop.breaks or ())
    resumes = next((time for time in shop.times[job][stage + 1 :] if time is not None), 0)
    while lag > 0:
        lag -= breaks.get(end, 0)
        if lag > 0 or not resumes:
            lag, end = lag - 1, end + 1
    return end


def _stops(shop, stage, machine):
    lists = shop.downtime or [()] * shop.machines
    return lists[stage if len(lists) == shop.machines else sum(shop.parallel[:stage]) + machine]


def _through(shop, stage, state, layout, past, ranked):
    """``state`` has when each job may go on, and then how many pairs are reordered."""
    ready, now, entry = list(state), shop.now or 0, 0
    clocks, last = [now] * shop.parallel[stage], {}
    for job, _, machine, _, end in past:
        clocks[machine], last[machine] = max(now, end), job
        ready[job] = _after_lag(shop, job, stage, end)
    for job, machine in layout:
        stops, time = _stops(shop, stage, machine), shop.times[job][stage]
        setup = shop.setups[stage][last.get(machine, job)][job] if shop.setups else 0
        start = max(_worked(stops, clocks[machine], setup), state[job])
        if job in ranked:
            start = max(start, entry)
            entry = start = _worked(stops, start, 1) - 1 if time else start
        clocks[machine], last[machine] = _worked(stops, start, time), job
        ready[job] = _after_lag(shop, job, stage, clocks[machine])
    if ranked:
        begun = sorted((start, ranked.index(job)) for job, _, _, start, _ in past if job in ranked)
        ranks = [rank for _, rank in begun] + [ranked.index(j) for j, _ in layout if j in ranked]
        ready[-1] += sum(a > b for a, b in combinations(ranks, 2))
    return tuple(ready)


def pareto(points):
    kept = []
    for point in sorted(set(points)):
        if not any(all(map(int.__le__, other, point)) for other in kept):
            kept.append(point)
    return kept


@cache
def every_value(shop):
    """Of each schedule whose jobs' ends no other beats."""
    release = shop.release or (0,) * shop.jobs
    every = [(*release, 0)]
    entries = [next(at for at, time in enumerate(row) if time is not None) for row in shop.times]
    for stage, machines in enumerate(shop.parallel):
        past = sorted((o for o in shop.fixed or () if o[1] == stage), key=lambda o: o[3:])
        jobs = {job for job, row in enumerate(shop.times) if row[stage] is not None}
        ranked = [job for job in shop.previous or () if entries[job] == stage]
        alike = not past and len({_stops(shop, stage, at) for at in range(machines)}) == 1
        layouts = _layouts(tuple(jobs - {o[0] for o in past}), machines, alike, bool(ranked))
        every = pareto(_through(shop, stage, a, b, past, ranked) for a in every for b in layouts)
    values = []
    for *ends, pairs in every:
        if all(
            by is None or end <= by for end, by in zip(ends, shop.deadlines or (), strict=False)
        ):
            flows = list(map(int.__sub__, ends, release))
            late = [max(0, end - due) for end, due in zip(ends, shop.due, strict=True)]
            weighted = [sum(map(int.__mul__, shop.weights, each)) for each in (late, flows)]
            row = (
                max(ends),
                sum(flows),
                sum(late),
                weighted[0],
                max(late),
                sum(map(bool, late)),
                weighted[1],
            )
            values.append(dict(zip(OBJECTIVES, row, strict=True)) | {REORDERED: pairs})
    return values


def exhaustive_front(shop, objectives):
    return pareto(tuple(each[name] for name in objectives) for each in every_value(shop))
