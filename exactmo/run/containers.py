"""The limits that a container or a batch system sets through control groups, version 1 or 2."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path, PurePosixPath

MEMBERSHIP = Path("/proc/self/cgroup")
MOUNT = Path("/sys/fs/cgroup")

# The files of a group's limit and usage, and the line of memory.stat with the cache it can drop.
_MEMORY_FILES = (
    ("memory.max", "memory.current", "inactive_file"),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
)


def memory_headroom() -> int | None:
    """The bytes left before the tightest group is out of memory; None if there is no limit."""
    rooms = []
    for group in _groups("memory"):
        for limit_file, usage_file, cache_line in _MEMORY_FILES:
            if limit := _numbers(group / limit_file):
                stat = _words(group / "memory.stat")
                cache = int(stat[stat.index(cache_line) + 1]) if cache_line in stat else 0
                used = max(sum(_numbers(group / usage_file)) - cache, 0)
                rooms.append(max(limit[0] - used, 0))
    return min(rooms, default=None)


def cpu_quota() -> int | None:
    """The cores' worth of time that the tightest group allows, rounded up; None if unlimited."""
    quotas = []
    for group in _groups("cpu"):
        share = _numbers(group / "cpu.max") or [
            *_numbers(group / "cpu.cfs_quota_us"),
            *_numbers(group / "cpu.cfs_period_us"),
        ]
        if len(share) == 2 and all(share):
            quotas.append(-(-share[0] // share[1]))
    return min(quotas, default=None)


def _groups(controller: str) -> Iterator[Path]:
    """This process's group and those above it; in a container the mount itself is one of them."""
    for line in _text(MEMBERSHIP).splitlines():
        _, controllers, name = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            group = PurePosixPath(name.lstrip("/"))
            for folder in (group, *group.parents):
                yield MOUNT / (controller if controllers else "") / folder


def _numbers(path: Path) -> list[int]:
    """The file's numbers, without the ``max`` and ``-1`` that stand for no limit."""
    return [int(word) for word in _words(path) if word.isdigit()]


def _words(path: Path) -> list[str]:
    return _text(path).split()


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
