"""Shops with rules on both backends, held against every sequence run minute by minute."""

import random
import zlib
from itertools import combinations

import pytest

import exactmo
from exactmo import Control, ExactmoWarning, InputError, Instance
from exactmo._native import WIDTHS
from exactmo.backends.cpsat.flowshop import CpSatFlowShop
from exactmo.cli import main
from exactmo.flowshop.conflicts import rules_of
from exactmo.flowshop.instance import changed
from exactmo.flowshop.objectives import Objective
from exactmo.heuristics.algorithms import ALGORITHMS
from exactmo.run.settings import Settings
from exactmo.solving.conflict import conflict
from tests import stepper
from tests.backends.native.tuning import (
    ANYTIME,
    CUTS,
    DEFAULT,
    ON_DEMAND,
    TABLES,
    backend_for,
    tuned,
    use,
)
from tests.support import random_instance

PRICES = tuned(CUTS, prices={"always": True})
PAIR = ("makespan", "total-flowtime")
EVERYTHING = ("release", "setups", "skips", *stepper.RULES)


def shop_for(mix, jobs):
    rng = random.Random(zlib.crc32("+".join(mix).encode()))
    return stepper.random_shop(rng.random(), jobs, rng.randint(1, 3), mix, rng.choice([3, 9])), rng


def check(backend, front, ties=True):
    found = backend.enumerate(backend.space(), Control()).solutions
    assert sorted(each.values for each in found) == sorted(front), backend.objectives
    assert all(each.decision in front[each.values] for each in found)
    if ties:
        lists = backend.ties(list(front), 200, Control(known=found))
        assert [sorted(each.decisions) for each in lists] == list(map(sorted, front.values()))


@pytest.mark.parametrize("mix", stepper.sample(), ids="+".join)
def test_the_native_front_and_its_ties_for_every_pair_of_objectives(mix):
    instance, rng = shop_for(mix, 5)
    names = stepper.objectives_of(instance)
    for chosen in [*combinations(names, 2), rng.sample(names, 3)]:
        tuning = rng.choice([ON_DEMAND, TABLES, TABLES, CUTS, PRICES, ANYTIME])
        backend = backend_for(instance, chosen, rng.choice(WIDTHS), tuning)
        check(backend, stepper.exhaustive_front(instance, chosen), ties=rng.random() < 0.3)


@pytest.mark.parametrize("mix", stepper.sample(53), ids="+".join)
def test_the_front_and_its_ties_on_cpsat(mix):
    instance, rng = shop_for(mix, 4)
    names = rng.sample(stepper.objectives_of(instance), 2)
    backend = CpSatFlowShop(instance.shop, tuple(map(Objective, names)))
    check(backend, stepper.exhaustive_front(instance, names))


@pytest.mark.parametrize("mix", stepper.sample(), ids="+".join)
def test_the_local_search_gives_true_values(mix):
    instance, rng = shop_for(mix, 9)
    names = rng.sample(stepper.objectives_of(instance), 3)
    front = exactmo.approximate(instance, names, evaluations=20_000, workers=1)
    assert front.points
    for point in front.points[:3]:
        values = stepper.all_values(instance, point.sequence)
        assert point.values == tuple(values[name] for name in names)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_each_heuristic_keeps_the_rules(algorithm):
    instance = stepper.random_shop(3, 7, 3, EVERYTHING)
    front = exactmo.approximate(instance, PAIR, algorithm=algorithm, evaluations=20_000)
    assert front.points and all(stepper.all_values(instance, p.sequence) for p in front)


def test_the_default_heuristic_finds_an_order_where_every_job_has_a_tight_deadline():
    instance = random_instance(0, 30, 5)
    ends = exactmo.evaluate(instance, random.Random(0).sample(range(30), 30)).completions
    instance = changed(instance, deadlines=ends)
    assert exactmo.approximate(instance, PAIR, evaluations=200_000).points


