"""A reading that may be wrong comes with a warning, and a plain file with none."""

import re

import pytest

from exactmo import Instance

TIMES = [[7, 3, 9], [4, 8, 2], [6, 5, 5], [2, 9, 7], [8, 1, 4]]
PLAIN = Instance(TIMES)
BY_MACHINE = "7 4 6 2 8\n3 8 5 9 1\n9 2 5 7 4\n"
BY_JOB = "7 3 9\n4 8 2\n6 5 5\n2 9 7\n8 1 4\n"


def table(header, extra=(), machines="Cut,Weld,Paint"):
    rows = zip("ABCDE", TIMES, extra or (5, 6, 3, 8, 4), strict=True)
    lines = (",".join(map(str, [job, *times, cell])) for job, times, cell in rows)
    return "\n".join([f"Job,{machines},{header}", *lines])


@pytest.mark.parametrize(
    "header",
    [
        *("Yield (%)", "Xyzzy %", "Xyzzy (°C)", "Scrap rate", "Ausschussquote [%]", "Rendement"),
        *("Shift", "Schicht", "Turno", "班次", "Tool no.", "Palettennummer", "Number of holes"),
        *("Lead time", "Durchlaufzeit", "leadtime", "Waiting", "Oven temperature", "Cut length"),
        *("Changeover", "Setup", "Rüstzeit", "Oven setup", "Temps de réglage", "段取時間"),
        *("Start", "Planned start", "Qty", "Workers", "Factory"),
    ],
)
def test_a_column_that_is_no_machine_is_left_out_with_a_warning(warned, header):
    shop, warning = warned(table(header))
    assert shop == PLAIN and f"left out {header!r}" in warning
    assert warned(table(header), ignore_columns=[header]) == (PLAIN, "")


@pytest.mark.parametrize("form", ["{}%", "{} kg", "${}"])
def test_cells_with_a_unit_that_is_no_time_are_no_machine(warned, form):
    shop, warning = warned(table("Xyzzy", [form.format(n) for n in (5, 6, 3, 8, 4)]))
    assert shop == PLAIN and "left out 'Xyzzy'" in warning


@pytest.mark.parametrize(
    ("machines", "extra", "why"),
    [
        ("Cut,Weld,Paint", (), "no known machine"),
        ("Cięcie,Hugo,Berta", (), "no known machine"),
        ("T1,T2,T3", (), "no known machine"),
        ("Otto (h),Hugo (h),Berta (h)", (), "no unit of time"),
        ("Otto,Hugo,Berta", (1, 1, 2, 2, 1), "a few small numbers"),
        ("Otto,Hugo,Berta", (0, 4, 0, 9, 2), "it alone has zeros"),
        ("Otto,Hugo,Berta", (12, 15, 11, 19, 12), "all larger"),
    ],
)
def test_an_unknown_column_that_stands_out_is_a_machine_with_a_warning(
    warned, machines, extra, why
):
    shop, warning = warned(table("Xyzzy", extra, machines))
    assert shop.machines == 4 and "'Xyzzy' for a machine" in warning and why in warning
    assert warned(table("Xyzzy", extra, machines), machine_columns="2,3,4,5") == (shop, "")


@pytest.mark.parametrize(
    "names",
    [
        *("Cut,Weld,Paint,Packing", "M1,M2,M3,M4", "P,Q,S,T", "Otto,Hugo,Berta,Emil"),
        *("Saw,Deburr,Oven 1,Press 2", "Mixer,Kiln,Cooler,QC", "Sägen,Bohren,Fräsen,Montage"),
    ],
)
def test_plain_tables_give_no_warning(warned, names):
    machines, last = names.rsplit(",", 1)
    shop, warning = warned(table(last, machines=machines))
    assert (shop.machines, warning) == (4, "")


