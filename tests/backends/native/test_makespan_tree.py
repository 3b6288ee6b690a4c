"""The tree alone, with no heuristic to hide a wrong bound, against exhaustive search."""

import random
from itertools import permutations

import pytest
from hypothesis import given, settings

from exactmo import Instance
from exactmo._native.depth_first import MakespanExplorer
from exactmo.backends.native.engines.depth_first.makespan_tree import MakespanTree
from exactmo.core.control import Control
from exactmo.flowshop.objectives import Objective
from tests.backends.native.tuning import (
    DEFAULT,
    tuned,
)
from tests.doubles import Saving
from tests.support import ROOT, exhaustive, instances, random_instance, values_of

PLENTY = 10**12
SWAPPING = tuned(trees={"slice": 1})


PAIR = (Objective.MAKESPAN, Objective.TOTAL_FLOWTIME)


def tree_of(instance, threads, cache, parameters=DEFAULT):
    control = Control(threads=threads, memory=8 * threads * cache)
    return MakespanTree(instance.shop, PAIR, control, parameters)


def searched(tree, bound):
    tree.start(bound)
    tree.search(PLENTY)
    assert tree.exhausted
    return tree


def assert_tight(instance, tree, optimum):
    """Nothing lies under the optimum; one above it, any bound too strong by one loses it."""
    assert searched(tree, optimum).best is None
    for bound in (optimum + 1, 2**60):  # these two also use the nogoods of the first
        searched(tree, bound)
        assert tree.bound == optimum
        assert sorted(tree.best.decision) == list(range(instance.jobs))
        assert values_of(instance, tree.best.decision, ["makespan"]) == (optimum,)


def least_makespan(instance):
    """By dynamic programming over sets of jobs, which reaches further than all permutations."""
    layer = {frozenset(): [(0,) * instance.machines]}
    for _ in range(instance.jobs):
        grown = {}
        for placed, states in layer.items():
            for job in set(range(instance.jobs)) - placed:
                for state in states:
                    clock, times = 0, zip(state, instance.times[job], strict=True)
                    ends = tuple(clock := max(clock, free) + time for free, time in times)
                    grown.setdefault(placed | {job}, set()).add(ends)
        layer = {placed: undominated(states) for placed, states in grown.items()}
    return min(state[-1] for states in layer.values() for state in states)


def undominated(states):
    kept = []
    for state in sorted(states):
        if not any(all(map(int.__le__, other, state)) for other in kept):
            kept.append(state)
    return kept


@settings(max_examples=100)
@given(instance=instances(max_machines=5))
def test_the_tree_agrees_with_exhaustive_search(instance):
    (optimum,) = min(exhaustive(instance, ["makespan"]))
    assert tree_of(instance, 1, 0).types.lower_bound() <= optimum
    assert_tight(instance, tree_of(instance, 1, 10_000), optimum)


@pytest.mark.parametrize("seed", range(12))
def test_nogoods_lose_nothing_on_trees_deep_enough_to_meet_them(seed):
    instance = random_instance(seed, jobs=8, machines=5, longest=(4, 9, 30)[seed % 3])
    optimum = least_makespan(instance)
    for memory in (0, 1000, 10**6):  # the first two overwrite records that are still linked
        assert_tight(instance, tree_of(instance, 1, memory), optimum)


@pytest.mark.parametrize("machines", [3, 4, 6])
def test_remembering_nogoods_never_changes_the_optimum(machines):
    for seed in range(700):
        instance = random_instance(seed, 8 + seed % 4, machines, longest=3 + seed % 5)
        optimum = searched(tree_of(instance, 1, 0), 2**60).bound
        assert_tight(instance, tree_of(instance, 1, 10**5), optimum)


