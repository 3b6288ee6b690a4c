"""The fronts under instances/ hold what they claim."""

import csv
import runpy
from collections import defaultdict
from fractions import Fraction

import pytest

import exactmo
from tests.distributed.exhaustive import factory_values
from tests.support import ROOT, pareto, values_of

FILES = sorted((ROOT / "instances" / "fronts").glob("*.json"))
BEST_FRONTS = ROOT / "instances" / "best-fronts.csv"
OBJECTIVES = ("makespan", "total-flowtime")
# Optimal makespans of ta001 to ta030 and flowtimes of ta001 to ta020, as listed by the projects
# jangmys/pbb and fontanf/shopschedulingsolver.
MAKESPANS = (
    *(1278, 1359, 1081, 1293, 1235, 1195, 1234, 1206, 1230, 1108),
    *(1582, 1659, 1496, 1377, 1419, 1397, 1484, 1538, 1593, 1591),
    *(2297, 2099, 2326, 2223, 2291, 2226, 2273, 2200, 2237, 2178),
)
FLOWTIMES = (
    *(14033, 15151, 13301, 15447, 13529, 13123, 13548, 13948, 14295, 12943),
    *(20911, 22440, 19833, 18710, 18641, 19245, 18363, 20241, 20330, 21320),
)


def test_the_first_twenty_are_there():
    assert [path.stem for path in FILES[:20]] == [f"ta{number:03}" for number in range(1, 21)]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_schedules_have_their_values_and_the_ends_are_the_published_optima(path):
    front, instance = exactmo.read_front(path), exactmo.read(path.stem)
    index = int(path.stem[2:]) - 1
    assert front.complete
    assert front.instance.sha256 == instance.sha256
    for point in front:
        assert sorted(point.sequence) == list(range(20))
        assert values_of(instance, point.sequence, front.objectives) == point.values
    values = [point.values for point in front]
    assert values == pareto(values)
    assert values[0][0] == MAKESPANS[index]
    if index < len(FLOWTIMES):
        assert values[-1][1] == FLOWTIMES[index]


@pytest.mark.parametrize("path", FILES[:20], ids=lambda path: path.stem)
def test_another_solver_found_the_same_fronts(path, shared_data):
    lines = (shared_data / "fronts" / f"{path.stem}.txt").read_text().splitlines()
    expected = [tuple(map(int, line.split()[:2])) for line in lines]
    assert [point.values for point in exactmo.read_front(path)] == expected


def rows_by(key, path):
    rows = defaultdict(list)
    for row in csv.DictReader(path.read_text().splitlines()):
        rows[row[key]].append(row)
    return rows


def checked_values(rows):
    """The values of one instance's rows, which its sequences reach and its bounds allow."""
    instance = exactmo.read(rows[0]["instance"])
    values = [tuple(int(row[name]) for name in OBJECTIVES) for row in rows]
    for row, point in zip(rows, values, strict=True):
        sequence = list(map(int, row["sequence"].split()))
        assert sorted(sequence) == list(range(instance.jobs))
        assert values_of(instance, sequence, OBJECTIVES) == point
        assert int(row["makespan_bound"]) <= values[0][0]
        assert int(row["flowtime_bound"]) <= values[-1][1]
    assert values == pareto(values)
    return values


def is_within(gap, kept, point):
    return any(all(a * (1 - gap) <= b for a, b in zip(k, point, strict=True)) for k in kept)


@pytest.fixture
def best_fronts():
    if not BEST_FRONTS.exists():
        pytest.skip("scripts/catalogue.py has not made best-fronts.csv")
    return rows_by("instance", BEST_FRONTS)


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts" / "benchmarks")
    return runpy.run_path(ROOT / "scripts" / "catalogue.py")


def test_the_best_known_schedules_have_their_values(best_fronts):
    assert list(best_fronts) == [f"ta{number:03}" for number in range(31, 121)]
    for rows in best_fronts.values():
        checked_values(rows)


def test_no_stored_bound_or_gap_contradicts_a_published_value(best_fronts, shared_data):
    flowtimes = rows_by("name", shared_data / "published" / "best-known.csv")
    makespans = rows_by("name", shared_data / "published" / "taillard.csv")
    for name, rows in best_fronts.items():
        best, last = int(flowtimes[name][0]["flowtime_best"]), rows[-1]
        assert int(last["flowtime_bound"]) <= best, name
        assert int(last["total-flowtime"]) * (1 - Fraction(last["gap"])) <= best, name
        if optimum := makespans[name][0]["optimal_makespan"]:
            assert int(last["makespan_bound"]) <= int(optimum) <= int(rows[0]["makespan"]), name


@pytest.mark.parametrize("path", FILES[20:], ids=lambda path: path.stem)
def test_a_thinned_front_keeps_its_ends_and_states_its_least_gap(path, script):
    front = exactmo.read_front(path)
    entry = script["merged"](script["entry_of"](front, 1))
    values, kept = [point.values for point in front], list(entry.points)
    assert (kept[0], kept[-1], len(kept)) == (values[0], values[-1], min(8, len(values)))
    assert entry.bounds == (values[0][0], values[-1][1])
    assert all(is_within(entry.gap, kept, point) for point in values)
    assert not all(is_within(entry.gap - Fraction(1, 10_000), kept, point) for point in values)


def test_the_script_goes_on_from_what_is_stored(script, tmp_path):
    table = tmp_path / "best-fronts.csv"
    script["run"](["ta031"], 0.05, {}, tmp_path)
    before = rows_by("instance", table)["ta031"]
    script["run"](["ta031", "ta032"], 0.05, {}, tmp_path)
    assert rows_by("instance", table)["ta031"] == before
    script["run"](["ta031"], 0.1, {}, tmp_path)
    after = rows_by("instance", table)
    assert [rows[0]["seconds"] for rows in after.values()] == ["0.05+0.1", "0.05"]
    old, new = checked_values(before), checked_values(after["ta031"])
    assert new[0][0] <= old[0][0] and new[-1][1] <= old[-1][1]

    text, impossible = table.read_text(), script["Published"]("", 100, 90)
    with pytest.raises(SystemExit, match="FALSE PROOF"):
        script["run"](["ta031"], 0.11, dict.fromkeys(after, impossible), tmp_path)
    assert table.read_text() == text


def test_the_distributed_fronts_have_their_values_and_the_published_tardiness(shared_data):
    fronts = rows_by("instance", ROOT / "instances" / "distributed-fronts.csv")
    best = rows_by("problem_id", shared_data / "published" / "distributed-tardiness.csv")
    assert len(fronts) == 180
    for name, rows in fronts.items():
        values = [(int(row["makespan"]), int(row["total-tardiness"])) for row in rows]
        assert values == pareto(values)
        assert values[-1][1] == float(best[name][0]["Best"])
        shop = exactmo.read(shared_data / "distributed" / f"{name}.txt")
        for row, stated in zip(rows[::6], values[::6], strict=True):  # the simulator is slow
            orders = (
                [int(job[1:]) - 1 for job in each.split()] for each in row["sequence"].split("|")
            )
            own = [
                factory_values(shop, jobs, [[0] * shop.machines] * len(jobs))
                for jobs in orders
                if jobs
            ]
            assert stated == (
                max(v["makespan"] for v in own),
                sum(v["total-tardiness"] for v in own),
            )
