"""Flow cuts and the beam search, held against exhaustive search."""

import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactmo
from exactmo import Box, Control, Instance, Solution
from exactmo.backends.native import scaled
from exactmo.backends.native.bounds import flow_cuts
from exactmo.backends.native.engines.beam import FlowBeams
from exactmo.backends.native.engines.sweep.search import Sweep
from tests.backends.native.tuning import (
    CUTS,
    ON_DEMAND,
    backend_for,
    cuts_of_a_pass,
    swept,
    task_for,
)
from tests.support import (
    OBJECTIVES,
    ORDERED_PAIRS,
    exhaustive,
    exhaustive_front,
    instances,
    random_instance,
    values_of,
)

FLOWTIME = ("makespan", "total-flowtime")


def sweep_of(
    instance, pair, upper=None, weights=None, known=(), threads=1, wanted=None, tuning=CUTS
):
    """Cuts at any size, many of them, and neither tables nor heuristics to hide a wrong one."""
    backend = backend_for(instance, pair, 16, tuning)
    box = Box(backend.space().lower, upper or backend.space().upper)
    return Sweep(task_for(backend, Control(known, threads), box, weights, wanted))


def found(sweep):
    return [solution.values for solution in swept(sweep).goal.inside]


@pytest.mark.parametrize("pair", ORDERED_PAIRS, ids=",".join)
@settings(max_examples=10)
@given(instance=instances())
def test_the_box_that_ends_on_a_pareto_point_yields_it(pair, instance):
    """A cut too strong by one would lose it. Times of 10^11 are divided to fit."""
    for first, second in exhaustive_front(instance, pair):
        assert found(sweep_of(instance, pair, (first + 1, second + 1))) == [(first, second)]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_cuts_drop_labels_for_each_objective_alone(objective):
    shop = random_instance(3, 9, 5)
    instance = Instance(shop.times, [date // 2 for date in shop.due], [4, 5] * 4 + [4])
    pair = (objective, next(other for other in OBJECTIVES if other != objective))
    by_cuts = sweep_of(instance, pair, weights=(1, 0), wanted=[0])
    least = found(by_cuts)[0][0]
    labels = []
    for tuning in (CUTS, ON_DEMAND):
        sweep = sweep_of(instance, pair, (least + 1, 2**40), wanted=[0], tuning=tuning)
        assert found(sweep)[0][0] == least
        labels.append(sweep.built.total())
    assert labels[0] < labels[1]


def test_more_corners_than_the_filter_has_runs_lose_no_point():
    instance = random_instance(11, 8, 1, 10**4)
    pair = ("total-flowtime", "weighted-tardiness")
    instance = Instance(instance.times, [0] * 8, [row[0] ** 2 // 10**5 for row in instance.times])
    front = exhaustive_front(instance, pair)
    assert len(front) > 100
    known = [Solution(point, front[point][0]) for point in list(front)[::2]]
    assert found(sweep_of(instance, pair, known=known, threads=2)) == list(front)


@settings(max_examples=100)
@given(instances(), st.sampled_from(ORDERED_PAIRS), st.randoms(use_true_random=False))
def test_a_pass_of_any_width_proves_only_what_is_true(instance, pair, rng):
    reached = exhaustive(instance, pair)
    some = rng.sample(sorted(reached), min(3, len(reached)))
    weights = rng.choice([None, None, (1, 0), (rng.randint(1, 50), rng.randint(1, 50))])
    known = [Solution(value, reached[value][0]) for value in some]
    cuts = cuts_of_a_pass(sweep_of(instance, pair, weights=weights, known=known), rng)
    front = exhaustive_front(instance, pair)
    assert not any(cut.excludes(value) for cut in cuts for value in front)


def test_a_narrow_pass_gives_up_margin_and_a_wider_one_less():
    instance, margins = exactmo.read("ta001"), []
    known = [Solution(p.values, p.sequence) for p in exactmo.approximate(instance, FLOWTIME)]
    for width in (10, 300):
        sweep = sweep_of(instance, FLOWTIME, known=known)
        sweep.goal.box = sweep.goal.box.at_least(0, 1278)
        sweep.restart(Fraction(0), width)
        swept(sweep)
        assert sweep.widest < 5 * width
        margins.append(sweep.margin)
    assert Fraction(6, 100) > margins[0] > margins[1] > 0


def test_the_largest_values_keep_within_the_limits_of_a_cut():
    times = [[2**53 // 6000] * 2] * scaled.MOST_JOBS
    view = sweep_of(Instance([[t // 1024 for t in row] for row in times]), FLOWTIME).view
    divided = flow_cuts.scaled_for_cuts(view)
    assert (view.shop.horizon >> divided.shift) < 2 ** (scaled.TIME_BITS - 1)
    for share in flow_cuts.SHARES:
        weights, (last, each) = divided.direction(share)
        assert last + each * scaled.MOST_JOBS < 2**scaled.FLOW_BITS
        assert last <= weights[0] < 2**24
        assert each <= weights[1] < 2**24


@pytest.mark.parametrize("pair", [FLOWTIME, ("total-tardiness", "max-tardiness")], ids=",".join)
def test_the_beam_gives_sequences_and_finds_a_small_optimum(pair):
    instance = random_instance(random.Random(pair[0]).randrange(99), 7, 4)
    task = sweep_of(instance, pair, threads=2).task
    beams, sequences = FlowBeams(task), []
    task.offer_sequences = sequences.extend
    for _ in range(2):
        beams.run(10**8)
    assert all(sorted(sequence) == list(range(7)) for sequence in sequences)
    axis = pair.index("total-flowtime" if pair == FLOWTIME else "total-tardiness")
    least = min(point[axis] for point in exhaustive_front(instance, pair))
    assert min(values_of(instance, each, pair)[axis] for each in sequences) == least


def test_the_narrowest_beam_comes_near_the_best_known_flowtime_of_100_jobs():
    """Libralesso, Focke, Secardin and Jost (2022) have 252,687 for ta061."""
    instance = exactmo.read("ta061")
    task = sweep_of(instance, FLOWTIME).task
    assert FlowBeams(task).run(0)
    assert min(solution.values[1] for solution in task.goal.known) < 252_687 * 1.02
