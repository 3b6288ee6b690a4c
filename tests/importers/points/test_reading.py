"""Each layout of points gives the right values, and a doubtful file gives a message."""

import json
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactmo import InputError, Instance
from exactmo.flowshop.instance import choose_objectives
from exactmo.importers.points.columns import named_objectives
from exactmo.importers.points.reader import Reader
from exactmo.importers.points.sources import Loader
from exactmo.reports.table import Table
from exactmo.reports.workbook import xlsx

SHOP = Instance([[5, 3], [2, 7], [4, 4], [6, 1]], [9, 10, 12, 8], job_names=["a", "b", "c", "Жук"])
POINTS = [(1278, 554), (1296, 515)]
ORDERS = [(0, 1, 2, 3), (3, 1, 2, 0)]


@pytest.fixture
def read(tmp_path):
    def read(content, name="points.txt", columns=None, objectives=None, sequences=None, **options):
        if content is not None:
            data = content if isinstance(content, bytes) else content.encode()
            (tmp_path / name).write_bytes(data)
        files = Loader(SHOP, options).load(tmp_path / name, "", sequences)
        pair = choose_objectives(SHOP, objectives or named_objectives(SHOP, files, columns, (2,)))
        reader = Reader(SHOP, pair, columns)
        runs = reader.runs(files)
        read.notes, read.objectives = reader.notes, pair
        return runs

    return read


def values(runs):
    return [[point.values for point in run.points] for run in runs]


def orders(runs):
    return [witness.sequence for run in runs for p in run.points for witness in p.witnesses]


@pytest.mark.parametrize(
    "content",
    [
        "1278 554\n1296 515",
        "1278.0 554.0 \r\n1296.0 515.0 \r\n",
        "1.278000000000000000e+03 5.54e+02\n1.296E3 5.15e2\n",
        "  1278 \t554\n1296   515\n",
        "1278\t554\n1296\t515\n",
        "1278,554\n1296,515\n",
        "1278, 554\n\n1296, 515\n",
        "1278,0;554,0\n1296,0;515,0\n",
        "1278,0 554,0\n1296,0 515,0\n",
        "1278 554 0\n1296 515 0.0\n",
        "1278 554 # best makespan\n1296 515\n",
        "# made on 3 May 2024\n#1 2\n1278 554\n1296 515\n# end\n",
        "Front of 20 jobs on 5 machines\n1278 554\n1296 515\nCPU time was 3 s\n",
        "f1,f2\n1278,554\n1296,515\n",
        "f1,f2\n1278,554\n1296,515\nMean,1287\n",
        "0,1\n1278,554\n1296,515\n",
        ",0,1\n0,1278,554\n1,1296,515\n",
        "#,f1,f2,time\n1,1278,554,0.3\n2,1296,515,0.4\n",
        "Results;;\n;;\n;Cmax [min];Total Tardiness\n;1278;554\n;;\n;1296;515\n",
        "makespan,tardiness,cost\nmin,min,EUR\n1278,554,3\n1296,515,4\n",
        "label,makespan,tardiness,solution\nA,1278,554,1\nB,1296,515,2\n",
        "(1278, 554)\n(1296, 515)\n",
        "[[1278.  554.]\n [1296.  515.]]\n",
        "[(1278, 554), (1296, 515)]",
        "[[1278, 554], [1296, 515.0]]",
        '{"points": [{"values": [1278, 554]}, [1296, 515]]}',
        "\ufeff1278 554\n1296 515\n".encode("utf-16-le"),
        xlsx(Table(["makespan", "total-tardiness"], POINTS)),
    ],
    ids=lambda content: "xlsx" if content[:2] == b"PK" else None,
)
def test_every_spelling_of_one_run_gives_the_same_points(content, read):
    assert values(read(content)) == [POINTS]


@pytest.mark.parametrize(
    "content",
    [
        "1278 554\n\n\n1296 515\n",
        "# run 1\n1278 554\n# run 2\n1296 515\n",
        "1278\t554\n\n1296\t515\n",
        "seed,f1,f2\n7,1278,554\n8,1296,515\n",
        "[[[1278, 554]], [[1296, 515]]]",
        '{"runs": [{"points": [[1278, 554]]}, {"points": [[1296, 515]]}]}',
    ],
)
def test_runs_are_told_apart(content, read):
    assert values(read(content)) == [POINTS[:1], POINTS[1:]]


