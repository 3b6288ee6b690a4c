"""The native primitives, held against plain Python in every lane width and on both CPU paths."""

import random
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactmo import Instance
from exactmo._native.local_search import (
    Archive,
    Evaluator,
    IteratedGreedy,
    MoveType,
    WeightedSum,
    explore,
    scan,
    visit,
    weighted_slack_order,
)
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.reduced import reduced
from exactmo.heuristics.operators import exchanged, shifted
from exactmo.heuristics.search import LocalSearch, native_cost
from tests.support import OBJECTIVES, instances, random_instance, values_of

objective_lists = st.lists(st.sampled_from(OBJECTIVES), min_size=2, max_size=3, unique=True)
# Past 16 jobs a move needs a second vector; these longest times reach all three lane widths.
shops = instances(max_jobs=19, max_machines=3, longest=(3, 99, 3000, 10**6, 10**11))
MOVES = {
    MoveType.EXCHANGE: exchanged,
    MoveType.FORWARD: shifted,
    MoveType.BACKWARD: lambda sequence, near, far: shifted(sequence, far, near),
}


def new_search(instance, names, **options):
    return LocalSearch(instance.shop, [Objective(name) for name in names], **options)


def neighbours(sequence, *kinds):
    pairs = list(combinations(range(len(sequence)), 2))
    return [MOVES[kind](sequence, *pair) for kind in kinds or MOVES for pair in pairs]


def dominates(a, b):
    return a != b and all(x <= y for x, y in zip(a, b, strict=True))


def nondominated(values):
    values = set(values)
    return sorted(a for a in values if not any(dominates(b, a) for b in values))


def cost(instance, names, weights, sequence):
    return sum(w * v for w, v in zip(weights, values_of(instance, sequence, names), strict=True))


@given(shops, objective_lists, st.sampled_from(list(MOVES)))
def test_a_scan_finds_what_plain_evaluation_of_each_neighbour_finds(instance, names, kind):
    search = new_search(instance, names)
    search.evaluate(search.random_sequence())  # leaves another sequence's tables behind
    with search.aside():
        values, sequence = search.evaluate(search.random_sequence())
        winner = scan(search.evaluator, values, sequence, kind)
        found = list(search.archive)
    around = [values_of(instance, other, names) for other in neighbours(sequence, kind)]
    assert values == values_of(instance, sequence, names)
    assert search.quota.used == 2 + len(around)
    assert sorted(entry[0] for entry in found) == nondominated([values, *around])
    assert all(values_of(instance, order, names) == point for point, order in found)
    better = [point for point in around if dominates(point, values)]
    assert winner[0] in better if better else winner is None
    assert winner is None or values_of(instance, winner[1], names) == winner[0]


@pytest.mark.parametrize("horizon", [2**16 - 1, 2**16, 2**29 - 1, 2**29, 2**31, 2**48])
@pytest.mark.parametrize("earliest", [0, -1])
def test_values_are_exact_at_the_edge_of_each_lane_width(horizon, earliest):
    instance = Instance([[horizon - 3], [1], [2]], [earliest, 1, horizon + 9], [3, 0, 2])
    for names in combinations(OBJECTIVES, 3):
        search = new_search(instance, names)
        visit(search.evaluator, (0, 1, 2))
        around = [values_of(instance, other, names) for other in neighbours((0, 1, 2))]
        assert sorted(search.archive.values()) == nondominated(around)


@pytest.mark.parametrize("weight", [2**16 - 1, 2**16, 2**31, 2**40])
def test_heavy_weights_on_short_times_do_not_overflow(weight):
    instance = Instance([[900], [800], [700]], [0, 0, 0], [weight, weight - 1, 1])
    names = ("weighted-tardiness", "total-flowtime")
    search = new_search(instance, names)
    visit(search.evaluator, (0, 1, 2))
    assert all(values_of(instance, order, names) == point for point, order in search.archive)


def test_a_visit_counts_each_distinct_neighbour_once_past_one_batch():
    instance, names = random_instance(1, 70, 2), ("makespan", "total-tardiness")
    search = new_search(instance, names)
    visit(search.evaluator, sequence := search.random_sequence())
    assert search.quota.used == len(set(neighbours(sequence)))
    assert all(values_of(instance, order, names) == point for point, order in search.archive)


@given(instances(max_jobs=9), objective_lists)
def test_pareto_local_search_ends_where_no_neighbour_adds_a_point(instance, names):
    search = new_search(instance, names)
    search.evaluate(search.random_sequence())
    explore(search.evaluator)
    around = [other for _, sequence in search.archive for other in neighbours(sequence)]
    held = sorted(search.archive.values())
    assert nondominated([*held, *(values_of(instance, other, names) for other in around)]) == held


@pytest.mark.parametrize("objectives", [2, 3])
def test_the_archive_keeps_the_first_sequence_of_each_nondominated_value(objectives):
    rng, archive, first = random.Random(1), Archive(objectives), {}
    for label in range(400):
        values = [rng.randint(0, 12) for _ in range(objectives - 1)]
        values = (*values, 24 - sum(values) + rng.randint(0, 6))
        archive.add(values, [label])
        first.setdefault(values, (label,))
    assert sorted(archive) == [(values, first[values]) for values in nondominated(first)]


