"""A real Dask cluster on loopback: cells, batches, stopping, and losing workers."""

import logging
import os
import socket

import pytest

import exactmo
from tests.doubles import CLOUD, FRONT, Dying, Endless, assert_honest, table, values, wait_until
from tests.support import TableBackend, exhaustive_front, random_instance

distributed = pytest.importorskip("distributed")
cluster_module = pytest.importorskip("exactmo.run.executors.cluster")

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


def test_a_batch(client, tmp_path):
    instances, objectives = (
        [random_instance(s, 6, 3) for s in range(3)],
        ("makespan", "max-tardiness"),
    )
    fronts = exactmo.solve(instances, objectives, scheduler=client, output=tmp_path)
    for instance, front in zip(instances, fronts, strict=True):
        assert values(front) == list(exhaustive_front(instance, objectives))
        assert exactmo.read_front(tmp_path / f"{instance.name}.json").complete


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
            if not (tmp_path / "left").exists():
                (tmp_path / "left").touch()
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


def test_a_scheduler_that_is_not_there_is_bad_input(monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_TIMEOUT", 0.1)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(exactmo.InputError, match="cannot reach a Dask scheduler"):
            exactmo.solve(TableBackend(table(CLOUD)), scheduler=address)
