"""What a backend can answer. Every answer but ``Stopped`` closes its subproblem."""

from __future__ import annotations

from dataclasses import dataclass

from exactmo.core.space import Cut, Decision, Solution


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
