"""What only xlsx files have: sheets, typed cells, formulas, merged and hidden cells."""

import io
import zipfile
from datetime import date, datetime, time, timedelta

import pytest

from exactmo import Instance
from exactmo.importers import workbook as module

ROWS = [["Job", "Cut", "Sew", "Due"], ["A", 5, 9.5, 20], ["B", 7, 3, 11]]
SHOP = Instance([[5, 9.5], [7, 3]], [20, 11])


def replaced(data, old, new):
    """The workbook with its XML edited, as another program would have written it."""
    with zipfile.ZipFile(io.BytesIO(data)) as source:
        members = {name: source.read(name) for name in source.namelist()}
    assert any(old in content for content in members.values())
    with zipfile.ZipFile(out := io.BytesIO(), "w") as target:
        for name, content in members.items():
            target.writestr(name, content.replace(old, new))
    return out.getvalue()


def test_a_merged_title_and_header_are_understood(load, workbook):
    def merge(sheet):
        for cells in ("A1:D1", "A2:A3", "B2:C2", "D2:D3"):
            sheet.merge_cells(cells)

    rows = [["Week 12"], ["Job", "Machines", None, "Due"], [None, "Cut", "Sew"], *ROWS[1:]]
    shop = load(workbook(merge, Plan=rows))
    assert (shop, shop.machine_names) == (SHOP, ("Cut", "Sew"))


def test_the_one_sheet_with_a_table_is_taken(load, workbook):
    shop = load(workbook(About=[["Fill in the plan"], ["Version", 2]], Empty=[], Plan=ROWS))
    assert shop == SHOP
    assert shop.notes[0] == "took sheet 'Plan' for the jobs"
    assert shop.notes[-1] == "left out sheet 'About': it holds no table"


def test_several_sheets_with_tables_need_a_choice(load, refusal, workbook):
    data = workbook(March=ROWS[:2], April=ROWS)
    assert "the sheets 'March', 'April' hold tables; choose one with --sheet" in refusal(data)
    assert load(data, sheet="april") == load(data, sheet=2) == load(data, pick="2") == SHOP
    assert "no sheet is called 'May'" in refusal(data, sheet="May")


def test_a_sheet_with_a_mistake_is_not_passed_over_for_another(refusal, workbook):
    faulty = [*ROWS, ["C", 1, None, 4]]
    assert "choose one with --sheet" in refusal(workbook(New=faulty, Old=ROWS))
    assert "sheet 'New': cell C4 ('Sew'): the time is missing" in refusal(workbook(New=faulty))


def test_a_hidden_sheet_is_left_out(load, workbook):
    assert load(workbook(lambda s: setattr(s, "sheet_state", "hidden"), A=ROWS, B=ROWS[:2])) == SHOP


def test_hidden_rows_and_columns_are_used_and_told(warned, workbook):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["B"].hidden = True

    shop, warning = warned(workbook(hide, Plan=ROWS))
    assert shop == SHOP
    assert warning.endswith("hides or filters out: row 3, column B")


def test_a_formula_gives_its_saved_value_or_is_refused(load, refusal, workbook):
    data = workbook(Plan=[*ROWS[:2], ["B", "=3+4", 3, 11]])
    assert load(replaced(data, b"<f>3+4</f>", b"<f>3+4</f><v>7</v>")) == SHOP
    for uncalculated in (data, replaced(data, b"<f>3+4</f>", b"<f>3+4</f><v>0</v>")):
        assert "cell B3 ('Cut')" in refusal(uncalculated)
        assert "saved without its value" in refusal(uncalculated)


def test_uncalculated_totals_do_no_harm(load, workbook):
    rows = [[*ROWS[0], "Total"], *([*row, "=B2+C2"] for row in ROWS[1:])]
    assert load(workbook(Plan=[*rows, ["Total", "=SUM(B2:B3)", "=SUM(C2:C3)"]])) == SHOP


def test_stored_numbers_and_typed_text_each_keep_their_decimal_mark(load, workbook):
    rows = [ROWS[0], ["A", 1.125, "9,5", 0.1 + 0.2]]
    assert load(workbook(Plan=rows)) == Instance([[1.125, 9.5]], [0.3])


def test_times_and_dates_are_converted(load, workbook):
    rows = [ROWS[0], ["A", time(0, 20), timedelta(hours=25), datetime(2024, 3, 3, 6)]]
    shop = load(workbook(Plan=rows), start_date=date(2024, 3, 1))
    assert shop == Instance([[20, 1500]], [54 * 60])


