"""scripts/exactmo sets up once, and again only when needed. A stand-in plays Python's part."""

import os
import shutil
import subprocess
import sys
import time

import pytest

from exactmo._native import on_demand
from exactmo.run.settings import Settings
from tests.support import ROOT

STAND_IN = f"""#!/usr/bin/env bash
case "$*" in
"-I -c "*) echo "$0" ;;
*fcntl*) exec "{sys.executable}" -S "$@" ;;
"-m venv "*) echo venv >>"$STEPS"; mkdir -p "$3/bin"; cp "$0" "$3/bin/python" ;;
*--editable*) echo install >>"$STEPS"; echo chatter; cat; [[ -z $OFFLINE ]] ;;
*build_ext*) echo build >>"$STEPS"; [[ -z $BROKEN ]] || exit 1
    for name in $EXACTMO_MODULES; do touch "exactmo/_native/$name.abi3.so"; done ;;
"-P -m exactmo "*) echo "$PWD: $4: $(cat)"; exit 3 ;;
esac
"""


class Checkout:
    def __init__(self, folder):
        self.folder, self.root = folder, folder / "check out"
        for name in ("ext/a/a.pyx", "ext/b/b.pyx", "setup.py", "pyproject.toml"):
            (self.root / name).parent.mkdir(parents=True, exist_ok=True)
            (self.root / name).touch()
        self.native = self.root / "exactmo/_native"
        self.native.mkdir(parents=True)
        (self.native.parent / "__init__.py").touch()
        (self.native / "cpu.py").write_text("lacks_avx2 = bool")
        for name in ("__init__.py", "on_demand.py"):
            shutil.copy(ROOT / "exactmo/_native" / name, self.native)
        shutil.copytree(ROOT / "scripts", self.root / "scripts")
        (folder / "python").write_text(STAND_IN)
        (folder / "python").chmod(0o755)
        (folder / "link").symlink_to(self.root / "scripts" / "exactmo")

    def start(self, *command, **settings):
        settings |= {"PYTHON": str(self.folder / "python"), "STEPS": str(self.folder / "steps")}
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        unset = dict.fromkeys(("EXACTMO_VENV", "EXACTMO_ALL_CPUS", "EXACTMO_AVX2"), "")
        env, command = os.environ | unset | settings, command or ["./link", "a b"]
        return subprocess.Popen(command, cwd=self.folder, env=env, text=True, **pipes)

    def python(self, code, prefix=".venv", **settings):
        """The real Python, as if it were that of the environment."""
        start = f"import sys; sys.prefix = {str(self.root / prefix)!r}; "
        start += "from importlib.util import find_spec; from exactmo._native import on_demand; "
        command = sys.executable, "-S", "-c", start + code
        return self.start(*command, PYTHONPATH=str(self.root), **settings)

    def has(self, module):
        return (self.native / f"{module}.abi3.so").exists()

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
    for name in ("ext/a/new.h", "exactmo/_native/cuts.abi3.so"):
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


def test_another_module_is_compiled_on_first_use_once_and_is_never_left_stale(checkout):
    checkout.steps()
    assert checkout.has("sweep_16") and not checkout.has("a")
    code = "print(find_spec('exactmo._native.a').origin, find_spec('exactmo._native.unknown'))"
    processes = [checkout.python(code) for _ in range(2)]
    for process in processes:
        assert process.communicate("")[0] == f"{checkout.native / 'a.abi3.so'} None\n"
    assert checkout.steps() == ["build"]
    assert checkout.has("sweep_16") and not checkout.has("b")
    (checkout.root / "ext/a/a.pyx").write_text("changed")
    assert checkout.steps() == ["build"]
    assert not checkout.has("a")
    assert checkout.steps(checkout.python("on_demand.compile_all()", prefix="other")) == []
    assert checkout.steps(checkout.python("on_demand.compile_all()")) == ["build"]
    assert checkout.has("a") and checkout.has("b")


def test_a_module_that_fails_to_compile_on_first_use_leaves_the_others(checkout):
    checkout.steps()
    _, err = checkout.python("import exactmo._native.a", BROKEN="1").communicate("")
    assert err.endswith("ImportError: could not compile a\n")
    assert checkout.steps() == ["build"]
    assert checkout.steps() == []


@pytest.mark.parametrize(
    "option", [{"time_limit": 5}, {"memory_limit": "1G"}, {"scheduler": "a:1"}]
)
def test_all_is_compiled_before_a_limit_begins(monkeypatch, option):
    compiled = []
    monkeypatch.setattr(on_demand, "compile_all", lambda: compiled.append(time.monotonic()))
    Settings.of({})
    assert not compiled
    assert Settings.of(option).limits.started >= compiled[0]
