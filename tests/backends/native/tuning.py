"""Parameters that make the native solver show on tiny shops what it does on large ones."""

from fractions import Fraction

from exactmo import Control
from exactmo.backends.native import NativeBackend
from exactmo.backends.native.engines.sweep.search import Sweep
from exactmo.backends.native.parameters import Parameters
from exactmo.backends.native.task import Task
from exactmo.flowshop.objectives import Objective

DEFAULT = Parameters()


def tuned(base=DEFAULT, **groups):
    return base._replace(**{name: getattr(base, name)._replace(**groups[name]) for name in groups})


# On small instances heuristics would find every point, and leave the search nothing to miss.
NO_HEURISTICS = tuned(heuristics={"enabled": False})
ON_DEMAND = tuned(NO_HEURISTICS, bounds={"pays_at": 10**9})
TABLES = tuned(NO_HEURISTICS, bounds={"pays_at": 0})
# A few jobs need few knots. With the usual number, finding prices would take most of a test's time.
FEW_KNOTS = {"root_knots": (20, 40), "root_iterations": 10, "knots": 12, "iterations": 25}
CUTS = tuned(ON_DEMAND, portfolio={"large_jobs": 0}, cuts={"budget": 1000}, prices=FEW_KNOTS)
ANYTIME = tuned(
    NO_HEURISTICS,
    portfolio={"large_jobs": 1},
    sweep={"first_children": 1},
    trees={"first_work": 40},
    prices=FEW_KNOTS,
)


def use(monkeypatch, parameters):
    """For the library calls, which make their own backend."""
    monkeypatch.setattr(NativeBackend, "parameters", parameters)


def backend_for(instance, objectives, bits=16, parameters=NO_HEURISTICS):
    parameters = tuned(parameters, sweep={"least_bits": bits})
    return NativeBackend(instance.shop, tuple(map(Objective, objectives)), parameters)


def task_for(backend, control=None, box=None, weights=None, wanted=None):
    return Task(backend.kernel, box or backend.space(), weights, control or Control(), wanted)


def swept(task):
    """After one exact pass."""
    sweep = task if isinstance(task, Sweep) else Sweep(task)
    while not sweep.closed:
        sweep.step()
    return sweep


def cuts_of_a_pass(sweep, rng, widths=(1, 3, 10)):
    """All that a pass of a random margin and width proves, at a stop after any step or its end."""
    cuts = []
    sweep.control.proved = cuts.append
    sweep.restart(Fraction(rng.choice([0, 0, 1, 10]), 100), rng.choice(widths))
    while not sweep.closed:
        cuts += sweep.stopped().cuts
        sweep.step()
    sweep.goal.close(sweep.margin, sweep.control)
    return cuts
