"""A sweep whose layers are blocks keeps the labels of one process, and shares what bounds them."""

import random
from itertools import pairwise
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactmo import Control
from exactmo.backends.native.bounds.base import TableBound
from exactmo.backends.native.bounds.context_walks import ContextWalks
from exactmo.backends.native.bounds.flow_cuts import FlowCuts
from exactmo.backends.native.bounds.price_cuts import PriceCuts
from exactmo.backends.native.engines.sweep.blocks import Parents, divide
from exactmo.backends.native.engines.sweep.on_cluster import ClusterSweep
from exactmo.backends.native.engines.sweep.search import Sweep
from exactmo.core.ledger import Ledger
from exactmo.run.search import BackendCall
from exactmo.run.work_sharing import ClusterPool
from tests.backends.native.tuning import (
    CUTS,
    ON_DEMAND,
    TABLES,
    backend_for,
    swept,
    task_for,
    tuned,
)
from tests.run.fickle import AT_ONCE, Fickle
from tests.simulator import random_shop
from tests.support import random_instance

FLOWTIME, TARDINESS = ("makespan", "total-flowtime"), ("makespan", "weighted-tardiness")


@pytest.fixture(autouse=True)
def reliable(monkeypatch):
    for name, value in {"rng": random.Random(1), "loss": 0, "lifetime": 10**9, "calls": 0}.items():
        monkeypatch.setattr(Fickle, name, value)


def on_cluster(backend, known=(), memory=None):
    control = Control(known, memory=memory)
    control._pool = ClusterPool(Fickle(BackendCall(backend)), control, Ledger(backend.space()))
    return ClusterSweep(task_for(backend, control), control._pool)


def in_blocks(parameters, count=3):
    return tuned(parameters, cluster=AT_ONCE | {"fewest_blocks": count})


@given(st.sets(st.integers(0, 255), min_size=1), st.integers(1, 9), st.randoms())
def test_each_range_is_given_all_the_parents_of_its_sets(sets, count, rng):
    ordered = sorted(sets)
    ends = sorted({0, len(ordered), *(rng.randrange(len(ordered)) for _ in range(5))})
    runs = [ordered[start:end] for start, end in pairwise(ends)]
    parents = Parents([SimpleNamespace(lowest=run[0], highest=run[-1]) for run in runs], 8)
    ranges = divide([rng.randrange(256) for _ in range(20)], count, 8)
    assert [each for low, high in ranges for each in range(low, high)] == list(range(256))
    for low, high in ranges:
        given_sets = {each for at in parents.of([(low, high)]) for each in runs[at]}
        children = ((each, each | 1 << job) for each in sets for job in range(8))
        assert {
            parent for parent, child in children if low <= child < high and child != parent
        } <= (given_sets)


def test_a_range_that_agrees_on_the_highest_jobs_needs_a_block_for_each_that_it_holds():
    quarters = [SimpleNamespace(lowest=at, highest=at + 63) for at in range(0, 256, 64)]
    needed = [Parents(quarters, 8).of([(at, at + 64)]) for at in range(0, 256, 64)]
    assert needed == [[0], [0, 1], [0, 2], [1, 2, 3]]


@pytest.mark.parametrize("parameters", [ON_DEMAND, TABLES], ids=["on demand", "tables"])
@pytest.mark.parametrize(("bits", "count"), [(16, 2), (32, 7), (64, 30)])
def test_blocks_keep_the_labels_of_one_process(parameters, bits, count):
    """Cuts are left out, as which are learnt depends on the order of the work."""
    instance = random_instance(count, 9, 4)
    alone = swept(task_for(backend_for(instance, FLOWTIME, bits, parameters)))
    shared = swept(on_cluster(backend_for(instance, FLOWTIME, bits, in_blocks(parameters, count))))
    assert Fickle.calls > 5
    assert shared.built == alone.built
    assert [s.values for s in shared.goal.known] == [s.values for s in alone.goal.known]


def test_a_table_is_filled_once(monkeypatch):
    filled, build = [], TableBound.build
    monkeypatch.setattr(TableBound, "build", lambda *given: filled.append(1) or build(*given))
    sweep = swept(
        on_cluster(backend_for(random_instance(1, 8, 3), FLOWTIME, 16, in_blocks(TABLES)))
    )
    workers = [copy.backend.kernel for copy in sweep._pool.cluster.copies]
    assert all(bounds.table for kernel in workers for bounds in kernel.bounds)
    assert len(filled) == 2


@pytest.mark.parametrize(
    ("kind", "pair", "mix"),
    [
        (FlowCuts, FLOWTIME, ()),
        (PriceCuts, TARDINESS, ()),
        (ContextWalks, FLOWTIME, ("setups", "blocking")),
    ],
)
def test_workers_that_learn_nothing_prune_with_what_they_are_given(kind, pair, mix):
    instance = random_shop(1, 7, 3, mix)
    solutions = swept(task_for(backend_for(instance, pair))).goal.known
    front, known = [each.values for each in solutions], solutions[1:]
    backend = backend_for(instance, pair, 16, in_blocks(CUTS))

    def dropped(sweep):
        (only,) = (each for each in sweep.selection.all_filters if isinstance(each, kind))
        sweep.selection.filters, only.idle, tallies = [only], False, []
        sweep.step()  # the first layer is always built here
        only.effort_factor, only.record = 0, tallies.append
        assert [each.values for each in swept(sweep).goal.known] == front
        return sum(each.tested - each.kept for each in tallies)

    alone = dropped(Sweep(task_for(backend, Control(known))))
    assert dropped(on_cluster(backend, known)) >= 0.9 * alone > 0


def test_a_layer_is_in_more_blocks_where_workers_have_little_memory(monkeypatch):
    backend = backend_for(random_instance(1, 9, 4), FLOWTIME, 16, in_blocks(ON_DEMAND))
    roomy = swept(on_cluster(backend))
    calls = Fickle.calls
    monkeypatch.setattr(Fickle, "remote_memory", 30_000)
    assert swept(on_cluster(backend)).built == roomy.built
    assert Fickle.calls > 4 * calls


def test_a_saved_layer_too_large_for_this_machine_stays_whole():
    backend = backend_for(random_instance(1, 9, 4), FLOWTIME, 16, in_blocks(ON_DEMAND))
    alone = swept(task_for(backend))
    begun, resumed = on_cluster(backend), on_cluster(backend, memory=8_000)
    for _ in range(4):
        begun.step()
    parts = [part._replace(chunks=list(part.chunks)) for part in begun.parts]
    assert parts[0].outline.size > 8_000
    resumed.restart(0, None, parts)
    assert begun.built + swept(resumed).built == alone.built
