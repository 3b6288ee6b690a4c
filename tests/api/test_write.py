"""write takes the result of every call, in every format."""

import json

import pytest

import exactmo
from exactmo import InputError

SHOP = exactmo.generate(jobs=5, machines=3)
RESULTS = {
    "instance": lambda: SHOP,
    "front": lambda: exactmo.solve(SHOP),
    "runs": lambda: exactmo.approximate(SHOP, evaluations=100, runs=2, workers=1),
    "schedule": lambda: exactmo.evaluate(SHOP, range(5)),
    "choice": lambda: exactmo.choose(exactmo.solve(SHOP)),
    "certificate": lambda: exactmo.certify(SHOP, [(1, 1)]),
    "assessment": lambda: exactmo.assess(SHOP, [exactmo.solve(SHOP)]),
}


@pytest.mark.parametrize("kind", RESULTS)
def test_each_result_names_its_format_and_has_the_same_rows_in_csv_and_tsv(kind, tmp_path):
    result = RESULTS[kind]()
    for name in ("a.json", "a.csv", "a.tsv", "a.xlsx", "a.txt"):
        exactmo.write(result, tmp_path / name)
    assert json.loads((tmp_path / "a.json").read_text())["format"] == f"exactmo-{kind}"
    rows = [len((tmp_path / name).read_text().splitlines()) for name in ("a.csv", "a.tsv")]
    assert rows[0] == rows[1] > 1


def test_fronts_of_different_problems_are_not_taken_for_runs(tmp_path):
    fronts = [exactmo.solve(SHOP), exactmo.solve(SHOP, "makespan,total-flowtime")]
    with pytest.raises(InputError, match="write each alone"):
        exactmo.write(fronts, tmp_path / "runs.json")


def test_an_optimum_is_not_called_a_front(tmp_path):
    exactmo.write(exactmo.optimize(SHOP, "makespan"), tmp_path / "best", format="table")
    assert "proven optimum" in (tmp_path / "best").read_text()


@pytest.mark.parametrize(
    ("result", "name", "message"),
    [([1, 2], "a.json", "not list"), (SHOP, "a.png", "no picture"), (SHOP, "a.dat", "no format")],
)
def test_what_cannot_be_written_is_refused(result, name, message, tmp_path):
    with pytest.raises(InputError, match=message):
        exactmo.write(result, tmp_path / name)
    assert not list(tmp_path.iterdir())
