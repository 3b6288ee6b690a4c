"""What was left out or only guessed appears wherever a proof does."""

import json

import openpyxl
import pytest

import exactmo
from exactmo import ExactmoWarning, InputError

SHEET = "Job,Cut,Weld,Quantity,Due\nA,3,4,10,9\nB,5,2,20,7\nC,2,6,30,15\n"
CLEAN = "Job,Cut,Weld,Due\nA,3,4,9\nB,5,2,7\nC,2,6,15\n"


@pytest.fixture
def orders(tmp_path):
    (tmp_path / "orders.csv").write_text(SHEET)
    return tmp_path / "orders.csv"


@pytest.mark.parametrize("call", [exactmo.solve, exactmo.plan])
@pytest.mark.parametrize("format", ["table", "json", "html", "xlsx"])
def test_each_format_has_the_warning(call, format, orders, tmp_path):
    with pytest.warns(ExactmoWarning, match="left out .*'Quantity'"):
        call(orders, output=(path := tmp_path / "result"), format=format)
    if format == "xlsx":
        with path.open("rb") as file:
            text = str(list(openpyxl.load_workbook(file)["Reading"].values))
    else:
        text = path.read_text()
    assert "left out" in text
    assert "Quantity" in text


def test_a_stored_front_warns_again(orders, tmp_path):
    with pytest.warns(ExactmoWarning):
        front = exactmo.solve(orders, output=(path := tmp_path / "front.json"))
    with pytest.warns(ExactmoWarning, match="'Quantity'"):
        choice = exactmo.choose(path)
    assert choice.front.instance.account == front.instance.account
    exactmo.write(choice, tmp_path / "choice.txt")
    assert "'Quantity'" in (tmp_path / "choice.txt").read_text()


def test_a_damaged_account_is_refused(orders, tmp_path):
    with pytest.warns(ExactmoWarning):
        exactmo.solve(orders, output=(path := tmp_path / "front.json"))
    document = json.loads(path.read_text())
    document["instance"]["account"][0]["level"] = "loud"
    path.write_text(json.dumps(document))
    with pytest.raises(InputError, match="unknown level"):
        exactmo.read_front(path)


def test_a_workbook_or_proof_with_warnings_is_read_back(orders, tmp_path):
    with pytest.warns(ExactmoWarning):
        shop = exactmo.read(orders)
    exactmo.solve(shop, output=tmp_path / "front.xlsx", proof=tmp_path / "proof.json")
    assert exactmo.certify(shop, tmp_path / "front.xlsx").verdict == "certified"
    assert exactmo.verify(shop, tmp_path / "proof.json").verdict == "verified"


def test_strict_refuses_a_warning_until_a_flag_settles_it(orders):
    with pytest.raises(InputError, match=r"orders.csv: --strict refuses .*'Quantity'"):
        exactmo.solve(orders, strict=True)
    assert exactmo.solve(orders, strict=True, ignore_columns="Quantity").complete
    with pytest.warns(ExactmoWarning):
        shop = exactmo.read(orders)
    with pytest.raises(InputError, match="--strict"):
        exactmo.solve(shop, strict=True)


def test_a_clean_sheet_adds_nothing_to_a_result(orders, tmp_path):
    orders.write_text(CLEAN)
    exactmo.solve(orders, strict=True, output=tmp_path / "front.xlsx")
    assert openpyxl.load_workbook(tmp_path / "front.xlsx").sheetnames == ["Sheet"]
