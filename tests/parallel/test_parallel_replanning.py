"""New plans on parallel machines, and stops of single machines, from the planner's files."""

import json

import openpyxl
import pytest

import exactmo
from exactmo import InputError, Instance
from exactmo.flowshop.instance import changed
from tests.parallel.hybrid import REORDERED, exhaustive_front, random_shop

ORDERS = "Order,Press A,Press B,Cut,Due\nJ1,4,4,1,5\nJ2,6,6,1,7\nJ3,3,3,1,8\nJ4,5,5,1,12\n"
QUEUES = 'J1 J2 J3 J4 {"queues": [[[0, 2], [1, 3]], [[0, 1, 2, 3]]]}'
DOWN = "Press B=5..20"


@pytest.fixture
def replan(tmp_path):
    """After a plan with J1 0-4 and J3 4-7 on Press A, and J2 0-6 and J4 6-11 on Press B."""
    orders, previous, floor = (tmp_path / n for n in ("orders.csv", "monday.json", "floor.csv"))
    orders.write_text(ORDERS)
    exactmo.evaluate(orders, QUEUES, parallel="Press", output=previous)

    def replan(text=ORDERS, reports="", call=exactmo.plan, **options):
        orders.write_text(text)
        floor.write_text(f"Order,Machine,Start,End\n{reports}")
        return call(orders, previous=previous, actuals=floor if reports else None, **options)

    return replan


def presses(schedule):
    names = schedule.instance.job_names
    return {
        names[each.job]: ("AB"[each.parallel_index], each.start, each.end)
        for each in schedule.operations
        if each.machine == 0
    }


def test_one_press_breaks_down_and_the_other_takes_its_work(replan, tmp_path):
    outputs = [tmp_path / f"new.{ending}" for ending in ("xlsx", "html", "json")]
    plan = replan(now=5, down=DOWN, output=outputs)
    assert presses(plan) == {
        "J1": ("A", 0, 4),
        "J2": ("B", 0, 21),
        "J3": ("A", 4, 7),
        "J4": ("A", 7, 12),
    }
    assert [(m.job, m.change, m.machines) for m in plan.moves] == [
        ("J2", "later", ()),
        ("J4", "reassigned", (("Press B", "Press A"),)),
    ]
    assert presses(plan.baselines["previous"])["J4"] == ("B", 21, 26)
    book = openpyxl.load_workbook(outputs[0])
    assert list(book["Stops"].values)[1:] == [("Press B", 5, 20)]
    assert list(book["Changes"].values)[-1][-1] == "Press B to Press A"
    page = outputs[1].read_text()
    assert '"stops":[[],[[5,20]],[]]' in page
    assert "4 jobs, 3 machines in 2 stages" in page
    assert exactmo.plan(tmp_path / "orders.csv", previous=outputs[2], now=8).moves == []


def test_presses_are_matched_by_name(replan):
    plan = replan(ORDERS.replace("Press A,Press B", "Press B,Press A"), now=20)
    assert [each.parallel_index for each in plan.operations[::2]] == [1, 0, 1, 0]
    assert plan.moves == []


def test_a_cancelled_order_frees_its_press_for_a_new_one(replan):
    plan = replan(ORDERS.replace("J2,6,6,1,7", "Rush,2,2,1,6"), now=3)
    assert presses(plan)["Rush"] == ("B", 3, 5)
    assert {m.job: m.change for m in plan.moves}.items() >= {("Rush", "new"), ("J2", "removed")}


@pytest.mark.parametrize(
    ("reports", "expected"),
    [
        ("J1,Press,0,8", {"J1": (0, 0, 8), "J2": (1, 0, 6), "J4": (1, 6, 11)}),
        ("J4,Press A,4,\nJ3,Press,,", {"J1": (0, 0, 4), "J2": (1, 0, 6), "J4": (0, 4, 9)}),
        ("J3,Cut,6,7", {"J1": (0, 0, 4), "J2": (1, 0, 6), "J3": (0, 4, 6), "J4": (1, 6, 11)}),
    ],
)
def test_reports_correct_each_machines_past(replan, reports, expected):
    reports += "\nJ2,Cut,," * ("Cut" in reports)
    fixed = replan(reports=reports, now=7, call=exactmo.read).fixed
    assert {f"J{job + 1}": tuple(rest) for job, stage, *rest in fixed if not stage} == expected


