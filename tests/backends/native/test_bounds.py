"""Every declared bound on every kind of shop that it accepts, against exhaustive search."""

import random
from functools import cache
from itertools import permutations

import pytest

from exactmo import Control, Instance
from exactmo.backends.native import model
from exactmo.backends.native.bounds.base import Bound, Filter, declared
from exactmo.backends.native.engines.depth_first.makespan_tree import has_tree
from exactmo.backends.native.engines.depth_first.suffixes import SuffixSearch
from exactmo.backends.native.engines.subshops import Subshops
from exactmo.flowshop.instance import changed
from exactmo.flowshop.objectives import JobCost, Objective
from exactmo.flowshop.shop import Feature
from exactmo.flowshop.subshop import subshop
from exactmo.solving.backends import BACKENDS
from tests import stepper
from tests.backends.native.test_native_backend import front_of
from tests.backends.native.test_real_shops import with_families
from tests.backends.native.tuning import ANYTIME, ON_DEMAND, backend_for, swept, task_for, tuned
from tests.simulator import (
    MIXES,
    exhaustive,
    exhaustive_front,
    objectives_of,
    pairs_of,
    random_shop,
)

ROUNDS = 2  # of random shops for each mix
FEATURES = {Feature.RELEASE: "release", Feature.SETUPS: "setups", Feature.SKIPS: "skips"}
FEATURES |= {Feature.BLOCKING: "blocking", Feature.NO_WAIT: "no-wait"}
TUNING = tuned(ON_DEMAND, bounds={"walk_rounds": 10}, prices={"always": True})
TUNING = tuned(TUNING, subshops={"sizes": (2, 3), "evaluations": 1})


def of_kind(base):
    kinds = [kind for kind in declared() if issubclass(kind, base)]
    return pytest.mark.parametrize("kind", kinds, ids=lambda kind: kind.__name__)


@cache
def cases():
    """A backend for each mix and objective, with the least value that each prefix leads to."""
    found, shops = [], []
    for seed, mix in enumerate(MIXES * ROUNDS):
        rng = random.Random(seed)
        instance = random_shop(seed, 4, rng.randint(1, 4), mix, rng.choice([3, 9, 99, 10**10]))
        shops.append((with_families(instance, rng) if seed % 5 == 0 else instance, exhaustive))
    for seed, mix in enumerate(stepper.sample()):
        shops.append((stepper.random_shop(seed, 4, 1 + seed % 4, mix), stepper.exhaustive))
    for instance, search in shops:
        for name in objectives_of(instance):
            least = {}
            for (value,), sequences in sorted(search(instance, [name]).items()):
                for prefix in (each[:length] for each in sequences for length in (1, 2, 3)):
                    least.setdefault(prefix, value)
            other = "makespan" if name != "makespan" else "total-flowtime"
            found.append((backend_for(instance, (name, other), parameters=TUNING), least))
    return found


def bound_of(view, bounds, prefix, most, filters=()):
    """The sweep's bound for this prefix, or None if it finds that to be over ``most``."""
    expander, depth = view.expander(), len(prefix) - 1
    corners = view.corners([(most, 2**62)])
    if not corners:
        return None
    expander.aim(bounds, view.region(corners), *(f.aim(depth + 1, corners, 99)[0] for f in filters))
    parent = view.layer(depth, [view.shard(depth, bytes(prefix[:-1]), 1)])
    shard, _ = expander.expand(parent, [(prefix[-1], -1)], 0, 1 << view.shop.jobs, 1 << 20)
    return None if shard is None else view.from_native(expander.ideal)[0]


@of_kind(Bound)
def test_a_bound_never_passes_the_best_completion_of_a_prefix(kind):
    """It must also meet it somewhere, or one that is too strong by one could pass."""
    met = set()
    for backend, least in cases():
        kernel, view = backend.kernel, backend.kernel.view([0])
        for bound in (each for each in kernel.bounds[0].options if type(each) is kind):
            built = bound.build(Control())
            bounds = [
                e.current if e is not kernel.bounds[0] else built for e in kernel.bounds_in(view)
            ]
            for prefix, best in least.items():
                value = bound_of(view, bounds, prefix, 2**62)
                assert value <= best, (backend.shop, backend.objectives[0], prefix)
                if value == best > bound.objective.offset:
                    met.add(bound.objective.form)
    assert met == set(kind.requires)


