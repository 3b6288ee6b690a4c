"""The keywords ``output``, ``format`` and ``plot`` do in Python what their flags do."""

import json
import os
import signal

import pytest

import exactmo
from exactmo import ExactmoWarning, InputError, Interrupted
from tests.support import random_instance

SHOP = random_instance(3, 5, 3)
POINTS = [(900, 900)]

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


@pytest.mark.skipif(
    not os.access("/dev/full", os.W_OK), reason="needs a device that is always full"
)
def test_a_full_disk_does_not_cost_the_result():
    with pytest.warns(ExactmoWarning, match="was not saved"):
        assert exactmo.solve(SHOP, workers=1, output="/dev/full").complete
