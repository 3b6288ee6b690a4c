"""Several instances in one call: a file for each, and finished ones skipped."""

import signal
import time

import pytest

import exactmo
from exactmo import InputError
from exactmo.solving import batch
from tests.doubles import values
from tests.support import exhaustive_front, random_instance

OBJECTIVES = ("makespan", "total-tardiness")
SHOPS = [random_instance(seed, 6, 3) for seed in range(3)]


def skipped(fronts):
    return [front.stats.get("skipped", False) for front in fronts]


@pytest.mark.parametrize("workers", [1, 2])
def test_each_front_is_written_and_finished_ones_are_skipped(tmp_path, workers):
    folder = tmp_path / "new" / "fronts"
    exactmo.solve(SHOPS[:2], output=folder, workers=workers, method="ppm")
    fronts = exactmo.solve(SHOPS, output=folder, workers=workers)
    assert skipped(fronts) == [True, True, False]
    for shop, front in zip(SHOPS, fronts, strict=True):
        saved = exactmo.read_front(folder / f"{shop.name}.json")
        assert values(front) == values(saved) == list(exhaustive_front(shop, OBJECTIVES))


def test_a_front_is_not_finished_if_more_schedules_are_now_wanted(tmp_path):
    alike = [exactmo.Instance([[1, 1]] * 3)]
    runs = [exactmo.solve(alike, output=tmp_path, max_schedules=n)[0] for n in (None, 2, 2, 9, 99)]
    assert skipped(runs) == [False, False, True, False, True]
    assert [len(front[0].sequences) for front in runs] == [1, 2, 2, 6, 6]


def test_a_partial_front_is_taken_up_again_and_never_gets_worse(tmp_path):
    large = [random_instance(0, 60, 10)]
    (first,) = exactmo.solve(large, output=tmp_path, time_limit=0.3)
    (second,) = exactmo.solve(large, output=tmp_path, time_limit=0.05)
    assert first.points
    assert not second.complete
    for a, b in values(first):
        assert any(x <= a and y <= b for x, y in values(second))


@pytest.mark.filterwarnings("ignore:.*out of reach")
def test_a_short_run_keeps_the_bounds_of_a_longer_one(tmp_path, monkeypatch):
    large = [random_instance(0, 60, 10)]
    (first,) = exactmo.solve(large, output=tmp_path, gap=0.6, workers=1)
    solve = batch._solve
    monkeypatch.setattr(batch, "_solve", lambda job, _: solve(job, exactmo.Control(deadline=0)))
    (second,) = exactmo.solve(large, output=tmp_path, workers=1)
    (saved,) = map(exactmo.read_front, tmp_path.iterdir())
    assert saved.stats["gap"] == second.stats["gap"] <= first.stats["gap"] <= 0.6
    assert saved.open_boxes and not second.stats.get("skipped")


def test_a_hopeless_instance_leaves_the_others_their_share_of_the_time(tmp_path, monkeypatch):
    limits = []
    solve = batch._solve
    monkeypatch.setattr(
        batch,
        "_solve",
        lambda job, c: limits.append(c.deadline - time.monotonic()) or solve(job, c),
    )
    exactmo.solve(SHOPS, output=tmp_path, workers=1, time_limit=3000)
    assert limits == pytest.approx([1000, 1500, 3000], abs=60)


def test_time_that_others_leave_goes_to_an_instance_that_was_cut_short(tmp_path, monkeypatch):
    def first_call_runs_out(job, control):
        turns.append(job[0].instance)
        return solve(job, exactmo.Control(deadline=0) if len(turns) == 1 else control)

    turns, solve = [], batch._solve
    monkeypatch.setattr(batch, "_solve", first_call_runs_out)
    fronts = exactmo.solve(SHOPS, output=tmp_path, workers=1, time_limit=3000)
    assert turns == [*SHOPS, SHOPS[0]]
    assert all(front.complete for front in fronts)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.filterwarnings("ignore:.*out of reach")
def test_ctrl_c_writes_what_there_is_and_starts_nothing_more(tmp_path, workers):
    def progress(event):
        if event.activity and not sent:
            sent.append(signal.raise_signal(signal.SIGINT))

    sent, large = [], [random_instance(seed, 40, 10) for seed in range(3)]
    with pytest.raises(exactmo.Interrupted) as caught:
        exactmo.solve(large, output=tmp_path, workers=workers, progress=progress)
    assert caught.value.front.stats["reason"] == "interrupted"
    assert caught.value.fronts[2].stats["reason"] == "not started"
    assert not (tmp_path / "random-2.json").exists()
    if workers == 1:
        assert exactmo.read_front(tmp_path / "random-0.json").status == "partial"


def test_checkpoints_go_into_a_folder(tmp_path):
    exactmo.solve(SHOPS[:2], output=tmp_path / "a", checkpoint=tmp_path / "saved")
    fronts = exactmo.solve(SHOPS[:2], output=tmp_path / "b", checkpoint=tmp_path / "saved")
    assert [(front.complete, front.stats["searches"]) for front in fronts] == [(True, 0)] * 2


def test_no_other_file_is_ever_replaced(tmp_path):
    exactmo.solve(SHOPS[:1], output=tmp_path)
    before = (tmp_path / "random-0.json").read_bytes()
    with pytest.raises(InputError, match="another instance or other objectives"):
        exactmo.solve(SHOPS, "makespan,max-tardiness", output=tmp_path)
    with pytest.raises(InputError, match="both be written to random-1"):
        exactmo.solve([SHOPS[1], random_instance(1, 4, 2)], output=tmp_path)
    with pytest.raises(InputError, match="need an output folder"):
        exactmo.solve(SHOPS)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_a_name_cannot_lead_out_of_the_folder(tmp_path):
    exactmo.solve([exactmo.Instance([[1]], name="../a b")], output=tmp_path / "out")
    assert [path.parent.name for path in tmp_path.rglob("*.json")] == ["out"]
