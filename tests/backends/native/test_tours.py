"""The tree of tours alone, with no heuristic to hide a wrong bound."""

import json
import random

import pytest

from exactmo import Instance
from exactmo._native.depth_first import TourExplorer
from exactmo.backends.native.engines.depth_first.makespan_tree import has_tree
from tests.backends.native.test_makespan_tree import PLENTY, SWAPPING, searched, tree_of
from tests.simulator import MIXES, exhaustive, random_shop, values_of


def clustered(seed, stops):
    """Arcs within a group are cheap, so that assignments fall into many cycles."""
    rng, top = random.Random(seed), (3, 20, 10**12)[seed % 3]
    groups = [rng.randrange(4) for _ in range(stops)]
    return [
        [rng.randint(0, top) + (a != b) * (seed % 4) * top // 2 for b in groups] for a in groups
    ]


def shortest_tour(costs):
    """By Held and Karp's recurrence."""
    home = len(costs) - 1
    paths = {(1 << home, home): 0}
    for _ in range(home):
        longer = {}
        for (seen, last), cost in paths.items():
            for stop in range(home):
                if not seen >> stop & 1:
                    key, total = (seen | 1 << stop, stop), cost + costs[last][stop]
                    longer[key] = min(total, longer.get(key, total))
        paths = longer
    return min(cost + costs[last][home] for (_, last), cost in paths.items())


def least_in_pieces(costs, bound, rng):
    """The work is shared, stored and taken up again at random."""
    explorer, stacks = TourExplorer(costs), [[]]
    while stacks:
        explorer.resume(stacks.pop(rng.randrange(len(stacks))))
        if met := explorer.advance(bound, rng.choice([1, 30, PLENTY])):
            bound, stops = met
            assert sorted(stops) == list(range(len(costs) - 1))
            assert bound == sum(
                costs[a][b] for a, b in zip([-1, *stops], [*stops, -1], strict=True)
            )
        if half := explorer.split_off():
            stacks.append(json.loads(json.dumps(half)))
        if not explorer.idle:
            stacks.append(json.loads(json.dumps(explorer.stack)))
    return bound


@pytest.mark.parametrize("stops", [2, 3, 4, 6, 8, 10])
def test_the_walk_finds_the_shortest_tour_however_it_is_split(stops):
    for seed in range(36):
        costs = clustered(seed, stops)
        least = shortest_tour(costs)
        assert TourExplorer(costs).lower_bound() <= least
        for bound in (least, least + 1, 2**53):
            assert least_in_pieces(costs, bound, random.Random(seed)) == least


@pytest.mark.parametrize("mix", MIXES[1:], ids="+".join)
def test_a_shop_that_has_a_tree_gets_its_least_makespan(mix):
    for seed in range(12):
        instance = random_shop(seed, 1 + seed % 5, 1 + seed % 3, mix, (3, 99)[seed % 2])
        if has_tree(instance.shop):
            tree = searched(tree_of(instance, 1, 0), 2**60)
            assert (tree.bound,) == min(exhaustive(instance, ["makespan"]))
            assert (tree.bound,) == values_of(instance, tree.best.decision, ["makespan"])


def test_jobs_with_equal_times_and_other_setups_are_told_apart():
    setups = [[9, 9, 9], [9, 9, 0], [0, 9, 9]]
    instance = Instance([[1, 1]] * 3, setups=setups, variant="no-wait")
    assert searched(tree_of(instance, 1, 0), 2**60).best.decision == (1, 2, 0)


def test_threads_that_swap_work_at_every_node_lose_nothing():
    for seed in range(5):
        instance = random_shop(seed, 18, 8, ["no-wait"])
        optimum, tree = (
            searched(tree_of(instance, 1, 0), 2**60).bound,
            tree_of(instance, 3, 10**6, SWAPPING),
        )
        tree.start(optimum + 1)
        tree.search(PLENTY)
        assert (tree.bound, tree.exhausted) == (optimum, True)


@pytest.mark.parametrize("arcs", [[-1], [36], [0], [1, 1], [1, 2], [1, 6]])
def test_a_stack_of_another_shop_is_refused(arcs):
    with pytest.raises(ValueError, match="not of this shop"):
        TourExplorer(clustered(0, 6)).resume([(arc, 1.0, 1, []) for arc in arcs])
