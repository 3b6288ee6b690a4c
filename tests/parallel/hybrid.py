"""Random shops with parallel machines, and their fronts by trying every queue of every stage."""

import random
from functools import cache
from itertools import combinations_with_replacement, pairwise, permutations

from exactmo import Instance

MIXES = (
    "",
    "release skips",
    "zeros skips",
    "lags breaks",
    "downtime now",
    "deadlines lags",
    "setups",
    "setups skips zeros downtime release deadlines",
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


def random_shop(seed, jobs, parallel, mix="", longest=12):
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
    return Instance(times, row(jobs, 0, 2 * span), row(jobs, 1, 4), parallel=parallel, **chosen)


@cache
def _layouts(jobs, machines):
    cuts = list(combinations_with_replacement(range(len(jobs) + 1), machines - 1))
    return {
        tuple(sorted(order[a:b] for a, b in pairwise((0, *cut, len(jobs)))))
        for order in permutations(jobs)
        for cut in cuts
    }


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


def _through(shop, stage, arrivals, layout):
    ready, stops = list(arrivals), shop.downtime[stage] if shop.downtime else ()
    for queue in layout:
        clock = shop.now or 0
        for before, job in pairwise((*queue[:1], *queue)):
            clock = _worked(stops, clock, shop.setups[stage][before][job] if shop.setups else 0)
            clock = _worked(stops, max(clock, arrivals[job]), shop.times[job][stage])
            ready[job] = _after_lag(shop, job, stage, clock)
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
    every = [tuple(max(date, shop.now or 0) for date in release)]
    for stage, machines in enumerate(shop.parallel):
        jobs = tuple(job for job, row in enumerate(shop.times) if row[stage] is not None)
        layouts = _layouts(jobs, machines)
        every = pareto(_through(shop, stage, each, layout) for each in every for layout in layouts)
    values = []
    for ends in every:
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
            values.append(dict(zip(OBJECTIVES, row, strict=True)))
    return values


def exhaustive_front(shop, objectives):
    return pareto(tuple(each[name] for name in objectives) for each in every_value(shop))
