"""Studies on small shops, whose fronts come from exhaustive search."""

import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import exactmo
from exactmo.cli import main
from exactmo.reports.latex_text import escaped
from tests.support import ROOT, exhaustive_front, random_instance, values_of
from tests.surface import fields

PAIR = ("makespan", "total-flowtime")
NAMES = ("shop1", "shop10", "big_shop1")  # each is a part of another
JMETAL = "data/{algorithm}/{instance}/FUN.*"
SHOPS = {
    name: exactmo.Instance(random_instance(seed, 6, 4).times, name=name)
    for name, seed in zip(NAMES, (0, 3, 4), strict=True)
}
FILES = [f"{name}.csv" for name in NAMES]
FRONTS = {name: exactmo.solve(shop, workers=1) for name, shop in SHOPS.items()}


def runs_of(algorithm, name):
    """Two runs: of the whole front, of all but one end of it, or of a poor schedule."""
    best = [point.sequence for point in FRONTS[name]]
    return {"all": [best, best], "most_2": [best[1:], best[:-1]], "poor": [[best[0][::-1]]] * 2}[
        algorithm
    ]


def every_run():
    for algorithm in ("all", "most_2", "poor"):
        for name, shop in SHOPS.items():
            for number, run in enumerate(runs_of(algorithm, name)):
                yield algorithm, name, number, [(values_of(shop, s, PAIR), s) for s in run]


def save(path, lines, mode="w"):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    with Path(path).open(mode) as file:
        file.writelines(f"{line}\n" for line in lines)


def words(numbers, between=" "):
    return between.join(map(str, numbers))


def compare(runs=JMETAL, instances=FILES, **options):
    return exactmo.compare(instances, runs, **{"workers": 1, "indicators": "coverage"} | options)


def command(*flags):
    return main(["compare", *FILES, "--runs", JMETAL, "--workers", "1", *flags])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, shop in SHOPS.items():
        exactmo.write(shop, f"{name}.csv")
    for algorithm, name, number, run in every_run():
        save(f"data/{algorithm}/{name}/FUN.{number}", (words(values) for values, _ in run))
        save(f"data/{algorithm}/{name}/VAR.{number}", (words(jobs) for _, jobs in run))


def check(study):
    assert study.algorithms == ("all", "most_2", "poor") and not study.missing
    for name, shop in SHOPS.items():
        front, reference = exhaustive_front(shop, PAIR), study.assessments[name].reference
        assert list(reference.values) == list(front) and reference.proven
        means = [summary.mean for summary in study.summaries(name, "coverage")]
        assert means == pytest.approx([1, 1 - 1 / len(front), 0])
    assert study.rankings["coverage"].mean_ranks == {"all": 1, "most_2": 2, "poor": 3}
    assert len(study.to_frame()) == 18


@pytest.mark.parametrize(
    "pattern", [JMETAL, "data/{algorithm}/{instance}", "./d*/{algorithm}/{instance}/*.{run}"]
)
def test_jmetal_folders(pattern):
    save("data/all/shop1/BEST_HV_FUN.tsv", ["1 1"])
    save("data/all/shop1/HV", ["0.5"])
    check(compare(pattern))


@pytest.mark.parametrize("with_variables", [True, False])
def test_moea_framework_files_hold_a_run_in_each_entry(with_variables):
    for algorithm, name, number, run in every_run():
        lines = [f"{words(jobs, ',') * with_variables} {words(v)}".strip() for v, jobs in run]
        head = [] if number else [f"# Problem={name}", "# NumberOfObjectives=2"]
        save(f"out/{algorithm}_{name.upper()}.set", [*head, "//NFE=500", *lines, "#"], "a")
    check(compare("out/{algorithm}_{instance}.set"))


def test_the_stages_of_one_run_earn_a_warning():
    save("run.set", ["//NFE=100", "900 9000", "#", "//NFE=200", "800 8000", "#"])
    with pytest.warns(exactmo.ExactmoWarning, match="NFE rises"):
        compare("a=run.set", "shop1.csv")


def test_plain_files_of_named_algorithms():
    for algorithm, name, number, run in every_run():
        save(f"{algorithm}/{name}{'ab'[number]}.txt", (words(values) for values, _ in run))
    check(compare([f"{name}={name}/{{instance}}*" for name in ("all", "most_2", "poor")]))


def test_runs_in_memory_and_in_one_table():
    nested, rows = {}, []
    for algorithm, name, number, run in every_run():
        nested.setdefault(algorithm, {}).setdefault(name, []).append([v for v, _ in run])
        rows += [(name, algorithm, number, *values[::-1], jobs) for values, jobs in run]
    frame = pd.DataFrame(rows, columns=["instance", "algorithm", "run", *PAIR[::-1], "sequence"])
    check(compare(nested, list(SHOPS.values())))
    check(compare(frame, objectives=PAIR))
    check(compare(frame.set_index(["instance", "algorithm", "run"]), objectives=PAIR))
    frame.drop(columns="sequence").to_csv("all.csv", sep=";")
    check(compare("all.csv", objectives=PAIR))
    one = compare("all.csv", "shop10.csv")
    assert len(one.to_frame()) == 6 and "all.csv: left out the rows for 'shop1', " in one.notes[0]


