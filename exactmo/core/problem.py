"""A problem of any kind, as a run sees it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from exactmo.core.backend import Backend
from exactmo.core.front import Point, Source
from exactmo.core.scale import Scale
from exactmo.core.space import Decision, Values


class Problem(NamedTuple):
    """A backend, with what it takes to check its answers and to show them to the user.

    Attributes:
        evaluate: recomputes a decision's values without the backend, where that is possible.
        user_point: turns a plain point into the kind that this problem's users get.
        auto_method: the method that ``auto`` stands for.
        fork_safe: whether the backend is known to keep no thread between its calls.
        anytime: whether each of its calls improves the incumbents and the proof by turns.
        short_searches: whether each point takes a search too short to share among threads.
        splits: whether it can share one search among the workers of a cluster.
        no_ties_with: those of its features with which not all solutions of a point can be listed.
    """

    source: Source
    objectives: tuple[str, ...]
    backend: Backend
    backend_name: str
    scales: tuple[Scale, ...]
    evaluate: Callable[[Decision], Values] | None = None
    user_point: Callable[[Point], Point] | None = None
    auto_method: str = "sweep"
    fork_safe: bool = True
    anytime: bool = False
    splits: bool = False
    short_searches: bool = False
    no_ties_with: Sequence[str] = ()


def default_names(objectives: int) -> tuple[str, ...]:
    return tuple(f"f{number}" for number in range(1, objectives + 1))
