"""Numbers that read as times, but whose pattern is that of something else."""

import random

import pytest

import exactmo

TIMES = [[12, 30, 22], [25, 14, 31], [18, 27, 9], [33, 19, 16], [21, 8, 28], [16, 23, 11]]
UNKNOWN, TIMED = "Otto,Hugo,Berta", "Otto (min),Hugo (min),Berta (min)"


def lines(rows, gap=" "):
    return "".join(gap.join(map(str, row)) + "\n" for row in rows)


def table(header, rows=TIMES):
    return f"Job,{header}\n" + lines(
        ([job, *row] for job, row in zip("ABCDEF", rows, strict=True)), ","
    )


def beside(column):
    return [[*row, cell] for row, cell in zip(TIMES, column, strict=True)]


NUMBERED = [[job, *row] for job, row in enumerate(TIMES, 1)]
OTHER = beside([5, 61, 24, 13, 70, 17])
SQUARE = lines([[190, 150, 170], *TIMES[:3]])


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (table(f"{UNKNOWN},Rev.", beside([20, 20, 20, 21, 20, 20])), "hardly vary"),
        (table(f"{UNKNOWN},Lfd", beside(range(11, 17))), "counts up"),
        (table(f"{TIMED},Rev. (min)", beside([1, 2, 1, 3, 1, 1])), "a few small numbers"),
        (table("Otto,Rev.", [[row[0], row[1] % 3 + 1] for row in TIMES]), "a few small numbers"),
        (table("Cut,Weld,Press 1,Press 2", OTHER), "parallel machines"),
        (table("Press 1,Cut,Weld,Press 2", OTHER), "parallel machines"),
        (table("Cut planned,Cut actual,Weld planned,Weld actual", OTHER), "several figures"),
        (table("p1,p2,s1,s2", OTHER), "several figures"),
        (table("M1,M2,M3,M4", beside([5, 9999, 24, 13, 9999, 17])), "took 9999 for a time"),
        (table("Cut,Weld", [[1.15, 0.45], [2.3, 1.1]] * 3), "hours and minutes"),
        (table("M1,M2,M3", [*TIMES[:5], [480, 480, 420]]), "('F 480 480 420') for a job"),
        (table("M1,M2,M3,Due", beside([3, 1, 2, 5, 4, 2])), "no job can be on time"),
        ("6 4\n" + lines(NUMBERED), "1, 2, 3, ..."),
        (f"p = {NUMBERED}", "1, 2, 3, ..."),
        ("6 4\n" + lines(beside([90, 70, 120, 85, 60, 140])), "as large as due dates"),
        ("3 3\n" + SQUARE, "each row for a job"),
        ("6 3\n" + "\n".join(lines(TIMES[at : at + 2]) for at in (0, 2, 4)), "for each machine"),
        ("# a no-wait shop\n6 3\n" + lines(TIMES), "it says 'no-wait'"),
        ("Open shop 4\n6 3\n" + lines(TIMES), "it says 'Open shop'"),
    ],
)
def test_a_pattern_is_warned_of(warned, text, doubt):
    assert doubt in warned(text)[1]


def test_a_flag_or_a_published_layout_settles_it(load, warned):
    assert load("6 4\n" + lines(NUMBERED), jobs_in="rows", strict=True).machines == 4
    assert load("# no-wait\n6 3\n" + lines(TIMES), variant="no-wait", strict=True).jobs == 6
    assert "each row" not in warned("3\n3\n" + SQUARE)[1]


def test_rows_that_could_be_wrapped_are_told_beside_the_result(load):
    def caveats(text):
        return [entry.part for entry in load(text, strict=True).account if entry.is_caveat]

    assert caveats("6 3\n" + lines(TIMES)) == ["each row"]
    assert caveats("5 3\n" + lines(TIMES[:5])) == []
    assert caveats("6 3\n" + lines([[90, 70, 120, 85, 60, 140], *TIMES])) == []


@pytest.mark.parametrize("header", [UNKNOWN, TIMED, "Cut,Weld,Paint"])
def test_random_times_show_no_pattern(load, header):
    draw = random.Random(1).randint
    for _ in range(30):
        load(table(header, [[draw(1, 99) for _ in range(3)] for _ in TIMES]), strict=True)


def test_a_colon_is_no_part_of_a_name(load):
    assert load("M1: 21 6 13\nM2: 8 17 5\n").machine_names == ("M1", "M2")
    assert load("J1: 21 6 13\nJ2: 8 17 5\n").job_names == ("J1", "J2")
    assert load("Job,machine: Saw:\nA,4\nB,7\n").machine_names == ("Saw:",)


def test_no_note_denies_what_another_sheet_gives(load, workbook):
    times = [["Job", "Cut", "Weld"], ["A", 5, 9], ["B", 7, 3]]
    shop = load(workbook(Times=times, Orders=[["Job", "Due"], ["B", 12], ["A", 20]]))
    assert shop == exactmo.Instance([[5, 9], [7, 3]], [20, 12])
    assert not any("due dates: none" in note for note in shop.notes)