@given(shops, st.sampled_from([(1, 0), (0, 1), (3, 1)]), st.sampled_from(OBJECTIVES[1:]))
def test_neh_puts_each_job_at_a_best_position(instance, weights, second):
    """With weights (1, 0) this is Taillard's acceleration against plain evaluation."""
    names = ("makespan", second)
    search = new_search(instance, names)
    order = search.random_sequence()
    built = WeightedSum(search.evaluator, weights).construct(order)
    for size in range(1, instance.jobs + 1):
        partial = [job for job in built if job in order[:size]]
        options = [shifted(partial, partial.index(order[size - 1]), at) for at in range(size)]
        costs = [cost(instance, names, weights, option) for option in options]
        assert cost(instance, names, weights, partial) == min(costs)
    assert search.quota.used == instance.jobs * (instance.jobs + 1) // 2 + 1


@given(instances(max_jobs=10), st.sampled_from([(1, 0), (0, 1), (3, 1)]))
def test_each_descent_ends_at_its_true_cost_and_exchange_at_a_local_optimum(instance, weights):
    names = ("makespan", "weighted-tardiness")
    search = new_search(instance, names)
    goal, start = WeightedSum(search.evaluator, weights), search.random_sequence()
    reached, sequence = goal.descend(start)
    assert reached == cost(instance, names, weights, sequence) <= goal.evaluate(start)
    reached, sequence = goal.descend(start, instance.jobs)
    around = [sequence, *neighbours(sequence, MoveType.EXCHANGE)]
    assert reached == min(cost(instance, names, weights, other) for other in around)


def test_descent_by_insertion_ends_at_a_local_optimum_where_nothing_ties():
    instance, names = random_instance(2, 12, 4, longest=10**6), ("makespan", "total-flowtime")
    search = new_search(instance, names)
    reached, sequence = WeightedSum(search.evaluator, (1, 1)).descend(range(12))
    around = neighbours(sequence, MoveType.FORWARD, MoveType.BACKWARD)
    assert reached < min(cost(instance, names, (1, 1), other) for other in around)


def test_a_target_adds_a_penalty_for_the_excess_only():
    search = new_search(Instance([[2], [3]]), ("makespan", "total-flowtime"))
    goal = WeightedSum(search.evaluator, (1, 2), target=(9, 4), penalty=10)
    assert goal.evaluate((0, 1)) == 5 + 2 * 7 + 10 * 2 * (7 - 4)


def test_iterated_greedy_improves_on_its_own_start_and_archives_its_best():
    instance, names = random_instance(3, 30, 8), ("total-flowtime", "makespan")
    search = new_search(instance, names)
    goal = WeightedSum(search.evaluator, (0, 1))
    before, start = goal.descend(goal.construct(range(30)))
    greedy = IteratedGreedy(goal, start, removed=4, temperature=2, insertion=True)
    greedy.run(200_000)
    values, best = search.archive.best((0, 1))
    assert values == values_of(instance, best, names)
    assert values[1] < before


@given(instances(max_jobs=8, longest=(3, 99, 10**6)))
def test_wslack_takes_the_job_with_the_least_weighted_slack_next(instance):
    search = new_search(instance, ("makespan", "weighted-tardiness"))
    order = weighted_slack_order(search.evaluator, instance.due, instance.weights)

    def slack(position, job):
        (end,) = values_of(instance, (*order[:position], job), ["makespan"])
        return instance.weights[job] * (instance.due[job] - end)

    for position, job in enumerate(order):
        assert slack(position, job) == min(slack(position, other) for other in order[position:])
    assert sorted(order) == list(range(instance.jobs))


@pytest.mark.parametrize("sequence", [(0, 1), (0, 1, 1), (0, 1, 3), (-1, 0, 1), (0, 1, 2, 2)])
def test_what_is_no_permutation_is_refused(sequence):
    search = new_search(random_instance(1, 3, 2), OBJECTIVES[:2])
    with pytest.raises(ValueError, match="not a permutation"):
        search.evaluate(sequence)


def test_an_error_in_the_stop_question_comes_out_of_the_native_loop():
    def interrupt():
        raise KeyboardInterrupt

    search = new_search(random_instance(1, 200, 10), OBJECTIVES[:2], should_stop=interrupt)
    with pytest.raises(KeyboardInterrupt):
        visit(search.evaluator, range(200))
    assert search.quota.used < 200 * 199 // 2


@given(shops, objective_lists, st.integers(0, 99))
def test_the_kernel_in_lanes_meets_what_the_model_meets(instance, names, seed):
    in_lanes, by_model = (new_search(instance, names, seed=seed) for _ in range(2))
    costs = [native_cost(instance.shop, Objective(name)) for name in names]
    by_model.evaluator = Evaluator(
        reduced(instance.shop), costs, 0, by_model.quota, by_model.random
    )
    for search in (in_lanes, by_model):
        start = search.random_sequence()
        visit(search.evaluator, start)
        WeightedSum(search.evaluator, [1, 1, 1][: len(names)]).descend(start)
    assert list(in_lanes.archive) == list(by_model.archive)
    assert in_lanes.quota.used == by_model.quota.used
