"""Proven Pareto fronts of bi-objective problems, first of all the permutation flow shop.

The names in ``__all__`` are the public interface; every submodule is private.
"""

from exactmo.core.answers import Enumerated, Infeasible, Optimal, Stopped, Ties
from exactmo.core.backend import Backend
from exactmo.core.control import Control
from exactmo.core.errors import ExactmoWarning, InputError, Interrupted, SolverError
from exactmo.core.front import Front, Point
from exactmo.core.space import Box, Cut, Solution
from exactmo.flowshop.instance import Instance

__version__ = "0.1.0"

__all__ = [
    "Backend",
    "Box",
    "Control",
    "Cut",
    "Enumerated",
    "ExactmoWarning",
    "Front",
    "Infeasible",
    "InputError",
    "Instance",
    "Interrupted",
    "Optimal",
    "Point",
    "Solution",
    "SolverError",
    "Stopped",
    "Ties",
]
