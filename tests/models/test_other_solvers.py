"""The readers against HiGHS, SCIP and PuLP. ``EXACTMO_MODELS=2000`` makes a longer run of it."""

import json
import os
import subprocess
import sys
from collections import Counter
from importlib.util import find_spec
from itertools import product
from pathlib import Path

import pytest

from exactmo.core.account import warnings_of
from exactmo.importers.models.files import read_linear
from exactmo.models.linear import total

COUNT = int(os.environ.get("EXACTMO_MODELS", "30"))


def feasible(model):
    """As ``solvers.feasible``."""
    order = sorted(range(len(model.variables)), key=lambda index: model.variables[index].name)
    (goal,) = model.goals
    unit = -100 if goal.maximize else 100
    return sorted(
        [*(point[index] for index in order), unit * (total(goal.terms, point) + goal.constant)]
        for point in product(range(-2, 4), repeat=len(order))
        if not model.fault(point)
    )


@pytest.mark.skipif(
    not all(map(find_spec, ["highspy", "pyscipopt"])), reason="needs HiGHS and SCIP"
)
def test_the_feasible_sets_agree(tmp_path):
    """Of a typed file, with both readers where they agree; or else there must be a warning."""
    script = Path(__file__).with_name("solvers.py")
    subprocess.run([sys.executable, script, tmp_path, str(COUNT)], check=True)
    compared = Counter()
    for name, sets in json.loads((tmp_path / "points.json").read_text()).items():
        model = read_linear(tmp_path / name, {})
        assert all(variable.integer for variable in model.variables), name
        if sets[0] is not None and sets[0] == sets[-1]:
            same = feasible(model) == sets[0]
            assert same or ("typed" in name and warnings_of(model.account)), name
            compared[name.partition("-")[2]] += same and bool(sets[0])
    assert len(compared) == 8 and min(compared.values()) >= COUNT / 6, compared
