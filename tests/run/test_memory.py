"""Sizes, the default limit, and the limits of containers."""

import gc
import weakref

import psutil
import pytest

from exactmo import Control, InputError
from exactmo.flowshop.generators import taillard
from exactmo.flowshop.objectives import Objective
from exactmo.heuristics.streams import Streams
from exactmo.run import containers, memory
from exactmo.run.executors import count_workers
from exactmo.run.memory import MB, MemoryBudget, parse_size


@pytest.mark.parametrize(
    ("size", "expected"),
    [("300M", 300 * MB), ("1.5g", 1536 * MB), ("2 GiB", 2048 * MB), ("64kb", 65536), (4e9, 4e9)],
)
def test_sizes(size, expected):
    assert parse_size(size) == expected


@pytest.mark.parametrize("size", ["", "lots", "-1G", "4X", "1,5G", 0.5, float("inf"), [1]])
def test_a_bad_size_is_refused(size):
    with pytest.raises(InputError, match="such as 500M"):
        parse_size(size)


def test_a_limit_below_what_the_process_holds_is_refused_with_the_least_that_works():
    with pytest.raises(InputError, match="10M is too small") as caught:
        MemoryBudget.within(10 * MB)
    assert MemoryBudget.within(parse_size(str(caught.value).split()[-1])).total > 0


def test_a_limit_above_what_is_free_does_not_invite_the_out_of_memory_killer():
    assert MemoryBudget.within(2**60).total < psutil.virtual_memory().total


@pytest.mark.parametrize("wanted", [1, 2, 7, 64])
def test_the_shares_and_the_processes_themselves_stay_within_the_limit(monkeypatch, wanted):
    monkeypatch.setattr(memory, "resident", lambda: 50 * MB)
    budget = MemoryBudget.within(600 * MB)
    processes = budget.processes(wanted)
    overhead = processes * memory.WORKER_OVERHEAD if processes > 1 else 0
    assert processes == min(wanted, 6)
    assert 500 * MB < 50 * MB + overhead + processes * budget.share(processes) <= 600 * MB


VERSION_2 = {
    "self": "0::/slice/job\n",
    "slice/memory.max": str(1000 * MB),
    "slice/memory.current": str(500 * MB),
    "slice/memory.stat": f"anon 1\ninactive_file {300 * MB}\n",
    "slice/cpu.max": "50000 100000",
    "slice/job/memory.max": "max",
    "slice/job/cpu.max": "max 100000",
}
VERSION_1 = {  # as inside a container: the group's own files lie at the root of the mount
    "self": "4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc\n0::/\n",
    "memory/memory.limit_in_bytes": str(1000 * MB),
    "memory/memory.usage_in_bytes": str(500 * MB),
    "memory/memory.stat": f"total_inactive_file {300 * MB}\n",
    "cpu/cpu.cfs_quota_us": "100000",
    "cpu/cpu.cfs_period_us": "100000",
}


@pytest.mark.parametrize("files", [VERSION_1, VERSION_2, {}])
def test_the_defaults_respect_a_containers_limits(tmp_path, monkeypatch, files):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(containers, "MOUNT", tmp_path)
    monkeypatch.setattr(containers, "MEMBERSHIP", tmp_path / "self")
    if files:
        assert containers.memory_headroom() == 800 * MB
        assert MemoryBudget.within(None).total <= 600 * MB
        assert count_workers(None) == 1
    else:
        assert (containers.memory_headroom(), containers.cpu_quota()) == (None, None)


def test_a_local_search_is_freed_without_a_garbage_collection():
    streams = Streams(taillard("ta001").shop, [Objective.MAKESPAN], 100, Control(), seed=1)
    searches = []
    gc.disable()
    try:
        streams.run(lambda search: searches.append(weakref.ref(search)))
        assert [search() for search in searches] == [None]
    finally:
        gc.enable()
