"""Real shops the obvious way, written apart from the package, and random ones to hold against it.

Each rule of the shop is stated as "this is no earlier than that", and times are raised until no
rule is broken.
"""

import random
from itertools import combinations, pairwise, product

from hypothesis import strategies as st

from exactmo import Instance
from tests.support import OBJECTIVES as OLD_OBJECTIVES
from tests.support import Enumeration

OBJECTIVES = (*OLD_OBJECTIVES, "tardy-jobs", "weighted-flowtime", "total-setup")
MIXES = [
    tuple(filter(None, mix))
    for mix in product(("", "release"), ("", "setups"), ("", "skips"), ("", "blocking", "no-wait"))
]


def simulate(instance, sequence):
    """When each ``(job, machine)`` starts, when it is left, and the setup before it."""
    times, machines = instance.times, range(instance.machines)
    visits = [(job, m) for job in sequence for m in machines if times[job][m] is not None]
    # Events have numbers. A job leaves at the one after its start, and the last is time zero.
    start = {each: 2 * at for at, each in enumerate(visits)}
    rules, setup, zero = [], {}, -1  # (later, earlier, gap)
    for m in machines:
        for before, job in pairwise([None, *(job for job, on in visits if on == m)]):
            row = job if before is None else before
            setup[job, m] = instance.setups[m][row][job] if instance.setups else 0
            earlier = zero if before is None else start[before, m] + 1
            rules.append((start[job, m], earlier, setup[job, m]))
    for (job, m), begins in start.items():
        rules.append((begins, zero, instance.release[job] if instance.release else 0))
        rules.append((begins + 1, begins, times[job][m]))
    for ((job, m), begins), ((same, _), following) in pairwise(start.items()):
        if job == same:
            rules.append((following, begins + 1, 0))
            if instance.variant == "blocking":
                rules.append((begins + 1, following, 0))
            if instance.variant == "no-wait":
                rules.append((begins, following, -times[job][m]))
    rules.sort()  # only for speed
    clock, broken = [0] * (2 * len(visits) + 1), True
    while broken:
        broken = False
        for later, earlier, gap in rules:
            if clock[later] < clock[earlier] + gap:
                clock[later], broken = clock[earlier] + gap, True
    return {each: (clock[at], clock[at + 1], setup[each]) for each, at in start.items()}


def all_values(instance, sequence):
    """The eight objective values of a sequence, by name."""
    stays, ends = simulate(instance, sequence), [0] * instance.jobs
    for (job, _), (_, left, _) in stays.items():
        ends[job] = max(ends[job], left)
    return values_at(instance, ends, sum(setup for _, _, setup in stays.values()))


def values_at(instance, ends, setup):
    """The same, from when each job ends and the sum of the setups."""
    jobs = range(instance.jobs)
    weights = instance.weights or [1] * instance.jobs
    flow = [ends[job] - (instance.release[job] if instance.release else 0) for job in jobs]
    due = instance.due or [0] * instance.jobs
    late = [0 if due[job] is None else max(0, ends[job] - due[job]) for job in jobs]
    return {
        "makespan": max(ends),
        "total-flowtime": sum(flow),
        "total-tardiness": sum(late),
        "weighted-tardiness": sum(weights[job] * late[job] for job in jobs),
        "max-tardiness": max(late),
        "tardy-jobs": sum(each > 0 for each in late),
        "weighted-flowtime": sum(weights[job] * flow[job] for job in jobs),
        "total-setup": setup,
    }


def values_of(instance, sequence, objectives):
    values = all_values(instance, sequence)
    return tuple(values[name] for name in objectives)


def objectives_of(instance):
    return [name for name in OBJECTIVES if instance.setups or name != "total-setup"]


def pairs_of(instance):
    return list(combinations(objectives_of(instance), 2))


_EVERY = Enumeration(all_values)
exhaustive, exhaustive_front = _EVERY.reached, _EVERY.front


def random_shop(seed, jobs, machines, mix, longest=99):
    """A shop with one of ``MIXES``, rich in zeros; its setups break the triangle inequality."""
    rng = random.Random(seed)

    def matrix(rows, columns, top, zeros):
        return [
            [rng.randint(0, top) if rng.random() > zeros else 0 for _ in range(columns)]
            for _ in range(rows)
        ]

    times, span = matrix(jobs, machines, longest, 0.1), longest * (jobs + machines)
    if "skips" in mix:
        for row in times:
            for machine in rng.sample(range(machines), rng.randrange(machines)):
                row[machine] = None
    setups = [matrix(jobs, jobs, longest, 0.3) for _ in range(machines)]
    return Instance(
        times,
        [rng.randint(-longest, span * 2 // 3) for _ in range(jobs)],
        [rng.randint(0, 5) for _ in range(jobs)],
        release=matrix(1, jobs, span // 3, 0.2)[0] if "release" in mix else None,
        setups=setups if "setups" in mix else None,
        variant=next((name for name in ("blocking", "no-wait") if name in mix), "buffered"),
        name=f"random-{seed}",
    )


@st.composite
def shops(draw, mixes=MIXES, max_jobs=5, max_machines=4, longest=(3, 99, 10**6, 10**11)):
    seed = draw(st.integers(0, 2**32))
    rng = random.Random(seed)
    jobs = max(rng.randint(1, max_jobs), rng.randint(1, max_jobs))
    size = jobs, rng.randint(1, max_machines)
    return random_shop(seed, *size, rng.choice(mixes), draw(st.sampled_from(longest)))
