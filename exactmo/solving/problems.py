"""Turns what a user hands in into a ``Problem``, with the backend that suits it."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence

from exactmo.core.backend import Backend
from exactmo.core.errors import InputError, SolverError
from exactmo.core.front import Source
from exactmo.core.problem import Problem, default_names
from exactmo.core.scale import Scale
from exactmo.core.space import Solution
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.objectives import Objective
from exactmo.solving.backends import backends_for, choose_backend
from exactmo.solving.evaluation import SequenceEvaluator


def flowshop_problem(
    instance: Instance,
    objectives: Sequence[Objective],
    backend: str | None = None,
    method: str = "auto",
) -> Problem:
    name, solver = choose_backend(instance.shop, objectives, backend, method)
    support = backends_for(instance.shop)[name]
    return Problem(
        instance.source,
        tuple(objective.value for objective in objectives),
        solver,
        name,
        tuple(map(instance.scale, objectives)),
        SequenceEvaluator(instance.shop, tuple(objectives)),
        anytime=support.anytime,
        splits=support.splits,
        no_ties_with=[each for each in instance.shop.features if each in support.no_ties_with],
    )


def given_order(problem: Problem) -> Solution | None:
    """For a flow shop, its jobs as they are listed: a schedule for a run that found no other."""
    if problem.source.jobs is None or problem.evaluate is None:
        return None
    sequence = tuple(range(problem.source.jobs))
    try:
        return Solution(problem.evaluate(sequence), sequence)
    except SolverError:  # it breaks a rule
        return None


def backend_problem(
    backend: Backend, objectives: str | Sequence[str] | None, checkpointed: bool
) -> Problem:
    """The problem that a user's own backend stands for; ``objectives`` only names them."""
    space = backend.space()
    count = len(space.upper)
    if count < 2 or len(space.lower) != count:
        raise InputError(
            f"a backend's space needs an axis for each of 2 or more objectives: {space}"
        )
    given = objectives.split(",") if isinstance(objectives, str) else objectives
    names = tuple(map(str, given or default_names(count)))
    if len(names) != count:
        raise InputError(f"give {count} objective names, not {len(names)}")
    name = type(backend).__name__
    identity = repr((name, space)).encode()
    if checkpointed:
        identity += _contents(backend)
    source = Source(name, hashlib.sha256(identity).hexdigest())
    fork_safe = getattr(backend, "fork_safe", False)
    return Problem(source, names, backend, name, (Scale(),) * count, fork_safe=fork_safe)


def _contents(backend: Backend) -> bytes:
    """All that tells one problem from another, so that a foreign checkpoint is refused."""
    import pickle

    try:
        return pickle.dumps(backend, protocol=5)
    except Exception as error:
        raise InputError(
            f"a checkpoint is tied to the pickled {type(backend).__name__}, "
            f"which cannot be pickled: {error}"
        ) from None
