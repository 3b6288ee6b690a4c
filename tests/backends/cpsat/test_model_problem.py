"""Users' own models, against exhaustive search and published knapsack fronts."""

import pickle
import random
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ortools.sat.python import cp_model

import exactmo
from exactmo import InputError, ModelProblem
from exactmo.backends.cpsat.model_backend import ModelBackend
from scripts.benchmarks.knapsack import published_front, read_knapsack
from tests.doubles import ALL_METHODS, values
from tests.support import pareto

SENSES = list(product((False, True), repeat=2))


def dot(factors, terms):
    return sum(factor * term for factor, term in zip(factors, terms, strict=True))


def random_model(seed, top):
    """A model with enforced rows and holed domains, and every solution by its values."""
    rng, model = random.Random(seed), cp_model.CpModel()
    domains = [[0, 1]] * 4 + [[-1, 0, 1, 2], [-3, 0, 7]]
    x = [model.new_int_var_from_domain(cp_model.Domain.from_values(d), "") for d in domains]
    first, second, *rows = ([rng.randint(-top, top) for _ in x] for _ in range(4))
    model.add(dot(rows[0], x) <= top)
    model.add(dot(rows[1], x) <= 0).only_enforce_if(x[0])
    model.add_at_most_one(x[:3])
    table = defaultdict(list)
    for v in product(*domains):
        if dot(rows[0], v) <= top and (dot(rows[1], v) <= 0 or not v[0]) and sum(v[:3]) <= 1:
            table[dot(first, v) - 5, dot(second, v) + 3 * (1 - v[3])].append(v)
    return model, (dot(first, x) - 5, dot(second, x) + 3 * ~x[3]), table


def expected_front(table, senses=(False, False)):
    def turn(value):
        return tuple(-v if maximized else v for v, maximized in zip(value, senses, strict=True))

    return sorted(map(turn, pareto(map(turn, table))))


def line(length=3):
    """x + y >= length, so minimising both gives the points along a line."""
    model = cp_model.CpModel()
    x, y = model.new_int_var(0, length, "x"), model.new_int_var(0, length, "y")
    model.add(x + y >= length)
    return model, x, y


LINE = [(0, 3), (1, 2), (2, 1), (3, 0)]


def front_of(*arguments, **keywords):
    front = exactmo.solve(ModelProblem(*arguments, **keywords), workers=1)
    assert front.complete
    return front


@settings(max_examples=40)
@given(
    st.integers(0, 10**6),
    st.sampled_from([2, 100, 10**7, 10**10, 10**15]),
    st.sampled_from(SENSES),
    st.sampled_from(ALL_METHODS),
)
def test_every_method_and_sense_gives_every_efficient_solution(seed, top, senses, method):
    model, objectives, table = random_model(seed, top)
    problem = ModelProblem(model, objectives, senses)
    front = exactmo.solve(problem, method=method, workers=1, all_schedules=True)
    assert front.complete
    assert values(front) == expected_front(table, senses)
    for point in front:
        assert list(point.sequences) == table[point.values]
        assert tuple(map(point.value, objectives)) == point.values


@pytest.mark.parametrize("method", ["ppm", "tpm", "epsilon"])
def test_the_smallest_published_knapsack_front(shared_data, method):
    path = shared_data / "knapsack" / "2KP50-92.dat"
    front = exactmo.solve(read_knapsack(path), method=method, workers=1)
    assert values(front) == published_front(path)


def test_a_published_knapsack_front_on_the_pool(shared_data):
    path = shared_data / "knapsack" / "2KP50-11.dat"
    front = exactmo.solve(read_knapsack(path), method="ppm", workers=2)
    assert values(front) == published_front(path)
    efficient = [row.split()[2] for row in path.with_suffix(".max").read_text().splitlines()]
    assert all("".join(map(str, point.sequence)) in efficient for point in front)


