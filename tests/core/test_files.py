"""A write replaces a file whole or not at all, and a hopeless path is refused beforehand."""

import errno
import os
import stat
import subprocess
import sys

import pytest

from exactmo import InputError
from exactmo.core.files import _unnamed_file, atomic_write, check_writable


@pytest.fixture(params=["unnamed", "named"])
def each_way(request, monkeypatch):
    """Both ways of writing: that of Linux, and the one for everywhere else."""
    if request.param == "named":
        monkeypatch.setattr("exactmo.core.files._unnamed_file", lambda folder: None)


def test_nothing_is_on_disk_under_a_name_until_it_is_whole(tmp_path):
    probe = _unnamed_file(tmp_path)
    if probe is None:
        pytest.skip("this file system has no unnamed files")
    probe.close()

    def parts():
        yield b"half"
        assert not list(tmp_path.iterdir())
        yield b" and half"

    atomic_write(tmp_path / "checkpoint", parts())
    assert (tmp_path / "checkpoint").read_bytes() == b"half and half"


def test_a_full_disk_leaves_the_old_file_and_nothing_else(tmp_path, each_way):
    def parts():
        yield b"half"
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "front.json"
    path.write_bytes(b"old")
    with pytest.raises(OSError) as caught:
        atomic_write(path, parts())
    assert (caught.value.errno, caught.value.filename) == (errno.ENOSPC, str(path))
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"old")]


def test_permissions_and_symbolic_links_survive(tmp_path, each_way):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_bytes(b"old")
    target.chmod(0o640)
    link.symlink_to("target")
    atomic_write(link, [b"n", memoryview(b"ew")])
    assert link.is_symlink() and target.read_bytes() == b"new"
    assert stat.S_IMODE(target.stat().st_mode) == 0o640


def test_a_new_file_gets_the_usual_permissions_even_with_the_longest_name(tmp_path, each_way):
    (tmp_path / "usual").touch()
    path = tmp_path / ("x" * 255)
    atomic_write(path, b"")
    assert path.stat().st_mode == (tmp_path / "usual").stat().st_mode


def test_a_named_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    check_writable(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        atomic_write(pipe, b"through")
        assert reader.read() == b"through"
    assert pipe.is_fifo()


def test_dev_stdout_appends_to_the_log_that_it_is_redirected_to(tmp_path):
    log = tmp_path / "log"
    log.write_text("earlier\n")
    code = "from exactmo.core.files import atomic_write; atomic_write('/dev/stdout', b'result')"
    with log.open("a") as stream:
        subprocess.run([sys.executable, "-c", code], stdout=stream, check=True)
    assert log.read_text() == "earlier\nresult"


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("missing/a.json", "does not exist"),
        (".", "is a folder"),
        ("new/", "is a folder"),
        ("file/a.json", "Not a directory"),
        ("loop", "symbolic links"),
        ("x" * 300, "too long"),
    ],
)
def test_a_hopeless_path_is_refused_with_its_cause(tmp_path, name, cause):
    (tmp_path / "file").touch()
    (tmp_path / "loop").symlink_to("loop")
    with pytest.raises(InputError, match=f"cannot write .*{cause}"):
        check_writable(f"{tmp_path}/{name}")


def test_the_check_leaves_no_trace(tmp_path):
    check_writable(tmp_path / "front.json")
    assert not list(tmp_path.iterdir())
