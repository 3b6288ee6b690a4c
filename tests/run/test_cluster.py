"""A real Dask cluster on loopback: cells, blocks, batches, stopping, and losing workers."""

import logging
import os
import re
import signal
import socket
from contextlib import suppress
from functools import partial
from itertools import count

import pytest

import exactmo
from exactmo.cli import main
from exactmo.run.executors import Call, as_completed, open_executor
from exactmo.run.work_sharing import ClusterPool
from tests.backends.native.tuning import NO_HEURISTICS, tuned, use
from tests.doubles import (
    CLOUD,
    FRONT,
    Dying,
    Endless,
    Narrowing,
    assert_honest,
    table,
    values,
    wait_until,
)
from tests.run.fickle import AT_ONCE
from tests.support import TableBackend, exhaustive, exhaustive_front, random_instance

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")
cluster_module = pytest.importorskip("exactmo.run.executors.cluster")

SHOP = random_instance(1, 7, 4), ("makespan", "total-flowtime")
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}


def local_cluster(workers, **keywords):
    # Even without a dashboard the scheduler serves HTTP; give it any free port on loopback.
    http = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return distributed.LocalCluster(
        n_workers=workers, threads_per_worker=1, scheduler_kwargs=http, **LOOPBACK, **keywords
    )


@pytest.fixture(scope="module")
def client():
    with local_cluster(2) as cluster, distributed.Client(cluster, set_as_default=False) as client:
        yield client


def idle(client):
    running = client.run(lambda dask_worker: len(dask_worker.active_keys) + len(dask_worker.data))
    return not any(running.values())


def test_cells_run_on_the_cluster_after_start_has_run_there(client, tmp_path):
    class Remote(TableBackend):
        started = None

        def start(self, control):
            self.started = os.getpid()

        def enumerate(self, box, control):
            assert self.started == os.getpid()
            (tmp_path / str(os.getpid())).touch()
            return super().enumerate(box, control)

    front = exactmo.solve(Remote(table(CLOUD)), scheduler=client, partitions=4)
    assert (front.status, front.stats["method"], values(front)) == ("complete", "ppm", FRONT)
    # A last cell that has no company runs here.
    assert {int(path.name) for path in tmp_path.iterdir()} - {os.getpid()}
    assert client.status == "running"
    wait_until(lambda: idle(client))


@pytest.mark.parametrize("method", ["ppm", "tpm"])
def test_a_flow_shop_by_the_schedulers_address(client, method):
    instance, objectives = random_instance(1, 7, 4), ("makespan", "total-tardiness")
    front = exactmo.solve(instance, objectives, method=method, scheduler=client.scheduler.address)
    assert front.complete
    assert values(front) == list(exhaustive_front(instance, objectives))


@pytest.fixture
def blocks(monkeypatch):
    """Solves a small shop with all its layers in blocks."""
    use(monkeypatch, tuned(NO_HEURISTICS, cluster=AT_ONCE))
    return partial(exactmo.solve, *SHOP, workers=1)


def short_of_memory():
    """A cluster whose workers move all data to disk, as Dask does with what does not fit."""
    shares = {"target": 1e-9, "spill": False, "pause": False}
    with dask.config.set({f"distributed.worker.memory.{key}": shares[key] for key in shares}):
        return local_cluster(2, processes=False, protocol="tcp", memory_limit="1GB")


def test_blocks_come_back_from_the_workers_disks(blocks):
    with short_of_memory() as cluster:
        front = blocks(scheduler=cluster.scheduler_address)
        read = [worker.data.cumulative_metrics for worker in cluster.workers.values()]
    assert (front.complete, values(front)) == (True, list(exhaustive_front(*SHOP)))
    assert all(each["disk-read", "count"] > 5 for each in read)


