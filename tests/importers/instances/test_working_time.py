"""Shifts, holidays and due times, going in."""

from datetime import date, datetime

import openpyxl
import pytest

import exactmo
from exactmo import InputError, Instance
from exactmo.flowshop.schedule import due_dates

pytestmark = pytest.mark.filterwarnings("ignore:.*no job can be late")

THURSDAY = {"start_date": "2027-01-07 08:00", "time_unit": "hours"}
WEEK = {**THURSDAY, "shifts": "Mon-Fri 08:00-16:00"}


@pytest.fixture
def read(tmp_path):
    def read(*due, header="due", **options):
        rows = "".join(f"J{job},1,{text}\n" for job, text in enumerate(due))
        (tmp_path / "shop.csv").write_text(f"job,Cut,{header}\n{rows}")
        return exactmo.read(tmp_path / "shop.csv", **options)

    return read


@pytest.mark.parametrize(
    ("options", "due"),
    [
        (THURSDAY, (16, 40, 100, -56, 40)),
        ({**THURSDAY, "due_time": "17:00"}, (33, 57, 100, -39, 40)),
        ({**THURSDAY, "holidays": date(2027, 1, 8)}, (16, 16, 76, -56, 16)),
        (WEEK, (16, 16, 20, -8, 16)),
        ({**WEEK, "due_time": "10am"}, (10, 16, 20, -14, 16)),
        ({**WEEK, "holidays": "2027-01-06..2027-01-08"}, (0, 0, 4, 0, 0)),
        ({**WEEK, "shifts": "Mon-Fri 22:00-06:00"}, (16, 16, 16, -8, 10)),
        ({**WEEK, "shifts": "weekdays"}, (40, 40, 52, -32, 40)),
    ],
)
def test_due_dates_count_working_time(read, options, due):
    dates = "2027-01-08", "2027-01-09", "2027-01-11 12:00", "2027-01-05", "2027-01-09 00:00"
    assert read(*dates, **options).due == due


def test_a_bare_date_gets_a_note_and_a_release_date_begins_its_day(read):
    assert any("0:00" in n and "--due-time" in n for n in read("2027-01-08", **THURSDAY).notes)
    assert read("2027-01-11", "2027-01-01", header="release", **WEEK).release == (16, 0)
    assert read("2027-01-08 00:00:00", "9999-12-31 00:00:00", **WEEK).due[0] == 16
    assert read("14:00", **{**WEEK, "shifts": "8-12,13-17"}).due == (5,)


def test_dates_that_have_lost_their_format_are_doubted(read):
    with pytest.warns(exactmo.ExactmoWarning, match="day numbers"):
        assert read("46395", "46398", **WEEK).due == (16, 24)
    assert read("46395", "46398", dates="day-numbers", **WEEK).due == (16, 24)
    assert read("46395", "4", dates="none", **WEEK).due == (46395, 4)


def test_a_cell_shown_as_a_date_is_bare(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["job", "Cut", "due"],
        ["A", 1, date(2027, 1, 8)],
        ["B", 1, datetime(2027, 1, 8, 9)],
    ):
        book.active.append(row)
    book.save(tmp_path / "shop.xlsx")
    assert exactmo.read(tmp_path / "shop.xlsx", **WEEK).due == (16, 9)


@pytest.mark.parametrize(
    ("typed", "understood"),
    [
        ("monday to friday 9am-5:30 pm", "Mon-Fri 09:00-17:30"),
        (
            "Mon-Fri 8-12, 13-17; Sat 8.00\u201312.00",
            "Mon-Fri 08:00-12:00,13:00-17:00; Sat 08:00-12:00",
        ),
        (
            "Mon,Wed: 06:00-14:30;14:00-22:00, Thu 6-7",
            "Mon 06:00-22:00; Wed 06:00-22:00; Thu 06:00-07:00",
        ),
        ("Sun-Tue 22:00-6:00", "Mon-Tue 22:00-06:00; Sun 22:00-06:00"),
        ("Sat; Mon 8-16", "Mon 08:00-16:00; Sat 00:00-24:00"),
        ("06:00-06:00", "Mon-Sun 06:00-06:00"),
        ("none", "round the clock"),
    ],
)
def test_shifts_as_people_type_them(typed, understood):
    assert exactmo.read("ta001", **THURSDAY, shifts=typed).notes[-1].endswith(f", {understood}")


