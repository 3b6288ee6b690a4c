"""``plan``: its choice, its workbook, and what it says is proven."""

import json
import re
from datetime import datetime
from fractions import Fraction
from operator import mul

import openpyxl
import pytest

import exactmo
from exactmo import Instance, Interrupted
from exactmo.api import plan as planning
from exactmo.cli import main
from exactmo.reports.assurance import front_assurance, plan_assurance
from tests.support import ROOT, exhaustive, exhaustive_front, random_instance

PAIR = ("makespan", "total-tardiness")
WEEK = {"start_date": "2027-01-07 08:00", "shifts": "Mon-Fri 08:00-16:00", "time_unit": "hours"}
WORKSHOP = str(ROOT / "instances" / "workshop.csv")


def sheets(path):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}


def at(day, hour):
    return datetime(2027, 1, day, hour)


def test_the_plan_is_the_best_compromise_of_all_schedules():
    shop = random_instance(3, 6, 3)
    plan = exactmo.plan(shop, weights=(5, 1))
    assert [point.values for point in plan.front] == list(exhaustive_front(shop, PAIR))
    least = min(5 * makespan + tardiness for makespan, tardiness in exhaustive(shop, PAIR))
    assert 5 * plan.values["makespan"] + plan.values["total-tardiness"] == least


def test_three_objectives_are_weighed_and_listed(tmp_path):
    shop, three = random_instance(3, 6, 3), (*PAIR, "total-flowtime")
    plan = exactmo.plan(shop, three, weights=(3, 2, 1), output=tmp_path / "plan.xlsx")
    least = min(3 * a + 2 * b + c for a, b, c in exhaustive(shop, three))
    assert sum(map(mul, (3, 2, 1), plan.point.values)) == least
    listed = [row[2:5] for row in sheets(tmp_path / "plan.xlsx")["Trade-offs"]]
    assert listed == [three, *exhaustive_front(shop, three)]


def test_the_workbook_shows_dates_setups_skips_and_releases(tmp_path):
    shop = Instance(
        [[6, 4], [None, 3]],
        due=[9, 30],
        release=[0, 16],
        setups=[[1, 2], [2, 1]],
        job_names=["=1+1", "#N/A"],
        machine_names=["Cut", "@Weld"],
    )
    exactmo.plan(shop, **WEEK, output=tmp_path / "plan.xlsx")
    book = sheets(tmp_path / "plan.xlsx")
    assert book["Jobs"] == [
        ("position", "job", "release", "start", "end", "due", "late by (working hours)", "skips"),
        (1, "=1+1", at(7, 8), at(7, 9), at(8, 11), at(8, 9), 2, None),
        (2, "#N/A", at(11, 8), at(11, 8), at(11, 11), at(12, 14), 0, "Cut"),
    ]
    assert book["Machines"][1:] == [
        ("Cut", 1, "=1+1", at(7, 8), 1, at(7, 9), at(7, 15), 6),
        ("@Weld", 1, "=1+1", at(7, 8), 1, at(7, 15), at(8, 11), 4),
        ("@Weld", 2, "#N/A", at(8, 11), 2, at(11, 8), at(11, 11), 3),
    ]
    assert book["Late jobs"][1:] == [("=1+1", at(8, 9), at(8, 11), 2)]
    assert book["Trade-offs"][1:] == [(1, "chosen", 19, 2, 1, "yes", "=1+1 #N/A")]
    summary = dict(book["Summary"])
    assert summary["how good"].startswith("Proven best") and summary["all done"] == at(11, 11)
    cells = (
        c for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx") for r in sheet for c in r
    )
    assert {cell.data_type for cell in cells} == {"s", "n", "d"}


def test_its_json_is_a_schedule_from_which_evaluate_takes_any_trade_off(tmp_path, capsys):
    saved = str(tmp_path / "plan.json")
    flags = ["--start-date", "2027-01-07", "--shifts", "Mon-Fri 8-16", "--time-unit", "minutes"]
    assert main(["plan", WORKSHOP, *flags, "-o", saved]) == 0
    assert "jobs late. Proven: no order" in capsys.readouterr().err
    document = json.loads((tmp_path / "plan.json").read_text())
    assert document["format"] == "exactmo-schedule" and document["proven"]
    assert document["operations"][0]["start_at"] == "2027-01-07T08:00:00"
    assert list(exactmo.evaluate(WORKSHOP, saved).sequence) == document["sequence"]
    values = exactmo.evaluate(WORKSHOP, saved, point=1).values
    assert [values[name] for name in PAIR] == document["front"]["points"][0]["values"]


