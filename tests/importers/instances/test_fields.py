"""Literals, data files and other people's JSON."""

import json

import pytest

from exactmo import Instance

TIMES, DUE = [[5, 9], [7, 3], [4, 8]], [20, 11, 30]
PLAIN, SHOP = Instance(TIMES), Instance(TIMES, DUE)
JOBS = list(zip("ABC", TIMES, DUE, strict=True))
PYTHON = f"times = {TIMES}\ndue = {DUE}\n"


@pytest.mark.parametrize(
    "text",
    [
        PYTHON,
        f"# mine\nimport numpy as np\np = np.array({TIMES}, dtype=int)\nd = (20, 11, 30)",
        "p: list[list[int]] = [\n  [5, 9],  # first\n  [7, 3],\n  [4, 8.0],\n]\nd = [20,\n11, 30]",
        "p = [[5, 7, 4], [9, 3, 8]]\ndeadlines = [20, 11, 30]",
        "jobs_data = [[(0, 5), (1, 9)], [(0, 7), (1, 3)], [(0, 4), (1, 8)]]\ndue = [20, 11, 30]",
        str({"times": TIMES, "due_dates": DUE}),
        "p = {'A': [5, 9], 'B': [7, 3], 'C': [4, 8]}\ndue = {'C': 30, 'A': 20, 'B': 11}",
        "% mine\nclear;\nP = [5 9; 7 3; 4 8];\nd = [20; 11; 30];",
        "P = [5 9\n     7 3\n     4 8];\nd = [20 11 ...\n 30]';",
        "int p[3][2] = {{5, 9}, {7, 3}, {4, 8}}; /* due */ int due[] = {20, 11, 30};",
        "n = 3; m = 2;\nduration =\n[| 5, 9\n | 7, 3\n | 4, 8 |];\ndue = [20, 11, 30];",
        "n = 3; m = 2;\ndur = array2d(1..n, 1..m, [5, 9, 7,\n 3, 4, 8]);\ndue = [20, 11, 30];",
        "param n := 3;\nparam p: 1 2 :=\n1 5 9\n2 7 3\n3 4 8;\nparam d := 3 30 1 20 2 11;\nend;",
        "data;\nset JOBS := A B C;\nparam p (tr): A B C :=\nX 5 7 4\nY 9 3 8;\n"
        "param: due :=\nA 20\nB 11\nC 30;",
        "param p :=\n1 1 5\n1 2 9\n2 1 7\n2 2 3\n3 1 4\n3 2 8;\nparam due :=\n1 20\n2 11\n3 30;",
        *map(
            json.dumps,
            [
                {"numJobs": 3, "processingTimes": TIMES, "dueDates": DUE},
                {"format": "pfsp", "data": {"m": 2, "p": [[5, 7, 4], [9, 3, 8]], "d": DUE}},
                {"machines": ["X", "Y"], "jobs": ["A", "B", "C"], "matrix": TIMES, "due": DUE},
                {"jobs": [{"id": job, "times": row, "deadline": due} for job, row, due in JOBS]},
                {"jobs": {job: {"durations": row, "due": due} for job, row, due in JOBS}},
                [{"name": job, "p": {"X": x, "Y": y}, "due": due} for job, (x, y), due in JOBS],
                [{"job": job, "Cut": x, "Sew": y, "due": due} for job, (x, y), due in JOBS],
                [
                    {"due": due, "operations": [{"machine": m, "duration": row[m]} for m in (0, 1)]}
                    for _, row, due in JOBS
                ],
                {"job": list("ABC"), "Cut": [5, 7, 4], "Sew": [9, 3, 8], "due": DUE},
            ],
        ),
    ],
)
def test_the_same_shop_comes_out_of_each_notation(warned, text):
    assert warned(text) == (SHOP, "")


@pytest.mark.parametrize(
    "text",
    [
        *(str(TIMES), "[[5 9]\n [7 3]\n [4 8]]", "[5 9; 7 3; 4 8]", "p = [5 7 4; 9 3 8]';"),
        *(
            "[5, 9],\n[7, 3],\n[4, 8]\n",
            "d = [|5,9|7,3|4,8|];",
            f'"""Mine."""\np = {TIMES}\nprint(p)',
        ),
        "n_jobs = 3\np = [[5, 7, 4], [9, 3, 8]]",
        '{"times": {"M1": [5, 7, 4], "M2": [9, 3, 8]}, "by": "me"}',
    ],
)
def test_rows_are_jobs_unless_something_says_otherwise(warned, text):
    assert warned(text) == (PLAIN, "")


def test_a_wide_matrix_names_the_flag_that_turns_it(warned):
    assert "--jobs-in columns" in warned("[[5, 7, 4], [9, 3, 8]]")[1]
    assert warned("[[5, 7, 4], [9, 3, 8]]", jobs_in="columns") == (PLAIN, "")


def test_lists_by_unknown_names_may_be_jobs(warned):
    text = json.dumps(dict(zip("ABC", TIMES, strict=True)))
    assert "--jobs-in columns" in warned(text)[1]
    assert warned(text, jobs_in="columns")[0] == PLAIN


@pytest.mark.filterwarnings("ignore:.*no job can be late")
def test_names_units_and_flags_work_as_in_a_table(load):
    jobs = [{"id": job, "times_min": row, "wanted_h": 2} for job, row, _ in JOBS]
    text = json.dumps({"name": "Week 3", "machines": ["Cut", "Sew"], "jobs": jobs})
    shop = load(text, due_column="wanted_h")
    assert shop == Instance(TIMES, [120] * 3)
    assert (shop.name, shop.job_names, shop.machine_names) == ("Week 3", (*"ABC",), ("Cut", "Sew"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("release = 4", "left out field 'release': it has no value for each job"),
        ("xyzzy = [0, 4, 2]", "left out 'xyzzy'"),
        ("weights = [1, 2, 3] * 2", "line 3: '*' is no literal"),
        ("no_wait = True", "left out field 'no_wait'"),
    ],
)
def test_what_is_left_out_earns_a_warning(warned, line, message):
    shop, warning = warned(PYTHON + line)
    assert shop == SHOP and message in warning


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PYTHON + "times[0][0] = 1", "line 3 changes a value"),
        (PYTHON + "due.reverse()", "line 3 changes a value"),
        ("p = [[5, 9], [7, 1 + 2]]", "line 1: '+' is no literal"),
        ("p = [[5, 9], [7-3]]", "'-' is no literal"),
        ("p = [[5, 9], [7, 3]", "a bracket is not closed"),
        ("p = [[5, 9], [7]]", "row 2 has 1 time, not 2"),
        ("p = [[5, 9], [7, -3]]", "entry 2, column 2 ('M2'): the time -3 is negative"),
        (PYTHON + "n_jobs = 4", "'n_jobs' gives 4 jobs"),
        (PYTHON + "durations = [[1, 2]]", "may each be the processing times"),
        (PYTHON + "setup_times = [[0, 1, 1]]", "the setups have 1 row of 3 numbers"),
        (PYTHON + "factories = [1, 2]", "--factories"),
        (PYTHON + "machines = [[0, 1], [1, 0], [0, 1]]", "in one order"),
        ("jobs = [[(0, 5), (1, 9)], [(1, 7), (0, 3)]]", "in one order"),
        ("param n := 2;\nparam p: 1 2 :=\n1 5 9\n2 7;", "line 2: its 5 entries"),
        ('// mine\n{"p": [[5, 9]]}', "line 1, column 1: this is not valid JSON"),
        ('{"author": "me"}', "found no processing times"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(refusal, text, message):
    assert message in refusal(text)
