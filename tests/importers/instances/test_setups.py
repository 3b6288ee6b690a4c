"""Setups in columns, as bare matrices and in from/to tables."""

import pytest

import exactmo
from exactmo import InputError, Instance

TIMES = [[5, 9], [7, 3], [4, 8]]
PLAIN = Instance(TIMES)
ORDERS = "job,Cut,Paint,Colour\nA,5,9,red\nB,7,3,Blue\nC,4,8,red\n"
CHANGES = "from/to,Red,Blue\nRed,0,2\nBlue,6,0\n"
BY_COLOUR = [[0, 2, 0], [6, 0, 6], [0, 2, 0]]
NONE = [[0] * 3] * 3
FIRST, SECOND = [[1, 2, 3], [4, 5, 6], [7, 8, 9]], [[0, 1, 2], [3, 0, 4], [5, 6, 0]]


def lines(*matrices):
    return "".join(" ".join(map(str, row)) + "\n" for matrix in matrices for row in matrix)


def cells(text):
    return [line.split(",") for line in text.splitlines()]


@pytest.fixture
def file(tmp_path):
    def file(content):
        path = tmp_path / "changes.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return file


@pytest.mark.parametrize(
    "text",
    [
        "job,Cut,Sew,Cut setup,Sew setup\nA,5,9,1,4\nB,7,3,2,0\nC,4,8,3,6\n",
        "job,M1,M2,Setup 2,Setup 1\nA,5,9,4,1\nB,7,3,-,2\nC,4,8,6,3\n",
        "job,Setup,Cut,Setup,Sew\nA,1,5,4,9\nB,2,7,0,3\nC,3,4,6,8\n",
        "job,Cut setup,Cut run,Sew setup,Sew run\nA,1,5,4,9\nB,2,7,0,3\nC,3,4,6,8\n",
        "job,Cut,,Sew,\n,setup,run,setup,run\nA,1,5,4,9\nB,2,7,0,3\nC,3,4,6,8\n",
        "job,Times,,Setup,\n,Cut,Sew,Cut,Sew\nA,5,9,1,4\nB,7,3,2,0\nC,4,8,3,6\n",
        "Auftrag;Sägen;Rüstzeit Sägen;Bohren;Rüstzeit Bohren\nA;5;1;9;4\nB;7;2;3;0\nC;4;3;8;6\n",
        "job,machine,time,setup\nA,X,5,1\nA,Y,9,4\nB,X,7,2\nB,Y,3,0\nC,X,4,3\nC,Y,8,6\n",
        "3 2\n" + lines(TIMES) + "Setup times:\n1 4\n2 0\n3 6\n",
    ],
)
def test_each_job_may_have_one_setup_on_each_machine(warned, text):
    assert warned(text) == (Instance(TIMES, setups=[[[1, 2, 3]] * 3, [[4, 0, 6]] * 3]), "")
    assert warned(text, setups="none") == (PLAIN, "")


@pytest.mark.parametrize(
    "text",
    [
        "3\n2\n" + lines(TIMES, FIRST, SECOND),
        f"3 2\n0 5 1 9\n0 7 1 3\n0 4 1 8\nSSD\nM0\n{lines(FIRST)}M1\n{lines(SECOND)}",
        f'{{"times": {TIMES}, "setups": {[FIRST, SECOND]}}}',
    ],
)
def test_matrices_stand_with_the_times_and_can_be_lent(warned, file, text):
    shop = Instance(TIMES, setups=[FIRST, SECOND])
    assert warned(text) == (shop, "")
    assert warned(text, setups="none") == (PLAIN, "")
    assert exactmo.read(PLAIN, setups=file(text)) == shop


