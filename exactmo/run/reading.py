"""Holds the reading of a call's files to its time and memory limits.

A call reads inside ``with LimitedReading(limits)``. A thread then polls the clock and the resident
memory, and past a limit interrupts the reader as Ctrl-C would. So no reader, ours or a library's,
has to poll. One long call into C cannot be interrupted: ``reserve`` its memory first.
"""

from __future__ import annotations

import math
import sys
import threading
import time
from contextvars import ContextVar
from types import FrameType

from exactmo.core.errors import InputError
from exactmo.run.limits import Limits
from exactmo.run.memory import MB, least_limit, resident, size_text

POLL_INTERVAL = 0.01  # seconds
# A reading that takes less than these, imports aside, is never refused. Thus a time limit of zero
# still gives a result, and a memory limit that is too small anyway gets an exact figure later.
FREE_SECONDS = 0.5  # of processor time
FREE_BYTES = 8 * MB
MARGIN = 1.25  # on an extrapolated need

_current: ContextVar[LimitedReading | None] = ContextVar("reading", default=None)


class _Refused(BaseException):
    """Unwinds a reader. It is no ``InputError``, after which a reader may try another layout."""


def begin_file(name: str) -> None:
    """Names the file that is read from now on."""
    if reading := _current.get():
        reading.begin_file(name)


def reserve(size: int) -> None:
    """Ends the reading now unless so many more bytes fit in the memory limit."""
    reading = _current.get()
    if reading and size > FREE_BYTES and reading.lacks_memory(resident() + size):
        raise _Refused


def progress(done: int, total: int) -> None:
    """Tells how much of the file is read, from which a refusal estimates the limit it needs."""
    if reading := _current.get():
        reading.share = done / max(total, 1)


class LimitedReading:
    """Raises ``InputError`` in place of the block's own outcome, if it was interrupted."""

    def __init__(self, limits: Limits) -> None:
        self.share = 0.0  # of the current file; zero if its reader does not tell
        self._limits = limits
        self._refusal: str | None = None
        self._ended = threading.Event()
        self._monitor: threading.Thread | None = None

    def __enter__(self) -> None:
        self._entry = sys._getframe(1)
        limited = self._limits.deadline is not None or self._limits.memory is not None
        self._token = _current.set(self if limited else None)

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        _current.reset(self._token)
        if self._monitor is not None:
            self._monitor.join()
        del self._entry
        if self._refusal is not None:
            raise InputError(self._refusal) from None

    def begin_file(self, name: str) -> None:
        self._file, self.share = name, 0.0
        self._seconds_before, self._bytes_before = self._limits.seconds_used, resident()
        if self._monitor is None:
            reader = threading.get_ident()
            self._monitor = threading.Thread(target=self._poll, args=(reader,), daemon=True)
            self._monitor.start()

    def lacks_memory(self, size: int) -> bool:
        """Whether a process of this size passes the limit. If so, the reading will be refused."""
        limit = self._limits.memory
        if limit is None or size <= limit:
            return False
        need = least_limit(int(self._extrapolated(self._bytes_before, size)))
        self._refuse(f"a memory limit of {size_text(limit)}", size_text(need))
        return True

    def _lacks_time(self) -> bool:
        limits = self._limits
        if limits.deadline is None or limits.seconds_left:
            return False
        need = math.ceil(self._extrapolated(self._seconds_before, limits.seconds_used))
        self._refuse(f"a time limit of {limits.deadline - limits.started:.4g} s", f"{need} s")
        return True

    def _extrapolated(self, before: float, now: float) -> float:
        return before + MARGIN * (now - before) / self.share if self.share else now

    def _refuse(self, limit: str, need: str) -> None:
        takes = "about" if 0 < self.share < 1 else "at least"
        self._refusal = f"{self._file}: {limit} is too small to read it; it takes {takes} {need}"

    def _poll(self, reader: int) -> None:
        seconds, grown = 0.0, 0
        clock, size = time.process_time(), resident()
        while not self._ended.wait(POLL_INTERVAL):
            last_clock, last_size = clock, size
            clock, size = time.process_time(), resident()
            if _interruptible(reader, self._entry):
                seconds, grown = seconds + clock - last_clock, grown + size - last_size
                if (grown > FREE_BYTES and self.lacks_memory(size)) or (
                    seconds > FREE_SECONDS and self._lacks_time()
                ):
                    self._interrupt(reader)
                    return

    def _interrupt(self, reader: int) -> None:
        import ctypes

        while not self._ended.is_set():
            if _interruptible(reader, self._entry):
                thread, exception = ctypes.c_ulong(reader), ctypes.py_object(_Refused)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, exception)
                return
            self._ended.wait(POLL_INTERVAL)


def _interruptible(thread: int, entry: FrameType) -> bool:
    """Not in an import, which would leave a module half loaded, nor in this module's own code.

    Frames outside ``entry``, that of the ``with``, do not count: a script may be imported itself.
    """
    frame: FrameType | None = sys._current_frames().get(thread)
    while frame is not None and frame is not entry:
        if frame.f_globals is globals() or frame.f_code.co_filename.startswith("<frozen importlib"):
            return False
        frame = frame.f_back
    return frame is entry
