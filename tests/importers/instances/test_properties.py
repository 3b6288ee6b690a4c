"""Whatever is written comes back, and whatever is mangled is read or refused, never crashed on."""

import random
import re
import zipfile
from decimal import Decimal
from io import BytesIO
from string import ascii_lowercase, ascii_uppercase, digits

import pytest
from hypothesis import example, given, note, settings
from hypothesis import strategies as st

from exactmo import InputError, Instance
from exactmo.api.read import report_of_instance
from exactmo.reports.workbook import xlsx
from tests.support import instances, random_instance

# Random names, numbers and damage may earn any warning about the reading.
pytestmark = pytest.mark.filterwarnings("ignore:.*shop.dat:exactmo.ExactmoWarning")

WORDS = ["Total", "due", "Weight", "job", "M1", "J2", "machine", "time", "7", "=1+2", "-x", "min"]
NAMES = st.sampled_from(WORDS) | st.builds(
    str.__add__,
    st.sampled_from(ascii_uppercase + "é東"),
    st.text(ascii_lowercase + digits + ",;\"'|#", max_size=6),
)
# Among the jobs, these would label a summary, or a table whose jobs run across.
JOB_NAMES = NAMES.filter(lambda name: name not in ("Total", "min", "due", "Weight", "M1"))


@st.composite
def named_instances(draw):
    shop = draw(instances(longest=(3, 99, 10**6)))
    unit = Decimal(10) ** -draw(st.sampled_from([0, 1, 3]))

    def names(count, names):
        return draw(st.none() | st.lists(names, min_size=count, max_size=count, unique=True))

    return Instance(
        [[time * unit for time in row] for row in shop.times],
        draw(st.sampled_from([None, [due * unit for due in shop.due]])),
        draw(st.sampled_from([None, shop.weights])),
        job_names=names(shop.jobs, JOB_NAMES),
        machine_names=names(shop.machines, NAMES),
    )


@pytest.mark.parametrize("format", ["csv", "tsv", "json", "xlsx"])
@settings(max_examples=25)
@given(shop=named_instances())
def test_our_own_files_come_back_with_their_names(load, format, shop):
    report = report_of_instance(shop)
    content = xlsx(report.sheet()) if format == "xlsx" else report.render(format)
    note(report.render("csv"))
    back = load(content, decimal="point" if format == "tsv" else None)
    assert (back, back.job_names, back.machine_names) == (shop, shop.job_names, shop.machine_names)


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_control_codes_and_what_spells_them_come_back(load, format):
    names = ("a\x1b[2J", "two\nlines", "_x0041_", "_x000D_", "_x005F_", "a\\x1b", "C:\\new\\x41")
    shop = Instance([range(1, 8)] * 7, job_names=names, machine_names=names)
    sheet = report_of_instance(shop).sheet()
    back = load(xlsx(sheet) if format == "xlsx" else sheet.csv())
    assert (back, back.job_names, back.machine_names) == (shop, names, names)


