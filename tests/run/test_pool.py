"""The pool: order, errors, dying workers, and the places that it must work in."""

import multiprocessing
import os
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import exactmo
from exactmo.run.executors import Lost, count_workers, ordered_map
from tests.doubles import (
    CLOUD,
    FRONT,
    Dying,
    assert_honest,
    has_ended,
    script,
    table,
    values,
    wait_until,
)
from tests.support import TableBackend, random_instance


def solve_in_pool():
    return values(exactmo.solve(TableBackend(table(CLOUD)), method="tpm", workers=2))


def test_the_map_keeps_order_runs_closures_elsewhere_and_leaves_no_process():
    offset = 100
    results = ordered_map(lambda item, _: (item + offset, os.getpid()), range(20), workers=3)
    assert [number for number, _ in results] == list(range(100, 120))
    assert len({pid for _, pid in results} - {os.getpid()}) == 3
    assert not any(psutil.pid_exists(pid) for _, pid in results)


def test_an_item_that_is_stopped_before_its_turn_is_lost():
    def control(item):
        return exactmo.Control(deadline=0 if item == 1 else None)

    first, second, third = ordered_map(lambda item, _: item, range(3), 2, control)
    assert (first, third) == (0, 2)
    assert isinstance(second, Lost)


def test_a_workers_error_is_raised_with_its_traceback():
    def divide(item, control):
        return 1 / item

    with pytest.raises(ZeroDivisionError) as caught:
        ordered_map(divide, [1, 0], workers=2)
    assert "divide" in caught.value.__notes__[0]


def test_what_cannot_travel_back_is_reported_rather_than_awaited():
    class LocalError(Exception):
        pass

    def fail(item, control):
        raise LocalError("why")

    with pytest.raises(exactmo.SolverError, match="LocalError: why"):
        ordered_map(fail, [1, 2], workers=2)
    with pytest.raises(exactmo.SolverError, match="cannot send"):
        ordered_map(lambda *_: fail, [1, 2], workers=2)


def test_the_cell_of_a_killed_worker_is_solved_again(tmp_path):
    front = exactmo.solve(Dying(table(CLOUD), tmp_path, deaths=2), method="ppm", workers=2)
    assert len(list(tmp_path.iterdir())) == 2
    assert front.complete
    assert values(front) == FRONT


def test_workers_that_keep_dying_end_the_run_as_partial(tmp_path):
    front = exactmo.solve(Dying(table(CLOUD), tmp_path, deaths=99), method="ppm", workers=2)
    assert front.status == "partial"
    assert "died 3 times" in front.stats["reason"]
    assert_honest(front, CLOUD)


def test_a_failing_fork_ends_the_run_as_partial(monkeypatch):
    def fork():
        raise OSError(11, "Resource temporarily unavailable")

    monkeypatch.setattr(os, "fork", fork)
    front = exactmo.solve(TableBackend(table(CLOUD)), method="ppm", workers=2)
    assert "no worker could be started" in front.stats["reason"]


def test_workers_die_with_a_killed_parent():
    parent = script("""
        import exactmo
        from tests.doubles import CLOUD, Endless, table
        exactmo.solve(Endless(table(CLOUD), deaf=True), method="ppm", workers=2)
    """)
    wait_until(lambda: len(psutil.Process(parent.pid).children()) == 2)
    workers = psutil.Process(parent.pid).children()
    parent.kill()
    wait_until(lambda: all(map(has_ended, workers)))
    assert parent.communicate() == ("", "")


def test_it_works_from_several_threads_at_once():
    with ThreadPoolExecutor(3) as threads:
        fronts = [threads.submit(solve_in_pool) for _ in range(3)]
        assert [front.result(60) for front in fronts] == [FRONT] * 3


def test_it_works_inside_another_pools_worker():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(solve_in_pool).get(60) == FRONT


def test_it_works_where_there_is_no_fork(monkeypatch):
    monkeypatch.delattr(os, "fork")
    assert solve_in_pool() == FRONT


def test_it_works_after_cpsat_has_run_in_the_parent():
    instance = random_instance(1, 5, 2)
    alone = exactmo.solve(instance, backend="cpsat", method="epsilon", workers=2)
    pooled = exactmo.solve(instance, backend="cpsat", method="ppm", workers=2, time_limit=60)
    assert pooled.complete
    assert values(pooled) == values(alone)


@pytest.mark.parametrize("workers", [0, -1, 1.5, "2", 10**6])
def test_a_bad_worker_count_is_refused(workers):
    with pytest.raises(exactmo.InputError, match="workers"):
        count_workers(workers)
