"""``stats.stages``, held against the front's own totals."""

import pytest

import exactmo

SHOP = exactmo.generate(jobs=10, machines=5, seed=1)
NAMES = {
    "ppm": ["extremes", "splits", "cells"],
    "tpm": ["extremes", "supported points", "triangles"],
    "improved-tpm": ["extremes", "supported points", "triangles"],
    "epsilon": ["point by point"],
    "sweep": ["sweep"],
}


def stages_of(front):
    stages = front.stats["stages"]
    assert sum(stage["points"] for stage in stages) == sum(point.proven for point in front)
    assert sum(stage["subproblems"] for stage in stages) == front.stats["subproblems"]
    assert sum(stage["seconds"] for stage in stages) <= front.stats["seconds"] + 0.005
    return {stage["name"]: stage["points"] for stage in stages}


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("method", NAMES)
def test_every_method_accounts_for_its_points(method, workers, tmp_path):
    front = exactmo.solve(SHOP, method=method, workers=workers, output=tmp_path / "front.json")
    points = stages_of(front)
    assert list(points) == NAMES[method] and len(front) > 3
    assert method not in ("ppm", "improved-tpm") or points["extremes"] >= 2
    assert exactmo.read_front(tmp_path / "front.json").stats["stages"] == front.stats["stages"]


def test_ppm_has_its_three_stages_on_a_front_of_one_point():
    front = exactmo.solve(exactmo.Instance([[2, 3]] * 3), method="ppm", workers=1)
    assert stages_of(front) == {"extremes": 1, "splits": 0, "cells": 0}


def test_a_stopped_run_and_its_resumption(tmp_path):
    options = {"method": "ppm", "workers": 1, "checkpoint": tmp_path / "run.ckpt"}
    assert not any(stages_of(exactmo.solve(SHOP, time_limit=0, **options)).values())
    front = exactmo.solve(SHOP, **options)
    assert list(stages_of(front)) == NAMES["ppm"]
    assert stages_of(exactmo.solve(SHOP, **options))["checkpoint"] == len(front)
