"""``exactmo.solve`` on flow shops, against exhaustive search and published fronts."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactmo
from exactmo import Backend, InputError, Instance, Stopped, Ties
from exactmo.run import state
from tests.doubles import ALL_METHODS, CLOUD, FRONT, assert_honest, script, table, values
from tests.support import (
    ORDERED_PAIRS,
    TableBackend,
    exhaustive,
    exhaustive_front,
    instances,
    random_instance,
    values_of,
)

every_method = pytest.mark.parametrize("method", ALL_METHODS)


def assert_maximal_set(instance, objectives, **keywords):
    front = exactmo.solve(instance, objectives, all_schedules=True, **keywords)
    assert front.complete
    assert {p.values: list(p.sequences) for p in front} == exhaustive_front(instance, objectives)
    assert not any(point.truncated for point in front)
    assert_honest(front, exhaustive(instance, objectives))


@pytest.mark.parametrize("objectives", ORDERED_PAIRS, ids=",".join)
@settings(max_examples=3)
@given(instance=instances())
def test_every_method_gives_the_maximal_set_for_every_pair(objectives, instance):
    for method in ALL_METHODS:
        assert_maximal_set(instance, objectives, method=method, workers=1)


@every_method
@settings(max_examples=6)
@given(instances(), st.sampled_from(ORDERED_PAIRS), st.integers(2, 4))
def test_every_worker_count_gives_the_maximal_set(method, instance, objectives, workers):
    assert_maximal_set(instance, objectives, method=method, workers=workers)


@every_method
def test_the_native_search_stopped_at_every_possible_step_is_honest(method, monkeypatch):
    """It stops at the k-th time that anything asks whether to stop."""
    instance, objectives = random_instance(5, 5, 3), ("total-flowtime", "max-tardiness")
    reached = exhaustive(instance, objectives)
    asked = state.RunState.should_stop

    def should_stop(run):
        if next(countdown, None) is None:
            run.stop("counted out")
        return asked(run)

    monkeypatch.setattr(state.RunState, "should_stop", should_stop)
    for k in range(5000):
        countdown = iter(range(k))
        front = exactmo.solve(instance, objectives, method=method, workers=1)
        assert_honest(front, reached)
        if front.complete:
            break
    assert front.complete
    assert k >= 3


@every_method
@pytest.mark.parametrize(("name", "supported"), [("ta_20_5_01", 3), ("ta_20_5_02", 2)])
def test_the_papers_fronts(shared_data, method, name, supported):
    lines = (shared_data / "fronts" / f"{name}.txt").read_text().splitlines()
    known = [tuple(map(int, line.split())) for line in lines]
    path = shared_data / "instances" / "basseur" / f"{name}.txt"
    front = exactmo.solve(path, method=method, all_schedules=method == "auto")
    assert front.complete
    assert values(front) == [row[:2] for row in known]
    assert sum(point.supported for point in front) == supported
    if method == "auto":
        assert [len(point.sequences) for point in front] == [row[2] for row in known]


def test_astronomically_many_ties_are_cut_at_the_stated_cap():
    alike = Instance([[2, 3]] * 14)
    (point,) = exactmo.solve(alike, all_schedules=True)
    assert (len(set(point.sequences)), point.truncated) == (1000, True)
    front = exactmo.solve(alike, max_schedules=7)
    assert (len(front[0].sequences), front.stats["max_schedules"]) == (7, 7)
    assert front.complete


def test_a_stop_while_listing_schedules_keeps_the_proven_front_but_is_partial():
    class Unfinished(TableBackend):
        def ties(self, points, limit, control):
            return Stopped()

    front = exactmo.solve(Unfinished(table(CLOUD)), all_schedules=True)
    assert (front.status, values(front), front.open_boxes) == ("partial", FRONT, ())
    assert all(point.proven and point.truncated for point in front)


def test_a_list_of_schedules_with_repeats_is_an_error():
    class Repeating(TableBackend):
        def ties(self, points, limit, control):
            return [Ties((point, point)) for point in points]

    with pytest.raises(exactmo.SolverError, match="repeats"):
        exactmo.solve(Repeating(table(CLOUD)), all_schedules=True)


def test_a_backend_that_cannot_list_schedules_is_refused_before_the_search():
    class Minimal(Backend):
        def space(self):
            return exactmo.Box((0, 0), (1, 1))

        def minimize(self, weights, box, control):
            raise AssertionError("the search began")

    with pytest.raises(InputError, match="cannot list"):
        exactmo.solve(Minimal(), all_schedules=True)


def test_decimal_times_come_back_in_the_users_units():
    whole = random_instance(2, 5, 3)
    tenths = Instance(
        [[Decimal(time) / 10 for time in row] for row in whole.times],
        [Decimal(due) / 10 for due in whole.due],
    )
    expected = exhaustive_front(whole, ("makespan", "total-tardiness"))
    assert [(10 * a, 10 * b) for a, b in values(exactmo.solve(tenths))] == list(expected)


def test_the_open_boxes_of_maximised_objectives_hold_the_missing_points():
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    x, y = model.new_int_var(0, 6, "x"), model.new_int_var(0, 6, "y")
    model.add(x + y <= 6)
    problem = exactmo.ModelProblem(model, objectives=(x, y), maximize=True)
    front = exactmo.solve(problem, method="ppm", workers=1, progress=lambda e: e.proven >= 2)
    missing = {(k, 6 - k) for k in range(7)} - set(values(front))
    assert values(front) == sorted(values(front))
    assert missing
    for point in missing:
        assert any(
            all(box.lower[axis] <= point[axis] < box.upper[axis] for axis in (0, 1))
            for box in front.open_boxes
        )


def test_auto_takes_the_one_machine_algorithm_and_a_named_method_does_not():
    instance, objectives = random_instance(3, 6, 1), ("max-tardiness", "total-flowtime")
    auto, named = (exactmo.solve(instance, objectives, method=m) for m in ("auto", "sweep"))
    assert (auto.stats["backend"], named.stats["backend"]) == ("single-machine", "native")
    assert values(auto) == values(named) == list(exhaustive_front(instance, objectives))


def test_a_shop_far_too_large_gives_valid_schedules_and_real_bounds():
    instance, objectives = exactmo.read("ta111"), ("makespan", "total-flowtime")
    front = exactmo.solve(instance, time_limit=0.5)
    assert (front.status, front.stats["reason"]) == ("partial", "time limit")
    assert front.points
    assert all(values_of(instance, p.sequence, objectives) == p.values for p in front)
    busiest = max(map(sum, zip(*instance.times, strict=True)))
    assert all(box.lower[0] >= busiest for box in front.open_boxes)
    assert 0 < front.stats["gap"] < 1


def test_a_plain_solve_loads_no_heavy_library():
    run = script("""
        import sys, exactmo
        exactmo.solve("instances/small-10x5.csv")
        print([name for name in ("ortools", "numpy", "distributed", "rich") if name in sys.modules])
    """)
    assert run.communicate(timeout=60) == ("[]\n", "")


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"method": "fast"}, "unknown method 'fast'; choose from auto, ppm"),
        ({"backend": "gurobi"}, "unknown backend"),
        ({"method": "tpm", "partitions": 3}, "partitions belong to the method ppm"),
        ({"partitions": 0}, "partitions must be"),
        ({"max_schedules": 0}, "max-schedules must be"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"time_limit": "3 weeks"}, "time limit"),
        ({"memory_limit": "1M"}, "too small"),
        ({"progress": True}, "must be a function"),
        ({"backend": "cpsat", "method": "sweep", "scheduler": "unused"}, "cpsat.* cluster"),
        ({"format": "json"}, "named by output"),
    ],
)
def test_bad_keywords_are_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        exactmo.solve(random_instance(0, 3, 2), **keywords)
