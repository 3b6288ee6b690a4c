"""LP and MPS files, as the programs that write them differ."""

import gzip
import random
from decimal import Decimal
from fractions import Fraction
from math import inf

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import exactmo
from exactmo import InputError
from exactmo.core.account import warnings_of
from exactmo.importers.models.files import read_linear
from exactmo.models.last_rows import posed

LP = r"""\ a comment
Maximize multi-objectives
 gain: Priority=2 Weight=1 AbsTol=0 RelTol=0
  3 x[1,a-b] + 2.5y
  - 1e-1 z + 7
 harm: Priority=1 Weight=-1 AbsTol=0 RelTol=0
  x[1,a-b] + y + y
Subject To
 cap: 2 x[1,a-b] + y + s =< 9.5 \ another
 band: -1 <= y - z <= 2
 z + 1 > 0
 only: on = 0 -> y = 1
Bounds
 x[1,a-b] <= 4
 -inf <= y <= 1e30
 z free
 2 <= s <= 5
Generals
 x[1,a-b] y z s
Binary
 on
Semi-Continuous
 s
End
"""
MPS = """* a comment
NAME          the model
OBJSENSE
    MAX
ROWS
 N  gain 2 1 0 0
 N  harm 1 -1 0 0
 L  cap
 E  band
 G  floor
 E  only
COLUMNS
    M1        'MARKER'                 'INTORG'
    x[1,a-b]  gain                 3   harm                 1
    x[1,a-b]  cap                  2
    y         gain               2.5   harm                 2
    y         cap                  1   band                 1
    y         only                 1
    z         gain           -1.0D-1   band                -1
    z         floor                1
    s         cap                  1
    M2        'MARKER'                 'INTEND'
    on        cap                  0
RHS
    RHS       gain                -7   cap                9.5
    RHS       band                 2   floor               -1
    RHS       only                 1
RANGES
    RNG       band                -3
BOUNDS
 UI BND       x[1,a-b]             4
 MI BND       y
 FR BND       z
 LO BND       s                    2
 SC BND       s                    5
 BV BND       on
INDICATORS
 IF only      on                   0
ENDATA
"""
FIXED = MPS.replace(" 2 1 0 0", "").replace(" 1 -1 0 0", "")


def contents(path, **options):
    """By position, and without zeros."""
    model = posed(read_linear(path, options))

    def terms(owner):
        return {index: factor for index, factor in owner.terms.items() if factor}

    return (
        [(each.lower, each.upper, each.integer, each.semi) for each in model.variables],
        [(terms(row), row.lower, row.upper, row.condition) for row in model.rows],
        [(goal.name, terms(goal), goal.constant, goal.maximize) for goal in model.goals],
    )


def doubts(path):
    return warnings_of(posed(read_linear(path, {})).account)


WHOLE, FREE = (True, False), (-inf, inf, True, False)
EXPECTED = (
    [(0, 4, *WHOLE), FREE, FREE, (2, 5, True, True), (0, 1, *WHOLE)],
    [
        ({0: 2, 1: 1, 3: 1}, -inf, Fraction(19, 2), None),
        ({1: 1, 2: -1}, -1, 2, None),
        ({2: 1}, -1, inf, None),
        ({1: 1}, 1, 1, (4, 0)),
    ],
    [
        ("gain", {0: 3, 1: Fraction(5, 2), 2: Fraction(-1, 10)}, 7, True),
        ("harm", {0: 1, 1: 2}, 0, False),
    ],
)


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.lp", LP),
        ("a.LP", LP.replace("\n", "\r\n").encode("utf-16")),
        ("a.lp", LP.replace("Subject To", "s.t.").replace("Generals", "INTEGERS")),
        ("a.lp", "\n".join(line.strip() for line in LP.splitlines())),
        ("a.lp", LP.replace("Semi-Continuous", "Semicontinuous")),
        ("a.lp", LP.replace("Semi-Continuous", "semi continuous")),
        ("a.lp", LP.replace(" only:", "Lazy Constraints 2\n only:")),
        ("a.lp", LP.replace(" z + 1 > 0", "Lazy Constraints\n 1 z + 1 > 0")),
        ("a.mps", MPS.replace(" E  only", "LAZYCONS 2\n E  only")),
        ("a.mps", MPS.replace("RANGES", "  * cap is 9.5\n*z cap 1\nRANGES")),
        ("a.lp.gz", gzip.compress(LP.encode())),
        ("a.mps", MPS),
        ("a.mop", MPS.replace("OBJSENSE\n   ", "OBJSENSE")),
        ("a.mps", "*SENSE:Maximize\n" + MPS.replace("OBJSENSE\n    MAX\n", "")),
        ("a.mps", "\n".join("\t".join(line.split()) for line in MPS.splitlines())),
        ("a.mps", MPS.replace("    RHS ", " ").replace("RNG", "").replace("BND", "")),
        ("a.mps.gz", gzip.compress(MPS.encode())),
        ("misnamed.lp", MPS),
        ("misnamed.mps", LP),
    ],
    ids=range(19),
)
def test_every_spelling_gives_the_same_model(saved, name, data):
    assert contents(path := saved(data, name)) == EXPECTED
    assert not doubts(path)