@pytest.mark.parametrize(
    "typed",
    [
        "2027-01-13 2027-01-14",
        "13.01.2027; 14.01.2027,",
        "13/01/2027 - 14/01/2027",
        "Jan 13, 2027, Jan 14, 2027",
        [date(2027, 1, 13), "2027-01-14"],
    ],
)
def test_holidays_as_people_type_them(typed):
    calendar = exactmo.read("ta001", **THURSDAY, holidays=typed).reading.calendar
    assert calendar.holidays == {date(2027, 1, 13), date(2027, 1, 14)}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shifts": "Mon-Fri 9-5"}, "9-5 is ambiguous"),
        ({"shifts": "Mon-Fri 1-5pm"}, "ambiguous"),
        ({"shifts": "Mo-Do 8-16"}, "'do' is no day"),
        ({"shifts": "8-16 Mon-Fri"}, "days before their hours"),
        ({"shifts": "Mon 8-25"}, "'25' is not a time of day"),
        ({"shifts": "Mon 8:00"}, "--shifts: cannot read '8:00'"),
        ({"shifts": ""}, "name some working time"),
        ({"holidays": "01/02/2027"}, "--holidays: .* the day or the month first"),
        ({"holidays": "2027-02-02..2027-02-01"}, "backwards"),
        ({"holidays": "2027-02-02..2999-02-01"}, "at most 10,000"),
        ({"due_time": "noon"}, "--due-time: 'noon'"),
        ({"due_time": "12:00"}, "--due-time does not apply"),
        ({"start_date": None}, "--shifts needs a first day"),
        ({"start_date": "08:00", "shifts": None}, "--start-date needs a day"),
        ({"time_unit": None}, "--time-unit minutes"),
        ({"time_unit": "days"}, "24 hours or one day's work"),
    ],
)
def test_what_is_unclear_is_refused(read, options, message):
    with pytest.raises(InputError, match=message):
        read("5", **WEEK | options)


def test_an_instance_keeps_its_calendar_and_its_dates_are_not_counted_anew(read):
    shop = read("2027-01-08", **WEEK)
    assert exactmo.read(shop, variant="no-wait", **WEEK).reading.calendar == shop.reading.calendar
    for other in ({"start_date": "2027-01-06"}, {"due_time": "9:00"}, {"time_unit": "minutes"}):
        with pytest.raises(InputError, match="read its file again"):
            exactmo.read(shop, **other)


def test_a_huge_due_date_is_the_last_day_and_work_past_it_is_refused_at_once():
    schedule = exactmo.evaluate(Instance([[1]], due=[10**12], name="x" * 400), [0], **THURSDAY)
    assert due_dates(schedule.instance) == [datetime(9999, 12, 31)]
    with pytest.raises(InputError, match="outside the years"):
        exactmo.read(Instance([[10**12]]), **THURSDAY)


def test_work_pauses_over_a_break_and_work_of_no_length_keeps_its_place():
    shop = Instance([[8, 0, 9], [0, 0, 0]], release=[0, 16])
    times = [
        f"{each.start_at:%a %H} {each.end_at:%a %H}"
        for each in exactmo.evaluate(shop, [0, 1], **WEEK).operations
    ]
    assert times[:3] == ["Thu 08 Thu 16", "Thu 16 Thu 16", "Fri 08 Mon 09"]
    assert times[3:] == ["Mon 08 Mon 08", "Mon 08 Mon 08", "Mon 09 Mon 09"]