def test_columns_of_algorithm_and_run_group_rows_wherever_they_stand(read):
    runs = read("algorithm,run,f1,f2\nx,1,1,2\ny,1,3,4\nx,2,5,6\nx,1,7,8\n")
    assert [run.algorithm for run in runs] == ["x", "y", "x"]
    assert values(runs) == [[(1, 2), (7, 8)], [(3, 4)], [(5, 6)]]


@pytest.mark.parametrize(
    "content",
    [
        "1278 554 0 1 2 3\n1296 515 3 1 2 0\n",
        "1 2 3 4 1278 554\n4 2 3 1 1296 515\n",
        "1278 554 : [0, 1, 2, 3]\n1296 515 : [3, 1, 2, 0]\n",
        "1278,554,1-2-3-4\n1296,515,4-2-3-1\n",
        'sequence,f1,f2\n"0,1,2,3",1278,554\n"3,1,2,0",1296,515\n',
        "makespan tardiness sequence\n1278 554 a b c Жук\n1296 515 Жук b c a\n",
        "title\n\n#  makespan  tardiness  sequence\n1 1278 554 a b c Жук\n2 1296 515 Жук b c a\n",
        "f1;f2;order\n1278;554;a b c Жук\n1296;515;Жук b c a\n".encode("cp1251"),
        json.dumps([{"values": v, "sequence": s} for v, s in zip(POINTS, ORDERS, strict=True)]),
    ],
)
def test_sequences_are_found_beside_the_values(content, read):
    runs = read(content)
    assert (values(runs), orders(runs)) == ([POINTS], ORDERS)


@pytest.mark.parametrize(
    "text", ["0 1 2 3  \n3 1 2 0  \n", "order\n1,2,3,4\n\n# x\n4,2,3,1", json.dumps(ORDERS)]
)
def test_sequences_come_from_a_file_of_their_own(text, read, tmp_path):
    (tmp_path / "orders.txt").write_text(text)
    assert orders(read("1278 554\n1296 515\n", sequences=tmp_path / "orders.txt")) == ORDERS


def test_a_jmetal_folder_gives_its_fun_files_in_order_with_their_var_files(read, tmp_path):
    for number, point, order in zip((2, 10), POINTS, ORDERS, strict=True):
        (tmp_path / f"FUN{number}.csv").write_text(f"{point[0]}.0,{point[1]}.0\n")
        (tmp_path / f"VAR{number}.csv").write_text(",".join(map(str, order)))
    (tmp_path / "BEST_HV_FUN.csv").write_text("1,2\n")
    runs = read(None, ".")
    assert (values(runs), orders(runs)) == ([POINTS[:1], POINTS[1:]], ORDERS)
    assert read.notes[1].endswith("left out 'BEST_HV_FUN.csv': not named like runs")
    (tmp_path / "VAR2.csv").write_text("")
    with pytest.raises(InputError, match=r"VAR2.csv has 0 sequences, but .*FUN2.csv has 1 point"):
        read(None, "FUN*")


def test_titles_set_the_default_objectives_and_outrank_the_order(read):
    assert values(read("# flowtime Cmax\n9 4\n")) == [[(9, 4)]]
    assert read.objectives == ("total-flowtime", "makespan")
    wide = "TFT,Cmax,Tmax\n9,4,1\n"
    assert values(read(wide, objectives="max-tardiness,total-flowtime")) == [[(1, 9)]]
    assert values(read(wide, columns="cmax,3")) == [[(4, 1)]]
    assert values(read("9 4 1\n", columns=[3, 1])) == [[(1, 9)]]


def test_a_second_column_of_zeros_is_an_objective(read):
    assert values(read("1278 0 0\n")) == [[(1278, 0)]]