@pytest.mark.parametrize("cell", [True, "#DIV/0!", date(2024, 5, 1)])
def test_other_cells_are_no_times(refusal, workbook, cell):
    assert "cell B4 ('Cut')" in refusal(workbook(Plan=[*ROWS, ["C", cell, 1, 1]]))


def test_an_empty_form_is_refused_at_its_first_time(refusal, workbook):
    form = [
        ["Form"],
        ["Job", "(machine)", "(machine)", "Due"],
        *[["(job)", "(time)", "(time)", "?"]] * 3,
    ]
    assert "cell B3" in refusal(workbook(Plan=form))


def test_a_wrong_declared_size_loses_nothing(load, workbook):
    assert load(replaced(workbook(Plan=ROWS), b'ref="A1:D3"', b'ref="A1:B2"')) == SHOP


def test_limits_hold_before_anything_is_built(refusal, workbook, monkeypatch):
    data = workbook(Plan=ROWS)
    monkeypatch.setattr(module, "MAX_CELLS", 1000)
    assert "past the limit" in refusal(replaced(data, b'<row r="3"', b'<row r="999999999"'))
    monkeypatch.setattr(module, "MAX_UNPACKED_BYTES", 1000)
    assert "unpacked, it is past the limit" in refusal(data)


def test_other_and_damaged_files_are_named(refusal, workbook):
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", "<office/>")
    assert "such as .ods" in refusal(out.getvalue())
    assert "damaged" in refusal(workbook(Plan=ROWS)[:-100])
    assert "an old .xls" in refusal(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(100))
    assert "the workbook is empty" in refusal(workbook(Plan=[]))


def formatted(**formats):
    def edit(sheet):
        for column, number_format in formats.items():
            for cell in sheet[column][1:]:
                cell.number_format = number_format

    return edit


@pytest.mark.parametrize("number_format", ["h:mm", "hh:mm:ss", "[$-409]h:mm AM/PM", "[h]:mm"])
def test_a_duration_past_midnight_is_no_date(load, workbook, number_format):
    rows = [["job", "Cut", "due"], ["A", 0.25, 1.25], ["B", 1, 0.5], ["C", 0.5, 70]]
    shop = load(workbook(formatted(B=number_format, C=number_format), Plan=rows))
    assert shop == Instance([[360], [1440], [720]], [1800, 720, 70 * 1440])


@pytest.mark.parametrize("hours", ['0 "h"', r"0.0\ \h", '#,##0" Std.";[Red]-0', 'General" hours"'])
@pytest.mark.filterwarnings("ignore:.*no job can be late")
def test_a_unit_in_the_format_counts(load, workbook, hours):
    rows = [["job", "Cut", "due", "weight"], ["A", 30, 1.5, 2], ["B", 45, 2, 1]]
    shop = load(workbook(formatted(B='0 "min"', C=hours, D='0 "€"'), Plan=rows))
    assert shop == Instance([[30], [45]], [90, 120], [2, 1])


@pytest.mark.parametrize("number_format", ["0%", '0 "kg"', "[$€-407] 0.00"])
def test_another_unit_in_the_format_marks_no_machine(warned, workbook, number_format):
    rows = [["job", "Otto", "Hugo"], ["A", 3, 0.5], ["B", 4, 2]]
    shop, warning = warned(workbook(formatted(C=number_format), Plan=rows))
    assert shop == Instance([[3], [4]]) and "left out 'Hugo'" in warning


@pytest.mark.parametrize("days", [58, 59, 60, 61])
def test_a_duration_around_the_leap_day_of_1900_is_kept(load, workbook, days):
    shop = load(workbook(formatted(B="h:mm"), Plan=[["job", "Cut"], ["A", days]]), time_unit="h")
    assert shop.times == ((24 * days,),)


@pytest.mark.parametrize("number", [31, 32, 55])
def test_built_in_east_asian_formats_are_times_and_dates(load, workbook, number):
    rows = [["job", "Cut", "due"], ["A", 0.0625, 46395.5]]
    data = workbook(formatted(B="0.00", C="0.00"), Plan=rows)
    data = replaced(data, b'numFmtId="2"', b'numFmtId="%d"' % number)
    assert load(data, start_date="2027-01-08", time_unit="hours") == Instance([[1.5]], [12])


def test_empty_formatted_rows_count_against_no_limit(load, workbook, monkeypatch):
    empty = "".join(
        f'<row r="{r}"><c r="A{r}" s="0"/><c r="Z{r}"/></row>' for r in range(4, 50_000)
    )
    monkeypatch.setattr(module, "MAX_CELLS", 1000)
    data = replaced(workbook(Plan=ROWS), b"</sheetData>", f"{empty}</sheetData>".encode())
    assert load(data) == SHOP
