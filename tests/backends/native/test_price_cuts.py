"""Price cuts and their beam search, held against exhaustive search."""

import random
from fractions import Fraction
from itertools import combinations

import pytest

import exactmo
from exactmo import Box, Control, Instance, Solution
from exactmo.backends.native.bounds.price_cuts import PriceCuts
from exactmo.backends.native.engines.beam import PriceBeams
from exactmo.backends.native.engines.sweep.search import Sweep
from exactmo.flowshop.instance import changed
from tests import stepper
from tests.backends.native.test_bounds import bound_of
from tests.backends.native.tuning import (
    CUTS,
    ON_DEMAND,
    backend_for,
    cuts_of_a_pass,
    swept,
    task_for,
    tuned,
)
from tests.simulator import MIXES, exhaustive, exhaustive_front, objectives_of, random_shop

ROUNDS = 1  # of random shops for each mix
SUMS = [
    "total-flowtime",
    "weighted-flowtime",
    "total-tardiness",
    "weighted-tardiness",
    "tardy-jobs",
]
LATENESS = ("makespan", "weighted-tardiness")


def rounded_to(steps):
    """Prices everywhere. With few steps, the rounding of time is as coarse as the shop itself."""
    roots = {"root_knots": (steps,), "steps_per_knot": 1, "root_iterations": 20}
    prices = {"always": True, "steps": steps, "knots": 12, "iterations": 25, **roots}
    return tuned(CUTS, prices=prices, cuts={"budget": 30})


def task_of(instance, names, steps, upper=None, known=(), weights=None, alone=True, wanted=None):
    backend = backend_for(instance, names, parameters=rounded_to(steps))
    box = Box(backend.space().lower, upper or backend.space().upper)
    task = task_for(backend, Control(known), box, weights, wanted)
    if alone:
        task.selection.filters = [f for f in task.selection.filters if type(f) is PriceCuts]
    return task


def shops(mix, jobs):
    for turn in range(ROUNDS):
        rng = random.Random(f"{mix} {jobs} {turn}")
        longest = rng.choice([2, 9, 99, 99, 10**6, 10**10])
        yield rng, random_shop(rng.random(), jobs, rng.randint(1, 4), mix, longest)


@pytest.mark.parametrize("mix", MIXES, ids="+".join)
def test_no_rounding_of_time_lifts_a_bound_past_the_best_completion(mix):
    """Prices alone, with no other bound. The best completion may end after all prices do."""
    for rng, instance in (shop for jobs in (3, 4) for shop in shops(mix, jobs)):
        for name in SUMS:
            task = task_of(instance, (name, "makespan"), rng.choice([3, 7, 20, 500]), wanted=[0])
            nothing = [each.options[0].build(Control()) for each in task.selection.bounds]
            least = {}
            for (value,), sequences in sorted(exhaustive(instance, [name]).items()):
                for prefix in (s[:n] for s in sequences for n in range(1, instance.jobs)):
                    least.setdefault(prefix, value)
            for prefix, best in least.items():
                bound = bound_of(task.view, nothing, prefix, best, task.selection.filters)
                assert bound is not None, (instance.shop, name, prefix)


@pytest.mark.parametrize("mix", MIXES, ids="+".join)
def test_the_box_that_ends_on_a_pareto_point_yields_it(mix):
    """A cap on a maximum is a deadline, and a route that meets it exactly must not be lost."""
    for rng, instance in shops(mix, 6):
        others = objectives_of(instance)
        for name in SUMS:
            names = (name, *rng.sample([o for o in others if o != name], rng.choice([1, 1, 2])))
            front = list(exhaustive_front(instance, names))
            for point in rng.sample(front, min(2, len(front))):
                upper, steps = tuple(value + 1 for value in point), rng.choice([5, 40, 1000])
                task = task_of(instance, names, steps, upper, alone=rng.random() < 0.5)
                assert [each.values for each in swept(task).goal.inside] == [point]


