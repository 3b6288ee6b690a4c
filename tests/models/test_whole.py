"""Decimals, missing bounds and continuous variables, against exhaustive search."""

import random
from decimal import Decimal
from fractions import Fraction
from itertools import product
from math import inf

import pytest

import exactmo
from exactmo import InputError
from exactmo.backends.cpsat.model_file import ModelFile
from exactmo.models.linear import LinearModel, LinearObjective, Row, Variable
from tests.doubles import values

HALVES = [Fraction(number, 2) for number in (-4, -2, -2, -1, 0, 0, 1, 2, 2, 4)]


def random_model(rng):
    """Three variables, of which some are continuous, semi-continuous or lack a bound."""

    def terms():
        return {index: rng.choice(HALVES) for index in range(3)}

    variables = []
    for index in range(3):
        lower, upper = rng.choice([(0, 2), (1, 2), (-1, 1), (0, inf), (-inf, 1), (-inf, inf)])
        variables.append(
            Variable(f"x{index}", lower, upper, rng.random() < 0.7, rng.random() < 0.2)
        )
    rows = []
    for number in range(rng.randint(1, 4)):
        side = rng.choice(HALVES)
        limits = rng.choice([(side, side), (-inf, side), (side, inf), (side, side + 2)])
        rows.append(Row(f"r{number}", terms(), *limits))
    goals = [
        LinearObjective(name, terms(), rng.choice(HALVES), rng.random() < 0.5) for name in "ab"
    ]
    return LinearModel("random", variables, rows, goals)


def is_solution(model, x):
    for variable, value in zip(model.variables, x, strict=True):
        if not (variable.lower <= value <= variable.upper or (variable.semi and value == 0)):
            return False
    return all(
        row.lower <= sum(a * x[i] for i, a in row.terms.items()) <= row.upper for row in model.rows
    )


def costs(model, x):
    sums = (goal.constant + sum(a * x[i] for i, a in goal.terms.items()) for goal in model.goals)
    return [-s if goal.maximize else s for s, goal in zip(sums, model.goals, strict=True)]


def check_against_a_sample(model, steps=3, reach=3):
    """Each point is reached, and nothing on a grid of thirds beats the front. False if refused."""
    try:
        front = exactmo.solve(ModelFile(model), workers=1)
    except InputError as error:
        assert "the variable x" in str(error)
        return False
    reached = []
    for point in front:
        x = list(map(Fraction, point.variables.values()))
        assert is_solution(model, x)
        assert all(
            v.denominator == 1 for v, each in zip(x, model.variables, strict=True) if each.integer
        )
        reached.append(costs(model, x))
        assert list(map(abs, reached[-1])) == [abs(Fraction(value)) for value in point.values]
    fine = [Fraction(n, steps) for n in range(-reach * steps, reach * steps + 1)]
    ranges = [range(-reach, reach + 1) if each.integer else fine for each in model.variables]
    for x in product(*ranges):
        if is_solution(model, x):
            first, second = costs(model, x)
            assert any(a <= first and b <= second for a, b in reached)
    return True


def test_whatever_is_accepted_has_the_front_of_the_stated_model():
    assert sum(check_against_a_sample(random_model(random.Random(s))) for s in range(80)) > 30


def front_of(saved, goals, rest, **options):
    return exactmo.solve(saved(f"Minimize\n{goals}\nst\n{rest}\nEnd"), workers=1, **options)


def test_a_bound_that_takes_two_rows_is_derived(saved):
    front = front_of(saved, "a: -x\nb: y", "x - y <= 1\n3 y - x <= 4\nGeneral\nx y")
    assert values(front) == [(-3, 2), (-2, 1), (-1, 0)]


def test_what_no_objective_wants_more_of_needs_no_bound(saved):
    front = front_of(saved, "a: 1.5 x\nb: y", "2 x + 3 y >= 7\nGeneral\nx y")
    assert values(front) == [(0, 3), (Decimal("1.5"), 2), (3, 1), (6, 0)]


def test_continuous_maxima_deviations_and_start_times_are_exact(saved):
    rows = "top - 1.25 x >= 0\ntop + 0.5 x >= 1.1\nx + under - over = 1.75\n"
    rest = f"{rows}late - start >= 0.3\nstart - x >= 0\nBounds\nx <= 3\nstart <= 9\nGeneral\nx"
    front = front_of(saved, "a: top + late\nb: under + over", rest)
    expected = [("1.4", "1.75"), ("2.55", "0.75"), ("4.8", "0.25")]
    assert values(front) == [tuple(map(Decimal, point)) for point in expected]
    assert (front[1].value("top"), front[1].variables["under"]) == (1.25, 0.75)


def test_bounds_that_contradict_each_other_give_an_empty_front(saved):
    front = front_of(saved, "a: x\nb: -y", "x <= -1\nGeneral\nx y")
    assert (front.complete, len(front)) == (True, 0)


@pytest.mark.parametrize(
    ("goals", "rest", "message"),
    [
        ("a: x\nb: -x", "x <= 1", "x is continuous.*b wants it high and a wants it low.*segments"),
        ("a: x\nb: y", "mix: x + y >= 1", "x is continuous.*mix ties it to y"),
        ("a: x\nb: -n", "third: 3 x - n >= 0\nBinary\nn", "x is continuous.*third.*endless"),
        ("a: -x\nb: y", "x - y <= 1\nGeneral\nx y", "variable x has no upper bound"),
        ("a: x\nb: y", "x - y <= 1\nBounds\nx free\nGeneral\nx y", "variable x has no lower"),
        ("a: x\nb: y", "wide: 1e-19 x + y <= 1\nBinary\nx y", "constraint wide could reach"),
        ("a: 1e-19 x + y\nb: y", "Binary\nx y", "objective a could reach.*--round-to"),
    ],
)
def test_what_cannot_be_exact_is_refused_by_name(saved, goals, rest, message):
    with pytest.raises(InputError, match=message):
        front_of(saved, goals, rest)


def test_endlessly_many_solutions_are_not_listed(saved):
    rest = "idle - x >= 0\nBinary\nx"
    with pytest.raises(InputError, match=r"cannot list .* the variable idle"):
        front_of(saved, "a: x\nb: -x", rest, all_schedules=True)
    front = front_of(saved, "a: x + idle\nb: -x", rest, all_schedules=True)
    assert [point.sequences for point in front] == [((0, 0),), ((1, 1),)]
