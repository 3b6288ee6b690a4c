"""The sweep on every kind of shop and objective, held against the simulator, without heuristics."""

import random
from functools import partial
from itertools import count, permutations

import pytest

from exactmo import Box, Control, Instance, Stopped
from exactmo._native import WIDTHS
from exactmo.flowshop import reduced
from tests.backends.native import tuning
from tests.backends.native.test_native_backend import Interruption, front_of
from tests.backends.native.tuning import (
    CUTS,
    DEFAULT,
    ON_DEMAND,
    tuned,
)
from tests.simulator import (
    MIXES,
    exhaustive,
    exhaustive_front,
    objectives_of,
    pairs_of,
    random_shop,
    values_of,
)

ROUNDS = 1  # of random shops for each mix
every_mix = pytest.mark.parametrize("mix", MIXES, ids="+".join)


backend_for = partial(tuning.backend_for, parameters=ON_DEMAND)


def with_families(instance, rng):
    """Jobs take the setups of one of three, and some are twins in all but one thing."""
    jobs = range(instance.jobs)
    kinds = [rng.randrange(min(3, instance.jobs)) for _ in jobs]

    def copied(column):
        return column and [column[kinds[job] if rng.random() < 0.8 else job] for job in jobs]

    def setup(matrix, before, after):
        if before == after:
            return matrix[kinds[after]][kinds[after]]
        return matrix[kinds[before]][kinds[after]] * (kinds[before] != kinds[after])

    return Instance(
        *map(copied, (instance.times, instance.due, instance.weights)),
        release=copied(instance.release),
        setups=instance.setups
        and [[[setup(each, a, b) for b in jobs] for a in jobs] for each in instance.setups],
        variant=instance.variant,
    )


def some_shops(mix, purpose, each=1):
    for seed in range(each * ROUNDS):
        rng = random.Random(f"{mix} {purpose} {seed}")
        jobs, longest = rng.choice([1, 2, 3, 4, 4, 5, 5, 5]), rng.choice([3, 3, 99, 10**6, 10**11])
        instance = random_shop(rng.random(), jobs, rng.randint(1, 4), mix, longest)
        yield with_families(instance, rng) if rng.random() < 0.4 else instance, rng


def in_box(backend, upper):
    answer = backend.enumerate(Box(backend.space().lower, upper), Control())
    return [solution.values for solution in answer.solutions]


def assert_tight(backend, front):
    """The box that ends at a Pareto point holds it: a bound too strong by one would lose it."""
    assert all(point in backend.space() for point in front)
    for first, second in front:
        assert in_box(backend, (first + 1, second + 1)) == [(first, second)]


@every_mix
def test_every_pair_has_the_exhaustive_front_with_each_bound(mix):
    for instance, rng in some_shops(mix, "front", 2):
        for pair in pairs_of(instance):
            pair = rng.sample(pair, 2)
            backend = backend_for(instance, pair, rng.choice(WIDTHS))
            front = list(exhaustive_front(instance, pair))
            assert all(value in backend.space() for value in exhaustive(instance, pair))
            assert_tight(backend, front)
            for bounds in backend.kernel.bounds:
                if bounds.tables:
                    bounds.adopt(rng.choice([*bounds.tables, bounds.tables[-1]]), Control())
            assert_tight(backend, front)
            assert front_of(backend) == front


@pytest.mark.parametrize(
    "mix", [mix for mix in MIXES if {"setups", "blocking", "no-wait"} & {*mix}], ids="+".join
)
def test_walks_cut_off_nothing_with_any_multipliers(mix):
    few_rounds = tuned(ON_DEMAND, bounds={"walk_rounds": 40})
    for seed in range(3 * ROUNDS):
        rng = random.Random(f"{mix} {seed}")
        instance = random_shop(seed, rng.choice([4, 5]), rng.randint(1, 3), mix, 10 ** (seed % 12))
        instance = with_families(instance, rng) if rng.random() < 0.3 else instance
        pair = rng.sample(["makespan", "total-flowtime", *["total-setup"] * ("setups" in mix)], 2)
        backend = backend_for(instance, pair, parameters=few_rounds)
        front, wild = exhaustive_front(instance, pair), rng.random() < 0.3
        for bounds in backend.kernel.bounds:
            for walks in bounds.unbuilt_supplements:
                bounds.adopt(walks, Control())
                if wild:
                    horizon = instance.shop.horizon
                    walks.multipliers = [rng.randint(-1, 1) * horizon for _ in range(instance.jobs)]
                    bounds.current = walks.over(bounds.on_demand)
        assert_tight(backend, front)
        for bounds in backend.kernel.bounds:
            if bounds.tables:
                bounds.adopt(bounds.tables[0], Control())
        assert_tight(backend, front)


