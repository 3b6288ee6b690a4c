"""A job may have no due date, and is then never late."""

import csv
import json
import random

import openpyxl
import pytest

import exactmo
from exactmo import InputError, Instance
from exactmo.flowshop.instance import changed
from tests import simulator
from tests.support import ROOT

SAMPLE = ROOT / "tests/samples/instance-v1-no-due-date.json"
LATE = ("total-tardiness", "weighted-tardiness", "max-tardiness", "tardy-jobs")


@pytest.mark.parametrize("seed", range(2 * len(simulator.MIXES)))
def test_the_front_is_that_of_exhaustive_search(seed):
    rng = random.Random(seed)
    shop = simulator.random_shop(seed, 5, 3, simulator.MIXES[seed // 2])
    undated = rng.sample(range(5), rng.randint(1, 4))
    shop = changed(shop, due=[None if job in undated else d // 2 for job, d in enumerate(shop.due)])
    objectives = rng.choice(["makespan", "total-flowtime"]), LATE[seed % 4]
    backend = "native" if seed % 7 else "cpsat"
    front = exactmo.solve(shop, objectives=objectives, backend=backend, workers=1)
    assert [p.values for p in front] == sorted(simulator.exhaustive_front(shop, objectives))
    assert not any(exactmo.evaluate(shop, front, point=1).tardiness[job] for job in undated)


def test_a_shop_where_no_job_has_one_has_no_due_dates():
    shop = Instance([[1], [2]], [None, None])
    assert shop.due is None and shop.sha256 == Instance([[1], [2]]).sha256
    with pytest.raises(InputError, match="needs due dates"):
        exactmo.solve(shop, objectives="makespan,total-tardiness")


def test_the_stored_sample_is_read_and_written():
    shop = exactmo.read(SAMPLE)
    assert shop == Instance([[5, 9.5], [7, 1]], [None, 6])
    assert shop.sha256 != changed(shop, due=[0, 6]).sha256
    stamp = {"exactmo_version": exactmo.__version__}
    assert exactmo.show(shop) == json.loads(SAMPLE.read_text()) | stamp


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_our_own_table_brings_it_back(tmp_path, format):
    exactmo.show(SAMPLE, output=tmp_path / f"shop.{format}")
    assert exactmo.read(tmp_path / f"shop.{format}") == exactmo.read(SAMPLE)


def test_a_proof_of_its_front_is_verified(tmp_path):
    shop = simulator.random_shop(4, 6, 3, ())
    shop = changed(shop, due=[None if job % 2 else due // 3 for job, due in enumerate(shop.due)])
    exactmo.solve(shop, proof=tmp_path / "proof.json", workers=1)
    assert exactmo.verify(shop, tmp_path / "proof.json").verdict == "verified"


@pytest.mark.parametrize("dates", [{}, {"start_date": "2027-01-07", "time_unit": "hours"}])
def test_reports_leave_its_due_date_blank(tmp_path, dates):
    for suffix in ("csv", "json", "txt", "html"):
        exactmo.evaluate(SAMPLE, "Stock,Hood", output=tmp_path / f"a.{suffix}", **dates)
    exactmo.evaluate(SAMPLE, "Stock,Hood", gantt=tmp_path / "a.svg", **dates)
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    assert [(row["due"], row["tardiness"]) for row in rows[1::2]] == [("", "0"), ("6", "9.5")]
    assert not rows[1].get("due_at") and "None" not in (tmp_path / "a.txt").read_text()
    exactmo.plan(SAMPLE, output=tmp_path / "plan.xlsx", workers=1, **dates)
    table = list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Jobs"].values)
    due = {row[1]: row[table[0].index("due")] for row in table[1:]}
    assert due["Stock"] is None and due["Hood"] is not None
