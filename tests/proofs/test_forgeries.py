"""The checker against exhaustive search: it accepts no false claim, whatever else the file says."""

import json
import random
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactmo
from exactmo import Instance
from exactmo._native.proofs import check
from tests.backends.native.tuning import (
    tuned,
    use,
)
from tests.proofs.claims import (
    COVERED,
    EXTREMES,
    MIXES,
    NOT_PROVEN,
    PROVEN,
    UNREADABLE,
    checked,
    copied,
    falsify,
    is_true,
    point_of,
    refusals,
    written,
)
from tests.simulator import exhaustive, exhaustive_front, shops
from tests.support import ORDERED_PAIRS, ROOT, instances, pareto, random_instance


@pytest.fixture(autouse=True)
def many_cuts(monkeypatch):
    use(monkeypatch, tuned(cuts={"budget": 100}))


def mutate(rng, hints):
    """Mostly so that a cut stays well formed and, if it were believed, would prune more."""
    cut, kind = rng.choice(hints["cuts"] or [None]), rng.randrange(7)
    if kind == 0 or cut is None:
        hints["makespan_floor"] += rng.choice([1, 5, 100])
    elif kind == 1:
        rng.choice(cut["positions"])[-1] += rng.choice([1, -1]) * 10 ** rng.randrange(19)
    elif kind == 2:
        cut["weights"][rng.randrange(2)] //= rng.choice([2, 100, 10**9])
    elif kind == 3:
        factor = rng.choice([2, 3, 2**20, 2**45])
        cut["positions"] = [[factor * number for number in row] for row in cut["positions"]]
    elif kind == 4:
        row = rng.choice(cut["positions"])
        row[rng.randrange(len(row))] += rng.choice([1, -1, 1000, -1000])
    elif kind == 5:
        rng.choice(hints["layers"]).append(rng.randrange(len(hints["cuts"])))
    else:
        cut["positions"] = cut["positions"][1:] or cut["positions"] * 2


