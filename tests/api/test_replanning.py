"""Stops, shifts, lags and new plans, against a calendar that steps minute by minute."""

import json
import random
from datetime import datetime, timedelta
from itertools import combinations, permutations

import openpyxl
import pytest

import exactmo
from exactmo import ExactmoWarning, InputError
from exactmo.cli import main
from tests.simulator import random_shop

MINUTE = timedelta(minutes=1)
START = datetime(2027, 1, 14, 6)  # a Thursday
MACHINES = ("Print", "Cut", "Pack")
HOLIDAY = datetime(2027, 1, 15, 9), datetime(2027, 1, 15, 11, 30)
FLAGS = {
    "start_date": "2027-01-14 06:00",
    "shifts": "Mon-Fri 06:00-14:00",
    "holidays": "2027-01-18, 2027-01-15 09:00..11:30",
    "machine_shifts": "Cut=Mon-Sat 08:00-16:00",
    "lag_columns": "Drying (min),Cooling (min)",
}


def random_orders(seed, count):
    draw = random.Random(seed)
    return {
        f"O{job}": {
            "setup": draw.randint(0, 40),
            "times": [draw.randint(20, 200), draw.choice([None, 50, 130]), draw.randint(5, 90)],
            "lags": [draw.choice([0, 45, 900]), 0, draw.choice([0, 0, 300])],
            "due": START + timedelta(days=draw.choice([0, 1, 5]), minutes=draw.randint(60, 170)),
        }
        for job in range(count)
    }


def written(path, orders):
    header = (
        "Order,Print setup (min),Print (min),Drying (min),Cut (min),Pack (min),Cooling (min),Due"
    )
    rows = (
        f"{name},{o['setup']},{a},{o['lags'][0]},{b or '-'},{c},{o['lags'][2]},{o['due']}"
        for name, o in orders.items()
        for a, b, c in [o["times"]]
    )
    path.write_text("\n".join([header, *rows]))
    return path


def works(machine, minute, stop=None):
    if minute.day == 18 or HOLIDAY[0] <= minute < HOLIDAY[1]:
        return False
    if stop and stop[0] == machine and stop[1] <= minute < stop[2]:
        return False
    days, first, last = (6, 8, 16) if machine == "Cut" else (5, 6, 14)
    return minute.weekday() < days and first <= minute.hour < last


def on_the_wall(orders, sequence, stop=None, now=START, kept=0):
    """Each operation's dates, and each job's end. After ``kept`` jobs, all wait for ``now``."""

    def run(machine, minute, length):
        worked = []
        while len(worked) < length:
            worked += [minute] * works(machine, minute, stop)
            minute += MINUTE
        return worked[0] if worked else minute, minute

    free, dates, done = dict.fromkeys(MACHINES, START), [], {}
    for position, name in enumerate(sequence):
        order, arrival = orders[name], START
        _, free["Print"] = run(
            "Print", max(free["Print"], START if position < kept else now), order["setup"]
        )
        for machine, time, lag in zip(MACHINES, order["times"], order["lags"], strict=True):
            if time:
                dates.append(run(machine, max(arrival, free[machine]), time))
                free[machine] = dates[-1][1]
                done[name] = arrival = free[machine] + lag * MINUTE
    return dates, done


def dates_of(schedule):
    names = schedule.instance.job_names
    dates = [(each.start_at, each.end_at) for each in schedule.operations]
    return dates, dict(zip(names, schedule.done, strict=True))


def names_of(schedule):
    return [schedule.instance.job_names[job] for job in schedule.sequence]


def random_stop(seed):
    draw = random.Random(seed)
    begin = START + draw.randint(0, 1800) * MINUTE
    stop = draw.choice(MACHINES), begin, begin + draw.randint(30, 1500) * MINUTE
    return stop, f"{stop[0]}={stop[1]}..{stop[2]}"


