"""A plan as JSON: an ``exactmo-schedule`` that also holds its front."""

from exactmo.decision.moves import Move
from exactmo.decision.plan import Plan
from exactmo.documents.front import front_document, solution_fields
from exactmo.documents.schedule import schedule_document


def _move(move: Move, with_machines: bool) -> dict[str, object]:
    return {k: value for k, value in move._asdict().items() if with_machines or k != "machines"}


def plan_document(plan: Plan) -> dict[str, object]:
    return {
        **schedule_document(plan),
        "point": plan.rating.number,
        "proven": plan.point.proven,
        "vetoed_by": plan.rating.vetoed_by,
        "lower_bounds": dict(zip(plan.front.objectives, plan.floors.overall, strict=True)),
        "late_in_every_plan": list(plan.floors.always_late),
        "baselines": {
            name: {
                **solution_fields(plan.instance.source, each.sequence),
                "values": each.values,
                "broken_rules": each.broken_rules,
            }
            for name, each in plan.baselines.items()
        },
        **(
            {"moves": [_move(move, bool(plan.instance.parallel)) for move in plan.moves]}
            if plan.instance.reading.earlier
            else {}
        ),
        "front": front_document(plan.front),
    }
