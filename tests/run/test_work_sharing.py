"""One search in parts, on a make-believe cluster that splits, delays and loses them at random."""

import json
import os
import random
import warnings
from functools import partial
from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactmo
from exactmo import Control, Cut
from exactmo.backends.native.selection import Selection
from exactmo.core.ledger import Ledger
from exactmo.core.parts import Searched
from exactmo.run import state, work_sharing
from exactmo.solving import running
from tests.backends.native.tuning import (
    ANYTIME,
    NO_HEURISTICS,
    tuned,
    use,
)
from tests.doubles import assert_honest, values
from tests.run.fickle import AT_ONCE, Fickle
from tests.support import ORDERED_PAIRS, exhaustive, exhaustive_front, random_instance

seeds, pairs = st.integers(0, 10**6), st.sampled_from(ORDERED_PAIRS)
TARDINESS = ("makespan", "total-tardiness")


@pytest.fixture(params=["sweep", "anytime"])
def cluster(request, monkeypatch):
    """Every search is shared at once, in tiny parts, with no heuristics to find the front."""
    monkeypatch.setattr(running, "open_executor", Fickle)
    parameters = tuned(
        ANYTIME if request.param == "anytime" else NO_HEURISTICS,
        trees={"first_work": 10},
        cluster=AT_ONCE,
    )
    use(monkeypatch, parameters)

    def options(seed, loss=0.04, lifetime=10**6):
        Fickle.rng, Fickle.loss, Fickle.lifetime = random.Random(seed), loss, lifetime
        Fickle.calls = 0
        return {"scheduler": "make-believe", "workers": 1}

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*goes on here")
        yield options


@settings(max_examples=8)
@given(seeds, st.just(TARDINESS) | pairs, st.sampled_from(["auto", "epsilon", "ppm"]))
def test_parts_give_the_exhaustive_front(cluster, seed, pair, method):
    instance = random_instance(seed, 7, 3)
    front = exactmo.solve(instance, pair, method=method, **cluster(seed))
    assert front.complete
    assert values(front) == list(exhaustive_front(instance, pair))
    assert front.stats["parts"] > 0 or method != "auto"


@settings(max_examples=4)
@given(seeds, pairs)
def test_a_gap_proven_in_parts_is_true(cluster, seed, pair):
    instance = random_instance(seed, 7, 3)
    front = exactmo.solve(instance, pair, gap="5%", **cluster(seed))
    assert front.complete or front.stats["gap"] <= 0.05
    assert_honest(front, exhaustive(instance, pair))


def test_certify_and_assess_search_in_parts(cluster):
    instance = random_instance(3, 7, 3)
    front = list(exhaustive_front(instance, TARDINESS))
    for claim, verdict in ((front, "certified"), (front[1:], "refuted")):
        certificate = exactmo.certify(instance, claim, objectives=TARDINESS, **cluster(1))
        assert (certificate.verdict, certificate.stats["parts"] > 0) == (verdict, True)
    assessment = exactmo.assess(instance, {"one": front[:1]}, objectives=TARDINESS, **cluster(2))
    assert list(assessment.reference.values) == front
    assert Fickle.calls > 0


def stop_and_go(call, path, cluster, seed, front):
    """Runs of a few parts each, with or without a cluster. No stored cut may hide a true point."""
    for turn in range(100):
        options, asked = cluster(seed + turn), count()
        if turn % 3 == 2:
            del options["scheduler"]

        def enough(_, most=3 + turn, asked=asked):
            return Fickle.calls > most or (not Fickle.calls and next(asked) > 10 * most)

        result = call(checkpoint=path, progress=enough, **options)
        for upper, weights, level in json.loads(path.read_bytes().partition(b"\n")[0])["cuts"]:
            assert not any(map(Cut(tuple(upper), tuple(weights), level).excludes, front))
        if result.complete:
            return result
    raise AssertionError("the search never ended")


@pytest.fixture
def eager_saves(monkeypatch):
    monkeypatch.setattr(state.Pace, "due", lambda *_: True)
    monkeypatch.setattr(os, "fsync", lambda _: None)


@settings(max_examples=3)
@given(seeds, pairs)
def test_open_parts_survive_in_the_checkpoint(cluster, eager_saves, tmp_path_factory, seed, pair):
    instance, path = random_instance(seed, 7, 3), tmp_path_factory.mktemp("run") / "ckpt"
    front = list(exhaustive_front(instance, pair))
    call = partial(exactmo.solve, instance, pair)
    assert values(stop_and_go(call, path, cluster, seed, front)) == front


@settings(max_examples=5)
@given(seeds)
def test_the_least_makespan_in_parts(cluster, eager_saves, monkeypatch, tmp_path_factory, seed):
    monkeypatch.setattr(Selection, "table_seconds", lambda *_: None)  # depth first to the end
    instance, path = random_instance(seed, 7, 8), tmp_path_factory.mktemp("run") / "ckpt"
    front = list(exhaustive_front(instance, ("makespan", "total-flowtime")))
    call = partial(exactmo.optimize, instance, "makespan")
    assert stop_and_go(call, path, cluster, seed, front).stats["value"] == front[0][0]


@pytest.mark.parametrize("lifetime", [0, 3, 8])
def test_the_search_goes_on_here_when_the_cluster_fails(cluster, eager_saves, tmp_path, lifetime):
    instance, pair = random_instance(1, 7, 5), ("max-tardiness", "total-flowtime")
    options = cluster(1, loss=0, lifetime=lifetime)
    with pytest.warns(exactmo.ExactmoWarning, match="it is all gone; the search goes on here"):
        front = exactmo.solve(instance, pair, checkpoint=tmp_path / "ckpt", **options)
    assert values(front) == list(exhaustive_front(instance, pair))


def halve(_, part, control):
    low, high = part
    middle = (low + high) // 2
    return Searched([(low, middle), (middle, high)] if middle > low else [], (), low)


@given(seeds)
def test_the_open_parts_never_overlap_nor_leave_out_what_is_not_done(seed):
    Fickle.rng, Fickle.loss, Fickle.lifetime = random.Random(seed), 0.1, 10**9
    cluster = Fickle(None)
    cluster.copies = [lambda call, control: call.search(None, call.part, control)]
    ledger = Ledger(exactmo.Box((0, 0), (1, 1)))
    shared = work_sharing.ClusterPool(cluster, Control(), ledger).share([(0, 9), (9, 20)])
    done = set()
    while parts := shared.open:
        covered = [number for part in parts for number in range(*part)]
        assert len(covered) == len(set(covered))
        assert done.union(covered) == set(range(20))
        done.update(shared.advance(halve, iter([False, True]).__next__))
    assert done == set(range(20))


@pytest.mark.parametrize(
    "call",
    [
        partial(exactmo.solve, method="sweep"),
        partial(exactmo.solve, method="epsilon"),
        partial(exactmo.optimize, minimize="makespan"),
    ],
)
def test_a_backend_that_cannot_split_says_so(call):
    with pytest.raises(exactmo.InputError, match=r"the backend cpsat.* cluster"):
        call(random_instance(1, 3, 2), backend="cpsat", scheduler="make-believe")
