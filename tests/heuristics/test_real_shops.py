"""The heuristics' evaluation on every kind of shop and objective, held against the simulator."""

import random

import pytest

import exactmo
from exactmo._native.local_search import WeightedSum, scan
from exactmo.heuristics.algorithms import ALGORITHMS
from tests.heuristics.test_primitives import MOVES, neighbours, new_search, nondominated
from tests.simulator import MIXES, exhaustive_front, objectives_of, random_shop, values_of

ROUNDS = 2


@pytest.mark.parametrize("mix", MIXES, ids="+".join)
def test_each_move_is_evaluated_as_the_simulator_does(mix):
    for seed in range(ROUNDS):
        rng = random.Random(f"{mix} {seed}")
        longest = rng.choice([3, 99, 10**11])
        instance = random_shop(rng.random(), rng.randint(5, 7), rng.randint(1, 3), mix, longest)
        names = rng.sample(objectives_of(instance), 3)
        search = new_search(instance, names, seed=seed)
        for kind in MOVES:
            with search.aside():
                values, sequence = search.evaluate(search.random_sequence())
                scan(search.evaluator, values, sequence, kind)
                found = list(search.archive)
            around = [values_of(instance, other, names) for other in neighbours(sequence, kind)]
            assert values == values_of(instance, sequence, names)
            assert sorted(point for point, _ in found) == nondominated([values, *around])
        cost, best = WeightedSum(search.evaluator, [1, 0, 0]).descend(sequence)
        assert cost == values_of(instance, best, names)[0]
        assert all(values_of(instance, order, names) == point for point, order in search.archive)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_each_algorithm_finds_a_small_front_of_setups_against_late_jobs(algorithm):
    instance = random_shop(5, 5, 3, ("release", "setups", "skips"))
    pair = ("total-setup", "tardy-jobs")
    found = exactmo.approximate(instance, pair, algorithm=algorithm, evaluations=20_000)
    assert all(values_of(instance, p.sequence, pair) == p.values for p in found)
    assert found.points[0].values[0] == min(exhaustive_front(instance, pair))[0]
