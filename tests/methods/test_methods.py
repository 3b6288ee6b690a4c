"""Every method against explicit tables, with the faults by which other solvers lost points."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactmo
from exactmo.methods import METHODS, Method
from exactmo.methods.steps import extremes
from tests.doubles import (
    ALL_METHODS,
    CLOUD,
    FRONT,
    PARALLEL_METHODS,
    Stopping,
    assert_honest,
    clouds,
    table,
    values,
)
from tests.support import TableBackend, exhaustive, pareto, random_instance

every_method = pytest.mark.parametrize("method", ALL_METHODS)


def solve(cloud, method, workers=1, **keywords):
    return exactmo.solve(TableBackend(table(cloud)), method=method, workers=workers, **keywords)


@every_method
@given(cloud=clouds)
def test_any_table_gives_its_front(method, cloud):
    front = solve(cloud, method)
    assert front.complete
    assert_honest(front, cloud)


@every_method
@pytest.mark.parametrize(
    "cloud",
    [
        pytest.param([], id="infeasible"),
        pytest.param([(3, 3), (3, 9), (9, 3)], id="equal extremes"),
        pytest.param([(0, 1), (1, 0), (0, 5), (5, 0)], id="two adjacent points"),
        pytest.param([(x, 20 - 2 * x) for x in range(11)], id="all on one hull edge"),
        pytest.param(CLOUD, id="weakly dominated values"),
        pytest.param([(10**18 + x, 10**18 - x * x) for x in range(6)], id="past float precision"),
    ],
)
def test_awkward_fronts(method, cloud):
    front = solve(cloud, method)
    assert front.complete
    assert_honest(front, cloud)


@given(clouds, st.sampled_from([1, 2, 3, 7, 5000]))
def test_ppm_takes_any_number_of_partitions_even_more_than_values(cloud, partitions):
    front = solve(cloud, "ppm", partitions=partitions)
    assert front.complete
    assert values(front) == pareto(cloud)


@pytest.mark.parametrize("method", PARALLEL_METHODS)
@settings(max_examples=8)
@given(cloud=clouds, workers=st.integers(2, 4))
def test_a_parallel_run_loses_no_point(method, cloud, workers):
    front = solve(cloud, method, workers, partitions=5 if method == "ppm" else None)
    assert front.complete
    assert_honest(front, cloud)


@every_method
@pytest.mark.parametrize("generous", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_a_stop_at_every_possible_step_is_honest(method, generous, seed):
    objectives = ("makespan", "weighted-tardiness")
    reached = exhaustive(random_instance(seed, 5, 4), objectives) if seed else table(CLOUD)
    for k in range(1000):
        front = exactmo.solve(Stopping(reached, k, generous), method=method, workers=1)
        assert_honest(front, reached)
        if front.complete:
            break
        assert front.open_boxes
    assert front.complete
    assert k >= 3


@pytest.mark.parametrize("method", PARALLEL_METHODS)
@pytest.mark.parametrize("k", range(5))
def test_a_stop_in_the_pool_is_honest(method, k):
    front = exactmo.solve(Stopping(table(CLOUD), k, True), method=method, workers=2)
    assert_honest(front, CLOUD)


def test_subproblem_counts_follow_the_paper():
    def count(cloud, method, **keywords):
        return solve(cloud, method, **keywords).stats["subproblems"]

    # Two for each point, and one that finds nothing.
    assert count(CLOUD, "epsilon") == 2 * len(FRONT) + 1
    # Two lexicographic extremes, three lexicographic splits, and the four cells between them.
    assert count(CLOUD, "ppm", partitions=4) == 4 + 6 + 4
    # Two extremes, one search for each of 2 new vertices and 3 final edges, and 3 triangles.
    convex = [(0, 30), (1, 10), (10, 1), (30, 0)]
    assert count(convex, "tpm") == 2 + 5 + 3
    # Its extremes take twice as many, but it skips the two edges whose ends differ by one.
    assert count(convex, "improved-tpm") == 4 + 3 + 3


def test_a_method_that_ends_early_cannot_pass_for_complete(monkeypatch):
    monkeypatch.setitem(METHODS, "lazy", Method(extremes))
    with pytest.raises(exactmo.SolverError, match="without closing every box"):
        solve(CLOUD, "lazy")
