"""Studies of models and of reference sets, with tolerances and the further indicators."""

import json
import random
import shutil
import subprocess
from itertools import product
from math import dist
from operator import mul
from pathlib import Path
from statistics import fmean, stdev

import pytest
from ortools.sat.python import cp_model

import exactmo
from exactmo.cli import main
from exactmo.validation.ranking import rank
from tests.support import ROOT

pytestmark = pytest.mark.usefixtures("in_a_folder")
RUNS = "runs/{algorithm}/{instance}"


@pytest.fixture
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(path, rows):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))


def knapsack(seed):
    """Writes its model and two algorithms' runs, and gives its front by exhaustive search."""
    rng = random.Random(seed)
    first, second, weights = ([rng.randint(1, 60) for _ in range(8)] for _ in range(3))
    one, two, load = (
        " + ".join(f"{a} x{i}" for i, a in enumerate(r)) for r in (first, second, weights)
    )
    Path(f"k{seed}.lp").write_text(
        f"Maximize multi-objectives\n gain:\n {one}\n fame:\n {two}\nSubject To\n {load} <= 110\n"
        f"Binaries\n {' '.join(f'x{i}' for i in range(8))}\nEnd\n"
    )
    fits = [x for x in product((0, 1), repeat=8) if sum(map(mul, x, weights)) <= 110]
    every = {(sum(map(mul, x, first)), sum(map(mul, x, second))) for x in fits}
    front = sorted(
        p for p in every if not any(q != p and q[0] >= p[0] and q[1] >= p[1] for q in every)
    )
    for run in (1, 2):
        save(f"runs/exact/k{seed}/{run}.txt", front)
        save(f"runs/poor/k{seed}/{run}.txt", sorted(every - set(front))[-3 * run :])
    return front


def test_one_command_turns_runs_on_three_models_into_latex():
    fronts = {f"k{seed}": knapsack(seed) for seed in (1, 2, 3)}
    flags = ["--references", "kept", "--indicators", "igd,hypervolume,proven_gap", "--workers", "2"]
    outputs = ["-o", "study.tex", "-o", "study.json", "--plot-ranks", "ranks.svg"]
    assert main(["compare", *(f"{k}.lp" for k in fronts), "--runs", RUNS, *flags, *outputs]) == 0
    study = json.loads(Path("study.json").read_text())
    for front, each in zip(fronts.values(), study["assessments"], strict=True):
        assert list(map(tuple, each["reference"]["values"])) == front
        assert each["reference"]["proof"] == "search"
        assert [run["proven_gap"] > 0 for run in each["runs"]] == [False, False, True, True]
    assert all(r["mean_ranks"] == {"exact": 1, "poor": 2} for r in study["rankings"].values())
    assert "CD = " in Path("ranks.svg").read_text()
    latex = Path("study.tex").read_text()
    assert "gain (max)" in latex and "the reference point is 1.1 in each" in latex
    again = exactmo.compare("k1.lp", RUNS, references="kept")
    assert again.assessments["k1"].reference.proof == "file"
    if shutil.which("pdflatex"):
        Path("paper.tex").write_text(
            r"\documentclass{article}\begin{document}\input{study}\end{document}"
        )
        done = subprocess.run(
            ["pdflatex", "-halt-on-error", "paper"], capture_output=True, input=b""
        )
        assert done.returncode == 0 and b"Overfull" not in done.stdout, done.stdout[-1500:]


def test_a_batch_of_models_resumes_from_its_folder():
    fronts = [knapsack(1), knapsack(2)]
    stopped = exactmo.solve(["k1.lp", "k2.lp"], output="kept", time_limit=0)
    assert not any(front.complete for front in stopped)
    for _ in range(2):
        found = exactmo.solve(["k1.lp", "k2.lp"], output="kept", workers=1)
        assert [[point.values for point in front] for front in found] == fronts
    assert all(front.stats["skipped"] for front in found)


def test_model_problems_go_by_the_names_of_a_mapping():
    model = cp_model.CpModel()
    x = model.new_int_var(1, 3, "x")
    problem = exactmo.ModelProblem(model, [x, 2 * x], maximize=[True, False])
    runs = {"mine": {"a": [(1, 2), (3, 6)], "b": [(4, 2), (2, 4)]}}
    study = exactmo.compare({"a": problem, "b": problem}, runs, workers=1)
    assert study.assessments["a"]["mine"].runs[0].scores.detection_ratio == 2 / 3
    assert [error.values for error in study.assessments["b"]["mine"].runs[0].errors] == [(4, 2)]


def test_a_reference_set_alone_gives_the_indicators_by_their_definitions():
    reference, run = [(0, 10), (1, 5), (4, 0)], [(1, 9), (2, 6), (4, 2)]
    save("zdt.pf", reference)
    save("sets/zdt.txt", reference)
    save("runs/a/zdt/FUN.0", run)
    save("runs/a/zdt/VAR.0", [(0.5, 0.25)] * 3)
    ours, theirs = ([(a / 4, b / 10) for a, b in rows] for rows in (reference, run))
    for assessment in (
        exactmo.compare("zdt.pf", RUNS).assessments["zdt"],
        exactmo.compare("zdt", RUNS, references="sets").assessments["zdt"],
        exactmo.assess("zdt.pf", "runs/a/zdt"),
    ):
        scores = assessment.algorithms[0].runs[0].scores
        assert not assessment.reference.proven
        assert scores.igd == pytest.approx(fmean(min(dist(r, p) for p in theirs) for r in ours))
        assert scores.gd == pytest.approx(fmean(min(dist(r, p) for r in ours) for p in theirs))
        assert scores.spacing == pytest.approx(stdev([0.55, 0.55, 0.9]))
        assert scores.hypervolume == pytest.approx(0.25 * 0.2 + 0.5 * 0.5 + 0.1 * 0.9)
    maximised = exactmo.compare("zdt.pf", RUNS, objectives="max:1,max:2").assessments["zdt"]
    assert maximised.reference.values == ((0, 10), *run)
    with pytest.raises(exactmo.InputError, match="proves nothing"):
        exactmo.certify("zdt.pf", run)


