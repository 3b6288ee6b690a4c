"""Each operator and strategy does what its paper says."""

from itertools import combinations, pairwise

import pytest

from exactmo import Instance
from exactmo._native.local_search import WeightedSum, scan, visit
from exactmo.flowshop.generators import taillard
from exactmo.flowshop.objectives import Objective
from exactmo.heuristics import acs_vns, ga, mos, pils, scalarizations, tpls
from exactmo.heuristics.operators import exchanged, rule_order, shifted
from exactmo.heuristics.pls import pls
from exactmo.heuristics.search import LocalSearch
from exactmo.heuristics.tpls_cw import component_wise_step
from exactmo.heuristics.tpls_pls import tpls_pls
from tests.support import exhaustive, exhaustive_front, random_instance

PAIR = (Objective.MAKESPAN, Objective.TOTAL_FLOWTIME)
ONE_MACHINE = (Objective.TOTAL_FLOWTIME, Objective.MAX_TARDINESS)


@pytest.fixture
def search():
    return LocalSearch(random_instance(1, 12, 5).shop, PAIR, evaluations=100_000)


def test_neh_gives_its_well_known_makespan_on_ta001():
    search = LocalSearch(taillard("ta001").shop, PAIR)
    order = rule_order(search.shop, Objective.MAKESPAN)
    reached = {
        search.evaluate(WeightedSum(search.evaluator, (1, 0)).construct(order))[0][0]
        for _ in range(20)  # ties fall at random
    }
    assert 1286 in reached


def test_geigers_perturbation_moves_four_jobs_as_he_lists():
    """j goes to j+3, j+1 to j+2, j+2 to j and j+3 to j+1."""
    assert pils.perturbed((0, 1, 2, 3, 4, 5, 6), 2) == (0, 1, 4, 5, 3, 2, 6)


def test_no_single_move_undoes_the_perturbation():
    start = tuple(range(6))
    moved = pils.perturbed(start, 1)
    for i, j in combinations(range(6), 2):
        assert start not in (exchanged(moved, i, j), shifted(moved, i, j), shifted(moved, j, i))


def test_pils_descends_until_no_neighbourhood_dominates(search):
    start = search.evaluate(search.random_sequence())
    end = pils.descend(search, start)
    assert end[0][0] <= start[0][0]
    assert end[0][1] < start[0][1]
    assert not any(scan(search.evaluator, *end, kind) for kind in pils.NEIGHBOURHOODS)


def test_mos_tries_one_neighbourhood_of_each_entry_once(search, monkeypatch):
    scanned = []
    monkeypatch.setattr(mos, "scan", lambda *call: (scanned.append(call[2]), scan(*call)))
    search.evaluate(search.random_sequence())
    mos.converge(search)
    assert len(scanned) == len(set(scanned))
    assert {sequence for _, sequence in search.archive} <= set(scanned)
    assert search.quota.used == 1 + len(scanned) * 12 * 11 // 2


class Recorder:
    """Stands in for the solver: the result for weights (1 - x, x) is named x."""

    def __init__(self):
        self.calls = []

    def solve(self, weights, start=None):
        place = weights[1]
        assert weights[0] == 1 - place
        self.calls.append((place, start and start[1]))
        return (place**2, 3 * (1 - place) ** 2), place


@pytest.mark.parametrize(
    ("strategy", "places", "starts"),
    [
        ("restart", [0, 0.25, 0.5, 0.75, 1], [None] * 5),
        ("two-phase", [0, 0.25, 0.5, 0.75, 1], [None, 0, 0.25, 0.5, 0.75]),
        ("double", [0, 0.5, 1, 0.75, 0.25], [None, 0, 0.5, 1, 0.75]),
        ("anytime", [0, 1, 0.5, 0.25, 0.75], [None, None, 1, 0.5, 1]),
    ],
)
def test_each_tpls_strategy_takes_its_weights_and_starts_in_order(strategy, places, starts):
    tpls.STRATEGIES[strategy](solver := Recorder(), 4)
    assert solver.calls == list(zip(places, starts, strict=True))


def test_tpls_keeps_one_result_per_sum_and_spreads_its_budget(search):
    solver = scalarizations.Scalarizations(search, 4)
    for number, place in enumerate((0, 0.1, 0.5, 1), 1):
        solver.solve(tpls.weights_at(place))
        assert len(search.archive) <= number
        assert 25_000 * number <= search.quota.used < 25_000 * number + 3000


def test_neh_starts_from_wslack_only_where_tardiness_has_weight():
    instance = Instance([[5], [1], [3]], due=[9, 8, 1], weights=[1, 5, 1])
    search = LocalSearch(instance.shop, (Objective.MAKESPAN, Objective.WEIGHTED_TARDINESS))
    solver = scalarizations.Scalarizations(search, 1)
    assert solver.initial_order((1, 0)) == (0, 2, 1)
    assert solver.initial_order((0.5, 0.5)) == (2, 0, 1)  # slacks 4, 35, -2; then 1, 20


