"""choose follows Allouche's formulas, and on a complete front beats every schedule."""

import json
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactmo
from exactmo import ExactmoWarning, Front, InputError, Point
from exactmo.cli import main
from exactmo.core.front import Source
from tests.support import exhaustive, instances, pareto

PAIR = ("makespan", "total-tardiness")


def front_of(values, objectives=PAIR):
    points = tuple(Point(value, ((0,),), proven=True) for value in values)
    return Front(Source("shop", "x", 1, 1), objectives, "complete", points)


# The deviations from the ideal (100, 200) are (0, 100), (3, 60), (6, 45) and (10, 0).
FRONT = front_of([(100, 300), (103, 260), (106, 245), (110, 200)])


@pytest.mark.parametrize(
    ("keywords", "number", "distance"),
    [
        ({}, 2, 0.3 + 0.6),
        ({"weights": "1,1"}, 4, 10),
        ({"weights": {"total_tardiness": 1, "makespan": 20}}, 1, 100),
        ({"weights": "total-tardiness=1,makespan=20", "distance": "max"}, 2, 60),
        ({"weights": (1, 1.25), "normalize": True, "distance": "max"}, 3, 0.6),
        ({"distance": "euclidean"}, 2, 0.45**0.5),
    ],
)
def test_distances_worked_out_by_hand(keywords, number, distance):
    best = exactmo.choose(FRONT, **keywords).best
    assert (best.number, best.distance) == (number, pytest.approx(distance))


def test_satisfaction_worked_out_by_hand():
    """A deviation equal to the veto threshold is still accepted."""
    thresholds = {"makespan": ("2%", "6%", "6%"), "total-tardiness": (50, 90)}
    choice = exactmo.choose(FRONT, thresholds=thresholds, weights=(3, 1))
    assert [r.satisfactions for r in choice.ratings] == [(1, 0), (0.75, 0.75), (0, 1), (0, 1)]
    assert [r.satisfaction for r in choice.ratings] == [0.75, 0.75, 0.25, 0.25]
    assert [r.vetoed_by for r in choice.ratings] == [(), (), (), ("makespan",)]
    assert (choice.best.number, choice.best.deviations) == (2, (3, 60))


@given(instances(max_jobs=5, longest=(99,)), st.lists(st.integers(0, 150), min_size=6, max_size=6))
def test_the_choice_on_the_front_is_the_best_of_all_schedules(instance, numbers):
    reached = exhaustive(instance, PAIR)
    ideal = [min(column) for column in zip(*reached, strict=True)]
    limits = sorted(numbers[:3]), sorted(numbers[3:])

    def score(values):
        total = 0
        for value, best, (low, nil, veto), weight in zip(
            values, ideal, limits, (2, 1), strict=True
        ):
            if value - best > veto:
                return -1
            share = Fraction(max(0, nil - value + best), nil - low or 1)
            total += weight * (1 if value - best <= low else share)
        return total

    thresholds = dict(zip(PAIR, limits, strict=True))
    point = exactmo.choose(front_of(pareto(reached)), weights=(2, 1), thresholds=thresholds).point
    assert (score(point.values) if point else -1) == max(map(score, reached))


def test_a_maximised_objective_has_its_ideal_at_the_top():
    front = replace(front_of([(1, 9), (7, 7), (9, 1)], ("a", "b")), stats={"maximized": [0, 1]})
    choice = exactmo.choose(front)
    assert (choice.ideal, choice.point.values) == ((9, 9), (7, 7))


def test_an_unproven_front_of_three_objectives_gives_a_choice_and_a_warning():
    front = front_of([(1, 9, 5), (2, 2, 5), (9, 1, 5)], ("a", "b", "c"))
    with pytest.warns(ExactmoWarning, match="only the best among the points found"):
        assert exactmo.choose(replace(front, status="approximate")).best.number == 2


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"weights": "1"}, "--weights: give one for each"),
        ({"weights": "0,0"}, "above zero"),
        ({"weights": "1,x"}, "'x' is not a number"),
        ({"thresholds": ["makespan=5,2,9"]}, "makespan: thresholds must rise"),
        ({"thresholds": ["makespan=5"]}, "INDIFFERENCE,NIL,VETO"),
        ({"thresholds": ["cost=1,2,3"]}, "'cost' is no objective"),
        ({"thresholds": ["makespan=1,2", "makespan=1,2"]}, "named twice"),
        ({"thresholds": ["makespan=1,2"], "weights": "0,1"}, "weight above zero"),
        ({"distance": "l7"}, "unknown distance"),
    ],
)
def test_bad_preferences_are_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        exactmo.choose(FRONT, **keywords)


def test_an_optimum_is_not_taken_for_a_complete_front():
    optimum = exactmo.optimize(exactmo.Instance([[1, 2], [2, 1]]), "makespan")
    with pytest.raises(InputError, match="result of optimize"):
        exactmo.choose(optimum)


def test_the_command_shows_deviations_and_says_when_all_is_vetoed(tmp_path, capsys):
    exactmo.write(FRONT, tmp_path / "front.json")
    command = ["choose", str(tmp_path / "front.json"), "--thresholds", "makespan=2,6,6"]
    assert main([*command, "total-tardiness=50,90,99"]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["makespan", "103", "100", "3", "1", "2", "6", "6", "0.7500"] in rows

    command += ["--thresholds", "total-tardiness=0,10,20"]
    assert main(command) == 1
    assert "every point of this complete front is vetoed" in capsys.readouterr().out
    assert main([*command, "--format", "json"]) == 1
    assert json.loads(capsys.readouterr().out)["chosen"] is None
