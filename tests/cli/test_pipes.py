"""One command's output goes into the next, with ``-`` for standard input."""

import subprocess
import sys

from tests.support import ROOT

SHOP = str(ROOT / "tests" / "samples" / "instance-v1.json")


def piped(text, *arguments):
    command = [sys.executable, "-m", "exactmo", *arguments]
    return subprocess.run(command, input=text, capture_output=True, check=True).stdout


def test_an_instance_and_claims_come_from_standard_input():
    table = piped(b"", "show", SHOP, "--format", "csv")
    points = piped(table, "solve", "-", "--format", "points")
    assert b"certified" in piped(points, "certify", SHOP, "-")
