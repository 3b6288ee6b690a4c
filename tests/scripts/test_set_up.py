"""scripts/exactmo sets up once, and again only when needed. A stand-in plays Python's part."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

STAND_IN = f"""#!/usr/bin/env bash
case "$*" in
"-I -c "*) echo "$0" ;;
*fcntl*) exec "{sys.executable}" -S "$@" ;;
"-m venv "*) echo venv >>"$STEPS"; mkdir -p "$3/bin"; cp "$0" "$3/bin/python" ;;
*--editable*) echo install >>"$STEPS"; echo chatter; cat; [[ -z $OFFLINE ]] ;;
setup.py*) echo build >>"$STEPS"; [[ -z $BROKEN ]] && touch exactmo/_native/a.so ;;
"-P -m exactmo "*) echo "$PWD: $4: $(cat)"; exit 3 ;;
esac
"""


class Checkout:
    def __init__(self, folder):
        self.folder, self.root = folder, folder / "check out"
        for name in ("ext/a/a.pyx", "exactmo/_native/__init__.py", "setup.py", "pyproject.toml"):
            (self.root / name).parent.mkdir(parents=True, exist_ok=True)
            (self.root / name).touch()
        shutil.copytree(ROOT / "scripts", self.root / "scripts")
        (folder / "python").write_text(STAND_IN)
        (folder / "python").chmod(0o755)
        (folder / "link").symlink_to(self.root / "scripts" / "exactmo")

    def start(self, **settings):
        settings |= {"PYTHON": str(self.folder / "python"), "STEPS": str(self.folder / "steps")}
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        env = os.environ | {"EXACTMO_VENV": "", "EXACTMO_ALL_CPUS": ""} | settings
        return subprocess.Popen(["./link", "a b"], cwd=self.folder, env=env, text=True, **pipes)

    def steps(self, *processes):
        """The steps of set-up that ran since the last call, sorted: some run at once."""
        for process in processes or [self.start()]:
            process.communicate("")
        log = self.folder / "steps"
        done = log.read_text().split() if log.exists() else []
        log.unlink(missing_ok=True)
        return sorted(done)


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path)


def test_the_command_keeps_its_folder_arguments_streams_and_exit_code(checkout):
    process = checkout.start()
    out, err = process.communicate("input")
    assert (out, process.returncode) == (f"{checkout.folder}: a b: input\n", 3)
    assert "chatter" in err


def test_only_what_is_out_of_date_is_done_again(checkout):
    assert checkout.steps() == ["build", "install", "venv"]
    assert checkout.steps() == []
    for name in ("ext/a/a.pyx", "ext/a/new.h", "setup.py"):
        (checkout.root / name).write_text("changed")
        assert checkout.steps() == ["build"]
    for name in ("ext/a/new.h", "exactmo/_native/a.so"):
        (checkout.root / name).unlink()
        assert checkout.steps() == ["build"]
    (checkout.root / "pyproject.toml").write_text("changed")
    assert checkout.steps() == ["install"]
    assert checkout.steps(checkout.start(EXACTMO_ALL_CPUS="1")) == ["build"]
    (checkout.root / ".venv/bin/python").unlink()
    assert checkout.steps() == ["build", "install", "venv"]


def test_a_failed_build_runs_nothing_and_is_tried_again(checkout):
    process = checkout.start(BROKEN="1")
    assert checkout.steps(process) == ["build", "install", "venv"]
    assert process.returncode == 4
    assert checkout.steps() == ["build"]


def test_a_failed_install_runs_nothing_and_keeps_the_build_beside_it(checkout):
    process = checkout.start(OFFLINE="1")
    assert checkout.steps(process) == ["build", "install", "venv"]
    assert process.returncode == 4
    assert checkout.steps() == ["install"]


def test_commands_started_together_set_up_once(checkout):
    processes = [checkout.start() for _ in range(3)]
    assert checkout.steps(*processes) == ["build", "install", "venv"]
    assert [process.returncode for process in processes] == [3, 3, 3]
