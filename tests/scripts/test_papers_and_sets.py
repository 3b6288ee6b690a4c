"""The scripts that hold our runs against published figures."""

import subprocess
import sys

from tests.support import ROOT

SCRIPTS = ROOT / "scripts" / "benchmarks"


def output_of(*arguments):
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=SCRIPTS, capture_output=True, text=True, check=True).stdout


def test_the_ppm_papers_tables_stand_beside_ours(shared_data):
    folder = shared_data.resolve() / "instances" / "basseur"
    tables = output_of("ppm_paper.py", folder, "--only", "ta_20_5_01", "--workers", "1")
    assert "| ta_20_5_01 | 4 (4) | 3 (3) | " in tables
    assert "| ta_20_5_01 | 32 (18) | " in tables


def test_a_converted_model_has_its_published_front(shared_data):
    program = (
        "import sys, pathlib, model_runs, model_sets\n"
        "sets = {name: rest for name, *rest in model_sets.sets_in(pathlib.Path(sys.argv[1]))}\n"
        "model, front = sets['2scp41A']\n"
        "print(len(sets), len(front), set(map(tuple, model_runs.exactmo(1)(model))) == front)"
    )
    assert output_of("-c", program, shared_data.resolve() / "models") == "13 107 True\n"
