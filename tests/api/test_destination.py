"""The keywords ``output``, ``format`` and ``plot`` do in Python what their flags do."""

import json
import os
import signal
from decimal import Decimal

import openpyxl
import pytest

import exactmo
from exactmo import ExactmoWarning, InputError, Interrupted
from exactmo.cli import main
from tests.support import random_instance

SHOP = random_instance(3, 5, 3)
POINTS = [(900, 900)]
needs_a_full_disk = pytest.mark.skipif(
    not os.access("/dev/full", os.W_OK), reason="needs a device that is always full"
)

# Each call on an instance, with the kind of document that it saves.
CALLS = {
    "solve": ("front", {"workers": 1}),
    "optimize": ("front", {"minimize": "makespan", "workers": 1}),
    "certify": ("certificate", {"claims": POINTS, "workers": 1}),
    "assess": ("assessment", {"runs": POINTS, "reference": POINTS}),
    "approximate": ("front", {"evaluations": 50, "workers": 1}),
    "evaluate": ("schedule", {"sequence": range(5)}),
    "generate": ("instance", {}),
    "show": ("instance", {}),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_call_saves_its_result_but_never_over_its_input(name, tmp_path):
    call, (kind, keywords) = getattr(exactmo, name), CALLS[name]
    source, saved = tmp_path / "shop.csv", tmp_path / "result.out"
    exactmo.write(SHOP, source)
    call(source, output=saved, format="json", **keywords)
    assert json.loads(saved.read_text())["format"] == f"exactmo-{kind}"
    with pytest.raises(InputError, match="is an input"):
        call(source, output=source, **keywords)


@pytest.mark.parametrize("name", CALLS)
def test_a_call_saves_one_run_in_several_formats(name, tmp_path):
    call, (kind, keywords) = getattr(exactmo, name), CALLS[name]
    paths = [tmp_path / each for each in ("a.json", "a.csv", "a.out")]
    call(SHOP, output=paths, format="tsv", **keywords)
    document, commas, tabs = (path.read_text() for path in paths)
    assert json.loads(document)["format"] == f"exactmo-{kind}"
    assert commas.partition("\n")[0].split(",") == tabs.partition("\n")[0].split("\t")


def test_a_command_takes_several_outputs_but_one_of_each_other_file(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exactmo.write(SHOP, "shop.json")
    assert main(["plan", "shop.json", "-o", "a.xlsx", "-o", "a.html", "-o", "-"]) == 0
    assert {path.name for path in tmp_path.iterdir()} == {"shop.json", "a.xlsx", "a.html"}
    assert "how good" in capsys.readouterr().out
    assert main(["solve", "shop.json", "--plot", "a.svg", "--plot", "b.svg"]) == 2
    assert main(["solve", "shop.json", "ta001", "-o", "one", "-o", "two"]) == 2
    plots, folders = capsys.readouterr().err.splitlines()[-2:]
    assert "--plot takes one file" in plots and "a batch takes one -o" in folders


@needs_a_full_disk
def test_a_file_that_fails_does_not_cost_the_others(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exactmo.write(SHOP, "shop.json")
    others = ["-o", "a.json", "--proof", "proof.json", "--plot", "a.svg"]
    assert main(["solve", "shop.json", "-o", "/dev/full", *others]) == 2
    out, err = capsys.readouterr()
    assert "complete front" in out and "cannot write /dev/full: No space" in err
    assert exactmo.verify("shop.json", "proof.json").verdict == "verified"
    assert exactmo.read_front("a.json").complete and (tmp_path / "a.svg").exists()


def test_a_workbook_keeps_every_digit(tmp_path):
    values = (2**53 + 1, Decimal("1234567890.1234567"), 10**15 - 1)
    point = exactmo.Point(values, ((0, 1, 2, 3, 4),))
    front = exactmo.Front(SHOP.source, ("a", "b", "c"), "approximate", (point,))
    exactmo.write(front, tmp_path / "f.xlsx")
    _, row = openpyxl.load_workbook(tmp_path / "f.xlsx").active.values
    assert row[:3] == ("9007199254740993", "1234567890.1234567", 10**15 - 1)


def test_a_sequence_too_long_for_a_cell_goes_on_in_the_next(tmp_path):
    names = [letter * 9000 for letter in "ABCDE"]
    shop = exactmo.Instance(SHOP.times, SHOP.due, job_names=names)
    plan = exactmo.plan(shop, workers=1, output=tmp_path / "p.xlsx")
    header, *rows = openpyxl.load_workbook(tmp_path / "p.xlsx")["Trade-offs"].values
    assert header[-2:] == ("sequence, 1 to 3", "sequence, 4 to 5")
    expected = [[names[job] for job in point.sequence] for point in plan.front]
    assert [" ".join(row[-2:]).split() for row in rows] == expected


def test_runs_and_a_choice_are_saved(tmp_path):
    fronts = exactmo.approximate(SHOP, evaluations=50, runs=2, workers=1, output=tmp_path / "runs")
    assert len(json.loads((tmp_path / "runs").read_text())["runs"]) == 2
    with pytest.warns(ExactmoWarning, match="approximate"):
        choice = exactmo.choose(fronts[0], output=tmp_path / "choice.json")
    assert exactmo.evaluate(SHOP, tmp_path / "choice.json").sequence == choice.sequence


def test_a_front_is_saved_and_drawn(tmp_path):
    front = exactmo.solve(SHOP, workers=1, output=tmp_path / "f.json", plot=tmp_path / "f.svg")
    assert exactmo.read_front(tmp_path / "f.json").points == front.points
    assert "<svg" in (tmp_path / "f.svg").read_text()


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"output": "nowhere/f.json"}, "does not exist"),
        ({"output": "f.doc"}, "names no format"),
        ({"output": ["f.json", "./f.json"]}, "name the same file"),
        ({"output": ["f.json", "f.csv"], "format": "tsv"}, "--format has no use"),
        ({"output": ["f.json", 3]}, "a path or a list of paths"),
        ({"plot": "f.jpg"}, "must end in"),
        ({"output": "f.json", "checkpoint": "f.json"}, "name the same file"),
    ],
)
def test_a_bad_path_is_refused_before_the_search(keywords, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        exactmo.solve(SHOP, progress=lambda _: pytest.fail("it searched"), **keywords)


def test_ctrl_c_saves_the_partial_front(tmp_path):
    with pytest.raises(Interrupted) as caught:
        exactmo.solve(
            "ta021",
            workers=1,
            output=tmp_path / "f.json",
            progress=lambda _: os.kill(os.getpid(), signal.SIGINT),
        )
    saved = exactmo.read_front(tmp_path / "f.json")
    assert (saved.status, saved.points) == ("partial", caught.value.front.points)


@needs_a_full_disk
def test_a_full_disk_does_not_cost_the_result():
    with pytest.warns(ExactmoWarning, match="was not saved"):
        assert exactmo.solve(SHOP, workers=1, output="/dev/full").complete
