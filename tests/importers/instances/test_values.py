"""Decimals, units, clock times and dates in the cells of a table."""

import pytest

from exactmo import Instance


@pytest.mark.parametrize(
    ("text", "options", "times", "due"),
    [
        ("job;X;Y;due\nA;2,5;1.200;7,25", {}, [2.5, 1200], 7.25),
        ('job,X,Y,due\nA,"2,5",3,"7,25"', {}, [2.5, 3], 7.25),
        ('job,X,Y,due\nA,2,"1,200",7', {}, [2, 1200], 7),
        ("job,X,Y,due\nA,2,1.125,7", {}, [2, 1.125], 7),
        ("job;X;Y;due\nA;2;1.125;7", {"decimal": "comma"}, [2, 1125], 7),
        ("job;X;Y;due\n1.1;2,5;3;7", {}, [2.5, 3], 7),
        ("job,X,Y,due\nA,0.30000000000000004,2.9999999999999996,-7", {}, [0.3, 3], -7),
        ("job,X,Y,due\nA,0.333333333333333,2.125,7", {"round_to": 2}, [0.33, 2.13], 7),
        ("job,X (min),Y [min],due\nA,5,9,20", {}, [5, 9], 20),
        ("job,X (min),Y (h),due_h\nA,5,1.5,8", {}, [5, 90], 480),
        ("job,X,Y,due\nA,5 min,1.5h,8 hrs", {}, [5, 90], 480),
        ("job,X,Y,due (days)\nA,5,9,2", {"time_unit": "h"}, [5, 9], 48),
        ("job,X,Y,due\nA,0:05,1h30,26:00", {}, [5, 90], 1560),
        ("job,X,Y,due\nA,0:00:05,0:01:30,24:00:00", {}, [5, 90], 86400),
        ("job,X,Y,due\nA,5,9,14:30", {"time_unit": "minutes", "start_date": "8:00"}, [5, 9], 390),
        *(
            (
                f"job,X (h),Y (h),due\nA,5,9,{date}",
                {"start_date": "2024-03-12 08:00", "time_unit": "hours"},
                [5, 9],
                due,
            )
            for date, due in [
                ("2024-03-13", 16),
                ("2024-03-13T12:30:00", 28.5),
                ("13.03.2024", 16),
                ("13/03/24 12:00", 28),
                ("3/13/2024 1:00 PM", 29),
                ("13-Mar-2024", 16),
                ('"Mar 13, 2024"', 16),
                ("2024-03-12", -8),
            ]
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:.*no job can be late")
def test_cells_become_exact_numbers_in_one_unit(load, text, options, times, due):
    assert load(text, **options) == Instance([times], [due])


def test_a_conversion_is_told(load):
    notes = load("job,X (min),Y (h)\nA,5,2").notes
    assert "converted hours to minutes, the unit of all results" in notes


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("job;X\nA;1.125", {}, "is 1.125 with --decimal point and 1125 with --decimal comma"),
        ("job;X;Y\nA;1.5;2,5", {}, "decimal points and commas are mixed"),
        ("job,X\nA,0.333333333333333", {}, "--round-to"),
        ("job,X (min),due (days)\nA,5,2", {}, "mixes days and minutes"),
        ("job,X,due (days)\nA,5,2", {}, "mixes days and plain numbers"),
        ("job,X,Y\nA,5,1:30", {}, "--time-unit"),
        ("job,X,due\nA,0:30,14:30", {}, "may be a time of day"),
        ("job,X,due\nA,5,2024-03-13", {}, "is a calendar date; give time zero"),
        ("job,X,due\nA,5,2024-03-13", {"start_date": "2024-03-01"}, "--time-unit"),
        ("job,X,due\nA,5,2024-03-13", {"start_date": "soon"}, "--start-date: 'soon' is not a date"),
        ("job,X,due\nA,5,2024-02-30", {"start_date": "2024-02-01"}, "not a day of the calendar"),
        ("job,X,due\nA,5,01/02/2024", {"start_date": "2024-01-01"}, "the day or the month first"),
        ("job,X,due\nA,5,7", {"start_date": "2024-01-01"}, "dates need the unit of the times"),
        ("job,X\nA,5\nB,2024-05-01", {}, "not the date '2024-05-01'"),
    ],
)
def test_what_could_mean_two_things_is_refused(refusal, text, options, message):
    assert message in refusal(text, **options)


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        ("utf-8-sig", "Échéance"),
        ("utf-16", "Échéance"),
        ("utf-16-le", "Échéance"),
        ("cp1252", "Échéance"),
        ("cp850", "Fälligkeit"),
        ("cp1250", "Határidő"),
        ("cp1251", "Срок"),
        ("cp932", "納期"),
    ],
)
def test_the_due_column_is_found_in_any_encoding(load, encoding, header):
    shop = load(f"job;X;{header}\r\nA;5;4\r\n".encode(encoding))
    assert shop == Instance([[5]], [4])
    assert any("--encoding" in note for note in shop.notes) == encoding.startswith("cp")


@pytest.mark.parametrize(
    ("due", "unit", "value"),
    [
        ("08:00:07.25", "seconds", 7.25),
        ("08:30:00,6", "minutes", 30.01),
        ("08:29:59.999", "hours", 0.5),
    ],
)
def test_a_date_may_have_fractions_of_a_second(load, due, unit, value):
    shop = load(f"job;X;due\nA;5;2024-03-12 {due}", start_date="2024-03-12 08:00", time_unit=unit)
    assert shop == Instance([[5]], [value])


def test_a_duration_that_was_exported_as_a_date_is_named(refusal):
    assert "[h]:mm" in refusal("job,X,due\nA,5:00,1900-01-01 06:00:00", start_date="2024-03-12")
