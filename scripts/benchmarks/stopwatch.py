"""Times whole processes, as a user would see them."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import psutil

SHORT_RUN = 3  # seconds


@dataclass(frozen=True)
class Timing:
    seconds: float
    megabytes: float  # the peak of the process and its children together
    output: str
    finished: bool

    @property
    def document(self) -> dict[str, Any]:
        document: dict[str, Any] = json.loads(self.output)
        return document

    @property
    def values(self) -> list[tuple[int, ...]]:
        return [tuple(point["values"]) for point in self.document["points"]]


def timed(command: Sequence[str | Path], text: str = "", kill_after: float | None = None) -> Timing:
    """One run, or the median of three where the first is short."""
    runs = [_once(command, text, kill_after)]
    if runs[0].seconds < SHORT_RUN:
        runs += [_once(command, text, kill_after) for _ in range(2)]
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def _once(command: Sequence[str | Path], text: str, kill_after: float | None) -> Timing:
    with TemporaryFile("w+") as source, TemporaryFile("w+") as output:
        source.write(text)
        source.seek(0)
        began = time.perf_counter()
        process = subprocess.Popen(command, stdin=source, stdout=output, stderr=subprocess.DEVNULL)
        ended, peaks = threading.Event(), [0]
        watcher = threading.Thread(target=_watch, args=(process, ended, peaks, kill_after))
        watcher.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = status
        ended.set()
        watcher.join()
        output.seek(0)
        return Timing(seconds, max(usage.ru_maxrss * 1024, *peaks) / 1e6, output.read(), not status)


def _watch(
    process: subprocess.Popen[bytes], ended: threading.Event, peaks: list[int], limit: float | None
) -> None:
    """Adds up the proportional memory of a pool, in which shared pages count once."""
    began = time.perf_counter()
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(process.pid)
        while not ended.wait(0.2):
            if limit is not None and time.perf_counter() - began > limit:
                parent.kill()
            with suppress(psutil.Error):
                if children := parent.children():
                    peaks.append(sum(each.memory_full_info().pss for each in [parent, *children]))


def solve(instance: str | Path, *flags: object) -> Timing:
    command = [sys.executable, "-m", "exactmo", "solve", instance, "--format", "json"]
    return timed([*command, *map(str, flags)])