def test_names_may_hold_spaces_in_fixed_columns(saved):
    path = saved(FIXED.replace("x[1,a-b]", "big item").replace("floor", "row 3"), "a.mps")
    assert contents(path)[:2] == EXPECTED[:2]
    assert read_linear(path, {}).variables[0].name == "big item"


@pytest.mark.parametrize(
    ("kind", "span", "limits"),
    [("L", 2, (3, 5)), ("L", -2, (3, 5)), ("G", -2, (5, 7)), ("E", 2, (5, 7)), ("E", -2, (3, 5))],
)
def test_ranges(saved, kind, span, limits):
    text = f"ROWS\n {kind} r\nCOLUMNS\n x r 1\nRHS\n b r 5\nRANGES\n b r {span}\nENDATA"
    assert contents(saved(text, "a.mps"))[1][0][1:3] == limits


@pytest.mark.parametrize(
    ("bound", "limits", "note"),
    [
        ("", (0, 1), "read as 0 or 1"),
        ("PL b x", (0, inf), None),
        ("LO b x 2", (2, inf), None),
        ("LI b x -2", (-2, inf), None),
        ("FX b x 3", (3, 3), None),
        ("UP b x -3", (-inf, -3), "negative upper bound"),
        ("LO b x 0\n UP b x -3", (0, -3), None),
        ("SC b x 0", (0, 0), "solvers differ"),
        ("SC b x", (0, inf), None),
        ("FX b x 0\n BV b x", (0, 0), None),
        ("BV b x\n LO b x 1", (1, 1), None),
        ("BV b x\n UP b x 5", (0, 1), "outside 0 to 1"),
        ("LO b x 3\n BV b x", (3, 1), "outside 0 to 1"),
        ("UP b x 3\n UP b x 5", (0, 5), "second bound"),
    ],
)
def test_bounds_of_integer_columns(saved, bound, limits, note):
    text = f"ROWS\n N r\nCOLUMNS\n m 'MARKER' 'INTORG'\n x r 1\nBOUNDS\n {bound}\nENDATA"
    assert contents(path := saved(text, "a.mps"))[0][0][:2] == limits
    assert [note in each for each in doubts(path)] == [True] * bool(note)


def test_every_digit_is_kept_but_binary_noise(saved):
    numbers = "9007199254740993", "0.1234567890123456789", "0.30000000000000004", "2.675"
    terms = " + ".join(f"{number} x{index}" for index, number in enumerate(numbers))
    path = saved(f"min\n {terms}\nend")
    kept = [*map(Fraction, numbers[:2]), Fraction(3, 10), Fraction(2675, 1000)]
    assert list(contents(path)[2][0][1].values()) == kept
    assert contents(path, round_to=2)[2][0][1][3] == Decimal("2.68")


@pytest.mark.parametrize(
    ("objective", "sides", "goals"),
    [("0", (9, 0, 2), 2), ("", (9, 1, 2), 2), ("obj:", (9, 7, 2), 0), ("x", (9, 1, 2), 1)],
)
def test_the_last_rows_are_objectives_only_in_moip_airas_form(saved, objective, sides, goals):
    rows = "\n".join(f"x + {number} y < {side}" for number, side in enumerate(sides))
    _, kept, found = contents(saved(f"Maximize {objective}\ns.t.\n{rows}\nEND"))
    assert (len(kept), len(found)) == (1 if goals == 2 else 3, goals)


