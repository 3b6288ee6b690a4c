"""``exactmo.optimize`` against exhaustive search."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactmo
from exactmo import InputError, Instance
from exactmo.run import state
from tests.doubles import values
from tests.support import (
    OBJECTIVES,
    ORDERED_PAIRS,
    exhaustive,
    instances,
    pareto,
    random_instance,
    values_of,
)

pairs = st.sampled_from(ORDERED_PAIRS)


@given(instances(), st.sampled_from(OBJECTIVES))
def test_one_objective_is_one_search_and_is_reported_alone(instance, name):
    front = exactmo.optimize(instance, name)
    (point,) = front
    assert point.values == min(exhaustive(instance, [name]))
    assert point.values == values_of(instance, point.sequence, [name])
    assert (front.complete, point.proven, front.objectives) == (True, True, (name,))
    assert front.stats["subproblems"] == 1


@given(instances(), pairs, st.sampled_from([(2, 1), (1, 0), (0, 3), ("0.25", "1.5"), (10**9, 1)]))
def test_a_weighted_optimum_is_exact_and_a_pareto_point(instance, names, weights):
    front = exactmo.optimize(instance, names, weights=weights)
    reached = exhaustive(instance, names)
    sums = {v: Decimal(weights[0]) * v[0] + Decimal(weights[1]) * v[1] for v in reached}
    assert front.complete
    assert front[0].values in pareto(reached)
    assert sums[front[0].values] == min(sums.values())
    assert front.stats["value"] == front.stats["lower_bound"] == min(sums.values())


@given(instances(), pairs, st.data())
def test_a_cap_is_inclusive_and_ties_are_settled(instance, names, data):
    reached = exhaustive(instance, names)
    cap = data.draw(st.sampled_from(pareto(reached)))[1] - data.draw(st.sampled_from([0, 1]))
    front = exactmo.optimize(instance, names[0], at_most={names[1]: cap})
    assert front.complete
    assert values(front) == sorted(value for value in reached if value[1] <= cap)[:1]


def test_decimal_weights_and_caps_are_in_the_users_units():
    # The two orders give (0.9, 0.35) and (1.1, 0.075).
    shop = Instance([[0.1, 0.4], [0.3, 0.4]], due=[0.95, 0.7], weights=[0.5, 1.75])
    names = ("makespan", "weighted-tardiness")
    first, second = (Decimal("0.9"), Decimal("0.35")), (Decimal("1.1"), Decimal("0.075"))
    assert values(exactmo.optimize(shop, names, weights="1.376,1")) == [first]
    assert values(exactmo.optimize(shop, names, weights=(1.374, 1))) == [second]
    assert values(exactmo.optimize(shop, "makespan", at_most="weighted-tardiness=0.35")) == [first]
    assert values(exactmo.optimize(shop, "makespan", at_most={names[1]: 0.34999})) == [second]
    assert values(exactmo.optimize(shop, "makespan", at_most="makespan=0.89")) == []


@pytest.mark.parametrize("weights", [(1, 0), (3, 2)])
def test_a_stop_at_every_possible_step_proves_nothing_false(monkeypatch, weights):
    instance, names = random_instance(4, 6, 3), ("total-tardiness", "makespan")
    reached = exhaustive(instance, names)
    least = min(weights[0] * a + weights[1] * b for a, b in reached)

    def should_stop(run):
        if next(countdown, None) is None:
            run.stop("counted out")
        return run.reason is not None

    monkeypatch.setattr(state.RunState, "should_stop", should_stop)
    for k in range(5000):
        countdown = iter(range(k))
        front = exactmo.optimize(instance, names, weights=weights, workers=1)
        assert front.stats["lower_bound"] <= least
        assert [point.proven for point in front] in ([], [front.complete])
        if front.complete:
            break
    assert k >= 3
    assert front.stats["value"] == least
    assert front[0].values in pareto(reached)


def test_a_checkpoint_of_the_front_answers_without_a_search(tmp_path):
    instance, names = random_instance(4, 6, 3), ("makespan", "total-tardiness")
    whole = exactmo.solve(instance, names, checkpoint=tmp_path / "run")
    cap = {names[1]: whole[-1].values[1]}
    front = exactmo.optimize(instance, names[0], at_most=cap, checkpoint=tmp_path / "run")
    assert (values(front), front.stats["searches"]) == (values(whole)[-1:], 0)


@pytest.mark.parametrize(
    ("minimize", "keywords", "message"),
    [
        ("speed", {}, "unknown objective"),
        ("makespan,total-flowtime", {}, "need weights"),
        ("makespan,total-flowtime", {"weights": "1"}, "one weight for each"),
        ("makespan,total-flowtime", {"weights": "1,-1"}, "not be negative"),
        ("makespan,total-flowtime", {"weights": "0,0"}, "above zero"),
        ("makespan,total-flowtime", {"weights": "1,x"}, "'x' is not a number"),
        ("makespan", {"at_most": "500"}, "OBJECTIVE=VALUE"),
        ("makespan", {"at_most": "total-flowtime=nan"}, "not a finite number"),
        ("makespan", {"at_most": "total-tardiness=5"}, "needs due dates"),
        ("makespan", {"at_most": ["total-flowtime=5", "max-tardiness=5"]}, "not 3"),
    ],
)
def test_bad_goals_are_refused(minimize, keywords, message):
    with pytest.raises(InputError, match=message):
        exactmo.optimize(Instance([[1, 2], [2, 1]]), minimize, **keywords)


def test_weights_go_by_name_and_a_cap_may_be_written_as_an_inequality():
    shop, pair = Instance([[5, 9], [9, 3], [4, 8], [1, 1]]), "makespan,total-flowtime"
    by_name = {"total-flowtime": 1, "makespan": 7}
    named = exactmo.optimize(shop, pair, weights=by_name, at_most="makespan<=30")
    plain = exactmo.optimize(shop, pair, weights="7,1", at_most="makespan=30")
    assert named.stats["value"] == plain.stats["value"]
    assert named.stats["at_most"] == plain.stats["at_most"]
    with pytest.raises(InputError, match="one weight for each"):
        exactmo.optimize(shop, pair, weights={"makespan": 1})
