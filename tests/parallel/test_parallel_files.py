"""Shops with parallel machines as people keep them, and their plans."""

import json
import re

import openpyxl
import pytest

import exactmo
from exactmo import ExactmoWarning, InputError, Instance
from tests.parallel.hybrid import random_shop

TIMES = [[32, 27, 29], [24, 35, 26], [30, 23, 34], [28, 31, 22]]
SHOP = Instance(TIMES, parallel=[2, 1, 3])
BY_JOB, BY_STAGE = (
    "".join(" ".join(map(str, r)) + "\n" for r in rows)
    for rows in (TIMES, zip(*TIMES, strict=True))
)
TABLE = "Job,Cut,Weld,Paint\n" + "".join(f"P{n},{a},{b},{c}\n" for n, (a, b, c) in enumerate(TIMES))
PRESSES = "Order,Press 1 (min),Press 2 (min),Cut (min)\nA,120,120,30\nB,120,120,30\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "shop.txt").write_text(text)
        return exactmo.read(tmp_path / "shop.txt", **options)

    return read


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        (f"4\t3\n2\t1\t3\t\n{BY_STAGE}", None),
        (f"4\n3\n2 1 3\n{BY_JOB}", None),
        (f"4 3\nmachines per stage: 2 1 3\n{BY_JOB}", None),
        (json.dumps({"machines_per_stage": [2, 1, 3], "processing_times": TIMES}), None),
        (f"{TABLE}Number of machines,2,1,3\n", None),
        (TABLE.replace("\n", "\nMachine count,2,1,3\n", 1), None),
        (
            "Stage A B C D Machines\nCut 32 24 30 28 2\nWeld 27 35 23 31 1\nPaint 29 26 34 22 3",
            None,
        ),
        (TABLE.replace("\n", ",note\n") + "Machines,2E+00,1.0,3,note\n", None),
        (re.sub(r"(?m)^(\w+),(.*)", r"\2,\1", TABLE) + "2,1,3,Number of machines\n", None),
        (TABLE, "2,1,3"),
        (TABLE, "cut=2, Paint=3"),
        (f"{TABLE}Number of machines,2,1,1\n", {"Paint": 3}),
    ],
)
def test_counts_are_read(read, text, flag):
    assert read(text, parallel=flag, strict=True) == SHOP


@pytest.mark.parametrize(
    ("text", "flag", "message"),
    [
        (TABLE, "2,1", "must have 3 entries"),
        (TABLE, "2,0,1", "from 1 to 100 machines"),
        (TABLE, "Saw=2", "'Saw' should be one of the machines"),
        (TABLE, "Cut", "as in Cut=2"),
        (TABLE, "Cut=1.5", "a number of machines should stand here"),
        (PRESSES, "Press=3", "times for 2 machines"),
        (PRESSES.replace("B,120", "B,110"), "Press", "differ in their times for job B"),
    ],
)
def test_a_bad_count_is_refused(read, text, flag, message):
    with pytest.raises(InputError, match=message):
        read(text, parallel=flag)


def test_two_presses_become_one_stage_with_a_list_each(read, tmp_path):
    with pytest.warns(ExactmoWarning, match=r"may be parallel .*--parallel Press\)"):
        assert read(PRESSES).machines == 3
    outputs = [tmp_path / f"plan.{ending}" for ending in ("xlsx", "html")]
    plan = exactmo.plan(read(PRESSES, parallel="Press", strict=True), output=outputs)
    assert sorted(plan.completions) == [150, 180]
    rows = list(openpyxl.load_workbook(outputs[0])["Machines"].values)[1:]
    assert [row[0] for row in rows if row[0]] == [
        "Press 1 (min)",
        "Press 2 (min)",
        *["Cut (min)"] * 2,
    ]
    assert "Press 2 (min)" in outputs[1].read_text()


@pytest.mark.parametrize(
    ("names", "flag"), [(("Saw A", "Saw B"), "Saw"), (("Old", "New"), "Old+New")]
)
def test_machines_that_share_a_step_become_one_stage(read, names, flag):
    rows = "J{0},1,{2},{1}\nJ{0},1,{3},{1}\nJ{0},2,Press,9\n"
    text = (
        "Job,Operation,Machine,Duration\n" + rows.format(1, 12, *names) + rows.format(2, 3, *names)
    )
    for other in (None, "Press=2"):
        with pytest.raises(InputError, match=re.escape(f"if so, give --parallel {flag})")):
            read(text, parallel=other)
    shop = read(text, parallel=flag, down=f"{names[1]}=1..2", strict=True)
    assert shop == Instance([[12, 9], [3, 9]], parallel=[2, 1], downtime=[[], [(1, 2)], []])


def test_the_template_counts_machines(tmp_path):
    exactmo.template(output=(path := tmp_path / "shop.xlsx"))
    book = openpyxl.load_workbook(path)
    book["Stages"]["B3"] = 2
    book.save(path)
    assert exactmo.read(path, strict=True).parallel == (1, 2, 1)


def test_a_plan_is_evaluated_from_each_of_its_files(tmp_path):
    shop = random_shop(3, 6, [2, 2, 2], "skips")
    outputs = [tmp_path / f"plan.{ending}" for ending in ("xlsx", "csv", "json")]
    plan = exactmo.plan(shop, output=outputs)
    for path in outputs:
        assert exactmo.evaluate(shop, path).operations == plan.operations


def test_bare_sequences_are_checked_by_the_named_rule():
    shop = Instance([[5, 2], [1, 4]], parallel=[2, 1])
    claims = [{"values": [11, 18], "sequence": [0, 1]}]
    assert "--decoding fifo" in exactmo.certify(shop, claims).claims[0].reason
    assert exactmo.certify(shop, claims, decoding="permutation").claims[0].verdict == "dominated"
    assert exactmo.evaluate(shop, [0, 1], decoding="permutation").completions == (7, 11)


def test_pyjobshop_is_read_or_refused_by_name(read):
    model = pytest.importorskip("pyjobshop").Model()
    stages = [[model.add_machine() for _ in range(count)] for count in SHOP.parallel]
    for row in TIMES:
        job = model.add_job(due_date=99)
        tasks = [model.add_task(job) for _ in row]
        for task, machines, time in zip(tasks, stages, row, strict=True):
            for machine in machines:
                model.add_mode(task, machine, time)
        model.add_end_before_start(tasks[1], tasks[2])
        model.add_end_before_start(tasks[0], tasks[1], 5)
    assert read(model.data().to_json()) == Instance(
        TIMES, [99] * 4, lags=[[5, 0, 0]] * 4, parallel=[2, 1, 3]
    )
    model.add_start_at_start(*tasks[:2])
    with pytest.raises(InputError, match="start_at_start"):
        read(model.data().to_json())
