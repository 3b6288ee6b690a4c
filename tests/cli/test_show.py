"""``exactmo show`` prints the reading, tells the columns on stderr, and converts files."""

import json

import pytest

import exactmo
from exactmo.cli import main


@pytest.fixture
def plan(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_text("Order;Qty;Cut;Sew;When\n=A1;3;1,5;2;9\nB\x1b[2J;1;4;0;7\n")
    return str(path)


def test_the_table_goes_to_stdout_and_the_columns_to_stderr(plan, capsys):
    assert main(["show", plan, "--due-column", "When"]) == 0
    out, err = capsys.readouterr()
    assert out.splitlines()[0] == "plan: 2 jobs, 2 machines, due dates"
    assert out.splitlines()[3].split() == ["=A1", "1.5", "2", "9"]
    assert "machines, in order: 'Cut', 'Sew'" in err and "left out 'Qty'" in err
    assert "\x1b" not in out + err


def test_json_has_the_promised_fields(capsys):
    assert main(["show", "ta001", "--format", "json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert (document["format"], document["version"]) == ("exactmo-instance", 1)
    assert (document["name"], document["due"], document["weights"]) == ("ta001", None, None)
    assert (document["times"][0], document["job_names"][0]) == ([54, 79, 16, 66, 58], "J1")


@pytest.mark.parametrize("extension", ["json", "csv", "tsv", "xlsx"])
def test_each_output_is_an_instance_file(plan, tmp_path, extension):
    copy = tmp_path / f"copy.{extension}"
    assert main(["show", plan, "--due-column", "When", "-o", str(copy)]) == 0
    shop = exactmo.read(copy)
    assert (shop, shop.job_names[0]) == (exactmo.Instance([[1.5, 2], [4, 0]], [9, 7]), "=A1")


def test_bad_input_gets_one_line_and_exit_2(tmp_path, capsys):
    (path := tmp_path / "bad.csv").write_text("job,M1\nA,-1\n")
    assert main(["show", str(path)]) == 2
    message = f"error: {path}: line 2, column 2 ('M1'): the time -1 is negative\n"
    assert tuple(capsys.readouterr()) == ("", message)