def test_walks_bring_a_no_wait_shops_first_bounds_near_its_front():
    instance = random_shop(1, 12, 5, ["no-wait"])
    backend = backend_for(instance, ["makespan", "total-flowtime"])
    for bounds in backend.kernel.bounds:
        bounds.adopt(*bounds.unbuilt_supplements, Control())
    for bounds, values in zip(
        backend.kernel.bounds, zip(*front_of(backend), strict=True), strict=True
    ):
        assert 0.97 * min(values) < bounds.current.value <= min(values)


@pytest.mark.parametrize("most_sets", [0, DEFAULT.bounds.most_family_sets])
def test_each_family_but_the_first_needs_a_changeover(most_sets):
    sets = tuned(ON_DEMAND, bounds={"most_family_sets": most_sets})
    colours = [0, 1, 2] * 20
    setups = [[7 * (before != after) for after in colours] for before in colours]
    instance = Instance([[job, 1] for job in range(60)], setups=setups, variant="no-wait")
    assert (
        backend_for(instance, ["total-setup", "makespan"], parameters=sets).space().lower[0]
        == 2 * 2 * 7
    )


@pytest.mark.parametrize("most_sets", [0, DEFAULT.bounds.most_family_sets])
@pytest.mark.parametrize("mix", [("setups",), ("setups", "skips"), ("setups", "no-wait")])
def test_the_bounds_for_families_cut_off_nothing(mix, most_sets):
    sets = tuned(ON_DEMAND, bounds={"most_family_sets": most_sets})
    for seed in range(8 * ROUNDS):
        instance = with_families(random_shop(seed, 5, 1 + seed % 3, mix), random.Random(seed))
        pair = "total-setup", "total-flowtime"
        assert_tight(backend_for(instance, pair, parameters=sets), exhaustive_front(instance, pair))


@every_mix
def test_each_objective_alone_has_the_exhaustive_optimum(mix):
    for instance, rng in some_shops(mix, "optimum"):
        for name in objectives_of(instance):
            pair = name, rng.choice([other for other in objectives_of(instance) if other != name])
            backend = backend_for(instance, pair)
            best = backend.minimize((1, 0), backend.space(), Control()).solution
            assert best.values == values_of(instance, best.decision, pair)
            assert best.values[0] == min(exhaustive(instance, pair))[0]


@every_mix
def test_flow_cuts_cut_off_nothing(mix):
    for instance, rng in some_shops(mix, "cuts"):
        for pair in rng.sample(list(permutations(objectives_of(instance), 2)), 3):
            assert_tight(
                backend_for(instance, pair, parameters=CUTS), exhaustive_front(instance, pair)
            )


@every_mix
def test_all_the_schedules_of_each_point_are_listed(mix):
    for instance, rng in some_shops(mix, "ties"):
        for pair in rng.sample(pairs_of(instance), 4):
            front = exhaustive_front(instance, pair)
            lists = backend_for(instance, pair).ties(list(front), 1000, Control())
            assert [list(ties.decisions) for ties in lists] == list(front.values())


@every_mix
def test_a_stop_at_any_step_cuts_off_nothing_and_resumes(mix):
    for instance, rng in some_shops(mix, "stops"):
        pair = rng.choice(pairs_of(instance))
        reached, memory = exhaustive(instance, pair), rng.choice([None, 6000])
        for questions in count(step=1 if memory is None else 7):
            backend = backend_for(instance, pair)
            control = Interruption(memory=memory, questions=questions)
            answer = backend.enumerate(backend.space(), control)
            if not isinstance(answer, Stopped):
                break
            assert not any(cut.excludes(value) for cut in answer.cuts for value in reached)
            resumed = Interruption(control.met, snapshot=control.snapshot)
            front = front_of(backend_for(instance, pair, 64), resumed)
            assert front == list(exhaustive_front(instance, pair))


@pytest.mark.parametrize("mix", [("no-wait",), ("release", "setups", "no-wait")], ids="+".join)
def test_no_wait_is_exact_also_where_it_is_too_large_for_one_machine(mix, monkeypatch):
    monkeypatch.setattr(reduced, "MOST_GAP_WORK", 0)
    reduced.reduced.cache_clear()
    for instance, _ in some_shops(mix, "large", 2):
        assert reduced.reduced(instance.shop).shop.machines == instance.machines
        for pair in pairs_of(instance):
            assert_tight(backend_for(instance, pair), exhaustive_front(instance, pair))
    reduced.reduced.cache_clear()
