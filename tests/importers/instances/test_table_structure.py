"""What a table's structure shows: other kinds of shop are named, and clean sheets are quiet."""

from datetime import date, datetime

import pytest

from exactmo import Instance

TIMES = [[7, 3, 9], [4, 8, 2], [6, 5, 5], [2, 9, 7], [8, 1, 4]]
PLAIN = Instance(TIMES)
JOBS = ("P1", "P2", "P3", "P4", "P5")
NUMBERS = (5, 6, 3, 8, 4)
ROWS = [
    ["Job", "Cut", "Weld", "Paint"],
    *([job, *row] for job, row in zip(JOBS, TIMES, strict=True)),
]
DUE = [["Job", "Due"], *zip(reversed(JOBS), (50, "-", 30, 20, 10), strict=True)]


def csv(rows):
    return "".join(";".join(map(str, row)) + "\n" for row in rows)


def table(header, cells=NUMBERS, machines="Cut;Weld;Paint"):
    body = ([*row, cell] for row, cell in zip(ROWS[1:], cells, strict=True))
    return csv([["Job", machines, header], *body])


@pytest.mark.parametrize(
    "machines", ["Cut;Weld;Paint", "M1;M2;M3", "Otto (min);Hugo (min);Berta (min)", "T1;T2;T3"]
)
@pytest.mark.parametrize(
    "header",
    [
        *("Rev.", "Oven no.", "Oven #", "Sheets/h", "Print (sheets/h)", "Parts per hour", "Ofen"),
        *("No. of oven", "Oven (no.)", "Press [bar]", "Line"),
        *("Paint coats", "Saw blade", "Weld seams", "Feed (m/min)", "Machines", "Ups", "Stk/Std"),
    ],
)
def test_a_column_with_less_to_show_than_the_others_is_always_mentioned(warned, machines, header):
    assert repr(header) in warned(table(header, machines=machines))[1]
    assert warned(table(header, machines=machines), ignore_columns=[header]) == (PLAIN, "")


def test_a_machines_number_lacks_the_unit_of_the_times(warned):
    text = table("Press", (1, 2, 1, 2, 3), "Cut (min);Weld (min);Paint (min)")
    assert "'Press' for a machine, though it has no unit" in warned(text)[1]


@pytest.mark.parametrize(
    ("header", "cells", "machines"),
    [
        ("Zyx (min)", NUMBERS, "Print (min);Laminate (min);Die-cut (min)"),
        ("Final inspection", NUMBERS, "Laser cut;Spot welding;Paint booth"),
        ("Station 4", NUMBERS, "Station 1;Station 2;Station 3"),
        ("Customer", ("Ash", "Oak", "Ash", "Elm", "Yew"), "Cut;Weld;Paint"),
        ("Model", ("A", "B", "A", "C", "A"), "Cut;Weld;Paint"),
        ("Status", ["Open"] * 5, "Cut;Weld;Paint"),
        ("Order date", ["2027-01-04"] * 5, "Cut;Weld;Paint"),
        ("Path", ["Cut > Weld > Paint"] * 5, "Cut;Weld;Paint"),
        ("Due", (20, "", 30, "-", 25), "Cut;Weld;Paint"),
    ],
)
def test_a_clean_sheet_is_strictly_read_and_each_column_is_accounted_for(
    load, header, cells, machines
):
    shop = load(table(header, cells, machines), strict=True)
    parts = [entry.part for entry in shop.account]
    assert [parts.count(repr(each)) for each in ("Job", *machines.split(";"), header)] == [1] * 5


def test_a_blank_or_a_dash_is_never_late(load):
    assert load(table("Due", (20, "", 30, "-", 25))).due == (20, None, 30, None, 25)


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [
        ("Status", ("P", "Q", "P", "P", "P"), "--status-column"),
        ("Xyzzy", ("", "Cancelled", "", "", ""), "--status-column"),
        ("Xyzzy", ("", "P1", "", "P1, P2", "-"), "--predecessor-column"),
        ("Early penalty", NUMBERS, "earliness"),
        ("Make-ready", NUMBERS, "setups"),
        ("Press", ("North", "South", "North", "North", "South"), "parallel machines"),
        ("Xyzzy", ("", "x", "", "", "x"), "sets some jobs apart"),
        ("Priority", ("high", "low", "low", "low", "high"), "sets some jobs apart"),
        ("Xyzzy", ["2027-01-04"] * 5, "holds dates"),
    ],
)
def test_what_is_not_modelled_is_left_out_by_name(warned, header, cells, cause):
    shop, warning = warned(table(header, cells))
    assert shop == PLAIN and f"left out {header!r}" in warning and cause in warning


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table("Press 2", (9, 3, 5, "-", 4), "Cut;Weld;Press 1"), "parallel machines"),
        (table("Lathe", machines="Lathe;Oven;Paint"), "a second visit"),
        (table("Curing", [240] * 5), "--lag-columns"),
        (table("Pack", [""] * 5), "empty, though its header is a machine's"),
        ("Job;Step;Time\nA;2;5\nA;1;7\nB;2;3\nB;1;4\n", "not by number"),
        (table("Net weight"), "says more than that"),
        (table("Pack (min/pc)"), "time per piece"),
        (csv([*ROWS, ["Crew", 2, 1, 1]]), "('Crew 2 1 1') for a job"),
        (csv([*ROWS, ["Capacity", 2, 1, 1]]), "capacities are not modelled"),
        (csv([["Speed", 2, 1, 1], *ROWS]), "numbers outside the table"),
        ("Order;Customer;PO\nA;Ash;52\nB;Oak;17\n", "alone among text"),
    ],
)
def test_other_guesses_are_warned_of(warned, text, cause):
    assert cause in warned(text)[1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table("Xyzzy", ["Cut>Weld>Paint"] * 4 + ["Weld>Cut>Paint"]), "different routes"),
        (table("Route", ["1-2-3"] * 4 + ["3-1-2"]), "different routes"),
        (table("Xyzzy", ["Weld, Cut, Paint"] * 5), "give it with --machine-columns"),
        (table("Xyzzy", ["Cut Weld Cut"] * 5), "visits a machine twice"),
        (table("Qty", machines="Cut (s/kg);Weld (s/kg);Paint (s/kg)"), "time per piece"),
        ("Ticket;Town\n52;Ash\n17;Oak\n17;Oak\n", "no column of processing times"),
    ],
)
def test_another_kind_of_shop_is_refused_by_name(refusal, text, cause):
    assert cause in refusal(text)


