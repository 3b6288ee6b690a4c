"""Tables keep numbers exact and users' text harmless, in each output."""

import csv
import io
from decimal import Decimal

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from exactmo import InputError
from exactmo.reports.table import Table
from exactmo.reports.workbook import xlsx

NAMES = ["=1+1", "+x", "-x", "@x", " =x", "#N/A", "007", 'a,"b"', "[red]", "\x1b[2J", "a\nb"]
HOSTILE = Table(["=job", "time"], [[name, Decimal("-1e-7")] for name in NAMES])


def test_columns_line_up_for_wide_characters_with_numbers_to_the_right():
    table = Table(["job", "end", "late"], [["齿轮", 5, True], ["Shaft", Decimal("12.5"), None]])
    assert table.lines() == ["job     end  late", "齿轮      5  yes", "Shaft  12.5"]


def test_no_control_code_reaches_the_terminal():
    lines = HOSTILE.lines()
    assert all(line.isprintable() for line in lines)
    assert lines[-2].startswith("\\x1b[2J") and lines[-3].startswith("[red]")


def test_csv_guards_formulas_but_not_negative_numbers():
    header, *rows = csv.reader(io.StringIO(HOSTILE.csv()))
    assert header == ["'=job", "time"]
    assert [row[0] for row in rows[:8]] == [f"'{name}" for name in NAMES[:5]] + NAMES[5:8]
    assert {row[1] for row in rows} == {"-0.0000001"}


def test_a_workbook_holds_text_as_text_and_numbers_as_numbers():
    sheet = openpyxl.load_workbook(io.BytesIO(xlsx(HOSTILE))).active
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert [cell.value for cell in sheet["A"][1:10]] == NAMES[:9]
    assert sheet["B2"].value == -1e-7


def test_a_workbook_does_not_take_a_name_for_an_escape():
    sheet = openpyxl.load_workbook(io.BytesIO(xlsx(Table(["_x0041_"], [])))).active
    assert unescape(sheet["A1"].value) == "_x0041_"


def test_a_workbook_does_not_take_a_name_for_its_own_markup():
    sheet = openpyxl.load_workbook(io.BytesIO(xlsx(Table(["<r><t>&</r>"], [])))).active
    assert sheet["A1"].value.strip() == "<r><t>&</r>"


def test_a_cell_that_a_workbook_would_cut_short_is_refused():
    with pytest.raises(InputError, match="too large for an xlsx"):
        xlsx(Table(["sequence"], [["J1 " * 11_000]]))
