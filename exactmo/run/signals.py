"""Turns Ctrl-C and SIGTERM into a request to stop."""

from __future__ import annotations

import signal
import threading
import time
from typing import Any, Self

PATIENCE = 1.0  # seconds; `timeout` and some shells deliver one signal twice in a row


class Interrupts:
    """Inside ``with``, the two signals set ``received`` instead of ending the program.

    A further signal, ``PATIENCE`` or more after the first, raises ``KeyboardInterrupt``, to get
    out of code that never asks whether to stop. Off the main thread nothing is installed.
    """

    def __init__(self) -> None:
        self._first: float | None = None
        self._forced = 0.0
        self._previous: dict[signal.Signals, Any] = {}

    @property
    def received(self) -> bool:
        return self._first is not None

    @property
    def waited(self) -> float:
        """The seconds since the first signal; zero if there was none."""
        return 0.0 if self._first is None else time.monotonic() - self._first

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                # A handler that was not installed from Python could not be put back.
                if signal.getsignal(number) is not None:
                    self._previous[number] = signal.signal(number, self._handle)
        return self

    def __exit__(self, *_: object) -> None:
        while self._previous:
            signal.signal(*self._previous.popitem())

    def receive(self) -> None:
        """Notes an interruption that came some other way."""
        if self._first is None:
            self._first = time.monotonic()

    def _handle(self, *_: object) -> None:
        self.receive()
        if self.waited - self._forced >= PATIENCE:
            self._forced = self.waited  # the way out gets as much time again
            raise KeyboardInterrupt
