"""What a cluster gains on one front: on two real Dask workers, or in a simulation of many."""

from __future__ import annotations

import argparse
import json
import pickle
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import psutil
from cluster_record import Record
from cluster_simulation import Costs, simulate
from front_tables import FLOWTIME, ROOT, TARDINESS, Case, Cells
from places import Place
from stopwatch import Command, once

import exactmo
from exactmo.backends.native import NativeBackend
from exactmo.backends.native.engines.sweep.on_cluster import ClusterSweep
from exactmo.backends.native.engines.sweep.search import Sweep
from exactmo.backends.native.task import Task
from exactmo.core.control import Control
from exactmo.core.ledger import Ledger
from exactmo.flowshop.objectives import parse_objective
from exactmo.run.executors import Call, Executor
from exactmo.run.search import BackendCall
from exactmo.run.work_sharing import ClusterPool

if TYPE_CHECKING:
    from distributed import Client

OBJECTIVES = {"flowtime": FLOWTIME, "tardiness": TARDINESS}
Run = dict[str, Any]


class Shop:
    """A name such as ``flowtime-30x5`` or ``tardiness-ta030``. Its runs are kept in a folder."""

    def __init__(self, name: str, options: argparse.Namespace) -> None:
        objective, _, instance = name.partition("-")
        self.name, self.objectives = name, ("makespan", OBJECTIVES[objective])
        self.source = Case(instance, OBJECTIVES[objective]).source(options)
        self.folder, self.memory = Path(options.runs or options.scratch), options.worker_memory

    def alone(self) -> Run:
        if not (path := self.folder / f"{self.name}-alone.json").exists():
            run = self._solve(["-m", "exactmo"], "--memory-limit", "8G")
            path.write_text(json.dumps(run | {"seconds": min(run["seconds"], run["cpu"])}))
        return dict(json.loads(path.read_text()))

    def on_two_workers(self, as_for: int) -> tuple[Run, Record]:
        """With the blocks that a cluster of so many workers would get."""
        path = self.folder / f"{self.name}-{as_for}.json"
        record = path.with_suffix(".record")
        if not path.exists():
            with _two_workers(self.memory) as client:
                program = [Path(__file__).with_name("cluster_record.py"), record, as_for]
                limit = "--memory-limit", self.memory
                run = self._solve(
                    program, "--scheduler", client.scheduler_info()["address"], *limit
                )
                peaks, sent = zip(*client.run(_peak_and_sent).values(), strict=True)
            path.write_text(json.dumps(run | {"megabytes": max(peaks), "moved": sum(sent)}))
        run = json.loads(path.read_text())
        if run["values"] != self.alone()["values"]:
            sys.exit(f"two runs on {self.name} disagree")
        return run, Record.read(record)

    def _solve(self, program: Sequence[object], *flags: object) -> Run:
        words = [*program, "solve", self.source, "--objectives", ",".join(self.objectives)]
        timing = once(Command(ROOT, [*words, "--format", "json", "--workers", 1, *flags]))
        if not timing.finished:
            sys.exit(f"{self.name} did not close")
        points = json.loads(timing.output)["points"]
        values, sequences = [p["values"] for p in points], [p["sequences"][0] for p in points]
        figures = {
            "seconds": timing.seconds,
            "cpu": timing.cpu_seconds,
            "megabytes": timing.megabytes,
        }
        return figures | {"values": values, "sequences": sequences}


@contextmanager
def _two_workers(memory: str) -> Iterator[Client]:
    from distributed import Client, LocalCluster

    size = {"n_workers": 2, "threads_per_worker": 1, "memory_limit": memory}
    with (
        LocalCluster(**size, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster) as client,
    ):
        before = client.run(lambda: psutil.Process().pid)
        yield client
        if client.run(lambda: psutil.Process().pid) != before:
            sys.exit("a worker died")


def _peak_and_sent(dask_worker: Any) -> tuple[float, int]:
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    return peak, dask_worker.transfer_outgoing_bytes_total


