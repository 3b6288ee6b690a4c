"""Quantities, statuses, predecessors, deadlines, lags, stops and shifts, as planners keep them."""

from datetime import date, datetime, time

import openpyxl
import pytest

import exactmo
from exactmo import ExactmoWarning, InputError

WEEK = {"start_date": "2027-01-11 06:00", "shifts": "Mon-Fri 06:00-22:00"}
ORDERS = [["Order", "Print (min)", "Cut (min)"], ["A", 120, 60], ["B", 100, 600]]


@pytest.fixture
def table(tmp_path):
    def read(text, **options):
        (tmp_path / "orders.csv").write_text(text)
        return exactmo.read(tmp_path / "orders.csv", **options)

    return read


@pytest.fixture
def book(tmp_path):
    def read(sheets, **options):
        workbook = openpyxl.Workbook()
        workbook.remove(workbook.active)
        for title, rows in ({"Orders": ORDERS} | sheets).items():
            sheet = workbook.create_sheet(title)
            for row in rows:
                sheet.append(row)
        workbook.save(tmp_path / "orders.xlsx")
        return exactmo.read(tmp_path / "orders.xlsx", **options)

    return read


def at(day, hour):
    return datetime(2027, 1, day, hour)


@pytest.mark.parametrize(
    ("header", "cells", "times", "unit"),
    [
        ("Print (s/pc),Cut (s/pc)", "2,3", (200, 300), "minutes"),
        ("PRINT (S/PC),CUT \uff08PCS/H\uff09", "2,1200", (200, 300), "minutes"),
        ("Print (min/1000 pcs),Cut (min)", "2.5,7", (15, 7), "minutes"),
        ("Print (pcs/h),Cut (pcs/h)", "7000,-", (52, None), "minutes"),
        ("Print (min),Cut (pieces per hour)", "9,3000", (9, 120), "minutes"),
        ("Print (s/pc),Cut (min)", "0.011,1", (66, 60), "seconds"),
    ],
)
def test_a_time_is_the_quantity_times_the_rate(table, header, cells, times, unit):
    shop = table(f"Order,Qty,{header}\nA,6000,{cells}\n")
    assert (shop.times, shop.reading.unit) == ((times,), unit)


def test_a_sheet_of_rates_gives_the_machines(book):
    sheets = {
        "Orders": [["Order", "Qty"], ["A", 4000], ["B", 1000]],
        "Stages": [
            ["Stage", "Machines", "Rate (pcs/h)", "Make-ready (min)"],
            ["Print", 2, 8000, 20],
            ["Fold", 1, 6000, 0],
        ],
    }
    shop = book(sheets)
    assert shop.parallel == (2, 1)
    assert [[time / 60 for time in row] for row in shop.times] == [[30, 40], [7.5, 10]]
    assert shop.setups[0][0] == (1200, 1200) and shop.setups[1][0] == (0, 0)


def test_closed_jobs_are_left_out_and_keep_none_waiting(table):
    shop = table(
        "Order,Cut,Weld,Status,Predecessors\n24/7,1,2,Open,\nB,3,4,released,24/7\n"
        'C,,,CANCELLED,\nD,5,6,,"24/7, b; C"\nE,7,8,Done,D\nF,1,1,On hold,\n'
    )
    assert shop.job_names == ("24/7", "B", "D") and shop.precedence == ((0, 1), (0, 2), (1, 2))
    assert table("Job,Cut,Weld,Successor\nA,1,2,B\nB,3,4,\n").precedence == ((0, 1),)
    assert table("Job,Cut,Weld,Needs\nA,1,2,B\nB,3,4,\n", predecessor_column=4).precedence == (
        (1, 0),
    )
    assert table("Job,Cut,Weld,Status\nA,1,2,done\n", status_column="none").jobs == 1


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        ("A,1,2,open,\nB,3,4,no paper,", "status is 'no paper'"),
        ("A,1,2,hold,\nB,3,4,open,A", "'A' in 'Predecessor': no job of that name is planned"),
        ("A,1,2,started,\nB,3,4,open,", "planned 'A' in full"),
    ],
)
def test_what_cannot_be_obeyed_is_told(table, rows, doubt):
    with pytest.warns(ExactmoWarning, match=doubt):
        table(f"Order,Cut,Weld,Status,Predecessor\n{rows}\n")


def test_a_deadline_is_hard_beside_a_due_date_or_if_it_says_so(table):
    assert table("Job,Cut,Deadline\nA,5,3\n").deadlines is None
    assert table("Job,Cut,Deadline\nA,5,3\n", deadline_column="Deadline").due is None
    assert table("Job,Cut,Hard deadline\nA,5,3\n").deadlines == (3,)
    shop = table("Job,Cut (min),Due,Deadline\nA,5,2027-01-11 07:00,2027-01-12\nB,5,,\n", **WEEK)
    assert (shop.due, shop.deadlines) == ((60, None), (1920, None))
    assert table("Job,Machine,Time,Due,Deadline\nA,Cut,5,3,9\nA,Weld,2,,\n").deadlines == (9,)