def test_csv_has_the_figures_of_assess():
    assert command("-o", "study.csv") == 0
    study = pd.read_csv("study.csv")
    assert list(study)[:3] == ["instance", "algorithm", "run"]
    exactmo.assess("shop10.csv", "most_2=data/most_2/shop10", output="one.csv")
    ours = study.query("instance == 'shop10' and algorithm == 'most_2'").drop(columns="instance")
    pd.testing.assert_frame_equal(ours.reset_index(drop=True), pd.read_csv("one.csv"))


def test_missing_runs_are_reported_and_ranks_use_only_whole_rows(capsys):
    Path("data/all/shop1/FUN.1").write_text("\n")
    shutil.rmtree("data/poor/shop10")
    assert command("-o", "study.json") == 0
    said, document = capsys.readouterr().err, json.loads(Path("study.json").read_text())
    assert "all has 1 of 2 on shop1, poor has 0 of 2 on shop10" in said and "3 runs missing" in said
    assert [list(each.values()) for each in document["missing"]] == [
        ["shop1", "all", 1, 2],
        ["shop10", "poor", 0, 2],
    ]
    assert document["rankings"]["d1"]["instances"] == ["shop1", "big_shop1"]


def test_one_run_on_every_instance_is_a_deterministic_algorithm():
    for name in NAMES:
        Path(f"data/poor/{name}/FUN.1").unlink()
    assert not compare().missing


def test_each_reference_is_computed_once(monkeypatch):
    first = compare(references="fronts")
    monkeypatch.setattr("exactmo.api.references.solve_batch", None)
    again = compare(references="fronts")
    check(again)
    proofs = [{a.reference.proof for a in study.assessments.values()} for study in (first, again)]
    assert proofs == [{"search"}, {"file"}]


def test_three_objectives_have_a_proven_reference_too():
    shop, three = random_instance(3, 6, 4), (*PAIR, "total-tardiness")
    front = list(exhaustive_front(shop, three))
    runs = {"all": {shop.name: front}, "most": {shop.name: front[1:]}}
    for _ in ("searched", "kept"):
        study = compare(runs, shop, objectives=three, references="fronts", indicators=None)
        reference = study.assessments[shop.name].reference
        assert list(reference.values) == front and reference.proven
    assert study.rankings["hypervolume_ratio"].mean_ranks == {"all": 1, "most": 2}
    assert "expected" not in study._repr_html_()  # that ratio is for two objectives


def test_a_foreign_reference_is_not_proven_and_takes_in_better_points(capsys):
    front = list(exhaustive_front(SHOPS["shop1"], PAIR))
    save("fronts/shop1.rf", map(words, front[1:]))
    study = compare(references="fronts")
    reference = study.assessments["shop1"].reference
    assert (list(reference.values), reference.from_runs, reference.proven) == (front, 1, False)
    assert "2 of 3 references proven" in repr(study)
    assert command("--references", "fronts", "--format", "latex") == 0
    assert "Of the references, 1 of 3 are not proven." in capsys.readouterr().out


def test_a_stopped_search_proves_nothing(capsys):
    for _ in ("searched", "kept"):
        assert command("--time-limit", "0", "--references", "fronts") == 3
        assert "0 of 3 references proven" in capsys.readouterr().out


@pytest.mark.parametrize("inner", [["a", "b", "c"], ["same"] * 3])
def test_runs_go_by_the_name_of_an_instances_file(inner):
    for (name, shop), other in zip(SHOPS.items(), inner, strict=True):
        exactmo.write(exactmo.Instance(shop.times, name=other), f"{name}.json")
    study = compare(instances=[f"{name}.json" for name in NAMES])
    assert not study.missing and len(study.assessments) == 3
    assert study.rankings["coverage"].mean_ranks == compare().rankings["coverage"].mean_ranks


def test_runs_may_go_by_the_name_inside_the_file_too():
    exactmo.write(SHOPS["shop1"], "other.json")
    assert compare(instances="other.json").instances == ("shop1",)


def test_ctrl_c_gives_the_study_and_leaves_the_search_to_be_resumed():
    def interrupt(progress):
        if progress.activity:
            os.kill(os.getpid(), signal.SIGINT)

    runs = {"a": {"ta051": [(9000, 400_000)]}}
    for _ in range(2):
        with pytest.raises(exactmo.Interrupted) as caught:
            compare(runs, "ta051", references="fronts", progress=interrupt, time_limit=60)
        assert not caught.value.study.assessments["ta051"].reference.proven