def test_what_cannot_be_replayed_is_refused(replan):
    with pytest.raises(InputError, match="no plan tells on which machine of Press"):
        replan(f"{ORDERS}Rush,2,2,1,6\n", "Rush,Press,4,", now=5)
    with pytest.raises(InputError, match="uses more machines at Press than"):
        replan("Order,Press,Cut\nJ1,4,1\n", now=5, parallel="none")


@pytest.mark.parametrize("mix", ["setups", "lags single"])
def test_a_plan_with_no_news_stays(mix, tmp_path):
    shop = random_shop(5, 4, [2, 2], mix)
    first = exactmo.plan(shop, workers=1)
    for now in range(1, first.finish + 5, 4):
        kept = exactmo.read(shop, previous=first, now=now)
        past = {(o.job, o.machine, o.parallel_index, o.start, o.end) for o in first.operations}
        assert past >= set(kept.fixed) >= {each for each in past if each[3] < now}
    exactmo.write(kept, tmp_path / "shop.json")
    assert exactmo.read(tmp_path / "shop.json") == kept
    assert exactmo.plan(kept).completions == first.completions


def test_a_job_waits_in_order_not_to_pass_another(tmp_path):
    shop = Instance([[2], [2]], [9, 2], release=[3, 0], parallel=[2], previous=[0, 1])
    names = REORDERED, "total-tardiness"
    assert [p.values for p in exactmo.solve(shop, names)] == [(0, 3), (1, 0)]
    assert exhaustive_front(changed(shop, weights=[1, 1]), names) == [(0, 3), (1, 0)]
    outputs = [tmp_path / f"plan.{ending}" for ending in ("xlsx", "csv", "json")]
    exactmo.plan(shop, names, weights=[1, 0], output=outputs)
    assert [exactmo.evaluate(shop, path).completions for path in outputs] == [(5, 5)] * 3
    assert json.loads(outputs[2].read_text())["sequence"] == [0, 1]


def test_presses_work_in_turns(tmp_path):
    (path := tmp_path / "orders.csv").write_text("Order,Press (hours)\nA,4\nB,8\n")
    shifts = ["Press 1=06:00-10:00", "Press 2=10:00-06:00"]
    plan = exactmo.plan(path, parallel=[2], start_date="2027-01-11 06:00", machine_shifts=shifts)
    assert presses(plan) == {"A": ("A", 0, 4), "B": ("B", 4, 12)}


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"fixed": [(0, 0, 0, 2)]}, r"is \(job, machine, parallel_index, start, end\)"),
        ({"fixed": [(0, 0, 2, 0, 2)]}, "has the parallel_index 2"),
        ({"fixed": [(0, 1, 0, 2, 3)]}, "follows an operation that is not fixed"),
        ({"fixed": [(0, 0, 1, 0, 2), (1, 0, 1, 1, None)]}, "before the job ahead of it has left"),
        ({"downtime": [[]] * 4}, "if not one for each of the 3 machines, must have 2 entries"),
    ],
)
def test_a_faulty_past_or_downtime_is_refused(more, message):
    with pytest.raises(InputError, match=message):
        Instance([[2, 1]] * 2, parallel=[2, 1], **more)


def test_queues_must_keep_what_has_begun():
    shop = Instance([[2]] * 2, parallel=[2], fixed=[(0, 0, 1, 0, None)], now=1)
    assert exactmo.evaluate(shop, [1, 0]).completions == (2, 3)
    with pytest.raises(InputError, match="queue 2 of stage 1 must open with"):
        exactmo.evaluate(shop, 'J1 J2 {"queues": [[[0], [1]]]}')
