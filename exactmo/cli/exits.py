"""The exit codes. A command returns one, or None for ``DONE``."""

from enum import IntEnum


class Exit(IntEnum):
    DONE = 0
    NO = 1  # claims refuted, constraints infeasible, every schedule vetoed
    BAD_INPUT = 2
    PARTIAL = 3  # a limit stopped the proof; the partial result was written
    FAILURE = 4
    INTERRUPTED = 130
