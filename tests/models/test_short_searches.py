"""The short searches of linear models, against exhaustive search."""

import random
from itertools import product

import numpy as np
import pytest
from ortools.sat.python import cp_model

import exactmo
from exactmo import Control, Cut
from exactmo.backends.cpsat import short_searches
from exactmo.backends.cpsat.cores import Matrix
from tests.doubles import values
from tests.support import pareto


def random_problem(seed, objectives=2):
    """With its solutions, and their values."""
    rng, model = random.Random(seed), cp_model.CpModel()
    domains = [rng.choice([(0, 1), (0, 1), (0, 1), (-1, 1), (2, 3)]) for _ in range(9)]
    x = [model.new_int_var(*domain, "") for domain in domains]
    every = np.array(list(product(*(range(low, high + 1) for low, high in domains))))
    for width in rng.sample([3, 1000, 1000], 2):
        row = [rng.randint(-3, 9) for _ in x]
        sums = every @ row
        top = int(np.median(sums))
        model.add_linear_constraint(cp_model.LinearExpr.weighted_sum(x, row), top - width, top)
        every = every[(top - width <= sums) & (sums <= top)]
    costs = [[rng.randint(-20, 20) for _ in x] for _ in range(objectives)]
    goals = [cp_model.LinearExpr.weighted_sum(x, row) + 7 for row in costs]
    return exactmo.ModelProblem(model, goals), every, every @ np.array(costs).T + 7


def front_among(points):
    return pareto(set(map(tuple, points.tolist())))


@pytest.mark.parametrize("seed", range(12))
def test_fronts_are_exact(seed):
    problem, _, points = random_problem(seed, 2 + seed % 2)
    method = ["sweep", "epsilon", "ppm"][seed % 3]
    assert values(exactmo.solve(problem, method=method, workers=1)) == front_among(points)


def test_a_core_holds_every_solution_of_its_box_and_fixes_variables():
    fixed = 0
    for seed in range(20):
        problem, solutions, points = random_problem(seed)
        matrix = Matrix.of(problem.problem().backend.formulate(Control()))
        for first, second in front_among(points):
            upper = first + 1, second + 1
            core = matrix.core(matrix.relaxed(seed % 2, upper).multiples, upper)
            for solution in solutions[(points < upper).all(axis=1)]:
                assert core.expanded(solution[core.free]) == tuple(solution)
            fixed += 9 - len(core.free)
    assert fixed > 200


def test_a_bound_with_tie_breaking_weights_says_all_that_it_can_of_one_objective():
    for level, (weights, refined) in product(range(-20, 40), [((1, 0), (5, 1)), ((0, 1), (1, 5))]):
        cut = Cut((9, 4), refined, level)
        plain = short_searches.on_one_objective(weights, cut)
        for value in range(-9, 4):
            edge = (value, 3) if weights[0] else (8, value)
            assert plain.excludes(edge) == cut.excludes(edge)


def test_the_full_search_takes_over_from_short_searches_that_run_out_of_time(monkeypatch):
    monkeypatch.setattr(short_searches, "FIRST_ALLOWANCE", 0)
    problem, _, points = random_problem(0)
    assert values(exactmo.solve(problem, workers=1)) == front_among(points)


def test_under_a_time_limit_the_first_searches_span_the_front_and_bound_it():
    problem, _, points = random_problem(4)
    exact = front_among(points)
    backend, found, cuts = problem.problem().backend, [], []
    control = Control(deadline=1e12)
    control.found, control.proved = found.append, cuts.append
    backend.start(control)
    assert {exact[0], exact[-1]} < {solution.values for solution in found}
    assert any(all(cut.weights) for cut in cuts)
    assert not any(cut.excludes(point) for cut in cuts for point in exact)