@pytest.mark.parametrize(
    ("text", "setups"),
    [
        (lines(FIRST), FIRST),
        (lines(FIRST, SECOND), [FIRST, SECOND]),
        (f"Paint\n{lines(SECOND)}Cut\n{lines(FIRST)}", [FIRST, SECOND]),
        (f"Paint\n{lines(SECOND)}", [NONE, SECOND]),
        (str(FIRST), FIRST),
        (",C,A,B\nA,3,1,2\nB,6,4,5\nC,9,7,8\n", FIRST),
        (",1,2,3\n1,1,2,3\n2,4,5,6\n3,7,8,9\n", FIRST),
        (CHANGES, BY_COLOUR),
        ("to/from;Red;Blue;Green\nRed;-;6;1\nBlue;2;x;1\nGreen;1;1;\n", BY_COLOUR),
        (",,To,\n,,Red,Blue\nFrom,Red,0,2\n,Blue,6,0\n", BY_COLOUR),
        (",,From,\n,,Red,Blue\nTo,Red,0,6\n,Blue,2,0\n", BY_COLOUR),
        ("From colour,To colour,Time\nred,blue,2\nblue,red,6\n", BY_COLOUR),
        ("Paint changeovers\n" + CHANGES, [NONE, BY_COLOUR]),
        ("machine,from,to,time\nPaint,red,blue,2\nPaint,blue,red,6\n", [NONE, BY_COLOUR]),
        ("from,to,Paint,Cut\nred,blue,2,0\nblue,red,6,0\n", [NONE, BY_COLOUR]),
        (f"Paint\n{CHANGES}\nCut\n,Red,Blue\nRed,0,0\nBlue,0,0\n", [NONE, BY_COLOUR]),
        ("machine,from,to,time\nPaint,red,blue,2\nPAINT,blue,red,6\n", [NONE, BY_COLOUR]),
        (",Red,Blue,Remarks\nRed,0,2,checked\nBlue,6,0,\n", BY_COLOUR),
        ("job,Paint,Cut\nB,0,2\nA,4,1\nC,6,3\n", [[[1, 2, 3]] * 3, [[4, 0, 6]] * 3]),
        ("job,Cut,Paint\n1,1,4\n2,2,-\n3,3,6\n", [[[1, 2, 3]] * 3, [[4, 0, 6]] * 3]),
        ("from,to,Minutes,Litres\nred,blue,2,50\nblue,red,6,70\n", BY_COLOUR),
        ("from,to,Setup 1,Setup 2\nred,blue,0,2\nblue,red,0,6\n", [NONE, BY_COLOUR]),
        (CHANGES + "start,3,4\n", [[3, 2, 0], [6, 4, 6], [0, 2, 3]]),
    ],
)
def test_setups_come_from_a_file_of_their_own(warned, file, text, setups):
    assert warned(ORDERS, setups=file(text)) == (Instance(TIMES, setups=setups), "")


def test_a_data_file_may_name_its_setups(load):
    assert load(f"p = {TIMES}\nsetup_times = {[FIRST, SECOND]}").setups[1][2] == (5, 6, 0)


def test_a_from_to_table_on_another_sheet_needs_no_flag(warned, workbook):
    book = workbook(Paint=cells(CHANGES), Orders=cells(ORDERS))
    shop, warning = warned(book)
    assert (shop, warning) == (Instance(TIMES, setups=[NONE, BY_COLOUR]), "")
    assert shop.notes[-1].endswith("on 'Paint', such as 2 from 'red' to 'blue'")
    assert warned(book, sheet="Orders") == (shop, "")
    assert warned(book, setups="none") == (PLAIN, "")


def test_a_sheet_called_setups_may_have_a_column_for_each_machine(warned, workbook):
    book = workbook(Orders=cells(ORDERS), Setups=cells("job,Paint\nA,4\nB,0\nC,6"))
    assert warned(book) == (Instance(TIMES, setups=[NONE, [[4, 0, 6]] * 3]), "")


@pytest.mark.parametrize(
    ("other", "message"),
    [
        ("Shift,From,To,Hours\nMon,8:00,16:00,8\nTue,8:00,16:00,8", ""),
        (",Bonn,Graz\nBonn,0,820\nGraz,820,0", "left out its from/to table"),
    ],
)
def test_other_tables_with_from_and_to_are_no_setups(warned, workbook, other, message):
    shop, warning = warned(workbook(Orders=cells(ORDERS), Other=cells(other)), sheet="Orders")
    assert shop == PLAIN and message in warning


def test_the_family_is_named_where_two_columns_fit(load, refusal, file):
    text = "job,Cut,Paint,Lid,Base\nA,5,9,red,blue\nB,7,3,blue,red\nC,4,8,red,red\n"
    assert "--family-column" in refusal(text, setups=file(CHANGES))
    assert load(text, setups=file(CHANGES), family_column="Lid").setups[0][1] == (6, 0, 6)