def test_what_was_assumed_is_told(read):
    read("Café\nx,y\n1,2\n".encode("cp1252"))
    assert [note.split(": ", 1)[1] for note in read.notes] == [
        "not UTF-8, so read as cp1252; --encoding names another",
        "left out line 1: text, and no point",
        "took column 'x' and column 'y' for makespan and total-tardiness",
    ]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "there are no points"),
        ("1278\n1296\n", {}, "no line holds two numbers"),
        ("1 2\n3\n4 5\n", {}, "line 2 has 1 value, but line 1 has 2"),
        ("1 2\nfoo bar\n", {}, "line 2: 'foo bar' stands among"),
        ("1 2\n3 4\n5", {}, "line 3 has 1 value"),
        ("12x8 554\n1 2\n3 4\n", {}, "line 1, column 1: '12x8' is not a number"),
        ("nan nan\n1 2\n", {}, "line 1, column 1: 'nan' is not a number"),
        ("#N/A,#N/A\n1,2\n", {}, "line 1, column 1: '#N/A' is not a number"),
        ("a,b\n1,2\n3,\n", {}, "line 3, column 2: the value is missing"),
        ("a,b\n1,2\n3,4\n5,6,7\n", {}, "line 4 has 3 values"),
        ("1 2\nnext run\n3 4\n", {}, "line 2: 'next run' stands among the points"),
        ("1 1e99\n", {}, "past the limit"),
        ("1 2 3\n", {}, "3 columns of numbers.*--columns"),
        ("1 2 3\n", {"columns": "1,1"}, "2 different columns"),
        ("1 2 3\n", {"columns": "1,4"}, "--columns: no column is called '4'"),
        ("cmax,tft,tt\n1,2,3\n", {}, "choose 2 with --objectives"),
        ("cmax,tft\n1,2\n", {"objectives": "makespan,max-tardiness"}, "it holds cmax,tft, but"),
        ("1.278;554\n", {}, "--decimal point.*--decimal comma"),
        ('// x\n{"points": []}', {}, "not valid JSON"),
        ('{"format": "exactmo-front", "version": 4}', {}, "upgrade exactmo"),
        ('{"format": "exactmo-instance", "version": 1}', {}, "not 'exactmo-front'"),
    ],
)
def test_a_doubtful_file_is_refused_with_its_name_place_and_cause(content, options, message, read):
    with pytest.raises(InputError, match=rf"points\.txt: .*{message}"):
        read(content, **options)


def test_the_decimal_option_settles_a_doubt(read):
    assert values(read("1.278;554\n", decimal="comma")) == [[(1278, 554)]]


numbers = st.integers(0, 2**53) | st.decimals(0, 10**6, places=2)
runs = st.lists(
    st.lists(st.tuples(numbers, numbers), min_size=1, max_size=4), min_size=1, max_size=3
)


@given(runs, st.sampled_from([" ", "\t", ",", ";"]))
def test_written_runs_come_back(read, runs, delimiter):
    def line(*cells):
        text = delimiter.join(f"{Decimal(cell):f}" for cell in cells) + "\n"
        return text.replace(".", ",") if delimiter == ";" else text

    if delimiter.isspace():
        text = "\n".join("".join(line(*point) for point in run) for run in runs)
    else:
        rows = (line(number, *point) for number, run in enumerate(runs) for point in run)
        text = delimiter.join(["run", "f1", "f2\n"]) + "".join(rows)
    assert values(read(text)) == runs


SEEDS = [
    "# makespan tardiness\n1278.0 554 0\n1296 515 0\n\n1297 453 0\n",
    'run;Cmax;f2;sequence\n1;1278;554,5;"a b c Жук"\n2;1296;515;1 2 3 4\n',
    '{"format": "exactmo-front", "version": 1, "instance": {"sha256": "x"}, "objectives": '
    '["makespan", "total-tardiness"], "points": [{"values": [1, 2], "sequences": [[0, 1, 2, 3]]}]}',
    "[[[1, 2], [3, 4]], [[5, 6]]]",
]
pieces = st.sampled_from(
    [*'\n\t ,;#"[]{}()-.:e0', "", "null", "[]", "{}", "1e999", "\n#\n", "9" * 70]
)


@settings(max_examples=200)
@given(st.sampled_from(SEEDS), st.lists(st.tuples(st.integers(0, 200), st.integers(0, 9), pieces)))
def test_a_mangled_file_gives_points_or_an_input_error(read, text, edits):
    for at, length, piece in edits:
        at %= len(text) + 1
        text = text[:at] + piece + text[at + length :]
    try:
        found = values(read(text))
    except InputError as error:
        assert "points.txt" in str(error)
    else:
        assert found and all(len(point) == 2 for run in found for point in run)
