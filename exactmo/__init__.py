"""Proven Pareto fronts of bi-objective problems, first of all the permutation flow shop.

The names in ``__all__`` are the public interface; every submodule is private.
"""

from importlib import import_module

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

# Imported on first use, so that an easy instance is solved before the rest would have loaded.
_LAZY = {
    "ModelProblem": "exactmo.backends.cpsat.model_problem",
    "approximate": "exactmo.api.approximate",
    "assess": "exactmo.api.assess",
    "certify": "exactmo.api.certify",
    "choose": "exactmo.api.choose",
    "evaluate": "exactmo.api.evaluate",
    "generate": "exactmo.api.generate",
    "optimize": "exactmo.api.optimize",
    "read": "exactmo.api.read",
    "read_front": "exactmo.api.read_front",
    "show": "exactmo.api.show",
    "solve": "exactmo.api.solve",
    "write": "exactmo.api.write",
}


def __getattr__(name: str) -> object:
    if name not in _LAZY:
        raise AttributeError(f"module 'exactmo' has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)
