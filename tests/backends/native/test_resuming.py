"""A search that is stopped, resumed and stopped again stores only what is true."""

import json
import os
import random
import shutil
import warnings
from functools import partial
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactmo
from exactmo import Box, Cut
from exactmo.backends.native.engines.sweep.search import Sweep
from exactmo.backends.native.goal import Goal
from exactmo.core.space import weighted
from exactmo.run import migration, state
from tests.backends.native.tuning import (
    NO_HEURISTICS,
    tuned,
    use,
)
from tests.doubles import ALL_METHODS, values
from tests.support import ORDERED_PAIRS, ROOT, exhaustive_front, random_instance

SUMS = ("total-flowtime", "weighted-tardiness")


@pytest.fixture(scope="module")
def steps():
    """Counts the layers built. The search has no heuristics, and saves after every layer."""
    built, step = [], Sweep.step
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Sweep, "step", lambda self: (step(self), built.append(None)))
        patch.setattr(state.Pace, "due", lambda *_: True)
        patch.setattr(os, "fsync", lambda _: None)
        # So few steps leave slivers that are wide enough to hold a Pareto point.
        use(patch, tuned(NO_HEURISTICS, portfolio={"cutoff_steps": 3}))
        yield built


def stop_and_go(call, path, steps, front, lengths):
    """Resumes for a few layers at a time, and holds every stored cut against the true front."""
    for length in lengths:
        steps.clear()
        result = call(checkpoint=path, workers=1, progress=lambda _, n=length: len(steps) > n)
        stored = json.loads(path.read_bytes().partition(b"\n")[0])
        for upper, weights, level in stored["cuts"]:
            assert not any(map(Cut(tuple(upper), tuple(weights), level).excludes, front))
        if result.complete:
            return result
    raise AssertionError("the search never ended")


@pytest.mark.parametrize("method", ALL_METHODS)
@settings(max_examples=3)
@given(seed=st.integers(0, 10**6), pair=st.sampled_from(ORDERED_PAIRS))
def test_a_front_survives_a_stop_at_every_step(method, seed, pair, steps, tmp_path_factory):
    instance, path = random_instance(seed, 6, 2, 10**5), tmp_path_factory.mktemp("run") / "ckpt"
    front = list(exhaustive_front(instance, pair))
    call = partial(exactmo.solve, instance, pair, method=method)
    assert values(stop_and_go(call, path, steps, front, [1] * 1000)) == front


@pytest.mark.parametrize("seed", range(8))
def test_a_weighted_optimum_survives_a_stop_at_every_step(seed, steps, tmp_path, monkeypatch):
    """The incumbent is the optimum, so the cutoff line runs along the front."""
    rng, instance = random.Random(seed), random_instance(seed, 7, 1, 10**4)
    front = exhaustive_front(instance, SUMS)
    weights = rng.randint(1, 30), rng.randint(1, 5)
    best = min(front, key=lambda point: weighted(weights, point))
    known = [exactmo.Solution(best, front[best][0])]
    step = Sweep.step
    monkeypatch.setattr(Sweep, "step", lambda self: (self.task.offer(known), step(self)))
    call = partial(exactmo.optimize, instance, SUMS, weights=weights)
    lengths = [rng.randint(2, 5), *[1] * 20]
    result = stop_and_go(call, tmp_path / "ckpt", steps, front, lengths)
    assert result.stats["value"] == weighted(weights, best)


@given(rng=st.randoms(use_true_random=False))
def test_a_stopped_search_speaks_only_of_what_an_earlier_box_had_in_its_region(rng):
    def searching(lower):
        wanted = Goal(Box(lower, (30, 30)), weights, steps=3)
        wanted.offer([exactmo.Solution((15, 15), ())])
        return wanted

    weights, lower = (rng.randint(1, 9), rng.randint(1, 9)), (rng.randint(0, 9), rng.randint(0, 9))
    searched = searching((0, 0)).most()
    cuts = searching(lower).stopped((rng.randint(9, 30), rng.randint(9, 30))).cuts
    for x, y in product(range(lower[0], 30), range(lower[1], 30)):
        if any(cut.excludes((x, y)) for cut in cuts):
            assert any(x <= right and y <= top for right, top in searched)


def test_a_false_cut_of_version_1_is_not_believed(tmp_path):
    path = shutil.copy(ROOT / "tests" / "samples" / "checkpoint-v1-false-cut.ckpt", tmp_path)
    times = [[t] for t in (777, 559, 442, 345, 302, 601, 2000, 3000, 4000)]
    shop = exactmo.Instance(times, [0] * 9, [6873, 4688, 3523, 2550, 2123, 5110, 1, 1, 1])
    with open(path, "rb") as file:  # noqa: PTH123
        stored = json.loads(file.readline())
    lost = (36882, 43608673)
    assert any(Cut(tuple(upper)).excludes(lost) for upper, _, _ in stored["cuts"])
    with pytest.warns(exactmo.ExactmoWarning, match="proven again"):
        kept = exactmo.solve(shop, SUMS, checkpoint=path, time_limit=0)
    assert values(kept) == [tuple(pair) for pair, _ in stored["solutions"]]
    front = values(exactmo.solve(shop, SUMS, checkpoint=path))
    assert lost in front
    assert len(front) == 371


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_sweep_goes_on_at_its_depth(version, steps, tmp_path, monkeypatch):
    """Version 1's cuts are in doubt, but not its labels. Version 2 is of a pass with a margin."""
    name = f"checkpoint-v{version}-sweep.ckpt"
    path = shutil.copy(ROOT / "tests" / "samples" / name, tmp_path)
    instance, pair = random_instance(1, 7, 4, 10**4), ("makespan", "total-flowtime")
    begun, step = [], Sweep.step
    monkeypatch.setattr(
        Sweep, "step", lambda s: (begun.append((s.parts[-1].outline.depth, s.margin > 0)), step(s))
    )
    with warnings.catch_warnings(action="ignore"):
        front = exactmo.solve(instance, pair, checkpoint=path, workers=1)
    assert begun[0] == (3, version == 2)
    assert values(front) == list(exhaustive_front(instance, pair))


def test_an_old_snapshot_waits_for_the_lower_corner_that_it_relied_on():
    space = Box((0, 0), (1000, 1000))
    document = {
        "solutions": [[[10, 50], []], [[20, 40], []]],
        "cuts": [[[10, 1000], [0, 0], 1], [[1000, 30], [0, 0], 1]],
    }
    whole, weighted_sum = ["native", space.upper, None], ["native", space.upper, [1, 1]]
    assert migration._relied_on(document | {"snapshot": whole}, space) == (10, 0)
    assert migration._relied_on(document | {"snapshot": weighted_sum}, space) == (10, 30)
