"""``exactmo.plan``: ``solve``, ``choose`` and ``evaluate`` in one."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import Annotated, Any, Unpack

from exactmo.api.choose import (
    Distance,
    Normalize,
    ThresholdsOption,
    Weights,
    read_preferences,
)
from exactmo.api.destination import Destination, Gantt, tell
from exactmo.api.read import FileOptions, InstanceSource, Objectives, load
from exactmo.core.account import Evidence, left_out, notes_of
from exactmo.core.errors import InputError, warn
from exactmo.core.front import Front, Interrupted
from exactmo.core.options import Argument, Option, public, taken
from exactmo.core.space import Solution
from exactmo.decision.compromise import best_compromise, ideal_point
from exactmo.decision.plan import Plan, baselines_of, lateness_axes, least_late, plan_of
from exactmo.flowshop.instance import Instance, choose_objectives
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.parallel import as_started
from exactmo.reports.page import MAX_OPERATIONS
from exactmo.reports.plan import plan_report
from exactmo.reports.report import SCHEDULE_FORMATS
from exactmo.run.reading import LimitedReading
from exactmo.run.settings import Duration, OptimumOptions, Settings, seconds
from exactmo.solving import BackendName, flowshop_problem, prove
from exactmo.solving.conflict import explain

DEFAULT_TIME_LIMIT = 60

# The seconds that an output takes, once and for each operation: about twice what was measured.
_ANY_OUTPUT, _WORKBOOK, _GANTT = (0.3, 6e-5), (0.3, 2.4e-4), (4.0, 2e-4)
_PAGE_OPERATION = 3e-6  # seconds for each operation of each plan on the HTML page
_USUAL_PLANS = 100
_SPARE = 0.03  # the share of the time left in which the search comes to a stop
_START_AND_END = 0.5  # seconds for the program's own, if that is at most a twentieth of the time
_LEAST_SEARCH = 0.2  # the share of the time left that the search always gets


class PlanOptions(OptimumOptions, FileOptions, total=False):
    time_limit: Annotated[
        Duration | None,
        Option(
            "TIME",
            "For all of it, writing included: seconds, or such as 5m.",
            seconds,
            DEFAULT_TIME_LIMIT,
        ),
    ]
    backend: BackendName


class PlanInterrupted(Interrupted):
    """Ctrl-C ended the search; ``plan`` is the best of what it had found."""

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan.front)
        self.plan = plan


class NoPlanError(InputError):
    """No sequence meets the rules or, if the empty ``front`` is partial, none was found in time."""

    def __init__(self, message: str, front: Front) -> None:
        super().__init__(message)
        self.front = front


@public
def plan(
    instance: Annotated[
        InstanceSource,
        Argument("INSTANCE", "A file, or a built-in name from ta001 to ta120.", many=True),
    ],
    objectives: Objectives = None,
    *,
    weights: Weights = None,
    thresholds: ThresholdsOption = None,
    distance: Distance = "sum",
    normalize: Normalize = None,
    gantt: Gantt = None,
    **options: Unpack[PlanOptions],
) -> Plan:
    """The least late schedule, or else the best compromise between the objectives.

    It is a compromise if no objective measures lateness, or if any of ``weights``, ``thresholds``,
    ``distance`` and ``normalize`` is given. Without those and ``objectives``, lateness is weighted
    by the jobs' priorities, if they have any.

    An ``output`` that ends in ``.xlsx`` gets a workbook, and one in ``.html`` a page with every
    trade-off. If every point is vetoed, the plan is the one that would have won without vetoes,
    with a warning. After Ctrl-C it raises an ``Interrupted`` that has the ``plan``. If no
    sequence meets the rules, it raises an ``InputError`` that has the empty ``front``.
    """
    settings = Settings.of({**options, **taken(PlanOptions, options)})
    destination = Destination(options, plan_report, [instance], SCHEDULE_FORMATS, gantt=gantt)
    with LimitedReading(settings.limits):
        instance = load(instance, options)
    asked = objectives is not None
    stated = bool(thresholds) or distance != "sum" or weights is not None or normalize is not None
    if objectives is None and not stated and instance.due:
        late = (
            Objective.WEIGHTED_TARDINESS if _has_priorities(instance) else Objective.TOTAL_TARDINESS
        )
        objectives = (Objective.ENERGY if instance.power else Objective.MAKESPAN), late
    chosen = choose_objectives(instance, objectives)
    instance = _with_unused_weights_told(instance, chosen, asked, options)
    preferences_for = read_preferences(chosen, weights, thresholds, distance, normalize)

    settings = _leaving_time(settings, _output_seconds(instance, destination.formats, bool(gantt)))
    problem = flowshop_problem(instance, chosen, options.get("backend"))
    baselines = baselines_of(instance)
    # Of equal schedules the first is kept, which is then the previous order.
    sequences = (each.sequence for each in reversed(baselines.values()) if not each.broken_rules)
    shop = instance.shop
    known = [Solution(shop.values(each, chosen), as_started(shop, each)) for each in sequences]
    outcome = prove(problem, settings, known)
    if not outcome.front.points:
        raise NoPlanError(_why_none(instance, outcome.result(), settings), outcome.front)
    if lateness_axes(chosen) and not stated:
        choice = least_late(outcome.front, baselines["edd"])
    else:
        choice = best_compromise(outcome.front, preferences_for(ideal_point(outcome.front)))
    if choice.best is None:
        warn("every plan found is vetoed; this is the one that would have won without vetoes")
    result = plan_of(instance, choice)
    destination.save(result)
    if outcome.interrupted:
        raise PlanInterrupted(result)
    return result


def _why_none(instance: Instance, front: Front, settings: Settings) -> str:
    if front.complete:
        return f"{instance.name}: {explain(instance, settings)}"
    return (
        f"{instance.name}: the search stopped ({front.ending.reason}) before it found a sequence "
        "that meets the rules, or proved that there is none"
    )


def _has_priorities(instance: Instance) -> bool:
    return len(set(instance.weights or ())) > 1


def _with_unused_weights_told(
    instance: Instance, chosen: Sequence[Objective], asked: bool, options: Mapping[str, Any]
) -> Instance:
    """A planner who gives priorities expects the plan to heed them."""
    if not _has_priorities(instance) or any(each.form.weighted for each in chosen):
        return instance
    why = f"the objectives {' and '.join(chosen)} do not use them"
    if instance.due is not None:
        why += "; --objectives makespan,weighted-tardiness does"
    entry = left_out("the jobs' weights or priorities", why, Evidence.FLAG if asked else None)
    tell([entry], instance.name, options)
    instance = copy(instance)
    instance.account += (entry,)
    instance.notes = notes_of(instance.account)
    return instance


def _output_seconds(instance: Instance, formats: Sequence[str], gantt: bool) -> float:
    rows = instance.jobs * (instance.machines + 2)  # a job has rows of its own too
    outputs = [_ANY_OUTPUT] * max(len(formats), 1) + [_WORKBOOK] * formats.count("xlsx")
    outputs += [_GANTT] * gantt
    drawn = min(min(instance.jobs, _USUAL_PLANS) * rows, MAX_OPERATIONS) * formats.count("html")
    return sum(once + each * rows for once, each in outputs) + _PAGE_OPERATION * drawn


def _leaving_time(settings: Settings, seconds: float) -> Settings:
    """Settings whose deadline leaves ``seconds`` for writing, though the search keeps a share."""
    limits = settings.limits
    if limits.deadline is None or limits.seconds_left is None:
        return settings
    usable = (1 - _SPARE) * limits.seconds_left - min(_START_AND_END, limits.seconds_left / 20)
    search = max(usable - seconds, _LEAST_SEARCH * limits.seconds_left)
    if search + seconds > limits.seconds_left + 5:
        warn(f"writing so large a plan may take {seconds:.0f} s, which passes the time limit")
    deadline = limits.started + limits.seconds_used + search
    return replace(settings, limits=limits._replace(deadline=deadline))
