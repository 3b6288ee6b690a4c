"""What every command shares: exit codes, one-line messages, output, and a short start-up."""

import errno
import json
import os
import re
import subprocess
import sys
import warnings

import pytest

import exactmo
from exactmo.cli import COMMANDS, main
from exactmo.importers.instances.options import ReadOptions
from tests.support import ROOT

GENERATE = ["generate", "--jobs", "3", "--machines", "2"]
SMALL = str(ROOT / "instances" / "small-10x5.csv")


def run(*arguments, **keywords):
    return subprocess.run([sys.executable, *arguments], stderr=subprocess.PIPE, **keywords)


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


def test_the_version_and_the_overview(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"exactmo {exactmo.__version__}\n"
    assert main([]) == 2
    assert set(COMMANDS) <= set(capsys.readouterr().out.split())


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_help_and_the_shared_flags(name, capsys):
    assert main([name, "--help"]) == 0
    flags = {"--format", "--output"}
    if name not in ("choose", "template"):
        flags |= {f"--{key.replace('_', '-')}" for key in ReadOptions.__optional_keys__}
    assert flags <= set(capsys.readouterr().out.split())


@pytest.mark.parametrize("name", COMMANDS)
def test_the_flags_that_the_manual_gives_a_command_exist(name, capsys):
    manual = (ROOT / "docs" / "reference" / "commands.md").read_text()
    (row,) = re.findall(rf"^\| `{name} .*", manual, re.MULTILINE)
    main([name, "--help"])
    assert set(re.findall(r"--[a-z-]+", row)) <= set(capsys.readouterr().out.split())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["slove"], "Did you mean 'solve'"),
        (["evaluate", "ta001"], "Missing argument"),
        (["generate", "--jobs", "x"], "--jobs"),
        (["show", "no\x1b[2Jfile\n"], "no\\x1b[2Jfile\\n: there is no such file"),
        ([*GENERATE, "--format", "points"], "no format 'points' here"),
        ([*GENERATE, "--format", "xlsx"], "add -o"),
        ([*GENERATE, "-o", "a.docx"], "names no format"),
        ([*GENERATE, "-o", "missing/a.csv"], "does not exist"),
        (["show", SMALL, "-o", SMALL], "is an input of this command"),
    ],
)
def test_bad_usage_gets_one_line_and_exit_2(arguments, message, capsys):
    assert main(arguments) == 2
    out, err = capsys.readouterr()
    assert out == "" and err.startswith("error: ") and err.count("\n") == 1 and message in err


@pytest.mark.parametrize(
    ("error", "code", "err"),
    [
        (KeyboardInterrupt(), 130, ""),
        (EOFError("pipe"), 4, "error: internal failure: EOFError: pipe"),
        (BrokenPipeError("worker"), 4, "error: internal failure: BrokenPipeError: worker"),
        (OSError(errno.EPIPE, "Broken pipe"), 4, "error: internal failure: BrokenPipeError"),
        (exactmo.SolverError("wrong"), 4, "error: internal failure: SolverError: wrong"),
    ],
)
def test_a_failure_is_never_taken_for_an_answer(error, code, err, monkeypatch, capsys):
    monkeypatch.delenv("EXACTMO_DEBUG", raising=False)
    monkeypatch.setattr("exactmo.api.generate.random_times", raising(error))
    assert main(GENERATE) == code
    said = capsys.readouterr().err
    assert said.startswith(err) and "Traceback" not in said


def test_a_warning_is_one_plain_line_however_often_it_is_raised(monkeypatch, capsys):
    def warn_twice(*_, **__):
        for _ in range(2):
            warnings.warn("mind [this]", exactmo.ExactmoWarning, stacklevel=1)
        return [[1]]

    monkeypatch.setattr("exactmo.api.generate.random_times", warn_twice)
    assert main(GENERATE) == 0
    assert capsys.readouterr().err == "warning: mind [this]\n"


def test_weighted_tardiness_without_weights_is_pointed_out(capsys):
    assert main(["solve", SMALL, "--objectives", "makespan,weighted-tardiness"]) == 0
    note, warning = capsys.readouterr().err.splitlines()
    assert note.startswith("note: ") and warning.startswith("warning: ") and "no weights" in warning


def test_the_extension_sets_the_format_unless_one_is_named(tmp_path, capsys):
    assert main([*GENERATE, "-o", str(tmp_path / "a.JSON")]) == 0
    assert main([*GENERATE, "-o", str(tmp_path / "b.data"), "--format", "json"]) == 0
    assert main([*GENERATE, "-o", "-", "--format", "json"]) == 0
    out = capsys.readouterr().out
    assert json.loads(out)["format"] == "exactmo-instance"
    assert (tmp_path / "a.JSON").read_text() == (tmp_path / "b.data").read_text() == out


@pytest.mark.parametrize("name", ["a.json", "a.xlsx"])
def test_a_full_disk_sends_the_result_to_standard_output(name, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(os, "fsync", raising(OSError(errno.ENOSPC, "No space left on device")))
    assert main([*GENERATE, "-o", str(tmp_path / name)]) == 2
    out, err = capsys.readouterr()
    assert len(json.loads(out)["times"]) == 3
    assert "No space left on device; the result went to standard output" in err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("arguments", [GENERATE, ["--help"]])
def test_a_reader_that_has_left_causes_no_noise(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    done = run("-m", "exactmo", *arguments, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_terminal_that_lacks_a_character_still_gets_the_result():
    command = ["-m", "exactmo", *GENERATE, "--name", "Größe", "--format", "table"]
    done = run(*command, stdout=subprocess.PIPE, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert done.stdout.startswith(b"Gr\\xf6\\xdfe")
    assert b"characters that ascii lacks were escaped; -o FILE keeps them" in done.stderr


def test_an_easy_solve_loads_no_heavy_library_and_no_other_command():
    code = (
        "import sys; from exactmo.cli import main; "
        f"assert main(['solve', {SMALL!r}]) == 0; print(*sys.modules, file=sys.stderr)"
    )
    loaded = set(run("-c", code, stdout=subprocess.DEVNULL, check=True).stderr.decode().split())
    heavy = {"distributed", "matplotlib", "numpy", "openpyxl", "ortools", "pydantic", "rich"}
    heavy |= {"pickle", *(f"exactmo.importers.instances.{name}" for name in ("literal", "sized"))}
    heavy |= {"gzip", "exactmo.run.work_sharing", "exactmo.core.walk"}
    commands = {f"exactmo.api.{name}" for name in COMMANDS}
    assert loaded & (heavy | commands) == {"exactmo.api.solve"}


def test_a_built_in_instance_loads_no_reader():
    code = "import sys, exactmo; exactmo.read('ta001'); print(*sys.modules)"
    loaded = set(run("-c", code, stdout=subprocess.PIPE, check=True).stdout.decode().split())
    assert loaded.isdisjoint(f"exactmo.importers.{name}" for name in ("grid", "instances.draft"))
