"""A schedule as the JSON document ``exactmo-schedule``."""

from exactmo.documents.front import solution_fields, source_document
from exactmo.documents.json_text import header
from exactmo.flowshop.schedule import Schedule, choices, due_dates, lanes, moments

FORMAT = "exactmo-schedule"
VERSION = 1


def schedule_document(schedule: Schedule) -> dict[str, object]:
    fields = ("job", "machine", *choices(schedule.instance), *moments(schedule.instance))
    instance = schedule.instance
    singles = list(lanes(instance).values()) if instance.parallel else None
    more = {"parallel_names": singles, "unit": instance.reading.unit, "now": instance.now}
    ends = {"done_at": schedule.done} if instance.lags and instance.reading.calendar else {}
    return {
        **header(FORMAT, VERSION),
        "instance": source_document(schedule.instance.source),
        "machine_names": instance.machine_names,
        **{name: value for name, value in more.items() if value is not None},
        **solution_fields(instance.source, schedule.sequence),
        "values": schedule.values,
        "completions": schedule.completions,
        "tardiness": schedule.tardiness,
        **({"due_at": dates} if (dates := due_dates(schedule.instance)) else {}),
        **ends,
        **({"broken_rules": schedule.broken_rules} if schedule.broken_rules else {}),
        "operations": [
            {field: getattr(each, field) for field in fields} for each in schedule.operations
        ],
    }
