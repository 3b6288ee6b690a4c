"""A schedule as the JSON document ``exactmo-schedule``."""

from exactmo.documents.front import solution_fields, source_document
from exactmo.documents.json_text import header
from exactmo.flowshop.schedule import Schedule, choices, due_dates, moments

FORMAT = "exactmo-schedule"
VERSION = 1


def schedule_document(schedule: Schedule) -> dict[str, object]:
    fields = ("job", "machine", *choices(schedule.instance), *moments(schedule.instance))
    return {
        **header(FORMAT, VERSION),
        "instance": source_document(schedule.instance.source),
        **solution_fields(schedule.instance.source, schedule.sequence),
        "values": schedule.values,
        "completions": schedule.completions,
        "tardiness": schedule.tardiness,
        **({"due_at": dates} if (dates := due_dates(schedule.instance)) else {}),
        "operations": [
            {field: getattr(each, field) for field in fields} for each in schedule.operations
        ],
    }
