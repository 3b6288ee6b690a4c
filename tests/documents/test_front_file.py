"""Fronts survive JSON exactly, and a damaged file only ever raises InputError."""

import json
from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactmo
from exactmo import Front, InputError, Point
from exactmo.core.front import OpenBox, Source
from exactmo.documents.front import front_from_document
from exactmo.documents.json_text import parse_json
from exactmo.reports.front import front_report
from tests.support import ROOT

SAMPLE = ROOT / "tests" / "samples" / "front-v1.json"
PARTIAL = Front(
    Source("shop", "0" * 64, 3, 2, ("Axle", "Größe 2", "=Cam")),
    ("makespan", "total-tardiness"),
    "partial",
    (
        Point((10, Decimal("9007199.254740991")), ((0, 1, 2), (1, 0, 2)), True, True, True),
        Point((Decimal("12.5"), Decimal("1e-9")), ((2, 1, 0),)),
    ),
    (OpenBox((11, 0), (Decimal("12.5"), 7)),),
    {"method": "ppm", "subproblems": 4, "seconds": 0.1, "gap": 0.125, "reason": "time limit"},
)


def test_the_sample_of_version_1_is_still_read():
    assert exactmo.read_front(SAMPLE) == PARTIAL


def test_a_front_comes_back_with_every_digit(tmp_path):
    exactmo.write(PARTIAL, tmp_path / "front.json")
    assert exactmo.read_front(tmp_path / "front.json") == PARTIAL
    assert '"values": [12.5, 0.000000001]' in (tmp_path / "front.json").read_text()


def test_a_models_front_has_no_jobs(tmp_path):
    front = Front(Source("model", "x"), ("a", "b"), "complete", (Point((-3, 4), ((7, 7),), True),))
    exactmo.write(front, tmp_path / "front")
    assert exactmo.read_front(tmp_path / "front") == front


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 4', "version 4 .* upgrade"),
        ("exactmo-front", "exactmo-instance", "not 'exactmo-front', but 'exactmo-instance'"),
        ('"partial"', '"complete"', "complete, but a box is open"),
        ('"partial"', '"done"', '"status" must be one of'),
        ("[2, 1, 0]", "[2, 1, 1]", "point 2: a sequence is not a permutation"),
        ("[10, ", "[true, ", 'point 1: "values" must be a list of 2 numbers'),
        ("[10, ", "[1e999999, ", "point 1: .* more than 30 digits"),
        ("[10, ", "[NaN, ", "NaN is not a finite number"),
        ('"jobs": 3', '"jobs": 1000000000', '"job_names" has 3 names'),
        ('"points":', '"points"', "line .*not valid JSON"),
    ],
)
def test_a_fault_is_named_with_its_file_and_place(tmp_path, old, new, message):
    path = tmp_path / "bad.json"
    path.write_text(SAMPLE.read_text().replace(old, new))
    with pytest.raises(InputError, match=f"bad.json: .*{message}"):
        exactmo.read_front(path)


@given(st.data())
def test_any_field_may_be_mangled_and_the_front_is_refused_or_usable(data):
    document = node = json.loads(SAMPLE.read_text())
    while True:
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not isinstance(node[key], dict | list) or data.draw(st.booleans()):
            break
        node = node[key]
    node[key] = data.draw(st.sampled_from([None, True, -1, 1.5, "x", [], [[]], {}, 10**40]))
    with suppress(InputError):
        front = front_from_document(parse_json(json.dumps(document)))
        assert front_from_document(parse_json(front_report(front).render("json"))) == front
        assert front_report(front).render("table")


def test_the_table_of_a_partial_front_says_what_is_proven_and_what_is_open():
    assert front_report(PARTIAL).render("table").splitlines() == [
        "shop: 3 jobs, 2 machines",
        "partial front: 2 points, 1 proven, 3 schedules, gap 12.5% (ppm, 4 subproblems, 0.10 s); "
        "stopped: time limit",
        "",
        "#  makespan    total-tardiness  proven  supported  schedules  sequence",
        '1        10  9007199.254740991  yes     yes        2+         Axle "Größe 2" =Cam',
        '                                                              "Größe 2" Axle =Cam',
        '2      12.5        0.000000001  no      ?          1          =Cam "Größe 2" Axle',
        "",
        "A count with + is cut short: that point may have more schedules than are listed.",
        "",
        "1 open box, where unknown Pareto points may lie:",
        "makespan    total-tardiness",
        "[11, 12.5)  [0, 7)",
    ]


def test_a_long_sequence_is_never_cut_to_the_terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    point = Point((1, 2), (tuple(range(500)),))
    front = Front(Source("big", "x", 500, 1), ("a", "b"), "approximate", (point,))
    _, status, *_, row = front_report(front).render("table").splitlines()
    assert status == "approximate front: 1 point, none proven"
    assert row.split()[3:] == [f"J{number}" for number in range(1, 501)]


def test_csv_has_a_row_for_each_sequence_and_points_are_bare(tmp_path):
    exactmo.write(PARTIAL, tmp_path / "front.csv")
    exactmo.write(PARTIAL, tmp_path / "front.dat")
    header, *rows = (tmp_path / "front.csv").read_text("utf-8").splitlines()
    assert header == "\ufeffmakespan,total-tardiness,status,proven,supported,truncated,sequence"
    assert rows[2:] == ['12.5,0.000000001,partial,false,,false,"\'=Cam ""Größe 2"" Axle"']
    assert (tmp_path / "front.dat").read_text() == "10 9007199.254740991\n12.5 0.000000001\n"


@pytest.mark.parametrize("limit", [None, 0])
def test_how_a_run_ended_and_who_ran_it_come_back_from_its_file(limit, tmp_path):
    instance, path = exactmo.Instance([[1.5, 2], [2, 1], [3, 3]]), tmp_path / "front.json"
    common = {"time_limit": limit, "output": path}
    for call, keywords in (
        (exactmo.solve, {"max_schedules": 2}),
        (exactmo.optimize, {"minimize": "total-flowtime", "at_most": "makespan=20.5"}),
    ):
        front, stored = call(instance, **keywords, **common), exactmo.read_front(path)
        assert (stored.ending, stored.stats) == (front.ending, front.stats)
        assert stored.ending.reason == (None if limit is None else "time limit")
        assert (stored.ending.optimum is None) == (call is exactmo.solve)
        versions = stored.stats["exactmo_version"], json.loads(path.read_text())["exactmo_version"]
        assert versions == (exactmo.__version__,) * 2
