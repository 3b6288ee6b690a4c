"""Passes, suffixes and heuristics taking turns: every gap is true, and the last one is none."""

import csv
import math
from fractions import Fraction
from functools import partial
from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactmo
from exactmo import Control, Enumerated, Instance, Solution, Stopped, generate, solve
from exactmo.backends.native import NativeBackend
from exactmo.backends.native.engines.depth_first import suffixes
from exactmo.backends.native.engines.sweep.passes import Passes
from exactmo.backends.native.engines.sweep.search import Sweep
from exactmo.backends.native.gap_schedule import GapSchedule, Stage
from exactmo.backends.native.parameters import Clock
from exactmo.backends.native.portfolio import Engine, Portfolio
from exactmo.flowshop.generators import random_due_dates, random_times
from exactmo.flowshop.objectives import Objective
from exactmo.solving import running
from tests.backends.native.tuning import (
    ANYTIME,
    DEFAULT,
    ON_DEMAND,
    backend_for,
    swept,
    task_for,
    tuned,
    use,
)
from tests.doubles import assert_honest, values
from tests.support import ORDERED_PAIRS, exhaustive, exhaustive_front, instances, random_instance

PAIR = (Objective.MAKESPAN, Objective.TOTAL_TARDINESS)
FLOWTIME = ("makespan", "total-flowtime")


@pytest.fixture(params=[1, 10**-6], ids=["level", "one-sided"])
def anytime(request, monkeypatch):
    """Anytime searches at any size, from the narrowest pass on, and no heuristics."""
    parameters = tuned(ANYTIME, portfolio={"lagging_share": request.param})
    use(monkeypatch, parameters)


def with_due_dates(jobs, tardiness_factor, due_range, seed=1):
    times = random_times(jobs, 5, 99, seed)
    due = random_due_dates(times, Fraction(tardiness_factor), Fraction(due_range), seed)
    return Instance(times, due)


def stopping_after(questions, cuts):
    control, asked = Control(), count()
    control.should_stop, control.proved = lambda: next(asked) >= questions, cuts.append
    return control


@pytest.mark.parametrize("method", ["sweep", "ppm", "epsilon", "tpm"])
def test_every_method_gets_the_exhaustive_front(method, anytime):
    @settings(max_examples=15)
    @given(instances(), st.sampled_from([PAIR, PAIR[::-1]]) | st.sampled_from(ORDERED_PAIRS))
    def check(instance, objectives):
        front = solve(instance, objectives=objectives, method=method, workers=1)
        assert front.complete
        assert values(front) == list(exhaustive_front(instance, objectives))

    check()


def test_every_true_point_is_found_or_in_an_open_box_at_any_gap(anytime):
    @settings(max_examples=40)
    @given(instances(), st.sampled_from(ORDERED_PAIRS), st.sampled_from([0.01, 0.05, 0.3]))
    def check(instance, pair, gap):
        front = solve(instance, pair, gap=gap, workers=1)
        assert front.stats.get("gap", 0) <= gap
        assert_honest(front, exhaustive(instance, pair))

    check()


@pytest.mark.parametrize("objectives", [PAIR, PAIR[::-1], tuple(map(Objective, FLOWTIME))])
def test_a_stop_at_any_step_cuts_off_no_solution(objectives, anytime):
    instance = random_instance(5, jobs=6, machines=4)
    front, backend = (
        exhaustive_front(instance, objectives),
        NativeBackend(instance.shop, objectives),
    )
    for limit in count(step=3):
        cuts = []
        answer = backend.enumerate(backend.space(), stopping_after(limit, cuts))
        cuts += answer.cuts if isinstance(answer, Stopped) else []
        assert not any(cut.excludes(point) for cut in cuts for point in front)
        if isinstance(answer, Enumerated):
            break
    assert limit > 5
    assert [solution.values for solution in answer.solutions] == list(front)


