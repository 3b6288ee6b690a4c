"""Every command on a model with decimals, a maximised objective and a continuous variable."""

import csv
import json
from decimal import Decimal
from itertools import product
from pathlib import Path

import pytest

import exactmo
from exactmo.cli import main
from tests.doubles import values
from tests.support import pareto

MODEL = """Maximize
 profit: 9.5 a + 5 b + 12.25 c + 3 d
Minimize
 time: 5 a + b + 8 c + 1.5 d + 0.5
Subject To
 budget: 4 a + 3 b + 5 c + 2 d + spare = 10.5
Binary
 a b c d
End
"""
ALL = [
    (-(9.5 * a + 5 * b + 12.25 * c + 3 * d), 5 * a + b + 8 * c + 1.5 * d + 0.5)
    for a, b, c, d in product((0, 1), repeat=4)
    if 4 * a + 3 * b + 5 * c + 2 * d <= 10.5
]
FRONT = sorted((-loss, time) for loss, time in pareto(ALL))


@pytest.fixture
def run(saved, tmp_path, monkeypatch, capsys):
    saved(MODEL, "m.lp")
    monkeypatch.chdir(tmp_path)

    def run(line):
        alone = "" if line.startswith(("choose", "evaluate", "show")) else " --workers 1"
        code = main((line + alone).split())
        return code, "".join(capsys.readouterr())

    return run


def test_solutions_keep_their_names_in_every_format(run):
    assert "a=1 c=1 spare=1.5" in run("solve m.lp")[1]
    last = list(csv.DictReader(run("solve m.lp --format csv")[1].splitlines()))[-1]
    assert [last[key] for key in ("profit", "a", "b", "spare")] == ["21.75", "1", "0", "1.5"]
    run("solve m.lp -o f.json")
    last = json.loads(Path("f.json").read_text())["points"][-1]
    assert last["solutions"] == [{"a": 1, "b": 0, "c": 1, "d": 0, "spare": 1.5}]
    assert values(exactmo.read_front("f.json")) == FRONT
    assert "variables: a=1 c=1 spare=1.5" in run("choose f.json --weights 1,0")[1]
    assert (
        json.loads(run("choose f.json --weights 0,1 --format json")[1])["solution"]["spare"] == 10.5
    )


@pytest.mark.parametrize("name", ["f.json", "f.csv", "f.xlsx", "f.txt"])
def test_a_saved_front_is_certified(run, name):
    run(f"solve m.lp -o {name}")
    assert run(f"certify m.lp {name}")[0] == 0
    stopped = exactmo.certify("m.lp", name, time_limit=0)
    assert all(claim.witness for claim in stopped.claims) == (name != "f.txt")
    assert stopped.verdict == "undecided"


def test_a_workbook_keeps_every_digit(saved, tmp_path):
    large = 2**53 + 1
    path = saved(f"min\n a: {large} x + {large + 2} y\n b: 2 x + y\nst\n x + y = 1\nbin\n x y\nend")
    exactmo.solve(path, workers=1, output=tmp_path / "f.xlsx")
    certificate = exactmo.certify(path, tmp_path / "f.xlsx", workers=1)
    assert [claim.values for claim in certificate.claims] == [(large, 2), (large + 2, 1)]
    assert certificate.verdict == "certified"


def test_each_verdict_holds_in_the_users_signs(run):
    claims = [*FRONT[1:], (9, 5.5), (30, 5)]
    certificate = exactmo.certify("m.lp", claims, workers=1, output="c.json")
    assert [claim.verdict for claim in certificate.claims[-3:]] == [
        "optimal",
        "dominated",
        "impossible",
    ]
    assert [witness.values for witness in certificate.missing] == FRONT[:1]
    assert exactmo.read_certificate("c.json").missing == certificate.missing
    stopped = exactmo.certify("m.lp", [(9, 5.5), (9.5, 5.5)], time_limit=0)
    assert [claim.refutes for claim in stopped.claims] == [True, False]
    (hint,) = exactmo.certify("m.lp", [(-p, t) for p, t in FRONT], workers=1).hints
    assert "signs turned" in hint


@pytest.mark.parametrize(
    ("solution", "reason"),
    [
        ("b=1 spare=7.5", None),
        ("0 1 0 0 7.5", None),
        ({"b": 1, "spare": 7.5}, None),
        ("b=1", "it breaks the constraint budget"),
        ("b=0.5 spare=9", "b cannot have that value"),
        ("d=1 spare=8.5", "its solution gives (3, 2)"),
        ("e=1", "the model has no variable 'e'"),
        ("0 1", "its solution has 2 values, not 5"),
    ],
)
def test_a_solution_is_checked_against_the_file(run, solution, reason):
    (claim,) = exactmo.certify("m.lp", [(5, 1.5)], sequences=[solution], workers=1).claims
    assert (claim.verdict, claim.reason) == ("mismatch" if reason else "optimal", reason)


