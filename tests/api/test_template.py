"""The workbook to fill in is read with no guess, as it comes and as people leave it."""

import openpyxl
import pytest

import exactmo
from exactmo.cli import main


@pytest.fixture
def path(tmp_path):
    exactmo.template(tmp_path / "orders.xlsx")
    return tmp_path / "orders.xlsx"


def test_the_example_is_planned_strictly(path):
    shop = exactmo.plan(path, strict=True).instance
    assert shop.due == (200, 110, 150, None) and shop.release == (0, 0, 20, 0)
    assert shop.times[3] == (15, None, 25) and shop.setups[2][0][1] == 15
    assert not any(entry.is_caveat or entry.evidence == "position" for entry in shop.account)


def test_other_machines_and_no_extras(path):
    book = openpyxl.load_workbook(path)
    for sheet in (book["Jobs"], book["Setups"]):
        sheet.delete_rows(2, 9)
    for column, name in zip("BCD", ("Otto (h)", "Hugo (h)", "Berta (h)"), strict=True):
        book["Jobs"][f"{column}1"] = name
    for row in (["Axle", 1, 2, 3], ["Hub", 4, 5, 6]):
        book["Jobs"].append(row)
    book.save(path)
    assert exactmo.read(path, strict=True) == exactmo.Instance([[1, 2, 3], [4, 5, 6]])


def test_no_file_is_replaced(path, capsys):
    assert main(["template", "-o", str(path)]) == main(["template"]) == 2
    assert "may hold your orders" in capsys.readouterr().err
