"""The incumbents that the exact searches start from."""

import random
import threading
from dataclasses import dataclass, field
from itertools import combinations, zip_longest

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactmo import Control, Instance, Solution
from exactmo.flowshop.generators import taillard
from exactmo.flowshop.objectives import Objective
from exactmo.heuristics import streams
from exactmo.heuristics.operators import exchanged
from exactmo.heuristics.seeding import improve_front, less_late, seed_front, seed_weighted
from tests import stepper
from tests.support import (
    ORDERED_PAIRS,
    exhaustive,
    exhaustive_front,
    instances,
    pareto,
    random_instance,
    values_of,
)

PAIR = (Objective.MAKESPAN, Objective.TOTAL_FLOWTIME)
pairs = st.sampled_from(ORDERED_PAIRS).map(lambda names: tuple(map(Objective, names)))


@dataclass
class Listener(Control):
    """Stops at its ``patience``-th question, and notes who asks and what is handed over."""

    patience: int = 0
    handed: list = field(default_factory=list)
    callers: set = field(default_factory=set)

    def should_stop(self):
        self.callers.add(threading.current_thread())
        self.patience -= 1
        return self.patience < 0

    def found(self, solution):
        self.callers.add(threading.current_thread())
        self.handed.append((self.patience, solution))


@settings(max_examples=25)
@given(instances(max_jobs=5), pairs)
def test_a_small_front_is_found_whole(instance, objectives):
    found = seed_front(instance.shop, objectives, 30_000, Control())
    front = exhaustive_front(instance, objectives)
    assert [solution.values for solution in found] == list(front)
    assert all(solution.decision in front[solution.values] for solution in found)


@settings(max_examples=25)
@given(instances(max_jobs=5), pairs, st.sampled_from([(1, 0), (0, 1), (2, 3), (10**400, 1)]))
def test_a_small_weighted_sum_is_minimised(instance, objectives, weights):
    found = seed_weighted(instance.shop, objectives, weights, 5000, Control())
    assert values_of(instance, found.decision, objectives) == found.values
    axis = weights.index(max(weights))
    if weights == (2, 3):
        sums = [2 * a + 3 * b for a, b in (found.values, *exhaustive(instance, objectives))]
        assert sums[0] == min(sums)
    else:
        assert found.values[axis] == min(point[axis] for point in exhaustive(instance, objectives))


def test_iterated_greedy_reaches_a_published_optimal_makespan():
    assert seed_weighted(taillard("ta031").shop, PAIR, (1, 0), 10**6, Control()).values[0] == 2724


@pytest.mark.parametrize("evaluations", [0, 1, 10**9])
def test_a_schedule_comes_back_with_no_budget_or_no_time(evaluations):
    instance = random_instance(1, 300, 10)
    found = seed_front(instance.shop, PAIR, evaluations, Listener(threads=2))
    found.append(seed_weighted(instance.shop, PAIR, (1, 1), evaluations, Listener(threads=2)))
    assert len(found) > 1
    assert all(values_of(instance, each.decision, PAIR) == each.values for each in found)


def test_known_solutions_are_never_lost():
    shop = taillard("ta011").shop
    known = seed_front(shop, PAIR, 300_000, Control())
    again = [solution.values for solution in seed_front(shop, PAIR, 50, Control(known))]
    assert again == pareto([*again, *(solution.values for solution in known)])
    assert seed_weighted(shop, PAIR, (1, 0), 50, Control(known)).values[0] <= known[0].values[0]


def test_threads_give_the_same_result_every_time():
    shop = taillard("ta011").shop
    first, second = (seed_front(shop, PAIR, 400_000, Control(threads=2)) for _ in range(2))
    assert first == second
    assert first != seed_front(shop, PAIR, 200_000, Control())  # the second stream adds to it


@pytest.mark.parametrize("threads", [1, 3])
def test_improving_reports_on_the_way_from_the_calling_thread(threads, monkeypatch):
    monkeypatch.setattr(streams, "REPORT_INTERVAL", 0)
    instance = random_instance(2, 15, 5)
    start = Solution(values_of(instance, range(15), PAIR), tuple(range(15)))
    control = Listener([start], threads, patience=30)
    improve_front(instance.shop, PAIR, control)
    solutions = [solution for _, solution in control.handed]
    assert control.handed[0][0] > 0
    assert control.callers == {threading.current_thread()}
    assert len({solution.values for solution in solutions} - {start.values}) == len(solutions)
    assert all(values_of(instance, each.decision, PAIR) == each.values for each in solutions)


@pytest.mark.parametrize("rules", [{}, {"precedence": [(0, 1)], "deadlines": [9999] * 30}])
def test_moore_and_hodgsons_rule_finds_the_fewest_tardy_jobs_of_one_machine(rules):
    rng, pair = random.Random(5), (Objective.MAKESPAN, Objective.TARDY_JOBS)
    times, due = [rng.randint(1, 99) for _ in range(30)], sorted(rng.sample(range(1100), 30))
    times[0], due[0] = 0, 0  # so that the rules cost nothing
    shortest = [0]  # the least time of so many punctual jobs
    for time, date in zip(times, due, strict=True):
        more = [end + time for end in shortest if end + time <= date]
        shortest = [0, *map(min, zip_longest(shortest[1:], more, fillvalue=10**9))]
    shop = Instance([[time] for time in times], due, **rules).shop
    known = [Solution(shop.values(range(30), pair), tuple(range(30)))]
    for seed in range(6):
        known = less_late(shop, pair, 1, 0, Control(known), seed)
    ((values, sequence),) = ((each.values, each.decision) for each in known)
    assert shop.allows(sequence) and values == shop.values(sequence, pair)
    assert values[1] == 31 - len(shortest) < shop.values(range(30), pair)[1]


@pytest.mark.parametrize("mix", stepper.sample()[::6], ids="+".join)
def test_annealing_keeps_the_rules_and_ends_where_no_exchange_gains(mix):
    instance, names = stepper.random_shop(3, 5, 3, mix), ("makespan", "total-tardiness")
    true = {s: tuple(map(values.get, names)) for s, values in stepper.solutions(instance).items()}
    worst = max(true, key=lambda each: true[each][1])
    control = Control([Solution(true[worst], worst)])
    found = less_late(instance.shop, tuple(map(Objective, names)), 1, 5000, control, 0)
    assert all(true[each.decision] == each.values for each in found)
    best = found[-1]
    near = (exchanged(best.decision, *pair) for pair in combinations(range(5), 2))
    assert all(true[each][1] >= best.values[1] for each in near if each in true)