def test_a_solution_is_checked_against_a_cp_model():
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    x, y = model.new_int_var(0, 2, "x"), model.new_int_var(0, 2, "y")
    model.add_all_different([x, y])
    claims = [(0, 1), (0, 0), (3, 0)]
    found = exactmo.certify(
        exactmo.ModelProblem(model, (x, y)), claims, sequences=claims, workers=1
    )
    assert [claim.verdict for claim in found.claims] == ["optimal", "mismatch", "mismatch"]


def test_scores_are_those_of_the_same_model_minimised(run):
    runs = {"some": [*FRONT[2::2], (9, 5.5), (30, 5)], "all": FRONT}
    pictures = {"plot": "a.png", "plot_difference": "b.png"}
    ours = exactmo.assess("m.lp", runs, workers=1, **pictures)
    Path("n.lp").write_text(
        MODEL.replace(MODEL[: MODEL.index("Min")], "Min\nloss: -9.5a -5b -12.25c -3d\n")
    )
    negated = {name: [(-p, t) for p, t in points] for name, points in runs.items()}
    theirs = exactmo.assess("n.lp", negated, workers=1)
    assert (list(ours.reference.values), ours.errors, ours.ideal) == (FRONT, 1, (21.75, 0.5))
    assert list(ours["some"].runs[0].values) == sorted([*FRONT[2::2], (9, 5.5)])
    assert ours["some"].runs[0].figures == theirs["some"].runs[0].figures
    assert ours["some"].covers == theirs["some"].covers
    run("solve m.lp -o f.json")
    by_file = exactmo.assess("m.lp", runs, reference="f.json")
    assert by_file.reference.proof == "file"
    assert by_file["some"].runs[0].figures == ours["some"].runs[0].figures


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--maximize profit", "maximize profit\nproven optimum: 21.75"),
        ("--objectives 1 --at-most time=7", "with time at most 7\nproven optimum: 14.5"),
        ("--minimize 2 --at-least profit=17.3", "profit at least 17.3\nproven optimum: 8"),
        ("--weights 1,2", "minimize - profit + 2 * time\nproven optimum: -2"),
        ("--minimize spare", "proven optimum: 0.5"),
        ("--minimize profit", "opposite sense"),
    ],
)
def test_optimize(run, flags, expected):
    code, printed = run(f"optimize m.lp {flags}")
    assert code == 0
    assert expected in printed


def test_a_maximum_has_an_upper_bound(run):
    best = exactmo.optimize("m.lp", maximize="profit", workers=1, output="o.json")
    assert (best.stats["upper_bound"], best[0].value("spare")) == (21.75, Decimal("1.5"))
    assert exactmo.read_front("o.json").ending == best.ending


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("evaluate m.lp 1 2", "m.lp is a model, where a flow shop is needed"),
        ("plan m.lp", "m.lp is a model, where a flow shop is needed"),
        ("solve m.lp m.lp -o fronts", "would both be written"),
        ("solve m.lp --proof p.json", "--proof covers flow shops"),
        ("optimize m.lp --minimize time --proof p.json", "--proof covers flow shops"),
        ("solve m.lp --variant no-wait", "--variant does not apply to a model"),
        ("solve m.lp --backend native", "backend does not apply to a model"),
        ("solve m.lp --objectives time", "has 1 objective"),
        ("solve m.lp --objectives time,2", "time is named twice"),
        ("solve m.lp --objectives time,spare", "write min:spare or max:spare"),
        (
            "solve m.lp --objectives time,cost",
            "no objective is called 'cost'; the model has profit",
        ),
        ("optimize m.lp --maximize profit --at-most profit=3", "--at-most is for what is min"),
        ("optimize ta001 --maximize makespan", "--maximize does not apply to a shop"),
    ],
)
def test_what_does_not_apply_is_refused_by_name(run, line, message):
    code, printed = run(line)
    assert code == 2
    assert message in printed


@pytest.mark.parametrize("write", ["writeLP", "writeMPS"])
def test_a_pulp_model_gets_here_with_a_variable_for_each_objective(tmp_path, write):
    pulp = pytest.importorskip("pulp")
    model = pulp.LpProblem("projects")
    chosen = [model.add_variable(name, cat="Binary") for name in "abcd"]
    model += pulp.lpDot([4, 3, 5, 2], chosen) <= 10.5
    model += model.add_variable("profit") == pulp.lpDot([9.5, 5, 12.25, 3], chosen)
    model += model.add_variable("time") == pulp.lpDot([5, 1, 8, 1.5], chosen) + 0.5
    getattr(model, write)(path := str(tmp_path / f"projects.{write[5:].lower()}"))
    front = exactmo.solve(exactmo.read_model(path, "max:profit,min:time"), workers=1)
    assert values(front) == FRONT
    assert [name for name in "abcd" if front[-1].value(name)] == ["a", "c"]
