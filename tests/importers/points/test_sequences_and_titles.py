"""Sequences alone or before their values, and titles that are no objective of ours."""

import pytest

import exactmo
from exactmo import InputError

TIMES = [[7, 3, 9], [4, 8, 2], [6, 5, 5], [2, 9, 7], [8, 1, 4]]
SHOP = exactmo.Instance(TIMES, [24, 15, 30, 21, 18], job_names=list("ABCDE"))
FRONT = {(37, 45): [0, 3, 2, 4, 1], (38, 39): [3, 4, 2, 0, 1], (39, 28): [3, 1, 4, 2, 0]}


@pytest.fixture
def certify(tmp_path):
    def certify(text, **options):
        (path := tmp_path / "claims.txt").write_text(text)
        return exactmo.certify(SHOP, path, workers=1, **options)

    return certify


def lines(form):
    return "".join(
        form.format(
            *values,
            list=jobs,
            commas=",".join(map(str, jobs)),
            names=" ".join("ABCDE"[job] for job in jobs),
        )
        + "\n"
        for values, jobs in FRONT.items()
    )


@pytest.mark.parametrize(
    "text",
    [
        *map(lines, ("{list}", "{commas}", "{names}")),
        "sequence\n" + lines("{names}"),
        "run,sequence\n" + lines("1,{names}"),
        "p1,p2,p3,p4,p5\n" + lines("{commas}"),
        str(list(FRONT.values())),
        "# Problem = mine\n" + lines("{list} {0}.0 {1}.0") + "#\n",
        "//NFE=100\n" + lines("{commas} {0} {1}") + "#\n",
        *map(
            lines, ("{list},{0},{1}", "{list}\t{0}\t{1}", "{list}: ({0}, {1})", "{0},{1},{names}")
        ),
    ],
)
def test_the_front_is_certified_by_its_sequences(certify, text):
    certificate = certify(text)
    assert certificate.verdict == "certified"
    assert [list(claim.witness.sequence) for claim in certificate.claims] == list(FRONT.values())


def test_sequences_in_memory_are_evaluated():
    assert exactmo.certify(SHOP, list(FRONT.values()), workers=1).verdict == "certified"


def test_sequences_prove_no_more_than_their_values(certify):
    assert certify(lines("{names}") + "A B C D E\n").claims[-1].verdict == "dominated"
    assert certify(lines("{list} {0} 1")).claims[0].verdict == "mismatch"
    with pytest.raises(InputError, match=r"line 4: .*repeated: 'A'"):
        certify(lines("{names}") + "A A C D E\n")


@pytest.mark.parametrize("header", ["makespan,Energy", "Duration,Idle time", "f1,TEC (kWh)"])
def test_a_title_that_is_no_objective_is_refused_unless_columns_are_given(certify, header):
    with pytest.raises(InputError, match=r"title of no objective.*--columns 1,2"):
        certify(f"{header}\n" + lines("{0},{1}"))
    assert certify(f"{header}\n" + lines("{0},{1}"), columns="1,2").verdict == "certified"


@pytest.mark.parametrize(
    "header", ["f1,f2", "x,y", "Objective 1,Objective 2", "best_makespan,obj2 (TT)", "Pareto,front"]
)
def test_a_title_that_leaves_the_objective_open_will_do(certify, header):
    assert certify(f"{header}\n" + lines("{0},{1}")).verdict == "certified"
