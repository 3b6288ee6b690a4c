"""One front in parts, with a scheduler, workers and a client that are processes and get killed."""

import json
import os
import signal
import subprocess
import sys
import threading

import pytest

import exactmo
from tests.backends.native.tuning import (
    tuned,
    use,
)
from tests.doubles import script, values, wait_until
from tests.support import ROOT

distributed = pytest.importorskip("distributed")

INSTANCE = "ta011"
FRONT = values(exactmo.read_front(ROOT / "instances" / "fronts" / f"{INSTANCE}.json"))
CLIENT = """
    import sys
    import exactmo
    from exactmo.backends.native import NativeBackend
    from exactmo.backends.native.parameters import ClusterParameters, Parameters

    NativeBackend.parameters = Parameters(cluster=ClusterParameters(local_seconds=0.02))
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
        """The process of a worker that holds a part which another part has left, if one does."""
        holds = self.client.run(
            lambda dask_worker: any("bulk" in key for key in dask_worker.data) and os.getpid()
        )
        return next((each for each in self.workers if each.pid in holds.values()), None)


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    use(monkeypatch, tuned(cluster={"local_seconds": 0.02}))
    processes = Processes(tmp_path)
    try:
        processes.client.wait_for_workers(2, timeout=60)
        yield processes
    finally:
        processes.client.close(timeout=1)
        for process in processes.started:
            process.kill()
            process.wait()


def test_a_worker_is_killed_and_another_joins(cluster, monkeypatch):
    monkeypatch.setattr(
        "exactmo.run.work_sharing.SAVE_AFTER", 0
    )  # so that parts leave parts at once

    def sabotage(_):
        if len(cluster.workers) == 2 and (holder := cluster.holder()):
            cluster.workers.append(cluster.add_worker())
            holder.kill()
            cluster.client.wait_for_workers(1, timeout=60)

    path = cluster.file.with_name("ckpt")
    front = exactmo.solve(
        INSTANCE, scheduler=cluster.address, workers=1, progress=sabotage, checkpoint=path
    )
    assert len(cluster.workers) == 3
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


def stored_parts(path):
    _, _, snapshot = (path.read_bytes() if path.exists() else b"").partition(b"\n")
    if len(snapshot) < 100:  # only the checksum
        return 0
    return len(json.loads(snapshot[4 : 4 + int.from_bytes(snapshot[:4], "little")])["frames"])


def test_the_client_is_killed_and_then_the_scheduler(cluster):
    path = cluster.file.with_name("ckpt")
    with script(CLIENT, INSTANCE, cluster.address, path) as client:
        wait_until(lambda: stored_parts(path) > 1 or client.poll() is not None)
        client.kill()
    assert stored_parts(path) > 1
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
