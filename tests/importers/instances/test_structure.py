"""Text and data files are read by their structure, and all that is not used is told."""

import json
import warnings

import pytest

import exactmo
from exactmo import Instance

TIMES = [[21, 8], [6, 17], [13, 5], [9, 14], [4, 19], [15, 7]]
DUE = [64, 31, 90, 47, 28, 75]
PLAIN, SHOP = Instance(TIMES), Instance(TIMES, DUE)
SETUPS = [[(3 * a + b) % 7 for b in range(6)] for a in range(6)]
ORDERS = "job,Cut,Paint,Colour\nA,5,9,red\nB,7,3,blue\nC,4,8,red\n"


def lines(*rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


BY_JOB, BY_MACHINE = lines(*TIMES), lines(*zip(*TIMES, strict=True))
SIZED, PYTHON = f"6 2\n{BY_JOB}", f"p = {TIMES}\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (SIZED + lines(DUE), SHOP),
        (f"6 2\n{lines(DUE)}{BY_JOB}", SHOP),
        (f"6 2\n{lines(DUE)}{BY_MACHINE}", SHOP),
        (f"6 2\ndue: {lines(DUE)}{BY_JOB}", SHOP),
        (f"6 2\nrelease dates\n{lines(DUE)}{BY_JOB}", Instance(TIMES, release=DUE)),
        (f"{SIZED}best:\n75\n5 2 4 1 6 3\n", PLAIN),
        (f"{SIZED}machines per stage: 1 1\n", PLAIN),
        (f"jobs = 6\nmachines = 2\n\ntimes =\n{BY_MACHINE}due = {lines(DUE)}", SHOP),
        (
            f"n=6\nm=2\np =\n{BY_JOB}setup =\n# Cut\n{lines(*SETUPS)}",
            Instance(TIMES, setups=SETUPS),
        ),
        (f"6.0 2e0\n{BY_JOB}{lines(DUE)}", SHOP),
        (f'```json\n{{"n": 6.0, "m": "2", "p": {TIMES}}}\n```\n', PLAIN),
        (f"Times:\n{BY_JOB}Due dates:\n{lines(DUE)}", SHOP),
        (
            "# what we make in this week\n\n# a machine a line\nM1: 21 6 13\nM2: 8 17 5\n",
            Instance(TIMES[:3]),
        ),
        ("# job Cut Weld due\nA 21 8 64\nB 6 17 31\n", Instance(TIMES[:2], DUE[:2])),
        (f"{PYTHON}machine_order = {[[0, 1]] * 6}\nmachines_per_stage = [1, 1]", PLAIN),
        (f"p = {TIMES};\ndue = [64, <>, 90, 47, 28, 75];", Instance(TIMES, [64, None, *DUE[2:]])),
        (f"{PYTHON}best_order = [4, 1, 3, 0, 5, 2]\nupper_bound = 75\nauthor = 'me'", PLAIN),
        (
            f"p = {[list(range(1, 30)), [1] * 29]}\nn = 29",
            Instance([[n, 1] for n in range(1, 30)]),
        ),
    ],
)
def test_a_clear_file_gives_no_warning(warned, text, expected):
    assert warned(text) == (expected, "")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"2 2\n3 1\n{lines(*TIMES[:2])}", "parallel machines must be identical"),
        ("jobs = [[[(3, 0), (4, 1)], [(2, 2), (5, 3)]]]", "parallel machines must be identical"),
        ("2 2 1.5\n2 2 1 8 2 9 1 2 4\n2 1 2 6 1 1 3\n", "the jobs take different routes"),
        (SIZED + "1 2\n2 1\n" * 3, "the jobs take different routes"),
        (SIZED + "Machines\n" + "1 2\n2 1\n" * 3, "the jobs take different routes"),
        (f"a = {TIMES}\nb = {[[0, 1], [1, 0]] * 3}", "the jobs take different routes"),
        (f"{PYTHON}op_machine = {[[1, 1]] * 6}", "job 1 visits a machine twice"),
        ("4\n1\n5 9\n7 30\n4 12\n2 8\n", "a header"),
        (f"jobs,machines\n7,2\n{BY_JOB.replace(' ', ',')}", "declares 7 jobs but holds 6"),
        ("jobs = [[(0, 5), (1, 9), (0, 2)]]", "job 1 visits a machine twice"),
        (f"6 2\n{BY_MACHINE}{lines(DUE)}", "due-first) or as a matrix, then due dates"),
        ("6 2\n" + lines(*([d, *row] for d, row in zip(DUE, TIMES, strict=True))), "a header"),
    ],
)
def test_another_kind_of_shop_or_two_readings_are_refused_by_name(refusal, text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (f"{SIZED}2 1 4 1 3 5\n", "for the due dates, though few jobs or none could be on time"),
        ("3 2\n20 11 30\n5 7 4\n9 3 8\n", "though the last row fits too"),
        (f"{SIZED}rank\n5 2 4 1 6 3\n", "left out line 8 ('rank')"),
        (f"6 2 3 2\n{BY_JOB}", "parallel machines"),
        (f"factories: 2\n{SIZED}", "several factories"),
        ("2 2\n0 20 5 9\n0 11 7 3\n2000\n0.5\n", "it follows the last job"),
        ("2 2\n0 20 5 9\n0 11 7 3\nsettings\n1 2 3 4\n", "it follows the last job"),
        (f"{PYTHON}due = [64, -1, 90, -1, 28, 75]", "if it means none"),
        (f"{PYTHON}xyzzy = [3, 2]", "parallel machines"),
        (f"{PYTHON}buffer = 0", "left out field 'buffer'"),
        (f"{PYTHON}route = {[[1, 0]] * 6}", "must be in that order"),
        ('[{"ops": [{"machine": 0, "time": 5, "lag": 2}]}]', "left out 'lag' of each operation"),
        ('{"times": [[5]], "capacity": 2}', "left out field 'capacity'"),
    ],
)
def test_what_is_guessed_or_left_out_earns_a_warning(warned, refusal, text, doubt):
    assert doubt in warned(text)[1]
    assert doubt in refusal(text, strict=True)