def test_a_lag_follows_the_last_machine_visited_before_it(table):
    text = "Job,Cut (min),Paint (min),Drying (h),Wait after Cut (min)\nA,5,6,2,1\nB,7,-,1,\n"
    assert table(text, lag_columns="Drying (h)").lags == ((1, 120), (60, 0))


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("Job,Qty,Cut (pcs/h)\nA,5,0\n", {}, "rate of 0"),
        ("Job,Qty,Cut (s/pc)\nA,,3\n", {}, r"line 2, column 2 \('Qty'\): the number is missing"),
        ("Job,Qty,Cut\nA,5,3\n", {"quantity_column": "Qty"}, "has no use"),
        ("Job,Cut,Predecessor\nA,5,A\n", {}, "waits for itself"),
        ("Job,Cut,Status\nA,5,done\n", {}, "every job is done"),
        ("Job,Rest,Cut\nA,5,3\n", {"lag_columns": "Rest"}, "no machine on its left"),
        ("Job,Cut\nA,5\n", {"down": "Cut"}, "is written as"),
        ("Job,Cut\nA,5\n", {"down": "Saw=1..2"}, "no machine is called 'Saw'"),
        ("Job,Cut\nA,5\n", {"down": "Cut=2..1"}, "runs backwards"),
        ("Job,Cut\nA,5\n", {"down": "Cut=2027-01-11"}, "needs time zero"),
        ("Job,Cut\nA,5\n", {"machine_shifts": "Cut=Mon"}, "needs a first day"),
        ("Job,Cut (h)\nA,5\n", {**WEEK, "down": "Cut=2027-01-11 10:00"}, "has no end"),
        ("Job,Cut (h)\nA,5\n", {**WEEK, "down": "Cut=46400.25..46400.5"}, "day number"),
        ("Job,Cut\nA,5\n", {"down": "Cut=1..2", "variant": "no-wait"}, "no-wait"),
    ],
)
def test_bad_rules_are_refused(table, text, options, cause):
    with pytest.raises(InputError, match=cause):
        table(text, **options)


@pytest.mark.parametrize(
    "rows",
    [
        [["Machine", "From", "To", "Reason"], ["cut", at(11, 20), at(12, 8), "blade"]],
        [["Week 2"], [], ["Machine", "Start", "Duration (h)"], ["Cut", at(11, 20), 12]],
        [["Date", "Machine", "From", "To"], [date(2027, 1, 11), "Cut", time(20), time(8)]],
        [["Machine", "From (h)", "To (h)"], ["Cut (min)", 14, 18]],
    ],
)
def test_a_sheet_of_stops(book, rows):
    assert book({"Maintenance": rows}, **WEEK).downtime == ((), ((840, 1080),))
    assert book({"Maintenance": rows}, **WEEK, down="none", sheet="Orders").downtime is None


def test_hours_of_work_are_no_shifts(book):
    rows = [["Job", "Machine", "Time"], ["A", "Cut", 5], ["A", "Weld", 7]]
    assert book({"Orders": [["Week 2"]], "Hours": rows}).times == ((5, 7),)


def test_stops_from_flags_add_to_those_of_an_instance():
    shop = exactmo.Instance([[5, 5]], downtime=[[(1, 2)], []])
    assert exactmo.read(shop, down=["M1=2..4", "all=7..8"]).downtime == (
        ((1, 4), (7, 8)),
        ((7, 8),),
    )


def test_sheets_of_shifts_and_holidays_need_only_a_start(book):
    sheets = {
        "Shifts": [
            ["Machine", "Days", "Hours"],
            ["Print", "Mon-Fri", "06:00-14:00"],
            ["Cut", "Mon-Fri", "10:00-18:00"],
        ],
        "Holidays": [["From", "To"], [date(2027, 1, 12)], [at(13, 11), at(13, 12)]],
    }
    shop = book(sheets, start_date="2027-01-11")
    assert shop.reading.calendar.hours_text() == "Mon-Fri 06:00-18:00, less 2 holidays"
    assert exactmo.evaluate(shop, "A B").done == (at(11, 11), at(13, 14))
    assert exactmo.evaluate(shop, "A B", down="Cut=2027-01-13").finish == at(14, 13)
    with pytest.warns(ExactmoWarning, match="need --start-date"):
        assert book(sheets).downtime is None


def test_progress_is_read_from_a_sheet_and_overtime_is_doubted(book):
    rows = [["Order", "Machine", "Start", "End"], ["B", "Print", at(11, 20), at(11, 23)]]
    with pytest.warns(ExactmoWarning, match="row 2: .* is outside working time"):
        shop = book({"Progress": rows}, **WEEK, now="2027-01-12 07:00")
    assert (shop.frozen, shop.fixed) == ((1,), ((1, 0, 840, 960),))


def test_a_date_in_a_break_is_doubted_beside_a_last_lag(table):
    with pytest.warns(ExactmoWarning, match="counts as late even if"):
        table("Job,Cut (h),Lag (h),Due\nA,15,2,2027-01-12 05:00\n", **WEEK)
    with pytest.warns(ExactmoWarning, match="misses a deadline in between"):
        table("Job,Cut (h),Lag (h),Hard deadline\nA,15,2,2027-01-12 05:00\n", **WEEK)
