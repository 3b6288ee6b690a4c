"""Fronts of shops with parallel machines, against exhaustive search and the other backend."""

from itertools import combinations, permutations, product, starmap

import pytest

import exactmo
from exactmo import InputError
from exactmo._native import parallel as native
from exactmo.backends.parallel import backend as backend_module
from exactmo.backends.parallel.backend import ParallelBackend, _Search
from exactmo.backends.parallel.prices import Pricing
from exactmo.core.answers import Stopped
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.parallel import DECODINGS, decoded
from exactmo.heuristics.annealing import Annealer, costs_of, solutions_of
from tests.doubles import Saving
from tests.parallel.hybrid import (
    MIXES,
    OBJECTIVES,
    REORDERED,
    exhaustive_front,
    pareto,
    random_shop,
)

PAIRS = list(combinations(OBJECTIVES, 2))
STAGES = ([2, 1, 2], [2, 2, 2], [1, 3, 2])
SHOPS = [(seed, 4, STAGES[seed % 3], mix) for seed, mix in enumerate(MIXES * 2)]
SHOPS.append((99, 5, [2, 1, 2], ""))


def values(front):
    assert front.complete
    return [point.values for point in front]


def by_tree_alone(shop, names):
    """Annealing would find most of these points, and so hide one that the tree loses."""
    objectives = list(map(Objective, names))
    space, zeros = ParallelBackend(shop, objectives).space(), [0] * len(names)
    tree = native.Tree(shop, costs_of(shop, objectives), space.lower, space.upper, zeros, 2**20)
    assert tree.run(10**9)
    return pareto(each.values for each in solutions_of(tree, shop, objectives, range(len(names))))


@pytest.mark.parametrize("shop", list(starmap(random_shop, SHOPS)))
def test_the_tree_finds_the_front_of_every_pair(shop):
    with_pairs = [(name, REORDERED) for name in OBJECTIVES if shop.previous]
    for names in (*PAIRS, OBJECTIVES[:3], *with_pairs):
        assert by_tree_alone(shop.shop, names) == exhaustive_front(shop, names)


@pytest.mark.parametrize("at", range(len(MIXES)))
@pytest.mark.parametrize("backend", ["native", "cpsat"])
def test_each_backend_takes_each_mix(backend, at):
    shop, names = random_shop(*SHOPS[at]), PAIRS[3 * at % len(PAIRS)]
    names = (names[0], REORDERED) if shop.previous else names
    front = exactmo.solve(shop, names, backend=backend, workers=1)
    assert values(front) == exhaustive_front(shop, names)


@pytest.mark.parametrize("method", ["ppm", "tpm", "improved-tpm", "epsilon"])
def test_each_method_and_its_checkpoint(method, tmp_path):
    shop, names = random_shop(*SHOPS[-1]), ("makespan", "weighted-tardiness")
    for _ in range(2):
        front = exactmo.solve(shop, names, method=method, workers=2, checkpoint=tmp_path / "run")
        assert values(front) == exhaustive_front(shop, names)
    for point in front:
        assert exactmo.evaluate(shop, point).values[names[1]] == point.values[1]


@pytest.mark.parametrize("shop", list(starmap(random_shop, SHOPS[: len(MIXES)])))
def test_no_price_cut_excludes_a_schedule(shop):
    names = ("makespan", "weighted-tardiness", "total-flowtime")
    objectives, front = list(map(Objective, names)), exhaustive_front(shop, names)
    space = ParallelBackend(shop.shop, objectives).space()
    pricing = Pricing(shop.shop, costs_of(shop.shop, objectives), space, space.lower[0])
    cuts = [cut for cut, _ in zip(pricing.cuts(lambda: front), range(9), strict=False)]
    assert any(cut.level > 0 for cut in cuts)
    assert not any(cut.excludes(point) for cut in cuts for point in front)


@pytest.mark.parametrize("at", [0, 6, 8, 10, 11])
def test_the_tree_goes_on_from_a_snapshot_after_every_step(at, monkeypatch):
    monkeypatch.setattr(Annealer, "rounds", lambda *_: iter(()))
    monkeypatch.setattr(_Search, "_prices", lambda _: iter(()))
    monkeypatch.setattr(backend_module, "_nodes_per_step", lambda _: 7)
    monkeypatch.setattr(_Search, "_take_turns", lambda _, engines: next(engines[1].steps))
    shop = random_shop(*SHOPS[at])
    names = ("total-flowtime", REORDERED if shop.previous else "max-tardiness")
    backend, control = ParallelBackend(shop.shop, list(map(Objective, names))), Saving()
    while isinstance(answer := backend.enumerate(backend.space(), control), Stopped):
        control.known = answer.incumbents
    assert control.snapshot
    assert sorted(each.values for each in answer.solutions) == exhaustive_front(shop, names)


def test_the_least_makespan_is_found_from_either_end(monkeypatch):
    monkeypatch.setattr(Annealer, "rounds", lambda *_: iter(()))
    for mirrored, seed in product((False, True), range(6)):
        monkeypatch.setattr(
            _Search, "_directions", lambda search, only=mirrored: [only and search._axes == [0]]
        )
        shop = random_shop(seed, 4, STAGES[seed % 3], "zeros skips")
        assert (
            values(exactmo.optimize(shop, "makespan"))[0][:1]
            == exhaustive_front(shop, ["makespan"])[0]
        )


def test_no_decoding_of_any_sequence_reaches_the_optimum():
    shop = exactmo.Instance([[3, 2, 5], [2, 8, 8], [8, 7, 4], [2, 8, 1]], parallel=[2, 2, 2])
    schedules = (
        decoded(shop.shop, order, rule)
        for order in permutations(range(shop.jobs))
        for rule in DECODINGS
    )
    assert min(shop.shop.values(each, [Objective.MAKESPAN]) for each in schedules) == (21,)
    assert values(exactmo.optimize(shop, "makespan"))[0][0] == 19


@pytest.mark.parametrize(
    ("call", "options", "message"),
    [
        (
            exactmo.solve,
            {"objectives": "makespan,total-setup"},
            "total-setup with parallel machines",
        ),
        (exactmo.solve, {"all_schedules": True}, "of a shop with parallel machines$"),
        (exactmo.approximate, {"algorithm": "pils"}, "does not support parallel machines"),
    ],
)
def test_the_rest_is_refused_by_name(call, options, message):
    with pytest.raises(InputError, match=message):
        call(random_shop(0, 3, [2, 1], "setups"), **options)


def test_deadlines_that_cannot_all_hold_are_named():
    shop = exactmo.Instance([[5, 1]] * 4, parallel=[2, 1], deadlines=[8, 8, 50, 8])
    with pytest.warns(
        exactmo.ExactmoWarning, match="hold: J1 ends by 8; J2 ends by 8; J4 ends by 8$"
    ):
        assert values(exactmo.solve(shop)) == []


def test_a_heuristic_run_is_repeatable_and_is_certified(tmp_path):
    shop = random_shop(*SHOPS[-1])
    one, other = (exactmo.approximate(shop, evaluations=20_000, seed=3) for _ in range(2))
    assert (one.points, one.stats["evaluations"]) == (other.points, 20_000)
    for name in ("run.json", "run.csv"):
        exactmo.write(one, tmp_path / name)
        assert exactmo.certify(shop, tmp_path / name).verdict == "certified"
