"""Proven Pareto fronts in two or more objectives, first of all the permutation flow shop.

The names in ``__all__`` are the public interface; every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from exactmo.api import views as _views
from exactmo.core import result as _result
from exactmo.core.answers import Enumerated, Infeasible, Optimal, Stopped, Ties
from exactmo.core.backend import Backend
from exactmo.core.control import Control
from exactmo.core.errors import ExactmoWarning, InputError, SolverError
from exactmo.core.front import Front, Interrupted, OpenBox, Point
from exactmo.core.space import Box, Cut, Solution
from exactmo.core.version import VERSION
from exactmo.flowshop.instance import Instance

__version__ = VERSION
_result.Result._views = _views

# The rest is imported on first use, so an easy instance is solved before it would all have loaded.
if TYPE_CHECKING:
    from exactmo.api.approximate import approximate
    from exactmo.api.assess import assess
    from exactmo.api.certify import certify
    from exactmo.api.choose import choose
    from exactmo.api.compare import compare
    from exactmo.api.evaluate import evaluate
    from exactmo.api.generate import generate
    from exactmo.api.optimize import optimize
    from exactmo.api.plan import plan
    from exactmo.api.read import read
    from exactmo.api.read_certificate import read_certificate
    from exactmo.api.read_front import read_front
    from exactmo.api.read_model import read_model
    from exactmo.api.show import show
    from exactmo.api.solve import solve
    from exactmo.api.template import template
    from exactmo.api.verify import verify
    from exactmo.api.write import write
    from exactmo.backends.cpsat.model_problem import ModelProblem
    from exactmo.decision.compromise import Choice
    from exactmo.decision.plan import Plan
    from exactmo.flowshop.schedule import Schedule
    from exactmo.proofs.verification import Verification
    from exactmo.run.progress import Progress
    from exactmo.validation.assessment import Assessment
    from exactmo.validation.certificate import Certificate
    from exactmo.validation.study import Study
else:
    _CLASSES = {
        "Assessment": "validation.assessment",
        "Certificate": "validation.certificate",
        "Choice": "decision.compromise",
        "ModelProblem": "backends.cpsat.model_problem",
        "Plan": "decision.plan",
        "Progress": "run.progress",
        "Schedule": "flowshop.schedule",
        "Study": "validation.study",
        "Verification": "proofs.verification",
    }

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'exactmo' has no attribute {name!r}")
        return getattr(import_module(f"exactmo.{_CLASSES.get(name, f'api.{name}')}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]


__all__ = [
    "Assessment",
    "Backend",
    "Box",
    "Certificate",
    "Choice",
    "Control",
    "Cut",
    "Enumerated",
    "ExactmoWarning",
    "Front",
    "Infeasible",
    "InputError",
    "Instance",
    "Interrupted",
    "ModelProblem",
    "OpenBox",
    "Optimal",
    "Plan",
    "Point",
    "Progress",
    "Schedule",
    "Solution",
    "SolverError",
    "Stopped",
    "Study",
    "Ties",
    "Verification",
    "approximate",
    "assess",
    "certify",
    "choose",
    "compare",
    "evaluate",
    "generate",
    "optimize",
    "plan",
    "read",
    "read_certificate",
    "read_front",
    "read_model",
    "show",
    "solve",
    "template",
    "verify",
    "write",
]
