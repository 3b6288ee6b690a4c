"""Ctrl-C and SIGTERM give the partial front, and leave nothing behind."""

import os
import signal

import psutil
import pytest

import exactmo
from exactmo.run import signals
from tests.doubles import CLOUD, Endless, assert_honest, has_ended, script, table, values
from tests.support import TableBackend

both_signals = pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])


def handlers():
    return signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)


@both_signals
@pytest.mark.parametrize("workers", [1, 2])
def test_the_exception_holds_the_incumbent_and_the_handlers_are_put_back(number, workers):
    def progress(event):
        if event.points and not sent:
            sent.append(signal.raise_signal(number))

    sent, before = [], handlers()
    with pytest.raises(KeyboardInterrupt) as caught:
        exactmo.solve(Endless(table(CLOUD)), method="ppm", workers=workers, progress=progress)
    front = caught.value.front
    assert values(front) == [(35, 0)]
    assert front.stats["reason"] == "interrupted"
    assert_honest(front, CLOUD)
    assert handlers() == before


@both_signals
def test_a_signal_to_the_whole_group_leaves_no_worker_and_no_temporary_file(number, tmp_path):
    run = script(
        """
        import sys, exactmo
        from tests.doubles import CLOUD, Endless, table
        try:
            exactmo.solve(
                Endless(table(CLOUD)), method="ppm", workers=2, checkpoint=sys.argv[1],
                progress=lambda event: event.points and print("running"),
            )
        except exactmo.Interrupted as interruption:
            print(interruption.front.values.tolist(), interruption.front.stats["reason"])
        """,
        tmp_path / "run.ckpt",
    )
    assert run.stdout.readline() == "running\n"
    workers = psutil.Process(run.pid).children()
    os.killpg(run.pid, number)
    output, errors = run.communicate(timeout=60)
    assert (output.splitlines()[-1], errors) == ("[[35, 0]] interrupted", "")
    assert len(workers) == 2
    assert all(map(has_ended, workers))
    assert [path.name for path in tmp_path.iterdir()] == ["run.ckpt"]


def test_a_second_ctrl_c_gets_out_of_a_backend_that_never_asks(monkeypatch):
    class Deaf(TableBackend):
        def enumerate(self, box, control):
            signal.raise_signal(signal.SIGINT)
            monkeypatch.setattr(signals, "PATIENCE", 1e-9)
            signal.raise_signal(signal.SIGINT)
            raise AssertionError("the second signal was swallowed")

    with pytest.raises(exactmo.Interrupted) as caught:
        exactmo.solve(Deaf(table(CLOUD)), method="ppm", workers=1)
    assert sum(point.proven for point in caught.value.front) == 3
    assert_honest(caught.value.front, CLOUD)