def across(corner, *stages):
    rows = zip(stages, BY_MACHINE.replace(" ", ",").split(), strict=True)
    return "\n".join([f"{corner},Ax,Bolt,Cog,Disc,Eye", *map(",".join, rows)])


@pytest.mark.parametrize(
    "text",
    [across("Work centre", "Otto", "Hugo", "Berta"), across("Xyzzy", "Mixing", "Baking", "Drying")],
)
def test_stages_down_the_side_are_found(warned, text):
    assert warned(text) == (PLAIN, "")


@pytest.mark.parametrize(
    "text", [across("Xyzzy", "Otto", "Hugo", "Berta"), across("Product", "Mixer", "Kiln", "Hugo")]
)
def test_a_table_that_may_run_across_names_the_flag(warned, text):
    assert "--jobs-in columns" in warned(text)[1]
    assert warned(text, jobs_in="columns")[0] == PLAIN


@pytest.mark.parametrize(("rows", "way"), [(BY_MACHINE, "columns"), (BY_JOB, "rows")])
def test_fewer_jobs_than_machines_name_the_flag_that_swaps_them(warned, rows, way):
    shop, warning = warned("3 5\n" + rows)
    assert shop.jobs == 3 and f"--jobs-in {way}" in warning
    assert warned("3 5\n" + rows, jobs_in=way) == (PLAIN, "")
    assert warned("jobs machines\n3 5\n" + rows) == (shop, "")


@pytest.mark.parametrize(
    "top",
    [
        "5 3 4711 37 35\njobs, machines, seed, upper bound, lower bound\n",
        "5 3 4711 37 35\nprocessing times\n",
        "jobs machines seed upper lower\n5 3 4711 37 35\n",
    ],
)
def test_a_size_as_wide_as_the_rows_is_a_size(warned, top):
    assert warned(top + BY_MACHINE) == (PLAIN, "")


def test_such_a_size_with_no_text_may_be_a_row(warned):
    shop, warning = warned("5 3 4711 37 35\n" + BY_MACHINE)
    assert shop == PLAIN and "--input-format table" in warning
    shop, warning = warned("5 3 4711 37 35\n" + BY_MACHINE, jobs_in="rows")
    assert shop.jobs == 4 and "--input-format matrix" in warning


@pytest.mark.parametrize("below", ["37 35\n", "37\n", "37\n35\n", "4711 37 0\n"])
def test_bounds_below_the_times_are_ignored_and_told(load, below):
    shop = load("5 3\n" + BY_MACHINE + below)
    assert shop == PLAIN and re.match("left out lines? 5", shop.notes[-1])


@pytest.mark.parametrize("below", ["4 8\n", "40 80 20\n"])
def test_a_further_job_is_not_taken_for_bounds(refusal, below):
    assert refusal("5 3\n" + BY_JOB + below)


@pytest.mark.parametrize(
    ("first", "second", "name"),
    [("a.0:\n", "a.1:\n", "a.1"), ("Small one\n", "Large\n", "Large"), ("", "\n", "shop_2")],
)
def test_benchmarks_one_after_another_are_picked(load, refusal, first, second, name):
    text = f"{first}3 2\n1 2\n3 4\n5 6\n{second}5 3\n{BY_JOB}"
    assert "holds 2 instances" in refusal(text)
    assert load(text, pick=1) == Instance([[1, 2], [3, 4], [5, 6]])
    assert load(text, pick=name) == PLAIN


PAIRS = "".join(f"0 {a} 1 {b} 2 {c}\n" for a, b, c in TIMES)


@pytest.mark.parametrize("text", ["5 3\n2\n" + BY_JOB, "jobs machines factories\n5 3 2\n" + BY_JOB])
def test_an_unclear_count_of_factories_is_refused_by_name(refusal, text):
    assert "--factories" in refusal(text)


def test_a_small_third_number_in_the_size_may_count_factories(warned):
    assert "factories" in warned("5 3 2\n" + BY_JOB)[1]