def test_a_point_that_beats_the_proven_front_is_an_error(capsys):
    save("data/poor/shop1/FUN.0", ["1 1"])
    Path("data/poor/shop1/VAR.0").unlink()
    assert command("--indicators", "d1") == 1
    out = capsys.readouterr().out
    assert "FUN.0: line 1: (1, 1): no schedule is that good" in out and "leave out 'shop1'" in out


def test_the_table_the_latex_and_the_plot(capsys):
    Path("data/most_2").rename("data/[a]_5% & $b^$")
    assert command("--indicators", "coverage", "--plot", "study.svg") == 0
    out = capsys.readouterr().out
    assert out.count("1.0000 (0.0000) *") == 3 and "that takes at least 7" in out
    assert "coverage 2.00 1.00 3.00 3 6.00 0.0498" in " ".join(out.split())
    assert Path("study.svg").stat().st_size > 5000
    exactmo.write(compare(), "study.tex")
    latex = Path("study.tex").read_text()
    assert r"instance & {[}a]\_5\% \& \$b\textasciicircum{}\$ & all & poor \\" in latex
    assert latex.count(r"\textbf{1.0000 (0.0000)}") == 3
    assert escaped("\\input{x}--~") == r"\textbackslash{}input\{x\}-{}-\textasciitilde{}"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize(
    "more",
    [[], ["Müller-Łę", "差分", "WWWMMM-WWWMMM", "[a]_5% & $b^$"], ["W" * 60, "long_name " * 9]],
)
def test_latex_compiles_and_fits_the_page(more):
    names = ["ε-MOEA", "NSGA-II", "SPEA2", "MOEA/D", "(µ+λ)-ES", "IBEA", *more]
    runs = dict.fromkeys(names, "data/most_2/{instance}")
    exactmo.write(compare(runs, indicators="coverage,hypervolume_ratio"), "study.tex")
    latex = Path("study.tex").read_text(encoding="utf-8")
    assert r"instance & $\varepsilon$-MOEA & NSGA-II" in latex
    assert r"algorithm & against & w/t/l & p & Holm p & sig. & r \\" in latex
    assert more or r"MOEA/D & ($\mu$+$\lambda$)-ES & IBEA \\" in latex
    every = "\n\n".join(escaped(chr(code)) for code in (*range(0x500), *range(0x1E00, 0x2300)))
    body = rf"\documentclass{{article}}\begin{{document}}\input{{study}}{every}\end{{document}}"
    Path("paper.tex").write_text(body, encoding="utf-8")
    done = subprocess.run(["pdflatex", "-halt-on-error", "paper"], capture_output=True, input=b"")
    assert done.returncode == 0 and b"Overfull" not in done.stdout, done.stdout[-1500:]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"runs": "data/{algoritm}/{instance}"}, "did you mean '{algorithm}'"),
        ({"runs": "data/{algorithm}/shop1"}, "write {instance} in the pattern"),
        ({"runs": "data/all/{instance}"}, "nothing names its algorithm"),
        ({"runs": "dada/{algorithm}/{instance}"}, "no file or folder fits"),
        ({"runs": {"a": {"shpo1": [(1, 1)]}}}, "did you mean 'shop1'"),
        ({"instances": "ta001"}, "but nothing for 'ta001'"),
        ({"instances": FILES * 2}, "2 instances are called"),
        ({"indicators": "hypervolume_rate"}, "did you mean 'hypervolume_ratio'"),
        ({"references": "."}, "holds instances"),
        ({"objectives": PAIR[::-1], "references": "fronts"}, "try --objectives makespan,total-f"),
        ({"output": "data/all/shop1/VAR.0", "format": "csv"}, "is an input"),
    ],
)
def test_bad_input_is_refused_before_any_search(options, message, monkeypatch):
    monkeypatch.setattr("exactmo.api.references.solve_batch", None)
    with pytest.raises(exactmo.InputError) as caught:
        compare(**options)
    assert message in str(caught.value)


def test_public_jmetal_runs(shared_data):
    study = exactmo.compare(
        shared_data / "instances" / "minella" / "DD_Ta010.txt",
        shared_data / "heuristic-outputs" / "{algorithm}_{instance}",
        objectives=PAIR,
        columns="1,2",
    )
    (assessment,) = study.assessments.values()
    counts = {each.name: len(each.runs) for each in assessment.algorithms}
    assert counts == {"jmetal": 10, "jmetal_3obj": 1}
    assert len(assessment.reference.values) == 16 and not study.errors


def test_the_json_keeps_every_field_of_its_sample():
    Path("data/all/shop1/FUN.1").unlink()
    assert command("--indicators", "d1", "-o", "study.json") == 0
    sample, ours = (
        set(fields("", json.loads(path.read_text())))
        for path in (ROOT / "tests" / "samples" / "study-v1.json", Path("study.json"))
    )
    assert ".rankings.d1.pairs.p_holm" in sample and sample <= ours