def test_a_name_may_start_with_a_star_past_the_first_column(saved):
    path = saved(MPS.replace("ENDATA", "").replace("RHS\n", " *w cap 4\nRHS\n") + "ENDATA", "a.mps")
    assert contents(path)[1][0][0] == {0: 2, 1: 1, 3: 1, 5: 4}
    assert "'*w' is read as a name" in doubts(path)[0]


RANGED = {
    "a.mps": "ROWS\n L r\nCOLUMNS\n x r 1\nRHS\n b r {high}\nRANGES\n b r {width}\nENDATA",
    "b.mps": "ROWS\n E r\nCOLUMNS\n s r 1\nRHS\n b r {high}\nBOUNDS\n UP b s {width}\nENDATA",
    "c.lp": "min x\nst\n r: x - s = {low}\nBounds\n s <= {width}\nEnd",
}


@pytest.mark.parametrize("name", RANGED)
@pytest.mark.parametrize("form", [".17g", ".16e", ".15g", ".12g", ""])
def test_a_range_ends_where_its_writer_meant(saved, name, form):
    rng = random.Random(0)
    for size in range(2, 11):
        for _ in range(5):
            cents, span = rng.randrange(-(10**size), 10**size), rng.randrange(1, 1000)
            low, high = cents / 100, (cents + span) / 100
            numbers = {"low": low, "high": high, "width": high - low}
            text = RANGED[name].format(**{key: format(n, form) for key, n in numbers.items()})
            variables, ((_, lower, upper, _),), _ = contents(saved(text, name))
            assert (upper - lower or variables[-1][1]) == Fraction(span, 100), text
            assert upper * 100 in (cents, cents + span), text


@pytest.mark.parametrize(
    ("side", "width"), [(10**15, "0.5"), (10**15, "0.1234567891"), (1, "0.333333333333333")]
)
def test_a_range_that_is_no_noise_keeps_every_digit(saved, side, width):
    path = saved(RANGED["a.mps"].format(high=side, width=width), "a.mps")
    assert contents(path)[1][0][1] == side - Fraction(width)


@pytest.mark.parametrize(
    ("lists", "whole", "doubt"),
    [
        ("bin\n x\ngen\n y\nsemi", [False, True, True], False),
        ("bin\n x\n gen\n y", [True, True, True], False),
        ("bin\ngen\n y", [False, False, True], True),
    ],
)
def test_indentation_tells_a_section_from_a_variable(saved, lists, whole, doubt):
    path = saved(f"max\n gen\nst\n r: x + y + gen <= 3\n{lists}\nend")
    variables, _, goals = contents(path)
    assert [each[2] for each in variables] == whole and goals[0][1] == {0: 1}
    assert (variables[2][1] == 1, bool(doubts(path))) == (whole[0], doubt)


@pytest.mark.parametrize(("total", "terms"), [("st + 2 y", {0: 1, 1: 2}), ("st", {0: 1})])
def test_an_objective_may_start_with_a_variable_called_st(saved, total, terms):
    _, rows, goals = contents(saved(f"Maximize\nOBJ: {total}\nSubject To\nc: st <= 1\nEnd"))
    assert (len(rows), goals[0][1]) == (1, terms)


def test_an_unknown_section_gets_a_warning(saved):
    doubt = doubts(saved(LP.replace("Semi-Continuous", "Partials")))[0]
    assert doubt.startswith("line 22: 'Partials' stands nowhere else")


def test_long_rows_and_many_rows_keep_their_terms_and_lines(saved):
    row = "\n".join(f"- {index}e1 x{index} + x0" for index in range(1, 1201))
    short = "".join(f" c{index}: x0 -\n x{index} >= -{index}\n" for index in range(1, 4))
    text = f"min x0\nst\n long: {row} <= 1\n{short}"
    first, *others = contents(saved(f"{text}end"))[1]
    assert {*first[0].values()} == {1200, *range(-12000, 0, 10)}
    assert [each[1:3] for each in others] == [(-1, inf), (-2, inf), (-3, inf)]
    for last in (" d: 1e99 x0 <= 1\n", " d: x0 x1 <= 1\n"):
        with pytest.raises(InputError, match=r"^line 1209: "):
            contents(saved(f"{text}{last}end"))


