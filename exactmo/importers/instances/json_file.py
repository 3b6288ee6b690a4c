"""Our own JSON. Other people's is read in ``fields.py``."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from exactmo.core.account import Evidence, left_out
from exactmo.documents.instance import FIELDS, instance_arguments
from exactmo.documents.text import quoted
from exactmo.flowshop.attributes import ATTRIBUTES
from exactmo.flowshop.fields import FIELDS as LATER_FIELDS
from exactmo.flowshop.instance import MAX_VALUE
from exactmo.importers.instances.draft import Draft, rounded
from exactmo.importers.instances.options import COLUMN_OPTIONS, ReadOptions, refuse
from exactmo.importers.numbers import without_noise

_TINY = Decimal("1e-30")


def read_own_json(document: Any, options: ReadOptions) -> Draft:
    refuse(options, ["jobs_in", *COLUMN_OPTIONS], "exactmo's own JSON")
    given, round_to = instance_arguments(document), options.get("round_to")
    stated = [each for each in ATTRIBUTES if given[each.field] is not None]
    account = []
    for key in (key for key in document if key not in FIELDS):
        harmless = Evidence.CONTENT if isinstance(document[key], str) else None
        account.append(left_out(f"field {quoted(key)}", "an unknown field", harmless))
    return Draft(
        tidied(given["times"], round_to, depth=2),
        {each: tidied(given[each.field], round_to) for each in stated},
        given["job_names"],
        given["machine_names"],
        given["name"],
        account=account,
        setups=tidied(given["setups"], round_to, depth=3),
        variant=given["variant"],
        rules={
            each.name: each.with_times(given[each.name], lambda time: tidied(time, round_to, 0))
            for each in LATER_FIELDS
        },
    )


def is_ours(document: Any, options: ReadOptions) -> bool:
    """It says so, or it has none but our fields and the user does not say how they run."""
    if not isinstance(document, dict):
        return False
    if str(document.get("format")).startswith("exactmo"):
        return True
    return document.keys() <= set(FIELDS) and "jobs_in" not in options


def tidied(value: Any, round_to: int | None, depth: int = 1) -> Any:
    """Lists with their decimals freed of binary noise, and rounded if that is asked for."""
    if isinstance(value, list) and depth and {*map(type, value)} != {int}:
        return [tidied(item, round_to, depth - 1) for item in value]
    if isinstance(value, Decimal) and _TINY < value.copy_abs() < MAX_VALUE:
        return rounded(without_noise(value), round_to)
    return value