@pytest.mark.filterwarnings("ignore:.*left out 'Family'")
def test_numbered_families_are_told_from_numbered_jobs(load, refusal, file):
    text, two = "job,Family,M1\n1,1,5\n2,2,7\n3,1,4\n", ",1,2\n1,0,2\n2,6,0\n"
    assert load(text, setups=file(two)) == Instance([[5], [7], [4]], setups=BY_COLOUR)
    three = file(",1,2,3\n1,0,2,7\n2,6,0,7\n3,7,7,0\n")
    assert "--family-column 2 or --family-column none" in refusal(text, setups=three)
    assert load(text, setups=three, family_column=2).setups[0][0] == (0, 2, 0)
    assert load(text, setups=three, family_column="none").setups[0][0] == (0, 2, 7)


def test_a_sheet_with_the_same_names_both_ways_holds_setups(load, workbook):
    book = workbook(Orders=cells(ORDERS), Sheet2=cells(",red,blue\nred,1,2\nblue,6,1"))
    assert load(book).setups[0][0] == (1, 2, 1)


def test_a_job_that_skips_the_machine_needs_no_colour(load, file):
    shop = load(ORDERS.replace("4,8,red", "4,-,"), setups=file("Paint\n" + CHANGES))
    assert shop.setups[1] == ((0, 2, 0), (6, 0, 0), (0, 0, 0))
    with pytest.raises(InputError, match="job 'C' has no family, but visits 'Cut'"):
        load(ORDERS.replace("4,8,red", "4,-,-"), setups=file(CHANGES))


@pytest.mark.parametrize(
    ("title", "setup"), [("Changeovers (min)\n", 2), ("Minutes for a change\n", 2), ("", 120)]
)
def test_setups_have_their_own_unit_or_that_of_the_times(load, file, title, setup):
    text = "job,Cut (h),Colour,due (min)\nA,1,red,90\nB,2,blue,90\n"
    shop = load(text, setups=file(title + CHANGES))
    assert (shop.times, shop.setups[0][0][1]) == (((60,), (120,)), setup)


def test_minutes_of_setup_turn_hours_of_work_into_minutes(load, file):
    shop = load("job,Cut (h),Colour,due\nA,1,red,3\nB,2,blue,2\n", setups=file("min\n" + CHANGES))
    assert (shop.times, shop.due, shop.setups[0][1]) == (((60,), (120,)), (180, 120), (6, 0))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CHANGES.replace("6", ""), "the setup from 'Blue' to 'red' is missing"),
        (CHANGES.replace("6", "-6"), "line 3, column 2: the setup -6 is negative"),
        (CHANGES.replace("6", "long"), "line 3, column 2: a setup time should stand here"),
        (CHANGES.replace("Blue", "Green"), "no setups for 'Blue', of job 'B'"),
        (",X,Y\nX,0,1\nY,1,0\n", "--family-column"),
        ("from,to,time\nred,blue,2\nred,blue,3\n", "also stands in line 2"),
        ("machine,from,to,time\nOven,red,blue,2\n", "should each name other machines"),
        ("1 2\n3 4\n", "2 rows of 2 numbers, but 3 jobs take 3 rows of 3"),
        ("Blue,Red,from/to\n2,0,Red\n0,6,Blue\n", "down the left side"),
        ("job,Cut\nA,1\nB,2\nC,3\nA,4\n", "the setup of 'A' also stands in line 2"),
        ("job,Cut\nA,1\nB,\nC,3\n", "no setups for 'B'"),
        ("from,to,Rinse,Litres\nred,blue,2,50\n", "should each name other machines"),
        ("", "found no setups"),
    ],
)
def test_bad_setups_are_refused_by_the_name_of_their_file(load, file, text, message):
    with pytest.raises(InputError, match=r"changes\.csv: ") as caught:
        load(ORDERS, setups=file(text))
    assert message in str(caught.value)


def test_the_setups_file_is_not_overwritten(file):
    with pytest.raises(InputError, match="is an input"):
        exactmo.show(PLAIN, setups=file(lines(FIRST)), output=file(lines(FIRST)))


def test_both_published_layouts_hold_ta001_with_the_same_setups(shared_data):
    folder = shared_data / "formats" / "setups"
    ruiz, other = folder / "SDST10_ta001.txt", folder / "ta001_SDST10_pyjobshop.txt"
    numbers = list(map(int, other.read_text().split()))[102:]
    shop = exactmo.read(ruiz)
    assert [time for matrix in shop.setups for row in matrix for time in row] == numbers
    assert shop == exactmo.read(other)
    assert shop == exactmo.read("ta001", setups=ruiz) == exactmo.read("ta001", setups=other)
