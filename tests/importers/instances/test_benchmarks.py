"""The layouts of the benchmark sets, each as a small file of our own."""

from decimal import Decimal

import pytest

from exactmo import Instance

TIMES = [[5, 9], [7, 3], [4, 8]]
DUE = [20, 11, 30]
PLAIN, WITH_DUE, WEIGHTED = Instance(TIMES), Instance(TIMES, DUE), Instance(TIMES, DUE, [2, 1, 4])

PAIRS = "3 2\n0 5 1 9\n0 7 1 3\n0 4 1 8\n"
RELDUE = "Reldue\n-1 20 -1 2\n-1 11 -1 1\n-1 30 -1 4\n"
BASSEUR = "3 2\n0 20 5 9\n0 11 7 3\n0 30 4 8\n"
LIEFOOGHE = "3\n2\n4711\n0\n20\n5 9\n1\n11\n7 3\n2\n30\n4 8\n"
TAILLARD = """number of jobs, number of machines, initial seed, upper bound and lower bound :
  {size}  4711  25  20
processing times :
{rows}
"""
TWO_TAILLARD = TAILLARD.format(size="2 2", rows="1 2\n3 4") + TAILLARD.format(
    size="3 2", rows="5 7 4\n9 3 8"
)
ORLIB = f"""Two instances, 1 small; and 1 "smaller.
 +++++++++
 instance tiny
 +++++++++
 A 1x2 instance
 1 2
 0 6 1 2
 +++++++++
 instance Small
 +++++++++
 3 jobs 2 machines
{PAIRS} +++++ END OF DATA +++++
"""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (PAIRS, PLAIN),
        ("3 2\n1 5 2 9\n1 7 2 3\n1 4 2 8\n" + RELDUE + "LB 24\n", WEIGHTED),
        (PAIRS + RELDUE, WEIGHTED),
        (PAIRS + "37 35\n", PLAIN),
        (PAIRS + "Reldue\n-1 20 -1 -1\n-1 11 -1 -1\n-1 30 -1 -1\n", WITH_DUE),
        (BASSEUR, WITH_DUE),
        (BASSEUR.replace(" ", "\n") + "o\n2000\n0.5\n0.5\n", WITH_DUE),
        (BASSEUR + "o 2000 0.5 0.5\n", WITH_DUE),
        (LIEFOOGHE, WITH_DUE),
        ("3 2 4711\n1 20 5 9\n2 11 7 3\n3 30 4 8\n", WITH_DUE),
        ("3\n2\n20 11 30\n5 9\n7 3\n4 8\n", WITH_DUE),
        ("3 2\n5 9\n7 3\n4 8\n", PLAIN),
        ("3 2\n5 7 4\n9 3 8\n", PLAIN),
        ("3 2\n1 5 9\n2 7 3\n3 4 8\n", PLAIN),
        ("3,2\n5,7,4\n9,3,8\n", PLAIN),
        ("3;2;\n5;7;4\n9;3;8\n", PLAIN),
        ("3 2 4711 25 20\n5 7 4\n9 3 8\n", PLAIN),
        ("# a comment\n3 2 # the size\n\n5 9\n7 3\n4 8\n", PLAIN),
        ("jobs machines\n3 2\ntimes:\n5 7 4\n9 3 8\n", PLAIN),
        ("3 2\n5 9\n7 3\n4 8\nDue dates:\n20 11 30\nweights: 2 1 4\n", WEIGHTED),
        (TAILLARD.format(size="3 2", rows="5 7 4\n9 3 8"), PLAIN),
        (TAILLARD.format(size="3 2", rows="5 7\n4\n9 3\n8"), PLAIN),
        ("1 1\n7\n", Instance([[7]])),
        ("3 1\n5\n7\n4\n", Instance([[5], [7], [4]])),
        ("3 1\n5 7 4\n", Instance([[5], [7], [4]])),
        ("2\n2\n30 -4\n1 2\n3 4\n", Instance([[1, 2], [3, 4]], [30, -4])),
        ("3\n2\n5 9\n7 3\n4 8\n20 11 30\n", WITH_DUE),
        ("2 3\n1,5 2 3\n4 5 6,25\n", Instance([[1.5, 2, 3], [4, 5, Decimal("6.25")]])),
    ],
)
@pytest.mark.filterwarnings("ignore:.*took the size for 2 jobs")
def test_each_layout_is_told_from_its_content(load, text, expected):
    assert load(text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("Dear colleague\nhere it is\n", "found no"),
        ("1000000000 5\n1 2 3 4 5\n", "line 1: 1,000,000,000 jobs on 5 machines is past the limit"),
        ("1000000000\n5\n", "past the limit"),
        ("1000000000 2\n1 2\n", "past the limit"),
        ("1000000000 5\n", "past the limit"),
        ("0 3\n1 2 3\n", "at least one job"),
        ("3 3\n1 2 3\n4 5\n6 7 8\n", "line 3: a job should have 3 numbers, and this one has 2"),
        ("4 3\n1 2 3\n4 5\n6 7 8 9\n1 2 3\n", "line 3: has 2 numbers, not 3"),
        ("4 3\n1 2 3\n4 5 6\n", "declares 4 jobs but holds 2"),
        ("2 3\n1 2 3\n4 -5 6\n", "line 3: the time -5 is negative"),
        ("2 3\n1 2 3\nx 5 6\n", "line 3: 'x' is not a number"),
        ("2 3\n1 2 3\n4 5 1e30\n", "line 3: 1.000e+30 is too large"),
        ("1 3\n9000000000000000 9000000000000000 1\n", "could reach"),
        (BASSEUR + "0 9 1 1\n", "declares 3 jobs but holds 4"),
        (BASSEUR.replace("7 3", "7"), "job 3 should begin with 0"),
        (LIEFOOGHE.replace("7 3", "7"), "the job index 2 should come next"),
        ("2 3\n0 5 1 9 2 2\n0 7 2 3 1 4\n", "line 3: job 2 has '0', '2', '1', but job 1 '0'"),
        ("2 3\n0 5 1 9 2 2\n0 7 1 3 0 4\n", "line 3: job 2 visits a machine twice"),
        ("2 3\n0 5 1 9 2 2\n0 7 1 3 8 4\n", "line 3: machine 2 should come next"),
        ("2 3\n2 5 1 9 0 2\n0 7 2 3 1 4\n", "in a flow shop all jobs visit the machines in one"),
        (PAIRS + RELDUE.replace("-1 11", "-6 11"), "release date of job 2: -6 is negative"),
        (PAIRS + RELDUE[:-11], "should have 4 numbers for each of 3 jobs"),
        (PAIRS + "SSD\n0 1 2\n", "line 5: the setups have 1 row of 3 numbers"),
        (PAIRS + "next\n" + PAIRS, "more numbers follow"),
        ("3 2\n5 7 4\n9 3 8\n20 11 30\n", "--input-format due-first"),
    ],
)
def test_bad_input_is_refused_with_its_place_and_cause(refusal, text, message):
    assert message in refusal(text)


