"""The sweep in three objectives, held against exhaustive search, without heuristics."""

import random
from itertools import combinations, count
from operator import mul

import pytest

import exactmo
from exactmo import Control, Instance, Solution, Stopped, solve
from exactmo._native import WIDTHS
from exactmo.backends.native.engines.sweep.search import Sweep
from tests.backends.native.test_native_backend import Interruption, front_of
from tests.backends.native.test_real_shops import backend_for, in_box
from tests.backends.native.tuning import (
    CUTS,
    ON_DEMAND,
    cuts_of_a_pass,
    swept,
    task_for,
    tuned,
    use,
)
from tests.doubles import assert_honest, distance, values
from tests.run.test_work_sharing import cluster  # noqa: F401
from tests.simulator import MIXES, OBJECTIVES, exhaustive, exhaustive_front, random_shop
from tests.support import pareto, random_instance

TRIPLE = ("makespan", "total-flowtime", "total-tardiness")
TRIPLES = list(combinations(OBJECTIVES, 3))
ROUNDS = 1  # of shops for each triple


@pytest.fixture(autouse=True)
def no_heuristics(monkeypatch):
    use(monkeypatch, ON_DEMAND)


def cases(purpose, step=1):
    """Each triple in some order, on a shop that is plain half of the time."""
    for seed, triple in enumerate(TRIPLES[::step] * ROUNDS):
        rng = random.Random(f"{purpose} {seed}")
        mixes = [mix for mix in MIXES if "setups" in mix or "total-setup" not in triple]
        mix = () if () in mixes and rng.random() < 0.5 else rng.choice(mixes)
        size = rng.choice([1, 3, 4, 5, 5, 5]), rng.randint(1, 4)
        shop = random_shop(rng.random(), *size, mix, rng.choice([3, 99, 99, 10**6, 10**11]))
        yield shop, rng.sample(triple, 3), rng


def assert_tight(backend, front):
    for point in front:
        assert in_box(backend, tuple(value + 1 for value in point)) == [point]


def test_every_triple_has_the_exhaustive_front_and_all_its_schedules():
    for instance, triple, rng in cases("front"):
        backend = backend_for(instance, triple, rng.choice(WIDTHS))
        front = exhaustive_front(instance, triple)
        assert front_of(backend) == list(front)
        for bounds in backend.kernel.bounds:
            if bounds.tables and rng.random() < 0.7:
                bounds.adopt(rng.choice(bounds.tables), Control())
        assert_tight(backend, front)
        lists = backend.ties(list(front), 1000, Control())
        assert [list(ties.decisions) for ties in lists] == list(front.values())


def test_any_weighted_sum_under_any_caps_has_the_exhaustive_optimum():
    for instance, triple, rng in cases("optimum"):
        backend, reached = backend_for(instance, triple), sorted(exhaustive(instance, triple))
        weights = rng.sample([rng.choice([0, 0, 7]), rng.choice([0, 1, 40]), 3], 3)
        box = backend.space()
        for axis, value in enumerate(rng.choice(reached)):
            box = box.below(axis, value + 1) if rng.random() < 0.6 else box
        known = [Solution(value, ()) for value in rng.sample(reached, 1)]
        best = backend.minimize(tuple(weights), box, Control(known)).solution.values
        sums = [sum(map(mul, weights, value)) for value in reached if value in box]
        assert best in box
        assert sum(map(mul, weights, best)) == min(sums)


def test_flow_cuts_and_passes_of_any_width_prove_only_what_is_true():
    for instance, triple, rng in cases("cuts"):
        backend, front = (
            backend_for(instance, triple, parameters=CUTS),
            exhaustive_front(instance, triple),
        )
        for point in rng.sample(sorted(front), min(3, len(front))):
            box = exactmo.Box(backend.space().lower, tuple(value + 1 for value in point))
            goal = swept(task_for(backend, box=box)).goal
            assert [solution.values for solution in goal.inside] == [point]
        known = [Solution(point, front[point][0]) for point in list(front)[1::2]]
        cuts = cuts_of_a_pass(Sweep(task_for(backend, Control(known))), rng, [None, 1, 5])
        assert not any(cut.excludes(point) for cut in cuts for point in front)


def test_a_stop_at_any_step_cuts_off_nothing_and_resumes():
    for instance, triple, rng in cases("stops", step=8):
        front, memory = list(exhaustive_front(instance, triple)), rng.choice([None, 6000])
        for questions in count(step=1 if memory is None else 7):
            backend = backend_for(instance, triple)
            control = Interruption(memory=memory, questions=questions)
            answer = backend.enumerate(backend.space(), control)
            if not isinstance(answer, Stopped):
                break
            assert not any(cut.excludes(point) for cut in answer.cuts for point in front)
            resumed = Interruption(control.met, snapshot=control.snapshot)
            assert front_of(backend_for(instance, triple, 64), resumed) == front


def test_more_corners_than_the_region_has_levels_lose_no_point():
    times = random_instance(5, 7, 1, 10**5).times
    weights = [row[0] ** 2 // 10**6 + 1 for row in times]
    instance = Instance(times, [2 * 10**5 - 2 * row[0] for row in times], weights)
    backend = backend_for(instance, ("total-flowtime", "weighted-flowtime", "max-tardiness"))
    front = exhaustive_front(instance, backend.objectives)
    known = [Solution(point, front[point][0]) for point in list(front)[::2]]
    rng = random.Random(0)
    extra = [tuple(rng.randrange(value) for value in rng.choice(known).values) for _ in range(5000)]
    sweep = Sweep(task_for(backend, Control(known)))
    most = sweep.goal.most
    sweep.goal.most = lambda margin=0: [*most(margin), *extra]
    swept(sweep)
    assert [solution.values for solution in sweep.goal.inside] == list(front)


@pytest.mark.parametrize("options", [{}, {"method": "epsilon"}, {"method": "ppm", "workers": 2}])
def test_each_pair_has_the_projection_of_the_front(options):
    instance = random_instance(4, 7, 4)
    front = solve(instance, TRIPLE, **{"workers": 1} | options)
    assert front.complete
    assert values(front) == list(exhaustive_front(instance, TRIPLE))
    for a, b in combinations(range(3), 2):
        pair = solve(instance, (TRIPLE[a], TRIPLE[b]), workers=1)
        assert values(pair) == pareto((point[a], point[b]) for point in values(front))


def test_cpsat_agrees():
    instance = random_instance(4, 5, 3)
    front = solve(instance, TRIPLE, backend="cpsat", workers=1, all_schedules=True)
    assert {p.values: list(p.sequences) for p in front} == exhaustive_front(instance, TRIPLE)


def test_an_anytime_search_proves_its_gap(monkeypatch):
    use(monkeypatch, tuned(ON_DEMAND, sweep={"first_children": 1}))
    for instance, triple, rng in cases("gap", step=3):
        front = solve(instance, triple, gap=(gap := rng.choice([0.01, 0.1, 0.3])), workers=1)
        truth = list(exhaustive_front(instance, triple))
        assert_honest(front, exhaustive(instance, triple))
        assert float(distance(values(front), truth)) <= front.stats.get("gap", 0) <= gap


def test_parts_on_a_cluster_give_the_front(cluster):  # noqa: F811
    instance = random_instance(6, 6, 3)
    front = solve(instance, TRIPLE, **cluster(1))
    assert front.stats["parts"]
    assert values(front) == list(exhaustive_front(instance, TRIPLE))