@pytest.mark.parametrize("seed", range(12))
def test_every_date_is_that_of_the_calendar_and_stays_so_in_a_new_plan(seed, tmp_path):
    orders, (stop, down) = random_orders(seed, 8), random_stop(seed)
    sheet, monday = written(tmp_path / "orders.csv", orders), tmp_path / "monday.json"
    first = exactmo.evaluate(sheet, "spt", **FLAGS, output=monday)
    order = names_of(first)
    assert dates_of(first) == on_the_wall(orders, order)
    stopped = on_the_wall(orders, order, stop)
    assert dates_of(exactmo.evaluate(sheet, order, **FLAGS, down=down)) == stopped

    # Whenever the stop is reported, the same order gives what a plan that knew of it gave.
    previous = monday
    for day, minutes in enumerate(sorted(random.Random(seed).sample(range(2400), 2))):
        now, saved = max(START + minutes * MINUTE, START), tmp_path / f"{day}.json"
        unchanged = exactmo.evaluate(sheet, order, previous=monday, now=now)
        assert dates_of(unchanged) == dates_of(first)
        again = exactmo.evaluate(sheet, order, previous=previous, now=now, down=down, output=saved)
        assert dates_of(again) == stopped
        previous = saved
    assert dates_of(exactmo.evaluate(sheet, previous)) == stopped


@pytest.mark.parametrize("seed", range(3))
def test_the_front_of_lateness_against_upheaval_is_that_of_all_orders(seed, tmp_path):
    orders = random_orders(seed, 7)
    rush = orders.pop("O6") | {"due": START + 470 * MINUTE}
    monday = exactmo.evaluate(written(tmp_path / "monday.csv", orders), "as-listed", **FLAGS)
    now = monday.routes[1][0].start_at + 5 * MINUTE
    del orders["O4"]
    orders = {"Rush": rush, **orders}
    stop = "Pack", now, now + 200 * MINUTE
    plan = exactmo.plan(
        written(tmp_path / "tuesday.csv", orders),
        "reordered-pairs,tardy-jobs",
        previous=monday,
        now=now,
        down={"Pack": f"{stop[1]}..{stop[2]}"},
        workers=1,
    )
    values = set()
    for rest in permutations(["Rush", "O2", "O3", "O5"]):
        _, done = on_the_wall(orders, ["O0", "O1", *rest], stop, now, kept=2)
        pairs = sum(a > b for a, b in combinations([n for n in rest if n != "Rush"], 2))
        values.add((pairs, sum(done[name] > orders[name]["due"] for name in orders)))
    best = [v for v in values if not any(w != v and w[0] <= v[0] and w[1] <= v[1] for w in values)]
    assert plan.front.complete and [point.values for point in plan.front] == sorted(best)
    assert dates_of(plan) == on_the_wall(orders, names_of(plan), stop, now, kept=2)
    changes = {move.job: move.change for move in plan.moves}
    assert (changes["Rush"], changes["O4"]) == ("new", "removed")


@pytest.fixture
def week(tmp_path):
    """Gives the operations of a new plan, in which A, B and C ran from 0, 10 and 20 on Cut."""
    sheet, monday = tmp_path / "orders.csv", tmp_path / "monday.json"

    def replan(now, actuals="", statuses=(), order="A B C", more=""):
        rows = (f"{job},10,5,{dict(statuses).get(job, 'open')}\n" for job in "ABC")
        sheet.write_text(f"Order,Cut,Weld,Status\n{''.join(rows)}{more}")
        (tmp_path / "actuals.csv").write_text(f"Job,Machine,Start,End\n{actuals}")
        options = {"previous": monday, "now": now, "actuals": tmp_path / "actuals.csv"}
        return [(o.start, o.end) for o in exactmo.evaluate(sheet, order, **options).operations]

    sheet.write_text("Order,Cut,Weld\nA,10,5\nB,10,5\nC,10,5\n")
    exactmo.evaluate(sheet, "A B C", output=monday)
    return replan