@pytest.mark.parametrize("method", ["tpm", "epsilon"])
def test_values_that_a_double_cannot_tell_apart_stay_apart(method):
    model, x, y = line()
    big = model.new_int_var(2**59, 2**59 + 3, "big")
    model.add(big == x + 2**59)
    front = exactmo.solve(ModelProblem(model, (big, y - 2**60)), method=method, workers=1)
    assert values(front) == [(x + 2**59, y - 2**60) for x, y in LINE]


@pytest.mark.parametrize(
    ("weight", "presolved"), [(2**27, True), (2**29, False), (2**40, False)], ids=str
)
def test_presolve_is_only_used_while_every_sum_is_small(weight, presolved):
    model, x, y = line()
    model.add(weight * x + (weight + 1) * y >= 1)
    backend = ModelProblem(model, (x, y)).problem().backend
    assert backend.formulate(exactmo.Control()).modest == presolved


def test_an_infeasible_model_has_an_empty_complete_front():
    model, x, y = line()
    model.add(x + y < 0)
    assert front_of(model, (x, y)).values.shape == (0, 2)


def test_constants_and_negated_booleans_are_objectives_and_values():
    model, x, y = line()
    flag = model.new_bool_var("flag")
    model.add(x == 3).only_enforce_if(flag)
    assert values(front_of(model, (7, x - x))) == [(7, 0)]
    low, high = front_of(model, (x, ~flag))
    assert (low.values, high.values) == ((0, 1), (3, 0))
    assert [low.value(e) for e in (flag, ~flag, 2 * y - 4 * ~flag + 1, 9)] == [0, 1, 3, 9]
    assert values(front_of(cp_model.CpModel(), (1, -2))) == [(1, -2)]


def test_decimal_coefficients_are_scaled_exactly_and_come_back_in_the_users_units():
    model, x, y = line()
    cost, gain = 4.35 * x + 0.1 * x + 0.2 * x + 0.005, {y: Decimal("-1.25"), 1: Fraction(1, 2)}
    front = front_of(model, (cost, gain), (False, True))
    expected = [(Decimal("4.65") * a + Decimal("0.005"), 0.5 - 1.25 * b) for a, b in LINE]
    assert values(front) == expected
    assert [(point.value(cost), point.value(gain)) for point in front] == expected


def test_objectives_are_picked_by_name_or_number_and_variables_keep_their_names():
    model, x, y = line()
    model.new_int_var(4, 4, ""), model.new_int_var(5, 5, "y")
    problem = ModelProblem(model, (x, x + y, y), names=("a", "b", "c"))
    front = exactmo.solve(problem, "c,1", workers=1)
    assert (front.objectives, values(front)) == (("c", "a"), LINE)
    assert front[0].variables == {"x": 3, "y#1": 0, "x#2": 4, "y#3": 5}
    assert values(exactmo.solve(problem, "max:x,max:c", workers=1)) == [(3, 3)]


def test_each_solution_of_a_point_has_its_values():
    model, x, y = line()
    free = model.new_int_var(5, 7, "free")
    problem = ModelProblem(model, (x, y), names=("cost", "risk"))
    front = exactmo.solve(problem, workers=1, all_schedules=True)
    assert front.objectives == ("cost", "risk")
    assert [front[0].value(free, solution) for solution in range(3)] == [5, 6, 7]
    assert all(
        point.truncated for point in exactmo.solve(problem, max_schedules=2, all_schedules=True)
    )


def test_the_model_is_untouched_its_objective_ignored_and_its_assumptions_kept():
    model, x, y = line()
    flag = model.new_bool_var("flag")
    model.add(x >= 1).only_enforce_if(~flag)
    model.add_assumption(~flag)
    model.add_hint(x, 0)
    model.maximize(0.5 * x)
    before = str(model)
    problem = ModelProblem(model, (x, y))
    assert values(exactmo.solve(problem, workers=1)) == LINE[1:]
    assert str(model) == before
    model.add(x == 3)
    assert values(exactmo.solve(problem, workers=1)) == LINE[1:]


