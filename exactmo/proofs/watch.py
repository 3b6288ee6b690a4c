"""Holds the checker and its dry run to a call's limits, and reports their progress."""

import time

from exactmo.run import memory
from exactmo.run.progress import Progress
from exactmo.run.settings import Settings
from exactmo.run.signals import Interrupts
from exactmo.run.state import CALLBACK, PROGRESS_INTERVAL, TIME_LIMIT

MEMORY_LIMIT = "memory limit"
LOOK_INTERVAL = 0.005  # seconds, in which the checker takes a few megabytes at most


class LimitReached(Exception):
    """Its text is the reason."""


class Watch:
    """Make it before any work, so that it knows all the memory that the call may use."""

    def __init__(self, settings: Settings, stage: str) -> None:
        self.limits, self._stage = settings.limits, stage
        self._callback = settings.options["progress"]
        self._most = memory.resident() + self.limits.budget().total
        self._next_look = self._next_report = 0.0
        self.interrupts = Interrupts()  # without ``with``, Ctrl-C raises on its own

    @property
    def room(self) -> int:
        """The bytes that may still be taken."""
        return self._most - memory.resident()

    def heed_interrupts(self) -> None:
        if self.interrupts.received:
            raise KeyboardInterrupt

    def poll(self, place: str, labels: int = 0) -> None:
        now = time.monotonic()
        if now < self._next_look:
            return
        self._next_look = now + LOOK_INTERVAL
        self.heed_interrupts()
        if self.limits.seconds_left == 0:
            raise LimitReached(TIME_LIMIT)
        if self.room < 0:
            raise LimitReached(MEMORY_LIMIT)
        if self._callback is not None and now >= self._next_report:
            self._next_report = now + PROGRESS_INTERVAL
            activity = f"{place}, {labels:,} labels so far" if labels else place
            if self._callback(Progress(self.limits.seconds_used, self._stage, activity)):
                raise LimitReached(CALLBACK)
