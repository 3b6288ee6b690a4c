"""Scheduling models that state no upper bound for their times."""

import random
from itertools import combinations, permutations

import pytest

import exactmo


@pytest.mark.parametrize("seed", range(8))
def test_big_m_models_give_the_front_of_all_orders(seed, saved):
    rng, jobs = random.Random(seed), range(4)
    times, release, due = ([rng.randint(1, most) for _ in jobs] for most in (9, 30, 25))
    rows = [
        f"C{j} >= {release[j] + times[j]}\n Cmax - C{j} >= 0\n T{j} - C{j} >= {-due[j]}"
        for j in jobs
    ]
    for i, j in combinations(jobs, 2):
        rows.append(f"C{j} - C{i} + 1000 z{i}{j} >= {times[j]}")
        rows.append(f"C{i} - C{j} - 1000 z{i}{j} >= {times[i] - 1000}")
    text = (
        "Minimize multi-objectives\n mk:\n Cmax\n late:\n T0 + 3 T1 + T2 + 5 T3\nSubject To\n "
        + "\n ".join(rows)
        + f"\nBinaries\n {' '.join(f'z{i}{j}' for i, j in combinations(jobs, 2))}\nEnd\n"
    )
    every = set()
    for order in permutations(jobs):
        end = late = 0
        for j in order:
            end = max(end, release[j]) + times[j]
            late += (1, 3, 1, 5)[j] * max(0, end - due[j])
        every.add((end, late))
    front = sorted(
        p for p in every if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in every)
    )
    assert [point.values for point in exactmo.solve(saved(text), workers=1)] == front


CHAIN = "Minimize multi-objectives\n f:\n a\n g:\n c\nSubject To\n {}\nGenerals\n a b c\nEnd\n"


def test_the_horizon_is_long_enough_for_the_longest_path(saved):
    text = CHAIN.format("a >= 5\n b - a >= 7\n 2 c - 2 b >= 5\n a - c >= -99")
    assert [point.values for point in exactmo.solve(saved(text), workers=1)] == [(5, 15)]


def test_a_variable_with_no_proven_bound_is_named_with_the_flag(saved):
    path = saved(CHAIN.format("a - 2 b >= -9\n 3 b - a >= 1\n c + a >= 2\n c - b >= 0"))
    with pytest.raises(exactmo.InputError, match="--bounds 'a<=NUMBER'"):
        exactmo.solve(path)
    front = exactmo.solve(path, bounds="*<=50, a>=1", workers=1)
    assert [point.values for point in front] == [(1, 1)]
    for bounds, message in (("d<=1", "no variable is called 'd'"), ("a=1", "write NAME<=NUMBER")):
        with pytest.raises(exactmo.InputError, match=message):
            exactmo.solve(path, bounds=bounds)
    with pytest.raises(exactmo.InputError, match="--bounds does not apply to a flow shop"):
        exactmo.solve("ta001", bounds="a<=1")
