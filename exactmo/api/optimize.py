"""``exactmo.optimize``: the proven best schedule for one objective or a weighted sum."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import Annotated, Any, TypeVar, Unpack

from exactmo.api.destination import Destination
from exactmo.api.proving import Proof, Proving
from exactmo.api.read import FileOptions, ProblemArgument, load
from exactmo.api.read_model import ModelOptions, Names, Opened, is_model, open_model
from exactmo.core.errors import InputError, warn
from exactmo.core.front import Front
from exactmo.core.options import Option, public
from exactmo.core.problem import Problem
from exactmo.core.scale import Number
from exactmo.flowshop.conflicts import rules_of
from exactmo.flowshop.instance import Instance, choose_objectives, exact_number
from exactmo.flowshop.objectives import Objective, parse_objective
from exactmo.importers.instances.options import refuse
from exactmo.models.linear import LinearModel, LinearObjective, split_names
from exactmo.reports.optimum import optimum_report
from exactmo.run.reading import LimitedReading
from exactmo.run.settings import OptimumOptions
from exactmo.solving import BackendName, Settings, flowshop_problem
from exactmo.solving.conflict import cannot_hold, explain
from exactmo.solving.optimum import Aim, prove_optimum

Weights = str | Iterable[Any] | None
Caps = Mapping[str, Any] | str | Iterable[str] | None
_Name = TypeVar("_Name", bound=str)


class OptimizeOptions(OptimumOptions, FileOptions, ModelOptions, total=False):
    proof: Proof


@public
def optimize(
    instance: ProblemArgument,
    minimize: Annotated[
        Names, Option("A[,B]", f"One or two of {', '.join(Objective)}; or of a model's own.")
    ] = None,
    *,
    maximize: Annotated[Names, Option("A[,B]", "For a model: objectives or variables.")] = None,
    objectives: Annotated[
        Names,
        Option("A[,B]", "In place of those two: each in its own sense. Default for a model: all."),
    ] = None,
    weights: Annotated[
        Weights,
        Option("W1,W2", "For two objectives: 2,1 minimises 2A + B; 1,0 minimises A first, then B."),
    ] = None,
    at_most: Annotated[
        Caps,
        Option("OBJECTIVE=VALUE", "A cap, such as makespan=1300. There may be several.", many=True),
    ] = None,
    at_least: Annotated[
        Caps, Option("OBJECTIVE=VALUE", "For a model: a floor on what is maximised.", many=True)
    ] = None,
    backend: BackendName = "native",
    **options: Unpack[OptimizeOptions],
) -> Front:
    """A front of one point, the optimum; or of none, if no schedule meets the caps.

    The point has a value for each objective that is named. Where that is two, it is a Pareto
    point. ``stats`` gives the minimised ``value`` and its proven ``lower_bound``. In a
    model, what is maximised counts negatively, unless all is: then the bound is ``upper_bound``.

    ``weights`` and ``at_most`` may be mappings by objective. A limit or Ctrl-C ends the call as it
    does ``solve``.
    """
    settings = Settings.of(options)
    destination = Destination(options, optimum_report, [instance])
    proving = Proving(options, settings)
    if objectives is not None and (minimize, maximize) != (None, None):
        raise InputError("give --objectives, or --minimize and --maximize, but not both")
    if is_model(instance):
        with LimitedReading(settings.limits):
            opened = open_model(instance, backend, options)
            goals = _goals(opened.stated, objectives, minimize, maximize)
            problem, aim = _of_model(opened, goals, weights, at_most, at_least)
    else:
        refuse({"maximize": maximize, "at_least": at_least}, ["maximize", "at_least"], "a shop")
        if (names := objectives if minimize is None else minimize) is None:
            raise InputError(f"give --minimize, with one or two of {', '.join(Objective)}")
        with LimitedReading(settings.limits):
            instance = load(instance, options)
        minimized = choose_objectives(instance, map(str, split_names(names)), counts=(1, 2))
        pair, aim = _of_shop(instance, minimized, weights, at_most)
        proving.admit(instance, pair[: aim.shown], aim)
        problem = flowshop_problem(instance, pair, backend)
    outcome = proving.run(partial(prove_optimum, problem, aim))
    destination.save(outcome.front, outcome.proof)
    is_empty = outcome.front.complete and not outcome.front.points
    if is_empty and isinstance(instance, Instance):
        uncapped = aim.caps == (None, None)
        if uncapped or cannot_hold(instance, rules_of(instance.shop), settings):
            warn(explain(instance, settings))
    return outcome.result()


def _of_shop(
    instance: Instance, minimized: Sequence[Objective], weights: Weights, at_most: Caps
) -> tuple[Sequence[Objective], Aim]:
    caps = _caps(at_most, parse_objective, min)
    named = _named([*minimized, *caps])
    choose_objectives(instance, named, counts=(1, 2))
    # A backend always works on a pair. A lone objective gets the partner that costs least.
    makespan_alone = named == (Objective.MAKESPAN,)
    pair = (*named, Objective.TOTAL_FLOWTIME if makespan_alone else Objective.MAKESPAN)[:2]
    return pair, Aim(
        _weights(weights, minimized, parse_objective),
        (caps.get(pair[0]), caps.get(pair[1])),
        shown=len(named),
        always_in_reach=makespan_alone,
    )


def _goals(
    stated: LinearModel, own: Names, minimize: Names, maximize: Names
) -> list[LinearObjective]:
    asked = [] if own is None else split_names(own)
    for sense, names in (("min", minimize), ("max", maximize)):
        asked += [f"{sense}:{name}" for name in split_names(() if names is None else names)]
    goals = stated.aimed_at(asked).goals if asked else stated.goals
    senses = {goal.name: goal.maximize for goal in stated.goals}
    for goal in goals if own is None else ():
        if senses.get(goal.name, goal.maximize) != goal.maximize:
            warn(f"{goal.name} has the opposite sense in the model; --objectives keeps that")
    if not goals:
        raise InputError(f"{stated.name} has no objective; --minimize can name a variable")
    return goals


def _of_model(
    opened: Opened,
    goals: Sequence[LinearObjective],
    weights: Weights,
    at_most: Caps,
    at_least: Caps,
) -> tuple[Problem, Aim]:
    def called(name: str) -> str:
        return opened.stated.goal(f"min:{name}").name

    ceilings, floors = _caps(at_most, called, min), _caps(at_least, called, max)
    senses = {goal.name: goal.maximize for goal in goals}
    for name, maximized in (*((n, False) for n in ceilings), *((n, True) for n in floors)):
        if senses.setdefault(name, maximized) != maximized:
            raise InputError(
                f"{name}: --at-most is for what is minimised, and --at-least for what is "
                "maximised; write any other limit into the model"
            )
    named = _named(senses)
    model = opened.build([f"{'max' if senses[name] else 'min'}:{name}" for name in named]).paired()
    first, second = map((ceilings | floors).get, model.objectives)
    factors = _weights(weights, [goal.name for goal in goals], called)
    return model.problem(), Aim(factors, (first, second), shown=len(named))


def _named(objectives: Iterable[_Name]) -> tuple[_Name, ...]:
    if len(named := tuple(dict.fromkeys(objectives))) > 2:
        raise InputError(
            f"two objectives can be minimised or capped, not {len(named)}: {', '.join(named)}"
        )
    return named


def _weights(
    weights: Weights, minimized: Sequence[_Name], called: Callable[[str], _Name]
) -> tuple[Number, Number]:
    objectives = len(minimized)
    if isinstance(weights, Mapping):
        by_name = {called(name): weight for name, weight in weights.items()}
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


def _caps(
    at_most: Caps, called: Callable[[str], _Name], stricter: Callable[[Number, Number], Number]
) -> dict[_Name, Number]:
    if isinstance(at_most, Mapping):
        entries = list(at_most.items())
    else:
        texts = at_most if isinstance(at_most, list | tuple) else [at_most] if at_most else []
        entries = [
            _entry(str(part), text) for text in map(str, texts) for part in split_names(text)
        ]
    caps: dict[_Name, Number] = {}
    for name, value in entries:
        objective = called(name)
        cap = _number(value, f"cap on {objective}")
        caps[objective] = stricter(cap, caps.get(objective, cap))
    return caps


def _entry(part: str, text: str) -> tuple[str, str]:
    name, equals, value = part.partition("=")
    if not equals:
        raise InputError(f"write a cap as OBJECTIVE=VALUE, such as makespan=1300.5, not {text!r}")
    return name.rstrip("<> "), value


def _number(value: object, what: str) -> Number:
    try:
        return exact_number(Decimal(value) if isinstance(value, str) else value)
    except ArithmeticError:
        raise InputError(f"{what}: {value!r} is not a number") from None
    except InputError as error:
        raise InputError(f"{what}: {error}") from None
