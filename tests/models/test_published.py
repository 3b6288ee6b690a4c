"""Other programs' model files, against the fronts that were published with them."""

import csv

import pytest

import exactmo
from tests.doubles import values

pytestmark = pytest.mark.filterwarnings("ignore:.*as moip_aira does")


def published(path):
    rows = (line.split() for line in path.read_text().partition("---")[0].splitlines())
    return sorted(tuple(map(int, row)) for row in rows if row and not row[0].isalpha())


@pytest.mark.parametrize("name", ["2AP05.lp", "2KP50.lp", "3KP10.lp", "moip_2_30_1_knapsack.mop"])
def test_moip_airas_files(shared_data, name):
    path = shared_data / "models" / "moip_aira" / name
    assert values(exactmo.solve(path, workers=1)) == published(path.with_suffix(".out"))


def test_certify_takes_moip_airas_output_and_finds_a_point_removed_from_it(shared_data, saved):
    path = shared_data / "models" / "moip_aira" / "2AP05.lp"
    out = path.with_suffix(".out")
    assert exactmo.certify(path, out, workers=1).verdict == "certified"
    short = saved(out.read_text().replace("24\t45\t\n", ""), "short.out")
    assert [each.values for each in exactmo.certify(path, short, workers=1).missing] == [(24, 45)]


def test_gurobis_file_keeps_all_four_objectives(shared_data):
    model = exactmo.read_model(shared_data / "models" / "gurobi" / "multiobj.lp")
    assert model.objectives == ("Set0", "Set1", "Set2", "Set3")
    assert len(exactmo.solve(model, workers=1)) == 15


def test_pyaugmecons_knapsack(shared_data, saved):
    folder = shared_data / "models" / "pyaugmecon" / "2kp50"

    def rows(name):
        return [row[1:] for row in csv.reader((folder / name).read_text().splitlines())][1:]

    def total(row):
        return " + ".join(f"{number} x{item}" for item, number in enumerate(row))

    lines = ["Maximize", *(f"f{k}: {total(row)}" for k, row in enumerate(rows("c.csv"))), "st"]
    lines += [f"{total(a)} <= {b}" for a, (b,) in zip(rows("a.csv"), rows("b.csv"), strict=True)]
    path = saved("\n".join([*lines, "Binary", *(f"x{item}" for item in range(50)), "End"]))
    certificate = exactmo.certify(path, folder / "pareto_sols.csv", workers=1)
    assert (certificate.verdict, len(certificate.claims)) == ("certified", 35)