def test_the_problem_its_backend_and_its_front_can_be_pickled():
    model, x, y = line()
    model.name = 'größe "1"\n'
    problem = pickle.loads(pickle.dumps(ModelProblem(model, (x, y))))
    backend = pickle.loads(pickle.dumps(problem.problem().backend))
    assert values(exactmo.solve(backend, workers=1)) == LINE
    front = pickle.loads(pickle.dumps(exactmo.solve(problem, workers=1)))
    assert [point.value(x) for point in front] == [0, 1, 2, 3]


def test_the_digest_follows_the_mathematics_and_not_names_or_hints():
    def digest(*arguments):
        return ModelProblem(*arguments).problem().source.sha256

    model, x, y = line()
    first = digest(model, (x, y))
    assert first[:16] == "1c2ad61b6e3f26c2"  # checkpoints depend on it
    model.name, x.name = "other", "z"
    model.add_hint(x, 1)
    assert digest(model, (x, y)) == first
    others = [(model, (y, x)), (model, (x, y + 1)), (model, (-x, -y), True), (line(4)[0], (y, y))]
    assert len({first, *(digest(*arguments) for arguments in others)}) == 5


def test_a_resumed_sweep_does_not_search_again_for_the_points_it_has_passed(tmp_path, monkeypatch):
    model, x, y = line(30)
    problem, searches, real = ModelProblem(model, (x, y)), [], ModelBackend.improve_on
    monkeypatch.setattr("exactmo.run.state.RunState.wants_snapshot", lambda run: True)

    def interrupted_once(*arguments):
        searches.append(arguments)
        if len(searches) == 20:
            raise KeyboardInterrupt
        return real(*arguments)

    monkeypatch.setattr(ModelBackend, "improve_on", interrupted_once)
    with pytest.raises(exactmo.Interrupted):
        exactmo.solve(problem, workers=1, checkpoint=tmp_path / "run")
    front = exactmo.solve(problem, workers=1, checkpoint=tmp_path / "run")
    assert front.complete
    assert [(point.value(x), point.value(y)) for point in front] == [(k, 30 - k) for k in range(31)]
    assert len(searches) < 40


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (lambda m, x, y: (m, (x * (1 / 3), y)), "f1: 0.333.* has more than 9 decimal places"),
        (lambda m, x, y: (m, (x, {y: Fraction(1, 3)})), "f2 has a coefficient with endless"),
        (lambda m, x, y: (m, (x, y + float("nan"))), "f2: nan is not a finite"),
        (lambda m, x, y: (m, (x, x <= y)), "not BoundedLinearExpression"),
        (lambda m, x, y: (m, x), "objectives must be a pair"),
        (lambda m, x, y: (m, (x, y), "no"), "maximize must be"),
        (lambda m, x, y: (m, (x, y), [True]), "maximize must be"),
        (lambda m, x, y: ("model", (x, y)), "must be a CpModel"),
        (lambda m, x, y: (m, (x, cp_model.CpModel().new_bool_var("z"))), "no variable of this"),
        (lambda m, x, y: (m, (x, 2**60 * y)), "could reach"),
        (lambda m, x, y: (m, (x, sum([2**62 * y] * 4))), "overflows"),
        (lambda m, x, y: (m, (x, m.new_int_var(2, 1, "none"))), "model is invalid"),
    ],
)
def test_bad_input_gets_one_clear_line(arguments, message):
    with pytest.raises(InputError, match=message) as caught:
        ModelProblem(*arguments(*line()))
    assert "\n" not in str(caught.value)


def test_a_variable_added_after_the_problem_was_made_has_no_value():
    model, x, y = line()
    point = front_of(model, (x, y))[0]
    with pytest.raises(InputError, match=r"late.* is no variable of this problem"):
        point.value(model.new_bool_var("late"))
