"""Limits the time that a run spends on progress, checkpoints and tests of its gap."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from exactmo.core.ledger import Ledger


class Pace:
    """Spaces out a recurring task, so that it takes no more than a given share of the time."""

    def __init__(self, share: float) -> None:
        self._share = share
        self._ended = -float("inf")
        self._costs = (0.0, 0.0)  # the last two, since one slow run of it may be an exception

    def due(self, interval: float = 0.0) -> bool:
        return time.monotonic() - self._ended >= max(interval, min(self._costs) / self._share)

    @contextmanager
    def timed(self) -> Iterator[None]:
        began = time.monotonic()
        try:
            yield
        finally:
            self._ended = time.monotonic()
            self._costs = (self._costs[1], self._ended - began)


class LedgerCondition:
    """A fact about the ledger that, once true, stays true. It is cheap to poll often."""

    def __init__(self, ledger: Ledger, holds: Callable[[], bool]) -> None:
        self._ledger, self._holds = ledger, holds
        self._pace = Pace(0.02)
        self._revision = -1
        self.is_true = False

    def poll(self) -> None:
        if not self.is_true and self._revision != self._ledger.revision and self._pace.due():
            with self._pace.timed():
                self._revision, self.is_true = self._ledger.revision, self._holds()
