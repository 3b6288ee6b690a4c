"""How much memory a run may use, and how its processes share it."""

from __future__ import annotations

import re
import sys
from fractions import Fraction
from numbers import Real
from pathlib import Path
from typing import NamedTuple

from exactmo.core.errors import InputError
from exactmo.run.containers import memory_headroom

MB = 2**20
DEFAULT_SHARE = 0.75  # of what is available when the run starts
RESERVE = 16 * MB  # for the ledger, the progress display and checkpoint buffers
WORKER_OVERHEAD = 24 * MB  # the pages of the interpreter that a forked worker comes to own
FRESH_EXTRA = 16 * MB  # what the interpreter of a fresh worker takes beyond that
LEAST_PER_CALL = 16 * MB
LEAST_PER_WORKER = 64 * MB  # with less, one process with all the memory is faster

_SIZE = r"(?i)(\d+\.?\d*|\.\d+)\s*(?:([kmgt])i?)?b?"


def parse_size(size: float | str) -> int:
    """Bytes, from a number of them or a text such as ``300M`` or ``1.5GiB`` (powers of 1024)."""
    if isinstance(size, Real) and size % 1 == 0:
        return int(size)
    match = re.fullmatch(_SIZE, size.strip()) if isinstance(size, str) else None
    if match is None:
        raise InputError(f"the memory limit must be a size such as 500M or 4G, not {size!r}")
    power: int = 1024 ** " kmgt".index((match[2] or " ").lower())
    return int(Fraction(match[1]) * power)


def size_text(size: int) -> str:
    return f"{size // MB}M" if size >= MB else f"{size} bytes"


def least_limit(held: int) -> int:
    """The limit under which a process of this size can search, with 2 MB for its variation."""
    return held + RESERVE + LEAST_PER_CALL + 2 * MB


class MemoryBudget(NamedTuple):
    """The bytes that the backend's calls may allocate in all."""

    total: int

    @classmethod
    def within(cls, limit: int | None) -> MemoryBudget:
        """What ``limit`` leaves beside this process, if that much is free; by default a share."""
        if limit is None:
            return cls(max(int(available() * DEFAULT_SHARE), LEAST_PER_CALL))
        taken = resident() + RESERVE
        if limit < taken + LEAST_PER_CALL:
            raise InputError(
                f"a memory limit of {size_text(limit)} is too small: with what this process "
                f"already holds, it takes at least {size_text(least_limit(taken - RESERVE))}"
            )
        return cls(min(limit - taken, max(available() - RESERVE, LEAST_PER_CALL)))

    def processes(self, wanted: int) -> int:
        """How many of the wanted worker processes fit."""
        return max(1, min(wanted, self.total // (WORKER_OVERHEAD + LEAST_PER_WORKER)))

    def share(self, processes: int) -> int:
        """The allowance of each of that many calls at a time."""
        return self.total if processes == 1 else self.total // processes - WORKER_OVERHEAD


def resident() -> int:
    if (size := _reported("self/status", "VmRSS")) is not None:
        return size
    import psutil

    return psutil.Process().memory_info().rss


def available() -> int:
    """The bytes that this process could still get from the machine, its container and `ulimit`."""
    free = _reported("meminfo", "MemAvailable")
    if free is None:
        import psutil

        free = psutil.virtual_memory().available
    rooms = [free, memory_headroom()]
    if sys.platform == "linux" and (mapped := _reported("self/status", "VmSize")) is not None:
        import resource

        addresses, _ = resource.getrlimit(resource.RLIMIT_AS)
        if addresses != resource.RLIM_INFINITY:
            rooms.append(addresses - mapped)
    return min(room for room in rooms if room is not None)


def peak() -> int | None:
    """The most resident memory that this process has held since it began; known on Linux only."""
    return _reported("self/status", "VmHWM")


def _reported(file: str, field: str) -> int | None:
    """A size from Linux's /proc. Importing psutil for it would add a tenth to an easy run."""
    try:
        text = Path("/proc", file).read_text(errors="replace")
    except OSError:
        return None
    match = re.search(rf"^{field}:\s*(\d+) kB", text, re.MULTILINE)
    return int(match[1]) * 1024 if match else None
