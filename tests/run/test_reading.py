import gc
import mmap
import threading
import time
from contextlib import suppress

import pytest

import exactmo
from exactmo.importers.instances import detect
from exactmo.run import reading
from exactmo.run.limits import Limits
from exactmo.run.memory import MB, resident
from exactmo.run.reading import LimitedReading


@pytest.fixture
def shop(tmp_path):
    exactmo.write(exactmo.generate(jobs=4, machines=2), path := tmp_path / "shop.json")
    return path


@pytest.fixture
def endless_reader(monkeypatch):
    """It never polls, and tries again after any error, as the detection of layouts does."""

    def read_instance(path, _):
        reading.begin_file(path.name)
        while True:
            with suppress(Exception):
                sum(range(1000))

    monkeypatch.setattr(detect, "read_instance", read_instance)
    monkeypatch.setattr(reading, "FREE_SECONDS", 0.02)


@pytest.mark.parametrize(
    "call",
    [
        exactmo.solve,
        exactmo.plan,
        lambda shop, **limit: exactmo.solve([shop], output=shop.parent, **limit),
        lambda shop, **limit: exactmo.optimize(shop, "makespan", **limit),
        lambda shop, **limit: exactmo.certify(shop, [(1, 2)], **limit),
        lambda shop, **limit: exactmo.assess(shop, [(1, 2)], **limit),
        lambda shop, **limit: exactmo.compare([shop], {}, **limit),
        lambda shop, **limit: exactmo.verify(shop, "proof.json", **limit),
    ],
)
def test_every_call_stops_reading_at_its_time_limit(call, shop, endless_reader):
    threads = threading.active_count()
    with pytest.raises(exactmo.InputError, match=r"shop.json: a time limit of 0.05 s is too small"):
        call(shop, time_limit=0.05)
    assert threading.active_count() <= threads


def test_a_small_file_is_read_under_any_time_limit(shop):
    assert exactmo.solve(shop, time_limit=0).points


def test_a_reader_that_grows_is_stopped_and_its_need_is_extrapolated():
    gc.collect()
    limit, held = resident() + 20 * MB, []
    with pytest.raises(exactmo.InputError) as caught, LimitedReading(Limits.from_now(None, limit)):
        reading.begin_file("big.lp")
        for done in range(1, 201):
            held.append(mmap.mmap(-1, MB))  # new pages, whatever the heap has free
            held[-1].write(b"x" * MB)
            reading.progress(done, 200)
            time.sleep(0.004)
    assert len(held) < 150
    assert int(str(caught.value).split("about ")[1][:-1]) * MB > limit + 100 * MB


def test_a_reservation_is_refused_before_it_is_made_even_if_the_reader_goes_on():
    limits = Limits.from_now(None, resident() + 50 * MB)
    with (
        pytest.raises(exactmo.InputError, match=r"big\.lp: a memory limit"),
        LimitedReading(limits),
    ):
        reading.begin_file("big.lp")
        reading.reserve(20 * MB)
        with suppress(BaseException):
            reading.reserve(100 * MB)


def test_an_import_is_not_interrupted(tmp_path, monkeypatch):
    (tmp_path / "slow_module.py").write_text("import time\ntime.sleep(0.1)\nloaded = True")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(reading, "FREE_SECONDS", -1)
    with pytest.raises(exactmo.InputError), LimitedReading(Limits.from_now(0, None)):
        reading.begin_file("big.lp")
        import slow_module

        while True:
            time.sleep(0.001)
    assert slow_module.loaded