def test_minus_one_under_reldue_is_no_due_date(load):
    shop = load("2 2\n0 5 1 9\n0 7 1 3\nReldue\n-1 -1 -1 2\n-1 11 -1 -1\n")
    assert (shop.due, shop.weights) == ((None, 11), (2, 1))


def test_every_line_of_a_benchmark_is_accounted_for(load):
    shop = load(f"Spring\n6 2 4711\n{BY_JOB}due\n{lines(DUE)}LB 70\n")
    assert {entry.part: entry.taken_for for entry in shop.account if entry.part} == {
        "line 1 ('Spring')": "a title",
        "line 2": "the size",
        "'4711' beside the size": None,
        "lines 3 to 8": "a matrix of times",
        "line 9 ('due')": "the due dates",
        "line 11 ('LB')": None,
    }


FIRST, SECOND = {"n": 6, "p": TIMES, "due": DUE}, {"p": TIMES[:3], "best": [1, 2, 0]}


@pytest.mark.parametrize(
    "document",
    [
        [FIRST, SECOND],
        {"small": FIRST, "smaller": SECOND},
        {"author": "me", "instances": [FIRST, SECOND]},
        [{"times": TIMES, "due": DUE}, {"times": TIMES[:3]}],
    ],
)
def test_one_of_several_records_is_picked(warned, refusal, document):
    text = json.dumps(document)
    assert "holds 2 instances" in refusal(text)
    assert (warned(text, pick=1), warned(text, pick=2)) == ((SHOP, ""), (Instance(TIMES[:3]), ""))


@pytest.mark.parametrize(("header", "doubts"), [("fromsetup,tosetup,duration", 0), ("z,na,min", 1)])
def test_a_list_of_changeovers_shows_by_its_two_columns_of_names(warned, tmp_path, header, doubts):
    (path := tmp_path / "rules.csv").write_text(f"{header}\nred,blue,2\nblue,red,6\n")
    shop, warning = warned(ORDERS, setups=path)
    assert shop.setups[0] == ((0, 2, 0), (6, 0, 6), (0, 2, 0))
    assert warning.count("for the job before") == doubts


def test_setups_in_a_text_are_not_held_to_the_limit_of_a_table(load, tmp_path, monkeypatch):
    monkeypatch.setattr("exactmo.importers.grid.MAX_CELLS", 25_000)
    matrix = [[(a + 2 * b) % 10 for b in range(120)] for a in range(120)]
    shop = Instance(TIMES * 20, setups=matrix)
    (path := tmp_path / "setups.txt").write_text(lines(*matrix * 2))
    assert load(f"120 2\n{BY_JOB * 20}{path.read_text()}") == shop
    assert load(f"120 2\n{BY_JOB * 20}", setups=path) == shop


def test_public_hybrid_shops_are_read_without_a_guess(shared_data):
    paths = list((shared_data / "hybrid").iterdir())
    assert paths
    for path in paths:
        jobs, stages, *numbers = map(int, path.read_text().split())
        shop = exactmo.read(path, strict=True)
        assert (shop.jobs, shop.parallel) == (jobs, tuple(numbers[:stages]))


def test_valladas_shops_have_their_due_dates_first(shared_data):
    paths = list((shared_data / "tardiness").iterdir())
    assert paths
    for path in paths:
        jobs, machines, *numbers = map(int, path.read_text().split())
        with warnings.catch_warnings(action="error"):
            shop = exactmo.read(path)
        assert (shop.machines, [*shop.due]) == (machines, numbers[:jobs])
        assert [time for row in shop.times for time in row] == numbers[jobs:]


@pytest.mark.filterwarnings("ignore:.*(confirms it|if it names them|the machines first)")
@pytest.mark.parametrize(
    ("text", "counts"),
    [
        (f"6 2\n3 2\n{BY_MACHINE}", (3, 2)),
        (f"6\n2\n3 1\n{BY_JOB}", (3, 1)),
        (f"6\n2\n3 1\n{BY_JOB}{lines(DUE)}", (3, 1)),
        (f"6 2\nmachines per stage: 3 1\n{BY_JOB}", (3, 1)),
        (f"{PYTHON}machines_per_stage = [1, 2]", (1, 2)),
        (f"{PYTHON}machines_per_stage = 2", (2, 2)),
        ("param p: 1 2 :=\n1 5 9;\nparam stage_machines := 1 2 2 1;", (2, 1)),
        (f"{PYTHON}machines = [3, 2]", (3, 2)),
    ],
)
def test_counts_of_parallel_machines_are_read(load, text, counts):
    assert load(text).parallel == counts