@pytest.mark.parametrize("pair", ORDERED_PAIRS, ids=",".join)
def test_no_forgery_is_accepted(pair, tmp_path):
    rng = random.Random(str(pair))
    instance = random_instance(rng.randrange(1000), 5, 3)
    instance = Instance(instance.times, [date // 2 for date in instance.due], instance.weights)
    front = written(exactmo.solve, instance, pair, folder=tmp_path)
    weights = rng.choice([(1, 0), (0, 1), (3, 1)])
    optimum = written(exactmo.optimize, instance, pair, weights=weights, folder=tmp_path)
    reasons = Counter()
    while reasons.total() < 200:
        false = copied(rng.choice([front, optimum]))
        false["gap"] = rng.choice([0, 0, 0.001])
        shop = falsify(rng, instance, false)
        if not is_true(shop, false):
            reasons.update(refusals(rng, shop, false, mutate))
    assert reasons["the claim is false"] > 20  # these got as far as the search


@pytest.mark.parametrize("pair", ORDERED_PAIRS, ids=",".join)
@settings(max_examples=6)
@given(instance=instances())
def test_caps_that_end_on_a_pareto_point_are_not_infeasible(pair, instance, tmp_path):
    """A cut or a line that is too strong by one would lose that point."""
    proof = written(exactmo.solve, instance, pair, folder=tmp_path)
    assert checked(instance, proof)[0] == PROVEN
    proof |= {"claim": "optimum", "weights": [1, 0], "points": []}
    for first, second in exhaustive_front(instance, pair):
        why = f"the claim is false: a schedule has {pair[0]} {first} and {pair[1]} {second}"
        assert checked(instance, proof | {"at_most": [first, second]})[:2] == (NOT_PROVEN, why)
        for caps in ([first - 1, second], [first, second - 1]):
            assert checked(instance, proof | {"at_most": caps})[0] == PROVEN


@settings(max_examples=250)
@given(instance=shops(MIXES, longest=(2, 99, 10**6)), seed=st.integers(0, 2**32))
def test_the_verdict_on_any_claim_is_the_truth(instance, seed):
    rng = random.Random(seed)
    names = rng.sample(COVERED, rng.choice([1, 2, 2]))
    reached = exhaustive(instance, names)
    best = pareto(reached) if names[1:] else [min(reached)]
    hints = {"makespan_floor": 0, "cuts": [], "layers": [[]] * instance.jobs}
    for claim in ["front", "optimum", "optimum"] * 2 if names[1:] else ["optimum"] * 4:
        pool = sorted({*best, rng.choice(list(reached))})
        chosen = [v for v in pool if rng.random() < 0.8] if claim == "front" else [rng.choice(pool)]
        proof = {
            "format": "exactmo-proof",
            "version": 1,
            "objectives": names,
            "claim": claim,
            "gap": rng.choice([0, 0, 0.02, 0.25]),
            "weights": [rng.choice([0, 1, 2.5]) for _ in names],
            "at_most": [rng.choice([None, value]) for value in rng.choice(list(reached))],
            "points": [point_of(instance, names, reached[values][0]) for values in chosen],
            "hints": hints,
        }
        assert checked(instance, proof)[0] == (PROVEN if is_true(instance, proof) else NOT_PROVEN)


@given(instance=shops(MIXES, max_jobs=5))
def test_the_makespan_floor_may_reach_the_least_makespan_and_no_further(instance, tmp_path):
    proof = written(exactmo.optimize, instance, "makespan", folder=tmp_path)
    assert (proof["hints"]["makespan_floor"],) == min(exhaustive(instance, ["makespan"]))
    assert checked(instance, proof)[0] == PROVEN
    proof["hints"]["makespan_floor"] += 1
    verdict, why, _ = checked(instance, proof)
    assert verdict == NOT_PROVEN and why.startswith("the makespan floor")


def on_two_jobs(due=(3, 4), **claim):
    """The order 0, 1 ends the jobs at 3.5 and 7.5; the order 1, 0 at 6.5 and 5."""
    shop = {"times": [[2.5, 1], [3, 2]], "due": due}
    hints = {"makespan_floor": 0, "cuts": [], "layers": [[], []]}
    proof = {"format": "exactmo-proof", "version": 1, "gap": 0, "points": [], "hints": hints}
    proof |= {"objectives": ["makespan", "total-tardiness"], "claim": "optimum", "weights": [1, 0]}
    return check(json.dumps(shop).encode(), json.dumps(proof | claim).encode(), lambda *_: None)[:2]


@pytest.mark.parametrize("claim", ["front", "optimum"])
def test_an_objective_is_named_once(claim):
    """A reader that keeps the last cap of a name would take this for "no makespan is 1000"."""
    verdict = on_two_jobs(objectives=["makespan"] * 2, at_most=[1, 1000], claim=claim)
    assert verdict == (NOT_PROVEN, "the proof: an objective is named twice")


def test_the_checker_states_what_is_proven():
    points = [
        {"values": [6.5, 4.5], "sequences": [[1, 0]]},
        {"values": [7.5, 4], "sequences": [[0, 1]]},
    ]
    first, second = (
        "\n  makespan 6.5 and total-tardiness 4.5",
        "\n  makespan 7.5 and total-tardiness 4",
    )
    for claim, words in [
        ({"claim": "front", "points": points}, f"the complete Pareto front is{first}{second}"),
        (
            {"claim": "front", "points": points[1:], "gap": 0.910000001},
            f"each Pareto point has one of these within a gap of 91.0000001% of it{second}",
        ),
        (
            {"at_most": [1000, -0.5]},
            "there is no schedule with makespan 1000 or less and total-tardiness -0.5 or less",
        ),
        (
            {"at_most": [None, 4], "points": points[1:]},
            "of all schedules with total-tardiness 4 or less, this one is Pareto optimal and has "
            f"the least 1 * makespan + 0 * total-tardiness{second}",
        ),
        (
            {"at_most": [None, None], "weights": [0.25, 20], "gap": 0.5, "points": points[:1]},
            "of all schedules, this one is within a gap of 50% of the least "
            f"0.25 * makespan + 20 * total-tardiness{first}",
        ),
    ]:
        assert on_two_jobs(**claim) == (PROVEN, words)


def test_a_job_without_a_due_date_is_never_late():
    assert on_two_jobs([None, 4], at_most=[None, 0.9])[0] == PROVEN
    why = "the claim is false: a schedule has makespan 6.5 and total-tardiness 1"
    assert on_two_jobs([None, 4], at_most=[None, 1]) == (NOT_PROVEN, why)


@pytest.mark.parametrize(
    "fields",
    [{"deadlines": None}, {"version": 3}, {"format": "exactmo-front"}, {"setups": []}],
    ids=str,
)
def test_an_instance_with_anything_unknown_is_refused(fields):
    shop, proof = (ROOT / "tests" / "samples" / f"proof-v2{end}.json" for end in ("-shop", ""))
    changed = json.dumps(json.loads(shop.read_text()) | fields).encode()
    verdict, why, _ = check(changed, proof.read_bytes(), lambda *_: None)
    assert verdict == NOT_PROVEN and "does not cover" in why and f'"{next(iter(fields))}"' in why


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_garbled_files_get_a_verdict_and_no_crash(version):
    """``scripts/sanitize`` runs this under the sanitizers."""
    rng, verdicts = random.Random(0), Counter()
    shop, proof = (ROOT / f"tests/samples/proof-{version}{end}.json" for end in ("-shop", ""))
    sound = [shop.read_bytes(), proof.read_bytes()]
    pieces = [*b'[ ] { } " \\ , : - . e 0 9 null true \x00 \xff'.split(), b"", b"[" * 5000]
    pieces += [str(number).encode() for number in EXTREMES] + [b"0." + b"0" * 200 + b"1"]
    for _ in range(5000):
        texts, which = list(sound), rng.random() < 0.7
        for _ in range(rng.randint(1, 3)):
            text = texts[which]
            at = rng.randrange(len(text) + 1)
            rest = text[at + rng.choice([0, 0, 1, 1, 1, 1, 4, 40, len(text)]) :]
            texts[which] = text[:at] + rng.choice(pieces) + rest
        verdicts[check(*texts, lambda *_: None)[0]] += 1
    assert set(verdicts) == {PROVEN, NOT_PROVEN, UNREADABLE}