@pytest.mark.parametrize("mix", MIXES, ids="+".join)
def test_a_pass_of_any_width_proves_only_what_is_true_at_every_stop(mix):
    for rng, instance in shops(mix, 6):
        for pair in rng.sample(list(combinations(objectives_of(instance), 2)), 5):
            reached = exhaustive(instance, pair)
            some = rng.sample(sorted(reached), min(5, len(reached)))
            known = [Solution(value, reached[value][0]) for value in some]
            weights = rng.choice([None, None, (rng.randint(1, 50), rng.randint(1, 50))])
            task = task_of(instance, pair, rng.choice([5, 1000]), None, known, weights, False)
            cuts = cuts_of_a_pass(Sweep(task), rng)
            front = exhaustive_front(instance, pair)
            assert not any(cut.excludes(point) for cut in cuts for point in front)


def weighted_shop(jobs, unit=1):
    shop = exactmo.generate(jobs=jobs, machines=5, seed=2026, max_weight=10)
    times = [[time * unit for time in row] for row in shop.times]
    return Instance(times, [date * unit for date in shop.due], shop.weights)


def bound_and_best(instance):
    usual = tuned(ON_DEMAND, portfolio={"large_jobs": 0})
    backend = backend_for(instance, LATENESS, parameters=usual)
    task = task_for(backend, Control(threads=2), weights=(0, 1), wanted=[1])
    task.anytime = True
    assert PriceBeams(task).run(0)
    sweep = Sweep(task)
    sweep.restart(Fraction(0), 20)
    margin, best = swept(sweep).margin, min(each.values[1] for each in task.goal.known)
    return float(best * (1 - margin)), best


def test_the_bound_is_useful_and_does_not_depend_on_the_unit_of_time():
    """Other bounds stay under a fifth of the best. Two threads share the prices of 70 jobs."""
    bound, best = bound_and_best(weighted_shop(70))
    assert bound > 0.65 * best
    for unit in (60, 1000):
        assert bound_and_best(weighted_shop(70, unit))[0] == pytest.approx(bound * unit, rel=0.02)


@pytest.mark.parametrize("mix", MIXES[::3], ids="+".join)
def test_the_beam_finds_a_small_optimum_of_any_shop(mix):
    instance = random_shop(7, 6, 3, mix)
    parameters = tuned(rounded_to(100), heuristics={"narrowest_beam": 1})
    task = task_for(backend_for(instance, LATENESS, parameters=parameters))
    beams = PriceBeams(task)
    for _ in range(3):
        beams.run(10**8)
    least = min(lateness for _, lateness in exhaustive_front(instance, LATENESS))
    assert min(solution.values[1] for solution in task.goal.known) == least


@pytest.mark.parametrize("steps", [7, 20, 500])
def test_prices_in_stops_never_lift_a_bound_past_the_best_completion(steps):
    for seed in range(3):
        instance = stepper.random_shop(seed, 4, 1 + seed % 3, ("downtime",), longest=30)
        name = SUMS[seed % len(SUMS)]
        task = task_of(instance, (name, "makespan"), steps, wanted=[0])
        nothing = [each.options[0].build(Control()) for each in task.selection.bounds]
        for sequence, values in stepper.solutions(instance).items():
            found = bound_of(task.view, nothing, sequence[:1], values[name], task.selection.filters)
            assert found is not None


def test_prices_see_nearly_all_that_stops_cost_one_machine():
    """Work resumes after a stop, so shortest first is still optimal."""
    times = sorted(random.Random(1).sample(range(10, 99), 30))
    shop = changed(Instance([[time] for time in times]), downtime=[[(200, 330), (700, 900)]])
    best = exactmo.evaluate(shop, range(30)).values["total-flowtime"]
    task = task_of(shop, ("total-flowtime", "makespan"), 300, wanted=[0])
    nothing = [each.options[0].build(Control()) for each in task.selection.bounds]
    for most, kept in ((best, True), (int(0.97 * best), False)):
        assert (
            bound_of(task.view, nothing, (0,), most, task.selection.filters) is not None
        ) == kept
