"""Independent searches on several threads, which share one budget and one ``Control``."""

from __future__ import annotations

import threading
import time
import weakref
from collections.abc import Callable, Sequence

from exactmo._native.local_search import Archive
from exactmo.core.control import Control
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Shop
from exactmo.heuristics.search import LocalSearch

LEAST_SHARE = 200_000  # evaluations; fewer do not pay for a thread
REPORT_INTERVAL = 0.25  # seconds
TICK = 0.02

Algorithm = Callable[[LocalSearch], None]
Report = Callable[[Archive], None]


class Streams:
    """The first stream runs in the caller's thread, which alone speaks to ``control``."""

    def __init__(
        self,
        shop: Shop,
        objectives: Sequence[Objective],
        evaluations: int | None,
        control: Control,
        seed: int,
    ) -> None:
        self._shop, self._objectives, self._control, self._seed = shop, objectives, control, seed
        self._known = list(control.known)
        self._count = control.threads
        if evaluations is not None:
            self._count = max(1, min(self._count, evaluations // LEAST_SHARE))
        self._share = None if evaluations is None else evaluations // self._count
        self._stop = threading.Event()
        self._interim = Archive(len(objectives))  # touched only while the GIL is held

    def run(self, algorithm: Algorithm, report: Report | None = None) -> Archive:
        """The merged archives. Meanwhile ``report`` now and then gets what is found so far."""
        if self._count == 1:
            return self._stream(0, algorithm, report)
        from concurrent.futures import ThreadPoolExecutor, wait

        with ThreadPoolExecutor(self._count - 1) as pool:
            try:
                rest = [
                    pool.submit(self._stream, n, algorithm, report) for n in range(1, self._count)
                ]
                found = self._stream(0, algorithm, report)
                while not self._stopping() and wait(rest, TICK).not_done:
                    pass
            finally:
                self._stop.set()
        for stream in rest:
            found.merge(stream.result())
        return found

    def _stopping(self) -> bool:
        if self._control.should_stop():
            self._stop.set()
        return self._stop.is_set()

    def _stream(self, number: int, algorithm: Algorithm, report: Report | None) -> Archive:
        due = time.monotonic() + REPORT_INTERVAL

        def should_stop() -> bool:
            nonlocal due
            if report is not None and time.monotonic() >= due:
                self._interim.merge(running.archive)
                if number == 0:
                    snapshot = Archive(len(self._objectives))
                    snapshot.merge(self._interim)
                    report(snapshot)
                due = time.monotonic() + REPORT_INTERVAL
            return self._stop.is_set() if number else self._stopping()

        search = LocalSearch(
            self._shop,
            self._objectives,
            seed=self._seed + (number << 48),
            evaluations=self._share,
            should_stop=should_stop,
        )
        # A reference cycle through should_stop would keep the search's tables until a collection.
        running: LocalSearch = weakref.proxy(search)
        for solution in self._known:
            search.archive.add(solution.values, solution.decision)
        algorithm(search)
        return search.archive