@pytest.mark.parametrize("seed", range(4))
def test_what_is_said_of_an_unproven_plan_holds_for_all_schedules(seed):
    shop = random_instance(seed, 7, 4)
    front = exactmo.plan(shop, gap="20%", workers=1).front
    every = list(exhaustive(shop, PAIR))
    assert not all(point.proven for point in front)
    for point in (point for point in front if not point.proven):
        savings = re.findall(r"([\d.]+)% of", plan_assurance(front, point))
        better = [v for v in every if v[0] <= point.values[0] and v[1] <= point.values[1]]
        for axis, percent in enumerate(savings):
            saved = point.values[axis] - min(values[axis] for values in better)
            assert 100 * saved <= Fraction(percent) * point.values[axis]
        assert len(savings) == 2
    floors = re.findall(r"([a-z-]+) below (\d+)", front_assurance(front))
    assert floors
    assert all(min(v[PAIR.index(name)] for v in every) >= int(floor) for name, floor in floors)


def test_a_limit_or_vetoes_still_leave_a_plan(tmp_path, capsys):
    assert main(["plan", "ta051", "--time-limit", "0"]) == 3
    assert "how good: Not proven" in capsys.readouterr().out
    vetoes = ["--thresholds", "makespan=0,0,0", "total-tardiness=0,0,0"]
    orders = str(ROOT / "instances" / "orders.csv")
    assert main(["plan", orders, *vetoes, "-o", str(tmp_path / "plan.xlsx")]) == 1
    assert sheets(tmp_path / "plan.xlsx")["Summary"][1][0] == "vetoed"


def test_ctrl_c_leaves_a_plan(tmp_path):
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        exactmo.plan("ta051", progress=interrupt, workers=1, output=tmp_path / "plan.json")
    saved = json.loads((tmp_path / "plan.json").read_text())
    assert saved["sequence"] == list(caught.value.plan.sequence)


def test_the_search_leaves_time_for_writing(tmp_path, monkeypatch):
    def prove(problem, settings):
        raise TimeoutError(settings.limits.deadline - settings.limits.started)

    monkeypatch.setattr(planning, "prove", prove)
    with pytest.raises(TimeoutError) as caught:
        exactmo.plan("ta111", output=tmp_path / "plan.xlsx")
    assert 45 < caught.value.args[0] < 57.5


@pytest.mark.parametrize(
    "flags", [["--weights", "1"], ["--thresholds", "makespan=5,1"], ["--thresholds", "tt=1,2"]]
)
def test_bad_preferences_are_refused_before_the_search(flags, monkeypatch):
    monkeypatch.delattr(planning, "prove")
    assert main(["plan", "ta001", *flags]) == 2


def test_a_real_form_gives_a_plan(shared_data, tmp_path):
    form = shared_data / "formats" / "Template-Flowshop_Exemple.xlsx"
    plan = exactmo.plan(form, output=tmp_path / "plan.xlsx")
    assert plan.point.values in exhaustive_front(plan.instance, PAIR)
    assert len(sheets(tmp_path / "plan.xlsx")["Machines"]) == 1 + 4 * 3


def test_priorities_that_no_objective_uses_are_warned_of():
    shop = exactmo.Instance([[100, 10], [20, 10], [20, 10]], [110, 60, 60], [100, 1, 1])
    with pytest.warns(exactmo.ExactmoWarning, match="priorities: the objectives .* do not use"):
        assert "priorities" in exactmo.plan(shop).front.instance.account[-1].text
    assert not shop.account
    assert exactmo.plan(shop, "makespan,weighted-tardiness", strict=True).sequence[0] == 0


def test_a_slightly_longer_plan_with_no_late_job_is_pointed_out():
    shop = exactmo.Instance([[10, 500], [12, 5]], [600, 17])
    with pytest.warns(exactmo.ExactmoWarning, match="plan 2 has no late job, for 1.36% more"):
        assert exactmo.plan(shop).point.values == (515, 498)
    assert exactmo.plan(shop, weights=(0, 1)).point.values == (522, 0)
