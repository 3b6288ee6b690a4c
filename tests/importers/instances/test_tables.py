"""Tables as planners save them: one shop, written down in many ways."""

import pytest

from exactmo import Instance

TIMES = [[5, 9], [7, 3], [4, 8]]
PLAIN, SHOP = Instance(TIMES), Instance(TIMES, [20, 11, 22])
ROWS = "A,5,9,20\nB,7,3,11\nC,4,8,22\n"
TABLE = "job,Cut,Sew,due\n" + ROWS


def with_column(header, *cells):
    lines = TABLE.splitlines()
    return "".join(f"{line},{cell}\n" for line, cell in zip(lines, (header, *cells), strict=True))


def told(instance):
    return "\n".join(instance.notes)


def test_our_own_layout_is_read_and_its_columns_are_told(load):
    shop = load(with_column("weight", 2, 1, 4))
    assert shop == Instance(TIMES, SHOP.due, [2, 1, 4])
    assert (shop.name, shop.job_names, shop.machine_names) == ("shop", tuple("ABC"), ("Cut", "Sew"))
    assert shop.notes == (
        "machines, in order: 'Cut', 'Sew'; job names: 'job'; due dates: 'due'; weights: 'weight'",
    )


@pytest.mark.parametrize(
    "text",
    [
        *(TABLE.replace(",", delimiter) for delimiter in (";", "\t", "|", "  ", ", ")),
        "sep=;\n" + TABLE.replace(",", ";"),
        "Plan for week 12\n\n" + TABLE,
        "Plan,,,\nWeek,12,,\nOrder:,4711,Customer:,Acme\n,,,\n" + TABLE,
        "Jobs,3,Machines,2,Shifts,1\n" + TABLE,
        "Printed,2024-03-01\n" + TABLE,
        TABLE + "\nAll times in minutes\nRate,45\n",
        TABLE + "Note: B is urgent\n",
        TABLE + "Total,16,20,\n",
        TABLE + "Summe,16,20,53\nAverage,5.3,6.7,\nMax,7,9,\n",
        TABLE + ",16,20,\n",
        TABLE.replace("C,", "Subtotal,12,12,\nC,") + "Grand total,16,20,\n",
        TABLE.replace("B,", "\n,,,\n# rush\nB,"),
        TABLE.replace("C,", "job,Cut,Sew,due\nC,"),
        "," + TABLE.replace(",", ",,").replace("\n", ",\n,"),
        "# " + TABLE,
        "job,Cut,Sew,due\n-,min,min,min\n" + ROWS,
        "job,Cut,Sew,due\n,-,-,-\n" + ROWS,
        "Job,Times,,Due\n,Cut,Sew,\n" + ROWS,
        ",Processing times,,\nJob,Cut,Sew,Due\n" + ROWS,
        "job,1,2,due\n" + ROWS,
        "job,10,20,due\n" + ROWS,
        ",Cut,Sew,due\n" + ROWS,
        "Gizmo,Cut,Sew,due\n" + ROWS,
        "| job | Cut | Sew | due |\n|---|---|---|---|\n"
        + ROWS.replace(",", "|").replace("A", "|A").replace("B", "|B").replace("C", "|C"),
        "due,Cut,Sew,job\n20,5,9,A\n11,7,3,B\n22,4,8,C\n",
        ",job,Cut,Sew,due\n0,A,5,9,20\n1,B,7,3,11\n2,C,4,8,22\n",
        "No.,Product,Cut,Sew,due\n1,A,5,9,20\n2,B,7,3,11\n3,C,4,8,22\n",
        "job,A,B,C\nCut,5,7,4\nSew,9,3,8\ndue,20,11,22\n",
        "Week 12\nMachine,A,B,C,Total,Note\nX,5,7,4,16,old\nY,9,3,8,20,\nDeadline,20,11,22,,\n",
        "job,machine,time,due\nA,X,5,20\nA,Y,9,20\nB,X,7,11\nB,y,3,11\nC,X,4,22\nC,Y,8,22\n",
        with_column("Total", 14, 10, 12),
        with_column("", 14, 10, 12),
        with_column("", "", "urgent", ""),
        with_column("Customer", "Acme", '"Smith, Jones"', '"two\nlines"'),
        with_column("Priority", "high", "low", "low"),
        with_column("Entered", "2024-01-02", "2024-01-03", "2024-01-03"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*(sets some jobs apart|numbers outside the table)")
def test_the_same_shop_comes_out_however_it_is_laid_out(load, text):
    shop = load(text)
    assert (shop, shop.job_names) == (SHOP, ("A", "B", "C"))


@pytest.mark.parametrize(
    "text",
    [
        "M1,M2\n5,9\n7,3\n4,8\n",
        "Cut,Sew\n5,9\n7,3\n4,8\n",
        "Zadanie,M1,M2\n1,5,9\n2,7,3\n3,4,8\n",
        "Xyzzy,M1,M2\n1,5,9\n2,7,3\n3,4,8\n",
        "Order no.,X,Y\n4711,5,9\n4715,7,3\n4713,4,8\n",
        "Unnamed: 0,M1,M2\n0,5,9\n1,7,3\n2,4,8\n",
        ",M1,M2\n0,5,9\n1,7,3\n2,4,8\n",
        "M1 M2\nJ1 5 9\nJ2 7 3\nJ3 4 8\n",
        "J1,5,9\nJ2,7,3\nJ3,4,8\n",
        "job,Cut,Sew\nM1,5,9\nM2,7,3\nM3,4,8\n",
        "job,X,Y\nWeight plate,5,9\nDue soon,7,3\nM3,4,8\n",
        "M1,5,7,4\nM2,9,3,8\n",
        "J1,J2,J3\n5,7,4\n9,3,8\n",
        ",J1,J2,J3\nX,5,7,4\nY,9,3,8\n",
        ",1,2,3\nM1,5,7,4\nM2,9,3,8\n",
        "machine,1,2,3\n1,5,7,4\n2,9,3,8\n",
        "job,1,2,3\nM1,5,7,4\nM2,9,3,8\n",
        "Machine / Job,A,B,C\nX,5,7,4\nY,9,3,8\n",
        "Job\\Machine,1,2\n1,5,9\n2,7,3\n3,4,8\n",
        ",A,B,C\nCutting,5,7,4\nWelding,9,3,8\n",
        "job,X,Y,due\nA,5,9,\nB,7,3,\nC,4,8,\n",
    ],
)
@pytest.mark.filterwarnings("ignore:.*such as 'Weight plate'")
def test_labels_tell_jobs_from_machines(load, text):
    assert load(text) == PLAIN


@pytest.mark.parametrize(
    "header",
    [
        *("Due Date", "due_date", "dueDate", "DUE", "Deadline (min)", "d", "d_j", "DD", "DATE DUE"),
        *("Delivery date", "Liefertermin", "Fälligkeit", "Échéance", "Date de livraison"),
        *("Fecha de entrega", "Prazo", "Scadenza", "Termin", "Срок", "交货期", "納期"),
    ],
)
def test_the_due_column_has_many_names(load, header):
    assert load(f"job,Cut,Sew,{header}\n{ROWS}") == SHOP


@pytest.mark.parametrize(
    "header", ["Weight", "w", "w_j", "Tardiness weight", "Priority", "Penalty", "Gewicht", "Poids"]
)
def test_the_weight_column_has_many_names(load, header):
    assert load(with_column(header, 2, 1, 4)) == Instance(TIMES, SHOP.due, [2, 1, 4])


@pytest.mark.parametrize(
    "header",
    [
        *("Qty", "Menge", "Order number", "Customer no", "Unit price"),
        *("Start", "End", "End time"),
        *("Weight (kg)", "Setup time", "Total time", "Index", "Week"),
    ],
)
def test_numbers_that_are_no_times_are_ignored_and_told(warned, header):
    shop, _ = warned(with_column(header, 2, 1, 4))
    assert shop == SHOP
    assert f"left out {header!r}" in told(shop)


@pytest.mark.parametrize(
    "names",
    ["A,B,C,D", "U,V,W,X", "Oven,Oven,Setup,QC", "Cut to length,Weight check,Material prep,Y"],
)
@pytest.mark.filterwarnings("ignore:.*(for a machine, though|such as .P., for a job)")
def test_machines_may_have_names_that_resemble_other_columns(load, names):
    assert load(f"job,{names}\nP,1,2,3,4\nQ,8,7,6,5\n") == Instance([[1, 2, 3, 4], [8, 7, 6, 5]])


@pytest.mark.parametrize(
    "name", ["Total", "Weight plate", "Max", "Order", "due", "#7", "M1", "Note", "12"]
)
@pytest.mark.filterwarnings("ignore:.*took line 4 .* for a job")
def test_jobs_may_have_names_that_resemble_other_rows(load, name):
    assert load(TABLE.replace("C,", f"{name},")).job_names == ("A", "B", name)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Plan\n" + TABLE + "\nby Friday\n", "left out line 1 ('Plan'), line 7 ('by Friday')"),
        (TABLE + "Total,16,20,\n", "left out line 5 ('Total 16 20'): a summary"),
        (with_column("Xyzzy", 14, 10, 12), "took 'Xyzzy' for a machine, though it is the sum"),
        (with_column("Xyzzy", 90, 80, 70), "its numbers are far larger"),
        ("job,M1,M2,Xyzzy\n" + ROWS, "its header is no known machine"),
        ("job,M10,M2,due\n" + ROWS, "in the order above, not by number"),
        (with_column("Priority", 1, 2, 3), "a larger number counts more"),
        ("job,X,due\nA,5,45352\nB,7,45353\n", "no job can be late"),
        ("job,X,Y\nA,5,\nB,7,\n", "left out 'Y': it is empty"),
        (TABLE + "\nRate,7,8,9\n", "though it stands apart"),
        (TABLE.replace(",11", ""), "line 3 ends before its due date"),
        (TABLE + "due,7,8,9\n", "took line 5 ('due 7 8 9') for a job"),
        (with_column("Xyzzy", 1, 2, 1), "it stands after the due date"),
        (TABLE + "D,16,20,30\n", "though it is the sum of the others"),
    ],
)
def test_what_is_dropped_or_doubtful_is_told(warned, text, note):
    assert note in told(warned(text)[0])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TABLE.replace("7,3", "7,-3"), "line 3, column 3 ('Sew'): the time -3 is negative"),
        (TABLE.replace("7,3", "7,"), "line 3, column 3 ('Sew'): the time is missing"),
        (TABLE.replace("7,3", "7,n/a"), "'n/a' is not a number"),
        (TABLE.replace("5,9,20", "x,x,x"), "line 2, column 2 ('Cut')"),
        (TABLE.replace("5,9,20", ",,"), "line 2, column 2 ('Cut'): the time is missing"),
        (TABLE.replace("4,8,22", ",,"), "line 4, column 2 ('Cut'): the time is missing"),
        (TABLE.replace("4,8,22", "4"), "line 4, column 3 ('Sew'): the time is missing"),
        (TABLE.replace("C,4,8,22", "Rear axle left,4"), "line 4, column 3 ('Sew')"),
        (TABLE.replace("C,", "J2,") + "\nJ3,4\n", "line 6, column 3 ('Sew')"),
        (TABLE.replace(",11", ",11,6"), "line 3, column 5: '6' stands under no header"),
        (TABLE.replace("B,", "A,"), "line 3, column 1: the job 'A' also stands in line 2"),
        (TABLE + "Total,90,90,\n", "line 5 ('Total 90 90') is not the sum"),
        (TABLE.replace("B,", ","), "the job's name is missing"),
        (TABLE.replace("B,", '"B,'), "line 3: a quote is opened"),
        (TABLE + "\nNext week\nD,1,2,3\n", "line 6 ('Next week') interrupts the table"),
        ("job,M1,M2\n1,5\n2,7,3\n", "line 2, column 3 ('M2'): the time is missing"),
        ("job,M1,M2\nA,5,\nB,7,\n", "line 2, column 3 ('M2'): the time is missing"),
        ("job,,Cut,,Sew\n,A,,5,,9\n", "stands under no header"),
        pytest.param("job,X\n" + "A,1\n" * 20_000, "past the limit", id="long"),
        ("job,M1\n", "found no row of processing times"),
        ("job,due\nA,5\n", "found no column of processing times"),
        (with_column("weight", 1, -1, 1), "the weight -1 is negative"),
        (with_column("Promised", 1, 2, 3), "'due' and 'Promised' may each be the due date"),
        ("job,Cut,Sew,Delivery\n" + ROWS, "may hold due dates (--due-column 'Delivery')"),
        ("X,Y\n1,5\n2,7\n3,4\n", "may number the jobs (--job-column 1)"),
        (",A,B,C\nX,5,7,4\nY,9,3,8\n", "(--jobs-in rows) or a machine (--jobs-in columns)"),
        ("job,A,B,C\nCutting,5,7,4\nWelding,9,3,8\n", "(--jobs-in rows) or a machine"),
        ("A,B,machine\n5,7,X\n9,3,Y\n", "make it the first column"),
        ("job,machine,time\nA,X,5\nA,Y,9\nB,Y,7\nB,X,3\n", "line 4: job 'B' visits 'Y', 'X'"),
        ("job,machine,time,due\nA,X,5,1\nA,Y,9,2\n", "job 'A' has more than one due date"),
    ],
)
def test_bad_or_ambiguous_tables_are_refused_with_place_and_cause(refusal, text, message):
    assert message in refusal(text)


