"""The checker's price cuts, release dates and skips, against exhaustive search."""

import random
from collections import Counter
from itertools import combinations_with_replacement, permutations

import pytest

import exactmo
from exactmo.flowshop.instance import changed
from tests.backends.native.tuning import tuned, use
from tests.proofs.claims import (
    COVERED,
    MIXES,
    NOT_PROVEN,
    PROVEN,
    checked,
    copied,
    falsify,
    is_true,
    refusals,
    written,
)
from tests.simulator import exhaustive_front, random_shop

MAXIMA = ("makespan", "max-tardiness")
SUMS = [name for name in COVERED if name not in MAXIMA]
PAIRS = [pair for pair in permutations(COVERED, 2) if set(pair) != set(MAXIMA)]


@pytest.fixture(autouse=True)
def many_prices(monkeypatch):
    quick = {"root_knots": (40,), "root_iterations": 10, "iterations": 30}
    use(monkeypatch, tuned(cuts={"budget": 100}, prices={"always": True, **quick}))


def nothing_under(pair, caps, cuts, layers):
    """The claim that no schedule keeps to these caps."""
    claim = {"claim": "optimum", "gap": 0, "weights": [1, 0], "at_most": caps, "points": []}
    hints = {"makespan_floor": 0, "cuts": cuts, "layers": layers}
    return {"format": "exactmo-proof", "version": 2, "objectives": pair, "hints": hints} | claim


def assert_each_point_is_found(shop, pair, hints):
    """A cut that is too strong by one would lose a point on which the caps end."""
    for first, second in exhaustive_front(shop, pair):
        why = f"the claim is false: a schedule has {pair[0]} {first} and {pair[1]} {second}"
        proof = nothing_under(pair, [first, second], *hints([first, second]))
        assert checked(shop, proof)[:2] == (NOT_PROVEN, why), proof


@pytest.mark.parametrize("pair", PAIRS, ids=",".join)
def test_the_prices_that_are_written_lose_no_point(pair, tmp_path):
    rng = random.Random(str(pair))
    for mix in MIXES:
        longest = rng.choice([2, 9, 99, 10**6, 10**9])
        shop = random_shop(rng.random(), rng.randint(3, 5), rng.randint(1, 4), mix, longest)
        proof = written(exactmo.solve, shop, pair, folder=tmp_path)
        assert is_true(shop, proof) and checked(shop, proof)[0] == PROVEN
        hints = proof["hints"]["cuts"], proof["hints"]["layers"]
        assert_each_point_is_found(shop, pair, lambda _, hints=hints: hints)


@pytest.mark.parametrize("mix", MIXES, ids=str)
def test_any_prices_lose_no_point(mix):
    """With steps longer than any job, and prices that end early or after the horizon."""
    rng = random.Random(str(mix))
    for _ in range(150):
        pair, longest = rng.choice(PAIRS), rng.choice([1, 3, 20, 10**6])
        shop = random_shop(rng.random(), rng.randint(2, 4), rng.randint(1, 3), mix, longest)
        if shop.release and rng.random() < 0.3:
            shop = changed(shop, release=[*shop.release[1:], 20 * longest])

        def hints(caps, pair=pair, shop=shop):
            cuts = [random_cut(rng, shop, pair, caps) for _ in range(12)]
            return cuts, [list(range(12))] * shop.jobs

        assert_each_point_is_found(shop, pair, hints)


