import gc
import multiprocessing
import os
import signal
import sys

import pytest
from hypothesis import HealthCheck, settings

from tests.support import SHARED_DATA

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")

gc.set_threshold(20_000)  # the default, 700, has the collector take a twentieth of the time


def pytest_configure():
    """Temporary files go to memory, if it has room and may hold programs.

    On a disk, each of the many thousand times that a test replaces a file takes milliseconds.
    """
    if sys.platform == "linux" and os.access(memory := "/dev/shm", os.W_OK):
        system = os.statvfs(memory)
        if system.f_bavail * system.f_frsize > 2**30 and not system.f_flag & os.ST_NOEXEC:
            os.environ.setdefault("PYTEST_DEBUG_TEMPROOT", memory)


def pytest_collection_finish():
    """The modules and tests stay to the end, so the collector need not look at them again."""
    gc.freeze()


@pytest.fixture(autouse=True)
def usual_signals():
    """Ctrl-C and SIGTERM act as in a terminal, here and in child processes.

    A shell starts a background job with SIGINT ignored, and Python then installs no handler.
    """
    usual = {signal.SIGINT: signal.default_int_handler, signal.SIGTERM: signal.SIG_DFL}
    before = {number: signal.signal(number, handler) for number, handler in usual.items()}
    yield
    for number, handler in before.items():
        signal.signal(number, handler)


@pytest.fixture
def no_fork(monkeypatch):
    """As on Windows."""
    monkeypatch.setattr(multiprocessing, "get_start_method", lambda **_: "spawn")
    monkeypatch.delattr(os, "fork")


@pytest.fixture
def shared_data():
    if not SHARED_DATA.is_dir():
        pytest.skip("the public data in ../shared/data is absent")
    return SHARED_DATA