def lines(*rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def across(shop):
    rows = [("", *shop.job_names), *zip(shop.machine_names, *shop.times, strict=True)]
    return "".join(";".join(map(str, row)) + "\r" for row in [*rows, ("due", *shop.due)])


def as_layouts(shop):
    """The shop in each layout, written apart from the package, and what must be read from it."""
    size, jobs = (shop.jobs, shop.machines), list(zip(shop.due, shop.times, strict=True))
    minus_one_is_none = [None if due == -1 else due for due in shop.due]
    plain, with_due = Instance(shop.times), Instance(shop.times, shop.due)
    by_machine = lines(*zip(*shop.times, strict=True))
    pairs = lines(size, *([n for pair in enumerate(row) for n in pair] for row in shop.times))
    reldue = lines(*((-1, d, -1, w) for d, w in zip(shop.due, shop.weights, strict=True)))
    indexed = (part for job, (d, row) in enumerate(jobs) for part in ([job], [d], row))
    heading = "number of jobs, number of machines, initial seed :\n"
    return {
        "pairs": (
            f"{pairs}Reldue\n{reldue}",
            Instance(shop.times, minus_one_is_none, shop.weights),
        ),
        "orlib": (f"+++++\ninstance a\n+++++\nSmall\n{pairs}", plain),
        "basseur": (lines(size, *((0, d, *row) for d, row in jobs)) + "o\n2000\n", with_due),
        "liefooghe": (lines(size[:1], size[1:], [4711], *indexed), with_due),
        "due-first": (lines(size, shop.due, *shop.times), with_due),
        "due-last": (lines(size, *shop.times, shop.due), with_due),
        "taillard": (f"{heading}{lines((*size, 1))}processing times :\n{by_machine}", plain),
        "table": (across(shop), with_due),
    }


@settings(max_examples=30)
@given(shop=instances())
@example(shop=Instance([[5]], [0], [1]))
@example(shop=Instance([[5]], [1], [1]))
@example(shop=Instance([[3]], [2], [1]))
@example(shop=Instance([[1, 2], [1, 1]], [1, 1], [1, 1]))
@example(shop=Instance([[0], [7]], [0, 9], [1, 1]))
def test_each_layout_comes_back_or_names_the_flag_that_brings_it_back(warned, shop):
    for layout, (text, expected) in as_layouts(shop).items():
        assert warned(text, input_format=layout)[0] == expected
        try:
            read, warning = warned(text)
            assert read == expected or (layout == "due-last" and "due-last" in warning)
        except InputError as error:
            assert f"--input-format {layout}" in str(error)


def test_500_jobs_on_20_machines_are_read_in_each_layout(load):
    for text, expected in as_layouts(random_instance(1, 500, 20)).values():
        assert load(text) == expected


SHOP = random_instance(2, 3, 3)
SEEDS = [
    *(text for text, _ in as_layouts(SHOP).values()),
    *map(report_of_instance(SHOP).render, ("csv", "json")),
    "3 2\n1 2\n3 4\n5 6\nweights\n1 2 3\n",
    "Plan\nJob;Cut (h);Sew;Due\n;;min;\nA;1,5;0:30;2024-03-13\nB;2;5;14.03.2024\nTotal;3,5;;\n",
    "n = 2;\np = array2d(1..n, 1..2, [5, 9, 7, 3]);\ndue = {'A': 4, 'B': 5}\nw = [1; 2]'\n",
    "set J := A B;\nparam p: X Y :=\nA 5 9\nB 7 3;\nparam: due w :=\nA 4 1\nB 5 2;\n",
    '{"m": 1, "jobs": [{"id": "A", "ops": [{"machine": 1, "time": 5}], "due": 4}], "x": [[1]]}',
    "a:\n2 1\n5\n7\nb:\n3 2\n5 7 4\n9 3 8\n25 20\n",
    "job,machine,time,due\nA,X,5,20\nA,Y,9,20\nB,X,7,11\nB,Y,3,11\n",
]
SCRAPS = [
    *' \t\n\r,;|"#-.:[]{}=\x00\ufeff²٣',
    *WORDS,
    *("", "", "0", "1", "2", "-1", "1e999", "1e-999", "9" * 5000, "1.5", "null", "nan", "1:30"),
]
OPTIONS = [
    *[{}] * 8,
    *({"jobs_in": way} for way in ("rows", "columns")),
    *({"input_format": name} for name in (*as_layouts(SHOP), "matrix", "json")),
    {"start_date": "2024-03-01", "time_unit": "minutes"},
    {"machine_columns": "2,3", "due_column": 1},
    {"job_column": "none", "round_to": 1, "decimal": "comma"},
    {"pick": 1, "delimiter": "space"},
]


def mangle(text, rng):
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(text) + 1)
        scrap = rng.choice([*SCRAPS, text[rng.randrange(at + 1) : at]])
        text = text[:at] + scrap + text[at + rng.choice([0, 0, 1, 1, 3, 20, 10**6]) :]
    return text


@pytest.mark.parametrize("seed", range(len(SEEDS)))
def test_mangled_text_only_ever_raises_input_error(load, seed):
    rng, outcomes = random.Random(seed), set()
    for _ in range(150):
        outcomes.add(outcome(load, mangle(SEEDS[seed], rng), **rng.choice(OPTIONS)))
    assert "refused" in outcomes


def test_mangled_workbooks_only_ever_raise_input_error(load):
    rng, outcomes = random.Random(0), set()
    with zipfile.ZipFile(BytesIO(xlsx(report_of_instance(SHOP).sheet()))) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    for _ in range(60):
        victim = rng.choice([*members, *["xl/worksheets/sheet1.xml"] * 10])
        with zipfile.ZipFile(out := BytesIO(), "w") as archive:
            for name, text in members.items():
                archive.writestr(name, mangle(text, rng) if name == victim else text)
        outcomes.add(result := outcome(load, out.getvalue()))
        if result == "read" and "sheet1" not in victim:
            assert load(out.getvalue()) == SHOP
    assert outcomes == {"refused", "read"}


@settings(max_examples=100)
@given(st.binary(max_size=60))
def test_arbitrary_bytes_never_change_the_table_above_them(load, data):
    if outcome(load, data) == "read":
        assert re.search(rb"[0-9]", data)
    content = b"job,M1,M2,due\nA,5,9,20\nB,7,3,11\nC,4,8,22\n\n" + data
    if outcome(load, content) == "read":
        assert load(content) == Instance([[5, 9], [7, 3], [4, 8]], [20, 11, 22])


def outcome(load, content, **options):
    """A refusal is short and names the file; what is read comes back from our JSON the same."""
    try:
        shop = load(content, **options)
    except InputError as error:
        assert "shop.dat" in str(error) and len(str(error)) < 700
        return "refused"
    assert load(report_of_instance(shop).render("json")) == shop
    return "read"