def test_variables_may_be_called_like_sections(saved):
    text = "min\n bin + end\nst\nbin + gen >= 1\nend - gen <= 2\nBounds\ngen <= 3\n"
    variables, rows, _ = contents(saved(f"{text}Generals\ngen\nend\nBinaries\nbin\nEnd"))
    assert (variables, len(rows)) == ([(0, 1, *WHOLE), (0, inf, *WHOLE), (0, 3, *WHOLE)], 2)


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (LP, "End\n", "", "line 23: the file ends without End"),
        (LP, "End\n", "End\nx", "more after End"),
        (LP, "2.5y", "2,5 y", "line 4: a number has a comma"),
        (LP, "2.5y", "[ y ^ 2 ] / 2", "line 4: quadratic"),
        (LP, "2.5y", "1e999 y", "past the limit"),
        (LP, "+ y + s", "y + s", "line 9: expected +, -, <=, >= or =, not 'y'"),
        (LP, "9.5", "9 z", "line 9: expected a new line"),
        (LP, "z <= 2", "z >= 2", "a range needs"),
        (LP, "harm", "gain", "2 objectives are called 'gain'"),
        (LP, "2 <= s", "2 <= semi-continuous", "line 17: expected a variable, not '-'"),
        (LP, "Binary", "SOS", "the section SOS is not supported"),
        (LP, "Binary", "General", "on switches only, so it must be binary"),
        (LP, "z free", "z >= inf", "z is required to be infinite"),
        (LP, "Maximize multi-objectives", "max: ", "lp_solve"),
        (LP, LP, "", "holds no model"),
        (MPS, "ENDATA", "", "line 38: the file ends without ENDATA"),
        (MPS, "RANGES", "RANGE", "line 28: 'RANGE' is no section"),
        (MPS, "RANGES", "QUADOBJ", "quadratic"),
        (MPS, " G  floor", " G  cap", "line 10: there are two rows called 'cap'"),
        (MPS, "z         floor", "z         flour", "line 20: 'flour' is not among the ROWS"),
        (MPS, "z         floor", "z         band ", "'z' has two entries in the row 'band'"),
        (MPS, "BND       y", "BND       w", "'w' is not among the COLUMNS"),
        (MPS, "RHS       only", "RHS2      only", "RHS has two sets"),
        (MPS, "9.5", "9,5", "write a decimal point"),
        (MPS, "    MAX", "    MOST", "the sense is MAX or MIN"),
    ],
    ids=range(25),
)
def test_a_fault_is_named_with_its_place(saved, text, old, new, message):
    path = saved(text.replace(old, new))
    with pytest.raises(InputError) as caught:
        exactmo.read_model(path)
    assert str(caught.value).startswith(f"{path}: ")
    assert message in str(caught.value)


def test_a_damaged_archive_is_refused(saved):
    with pytest.raises(InputError, match="gzip archive is damaged"):
        exactmo.read_model(saved(gzip.compress(LP.encode())[:-20], "a.lp.gz"))


PIECES = sorted({*LP.split(), *MPS.split(), "", "\n", "1e40", "-0", "inf", "é", ":", "1e-50"})


@pytest.mark.filterwarnings("ignore::exactmo.ExactmoWarning")
@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from([LP, MPS]),
    st.lists(st.tuples(st.integers(0, 999), st.sampled_from(PIECES)), min_size=1, max_size=2),
)
def test_a_damaged_file_is_read_or_refused_in_one_line(saved, text, edits):
    lines = [line.split() for line in text.splitlines()]
    for place, piece in edits:
        words = lines[place % len(lines)]
        words[place % len(words)] = piece
    try:
        exactmo.read_model(saved("\n".join(map(" ".join, lines))))
    except InputError as error:
        assert "\n" not in str(error)
