"""The sweep with its heuristics, dives and tables, at sizes past exhaustive search."""

import json
from functools import partial
from itertools import chain, count, repeat

import pytest

import exactmo
from exactmo import Control
from exactmo.backends.native import NativeBackend
from exactmo.backends.native.task import Task
from exactmo.flowshop.objectives import Objective
from tests.backends.native.tuning import (
    ON_DEMAND,
    TABLES,
    backend_for,
    swept,
    task_for,
    tuned,
)
from tests.support import ORDERED_PAIRS, PAIRS, ROOT, exhaustive_front, random_instance

TARDINESS = (Objective.MAKESPAN, Objective.TOTAL_TARDINESS)


def values(search):
    return [solution.values for solution in search.goal.known]


@pytest.mark.parametrize("pair", [p for p in PAIRS if "weighted-tardiness" not in p], ids=",".join)
def test_tables_agree_with_bounds_on_demand_and_keep_fewer_labels(pair):
    """Seventeen jobs pass a table's sixteen lanes, and several threads fill it."""
    instance, full = random_instance(8, 17, 3), tuned(TABLES, bounds={"full_table_pays_at": 0})
    backend = backend_for(instance, pair, 16, tuned(bounds={"pays_at": 10**9}))
    known = backend.enumerate(backend.space(), Control()).solutions
    plain = swept(task_for(backend, Control(known)))
    weaker = Control(list(known[1::2]) or known, threads=2)
    assert values(swept(task_for(backend_for(instance, pair, 16, full), weaker))) == values(plain)
    tabled = backend_for(instance, pair, 16, full)
    assert swept(task_for(tabled, Control(known))).built.total() < plain.built.total()
    assert all(each.table.columns == 3 for each in tabled.kernel.bounds)


@pytest.mark.parametrize("machines", range(1, 6))
def test_a_table_may_cover_any_number_of_machines(machines):
    instance, pair = random_instance(4, 7, 5), ("makespan", "total-tardiness")
    backend = backend_for(instance, pair, 16, ON_DEMAND)
    bounds = backend.kernel.bounds[1]
    bounds.adopt(bounds.tables[machines - 1], Control())
    assert bounds.table.columns == machines
    for point in exhaustive_front(instance, pair):
        box = exactmo.Box(backend.space().lower, (point[0] + 1, point[1] + 1))
        assert [found.values for found in backend.enumerate(box, Control()).solutions] == [point]


def test_dives_find_points_before_the_last_layer(monkeypatch):
    monkeypatch.setattr(Task, "local_search", lambda self, evaluations, seed: False)
    instance = random_instance(6, 7, 4)
    without = swept(task_for(NativeBackend(instance.shop, TARDINESS)))
    eager = tuned(heuristics={"least_dive_effort": 0})
    diving = swept(task_for(NativeBackend(instance.shop, TARDINESS, eager)))
    assert values(diving) == list(exhaustive_front(instance, TARDINESS))
    assert diving.built.total() < without.built.total()


def test_an_easy_instance_builds_no_table():
    shop = exactmo.Instance(random_instance(1, 22, 2).times, due=[10**6] * 22).shop
    backend = NativeBackend(shop, TARDINESS)
    backend.start(Control(processes=2))
    assert len(backend.enumerate(backend.space(), Control()).solutions) == 1
    assert not any(bounds.table for bounds in backend.kernel.bounds)


def test_a_pool_gets_its_tables_before_it_forks_and_within_its_memory():
    backend = NativeBackend(random_instance(2, 17, 8).shop, TARDINESS)
    backend.start(Control(memory=12 << 20, processes=2))
    assert all(bounds.table for bounds in backend.kernel.bounds)
    assert sum(bounds.table.memory() for bounds in backend.kernel.bounds) < 24 << 20


def test_the_sample_snapshot_still_resumes():
    sample = json.loads((ROOT / "tests" / "samples" / "sweep-snapshot-v1.json").read_text())
    instance, reports = exactmo.Instance(sample["times"], sample["due"]), []

    class Resuming(Control):
        report = staticmethod(reports.append)

        def load_snapshot(self):
            return memoryview(bytes.fromhex(sample["snapshot"]))

    found = swept(task_for(NativeBackend(instance.shop, TARDINESS), Resuming()))
    assert values(found) == list(exhaustive_front(instance, TARDINESS))
    assert next(report for report in reports if "depth" in report).startswith("depth 3 ")


@pytest.mark.parametrize(
    "name",
    ["basseur/ta_20_10_01", "basseur/ta_20_10_02", "liefooghe/020_05_02", "minella/DD_Ta010"],
)
def test_known_fronts(name, shared_data):
    path = shared_data / "instances" / f"{name}.txt"
    lines = (shared_data / "fronts" / path.name).read_text().splitlines()
    rows = [tuple(map(int, line.split())) for line in lines]
    counted = len(rows[0]) == 3
    front = exactmo.solve(path, all_schedules=counted)
    assert front.complete
    assert [(*p.values, len(p.sequences))[: len(rows[0])] for p in front] == rows


@pytest.mark.parametrize("other", ["total-tardiness", "weighted-tardiness", "max-tardiness"])
def test_a_large_shop_with_time_to_spare_closes_at_its_least_makespan(other):
    """Taillard's ta061 has 100 jobs, and a published optimum of 5493."""
    shop = exactmo.Instance(exactmo.read("ta061").times, [9000] * 100, range(1, 101))
    front = exactmo.solve(shop, (other, "makespan"), time_limit=600)
    assert front.complete
    assert [point.values for point in front] == [(0, 5493)]


@pytest.mark.parametrize("pair", [p for p in ORDERED_PAIRS if "total-flowtime" in p], ids=",".join)
def test_the_least_makespan_first_and_then_cuts_cut_off_nothing(pair):
    instance = random_instance(12, 6, 4)
    front = list(exhaustive_front(instance, pair))
    for questions in count(step=3):
        backend = backend_for(instance, pair, 16, tuned(cuts={"fewest_jobs": 1}))
        control = Control()
        control.should_stop = partial(next, chain(repeat(False, questions), repeat(True)))
        answer = backend.enumerate(backend.space(), control)
        if not isinstance(answer, exactmo.Stopped):
            break
        assert not any(cut.excludes(point) for cut in answer.cuts for point in front)
    assert [solution.values for solution in answer.solutions] == front
