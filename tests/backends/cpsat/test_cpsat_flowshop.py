"""The flow shop on CP-SAT, against exhaustive search and the native backend."""

import pickle
import time
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactmo
from exactmo import Control, ExactmoWarning, Infeasible, Instance, Optimal, SolverError, Stopped
from exactmo.backends.cpsat import intervals
from exactmo.backends.cpsat.flowshop import CpSatFlowShop
from exactmo.core.space import weighted
from exactmo.flowshop.objectives import Objective
from tests.doubles import ALL_METHODS, assert_honest, values
from tests.support import (
    ORDERED_PAIRS,
    PAIRS,
    exhaustive,
    exhaustive_front,
    instances,
    random_instance,
    values_of,
)

PAIR = ("makespan", "total-tardiness")


def backend_for(instance, objectives=PAIR):
    return CpSatFlowShop(instance.shop, tuple(map(Objective, objectives)))


def maximal_set(front):
    assert front.complete
    return {point.values: list(point.sequences) for point in front}


def assert_exact_unaided(instance, objectives):
    """With no heuristic incumbents, CP-SAT has to find every point and sequence itself."""
    backend, expected = backend_for(instance, objectives), exhaustive_front(instance, objectives)
    found = backend.enumerate(backend.space(), Control()).solutions
    assert [solution.values for solution in found] == list(expected)
    assert all(solution.decision in expected[solution.values] for solution in found)
    lists = backend.ties(list(expected), 1000, Control())
    assert [sorted(ties.decisions) for ties in lists] == list(expected.values())


@pytest.mark.parametrize("objectives", PAIRS, ids=",".join)
def test_cpsat_native_and_exhaustive_search_give_the_same_maximal_set(objectives):
    instance = random_instance(PAIRS.index(objectives), jobs=6, machines=3, longest=9)
    for backend in ("cpsat", "native"):
        front = exactmo.solve(instance, objectives, backend=backend, workers=1, all_schedules=True)
        assert front.stats["backend"] == backend
        assert maximal_set(front) == exhaustive_front(instance, objectives)


@given(instances(max_jobs=5, max_machines=3), st.sampled_from(ORDERED_PAIRS))
def test_zero_times_ties_early_due_dates_and_huge_times_are_exact(instance, objectives):
    assert_exact_unaided(instance, objectives)


@given(instances(), st.sampled_from(ORDERED_PAIRS))
def test_the_space_holds_every_schedule(instance, objectives):
    space = backend_for(instance, objectives).space()
    assert all(value in space for value in exhaustive(instance, objectives))


@settings(max_examples=30)
@given(instances(max_jobs=5), st.sampled_from(ORDERED_PAIRS), st.randoms(use_true_random=False))
def test_weighted_sums_under_caps_are_exact_even_past_64_bits(instance, objectives, rng):
    backend, reachable = backend_for(instance, objectives), list(exhaustive(instance, objectives))
    weights = rng.randint(0, 10 ** rng.choice((1, 6, 15))), rng.randint(1, 9)
    box = backend.space().below(1, rng.choice(reachable)[1])
    sums = [weighted(weights, value) for value in reachable if value in box]
    answer = backend.improve_on([], weights, box, Control())
    if sums:
        assert isinstance(answer, Optimal)
        assert weighted(weights, answer.solution.values) == min(sums)
    else:
        assert isinstance(answer, Infeasible)


def test_presolve_does_not_get_to_lose_a_point_with_times_of_a_hundred_billion():
    times = [[99_889_514_770], [86_046_003_266], [0]]
    due = [121_841_277_959, 264_093_779_242, 160_689_858_230]
    assert_exact_unaided(Instance(times, due), ("total-flowtime", "max-tardiness"))


def test_a_job_keeps_its_turn_on_a_machine_where_it_takes_no_time():
    # If the second job could slip through the busy middle machine, (12, 15) would be reachable.
    instance = Instance([[1, 10, 1], [1, 0, 1], [0, 0, 0], [0, 0, 0], [0, 0, 0]])
    assert_exact_unaided(instance, ("makespan", "total-flowtime"))


@pytest.mark.parametrize("method", ALL_METHODS)
def test_every_method_runs_on_two_workers(method):
    instance = random_instance(10, jobs=6, machines=3)
    front = exactmo.solve(instance, PAIR, backend="cpsat", method=method, workers=2)
    assert front.complete
    assert values(front) == list(exhaustive_front(instance, PAIR))
    assert len(front) > 3


