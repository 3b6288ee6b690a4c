"""``exactmo.optimize``: the proven best schedule for one objective or a weighted sum."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, Unpack

from exactmo.api.destination import Destination, refuse_shared_paths
from exactmo.api.read import InstanceSource, ReadOptions, read
from exactmo.core.errors import InputError
from exactmo.core.files import StrPath
from exactmo.core.front import Front
from exactmo.core.scale import Number
from exactmo.flowshop.instance import choose_objectives, exact_number
from exactmo.flowshop.objectives import Objective, parse_objective
from exactmo.run.progress import ProgressCallback
from exactmo.solving import Settings, flowshop_problem
from exactmo.solving.optimum import Goal, prove_optimum


def optimize(
    instance: InstanceSource,
    minimize: str | Sequence[str],
    *,
    weights: str | Iterable[Any] | None = None,
    at_most: Mapping[str, Any] | str | Iterable[str] | None = None,
    backend: str = "native",
    workers: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    checkpoint: StrPath | None = None,
    progress: ProgressCallback | None = None,
    output: StrPath | None = None,
    format: str | None = None,
    **options: Unpack[ReadOptions],
) -> Front:
    """A front of one point, the optimum; or of none, if no schedule meets the caps.

    The point has a value for each objective that is named. Where that is two, it is a Pareto
    point. ``stats`` gives the minimised ``value`` and its proven ``lower_bound``.

    minimize: one objective, or two with their ``weights``.
    weights: two numbers, not negative, in that order or by name. An objective with weight zero
        only breaks ties.
    at_most: caps, as ``{"total-tardiness": 500}`` or ``"total-tardiness=500"``.

    The other keywords, and what a limit or Ctrl-C does, are as for ``solve``.
    """
    settings = Settings(
        workers=workers,
        time_limit=time_limit,
        memory_limit=memory_limit,
        checkpoint=checkpoint,
        progress=progress,
    )
    destination = Destination(output, format, inputs=[instance])
    refuse_shared_paths(output=output, checkpoint=checkpoint)
    shop = read(instance, **options)
    minimized = choose_objectives(shop, minimize, counts=(1, 2))
    caps = _caps(at_most)
    named = tuple(dict.fromkeys([*minimized, *caps]))
    if len(named) > 2:
        raise InputError(
            f"two objectives can be minimised or capped, not {len(named)}: {', '.join(named)}"
        )
    choose_objectives(shop, named, counts=(1, 2))
    # A backend always works on a pair. A lone objective gets the partner that costs least.
    makespan_alone = named == (Objective.MAKESPAN,)
    pair = (*named, Objective.TOTAL_FLOWTIME if makespan_alone else Objective.MAKESPAN)[:2]
    goal = Goal(
        _weights(weights, minimized),
        (caps.get(pair[0]), caps.get(pair[1])),
        shown=len(named),
        always_in_reach=makespan_alone,
    )
    outcome = prove_optimum(flowshop_problem(shop, pair, backend), goal, settings)
    destination.save(outcome.front)
    return outcome.result()


def _weights(
    weights: str | Iterable[Any] | None, minimized: Sequence[Objective]
) -> tuple[Number, Number]:
    objectives = len(minimized)
    if isinstance(weights, Mapping):
        by_name = {parse_objective(name): weight for name, weight in weights.items()}
        if by_name.keys() != set(minimized):
            raise InputError(f"give one weight for each of {', '.join(minimized)}")
        weights = [by_name[objective] for objective in minimized]
    if weights is None:
        if objectives == 2:
            raise InputError(
                "two objectives need weights: 1,1 minimises their sum, "
                "and 1,0 the first and then the second"
            )
        return 1, 0
    items = weights.split(",") if isinstance(weights, str) else weights
    given = [_number(w, "weight") for w in (items if isinstance(items, Iterable) else [items])]
    if len(given) != objectives:
        raise InputError(f"give one weight for each objective: {objectives}, not {len(given)}")
    if min(given) < 0 or not any(given):
        raise InputError("weights must not be negative, and at least one must be above zero")
    return given[0], given[1] if objectives == 2 else 0


def _caps(at_most: Mapping[str, Any] | str | Iterable[str] | None) -> dict[Objective, Number]:
    if isinstance(at_most, Mapping):
        entries = list(at_most.items())
    else:
        texts = at_most if isinstance(at_most, list | tuple) else [at_most] if at_most else []
        entries = [_entry(part, text) for text in map(str, texts) for part in text.split(",")]
    caps: dict[Objective, Number] = {}
    for name, value in entries:
        objective = parse_objective(name)
        cap = _number(value, f"cap on {objective}")
        caps[objective] = min(cap, caps.get(objective, cap))
    return caps


def _entry(part: str, text: str) -> tuple[str, str]:
    name, equals, value = part.partition("=")
    if not equals:
        raise InputError(f"write a cap as OBJECTIVE=VALUE, such as makespan=1300.5, not {text!r}")
    return name.removesuffix("<"), value


def _number(value: object, what: str) -> Number:
    try:
        return exact_number(Decimal(value) if isinstance(value, str) else value)
    except ArithmeticError:
        raise InputError(f"{what}: {value!r} is not a number") from None
    except InputError as error:
        raise InputError(f"{what}: {error}") from None
