"""The search for makespan and total tardiness, against exhaustive search and the label sweep."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactmo import Box, Instance
from exactmo._native.depth_first import Lawler
from exactmo.api.read import read
from exactmo.backends.native.engines.depth_first.suffixes import SuffixSearch, TardinessTree
from exactmo.backends.native.goal import EXACT, Goal
from exactmo.core.control import Control
from exactmo.flowshop.objectives import Objective
from tests.backends.native.tuning import (
    DEFAULT,
    backend_for,
    swept,
    task_for,
    tuned,
)
from tests.support import exhaustive, exhaustive_front, instances, random_instance, values_of

PAIR = (Objective.MAKESPAN, Objective.TOTAL_TARDINESS)
EVERYTHING = Box((0, 0), (2**70, 2**70))
SMALL_CACHES = 10**6
both_orders = st.sampled_from([PAIR, PAIR[::-1]])


def tree_front(instance, objectives=PAIR, box=EVERYTHING, threads=1, parameters=DEFAULT):
    """What the tree finds alone, with no heuristic to hide a wrong bound."""
    goal, control = Goal(box), Control(threads=threads, memory=SMALL_CACHES)
    tree = TardinessTree(instance.shop, objectives, control, parameters)
    tree.start(goal, EXACT)
    tree.search(10**9)
    assert tree.exhausted
    assert all(values_of(instance, s.decision, objectives) == s.values for s in goal.inside)
    return [solution.values for solution in goal.inside]


def assert_tight(instance, front, **options):
    """In a box that ends just above a Pareto point, any bound too strong by one loses it."""
    for point in front:
        box = Box((0, 0), (point[0] + 1, point[1] + 1))
        assert tree_front(instance, box=box, **options) == [point]


def closed(task):
    search = SuffixSearch(task)
    while task.goal.gap:
        search.step(0)
    return task.goal


def least_tardiness(times, due, start):
    """On one machine, by dynamic programming over sets."""
    best = [0]
    for members in range(1, 1 << len(times)):
        jobs = [job for job in range(len(times)) if members >> job & 1]
        end = start + sum(times[job] for job in jobs)
        best.append(min(best[members ^ 1 << job] + max(0, end - due[job]) for job in jobs))
    return best[-1]


@pytest.mark.parametrize("longest", [1, 3, 8, 99, 10**12])
def test_the_one_machine_optimum_is_exact_and_a_lower_bound_when_budget_runs_out(longest):
    rng = random.Random(longest)
    times = [rng.randint(0, longest) for _ in range(128)]
    due = [rng.randint(-longest, 5 * longest) for _ in range(128)]
    solver, cut_short = Lawler(times, due, 2000), 0
    for _ in range(200):
        jobs, start = rng.sample(range(128), rng.randint(1, 8)), rng.randint(0, longest)
        optimum = least_tardiness([times[j] for j in jobs], [due[j] for j in jobs], start)
        solver.budget = rng.randint(0, 20)
        bound = solver.tardiness(jobs, start)
        solver.budget = 10**9
        assert bound <= solver.tardiness(jobs, start) == optimum
        cut_short += bound < optimum
    assert cut_short


@settings(max_examples=100)
@given(instance=instances(), objectives=both_orders)
def test_the_tree_agrees_with_exhaustive_search(instance, objectives):
    front = list(exhaustive_front(instance, objectives))
    assert tree_front(instance, objectives) == front
    assert_tight(instance, front, objectives=objectives)


@pytest.mark.parametrize(
    ("ceiling", "width"), [(2**15 - 2, 16), (2**15 - 1, 32), (2**31 - 2, 32), (2**31 - 1, 64)]
)
def test_the_width_follows_the_largest_tardiness(ceiling, width):
    small = random_instance(width // 8, jobs=5, machines=3)
    due = [*small.due[:-1], 0]
    due[-1] = Instance(small.times, due).shop.ceiling(Objective.TOTAL_TARDINESS) - ceiling
    instance = Instance(small.times, due)
    assert TardinessTree(instance.shop, PAIR, Control(), DEFAULT).types.bits == width
    assert tree_front(instance) == list(exhaustive_front(instance, PAIR))


@pytest.mark.parametrize("seed", range(10))
def test_jobs_are_twins_only_if_their_due_dates_agree_too(seed):
    rng, base = random.Random(seed), random_instance(seed, jobs=2, machines=3)
    instance = Instance(rng.choices(base.times, k=6), rng.choices([100, 250, 10**9], k=6))
    assert tree_front(instance) == list(exhaustive_front(instance, PAIR))


@pytest.mark.parametrize("seed", range(5))
def test_jobs_numbered_past_one_word_are_bounded_rightly(seed):
    small = random_instance(seed, jobs=4, machines=3)
    padded = Instance([(0, 0, 0)] * 62 + list(small.times), [0] * 62 + list(small.due))
    assert_tight(padded, exhaustive_front(small, PAIR))


@pytest.mark.parametrize("seed", range(12))
def test_threads_and_deeper_trees_agree_with_the_sweep(seed):
    base = random_instance(seed, jobs=11, machines=2 + seed % 4, longest=(9, 99)[seed % 2])
    late = base.shop.horizon // 4
    instance = Instance(base.times, [late + due // 2 for due in base.due])
    goal = swept(task_for(backend_for(instance, PAIR))).goal
    front = [solution.values for solution in goal.inside]
    assert_tight(instance, front)
    assert tree_front(instance, threads=3, parameters=tuned(trees={"slice": 500})) == front


@given(instances(), both_orders, st.sampled_from([(1, 0), (0, 1), (1, 1), (7, 2)]), st.data())
def test_a_weighted_goal_in_a_box_gets_its_optimum(instance, objectives, weights, data):
    reached = exhaustive(instance, objectives)
    upper = tuple(data.draw(st.sampled_from(sorted(reached)))[axis] + axis for axis in (0, 1))
    goal = closed(task_for(backend_for(instance, objectives), None, Box((0, 0), upper), weights))

    def least(values):
        return min((weights[0] * a + weights[1] * b for a, b in values), default=None)

    inside = [values for values in reached if values[0] < upper[0] and values[1] < upper[1]]
    assert least(solution.values for solution in goal.inside) == least(inside)


def test_it_gives_a_known_front_and_hands_over_every_point(shared_data):
    instance = read(shared_data / "instances" / "basseur" / "ta_20_5_01.txt")
    control, handed = Control(), []
    control.found = handed.append
    goal = closed(task_for(backend_for(instance, PAIR), control, EVERYTHING))
    assert [s.values for s in goal.inside] == [(1278, 554), (1296, 515), (1297, 453), (1339, 452)]
    assert set(goal.inside) <= set(handed)
