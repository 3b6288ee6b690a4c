"""The commands ``certify`` and ``assess``: what they print and store, and how they exit."""

import csv
import json
import os
import signal
from pathlib import Path

import pytest

import exactmo
from exactmo import InputError
from exactmo.api.read_certificate import read_certificate
from exactmo.cli import main
from tests.support import ROOT

SHOP = "job,M1,M2,due\nA,5,1,6\nB,1,6,30\nC,4,4,10\nD,2,3,30\n"
FRONT = "15 7\n17 6\n19 4\n22 3\n"
FLAWED = "15 7 B C A D\n17 7\n19 3\n22 3 A B C D\n"
SAMPLES = ROOT / "tests" / "samples"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("shop.csv").write_text(SHOP)

    def run(command, points, *flags):
        Path("points.txt").write_text(points)
        code = main([command, "shop.csv", "points.txt", "--workers", "1", *flags])
        return code, *capsys.readouterr()

    return run


def test_the_front_is_certified_with_exit_0(run):
    code, out, _ = run("certify", FRONT)
    assert code == 0
    assert "certified: 4 claims, 4 optimal; no Pareto point is missing" in out


def test_a_refutation_exits_1_and_shows_its_evidence(run):
    code, out, _ = run("certify", FLAWED)
    assert code == 1
    assert "1 optimal, 1 dominated, 1 impossible, 1 mismatch; 2 Pareto points missing" in out
    assert "line 4: its sequence gives (19, 6)" in out
    rows = list(csv.DictReader(run("certify", FLAWED, "--format", "csv")[1].splitlines()))
    assert [row["verdict"] for row in rows[3:]] == ["mismatch", "missing", "missing"]
    assert rows[1]["witness-sequence"] == "B A C D"


def test_a_limit_exits_3_unless_something_is_refuted(run):
    assert run("certify", FRONT, "--time-limit", "0")[0] == 3
    assert run("certify", FLAWED, "--time-limit", "0")[0] == 1
    code, out, _ = run("assess", FRONT, "--time-limit", "0")
    assert (code, "not proven; stopped: time limit" in out) == (3, True)


@pytest.mark.parametrize("command", ["certify", "assess"])
def test_ctrl_c_exits_130_with_the_result_written(command, run, monkeypatch):
    interrupting = staticmethod(lambda _: os.kill(os.getpid(), signal.SIGINT))
    monkeypatch.setattr("exactmo.cli.progress.ProgressLine.callback", interrupting)
    assert run(command, FRONT, "-o", "result.json")[0] == 130
    assert json.loads(Path("result.json").read_text())["objectives"][0] == "makespan"


def test_a_hint_goes_to_standard_error(run):
    code, _, err = run("certify", "7 15\n6 17\n4 19\n3 22\n")
    assert (code, "hint: the columns seem to be swapped" in err) == (1, True)


def test_a_checkpoint_spares_the_second_search(run):
    flags = "--checkpoint", "run.ckpt", "--format", "json"
    first, second = (json.loads(run("certify", FRONT, *flags)[1]) for _ in range(2))
    assert (first["stats"]["resumed"], second["stats"]["resumed"]) == (False, True)
    assert second["verdict"] == "certified"


@pytest.mark.parametrize("command", ["certify", "assess"])
def test_the_points_are_never_overwritten(command, run):
    code, _, err = run(command, FRONT, "-o", "points.txt")
    assert (code, Path("points.txt").read_text()) == (2, FRONT)
    assert "is an input" in err


def test_an_assessment_states_its_reference_and_normalisation(run):
    code, out, _ = run("assess", f"{FRONT}\n15 7\n")
    assert code == 0
    assert "reference: the exact front, 4 points, proven" in out
    assert "ideal (15, 3) and ranges (7, 4)" in out
    assert "hypervolume reference point: (22.7, 7.4)" in out
    assert (
        "points.txt, 4 points, not proven" in run("assess", FRONT, "--reference", "points.txt")[1]
    )
    rows = csv.DictReader(run("assess", f"{FRONT}\n15 7\n", "--format", "csv")[1].splitlines())
    assert [row["detection_ratio"] for row in rows] == ["1.0", "0.25"]


def test_an_error_in_a_run_exits_1(run):
    code, out, _ = run("assess", FLAWED)
    assert code == 1
    assert "points.txt: line 3: (19, 3): no schedule is that good" in out


def paths(document, prefix=""):
    """Every key of a JSON document, with the keys that lead to it."""
    if isinstance(document, list):
        return {path for item in document for path in paths(item, prefix)}
    items = document.items() if isinstance(document, dict) else ()
    return {p for key, item in items for p in (f"{prefix}.{key}", *paths(item, f"{prefix}.{key}"))}


@pytest.mark.parametrize(
    ("command", "kind"), [("certify", "certificate"), ("assess", "assessment")]
)
def test_the_json_keeps_every_field_of_version_1(command, kind, run):
    sample = json.loads((SAMPLES / f"{kind}-v1.json").read_text())
    document = json.loads(run(command, FLAWED, "--format", "json")[1])
    assert (document["format"], document["version"]) == (f"exactmo-{kind}", 1)
    assert paths(sample) <= paths(document)


def test_a_certificate_comes_back_as_it_was_written(run):
    sample = read_certificate(SAMPLES / "certificate-v1.json")
    assert (sample.verdict, sample.claims[1].witness.sequence) == ("refuted", (1, 0, 2, 3))
    certificate = exactmo.certify("shop.csv", [(15.5, 7), (1, 1)], workers=1)
    exactmo.write(certificate, "certificate.json")
    assert read_certificate("certificate.json") == certificate


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"version": 4}, "upgrade exactmo"),
        ({"verdict": "certified"}, '"verdict" must be refuted'),
        ({"claims": [{"values": [1, 2], "verdict": "fine"}]}, "claim 1: "),
        ({"claims": []}, '"claims" is empty'),
        ({"missing": [{"values": [1, 2], "sequence": [0, 0]}]}, "not a permutation"),
    ],
)
def test_a_newer_or_damaged_certificate_is_refused(edit, message, tmp_path):
    document = json.loads((SAMPLES / "certificate-v1.json").read_text()) | edit
    (tmp_path / "edited.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match=f"edited.json: .*{message}"):
        read_certificate(tmp_path / "edited.json")
