"""Shops in which some jobs must come before others, held against exhaustive search."""

import random
from dataclasses import replace
from itertools import combinations, pairwise

import pytest

from exactmo import Control
from exactmo._native import WIDTHS
from exactmo.backends.native import NativeBackend
from exactmo.backends.native.engines.beam import FlowBeams
from exactmo.flowshop.objectives import Objective
from exactmo.heuristics.algorithms import ALGORITHMS
from exactmo.heuristics.search import LocalSearch
from exactmo.heuristics.seeding import seed_front
from tests.backends.native.test_real_shops import with_families
from tests.backends.native.tuning import ANYTIME, CUTS, DEFAULT, ON_DEMAND, TABLES, task_for, tuned
from tests.simulator import MIXES, exhaustive, objectives_of, random_shop, values_of
from tests.support import pareto, random_instance

PAIR = ("makespan", "total-flowtime")


def with_precedence(instance, rng, count):
    order = rng.sample(range(instance.jobs), instance.jobs)
    return replace(instance.shop, precedence=tuple(rng.sample([*combinations(order, 2)], count)))


def obeys(shop, sequence):
    whole = sorted(sequence) == list(range(shop.jobs))
    return whole and all(sequence.index(a) < sequence.index(b) for a, b in shop.precedence)


def true_front(instance, shop, names):
    reached = {
        values: allowed
        for values, sequences in exhaustive(instance, names).items()
        if (allowed := [each for each in sequences if obeys(shop, each)])
    }
    return {values: reached[values] for values in pareto(reached)}


def backend_for(shop, names, parameters=DEFAULT):
    return NativeBackend(shop, tuple(map(Objective, names)), parameters)


@pytest.mark.parametrize("mix", MIXES, ids="+".join)
def test_fronts_optima_and_ties_are_those_of_the_allowed_orders(mix):
    for seed, tuning in enumerate([ON_DEMAND, TABLES, CUTS, ANYTIME, DEFAULT]):
        rng = random.Random(f"{mix} {seed}")
        instance = random_shop(rng.random(), 5, rng.randint(1, 3), mix, rng.choice([3, 99]))
        instance = with_families(instance, rng) if seed % 2 else instance
        shop = with_precedence(instance, rng, rng.randint(1, 4))
        others = [name for name in objectives_of(instance) if name != "makespan"]
        names = ["makespan", *rng.sample(others, rng.choice([1, 1, 2]))]
        front = true_front(instance, shop, names)
        backend = backend_for(shop, names, tuned(tuning, sweep={"least_bits": rng.choice(WIDTHS)}))
        found = backend.enumerate(backend.space(), Control()).solutions
        assert sorted(each.values for each in found) == sorted(front)
        assert all(each.decision in front[each.values] for each in found)
        weights = (1, 0, 0)[: len(names)]
        least = backend.minimize(weights, backend.space(), Control()).solution
        assert least.values[0] == min(front)[0] and obeys(shop, least.decision)
        ties = backend.ties(list(front), 200, Control(known=found))
        assert [list(each.decisions) for each in ties] == list(map(sorted, front.values()))


@pytest.mark.parametrize("mix", [(), ("release", "setups")], ids="+".join)
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_each_heuristic_keeps_only_allowed_orders(algorithm, mix):
    instance = random_shop(1, 6, 3, mix)
    shop = with_precedence(instance, random.Random(2), 4)
    search = LocalSearch(shop, [Objective(name) for name in PAIR], evaluations=20_000)
    ALGORITHMS[algorithm].run(search)
    for values, sequence in search.archive:
        assert obeys(shop, sequence) and values_of(instance, sequence, PAIR) == values
    front = true_front(instance, shop, PAIR)
    assert list(front) != pareto(exhaustive(instance, PAIR))  # so the rules matter
    assert search.archive.values()[0][0] == min(front)[0]


def test_the_beam_and_the_local_search_obey_rules_among_more_jobs_than_a_word_holds():
    shop = with_precedence(random_instance(0, 70, 3), random.Random(0), 60)
    task, sequences = task_for(backend_for(shop, PAIR)), []
    task.offer_sequences = sequences.extend
    FlowBeams(task).run(0)
    found = seed_front(shop, task.objectives, 20_000, Control())
    assert sequences
    assert all(obeys(shop, each) for each in [*sequences, *(each.decision for each in found)])


def test_a_chain_of_all_jobs_leaves_one_sequence():
    instance, order = random_instance(0, 70, 3), tuple(random.Random(0).sample(range(70), 70))
    shop = replace(instance.shop, precedence=tuple(pairwise(order)))
    backend = backend_for(shop, PAIR, ON_DEMAND)
    (only,) = backend.enumerate(backend.space(), Control()).solutions
    assert only.decision == order
