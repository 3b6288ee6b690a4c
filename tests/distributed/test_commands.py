"""Factories and speeds through the commands, their files and their refusals."""

import json
from decimal import Decimal

import pytest

import exactmo
from exactmo import InputError, Instance
from exactmo.flowshop.instance import changed
from tests.support import ROOT

TIMES = [[10, 5], [7, None], [3, 9], [6, 6]]
SPEEDS = {"speeds": [1.2, 1, 0.8], "power": [1.5, 1, 0.6], "idle_power": 0.05}
SHOP = Instance(TIMES, [12, 9, 14, 15], factories=2, **SPEEDS)
PLAN = "J1@1.2 J2@0.8 | J3@1 J4@1"


@pytest.fixture(scope="module")
def front():
    return exactmo.solve(SHOP, workers=1)


def test_a_schedule_worked_out_by_hand():
    schedule = exactmo.evaluate(SHOP, PLAN)
    # J1 takes 25/3 and 25/6. J2 then takes 35/4, to 205/12. The second factory ends at 18.
    assert schedule.completions == (Decimal("12.5"), Decimal("17.083333"), 12, 18)
    # Running: 12.5 * 1.5 + 8.75 * 0.6 + 24. Still: 205/6 - 21.25 and 36 - 24, at 0.05.
    assert schedule.values["energy"] == Decimal("49.245833")
    chosen = [(each.factory, str(each.speed)) for each in schedule.operations]
    assert chosen == [(0, "1.2"), (0, "1.2"), (0, "0.8"), *[(1, "1")] * 4]


def test_a_bare_sequence_runs_at_speed_one_in_the_factory_that_ends_each_job_soonest():
    assert exactmo.evaluate(SHOP, "as-listed").completions == (15, 7, 19, 22)
    assert exactmo.evaluate(SHOP, [[3], [0, 1, 2]]).completions == (15, 17, 29, 12)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("J1 | J2 | J3 J4", "uses 3 factories, of 2"),
        ("J1@1.1 J2@1 J3@1 J4@1", "'1.1' is not one of the speeds 1.2, 1, 0.8"),
        ("J1@1 J2 J3@1 J4@1", "every job with its speed"),
        ("J1@1/0.8 J2@1 J3@1 J4@1", "--speed-per operation"),
        ("J1 J2 | J3", "missing: 'J4'"),
    ],
)
def test_a_faulty_schedule_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        exactmo.evaluate(SHOP, text)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"parallel": [2, 1]}, "several factories cannot be combined with parallel machines"),
        ({"factories": 1, "deadlines": [40] * 4}, "speeds cannot be combined with deadlines"),
        ({"power": [1, 2]}, "each speed needs one power"),
        ({"speeds": [1, 0, 2]}, "above zero"),
        ({"power": None}, "idle power needs"),
        ({"factories": 2.5}, "factories, not 2.5"),
    ],
)
def test_a_faulty_shop_is_refused(fields, cause):
    with pytest.raises(InputError, match=cause):
        changed(SHOP, **fields)


def test_what_is_not_supported_is_refused_by_name(tmp_path):
    wide = Instance([[1] * 9], speed_per="operation", **SPEEDS)
    for call, cause in [
        (lambda: exactmo.solve(SHOP, proof=tmp_path / "proof.json"), "several factories"),
        (lambda: exactmo.solve(SHOP, all_schedules=True), "cannot list"),
        (lambda: exactmo.solve(wide), "for each operation.*use the backend cpsat"),
        (lambda: exactmo.approximate(SHOP, algorithm="pils"), "factories or speeds"),
        (lambda: exactmo.approximate(wide), "a speed for each operation"),
        (lambda: exactmo.solve("ta001", "makespan,energy"), "--power"),
    ]:
        with pytest.raises(InputError, match=cause):
            call()