@pytest.mark.parametrize(
    ("horizon", "width"),
    [(2**15 - 2, 16), (2**15 - 1, 32), (2**31 - 2, 32), (2**31 - 1, 64), (2**49, 64)],
)
def test_the_width_follows_the_instance_and_is_exact_at_its_edges(horizon, width):
    for seed in range(5):
        small = random_instance(seed, jobs=5, machines=3)
        times = [[time * (horizon // small.shop.horizon) for time in row] for row in small.times]
        times.append([0, 0, 0])
        times[-1][-1] = horizon - Instance(times).shop.horizon
        instance = Instance(times)
        assert (instance.shop.horizon, tree_of(instance, 1, 0).types.bits) == (horizon, width)
        assert_tight(
            instance, tree_of(instance, 1, 10_000), *min(exhaustive(instance, ["makespan"]))
        )


@pytest.mark.parametrize("longest", [99, 10**6, 10**11])
@pytest.mark.parametrize("jobs", [15, 16, 17, 33, 65, 130])
def test_many_jobs_on_two_machines_agree_with_johnsons_rule(jobs, longest):
    instance = random_instance(jobs, jobs, 2, longest)
    keys = [(0, first) if first < second else (1, -second) for first, second in instance.times]
    order = sorted(range(jobs), key=keys.__getitem__)
    (optimum,) = values_of(instance, order, ["makespan"])
    tree = tree_of(instance, 1, 10**5)
    assert searched(tree, optimum).best is None
    assert searched(tree, optimum + 1).bound == optimum


@pytest.mark.parametrize("seed", range(10))
def test_twins_are_each_placed_once_and_lose_no_sequence(seed):
    rows = random_instance(seed, jobs=3, machines=4).times
    instance = Instance(random.Random(seed).choices(rows, k=7))
    optimum = min(
        values_of(Instance(order), range(7), ["makespan"])
        for order in set(permutations(instance.times))
    )
    assert_tight(instance, tree_of(instance, 1, 10_000), *optimum)


@pytest.mark.parametrize("threads", [2, 5])
@pytest.mark.parametrize("seed", range(8))
def test_threads_that_swap_work_at_every_node_lose_nothing(seed, threads):
    instance = random_instance(seed, jobs=11, machines=8)
    optimum = searched(tree_of(instance, 1, 0), 2**60).bound
    assert_tight(instance, tree_of(instance, threads, 10**5, SWAPPING), optimum)


@pytest.mark.parametrize("seed", range(30))
def test_shared_subtrees_tile_the_tree_and_none_is_taken_for_a_nogood(seed):
    instance = random_instance(seed, jobs=10, machines=8)
    rng = random.Random(seed)
    optimum = searched(tree_of(instance, 1, 0), 2**60).bound
    types = tree_of(instance, 1, 0).types
    giver, taker = (MakespanExplorer(types, 10**5) for _ in range(2))
    giver.resume([])
    met = None
    while not giver.idle and not met:
        met = giver.advance(optimum + 1, rng.randint(1, 60))
        if half := giver.split_off():
            taker.resume(half)
        while not taker.idle and not met:
            met = taker.advance(optimum + 1, PLENTY)
    assert met[0] == optimum
    for explorer in (giver, taker):
        explorer.resume([])
        assert explorer.advance(optimum + 1, PLENTY)[0] == optimum


def test_a_search_in_instalments_visits_the_same_nodes():
    instance = random_instance(1, jobs=12, machines=8)
    whole, pieces = searched(tree_of(instance, 1, 10**5), 2**60), tree_of(instance, 1, 10**5)
    pieces.start(2**60)
    explored = [pieces.explored]
    while not pieces.exhausted:
        pieces.search(500)
        explored.append(pieces.explored)
    assert (pieces.nodes, pieces.best) == (whole.nodes, whole.best)
    assert len(explored) > 10
    assert (explored[0], explored[-1]) == (0, 1)


def test_an_error_in_the_calling_thread_ends_the_other_threads():
    tree = tree_of(random_instance(1, jobs=50, machines=20), 3, 10**5)
    tree.start(2**60)

    def interrupt():
        if tree.nodes > 10_000:
            raise KeyboardInterrupt

    tree.control.should_stop = interrupt
    with pytest.raises(KeyboardInterrupt):
        tree.search(PLENTY)
    assert not tree.exhausted


def test_a_snapshot_of_version_1_goes_on_where_it_was_and_a_later_one_starts_again():
    instance = random_instance(1, jobs=12, machines=8)
    whole = searched(tree_of(instance, 1, 0), 2**60)
    sample = (ROOT / "tests" / "samples" / "tree-v1.json").read_bytes()
    for version, resumes in ((b'"version": 1', True), (b'"version": 2', False)):
        tree = MakespanTree(instance.shop, PAIR, control := Saving(memory=0), DEFAULT)
        control.save_snapshot([sample.replace(b'"version": 1', version)])
        tree.start(2**60)
        tree.load()
        tree.search(PLENTY)
        assert (tree.bound, tree.nodes < whole.nodes) == (whole.bound, resumes)
