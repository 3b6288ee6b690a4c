"""The generators give the published instances, and follow their papers' formulas."""

import csv
import re
import shlex

import pytest

import exactmo
from exactmo import InputError
from exactmo.cli import main
from exactmo.flowshop.generators import taillard
from tests.support import ROOT


def test_ta001_starts_as_taillard_printed_it():
    first_machine = [54, 83, 15, 71, 77, 36, 53, 38, 27, 87, 76, 91, 14, 29, 12, 77, 32, 87, 68, 94]
    assert [times[0] for times in taillard("ta001").times] == first_machine


def test_all_120_have_their_published_size_and_seed(shared_data):
    with (shared_data / "published" / "taillard.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 120
    for row in rows:
        instance = taillard(row["name"])
        assert (instance.jobs, instance.machines) == (int(row["jobs"]), int(row["machines"]))
        state = int(row["seed"]) * pow(16807, instance.jobs * instance.machines, 2**31 - 1)
        assert instance.times[-1][-1] == 1 + int(99 * (state % (2**31 - 1)) / (2**31 - 1))


def test_generated_times_equal_those_in_taillards_own_file(shared_data):
    for number in range(1, 11):
        published = exactmo.read(shared_data / "formats" / "tai20_10.txt", pick=number)
        assert taillard(f"ta{10 + number:03}") == published


@pytest.mark.parametrize("name", ["ta000", "ta121", "ta" + "9" * 5000])
def test_an_unknown_name_says_which_exist(name):
    with pytest.raises(InputError, match="ta001 to ta120"):
        taillard(name)


def test_due_dates_fill_the_daniels_chambers_interval():
    """P is (999 + 2 - 1) * 0.01 = 10, so T = 0.4 and R = 0.6 give 3 to 9."""
    made = exactmo.generate(exactmo.Instance([[0.01, 0.01]] * 999))
    assert set(made.due) == set(range(3, 10))


def test_moritas_instances_have_one_machine_and_due_dates_around_a_fifth_of_the_total():
    made = exactmo.generate(scheme="morita", jobs=1000)
    times = [time for (time,) in made.times]
    assert set(times) == set(range(1, 31))
    shares = [due / sum(times) for due in made.due]
    assert -0.05 <= min(shares) < -0.04 and 0.44 < max(shares) <= 0.45


def test_times_due_dates_and_weights_are_drawn_apart():
    plain = exactmo.generate(jobs=50, machines=2, due_dates=False)
    full = exactmo.generate(jobs=50, machines=2, max_weight=3)
    assert (plain.times, plain.due, plain.weights) == (full.times, None, None)
    assert set(full.weights) == {1, 2, 3}
    assert exactmo.generate(jobs=50, machines=2, seed=2).times != plain.times


def test_release_dates_setups_and_skips_leave_the_times_as_they_were():
    plain = exactmo.generate(jobs=100, machines=4)
    real = exactmo.generate(jobs=100, machines=4, max_release=3, max_setup=5, skip_chance=0.25)
    pairs = zip(sum(real.times, ()), sum(plain.times, ()), strict=True)
    kept = [time == other for time, other in pairs if time is not None]
    assert all(kept) and 270 < len(kept) < 330
    assert set(real.release) == set(range(4))
    assert real.setups[0] != real.setups[1] and set(real.setups[0][7]) == set(range(6))
    assert not any(real.setups[3][job][job] for job in range(100))


def test_every_job_keeps_a_machine():
    made = exactmo.generate(jobs=20, machines=3, skip_chance=1)
    assert {row.count(None) for row in made.times} == {2}


def test_due_dates_allow_for_setups_and_release_dates():
    """With the setups P is 3 * (1 + 9) = 30, and its six tenths are 18."""
    shop = exactmo.Instance([[1]] * 3, release=[0, 5, 40], setups=[[9] * 3] * 3)
    assert exactmo.generate(shop, due_range=0).due == (18, 18, 41)


def test_what_no_table_holds_is_printed_as_json(capsys):
    assert main(["generate", "--jobs", "2", "--machines", "2", "--variant", "blocking"]) == 0
    assert '"variant": "blocking"' in capsys.readouterr().out


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"jobs": 5}, "give --jobs and --machines"),
        ({"jobs": 0, "machines": 2}, "--jobs must be a whole number from 1"),
        ({"jobs": 10**9, "machines": 2}, "past the limit"),
        ({"jobs": 5, "machines": 2, "max_time": 10**18}, "too large"),
        ({"jobs": 5, "machines": 2, "scheme": "morita"}, "one machine"),
        ({"jobs": 5000, "machines": 2, "max_setup": 9}, "past the limit of 5,000,000 setups"),
        ({"jobs": 5, "machines": 2, "skip_chance": 1.5}, "between 0 and 1"),
        ({"instance": "ta001", "jobs": 5}, "drop --jobs"),
        ({"instance": "ta001", "due_range": float("nan")}, "--due-range: nan"),
        ({"instance": "ta001", "tardiness_factor": 40}, "between 0 and 2"),
    ],
)
def test_bad_arguments_are_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        exactmo.generate(**keywords)


def test_each_example_instance_is_what_its_command_makes(tmp_path):
    folder = ROOT / "instances"
    recipes = re.findall(r"\| `(\S+\.csv)` .*`exactmo (.*)`", (folder / "README.md").read_text())
    catalogues = set(folder.glob("*-fronts.csv"))
    examples = {path.name for path in set(folder.glob("*.csv")) - catalogues} - {"workshop.csv"}
    assert {name for name, _ in recipes} == examples
    for name, command in recipes:
        assert main([*shlex.split(command), "-o", str(tmp_path / name)]) == 0
        assert exactmo.read(tmp_path / name) == exactmo.read(folder / name)
