"""``plan``: its choice, its workbook, and what it says is proven."""

import json
import re
from datetime import datetime
from itertools import permutations
from operator import mul

import openpyxl
import pytest

import exactmo
from exactmo import Instance, Interrupted
from exactmo.api import plan as planning
from exactmo.cli import main
from exactmo.reports.assurance import front_assurance, plan_assurance
from tests.simulator import random_shop
from tests.support import ROOT, exhaustive, exhaustive_front, random_instance

PAIR = ("makespan", "total-tardiness")
WEEK = {"start_date": "2027-01-07 08:00", "shifts": "Mon-Fri 08:00-16:00", "time_unit": "hours"}
WORKSHOP = str(ROOT / "instances" / "workshop.csv")


def sheets(path):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}


def at(day, hour):
    return datetime(2027, 1, day, hour)


@pytest.mark.filterwarnings("ignore:.*weights or priorities")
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
@pytest.mark.filterwarnings("ignore:.*weights or priorities")
def test_what_is_said_of_an_unproven_plan_holds_for_all_schedules(seed):
    shop = random_instance(seed, 7, 4)
    plan = exactmo.plan(shop, PAIR, gap="20%", workers=1)
    front, every = plan.front, list(exhaustive(shop, PAIR))
    assert not all(point.proven for point in front)
    for point in (point for point in front if not point.proven):
        said = plan_assurance(plan.floors, point)
        saving = re.search(r"saves at most (\d+) units? of makespan", said)
        better = [v for v in every if v[0] <= point.values[0] and v[1] <= point.values[1]]
        assert point.values[0] - min(v[0] for v in better) <= (int(saving[1]) if saving else 0)
        floor = int(re.search(r"No plan has less than (\d+) units of lateness", said)[1])
        assert floor <= min(v[1] for v in every)
        assert floor == point.values[1] or f"most {point.values[1] - floor} unit" in said
    floors = re.findall(r"([a-z-]+) below (\d+)", front_assurance(plan.floors))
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
    def prove(problem, settings, known):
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
        assert "priorities" in exactmo.plan(shop, weights=(1, 1)).front.instance.account[-1].text
    assert not shop.account
    assert exactmo.plan(shop, "makespan,weighted-tardiness", strict=True).sequence[0] == 0
    assert exactmo.plan(shop, strict=True).sequence[0] == 0


def test_the_default_is_the_least_late_plan_beside_the_orders_of_habit(tmp_path):
    shop = exactmo.Instance([[10, 500], [12, 5], [1, 1]], [600, 19, 1], job_names=["A", "B", "C"])
    files = [tmp_path / "plan.xlsx", tmp_path / "plan.json"]
    assert exactmo.plan(shop, time_unit="minutes", output=files).point.values == (523, 1)
    summary = dict(sheets(files[0])["Summary"])
    assert summary["how good"].endswith("No plan has less than 1 minute of lateness.")
    assert summary["other end"] == (
        "Plan 1 would save 7 minutes of makespan and add 497 minutes of lateness (--weights 1,0)."
    )
    assert summary["late in every plan"] == "C by at least 1 minute, even alone in the shop"
    assert summary["as listed"] == "2 late jobs, 1011 minutes of lateness, all done in 516 minutes"
    assert summary["earliest due date first"] == summary["this plan"]
    document = json.loads(files[1].read_text())
    assert document["baselines"]["edd"]["sequence"] == [2, 1, 0]
    assert document["late_in_every_plan"] == [2]
    assert document["lower_bounds"] == {"makespan": 516, "total-tardiness": 1}
    assert exactmo.plan(shop, weights=(1, 0)).point.values == (516, 498)


@pytest.mark.parametrize(
    "objectives",
    ["makespan,tardy-jobs", "max-tardiness,total-setup", "tardy-jobs,max-tardiness,makespan"],
)
@pytest.mark.parametrize("limit", [0, None])
def test_no_plan_is_later_than_earliest_due_date_first(objectives, limit):
    for seed in range(4):
        shop = random_shop(seed, 6, 3, ["setups"])
        plan = exactmo.plan(shop, objectives, time_limit=limit, workers=1)
        edd = exactmo.evaluate(shop, sorted(range(6), key=shop.due.__getitem__))
        for name in {"tardy-jobs", "max-tardiness"} & set(objectives.split(",")):
            assert plan.values[name] <= edd.values[name]


@pytest.mark.parametrize("variant", ["buffered", "blocking", "no-wait"])
def test_a_job_that_is_late_alone_is_as_late_in_every_order(variant):
    setups = [[9, 1, 4], [2, 9, 3], [5, 1, 9]]
    shop = Instance([[3, 4], [2, None], [1, 1]], [8, 2, 6], setups=setups, variant=variant)
    late = exactmo.plan(shop).floors.always_late
    assert late == {0: 1, 1: 1}
    for order in permutations(range(3)):
        assert all(exactmo.evaluate(shop, order).tardiness[job] >= by for job, by in late.items())


def test_evaluate_takes_a_rule():
    shop = Instance([[5, 5], [1, 2], [4, 4]], due=[9, None, 3])
    orders = {rule: exactmo.evaluate(shop, rule).sequence for rule in ("as-listed", "EDD", "spt")}
    assert orders == {"as-listed": (0, 1, 2), "EDD": (2, 0, 1), "spt": (1, 2, 0)}
    with pytest.raises(exactmo.InputError, match="edd needs due dates"):
        exactmo.evaluate("ta001", "edd")


def test_evaluate_takes_a_plan_whose_rows_were_moved(tmp_path):
    shop = Instance([[5, 5], [None, 2], [4, 4]], due=[10, 1, 30], job_names=["=A", "007", "C, c"])
    book, table = tmp_path / "plan.xlsx", tmp_path / "plan.csv"
    assert exactmo.plan(shop, output=[book, table]).sequence == (1, 0, 2)
    edited = openpyxl.load_workbook(book)
    edited["Jobs"].move_range("A2:H2", rows=4)
    edited.save(book)
    assert exactmo.evaluate(shop, book).sequence == (0, 2, 1)
    edited["Machines"].move_range("A4:H4", rows=4)
    edited.save(book)
    with pytest.warns(exactmo.ExactmoWarning, match="only those of the sheet Jobs"):
        exactmo.evaluate(shop, book)

    header, *rows = table.read_text().splitlines()

    def order_of(*lines):
        table.write_text("\n".join([header, *(rows[at] for at in lines)]))
        return exactmo.evaluate(shop, table).sequence

    assert order_of(3, 4, 0, 1, 2) == (2, 1, 0)
    assert order_of(1, 3, 0, 2, 4) == (1, 0, 2)  # by machine
    with pytest.raises(exactmo.InputError, match="different orders"):
        order_of(3, 1, 0, 2, 4)
