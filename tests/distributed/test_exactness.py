"""Fronts and optima with factories and speeds, against exhaustive search and a published table."""

import csv
import random
import time
from fractions import Fraction
from itertools import combinations
from operator import mul

import pytest

import exactmo
from exactmo.backends.distributed import backend, root_bounds, sweep
from exactmo.core.control import Control
from exactmo.core.space import Solution
from exactmo.flowshop.instance import changed
from exactmo.flowshop.objectives import Objective
from tests import simulator
from tests.distributed.exhaustive import exact_values, exhaustive_front, objectives_of

THREE = {"speeds": [1.2, 1, 0.8], "power": [1.5, 1, 0.6], "idle_power": 0.05}
TWO = {"speeds": [0.7, 1.3], "power": [0.25, 2], "idle_power": 0.5}  # idle costs more than slow
KINDS = {
    "factories": (5, {"factories": 2}),
    "more-factories": (4, {"factories": 3}),
    "speeds": (3, THREE),
    "operations": (2, {"factories": 2, "speed_per": "operation", **TWO}),
    "both": (3, {"factories": 2, **TWO}),
}


@pytest.fixture(autouse=True)
def no_local_search(monkeypatch):
    """On shops this small it would find the whole front, and leave the sweep nothing to find."""
    monkeypatch.setattr(backend.DistributedBackend, "_first_effort", lambda *_: 0)


def shop_of(seed, jobs, mix, fields):
    rng = random.Random(seed)
    plain = simulator.random_shop(seed, jobs, rng.randint(1, 3), mix, rng.choice([3, 99, 10**6]))
    return changed(plain, **fields)


def assert_exact(instance, objectives, **options):
    front = exactmo.solve(instance, objectives, workers=1, **options)
    assert front.complete
    assert exact_values(instance, front) == exhaustive_front(instance, objectives), objectives


@pytest.mark.parametrize(
    ("jobs", "fields"), [(6, {"factories": 4}), (4, TWO), (4, {"factories": 2, **TWO})]
)
def test_every_pair_of_objectives(jobs, fields):
    instance = changed(simulator.random_shop(1, jobs, 2, ["setups"]), **fields)
    for pair in combinations(objectives_of(instance), 2):
        assert_exact(instance, pair)


@pytest.mark.parametrize("kind", KINDS)
def test_every_mix_of_features_in_two_and_three_objectives(kind):
    jobs, fields = KINDS[kind]
    for seed, mix in enumerate(simulator.MIXES):
        instance = shop_of(seed, jobs - (seed % 2 and jobs > 3), mix, fields)
        names = objectives_of(instance)
        assert_exact(instance, ["makespan", names[-1]])
        assert_exact(instance, random.Random(seed).sample(names, 2 + seed % 2))


@pytest.mark.parametrize("method", ["ppm", "tpm", "epsilon"])
def test_the_other_methods(method):
    assert_exact(shop_of(5, 4, (), TWO), ["energy", "makespan"], method=method)
    assert_exact(shop_of(5, 5, (), {"factories": 2}), ["total-flowtime", "makespan"], method=method)


@pytest.mark.parametrize("kind", KINDS)
def test_optima_with_weights_and_caps(kind):
    jobs, fields = KINDS[kind]
    instance = shop_of(7, jobs, ["release"], fields)
    pair = ["makespan", objectives_of(instance)[-1]]
    front = exhaustive_front(instance, pair)
    alone = exactmo.optimize(instance, pair[1])
    assert alone.complete
    assert exact_values(instance, alone) == [front[-1][1:]]
    mixed = exactmo.optimize(instance, pair, weights=[2.5, 1])
    ((first, second),) = exact_values(instance, mixed)
    assert first * Fraction(5, 2) + second == min(a * Fraction(5, 2) + b for a, b in front)
    middle = front[len(front) // 2]
    capped = exactmo.optimize(
        instance, pair[::-1], weights=[1, 0], at_most={"makespan": round(float(middle[0]), 6)}
    )
    assert exact_values(instance, capped) == [middle[::-1]]


@pytest.mark.parametrize(
    ("mix", "fields"),
    [
        (["setups", "skips"], {"factories": 2}),
        (["release", "blocking"], {"factories": 2, **TWO}),
        (["no-wait"], TWO),
        (["release"], {"speed_per": "operation", **TWO}),
    ],
)
def test_cpsat_as_the_second_opinion(mix, fields):
    jobs = 2 if "speed_per" in fields else 3
    instance = changed(simulator.random_shop(3, jobs, 2, mix), **fields)
    assert_exact(instance, ["total-tardiness", objectives_of(instance)[-1]], backend="cpsat")


def test_more_modes_than_a_byte_holds():
    fields = {"speeds": [1, 2], "power": [1, 3], "idle_power": 1, "speed_per": "operation"}
    instance = exactmo.Instance([[2, 4, 2, 6, 2, 4, 2, 2], [4, 2, 2, 2, 6, 2, 4, 2]], **fields)
    ours = exactmo.solve(instance, workers=1)
    other = exactmo.solve(instance, backend="cpsat", workers=1)
    assert ours.complete
    assert exact_values(instance, ours) == exact_values(instance, other)


def test_a_region_that_overfills_the_memory_is_searched_in_parts(monkeypatch):
    search = sweep.SetSweep.search

    def cramped(self, corners, *rest):
        if len(corners) > 1:
            raise MemoryError
        return search(self, corners, *rest)

    monkeypatch.setattr(sweep.SetSweep, "search", cramped)
    assert_exact(shop_of(5, 4, (), TWO), ["makespan", "energy"])


@pytest.mark.parametrize("kind", KINDS)
def test_no_cut_of_the_root_excludes_a_pareto_point(kind):
    class Listener(Control):
        def proved(self, cut):
            cuts.append(cut)

    for seed, mix in list(enumerate(simulator.MIXES))[len(kind) % 4 :: 4]:
        jobs, fields = KINDS[kind]
        instance, cuts = shop_of(seed, jobs - (seed % 2 and jobs > 3), mix, fields), []
        names = ["total-flowtime", objectives_of(instance)[-1], "makespan"]
        shop, objectives = instance.shop, list(map(Objective, names))
        space = backend.DistributedBackend(shop, objectives).space()
        known = [Solution(shop.values(order := range(instance.jobs), objectives), order)]
        with root_bounds.priced(shop, objectives, space, (), known, Listener()) as control:
            while len(cuts) < 3:
                control.should_stop()
                time.sleep(0.001)
        cuts += root_bounds.energy_cuts(shop, objectives, space)
        units = [instance.scale(each).unit for each in objectives]
        for point in exhaustive_front(instance, names):
            values = tuple(map(mul, point, units))
            assert values in space
            assert not any(cut.excludes(values) for cut in cuts)


def test_a_large_shop_gets_a_gap():
    front = exactmo.solve("ta031", factories=3, gap=0.2, workers=1)
    assert front.ending.reason == "gap reached"


def test_published_tardiness(shared_data):
    with (shared_data / "published/distributed-tardiness.csv").open() as file:
        best = {row["problem_id"]: float(row["Best"]) for row in csv.DictReader(file)}
    for name in ("I_2_12_5_1", "I_3_12_4_2", "I_4_12_3_3"):
        front = exactmo.optimize(shared_data / f"distributed/{name}.txt", "total-tardiness")
        assert front.complete
        assert front[0].values == (best[name],)