def test_flags_and_files_give_the_same_shop(tmp_path):
    plain = Instance(TIMES, SHOP.due)
    flags = {"speeds": "1.2, 1,0.8", "power": "1.5,1,0.6", "idle_power": "0.05", "factories": 2}
    assert exactmo.read(plain, **flags) == SHOP != plain
    exactmo.write(SHOP, tmp_path / "shop.json")
    assert exactmo.read(tmp_path / "shop.json") == SHOP
    assert exactmo.generate(jobs=3, machines=2, **flags).speeds == SHOP.speeds
    (path := tmp_path / "I.txt").write_text("2  2\n3\n\t0\t5\t1\t7\n\t0\t2\t1\t4\nDuedate\n9\n8")
    assert exactmo.read(path) == Instance([[5, 7], [2, 4]], [9, 8], factories=3)
    assert exactmo.read(path, factories=1) == Instance([[5, 7], [2, 4]], [9, 8])


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_front_is_certified_from_its_own_file(front, tmp_path, suffix):
    exactmo.write(front, path := tmp_path / f"front.{suffix}")
    certificate = exactmo.certify(SHOP, path, workers=1)
    assert certificate.verdict == "certified"
    if suffix == "json":
        assert exactmo.read_front(path).points == front.points
        assert json.loads(path.read_text())["instance"]["speed_per"] == "job"


def test_floats_stand_for_their_fractions_and_coarser_values_do_not(front):
    scales = [SHOP.time_scale.unit, SHOP.time_scale.unit * 100]
    exact = [
        [round(v * unit) / unit for v, unit in zip(p.values, scales, strict=True)] for p in front
    ]
    assert exactmo.certify(SHOP, exact, workers=1).verdict == "certified"
    coarse = [[round(value, 3) for value in row] for row in exact]
    assert exactmo.certify(SHOP, coarse, workers=1).verdict != "certified"


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_plan_is_read_back_with_its_factories_and_speeds(tmp_path, suffix):
    plan = exactmo.plan(SHOP, workers=1, output=tmp_path / f"plan.{suffix}")
    assert plan.front.objectives == ("energy", "total-tardiness")
    assert exactmo.evaluate(SHOP, tmp_path / f"plan.{suffix}").operations == plan.operations


def test_the_heuristic_repeats_itself_and_is_scored(front):
    runs = exactmo.approximate(SHOP, evaluations=3000, runs=2, workers=1)
    assert runs[0].points == exactmo.approximate(SHOP, evaluations=3000).points
    assert runs[0].stats["evaluations"] == 3000
    for point in runs[0]:
        values = exactmo.evaluate(SHOP, point).values
        assert point.values == (values["makespan"], values["energy"])
    assert exactmo.assess(SHOP, front, workers=1).to_frame()["hypervolume_ratio"][0] == 1


def test_a_stopped_run_keeps_its_schedules_in_a_checkpoint(front, tmp_path):
    options = {"checkpoint": tmp_path / "run", "workers": 1}
    stopped = exactmo.solve(SHOP, time_limit=1e-9, **options)
    assert not stopped.complete
    resumed = exactmo.solve(SHOP, **options)
    assert resumed.stats["resumed"]
    assert [point.values for point in resumed] == [point.values for point in front]


def test_a_long_front_is_thinned_for_people_alone(tmp_path):
    front = exactmo.solve(exactmo.generate(jobs=8, machines=3), workers=1, **SPEEDS)
    exactmo.write(front, tmp_path / "front.txt", format="table")
    text = (tmp_path / "front.txt").read_text()
    assert text.count("J1@") == 40 < len(front) == len(front.to_frame())
    assert "one speed for each job" in text


def test_a_speed_for_each_operation_is_named_and_read_back(tmp_path):
    shop = changed(SHOP, speed_per="operation")
    front = exactmo.solve(shop, workers=1, output=tmp_path / "front.csv")
    assert front.instance.speed_per == "operation"
    assert "/" in (tmp_path / "front.csv").read_text()
    assert exactmo.certify(shop, tmp_path / "front.csv", workers=1).verdict == "certified"
    assert exactmo.certify(SHOP, tmp_path / "front.csv", workers=1).verdict == "refuted"


def test_algorithms_are_compared(front, tmp_path):
    exactmo.write(front, tmp_path / "all.json")
    exactmo.approximate(SHOP, evaluations=20, output=tmp_path / "few.json")
    runs = [f"{name}={tmp_path / name}.json" for name in ("all", "few")]
    assert "1 of 1 reference proven" in repr(exactmo.compare(SHOP, runs, workers=1))


def test_stored_samples_keep_opening():
    shop = exactmo.read(ROOT / "tests" / "samples" / "instance-v4-factories.json")
    front = exactmo.read_front(ROOT / "tests" / "samples" / "front-v3-factories.json")
    assert (shop, shop.sha256) == (SHOP, front.instance.sha256)
    assert exactmo.certify(shop, front, workers=1).verdict == "certified"