def test_an_open_front_gives_each_run_its_proven_gap(capsys):
    full = exactmo.read_front(ROOT / "instances" / "fronts" / "ta001.json")
    run = [full[0].values]
    true = max(1 - min(q / p for q, p in zip(point.values, run[0], strict=True)) for point in full)
    exactmo.solve(["ta001"], "makespan,total-flowtime", output="kept", gap=0.2, workers=1)
    study = exactmo.compare("ta001", {"a": {"ta001": run}}, references="kept")
    assert true - 1e-9 <= study.assessments["ta001"]["a"].runs[0].proven_gap < 0.5
    assert ("proven_gap" in study.indicators) != study.assessments["ta001"].reference.proven


def test_a_thinned_reference_takes_in_the_runs():
    run = exactmo.approximate("ta031", evaluations=200_000, workers=1)
    found = exactmo.assess("ta031", run, reference=ROOT / "instances" / "best-fronts.csv")
    assert found.algorithms[0].runs[0].beyond_reference == 0
    assert any("thinned" in note for note in found.notes)
    catalogue = ROOT / "instances" / "best-fronts.csv"
    study = exactmo.compare("ta031", {"a": {"ta031": run}}, references=catalogue)
    assert study.assessments["ta031"]["a"].runs[0].scores == found.algorithms[0].runs[0].scores
    assert any("thinned" in note for note in study.notes)
    save("thin.csv", [["makespan,total-flowtime,thinned"], ["9999,99999,yes"]])
    found = exactmo.assess("ta031", run, reference="thin.csv")
    assert found.algorithms[0].runs[0].scores.hypervolume_ratio == 1


def test_rounded_values_are_equal_within_a_tolerance():
    front = knapsack(1)
    rough = [(a * (1 + 3e-7), b * (1 - 3e-7)) for a, b in front]
    assert exactmo.certify("k1.lp", rough, workers=1).verdict == "refuted"
    assert exactmo.certify("k1.lp", rough, tolerance=1e-7, workers=1).verdict == "refuted"
    certificate = exactmo.certify("k1.lp", rough, tolerance=1e-6, workers=1, output="c.json")
    assert certificate.verdict == "certified"
    assert exactmo.read_certificate("c.json").tolerance == 1e-6
    others = [*rough[1:], (rough[-1][0], 1), (front[-1][0] * 1.001, 1)]
    refuted = exactmo.certify("k1.lp", others, tolerance=1e-6, workers=1)
    assert [claim.verdict for claim in refuted.claims[-2:]] == ["dominated", "impossible"]
    assert [witness.values for witness in refuted.missing] == front[:1]
    assert exactmo.certify("k1.lp", rough, tolerance=1e-6, time_limit=0).verdict == "undecided"
    study = exactmo.compare("k1.lp", {"a": {"k1": rough}}, tolerance=1e-6, workers=1)
    assert not study.errors and study.assessments["k1"]["a"].runs[0].scores.detection_ratio == 1
    with pytest.raises(exactmo.InputError, match="--tolerance is a share"):
        exactmo.assess("k1.lp", rough, tolerance=-1)


def test_a_sequence_vouches_for_rounded_values():
    shop = exactmo.generate(jobs=5, machines=3, seed=1)
    front = exactmo.solve(shop, workers=1)
    rough, sequences = front.values * (1 + 1e-8), [point.sequence for point in front]
    found = exactmo.assess(shop, rough, sequences=sequences, tolerance=1e-6, workers=1)
    assert not found.errors and found.algorithms[0].runs[0].scores.detection_ratio == 1


def test_a_model_with_thirds_is_rounded_only_within_the_tolerance():
    Path("thirds.lp").write_text(
        "Minimize multi-objectives\n time:\n T\n cost:\n 900 x + 0.05 T\nSubject To\n"
        " T + 133.3333333333333 x >= 233.3333333333334\nBinaries\n x\nBounds\n T <= 1e7\nEnd\n"
    )
    claims = [(100, 905), (700 / 3, 35 / 3)]
    for tolerance in (None, 1e-14):
        with pytest.raises(exactmo.InputError, match="2\\^61"):
            exactmo.certify("thirds.lp", claims, tolerance=tolerance)
    with pytest.warns(exactmo.ExactmoWarning, match="rounded to 9 places"):
        certificate = exactmo.certify("thirds.lp", claims, tolerance=1e-6, workers=1)
    assert certificate.verdict == "certified"
    assert (
        exactmo.read_certificate(ROOT / "tests" / "samples" / "certificate-v3.json").claims
        == certificate.claims
    )


def test_effect_sizes_and_the_critical_difference():
    """Demsar's Table 5 has q = 2.343 for three algorithms."""
    ranking = rank("abc", {"1": [1, 2, 9], "2": [1, 3, 9], "3": [1, 4, 9], "4": [5, 1, 9]})
    assert [pair.effect_size for pair in ranking.pairs] == [(6 - 4) / 10, 1, 1]
    assert ranking.friedman.effect_size == pytest.approx(12 * (9 + 1 + 16) / (16 * 24))
    assert ranking.critical_difference == pytest.approx(2.343 * (12 / 24) ** 0.5, abs=1e-3)
