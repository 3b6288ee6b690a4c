"""Exhaustive search, written apart from the package, and random instances to hold against it."""

import random
from collections import defaultdict
from functools import lru_cache
from itertools import combinations, permutations
from operator import le, lt, mul
from pathlib import Path

from hypothesis import strategies as st

from exactmo import Backend, Box, Infeasible, Instance, Optimal, Solution, Ties

ROOT = Path(__file__).resolve().parent.parent
SHARED_DATA = ROOT.parent / "shared" / "data"
OBJECTIVES = (
    "makespan",
    "total-flowtime",
    "total-tardiness",
    "weighted-tardiness",
    "max-tardiness",
)
PAIRS = list(combinations(OBJECTIVES, 2))
ORDERED_PAIRS = list(permutations(OBJECTIVES, 2))


def all_values(instance, sequence):
    """The five objective values of a sequence, by name."""
    times, due, weights = instance.times, instance.due, instance.weights
    free, ends, late, weighted = [0] * instance.machines, [], [], 0
    for job in sequence:
        end = 0
        for machine, time in enumerate(times[job]):
            end = free[machine] = time + (end if end > free[machine] else free[machine])
        ends.append(end)
        late.append(max(0, end - (due[job] if due else 0)))
        weighted += late[-1] * (weights[job] if weights else 1)
    return dict(zip(OBJECTIVES, (end, sum(ends), sum(late), weighted, max(late)), strict=True))


def values_of(instance, sequence, objectives):
    values = all_values(instance, sequence)
    return tuple(values[name] for name in objectives)


class Enumeration:
    """Tries every sequence with one simulator's ``all_values``, which is None where none fits."""

    def __init__(self, all_values):
        self._all_values, self.solutions = all_values, lru_cache(maxsize=8)(self._solutions)

    def _solutions(self, instance):
        orders = permutations(range(instance.jobs))
        return {each: values for each in orders if (values := self._all_values(instance, each))}

    def reached(self, instance, objectives):
        """Every reachable value, with all the sequences that reach it."""
        reached = defaultdict(list)
        for sequence, values in self.solutions(instance).items():
            reached[tuple([values[name] for name in objectives])].append(sequence)
        return dict(reached)

    def front(self, instance, objectives):
        """The Pareto points in rising order, with all the sequences that reach each."""
        reached = self.reached(instance, objectives)
        return {value: reached[value] for value in pareto(reached)}


_EVERY = Enumeration(all_values)
exhaustive, exhaustive_front = _EVERY.reached, _EVERY.front


def pareto(values):
    """The nondominated ones among some values, in rising order."""
    kept = []
    for value in sorted(values):
        if not any(all(map(le, other, value)) for other in (kept if value[2:] else kept[-1:])):
            kept.append(value)
    return kept


def random_instance(seed, jobs, machines, longest=99):
    rng = random.Random(seed)
    times = [[rng.randint(1, longest) for _ in range(machines)] for _ in range(jobs)]
    due = [rng.randint(0, longest * (jobs + machines) // 2) for _ in range(jobs)]
    return Instance(times, due, [rng.randint(1, 9) for _ in range(jobs)], name=f"random-{seed}")


@st.composite
def instances(draw, max_jobs=6, max_machines=4, longest=(3, 99, 10**6, 10**11)):
    """Small instances, rich in zero times, ties, zero weights and due dates at or below zero."""
    rng = random.Random(draw(st.integers(0, 2**32)))
    jobs, machines = rng.randint(1, max_jobs), rng.randint(1, max_machines)
    jobs = max(jobs, rng.randint(1, max_jobs))
    top = draw(st.sampled_from(longest))
    times = [
        [rng.randint(0, top) if rng.random() > 0.1 else 0 for _ in range(machines)]
        for _ in range(jobs)
    ]
    due = [rng.randint(-top, top * (jobs + machines) * 2 // 3) for _ in range(jobs)]
    return Instance(times, due, [rng.randint(0, 5) for _ in range(jobs)])


class TableBackend(Backend):
    """A backend over an explicit table: ``{values: [decision, ...]}``."""

    fork_safe = True

    def __init__(self, table):
        self.table = table

    def space(self):
        columns = list(zip(*self.table, strict=True)) or [(0,), (0,)]
        return Box(tuple(min(c) - 2 for c in columns), tuple(max(c) + 3 for c in columns))

    def minimize(self, weights, box, control):
        inside = [v for v in self.table if all(map(lt, v, box.upper))]
        assert all(value in box for value in inside), "the box's lower corner was not proven"
        if not inside:
            return Infeasible()
        # Among ties it returns the worst, as a solver is free to.
        best = min(inside, key=lambda v: (sum(map(mul, weights, v)), -sum(v)))
        return Optimal(Solution(best, tuple(self.table[best][0])))

    def ties(self, points, limit, control):
        lists = [self.table[point] for point in points]
        return [Ties(tuple(found[:limit]), len(found) > limit) for found in lists]
