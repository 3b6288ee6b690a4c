"""Deadlines, precedence, lags, downtime and the past, as an instance takes and times them."""

import random
from decimal import Decimal

import pytest

import exactmo
from exactmo import ExactmoWarning, InputError, Instance
from exactmo.flowshop.instance import changed
from exactmo.flowshop.objectives import Objective
from tests import stepper

TIMES = [[2, 3], [4, 1], [1, 1]]


def spans(instance, sequence):
    return [(each.start, each.end) for each in exactmo.evaluate(instance, sequence).operations]


def test_every_mix_agrees_with_the_minute_by_minute_run_and_keeps_under_its_ceilings():
    for seed, mix in enumerate(stepper.sample(3)):
        rng = random.Random(seed)
        size = rng.randint(1, 5), rng.randint(1, 4)
        instance = stepper.random_shop(seed, *size, mix, rng.choice([2, 9]))
        shop = instance.shop
        sequence = shop.frozen_first(rng.sample(range(shop.jobs), shop.jobs))
        run, timed = stepper.Run(instance, sequence), list(shop.timed(sequence))
        stays = {(each.job, s.machine): (s.start, s.end) for each in timed for s in each.stays}
        assert stays == {own: (run.starts[own], run.ends[own]) for own in run.starts}, (seed, mix)
        assert {each.job: each.end for each in timed} == run.done, (seed, mix)
        assert all(each.end <= by for each, by in zip(timed, shop.latest_ends, strict=True))
        values = stepper.all_values(instance, sequence)
        assert shop.allows(sequence) == (values is not None)
        for name, value in (values or {}).items():
            assert (value,) == shop.values(sequence, [Objective(name)])
            assert value <= shop.ceiling(Objective(name))


def test_operations_and_setups_pause_over_downtime():
    shop = Instance([[3], [2]], setups=[[0, 2], [0, 0]], downtime=[[(9, 10), (1, 3), (6, 8)]])
    first, second = exactmo.evaluate(shop, [0, 1]).operations
    assert (first.start, first.end) == (0, 5)
    assert (second.setup_start, second.setup_end, second.start, second.end) == (5, 9, 10, 12)
    assert exactmo.evaluate(shop, [0, 1]).values["total-setup"] == 2


def test_a_lag_holds_no_machine_and_a_last_one_delays_the_end():
    shop = Instance(TIMES[:2], lags=[[1.5, 10], [0, 0]])
    assert spans(shop, [0, 1]) == [(0, 2), (3.5, 6.5), (2, 6), (6.5, 7.5)]
    assert exactmo.evaluate(shop, [0, 1]).completions == (Decimal("16.5"), Decimal("7.5"))


def test_a_lag_runs_on_through_a_break_and_is_never_falsely_on_time():
    shop = Instance([[7, 1]], lags=[[4, 0]], breaks=[(8, 16)])
    assert spans(shop, [0]) == [(0, 7), (8, 9)]
    drying = Instance([[7]], [8], lags=[[4]], breaks=[(8, 16)])
    assert exactmo.evaluate(drying, [0]).values["tardy-jobs"] == 1


def test_what_has_begun_keeps_its_times_and_nothing_else_starts_before_now():
    fixed = [(1, 0, 1, 3), (1, 1, 4, None)]
    shop = Instance(TIMES, now=5, frozen=[1], fixed=fixed, downtime=[[], [(4.5, 6)]])
    assert spans(shop, [1, 2, 0])[:4] == [(1, 3), (4, 6.5), (5, 6), (6.5, 7.5)]
    with pytest.raises(InputError, match="J2 is frozen, so J1 cannot take its place"):
        exactmo.evaluate(shop, [0, 1, 2])


def test_a_sequence_that_breaks_rules_is_timed_and_says_which():
    shop = Instance(TIMES, deadlines=[None, 6, None], precedence=[(2, 0)], previous=[2, 1, 0])
    with pytest.warns(ExactmoWarning, match="breaks 2 rules"):
        schedule = exactmo.evaluate(shop, [0, 1, 2])
    assert schedule.broken_rules == ("J3 comes before J1", "J2 ends by 6")
    assert schedule.values["reordered-pairs"] == 3


def test_rules_that_say_nothing_change_neither_the_digest_nor_the_version():
    nothing = {"deadlines": [None] * 3, "precedence": [], "lags": [[0, None]] * 3, "now": 0}
    shop = Instance(TIMES, **nothing, downtime=[[(3, 3), (-5, 0)], None], frozen=[], fixed=[])
    assert shop.sha256 == Instance(TIMES).sha256 and exactmo.show(shop)["version"] == 1


def test_every_mix_survives_json_and_a_copy_and_csv_refuses_it(tmp_path):
    digests = set()
    for seed, mix in list(enumerate(stepper.MIXES))[::29]:
        shop = stepper.random_shop(seed, 4, 2, mix)
        exactmo.write(shop, tmp_path / "shop.json")
        assert exactmo.read(tmp_path / "shop.json").shop == changed(shop).shop == shop.shop
        assert exactmo.read(shop, variant=shop.variant) == shop
        digests.add(shop.sha256)
    assert len(digests) == len(stepper.MIXES[::29])
    with pytest.raises(InputError, match="cannot hold downtime"):
        exactmo.write(Instance(TIMES, downtime=[[(1, 2)], []]), tmp_path / "shop.csv")


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"deadlines": [1, 2]}, "deadlines must have 3 entries, not 2"),
        ({"deadlines": [1, "soon", 2]}, "deadline of job 2: 'soon' is not a number"),
        ({"precedence": [(0, 3)]}, "by its index, 0 to 2, not 3"),
        ({"precedence": [(0, True)]}, "by its index"),
        ({"precedence": [0, 1]}, "each entry of precedence must be a list"),
        ({"precedence": [(1, 1)]}, "before itself"),
        ({"lags": [[0, -1]] * 3}, "lag of job 1 on machine 2: -1 is negative"),
        ({"lags": [[1, 0]] * 3, "variant": "blocking"}, "takes no lags between machines"),
        ({"lags": [[1, 0]] * 3, "variant": "no-wait"}, "takes no lags between machines"),
        ({"lags": [[0, 1]], "times": [[1, None]]}, "a machine that it skips"),
        ({"downtime": [[(1, 2)], []], "variant": "no-wait"}, "takes no downtime"),
        ({"downtime": [[(5, 2)], []]}, "from 5 to 2 ends before it begins"),
        ({"downtime": [[(0, 2**53 - 1)], []]}, "must stay below 2\\^53"),
        ({"breaks": [(5, 2), (5, 3)]}, "at the same time"),
        ({"now": -1}, "negative"),
        ({"frozen": [1, 1]}, "more than once"),
        ({"fixed": [(0, 0, 0, 2)]}, "J1 on M1 belongs to a job that is not frozen"),
        ({"frozen": [0], "fixed": [(0, 0, 3, 2)]}, "ends before it starts"),
        ({"frozen": [0], "fixed": [(0, 0, 0, 2), (0, 1, 1, 4)]}, "last operation has ended"),
        ({"frozen": [0, 1], "fixed": [(1, 0, 1, 5)]}, "the job ahead of it has left"),
    ],
)
def test_a_bad_rule_is_refused(rules, message):
    with pytest.raises(InputError, match=message):
        Instance(**{"times": TIMES} | rules)