def test_late_due_dates_close_a_size_that_prefixes_cannot():
    assert solve(with_due_dates(40, "0.2", "0.4"), PAIR, time_limit=600).complete


def test_a_time_limit_does_not_ration_a_search_that_closes():
    shop = generate(jobs=50, machines=5, seed=3)
    stages = set()
    assert solve(shop, time_limit=600, progress=lambda event: stages.add(event.stage)).complete
    assert "improving" not in stages


def test_suffixes_that_get_nowhere_give_way_once_the_sweep_has_tables(monkeypatch):
    monkeypatch.setattr(suffixes.TardinessTree, "search", lambda *_: sum(range(10**5)))
    monkeypatch.setattr(GapSchedule, "reached", Fraction(1))
    shop = generate(jobs=15, machines=5, seed=1).shop
    backend = NativeBackend(shop, PAIR, tuned(portfolio={"large_jobs": 1}))
    assert isinstance(backend.enumerate(backend.space(), Control()), Enumerated)
    assert all(bounds.table for bounds in backend.kernel.bounds)


@pytest.mark.parametrize("jobs", [suffixes.MOST_JOBS, 1100])
def test_the_largest_shop_with_suffixes_and_one_past_cuts_can_be_stopped(jobs):
    shop = with_due_dates(jobs, "0.3", "0.4").shop
    backend = NativeBackend(shop, PAIR)
    assert suffixes.SuffixSearch.applies(task_for(backend)) == (jobs == suffixes.MOST_JOBS)
    assert backend.enumerate(backend.space(), stopping_after(60, [])).incumbents


def test_thirty_jobs_on_five_machines_get_the_warning():
    with pytest.warns(exactmo.ExactmoWarning, match="out of reach"):
        solve(generate(jobs=30, machines=5, seed=2026), progress=lambda _: True)


def test_the_gap_schedule_aims_each_stage_at_four_times_the_work_and_leaps_to_the_last():
    schedule = GapSchedule(Control(gap=0.125), DEFAULT)
    margin, taken = Fraction(9, 10), []
    while margin > Fraction(1, 8):
        taken.append(margin)
        margin, foreseen = schedule.after(Stage(margin, 4 ** float(20 * (1 - margin)), 1.0))
    assert margin == Fraction(1, 8)
    assert taken[-2] - taken[-1] == pytest.approx(1 / 20, abs=1e-4)
    assert foreseen == pytest.approx(4 ** (20 * 7 / 8), rel=0.01)
    assert schedule.after(Stage(margin, foreseen, 1.0))[0] < margin  # as the run has gone on


def test_a_gap_survives_a_checkpoint_and_shrinks_from_there(tmp_path):
    run = partial(solve, "ta031", FLOWTIME, checkpoint=tmp_path / "run.ckpt")
    assert run(gap=0.04).stats["gap"] <= 0.04
    assert run(time_limit=0).stats["gap"] <= 0.04
    assert run(gap=0.03).stats["gap"] <= 0.03


def test_optimize_proves_a_gap_for_a_weighted_sum_and_under_a_cap():
    weighted = exactmo.optimize("ta031", FLOWTIME, weights=(20, 1), gap="4%")
    capped = exactmo.optimize("ta031", FLOWTIME[1], at_most={"makespan": 2800}, gap="5%")
    for result, gap in ((weighted, 0.04), (capped, 0.05)):
        value, bound = result.stats["value"], result.stats["lower_bound"]
        assert value * (1 - gap) <= bound < value


@pytest.mark.parametrize(("name", "gap"), [("ta032", 0.04), ("ta045", 0.09), ("ta064", 0.04)])
def test_no_bound_passes_a_best_known_flowtime(name, gap, shared_data):
    with (shared_data / "published" / "best-known.csv").open() as file:
        best = next(
            int(row["flowtime_best"]) for row in csv.DictReader(file) if row["name"] == name
        )
    front = solve(name, FLOWTIME, gap=gap)
    assert best * (1 - gap) <= min(box.lower[1] for box in front.open_boxes) <= best


