"""The live line: on a terminal only, as plain text, and gone at the end."""

import io
import sys

import exactmo
from exactmo.cli import progress
from exactmo.cli.progress import ProgressLine, progress_line
from exactmo.run.progress import Progress
from tests.doubles import CLOUD, FRONT, table, values
from tests.support import TableBackend


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_off_a_terminal_there_is_no_callback(capsys):
    with ProgressLine() as line:
        assert line.callback is None


def test_the_line():
    event = Progress(3725.9, "cells", "[red]layer 7\x1b[2J", 12, 3, 2, 0.0456, 9)
    assert progress_line(event) == (
        r"1:02:05 | cells | 12 points, 3 proven | gap 4.56% | 9 subproblems | [red]layer 7\x1b[2J"
    )


def test_it_is_drawn_beside_a_pool_and_erased(monkeypatch):
    terminal = Terminal()
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(progress, "DELAY", 0.0)
    with ProgressLine() as line:
        front = exactmo.solve(
            TableBackend(table(CLOUD)), method="ppm", workers=2, progress=line.callback
        )
    assert values(front) == FRONT
    assert "0:00:00 | first solutions" in terminal.getvalue()
    assert terminal.getvalue().endswith("\x1b[2K")
    assert sys.stderr is terminal
