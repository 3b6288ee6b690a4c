"""Models with three and four objectives, against enumeration."""

import random
from itertools import product
from operator import mul

import pytest
from ortools.sat.python import cp_model

from exactmo import InputError, ModelProblem, solve
from tests.doubles import values
from tests.support import pareto


@pytest.mark.parametrize(
    ("method", "senses", "unit"),
    [
        ("auto", (True, True, False), 1),
        ("sweep", (False, True, True, True), 1),
        ("ppm", (True, False, True), 10**15),
    ],
)
def test_a_knapsack_has_the_enumerated_front_in_its_own_signs(method, senses, unit):
    rng = random.Random(1)
    sizes, *rows = ([rng.randint(1, 9) for _ in range(5)] for _ in range(1 + len(senses)))
    rows = [[unit * profit for profit in row] for row in rows]
    model = cp_model.CpModel()
    taken = [model.new_bool_var(f"x{item}") for item in range(5)]
    model.add(sum(map(mul, sizes, taken)) <= sum(sizes) // 2)
    problem = ModelProblem(model, [sum(map(mul, row, taken)) for row in rows], senses)
    front = solve(problem, method=method, workers=2)

    signs = [-1 if sense else 1 for sense in senses]
    fitting = (x for x in product((0, 1), repeat=5) if sum(map(mul, sizes, x)) <= sum(sizes) // 2)
    reached = (tuple(map(mul, signs, (sum(map(mul, row, x)) for row in rows))) for x in fitting)
    assert front.complete
    assert values(front) == sorted(tuple(map(mul, signs, point)) for point in pareto(reached))


def test_there_is_a_name_for_each_objective():
    model = cp_model.CpModel()
    x = model.new_bool_var("x")
    with pytest.raises(InputError, match="one for each of the 3 objectives"):
        ModelProblem(model, [x, -x, x], names=["cost", "time"])


@pytest.mark.filterwarnings("ignore:.*as moip_aira does")
@pytest.mark.parametrize(("name", "points"), [("3AP05", 12), ("4AP05", 33)])
def test_a_published_assignment_front(name, points, shared_data):
    folder, count = shared_data / "models" / "moip_aira", int(name[0])
    rows = map(str.split, (folder / f"{name}.out").read_text().splitlines())
    published = [
        tuple(map(int, row)) for row in rows if len(row) == count and all(map(str.isdigit, row))
    ]
    assert len(published) == points
    assert values(solve(folder / f"{name}.lp", workers=1)) == sorted(published)