def test_another_method_reaches_a_gap_that_its_optima_would_hold_up(monkeypatch):
    monkeypatch.setattr(running, "GAP_PATIENCE", 0.05)
    front = solve("ta051", FLOWTIME, method="ppm", gap=0.15, workers=1)
    assert front.stats["gap"] <= 0.15


def test_twenty_jobs_on_two_threads_give_the_same_schedules_each_time():
    first, second = (solve("ta007", FLOWTIME, workers=2) for _ in range(2))
    assert first.points == second.points


def test_passes_widen_until_bounds_tell_labels_apart(anytime, monkeypatch):
    """Where the first layers' bounds are all zero, a narrow pass gives up its whole margin."""

    def give_up_if_narrow(sweep, width, frame, room):
        if width < 1000:
            widths.append(width)
            assert len(widths) < 100
            sweep.margin = Fraction(1)

    widths, instance = [], random_instance(2, 7, 3)
    monkeypatch.setattr(Sweep, "_keep_to", give_up_if_narrow)
    pair = ("weighted-tardiness", "max-tardiness")
    assert values(solve(instance, pair, workers=1)) == list(exhaustive_front(instance, pair))


class StillClock(Clock):
    """Moves only when an engine says so."""

    seconds = [0.0]  # noqa: RUF012

    def now(self):
        return self.seconds[0]


def seconds_given(*engines, steps=2000):
    """For engines that are each a share, a gap and the seconds of a step."""
    backend = backend_for(random_instance(1, 4, 2), PAIR, 16, ANYTIME._replace(clock=StillClock()))
    given = [0.0] * len(engines)

    def kind(index, share, gap, seconds):
        def step(self, credit):
            given[index] += seconds
            StillClock.seconds[0] += seconds

        methods = {"applies": lambda _: True, "share": lambda _: share, "gap": lambda _: gap}
        return type("Double", (Engine,), {**methods, "step": step})

    portfolio = Portfolio(task_for(backend), [kind(at, *each) for at, each in enumerate(engines)])
    for _ in range(steps):
        portfolio.step()
    return [seconds / given[0] for seconds in given]


def test_time_goes_by_share_however_long_the_steps_are():
    given = seconds_given((1, None, 0.5), (0.25, None, 3), (0, None, 1), (2, None, 0.25))
    assert given == pytest.approx([1, 0.25, 0, 2], rel=0.05)


def test_an_exact_engine_with_a_wider_gap_gets_less_and_one_without_a_gap_does_not():
    given = seconds_given((1, Fraction(1, 10), 1), (1, Fraction(1, 5), 1), (1, None, 1))
    assert given == pytest.approx([1, DEFAULT.portfolio.lagging_share, 1], rel=0.05)


@pytest.mark.parametrize(("deadline", "exact"), [(None, True), (math.inf, False)])
def test_with_no_deadline_the_final_pass_goes_on_past_its_width_near_its_peak(
    deadline, exact, monkeypatch
):
    backend = backend_for(
        exactmo.read("ta001"), FLOWTIME, 16, tuned(ON_DEMAND, portfolio={"large_jobs": 1})
    )
    known = [Solution(p.values, p.sequence) for p in solve("ta001", FLOWTIME)]
    task = partial(
        task_for, backend, Control(known, deadline=deadline), backend.space().at_least(0, 1278)
    )
    foreseen = 0.7 * swept(task()).widest / DEFAULT.sweep.final_overrun
    monkeypatch.setattr(GapSchedule, "after", lambda *_: (Fraction(0), foreseen))
    passes, margins = Passes(task()), []
    passes.task.goal.close = lambda margin, _: margins.append(margin)
    while len(margins) < 2:
        passes.step(0)
    assert (margins[1] == 0) == exact
