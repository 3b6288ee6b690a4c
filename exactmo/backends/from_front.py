"""A weighted optimum for backends that find the whole front of a box more easily."""

from __future__ import annotations

from exactmo.core.answers import Enumerated, Infeasible, Optimal, Stopped
from exactmo.core.space import Weights, weighted


def best_of(front: Enumerated | Stopped, weights: Weights) -> Optimal | Infeasible | Stopped:
    """No weight is negative, so some Pareto point is always an optimum."""
    if isinstance(front, Stopped):
        return front
    best = min(front.solutions, key=lambda s: weighted(weights, s.values), default=None)
    return Infeasible() if best is None else Optimal(best)