def test_the_component_wise_step_visits_only_the_entries_that_it_began_with(search):
    visit(search.evaluator, search.random_sequence())
    one_visit, before = search.quota.used, search.archive.values()
    component_wise_step(search)
    assert search.quota.used == one_visit * (1 + len(before))
    assert search.archive.values() != before


@pytest.mark.parametrize("algorithm", [pls, tpls_pls])
def test_pls_ends_by_itself_with_every_entry_explored(search, algorithm):
    algorithm(search)
    assert not search.spent()
    assert search.archive.unexplored(search.random) is None


def test_order_crossover_on_the_textbook_example():
    keeper, donor = (1, 2, 3, 4, 5, 6, 7, 8, 9), (4, 5, 2, 1, 8, 7, 6, 9, 3)
    assert ga.order_crossover(keeper, donor, 3, 7) == (2, 1, 8, 4, 5, 6, 7, 9, 3)
    assert ga.order_crossover(donor, keeper, 3, 7) == (3, 4, 5, 1, 8, 7, 6, 9, 2)


def test_on_one_machine_the_seeds_are_optimal_for_their_objectives():
    instance = random_instance(2, 6, 1)
    smith, jackson = ga.seeds(LocalSearch(instance.shop, ONE_MACHINE))
    ideal = tuple(map(min, zip(*exhaustive(instance, ONE_MACHINE), strict=True)))
    assert (smith[0][0], jackson[0][1]) == ideal


def test_selection_keeps_the_elite_and_the_best_in_each_objective(search):
    pool = [search.evaluate(search.random_sequence()) for _ in range(300)]
    chosen = ga.select(search, pool)
    assert len(chosen) == len(search.archive) + ga.BEYOND_ELITE
    assert set(search.archive) <= set(chosen) <= set(pool)
    for index in (0, 1):
        assert set(sorted(pool, key=lambda entry: entry[0][index])[:3]) <= set(chosen)


def test_a_tournament_goes_to_the_dominant_and_else_to_the_less_crowded(search):
    left, right, worse = ((0, 90), (0,)), ((90, 0), (1,)), ((95, 5), (2,))
    for entry in (left, right):
        search.archive.add(*entry)
    assert ga.select(search, [right, worse]).count(worse) == 2  # once for each objective's best
    chosen = ga.select(search, [left, right])
    assert chosen.count(left) == chosen.count(right)


def test_no_elite_sequence_is_searched_twice(search):
    entry = search.evaluate(search.random_sequence())
    searched = ga.search_elite(search, set())
    assert searched == {entry[1]}
    assert search.quota.used == 1 + 12 * 11 // 2
    ga.search_elite(search, {sequence for _, sequence in search.archive})
    assert search.quota.used == 1 + 12 * 11 // 2


def test_the_genetic_algorithm_finds_a_one_machine_front_whole():
    instance = Instance([[p] for p in (9, 7, 6, 4, 3, 2, 1)], due=[5, 8, 10, 14, 17, 21, 26])
    ga.ga(search := LocalSearch(instance.shop, ONE_MACHINE, evaluations=8000))
    assert search.archive.values() == list(exhaustive_front(instance, ONE_MACHINE))


def test_greedy_ants_take_the_shortest_job_until_a_trail_says_otherwise(search, monkeypatch):
    monkeypatch.setattr(acs_vns, "GREED", 1.0)
    colony = acs_vns.Colony(search)
    work = [sum(search.shop.times[job]) for job in colony.tour()[1:]]
    assert work == sorted(work)
    colony.reinforce(range(12), deposit=100)
    tour = colony.tour()
    assert tour[: 12 - tour[0]] == tuple(range(tour[0], 12))


def test_trails_follow_the_global_and_the_local_rule(search):
    colony = acs_vns.Colony(search)
    colony.reinforce(range(12), deposit=100)
    raised = 0.8 * 0.1 + 0.2 * 100
    used = set(pairwise(colony.tour()))
    assert used & set(pairwise(range(12)))
    for job in range(11):
        expected = 0.8 * raised + 0.2 * 0.1 if (job, job + 1) in used else raised
        assert colony.trails[job] == {job + 1: pytest.approx(expected)}


def test_vns_goes_back_to_insertion_after_each_gain(search, monkeypatch):
    monkeypatch.setattr(acs_vns, "TRIES", 1)

    class Goal:
        def __init__(self):
            self.calls, self.costs = [], iter([9, 7, 7, 8, 7])

        def descend(self, sequence, reach=0):
            self.calls.append({0: "insertion", 1: "adjacent"}.get(reach, "exchange"))
            return next(self.costs), sequence

    assert acs_vns.vns(search, goal := Goal(), (8, tuple(range(12))))[0] == 7
    assert goal.calls == ["insertion", "exchange", "insertion", "exchange", "adjacent"]
