"""The short searches of linear models, against exhaustive search."""

import random
from itertools import count, permutations, product

import numpy as np
import pytest
from ortools.sat.python import cp_model

import exactmo
from exactmo import Box, Control, Cut, Infeasible, Stopped
from exactmo.backends.cpsat import branch_and_bound, short_searches
from exactmo.backends.cpsat.branch_and_bound import BranchAndBound
from tests.doubles import values
from tests.support import pareto


def random_problem(seed, objectives=2, unit=1):
    """With its solutions, and their values."""
    rng, model = random.Random(seed), cp_model.CpModel()
    domains = [rng.choice([(0, 1), (0, 1), (0, 1), (-1, 1), (2, 3), (-4, -4)]) for _ in range(9)]
    x = [model.new_int_var(*domain, "") for domain in domains]
    every = np.array(list(product(*(range(low, high + 1) for low, high in domains))))
    for width in rng.sample([3, 1000, 1000], 2):
        row = [rng.randint(-3 * unit, 9 * unit) for _ in x]
        width *= unit
        sums = every @ row
        top = int(np.median(sums))
        model.add_linear_constraint(cp_model.LinearExpr.weighted_sum(x, row), top - width, top)
        every = every[(top - width <= sums) & (sums <= top)]
    bits = [i for i, domain in enumerate(domains) if domain == (0, 1)][:3]
    if seed % 3 == 0 and len(bits) == 3:
        model.add_bool_or([x[bits[0]], ~x[bits[1]], ~x[bits[1]]])
        model.add_at_most_one([~x[bits[0]], x[bits[2]]])
        first, second, third = every[:, bits].T
        every = every[(first >= second) & (first >= third)]
    costs = [[rng.randint(-20 * unit, 20 * unit) for _ in x] for _ in range(objectives)]
    goals = [cp_model.LinearExpr.weighted_sum(x, row) + 7 for row in costs]
    return exactmo.ModelProblem(model, goals), every, every @ np.array(costs).T + 7


def front_among(points):
    return pareto(set(map(tuple, points.tolist())))


@pytest.mark.parametrize("seed", range(12))
def test_fronts_are_exact(seed):
    problem, _, points = random_problem(seed, 2 + seed % 2)
    method = ["sweep", "epsilon", "ppm"][seed % 3]
    assert values(exactmo.solve(problem, method=method, workers=1)) == front_among(points)


@pytest.mark.parametrize("unit", [1, 10**6])
def test_our_branch_and_bound_finds_each_optimum_and_bounds_it_when_stopped(unit, monkeypatch):
    monkeypatch.setattr(branch_and_bound, "WORK", 1)  # a node at a time
    bounded = 0
    for seed in range(30):
        problem, solutions, points = random_problem(seed, 3, unit)
        backend, rng = problem.problem().backend, random.Random(seed)
        tree = BranchAndBound.of(backend.formulate(Control()))
        for _ in range(10 if len(points) else 0):
            weights = tuple(rng.sample([0, 0, 1, 3, 500], 3))
            upper = tuple(rng.choice(column) + rng.randint(0, 1) for column in points.T.tolist())
            box, inside = Box(backend.space().lower, upper), points[(points < upper).all(axis=1)]
            impatient, calls, most = Control(), count(), rng.randrange(6)
            impatient.should_stop = lambda calls=calls, most=most: next(calls) > most
            if isinstance(early := tree.search([], weights, box, impatient), Stopped):
                assert not any(early.cuts[0].excludes(point) for point in inside.tolist())
                bounded += early.cuts[0].excludes(box.lower)
            answer = tree.search([], weights, box, Control())
            if not len(inside):
                assert answer == Infeasible()
                continue
            assert answer.solution.values in box
            assert np.dot(answer.solution.values, weights) == (inside @ weights).min()
            assert (solutions == answer.solution.decision).all(axis=1).any()
    assert bounded > 30


def wide_shop(unit):
    """Three jobs that may each take either of two machines, with times up to 2^42."""
    rng, model, wide = random.Random(9), cp_model.CpModel(), 2**42
    times = [[rng.randint(1, 9) * unit for _ in range(2)] for _ in range(3)]
    always, machines, ends = model.new_constant(1), [[], []], []
    for job in times:
        start, size, end = (model.new_int_var(0, wide, "") for _ in range(3))
        model.new_optional_interval_var(start, size, end, always, "")
        first = model.new_bool_var("")
        for chosen, time, tasks in zip((first, ~first), job, machines, strict=True):
            model.add(size == time).only_enforce_if(chosen)
            model.add(model.new_int_var(0, wide, "") == 5).only_enforce_if(chosen)
            tasks.append(model.new_optional_interval_var(start, size, end, chosen, ""))
        ends.append(end)
    for tasks in machines:
        model.add_no_overlap(tasks)
    model.add_max_equality(makespan := model.new_int_var(0, wide, ""), ends)
    points = set()
    for order in permutations(range(3)):
        for choice in product((0, 1), repeat=3):
            clocks, total = [0, 0], 0
            for job in order:
                clocks[choice[job]] += times[job][choice[job]]
                total += (1 + 3 * job) * clocks[choice[job]]
            points.add((max(clocks), total))
    weighted = sum((1 + 3 * job) * end for job, end in enumerate(ends))
    return exactmo.ModelProblem(model, [makespan, weighted]), pareto(points)


@pytest.mark.parametrize(
    ("unit", "method"), [(1, "auto"), (1, "tpm"), (9000, "auto"), (9000, "tpm"), (10**8, "auto")]
)
def test_a_schedule_with_wide_domains_has_its_front_on_either_side_of_the_caps(unit, method):
    problem, front = wide_shop(unit)
    assert len(front) > 1
    assert values(exactmo.solve(problem, method=method, workers=1)) == front


def test_a_cap_on_either_objective_makes_such_a_schedule_modest():
    backend = wide_shop(1)[0].problem().backend
    assert not backend.formulate(Control()).modest
    for axis in range(2):
        assert backend._under(axis, 2**16, Control()).formulate(Control()).modest


def test_a_bound_with_tie_breaking_weights_says_all_that_it_can_of_one_objective():
    for level, (weights, refined) in product(range(-20, 40), [((1, 0), (5, 1)), ((0, 1), (1, 5))]):
        cut = Cut((9, 4), refined, level)
        plain = short_searches.on_one_objective(weights, cut)
        for value in range(-9, 4):
            edge = (value, 3) if weights[0] else (8, value)
            assert plain.excludes(edge) == cut.excludes(edge)


@pytest.mark.parametrize("allowance", [0, 1])
def test_cp_sat_takes_over_from_short_searches_that_run_out_of_time(allowance, monkeypatch):
    monkeypatch.setattr(short_searches, "OWN_ALLOWANCES", (0, 0))
    monkeypatch.setattr(short_searches, "FIRST_ALLOWANCE", allowance)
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