def test_one_machine_at_each_stage_is_a_flow_shop(warned):
    assert warned(csv([*ROWS, ["Machines", 1, 1, 1]])) == (PLAIN, "")


def operations(header, machines=("Saw", "Drill", "Paint"), steps=None, order=(0, 1, 2)):
    rows = (
        [job, *([steps[at]] if steps else []), machines[at], row[at]]
        for job, row in zip(JOBS, TIMES, strict=True)
        for at in order
    )
    return csv([[header], *rows])


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (operations("Order;Work center;Minutes"), ""),
        (operations("Job;Kone;Kesto"), ""),
        (operations("Tilaus;Kone;Kesto"), "--job-column confirms it"),
        (operations("Job;Step;Machine;Time", steps=(1, 2, 3), order=(1, 2, 0)), ""),
        (operations("Job;Op;Machine;Time", steps=("Op5", "Op10", "Op20"), order=(2, 1, 0)), ""),
        (operations("Job;Vaihe;Kone;Kesto", steps=(10, 20, 30), order=(2, 0, 1)), "'Vaihe' for"),
    ],
)
def test_operations_show_by_their_structure_and_go_by_their_steps(warned, text, warning):
    shop, told = warned(text)
    assert (shop, shop.machine_names) == (PLAIN, ("Saw", "Drill", "Paint"))
    assert warning in told and bool(warning) == bool(told)


def test_operations_that_are_no_flow_shop_are_refused(refusal):
    twice = operations("Job;Machine;Time", ("Lathe", "Oven", "Lathe"))
    assert "line 4: job 'P1' visits the machine 'Lathe' twice" in refusal(twice)
    unnumbered = operations("Job;Step;Machine;Time", steps=("2.0E+00", 1, "?"))
    assert "line 4, column 2: the number of a step" in refusal(unnumbered)
    either = operations("Job;Operation;Machine;Time", ("Saw A", "Saw B", "Press"), (1, 1, 2))
    assert "parallel machines" in refusal(either)


def test_a_sheet_of_due_dates_is_joined_by_name(warned, workbook):
    shop = Instance(TIMES, [10, 20, 30, None, 50])
    assert warned(workbook(Times=ROWS, Due=DUE)) == (shop, "")
    assert warned(workbook(Due=DUE, Times=ROWS)) == (shop, "")
    assert warned(workbook(Due=DUE, Times=ROWS), sheet="Times") == (PLAIN, "")
    shop, warning = warned(workbook(Times=ROWS, Due=DUE[:-1]))
    assert shop == PLAIN and "left out sheet 'Due': it has no row for 1 job: 'P1'" in warning


@pytest.mark.parametrize(
    "rows",
    [
        [["Machine", "From", "To"], *[["Cut", datetime(2027, 1, 4, 8), datetime(2027, 1, 5)]] * 2],
        [["Closed"], [date(2027, 1, 4)]],
        [["First", "Then"], ["P2", "P1"]],
        [["Days", "Hours"], ["Mon-Fri", "06:00-22:00"]],
    ],
)
def test_a_sheet_that_may_hold_rules_is_warned_of(warned, workbook, rows):
    shop, warning = warned(workbook(Jobs=ROWS, Other=rows))
    assert shop == PLAIN and "left out sheet 'Other'" in warning
    assert warned(workbook(Jobs=ROWS, Other=rows), sheet="Jobs") == (PLAIN, "")


def test_the_order_of_day_and_month_is_guessed_from_the_start_or_given(warned):
    text = "Job;Cut (min);Due\nA;5;07/01/2027 13:00\nB;7;08/01/2027 10:00\n"
    shop, warning = warned(text, start_date="2027-01-07 08:00")
    assert shop.due == (300, 1560) and "--dates day-first" in warning
    assert warned(text, start_date="2027-01-07 08:00", dates="day-first") == (shop, "")
    shop, warning = warned(text, start_date="2027-07-01 08:00", dates="month-first")
    assert (shop.due, warning) == ((300, 31 * 1440 + 120), "")


def test_a_holiday_of_some_hours_leaves_the_rest_of_the_day(load):
    hours = {"start_date": "2027-01-13", "holidays": "2027-01-13 10:00..2027-01-13 14:00"}
    calendar = load(csv(ROWS), time_unit="hours", **hours).reading.calendar
    assert [calendar.ends(3600 * worked).hour for worked in (10, 11)] == [10, 15]
