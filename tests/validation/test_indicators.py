"""Each indicator against a case worked out by hand.

Normalised, FRONT is (0, 1), (0.5, 0.5), (1, 0) and RUN is (0, 1), (0.8, 0.9).
"""

from dataclasses import asdict
from math import hypot, isfinite, log

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from exactmo.validation.indicators import Reference, coverage, covered

FRONT = [(10, 300), (15, 200), (20, 100)]
RUN = [(10, 300), (18, 280)]


@pytest.fixture
def scores():
    return Reference(FRONT).score(RUN)


def test_the_normalisation_and_the_corner_come_from_the_nondominated_reference_points():
    reference = Reference([*FRONT, (99, 999), FRONT[0]])
    assert reference.ideal.tolist() == [10, 100]
    assert reference.ranges.tolist() == [10, 200]
    assert reference.corner.tolist() == approx([21, 320])


def test_detection_ratio_counts_the_reference_points_found(scores):
    assert scores.detection_ratio == 1 / 3


def test_d1_and_d2_are_the_mean_and_the_largest_shortfall(scores):
    # The least shortfalls are 0, max(0.3, 0.4) and max(0, 0.9).
    assert (scores.d1, scores.d2) == approx((1.3 / 3, 0.9))


def test_igd_plus_is_the_mean_length_of_the_shortfall(scores):
    assert scores.igd_plus == approx((0 + hypot(0.3, 0.4) + 0.9) / 3)


def test_hypervolume_ratio_divides_the_areas_under_the_corner(scores):
    run, front = 0.8 * 0.1 + 0.3 * 0.2, 0.5 * 0.1 + 0.5 * 0.6 + 0.1 * 1.1
    assert scores.hypervolume_ratio == approx(run / front)


def test_both_epsilons_are_set_by_the_worst_served_point(scores):
    assert (scores.epsilon, scores.epsilon_multiplicative) == approx((0.9, 280 / 100))


def test_expected_ratio_is_the_integral_of_the_ratio_of_utilities():
    # The ranges are 1. Up to a = 1/2 the run has the reference's best point. Beyond, its utility
    # is 2a, against 2(1 - a) up to a = 2/3 and against a from there.
    integral = 1 / 2 + (log(3 / 2) - 1 / 6) + 2 / 3
    assert Reference([(1, 2), (2, 1)]).score([(2, 1)]).expected_ratio == approx(integral, 1e-5)


def test_coverage_counts_points_matched_or_beaten_where_detection_needs_a_match():
    scores = Reference(FRONT).score([(10, 300), (14, 200)])
    assert (scores.coverage, scores.detection_ratio) == (2 / 3, 1 / 3)


def test_coverage_between_algorithms_is_the_mean_over_pairs_of_runs():
    front, run, corner = np.array(FRONT), np.array(RUN), np.array([(20, 100)])
    assert coverage([front], [run]) == 1
    assert coverage([run, corner], [front, corner]) == approx((1 / 3 + 0 + 1 / 3 + 1) / 4)


@pytest.mark.parametrize("front", [FRONT, [(7, 9)], [(7, 0)], [(0, 0)]])
def test_a_front_scores_perfectly_against_itself(front):
    scores = Reference(front).score(front)
    assert scores.detection_ratio == scores.coverage == 1
    assert scores.hypervolume_ratio == scores.expected_ratio == 1
    assert scores.d1 == scores.d2 == scores.igd_plus == scores.epsilon == 0


def test_duplicates_and_dominated_points_change_nothing(scores):
    assert Reference(FRONT).score([*RUN, *RUN, (19, 290)]) == scores


def test_without_a_range_shortfalls_are_relative_to_the_value():
    scores = Reference([(100, 0)]).score([(105, 0)])
    assert scores.d1 == approx(0.05)
    assert scores.hypervolume_ratio == approx(1.05 / 1.1)


def test_ratios_to_zero_are_undefined_and_the_rest_stays_finite():
    scores = asdict(Reference([(0, 0)]).score([(3, 4)]))
    assert scores.pop("expected_ratio") is scores.pop("epsilon_multiplicative") is None
    assert scores.pop("spacing") is None  # of one point
    assert all(map(isfinite, scores.values()))
    assert scores["hypervolume_ratio"] == 0


def test_three_objectives_have_every_indicator_but_the_expected_ratio():
    scores = Reference([(1, 2, 2), (2, 1, 1)]).score([(1, 2, 2)])
    one, other, both = 1.1 * 0.1 * 0.1, 0.1 * 1.1 * 1.1, 0.1**3
    assert scores.hypervolume_ratio == approx(one / (one + other - both))
    assert (scores.d1, scores.d2, scores.igd_plus) == approx((0.5, 1, hypot(1, 1) / 2))
    assert scores.expected_ratio is None


@given(st.sampled_from([2, 3]), st.integers(0, 2**32))
def test_covered_follows_the_definition(objectives, seed):
    points, by = np.random.default_rng(seed).integers(0, 5, (2, 6, objectives)).astype(float)
    expected = [any(all(other <= point) for other in by) for point in points]
    assert covered(points, by).tolist() == expected