@pytest.mark.parametrize("method", ["ppm", "tpm", "epsilon"])
def test_other_methods_workers_and_checkpoints(method, tmp_path):
    instance, names = stepper.random_shop(5, 6, 3, EVERYTHING), ["makespan", "reordered-pairs"]
    options = {"method": method, "workers": 2, "checkpoint": tmp_path / "run"}
    exactmo.solve(instance, names, progress=lambda _: True, **options)
    front = exactmo.solve(instance, names, all_schedules=True, **options)
    found = {point.values: list(point.sequences) for point in front}
    assert front.complete and found == stepper.exhaustive_front(instance, names)


def too_tight(seed):
    """A shop with rules added until no sequence meets them."""
    rng = random.Random(seed)
    mix = rng.choice([mix for mix in stepper.MIXES if "deadlines" not in mix])
    instance = stepper.random_shop(seed, 4, 2, mix)
    while feasible := stepper.solutions(instance):
        job, other = rng.sample(range(4), 2)
        dates = list(instance.deadlines or [None] * 4)
        dates[job] = stepper.Run(instance, rng.choice(list(feasible))).done[job] - 1
        pairs = [*(instance.precedence or ()), (job, other)]
        instance = changed(instance, **rng.choice([{"deadlines": dates}, {"precedence": pairs}]))
    return instance


def with_only(instance, rules):
    dates = [
        by if (job, None) in rules else None for job, by in enumerate(instance.deadlines or ())
    ]
    pairs = [(rule.before, rule.job) for rule in rules if rule.before is not None]
    return changed(instance, deadlines=dates or None, precedence=pairs)


@pytest.mark.parametrize("seed", range(16))
def test_rules_that_cannot_hold_give_an_empty_front_and_an_irreducible_set(seed, monkeypatch):
    instance = too_tight(seed)
    use(monkeypatch, [DEFAULT, ANYTIME][seed % 2])
    with pytest.warns(ExactmoWarning, match="no sequence meets the rules"):
        front = exactmo.solve(instance, backend="cpsat" if seed % 5 == 0 else None, workers=1)
    assert front.complete and not front.points
    rules = conflict(instance, Settings.of({}))
    assert set(rules) <= set(rules_of(instance.shop))
    assert not stepper.solutions(with_only(instance, rules))
    assert all(stepper.solutions(with_only(instance, set(rules) - {rule})) for rule in rules)


def test_a_late_conflict_among_many_jobs_is_proven_and_named(tmp_path, capsys):
    instance = random_instance(0, 60, 4)
    release, dates = [0] * 60, [None] * 60
    for job in (7, 40):
        release[job], dates[job] = 2000, 2000 + sum(instance.times[job])
    dates[3] = 900
    path = tmp_path / "shop.json"
    exactmo.write(changed(instance, release=release, deadlines=dates, precedence=[(1, 2)]), path)
    for command in (["solve"], ["optimize", "--minimize", "makespan"]):
        assert main([*command, str(path), "--time-limit", "60"]) == 1
        said = " ".join(capsys.readouterr().err.split())
        assert "J8 ends by" in said and "J41 ends by" in said
        assert "J4 " not in said and "comes before" not in said


def test_a_claim_whose_sequence_breaks_a_rule_is_no_witness():
    instance = Instance([[1, 5], [5, 1]], precedence=[(1, 0)])
    certificate = exactmo.certify(instance, [(7, 13)], sequences=[["J1", "J2"]])
    assert certificate.verdict == "refuted"
    assert [claim.verdict for claim in certificate.claims] != ["optimal"]
    assert exactmo.certify(instance, [(11, 17)], sequences=[["J2", "J1"]]).verdict == "certified"


@pytest.mark.parametrize(
    ("options", "message"),
    [({"backend": "single-machine"}, "does not support deadlines"), ({"proof": "p"}, "deadlines")],
)
def test_what_does_not_obey_rules_refuses_them(options, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    instance = Instance([[1], [2]], [1, 2], deadlines=[None, 2])
    with pytest.raises(InputError, match=message):
        exactmo.solve(instance, ["total-flowtime", "max-tardiness"], **options)
