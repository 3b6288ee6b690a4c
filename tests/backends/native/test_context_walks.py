"""The time-indexed walks against exhaustive search, on grids so coarse that rounding is large."""

import random

import pytest

import exactmo
from exactmo import Control
from exactmo.backends.native.bounds.context_walks import ContextWalks
from exactmo.backends.native.engines.walks import WalkRounds
from tests.backends.native.test_bounds import bound_of
from tests.backends.native.test_native_backend import front_of
from tests.backends.native.test_real_shops import with_families
from tests.backends.native.tuning import ANYTIME, ON_DEMAND, backend_for, task_for, tuned
from tests.simulator import MIXES, exhaustive, exhaustive_front, random_shop

ROUNDS = 4  # of random shops for each mix
NAMES = ["total-flowtime", "weighted-flowtime", "max-tardiness"]
NAMES += ["total-tardiness", "weighted-tardiness", "tardy-jobs"]
FULL_ROUTES = [mix for mix in MIXES if "skips" not in mix]


def changed(instance, **changes):
    names = "times", "due", "weights", "release", "setups", "variant"
    return exactmo.Instance(**{name: getattr(instance, name) for name in names} | changes)


def walks_of(instance, name, control=None, **tuning):
    backend = backend_for(instance, (name, "makespan"), parameters=tuned(ON_DEMAND, walks=tuning))
    task = task_for(backend, control, wanted=[0])
    return task, next((f for f in task.selection.filters if isinstance(f, ContextWalks)), None)


def root_bound(instance, name, rounds):
    _, bound = walks_of(instance, name)
    (at,) = bound.rounds
    return max(bound.improve(at) for _ in range(rounds))


@pytest.mark.parametrize("mix", FULL_ROUTES, ids="+".join)
def test_no_round_passes_the_best_completion_of_the_shop_or_of_a_prefix(mix):
    for seed in range(ROUNDS):
        rng = random.Random(f"{mix}{seed}")
        longest = rng.choice([2, 9, 99, 10**4, 10**8])
        jobs = rng.choice([2, 3, 4, 4, 5, 6])
        instance = random_shop(rng.randrange(10**6), jobs, rng.randint(1, 4), mix, longest)
        instance = with_families(instance, rng) if rng.random() < 0.2 else instance
        if "release" in mix and rng.random() < 0.3:  # one job comes long after the others
            instance = changed(instance, release=(30 * longest, *instance.release[1:]))
        for name in NAMES:
            least = {}
            for (value,), sequences in sorted(exhaustive(instance, [name]).items()):
                for prefix in (each[:length] for each in sequences for length in range(jobs)):
                    least.setdefault(prefix, value)
            task, bound = walks_of(instance, name, cells_per_job=rng.choice([1, 3, 6, 40]))
            if bound is None:
                continue
            (at,), view = bound.rounds, task.view
            nothing = [each.options[0].build(Control()) for each in task.selection.bounds]
            tightest = sorted(least, key=least.get)[1:6]
            for _ in range(3):
                assert bound.improve(at) <= least[()], (seed, name)
                for prefix in tightest + rng.choices(list(least)[1:], k=3):
                    assert bound_of(view, nothing, prefix, least[prefix], [bound]) is not None


@pytest.mark.parametrize("variant", ["buffered", "blocking", "no-wait"])
def test_contexts_raise_the_bound_to_near_the_optimum_in_any_unit_of_time(variant):
    instance = exactmo.generate(jobs=12, machines=4, max_weight=9, variant=variant)
    name = "weighted-tardiness"
    optimum = exactmo.optimize(instance, name).points[0].values[0]
    assert root_bound(instance, name, 1) < (bound := root_bound(instance, name, 6)) <= optimum
    assert bound > 0.9 * optimum
    times, due = [[3600 * t for t in row] for row in instance.times], instance.due
    in_seconds = changed(instance, times=times, due=[3600 * date for date in due])
    assert root_bound(in_seconds, name, 6) / 3600 == pytest.approx(bound, rel=0.04)


def test_postponed_due_dates_bound_the_maximum_tardiness():
    instance = exactmo.generate(jobs=12, machines=4, variant="no-wait")
    optimum = exactmo.optimize(instance, "max-tardiness").points[0].values[0]
    assert 0.85 * optimum < root_bound(instance, "max-tardiness", 4) <= optimum


@pytest.mark.parametrize("mix", FULL_ROUTES, ids="+".join)
def test_fronts_stay_exact_when_the_walks_go_first(mix):
    eager = tuned(ANYTIME, walks={"shares": (50, 50), "hope": 0})
    instance, pair = random_shop(7, 6, 3, mix, 99), random.Random(str(mix)).sample(NAMES, 2)
    backend = backend_for(instance, pair, parameters=eager)
    assert WalkRounds.applies(task_for(backend))
    assert front_of(backend) == list(exhaustive_front(instance, pair))


def test_a_grid_that_holds_no_whole_sequence_still_gives_a_true_bound():
    """Steps are at least a cell long, so the multipliers could grow without end."""
    instance = exactmo.Instance([[1, 1]] * 4 + [[900, 800]], due=[1] * 5, weights=[9, 1, 3, 2, 5])
    _, bound = walks_of(instance, "weighted-tardiness", cells_per_job=1, stages=((9, 200),))
    (at,), ((least,), *_) = bound.rounds, sorted(exhaustive(instance, ["weighted-tardiness"]))
    assert all(bound.improve(at) <= least for _ in range(4))


def test_contexts_keep_to_their_share_of_the_memory():
    instance, memory = exactmo.generate(jobs=20, machines=3, variant="blocking"), 20 << 20
    _, bound = walks_of(instance, "total-tardiness", Control(memory=memory), memory_share=0.1)
    (at,) = bound.rounds
    for _ in range(8):
        bound.improve(at)
    assert 0.08 * memory < bound.walks[at].contexts * bound.walks[at].context_bytes < 0.11 * memory
    assert walks_of(instance, "total-tardiness", Control(memory=1 << 20))[1] is None


def test_a_round_that_is_stopped_claims_nothing_false():
    instance = exactmo.generate(jobs=40, machines=4, variant="no-wait")
    _, bound = walks_of(instance, "total-flowtime", Control(deadline=0))
    (at,) = bound.rounds
    assert bound.improve(at) <= root_bound(instance, "total-flowtime", 1)
