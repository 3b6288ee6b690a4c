"""The examples of docs/guides/your-own-problem.md run as written and match exhaustive search."""

import random
import re
from itertools import permutations, product

import pytest

import exactmo
from tests.doubles import ALL_METHODS, values
from tests.support import ROOT, pareto


@pytest.fixture(scope="module")
def guide():
    """The names that the page's code defines."""
    names = {"__name__": "guide"}
    page = (ROOT / "docs" / "guides" / "your-own-problem.md").read_text()
    for block in re.findall(r"^```python\n(.*?)^```", page, re.DOTALL | re.MULTILINE):
        exec(block, names)
    return names


def assignment_front(first, second):
    def total(costs, order):
        return sum(row[task] for row, task in zip(costs, order, strict=True))

    orders = permutations(range(len(first)))
    return pareto({(total(first, order), total(second, order)) for order in orders})


def test_the_model_example(guide):
    def total(numbers, picks):
        return sum(number * pick for number, pick in zip(guide[numbers], picks, strict=True))

    picks = product((0, 1), repeat=len(guide["cost"]))
    reachable = {(-total("profit", p), total("risk", p)) for p in picks if total("cost", p) <= 12}
    assert values(guide["portfolios"]) == [(-a, b) for a, b in reversed(pareto(reachable))]


def test_the_pyjobshop_example(guide):
    routes, reached = guide["routes"], set()
    for order in set(permutations([0, 1, 2] * 3)):
        steps, ends, free = [iter(route) for route in routes], [0] * 3, [0] * 3
        for job in order:
            machine, time = next(steps[job])
            ends[job] = free[machine] = max(ends[job], free[machine]) + time
        reached.add((max(ends), sum(ends)))
    assert values(guide["schedules"]) == pareto(reached) and len(guide["schedules"]) > 1


def test_the_assignment_example(guide):
    assert values(guide["front"]) == assignment_front(guide["hours"], guide["euros"])


@pytest.mark.parametrize("method", ALL_METHODS)
@pytest.mark.parametrize(("seed", "size", "workers"), [(1, 1, 1), (2, 5, 1), (3, 6, 2)])
def test_the_assignment_backend_under_every_method(guide, method, seed, size, workers):
    rng = random.Random(seed)
    costs = [[[rng.randint(-5, 20) for _ in range(size)] for _ in range(size)] for _ in range(2)]
    front = exactmo.solve(guide["Assignment"](*costs), method=method, workers=workers)
    assert front.complete
    assert values(front) == assignment_front(*costs)