def test_optimize_and_certify_run_on_it_with_decimal_times_and_caps():
    """CP-SAT would truncate a fractional bound; it only ever sees scaled whole numbers."""
    whole = random_instance(3, jobs=6, machines=3)
    tenths = Instance([[t / 10 for t in row] for row in whole.times], [d / 10 for d in whole.due])
    front = list(exhaustive_front(whole, PAIR))
    cap = {"total-tardiness": (front[1][1] * 10 - 1) / 100}
    best = exactmo.optimize(tenths, "makespan", at_most=cap, backend="cpsat", workers=1)
    assert [value * 10 for value in best[0].values] == list(front[2])
    assert exactmo.certify(whole, front, backend="cpsat", workers=1).verdict == "certified"
    assert exactmo.certify(whole, front[1:], backend="cpsat", workers=1).verdict == "refuted"


def test_listing_is_whole_on_several_threads_and_says_where_it_is_cut():
    twins = Instance([[2, 3]] * 5, due=[9] * 5)
    backend, points = backend_for(twins), list(exhaustive_front(twins, PAIR))
    for limit in (119, 120):
        (ties,) = backend.ties(points, limit, Control(threads=4))
        assert len(set(ties.decisions) & set(permutations(range(5)))) == limit
        assert ties.truncated == (limit < 120)


def test_a_schedule_is_re_evaluated_and_a_false_value_is_an_error(monkeypatch):
    monkeypatch.setattr(intervals, "sequence_of", lambda assignment, jobs: tuple(range(jobs)))
    backend = backend_for(random_instance(3, jobs=5, machines=3))
    with pytest.raises(SolverError, match="CP-SAT gave"):
        backend.enumerate(backend.space(), Control())


def test_listing_the_ties_of_a_dominated_point_is_an_error():
    instance = random_instance(3, jobs=4, machines=2)
    with pytest.raises(SolverError, match="beats it"):
        backend_for(instance).ties([max(exhaustive(instance, PAIR))], 100, Control())


def test_a_used_backend_can_be_pickled():
    backend = backend_for(random_instance(3, jobs=4, machines=2))
    answer = backend.enumerate(backend.space(), Control())
    assert pickle.loads(pickle.dumps(backend)).enumerate(backend.space(), Control()) == answer


def test_a_stop_while_the_model_is_built_leaves_no_half_model_behind():
    class Impatient(Control):
        polls = 0

        def should_stop(self):
            self.polls += 1
            return self.polls > 3

    instance = random_instance(3, jobs=5, machines=3)
    backend = backend_for(instance)
    assert backend.enumerate(backend.space(), Impatient()) == Stopped()
    found = backend.enumerate(backend.space(), Control()).solutions
    assert [solution.values for solution in found] == list(exhaustive_front(instance, PAIR))


def test_a_run_stopped_by_its_time_limit_is_honest():
    instance = random_instance(1, jobs=7, machines=4)
    front = exactmo.solve(instance, PAIR, backend="cpsat", workers=1, time_limit=0.1)
    assert_honest(front, exhaustive(instance, PAIR))


def test_twenty_jobs_are_out_of_reach_and_twelve_are_not():
    assert backend_for(random_instance(1, jobs=20, machines=5)).out_of_reach()
    assert not backend_for(random_instance(1, jobs=12, machines=5)).out_of_reach()


def test_an_instance_too_large_to_model_spends_its_time_on_valid_schedules():
    instance = random_instance(1, jobs=500, machines=20)
    began = time.monotonic()
    front = exactmo.solve(instance, PAIR, backend="cpsat", workers=1, time_limit=0.5)
    assert time.monotonic() - began >= 0.5
    assert (front.status, front.stats["reason"]) == ("partial", "time limit")
    assert values(front) == [values_of(instance, point.sequence, PAIR) for point in front] != []


def test_without_a_time_limit_it_says_that_it_is_too_large_and_ends():
    instance = random_instance(1, jobs=120, machines=10)
    with pytest.warns(ExactmoWarning, match="too many for the backend cpsat"):
        best = exactmo.optimize(instance, "makespan", backend="cpsat", workers=1)
    assert (best.status, len(best)) == ("partial", 1)