def test_reports_correct_the_previous_plan(week):
    assert week(12) == [(0, 10), (10, 15), (10, 20), (20, 25), (20, 30), (30, 35)]
    assert week(12, "A,Cut,0,14")[:3] == [(0, 14), (14, 19), (14, 24)]  # expected to end later
    assert week(12, "A,Cut,0,")[:3] == [(0, 12), (12, 17), (12, 22)]  # overdue, and still running
    assert week(22, "A,Cut,3,13")[:5] == [(3, 13), (13, 18), (13, 23), (23, 28), (23, 33)]
    assert week(9, "B,Cut,7,")[:3] == [(0, 7), (9, 14), (7, 17)]  # so A has ended early
    assert week(12, "B,Cut,,", order="A C B")[2::2] == [(12, 22), (22, 32)]
    assert week(12, statuses={"B": "Not started"}, order="A C B")[2::2] == [(12, 22), (22, 32)]
    assert week(22, "C,Cut,10,20\nB,Cut,20,", order="A C B")[2::2] == [(10, 20), (20, 30)]
    rush = week(15, "R,Cut,10,", order="A R C B", more="R,8,1,new")
    assert rush[2::2] == [(10, 18), (18, 28), (28, 38)]


def test_statuses_in_a_new_plan(week):
    assert week(16, statuses={"A": "Done"})[:2] == [(0, 10), (10, 15)]
    assert week(16, statuses={"B": "Cancelled"}, order="A C")[2] == (16, 26)
    assert len(week(12, statuses={"A": "Done"}, order="B C")) == 4
    with pytest.warns(ExactmoWarning, match="'C' is started, but nothing tells when"):
        week(12, statuses={"C": "In progress"})


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"order": "A C B"}, "B is frozen"),
        ({"actuals": "X,Cut,0,1"}, "line 2: there is no job 'X'"),
        ({"actuals": "A,Saw,0,1"}, "no machine is called 'Saw'"),
        ({"actuals": "C,Cut,13,"}, "starts after --now"),
        ({"actuals": "A,Cut,5,1"}, "ends before it starts"),
        ({"actuals": "A,Cut,0,9\nA,Cut,0,8"}, "reported twice"),
        ({"actuals": "C,Cut,5,"}, "no time for B on Cut"),
        ({"actuals": "A,Cut,0,2\nB,Cut,2,4\nB,Weld,4,5\nA,Weld,5,6"}, "in different orders"),
    ],
)
def test_a_past_that_cannot_be_is_refused(week, arguments, cause):
    with pytest.raises(InputError, match=cause):
        week(12, **arguments)


def test_only_a_plan_of_these_jobs_is_a_previous_plan(week, tmp_path, capsys):
    monday = str(tmp_path / "monday.json")
    for flags, cause in {
        ("--previous", str(tmp_path / "orders.csv")): "takes the JSON of plan",
        ("--previous", monday, "-o", monday): "is an input",
        ("--previous", monday, "--now", "2027-01-11"): "--now: a date needs time zero",
    }.items():
        assert main(["plan", str(tmp_path / "orders.csv"), *flags]) == 2
        assert cause in capsys.readouterr().err
    with pytest.raises(InputError, match="none of these jobs"):
        exactmo.plan(exactmo.Instance([[1, 1]], machine_names=["Cut", "Weld"]), previous=monday)