def test_a_worker_with_no_room_in_memory_or_on_disk_is_given_up(blocks, monkeypatch):
    """Dask pauses a worker that cannot move its data to disk, for good."""
    monkeypatch.setattr(cluster_module, "PATIENCE", 0.2)
    monkeypatch.setattr(cluster_module, "COUNT_INTERVAL", 0.05)
    build, layers = ClusterPool.map, count()
    with short_of_memory() as cluster:

        def filling(*given):
            for worker in cluster.workers.values() if next(layers) == 2 else ():
                worker.loop.add_callback(setattr, worker, "status", distributed.Status.paused)
            return build(*given)

        monkeypatch.setattr(ClusterPool, "map", filling)
        with pytest.warns(exactmo.ExactmoWarning, match="no room in memory or on disk.*goes on"):
            front = blocks(scheduler=cluster.scheduler_address)
    assert values(front) == list(exhaustive_front(*SHOP))


def test_a_worker_that_retires_leaves_its_blocks_to_the_others(blocks, monkeypatch):
    build, layers = ClusterPool.map, count()
    with local_cluster(2, processes=False, protocol="tcp") as cluster, cluster.get_client() as own:

        def retiring(*given):
            if next(layers) == 2:
                own.retire_workers([min(own.nthreads())])
            return build(*given)

        monkeypatch.setattr(ClusterPool, "map", retiring)
        front = blocks(scheduler=own)
        assert len(own.nthreads()) == 1
    assert next(layers) == SHOP[0].shop.jobs - 1  # no layer was built twice
    assert values(front) == list(exhaustive_front(*SHOP))


def test_a_stop_within_a_layer_is_sound_and_frees_the_blocks(client, blocks, monkeypatch):
    submit, calls = cluster_module.Cluster.submit, count()

    def interrupted(*given):
        submit(*given)
        if next(calls) == 7:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(cluster_module.Cluster, "submit", interrupted)
    with pytest.raises(exactmo.Interrupted) as stop:
        blocks(scheduler=client)
    assert_honest(stop.value.front, exhaustive(*SHOP))
    wait_until(lambda: idle(client))


def test_cuts_proven_on_the_cluster_end_the_run_at_its_gap(client):
    front = exactmo.solve(Narrowing(table(CLOUD), [25]), scheduler=client, gap="25%")
    assert front.stats["reason"] == "gap reached"
    assert_honest(front, CLOUD)


def test_a_batch(client, tmp_path):
    instances, objectives = (
        [random_instance(s, 6, 3) for s in range(3)],
        ("makespan", "max-tardiness"),
    )
    fronts = exactmo.solve(instances, objectives, scheduler=client, output=tmp_path)
    for instance, front in zip(instances, fronts, strict=True):
        assert values(front) == list(exhaustive_front(instance, objectives))
        assert exactmo.read_front(tmp_path / f"{instance.name}.json").complete


def test_on_a_fresh_cluster_calls_run_side_by_side(tmp_path):
    def meet(item, control):
        (tmp_path / str(item)).touch()
        wait_until(lambda: len(list(tmp_path.iterdir())) == 3, 20)
        return distributed.get_worker().address

    with (
        dask.config.set({"distributed.scheduler.work-stealing": False}),
        local_cluster(3, processes=False, protocol="tcp") as cluster,
        open_executor(meet, 1, cluster.scheduler_address) as executor,
    ):
        calls = [Call(item, exactmo.Control()) for item in range(3)]
        assert len({address for _, address in as_completed(executor, calls)}) == 3


def test_a_deadline_holds_on_a_cluster_that_is_busy_with_other_work(client, tmp_path):
    done = tmp_path / "done"
    others = client.map(lambda _: wait_until(done.exists), range(2), pure=False)
    wait_until(lambda: all(client.processing().values()))
    try:
        instances = [random_instance(seed, 6, 3) for seed in range(2)]
        fronts = exactmo.solve(instances, scheduler=client, output=tmp_path, time_limit=0.5)
        assert not any(future.done() for future in others)
    finally:
        done.touch()
    assert [front.status for front in fronts] == ["partial"] * 2


def test_no_topic_stays_on_the_scheduler_not_even_that_of_a_killed_client(client):
    def topics(dask_scheduler):
        return [name for name in dask_scheduler._broker._topics if "exactmo" in name]

    client.log_event("exactmo-notes-of-a-killed-client", "a note")
    assert client.run_on_scheduler(topics)
    exactmo.solve(Endless(table(CLOUD)), scheduler=client, progress=lambda e: e.points)
    wait_until(lambda: idle(client))
    assert not client.run_on_scheduler(topics)