def test_a_square_matrix_needs_its_direction(load, refusal):
    text = "2 2\n1 2\n3 4\n"
    assert "--jobs-in rows" in refusal(text) and "--jobs-in columns" in refusal(text)
    assert load(text, jobs_in="rows").times == ((1, 2), (3, 4))
    assert load(text, jobs_in="columns").times == ((1, 3), (2, 4))


@pytest.mark.parametrize("text", ["5 7 4\n9 3 8\n", "5,7,4\n9,3,8\n", "3 2\n5 7 4 9 3 8\n"])
def test_a_matrix_whose_shape_says_nothing_needs_its_direction(load, refusal, text):
    assert "--jobs-in columns" in refusal(text)
    assert load(text, jobs_in="columns") == PLAIN


def test_a_direction_against_the_size_puts_the_machines_first_unless_a_heading_forbids(
    load, refusal
):
    assert load("2 3\n5 7 4\n9 3 8\n", jobs_in="columns") == PLAIN
    assert load("2 3\n5 9\n7 3\n4 8\ndue: 20 11 30\n", jobs_in="rows") == WITH_DUE
    assert "the jobs are in rows" in refusal(
        "jobs machines\n3 2\n5 9\n7 3\n4 8\n", jobs_in="columns"
    )


def test_two_layouts_that_fit_are_both_named(load, refusal):
    text = "1 2\n0 5 1 9\n"
    assert "(--input-format pairs) or as Basseur's layout (--input-format basseur)" in refusal(text)
    assert load(text, input_format="vrf") == Instance([[5, 9]])
    assert load(text, input_format="basseur") == Instance([[1, 9]], [5])


def test_two_columns_may_or_may_not_begin_with_a_size(load, refusal):
    text = "4 2\n5 9\n7 3\n"
    assert "declares 4 jobs but holds 2; if it begins with no size" in refusal(text)
    assert load(text, input_format="table", jobs_in="rows").jobs == 3


def test_a_file_of_several_instances_says_what_it_holds(refusal):
    assert "holds 2 instances: 'tiny', 'Small'; choose one with --pick" in refusal(ORLIB)
    assert "holds 2 instances" in refusal(TWO_TAILLARD)


@pytest.mark.parametrize("pick", [2, "2", "Small", "small"])
def test_an_instance_is_picked_by_name_or_number(load, pick):
    picked = load(ORLIB, pick=pick)
    assert (picked, picked.name) == (PLAIN, "Small")


def test_taillards_rows_are_machines_even_in_a_square(load):
    assert load(TWO_TAILLARD, pick=1).times == ((1, 3), (2, 4))
    assert load(TWO_TAILLARD, pick="shop_2") == PLAIN


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (ORLIB, {"pick": 0}, "a number from 1 to 2"),
        (ORLIB, {"pick": "large"}, "no instance is called 'large'"),
        (PAIRS, {"pick": 2}, "holds one instance"),
        (PAIRS, {"sheet": "Plan"}, "--sheet does not apply"),
        (PAIRS, {"due_column": "2"}, "--due-column does not apply"),
        (PAIRS, {"jobs_in": "columns"}, "--jobs-in does not apply"),
        (ORLIB, {"due_column": "2"}, "--due-column does not apply"),
        (PAIRS, {"input_format": "liefooghe"}, "a seed should follow"),
    ],
)
def test_an_option_that_cannot_take_effect_is_refused(refusal, text, options, message):
    assert message in refusal(text, **options)
