"""Parts and snapshots hold only prefixes, from which a real shop's larger labels must come back."""

import random
from functools import partial

import pytest

import exactmo
from exactmo.backends.native.selection import Selection
from tests.doubles import assert_honest, values
from tests.run.test_work_sharing import cluster, eager_saves, stop_and_go
from tests.simulator import MIXES, exhaustive, exhaustive_front, pairs_of, random_shop

__all__ = ["cluster", "eager_saves"]  # fixtures

ROUNDS = 1  # of random shops for each mix
SOME_MIXES = [mix for mix in MIXES if len(mix) in (1, 4) or mix == ("setups", "skips")]


@pytest.mark.usefixtures("eager_saves")
@pytest.mark.parametrize("mix", SOME_MIXES, ids="+".join)
def test_parts_that_are_split_lost_and_stored_give_the_front(cluster, tmp_path, mix):
    for seed in range(ROUNDS):
        rng = random.Random(f"{mix} {seed}")
        instance = random_shop(rng.random(), 5, 3, mix)
        pair = rng.choice(pairs_of(instance))
        front = list(exhaustive_front(instance, pair))
        call = partial(exactmo.solve, instance, pair)
        assert values(stop_and_go(call, tmp_path / f"{seed}", cluster, seed, front)) == front
        near = call(gap="5%", **cluster(seed))
        assert near.stats["parts"] > 0 or len(front) == 1
        assert_honest(near, exhaustive(instance, pair))


@pytest.mark.usefixtures("eager_saves")
def test_the_tree_of_tours_in_parts(cluster, monkeypatch, tmp_path):
    instance = random_shop(3, 14, 8, ["no-wait"])
    front = values(exactmo.solve(instance, ("makespan", "total-flowtime"), workers=1))
    monkeypatch.setattr(Selection, "table_seconds", lambda *_: None)  # depth first to the end
    call = partial(exactmo.optimize, instance, "makespan")
    assert stop_and_go(call, tmp_path / "run", cluster, 1, front).stats["value"] == front[0][0]
    assert call(**cluster(1)).stats["parts"] > 0