def random_cut(rng, shop, pair, caps):
    span = max(1, max(map(max, shop.shop.times)))
    steps, top = rng.randint(0, 12), rng.choice([1, 4, 30])
    return {
        "weights": [0 if name in MAXIMA else rng.choice([0, 1, 3]) for name in pair],
        "caps": [rng.choice([cap, cap, None, max(0, cap - 1)]) for cap in caps],
        "start": rng.choice([0, rng.randint(0, shop.shop.horizon)]),
        "step": rng.randint(1, rng.choice([span // 3 + 1, 3 * span])),
        "prices": [[rng.randint(0, top) for _ in range(steps)] for _ in range(shop.machines)],
    }


def test_the_cheapest_route_is_that_of_trying_every_start():
    """Two jobs that take no time frame a third: one is never late, and the other always is."""
    rng, pair = random.Random(0), ["tardy-jobs", "makespan"]
    for _ in range(300):
        times, release = [rng.randint(1, 4), rng.randint(0, 4)], rng.randint(0, 3)
        due = release + sum(times) + rng.randint(0, 6)
        rows = [[0, None, None], [0, None, None], [None, *times]]
        shop = exactmo.Instance(rows, [None, -1, due], release=[0, 0, release])
        start, step, steps = rng.randint(0, 2), rng.randint(1, 5), rng.randint(1, 5)
        prices = [[rng.randint(0, 9) for _ in range(steps)] for _ in times]
        units = [row[:1] * start + [price for price in row for _ in range(step)] for row in prices]
        horizon = release + max(times) + sum(times)
        paid = {True: [], False: []}  # for each route, by whether it is on time
        for first, second in combinations_with_replacement(range(horizon + 1), 2):
            middle, end = release + first + times[0], release + second + sum(times)
            if end <= horizon:
                time_used = units[0][middle - times[0] : middle] + units[1][end - times[1] : end]
                paid[end <= due].append(sum(time_used))
        total = sum(map(sum, units))
        total_after = sum(units[0][release + times[0] :] + units[1][release + sum(times) :])
        for weight in range(max(0, total - min(paid[True]) - 1), total - min(paid[True]) + 2):
            cheapest = min(paid[True] + [each + weight for each in paid[False]])
            kept = (weight + cheapest <= total) + (weight <= total_after)  # after job 0, and job 2
            cut = {"weights": [weight, 0], "caps": [None, None], "start": start, "step": step}
            cuts = [
                cut | {"prices": [[0] * steps, *prices]},
                cut | {"weights": [1, 0], "prices": [[]] * 3},
            ]
            proof = nothing_under(pair, [0, None], cuts, [[0], [1], [1]])
            assert checked(shop, proof)[::2] == (PROVEN, kept)


def test_jobs_that_differ_only_in_release_or_route_are_no_twins():
    rng, pair = random.Random(0), ["total-flowtime", "makespan"]
    for _ in range(100):
        times = [rng.choice([[0, 2, 1], [None, 2, 1], [3, 0, 1], [3, None, 1]]) for _ in range(4)]
        shop = exactmo.Instance(times, release=[rng.choice([0, 0, 0, 2]) for _ in times])
        assert_each_point_is_found(shop, pair, lambda _: ([], [[]] * 4))


def mutate(rng, hints):
    """Mostly so that a cut stays well formed and, if it were believed, would prune more."""
    cut, kind = rng.choice([each for each in hints["cuts"] if "prices" in each]), rng.randrange(9)
    row, objective = rng.choice(cut["prices"]), rng.randrange(2)
    if kind == 0 and row:
        row[rng.randrange(len(row))] += rng.choice([1, -1]) * 10 ** rng.randrange(19)
    elif kind == 1:
        factor = rng.choice([-1, 0, 2, 2**20, 2**45])
        cut["prices"] = [[factor * price for price in row] for row in cut["prices"]]
    elif kind == 2:
        cut["weights"][objective] = rng.choice([0, 1, cut["weights"][objective] // 2, 2**40])
    elif kind == 3:
        cut["caps"][objective] = rng.choice([None, 0, (cut["caps"][objective] or 200) - 1])
    elif kind == 4:
        cut["start"] += rng.choice([-1, 1, 40, 400])
    elif kind == 5:
        cut["step"] = rng.choice([1, cut["step"] + 1, 50 * cut["step"], 2**55])
    elif kind == 6:
        keep = rng.randint(0, len(row))
        cut["prices"] = [row[:keep] + [999] * rng.choice([0, 0, 200]) for row in cut["prices"]]
    elif kind == 7:
        hints["layers"] = [list(range(len(hints["cuts"])))] * len(hints["layers"])
    else:
        hints["makespan_floor"] += rng.choice([1, 5, 100])


@pytest.mark.parametrize("mix", MIXES, ids=str)
@pytest.mark.parametrize("name", SUMS)
def test_no_forged_prices_prove_a_false_claim(name, mix, tmp_path):
    rng, reasons = random.Random(name + str(mix)), Counter()
    while reasons.total() < 250:
        pair = rng.choice([pair for pair in PAIRS if name in pair])
        shop = random_shop(rng.random(), 5, 3, mix, 30)
        shop = changed(shop, due=[date // 2 for date in shop.due])
        proof = written(exactmo.solve, shop, pair, folder=tmp_path)
        for _ in range(10 * any("prices" in cut for cut in proof["hints"]["cuts"])):
            false = copied(proof) | {"gap": rng.choice([0, 0, 0.001])}
            other = falsify(rng, shop, false) if rng.random() < 0.9 else shop
            if not is_true(other, false):
                reasons.update(refusals(rng, other, false, mutate))
    assert reasons["the claim is false"] > 25  # these got as far as the search


def test_a_flow_cut_is_refused_where_jobs_skip():
    shop = random_shop(1, 5, 3, ())
    flow = {"weights": [1, 0], "positions": [[1, 0, 0, 1, 0, 0]]}
    proof = nothing_under(COVERED[1::-1], [0, 0], [flow], [[], [], [], [0], []])
    assert checked(shop, proof)[0] == PROVEN
    skipping = changed(shop, times=[[None, 1, 1], *shop.times[1:]])
    why = "cut 0: flows do not hold where jobs skip machines"
    assert checked(skipping, proof)[:2] == (NOT_PROVEN, why)


@pytest.mark.parametrize("unit", [1, 3600])
def test_prices_prove_a_gap_on_many_jobs_in_any_unit(unit, tmp_path, monkeypatch):
    use(monkeypatch, tuned(prices={"root_knots": (100,)}))
    shop = exactmo.generate(jobs=30, machines=4, max_weight=10, skip_chance=0.2, max_release=300)
    times = [
        [time and unit * time + job % unit for time in row] for job, row in enumerate(shop.times)
    ]
    shop = changed(shop, times=times, release=[unit * date for date in shop.release])
    proof = written(exactmo.optimize, shop, "weighted-flowtime", gap="15%", folder=tmp_path)
    verdict, _, labels = checked(shop, proof)
    assert (verdict, proof["gap"]) == (PROVEN, 0.15) and labels < 5000
