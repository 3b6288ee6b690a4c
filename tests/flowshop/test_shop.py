"""Release dates, setups, skips, blocking and no-wait, by hand and against the simulator."""

import random
from decimal import Decimal

import pytest

import exactmo
from exactmo import InputError, Instance
from exactmo.flowshop.objectives import Objective
from tests import simulator

TIMES = [[1, 5, 1], [1, 1, 1], [4, 1, 1]]
SETUPS = [[1, 2, 0], [0, 7, 3], [0, 0, 7]]


@pytest.mark.parametrize(
    ("instance", "completions"),
    [
        (Instance(TIMES), (7, 8, 9)),
        (Instance(TIMES, variant="blocking"), (7, 8, 12)),
        (Instance([[1, 1, 5], [1, 1, 1], [4, 1, 1]], variant="blocking"), (7, 8, 9)),
        (Instance([[1, 1, 5], [1, 1, 1], [4, 1, 1]], variant="no-wait"), (7, 8, 12)),
        (Instance(TIMES, release=[2, 0, 9]), (9, 10, 15)),
        (Instance(TIMES, setups=SETUPS), (8, 11, 15)),
        (Instance([[1, 5], [1, 0]]), (6, 6)),
        (Instance([[1, 5], [1, None]]), (6, 2)),
        (Instance([[1, 1], [1, None], [1, 1]], setups=[[[0] * 3] * 3, SETUPS]), (2, 2, 4)),
    ],
)
def test_schedules_worked_out_by_hand(instance, completions):
    assert exactmo.evaluate(instance, range(instance.jobs)).completions == completions


@pytest.mark.parametrize("mix", simulator.MIXES, ids="+".join)
def test_every_mix_agrees_with_the_simulator_and_keeps_under_its_ceilings(mix):
    for seed in range(30):
        rng = random.Random(seed)
        size = rng.randint(1, 6), rng.randint(1, 4)
        instance = simulator.random_shop(seed, *size, mix, rng.choice([1, 3, 99]))
        shop, sequence = instance.shop, rng.sample(range(instance.jobs), instance.jobs)
        values = dict(zip(Objective, shop.values(sequence, Objective), strict=True))
        assert values.pop(Objective.REORDERED_PAIRS) == values.pop(Objective.ENERGY) == 0
        assert values == simulator.all_values(instance, sequence)
        assert all(value <= shop.ceiling(name) for name, value in values.items())
        assert simulator.simulate(instance, sequence) == {
            (job, stay.machine): (stay.start, stay.left, stay.ready - stay.free)
            for job, stays in zip(sequence, shop.timetable(sequence), strict=True)
            for stay in stays
        }


def test_decimals_anywhere_set_the_scale_of_every_time_but_not_of_a_count():
    instance = Instance([[1, None], [2, 1]], [1, 9], release=[0.5, 0], setups=[[0.25, 1], [0, 0]])
    values = exactmo.evaluate(instance, [0, 1]).values
    assert (values["makespan"], values["total-flowtime"]) == (Decimal("5.5"), Decimal("6.5"))
    assert (values["total-setup"], values["tardy-jobs"]) == (Decimal("1.25"), 1)


def test_the_digest_tells_all_shops_apart():
    shops = [simulator.random_shop(1, 4, 3, mix) for mix in simulator.MIXES]
    shops += [Instance([[1, 0]]), Instance([[1, None]])]
    assert len({shop.sha256 for shop in shops}) == len(set(shops)) == len(shops)
    assert Instance(TIMES, setups=SETUPS).sha256 == Instance(TIMES, setups=[SETUPS] * 3).sha256


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"times": [[1, 2], [None, None]]}, "job 2 skips every machine"),
        ({"release": [0, -1, 0]}, "release date of job 2: -1 is negative"),
        ({"variant": "nowhere"}, "buffered, blocking, no-wait, not 'nowhere'"),
        ({"setups": [SETUPS] * 2}, "setups for 2 machines, but times for 3"),
        ({"setups": SETUPS[:2]}, "2 rows for 3 jobs"),
        ({"setups": [[0, 0, 0], [0, 0], [0, 0, 0]]}, "2 setups after job 2, for 3 jobs"),
        ({"setups": [SETUPS, SETUPS, [[0, 0, -1]] * 3]}, "machine 3: setup from job 1 to job 3"),
        ({"setups": [[2**52] * 3] * 3}, "below 2\\^53"),
        ({"times": [[1]] * 3000, "setups": [[0]]}, "past the limit of 5,000,000 setups"),
    ],
)
def test_faults_are_named(keywords, message):
    with pytest.raises(InputError, match=message):
        Instance(**{"times": TIMES} | keywords)
