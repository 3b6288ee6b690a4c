"""docs/guides/validate-your-heuristic.md runs as written, and prints what it shows."""

import os
import re
import subprocess
import sys

from tests.support import ROOT


def test_every_block_runs_and_every_quoted_line_is_printed(tmp_path):
    page = (ROOT / "docs" / "guides" / "validate-your-heuristic.md").read_text()
    (tmp_path / "instances").symlink_to(ROOT / "instances")
    environment = os.environ | {"PYTHON": sys.executable, "PYTHONPATH": str(ROOT)}
    alias = 'exactmo() { "$PYTHON" -m exactmo "$@"; }\n'
    printed = []
    for language, block in re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL):
        if language == "text":
            assert set(block.splitlines()) <= set(printed)
            continue
        command = (
            ["sh", "-ec", alias + block] if language == "sh" else [sys.executable, "-c", block]
        )
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        printed = done.stdout.splitlines()
    assert printed[-1].startswith("refuted [(")
    assert len(list(tmp_path.glob("study/*.png"))) == 3
