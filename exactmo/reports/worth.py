"""What a plan is worth: beside the orders that need no solver, and beside the other trade-offs."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import datetime

from exactmo.core.wording import counted, date_text
from exactmo.decision.floors import Floors
from exactmo.decision.plan import Plan
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.schedule import Schedule
from exactmo.reports.assurance import WORDS, amount, duration, joined
from exactmo.reports.table import Cell, Table

_TITLES = {
    "as-listed": "as listed",
    "edd": "earliest due date first",
    "previous": "previous order, new jobs last",
}

_MAX_NAMED = 10


def title(name: str, schedule: Schedule) -> str:
    broken = len(schedule.broken_rules)
    return _TITLES.get(name, name) + f" (breaks {counted(broken, 'rule')})" * bool(broken)


def measures(instance: Instance) -> list[Objective]:
    """Those of a comparison, beside the finish."""
    late = [Objective.TARDY_JOBS, Objective.TOTAL_TARDINESS]
    late += [Objective.WEIGHTED_TARDINESS] * (len(set(instance.weights or ())) > 1)
    more = {Objective.TOTAL_SETUP: instance.setups, Objective.ENERGY: instance.power}
    return [*(late if instance.due else []), *filter(more.get, more)]


def comparison(instance: Instance, schedules: Mapping[str, Schedule]) -> Table:
    chosen = measures(instance)
    rows: list[list[Cell]] = [
        [title(name, each), *(each.values[measure] for measure in chosen), each.finish]
        for name, each in schedules.items()
    ]
    return Table(["order", *(WORDS[measure] for measure in chosen), "all done"], rows)


def comparison_text(schedule: Schedule) -> str:
    """One row of the comparison, in words."""
    instance, finish = schedule.instance, schedule.finish
    parts = [amount(instance, each, schedule.values[each]) for each in measures(instance)]
    when = date_text(finish) if isinstance(finish, datetime) else f"in {duration(instance, finish)}"
    return ", ".join([*parts, f"all done {when}"])


def other_ends(plan: Plan) -> str | None:
    """For each objective in which another trade-off is better: the best, and what it costs."""
    front, instance, parts = plan.front, plan.instance, []
    axes = range(len(front.objectives))
    for axis in axes:
        end = min(plan.choice.ratings, key=lambda rating: rating.point.values[axis])
        changes = [end.point.values[each] - plan.point.values[each] for each in axes]
        if changes[axis] < 0:
            texts = [
                amount(instance, name, max(n, -n))
                for name, n in zip(front.objectives, changes, strict=True)
            ]
            costs = joined((texts[each] for each in axes if changes[each] > 0), "and")
            weights = ",".join(str(int(each == axis)) for each in axes)
            parts.append(
                f"Plan {end.number} would save {texts[axis]} and add {costs} (--weights {weights})."
            )
    return " ".join(parts) or None


def always_late(floors: Floors) -> str | None:
    instance, late = floors.instance, floors.always_late
    if not late:
        return None
    jobs = sorted(late, key=late.__getitem__, reverse=True)
    named = [
        f"{instance.job_names[job]} by at least {duration(instance, late[job])}" for job in jobs
    ]
    more = [f"{len(jobs) - _MAX_NAMED:,} more"] * (len(jobs) > _MAX_NAMED)
    has_past = instance.frozen or instance.fixed
    why = "even if next after what has begun" if has_past else "even alone in the shop"
    return f"{joined([*named[:_MAX_NAMED], *more], 'and')}, {why}"