@of_kind(Filter)
def test_a_filter_keeps_each_prefix_whose_best_completion_is_just_in_the_region(kind):
    """One unit less must make it drop some, or one that is too strong by one could pass."""
    met = set()
    for backend, least in cases():
        task = task_for(backend, wanted=[0])
        view, objective = task.view, backend.kernel.bounds[0].objective
        nothing = [each.options[0].build(Control()) for each in task.selection.bounds]
        filters = [each for each in task.selection.filters if type(each) is kind]
        for prefix, best in list(least.items())[::3] if filters else ():
            assert bound_of(view, nothing, prefix, best, filters) is not None
            alone, filtered = (bound_of(view, nothing, prefix, best - 1, f) for f in ((), filters))
            if filtered is None and alone is not None:
                met.add(objective.form)
    assert met == set(kind.requires)


def test_no_job_ends_later_in_a_subshop():
    """Some setups must have been cut, or the shops would not show that they need to be."""
    cut = 0
    for at, shop in enumerate(dict.fromkeys(backend.shop for backend, _ in cases())):
        jobs = sorted({*random.Random(at).sample(range(4), 2), *shop.frozen_by_job}, reverse=True)
        part = subshop(shop, jobs)
        for sequence in set(map(shop.frozen_first, permutations(range(4)))):
            ends = {each.job: each.end for each in shop.timed(sequence)}
            timed = part.timed([jobs.index(job) for job in sequence if job in jobs])
            assert all(each.end <= ends[jobs[each.job]] for each in timed), (shop, sequence)
        cut += bool(shop.setups) and part.setups[0][0][1] < shop.setups[0][jobs[0]][jobs[1]]
    assert cut


def test_subshops_never_pass_the_optimum_and_meet_it_where_the_root_does_not():
    met = set()
    for backend, least in [each for each in cases() if each[0].objectives[0].needs_due_dates][::3]:
        task, optimum = task_for(backend, wanted=[0]), min(least.values())
        engine = Subshops(task)
        while engine.share():
            engine.step(0)
        assert task.goal.box.lower[0] <= optimum, (backend.shop, backend.objectives[0])
        if task.goal.box.lower[0] == optimum > backend.space().lower[0]:
            met.add(backend.objectives[0])
    assert met == {each for each in Objective if each.needs_due_dates}


@pytest.mark.parametrize("part", [*FEATURES, *BACKENDS["native"].job_costs], ids=str)
def test_what_declares_nothing_gets_no_bound_and_is_still_solved_exactly(part, monkeypatch):
    monkeypatch.delitem(model.KEEPS, part)
    instance = random_shop(1, 5, 3, [FEATURES.get(part, "setups")])
    pairs, true_front = pairs_of(instance), exhaustive_front
    if part is JobCost.OVERTAKEN:
        instance = changed(random_shop(1, 5, 3, (), longest=9), previous=range(5))
        pairs, true_front = [("makespan", "reordered-pairs")], stepper.exhaustive_front
    for pair in pairs:
        backend = backend_for(instance, pair, parameters=tuned(ANYTIME, subshops={"sizes": (3,)}))
        axes = [a for a, o in enumerate(backend.objectives) if part in (*Feature, o.form.job_cost)]
        if not axes:
            continue
        assert all(len(backend.kernel.bounds[axis].options) == 1 for axis in axes)
        assert front_of(backend) == list(true_front(instance, pair))
        task = task_for(backend)
        assert not (part in FEATURES and task.selection.filters)
        assert not Subshops.applies(task)
        assert swept(task).built[instance.jobs - 1] == 120  # no prefix was dropped
    assert not (part in FEATURES and has_tree(instance.shop))


def test_an_undeclared_job_cost_gets_no_depth_first_search(monkeypatch):
    backend = backend_for(random_shop(1, 5, 3, ()), ["makespan", "total-tardiness"], 16, ANYTIME)
    assert has_tree(backend.shop) and SuffixSearch.applies(task_for(backend))
    monkeypatch.delitem(model.KEEPS, JobCost.COMPLETION)
    assert not (has_tree(backend.shop) or SuffixSearch.applies(task_for(backend)))


def test_a_few_early_jobs_prove_the_least_tardiness_of_many():
    """The other jobs are due so late that they can all go last."""
    few = random_shop(2, 7, 4, ["skips"], 99)
    ((least,), *_) = sorted(exhaustive(few, ["total-tardiness"]))
    many = Instance([*few.times, *[[j, 9, 60 - j, 5] for j in range(60)]], [*few.due, *[9999] * 60])
    tuning = tuned(ON_DEMAND, subshops={"sizes": (7,)})
    task = task_for(backend_for(many, ["makespan", "total-tardiness"], parameters=tuning))
    engine = Subshops(task)
    assert Subshops.applies(task) and task.goal.box.lower[1] < least
    while engine.share():
        engine.step(0)
    assert task.goal.box.lower[1] == least