ODD = "Ref,When,Sew,Junk,Cut,How\nA,20,9,1,5,2\nB,11,3,1,7,1\nC,22,8,1,4,4\n"


@pytest.mark.parametrize("machines", ["cut, sew", ["Cut", "Sew"], "5,3", [5, 3]])
def test_flags_name_columns_by_header_or_number(load, machines):
    shop = load(ODD, machine_columns=machines, due_column="When", weight_column=6)
    assert shop == Instance(TIMES, SHOP.due, [2, 1, 4])
    assert "'Junk': not in --machine-columns" in told(shop)


def test_flags_override_what_headers_mean(load):
    assert load(TABLE, due_column="none") == PLAIN
    assert load(TABLE, ignore_columns="due") == PLAIN
    assert load(TABLE, machine_columns="Cut,Sew,due").times[0] == (5, 9, 20)
    assert load(TABLE.replace("B,", "A,"), job_column="none").job_names == ("J1", "J2", "J3")
    assert load("1,5,9,20\n2,7,3,11\n3,4,8,22\n", job_column=1, due_column=4) == SHOP
    assert load(",A,B,C\nX,5,7,4\nY,9,3,8\nZ,20,11,22\n", due_column="Z") == SHOP


def test_a_flag_that_names_no_column_lists_the_headers(refusal):
    assert "--due-column: no column is called 'x'" in refusal(ODD, due_column="x")
    assert "'When' is named twice" in refusal(ODD, due_column="When", weight_column="When")