def test_the_workbook_and_the_json_show_the_past_the_stop_and_what_moved(tmp_path):
    sheet, files = tmp_path / "orders.csv", [tmp_path / name for name in ("p.xlsx", "p.json")]
    sheet.write_text("Order,Cut,Lag,Due\nA,10,2,50\nB,10,0,50\nC,10,0,90\nD,10,0,90\n")
    monday = exactmo.evaluate(sheet, "as-listed")
    sheet.write_text("Order,Cut,Lag,Due\nA,10,2,50\nB,10,0,50\nC,10,0,24\nRush,1,0,25\n")
    exactmo.plan(
        sheet, previous=monday, now=5, down="Cut=6..10", output=files, gantt=tmp_path / "p.svg"
    )
    book = {each.title: list(each.values) for each in openpyxl.load_workbook(files[0])}
    assert book["Machines"][:2] == [
        (
            "machine",
            "position",
            "job",
            "start",
            "end",
            "duration",
            "paused",
            "then waits",
            "so far",
        ),
        ("Cut", 1, "A", 0, 14, 10, 4, 2, "begun"),
    ]
    assert book["Stops"][1:] == [("Cut", 6, 10)]
    assert [row[:2] + row[-1:] for row in book["Changes"][1:]] == [
        ("A", "later", 4),
        ("C", "moved", -6),
        ("Rush", "new", None),
        ("B", "later", 15),
        ("D", "removed", None),
    ]
    assert len(json.loads(files[1].read_text())["moves"]) == 5
    assert all(f">{name}<" in (tmp_path / "p.svg").read_text() for name in ("stop", "lag", "now"))


def test_a_new_plan_moves_nothing_for_no_gain():
    shop = exactmo.Instance([[5, 5]] * 5, due=[90] * 5)
    monday = exactmo.evaluate(shop, [3, 1, 4, 0, 2])
    assert exactmo.plan(shop, previous=monday, now=3).moves == []


def test_rules_that_cannot_all_hold_leave_no_plan(tmp_path, capsys):
    sheet = tmp_path / "orders.csv"
    sheet.write_text("Order,Cut,Due,Deadline,Predecessor\nA,10,5,,\nB,10,5,15,A\nC,1,5,99,\n")
    assert main(["plan", str(sheet), "-o", str(tmp_path / "plan.xlsx")]) == 1
    message = capsys.readouterr().err.splitlines()[-1]
    assert "A comes before B" in message and "B ends by 15" in message and "C ends" not in message
    assert not (tmp_path / "plan.xlsx").exists()


def test_an_inserted_job_is_not_counted_as_overtaken():
    """An insertion must not reuse the counts of the sequence that lacks the job."""
    shop = exactmo.Instance(
        [[150, 90], [200, 60], [240, 120], [60, 45], [90, 120], [150, 120], [90, 150], [100, 60]],
        due=[360, 600, 960, 1080, 1200, 1440, 1140, 960],
        precedence=[(2, 3)],
        lags=[[lag, 0] for lag in (60, 120, 60, 240, 60, 30, 120, 30)],
        downtime=[[], [(600, 840)]],
        breaks=[(480 * day, 960) for day in range(1, 5)],
        now=600,
        frozen=[0, 1, 2, 6],
        fixed=[
            (0, 0, 0, 150),
            (0, 1, 210, 300),
            (1, 0, 150, 350),
            (1, 1, 470, 530),
            (2, 0, 350, 590),
            (6, 0, 590, 680),
        ],
        previous=[0, 1, 2, 6, 3, 4, 5],
    )
    assert exactmo.plan(shop, "reordered-pairs,total-tardiness", workers=1).point.values == (0, 480)


@pytest.mark.parametrize("features", [["skips"], ["setups", "release"], ["blocking"], ["no-wait"]])
def test_what_has_begun_keeps_its_times_in_any_kind_of_shop(features):
    for seed in range(15):
        shop = random_shop(seed, 6, 3, features)
        monday = exactmo.evaluate(shop, "spt")
        now = random.Random(seed).randint(0, monday.finish)
        tuesday = exactmo.plan(shop, previous=monday, now=now, time_limit=0, workers=1)
        begun = [
            {(o.job, o.machine, o.start, o.end) for o in each.operations if o.start < now}
            for each in (monday, tuesday)
        ]
        assert begun[0] == begun[1]