WITHOUT_EXACTMO = """
import sys

class Finder:
    def find_spec(name, *_):
        if name == "exactmo":
            raise ModuleNotFoundError("No module named 'exactmo'")

sys.meta_path.insert(0, Finder)
"""


def test_a_worker_without_exactmo_is_bad_input(capsys):
    with local_cluster(1) as cluster, cluster.get_client() as client:
        client.run(exec, WITHOUT_EXACTMO, {})
        assert main(["solve", "ta001", "--scheduler", cluster.scheduler_address]) == 2
    assert re.search(r"error: the Dask worker tcp://\S+ has no exactmo;", capsys.readouterr().err)


def test_a_worker_with_another_version_is_refused(client, monkeypatch):
    theirs = exactmo.__version__
    monkeypatch.setattr("exactmo.run.executors.cluster_task.VERSION", "99")
    with pytest.raises(exactmo.InputError, match=f"worker .* has exactmo {theirs} .* exactmo 99"):
        exactmo.solve(TableBackend(table(CLOUD)), scheduler=client)


def test_solutions_stream_back_and_a_stop_frees_the_workers(client):
    front = exactmo.solve(Endless(table(CLOUD)), scheduler=client, progress=lambda e: e.points)
    assert values(front) == [(35, 0)]
    assert_honest(front, CLOUD)
    wait_until(lambda: idle(client))


def test_a_workers_error_is_raised(client):
    class Broken(TableBackend):
        def enumerate(self, box, control):
            raise LookupError("no such thing")

    with pytest.raises(LookupError, match="no such thing"):
        exactmo.solve(Broken(table(CLOUD)), scheduler=client)


def test_a_worker_lost_on_the_way_costs_no_point(client, tmp_path):
    front = exactmo.solve(Dying(table(CLOUD), tmp_path, deaths=1), scheduler=client)
    assert (tmp_path / "death-0").exists()
    assert front.complete
    assert values(front) == FRONT


def test_a_worker_that_closes_in_good_order_hands_its_cell_over(tmp_path):
    class Leaving(TableBackend):
        def enumerate(self, box, control):
            with suppress(FileExistsError):  # one cell only, though two may begin at once
                (tmp_path / "left").touch(exist_ok=False)
                worker = distributed.get_worker()
                worker.loop.add_callback(worker.close)
                wait_until(control.should_stop)
            return super().enumerate(box, control)

    with local_cluster(2, processes=False, protocol="tcp") as cluster:
        front = exactmo.solve(Leaving(table(CLOUD)), scheduler=cluster.scheduler_address)
    assert (tmp_path / "left").exists()
    assert front.complete


def test_a_cluster_without_workers_is_not_awaited_for_ever(monkeypatch):
    monkeypatch.setattr(cluster_module, "PATIENCE", 0.0)
    with local_cluster(0) as cluster, pytest.warns(exactmo.ExactmoWarning, match="no worker"):
        front = exactmo.solve(TableBackend(table(CLOUD)), scheduler=cluster.scheduler_address)
    assert "no worker" in front.stats["reason"]
    assert_honest(front, CLOUD)


def test_a_scheduler_that_goes_away_ends_the_run_as_partial():
    with local_cluster(1, processes=False, protocol="tcp") as cluster:
        front = exactmo.solve(
            Endless(table(CLOUD)),
            scheduler=cluster.scheduler_address,
            progress=lambda event: event.points and cluster.close() and False,
        )
    assert front.status == "partial"
    assert_honest(front, CLOUD)


@pytest.mark.parametrize(("scheme", "cause"), [("tcp", ""), ("tls", "certificates"), ("xy", "")])
def test_a_scheduler_that_cannot_be_reached_is_bad_input(monkeypatch, scheme, cause):
    monkeypatch.setattr("exactmo.run.executors.cluster_link.CONNECT_TIMEOUT", 0.1)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"{scheme}://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(exactmo.InputError, match=f"cannot reach a Dask scheduler.*{cause}"):
            exactmo.solve(TableBackend(table(CLOUD)), scheduler=address)
