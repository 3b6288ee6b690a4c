"""What a backend can answer. Every answer but ``Stopped`` closes its subproblem."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from dataclasses import dataclass

from exactmo.core.space import Cut, Decision, Solution, Values

SEQUENCES_FILL_MEMORY = (
    "the sequences found so far fill the memory limit; raise it, or list fewer of them"
)


@dataclass(frozen=True, slots=True)
class Optimal:
    """No solution in the box has a smaller weighted sum than ``solution``."""

    solution: Solution


@dataclass(frozen=True, slots=True)
class Infeasible:
    """The box holds no solution."""


@dataclass(frozen=True, slots=True)
class Enumerated:
    """One solution for each nondominated value in the box; none if the box holds none."""

    solutions: tuple[Solution, ...]


@dataclass(frozen=True, slots=True)
class Ties:
    """The decisions that reach one Pareto point; ``truncated`` if more exist than were listed."""

    decisions: tuple[Decision, ...]
    truncated: bool = False


@dataclass(frozen=True, slots=True)
class Stopped:
    """A limit came first. The box stays open, apart from what ``cuts`` prove empty."""

    incumbents: tuple[Solution, ...] = ()
    cuts: tuple[Cut, ...] = ()


def stopped_listing(lists: Iterable[tuple[Values, Iterable[Decision]]]) -> Stopped:
    """The answer of a ``Backend.ties`` that was cut short, from each point's decisions so far."""
    return Stopped(tuple(Solution(point, each) for point, found in lists for each in found))


def sequence_room(memory: int | None, jobs: int) -> int:
    """How many sequences fit in so many bytes, with the copies that a result is made from."""
    return (memory or sys.maxsize) // (400 + 24 * jobs)