def real(shops: Sequence[Shop], options: argparse.Namespace) -> Iterator[Cells]:
    for shop in shops:
        alone, (run, record) = shop.alone(), shop.on_two_workers(2)
        in_layers = sum(seconds for seconds, _ in record.layers)
        yield {
            "Instance": f"`{shop.name}`",
            "One thread, s": f"{alone['seconds']:.1f}",
            "Peak MB": f"{alone['megabytes']:.0f}",
            "Two workers, s": f"{run['seconds']:.1f}",
            "Times faster": f"{alone['seconds'] / run['seconds']:.2f}",
            "Simulated, s": f"{simulate(record, run['seconds'], 2, Costs()).seconds:.1f}",
            "Largest worker, MB": f"{run['megabytes']:.0f}",
            "Blocks, GB": f"{sum(record.sizes) / 1e9:.1f}",
            "Moved, GB": f"{run['moved'] / 1e9:.1f}",
            "Idle": f"{100 - 50 * record.busy / in_layers:.0f} %",
        }


def simulated(shops: Sequence[Shop], options: argparse.Namespace) -> Iterator[Cells]:
    for shop in shops:
        alone, (run, record) = shop.alone()["seconds"], shop.on_two_workers(max(options.workers))
        blank = dict.fromkeys(
            ["Times faster", "At 1 Gbit/s", "Over one worker", "Moved, GB", "Idle"], ""
        )
        yield {
            "Instance": f"`{shop.name}`",
            "Workers": "one thread",
            "Seconds": f"{alone:.1f}",
        } | blank
        yield {"Instance": "", "Workers": "2, real", "Seconds": f"{run['seconds']:.1f}"} | blank
        one = simulate(record, run["seconds"], 1, Costs()).seconds
        for workers in (2, *options.workers):
            seconds, moved, idle = simulate(record, run["seconds"], workers, Costs())
            slow = simulate(record, run["seconds"], workers, Costs(bandwidth=1.25e8)).seconds
            ratios = (f"{each:.1f}" for each in (alone / seconds, alone / slow, one / seconds))
            figures = *ratios, f"{moved / 1e9:.0f}"
            own = dict(zip(blank, [*figures, f"{100 * idle:.0f} %"], strict=True))
            yield {"Instance": "", "Workers": str(workers), "Seconds": f"{seconds:.1f}"} | own


class _OneByOne(Executor[Any, Any]):
    """So many workers in this process, each with its own copy of the work. They take turns."""

    def __init__(self, work: BackendCall, workers: int) -> None:
        self._copies = [pickle.loads(pickle.dumps(work)) for _ in range(workers)]
        self.slots, self._calls = workers, list[Call[Any]]()

    def remote_threads(self) -> int:
        return self.slots

    def submit(self, call: Call[Any]) -> None:
        self._calls.append(call)

    def collect(self) -> list[tuple[Call[Any], Any]]:
        call = self._calls.pop(0)
        return [(call, self._copies[call.slot or 0](call.item, call.control))]


def labels(shops: Sequence[Shop], options: argparse.Namespace) -> Iterator[Cells]:
    for shop in shops:
        instance, run, counts = exactmo.read(shop.source), shop.alone(), {}
        orders = map(tuple, run["sequences"])
        known = list(map(exactmo.Solution, map(tuple, run["values"]), orders))
        for workers in (0, 2, *options.workers):
            backend = NativeBackend(instance.shop, list(map(parse_objective, shop.objectives)))
            control, space = Control(known), backend.space()
            pool = ClusterPool(_OneByOne(BackendCall(backend), workers), control, Ledger(space))
            task = Task(backend.kernel, space.at_least(0, known[0].values[0]), None, control)
            sweep = ClusterSweep(task, pool) if workers else Sweep(task)
            while not sweep.closed:
                sweep.step()
            counts[workers] = sweep.built.total()
        alone = counts.pop(0)
        ratios = {f"{each} workers": f"{count / alone:.3f}" for each, count in counts.items()}
        yield {"Instance": f"`{shop.name}`", "Labels in one process": f"{alone:,}"} | ratios


def main() -> None:
    tables = {"real": real, "simulated": simulated, "labels": labels}
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("table", choices=tables)
    add("shops", nargs="+", metavar="SHOP", help="such as flowtime-30x5 or flowtime-ta030")
    add("--workers", type=int, nargs="+", default=[8, 64, 256], help="that are simulated")
    add("--worker-memory", default="3GB", help="of each real worker, and of the client")
    add("--runs", metavar="FOLDER", help="keeps the runs, and none that it has is made again")
    options = parser.parse_args()
    with TemporaryDirectory() as options.scratch:
        shops = [Shop(name, options) for name in options.shops]
        place = Place(ROOT / "docs" / "benchmarks.md", f"cluster-{options.table}")
        place.fill(tables[options.table](shops, options))


if __name__ == "__main__":
    main()
