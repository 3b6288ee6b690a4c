"""One front in blocks, with a scheduler, workers and a client that are processes and get killed."""

import json
import os
import signal
import subprocess
import sys
import threading

import pytest

import exactmo
from exactmo.backends.native.engines.sweep.on_cluster import ClusterSweep
from exactmo.run.work_sharing import ClusterPool
from tests.backends.native.tuning import (
    tuned,
    use,
)
from tests.doubles import script, values, wait_until
from tests.support import ROOT

distributed = pytest.importorskip("distributed")

INSTANCE = "ta011"
FRONT = values(exactmo.read_front(ROOT / "instances" / "fronts" / f"{INSTANCE}.json"))
FEW_BLOCKS = {"least_layer": 0.05, "blocks_per_worker": 2}
CLIENT = f"""
    import sys
    import exactmo
    from exactmo.backends.native import NativeBackend
    from exactmo.backends.native.parameters import ClusterParameters, Parameters
    from exactmo.run.pace import Pace

    Pace.due = lambda *_: True  # so that each layer is saved
    NativeBackend.parameters = Parameters(cluster=ClusterParameters(**{FEW_BLOCKS}))
    exactmo.solve(sys.argv[1], scheduler=sys.argv[2], checkpoint=sys.argv[3], workers=1)
"""


class Processes:
    def __init__(self, folder):
        self.file, self.started = folder / "scheduler.json", []
        self.scheduler = self.start("scheduler", "--port=0")
        self.workers = [self.add_worker(), self.add_worker()]
        self.client = distributed.Client(scheduler_file=self.file, set_as_default=False)
        self.address = self.client.scheduler.address

    def start(self, role, *flags):
        flags += ("--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0")
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *flags]
        command.append(f"--scheduler-file={self.file}")
        self.started.append(subprocess.Popen(command, cwd=ROOT, stderr=subprocess.DEVNULL))
        return self.started[-1]

    def add_worker(self):
        return self.start("worker", "--nthreads=1", "--no-nanny")

    def holder(self):
        """The process of a worker that has the only copy of a block that it built, if one has."""
        pids, holders = self.client.run(os.getpid), self.client.who_has()
        only = {pids[at[0]] for key, at in holders.items() if "call" in key and len(at) == 1}
        return next((each for each in self.workers if each.pid in only), None)


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    use(monkeypatch, tuned(cluster=FEW_BLOCKS))
    processes = Processes(tmp_path)
    try:
        processes.client.wait_for_workers(2, timeout=60)
        yield processes
    finally:
        processes.client.close(timeout=1)
        for process in processes.started:
            process.kill()
            process.wait()


def test_the_only_copy_of_a_block_is_lost_and_another_worker_joins(cluster, monkeypatch):
    """The worker is killed between two layers, so no copy can be on its way."""
    build, go_back, returns = ClusterPool.map, ClusterSweep._go_back, []

    def sabotaged(*given):
        if len(cluster.workers) == 2 and (holder := cluster.holder()):
            cluster.workers.append(cluster.add_worker())
            holder.kill()
        return build(*given)

    monkeypatch.setattr(ClusterPool, "map", sabotaged)
    monkeypatch.setattr(ClusterSweep, "_go_back", lambda self: returns.append(go_back(self)))
    path = cluster.file.with_name("ckpt")
    front = exactmo.solve(INSTANCE, scheduler=cluster.address, workers=1, checkpoint=path)
    assert len(cluster.workers) == 3
    assert returns
    assert front.complete
    assert values(front) == FRONT
    wait_until(lambda: not any(cluster.client.has_what().values()))


@pytest.mark.filterwarnings("error::exactmo.ExactmoWarning")
def test_a_pause_of_the_scheduler_is_waited_out(cluster, monkeypatch):
    monkeypatch.setattr("exactmo.run.executors.cluster.COUNT_INTERVAL", 0.05)
    resume = threading.Timer(1.2, cluster.scheduler.send_signal, [signal.SIGCONT])

    def pause(_):
        if resume.ident is None and any(cluster.client.processing().values()):
            cluster.scheduler.send_signal(signal.SIGSTOP)
            resume.start()

    front = exactmo.solve(INSTANCE, scheduler=cluster.address, workers=1, progress=pause)
    resume.join()
    assert values(front) == FRONT


def stored_depth(path):
    _, _, snapshot = (path.read_bytes() if path.exists() else b"").partition(b"\n")
    if len(snapshot) < 100:  # only the checksum
        return 0
    header = json.loads(snapshot[4 : 4 + int.from_bytes(snapshot[:4], "little")])
    return header["frames"][0]["depth"]


def test_the_client_is_killed_and_then_the_scheduler(cluster):
    path = cluster.file.with_name("ckpt")
    with script(CLIENT, INSTANCE, cluster.address, path) as client:
        wait_until(lambda: stored_depth(path) >= 8 or client.poll() is not None)
        client.kill()
    assert stored_depth(path) >= 8
    wait_until(lambda: not any(cluster.client.processing().values()))

    def sabotage(_):
        if cluster.scheduler.poll() is None and any(cluster.client.processing().values()):
            cluster.client.close()
            cluster.scheduler.kill()
            cluster.scheduler.wait()

    with pytest.warns(exactmo.ExactmoWarning, match="the search goes on here"):
        front = exactmo.solve(
            INSTANCE, scheduler=cluster.address, checkpoint=path, progress=sabotage
        )
    assert front.complete
    assert values(front) == FRONT
