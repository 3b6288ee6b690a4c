"""Basseur's layout: each job is a zero, its due date and its times. A solver's settings follow."""

from __future__ import annotations

from exactmo.core.account import Evidence, left_out, taken
from exactmo.core.errors import InputError
from exactmo.documents.text import quoted
from exactmo.flowshop.attributes import DUE
from exactmo.importers.instances.body import Body
from exactmo.importers.instances.draft import Draft
from exactmo.importers.instances.options import refuse
from exactmo.importers.numbers import is_number

TITLE = "Basseur's layout"


def resembles(body: Body) -> bool:
    stride = body.machines + 2
    return set(body.words[: 2 * stride : stride]) == {"0"} and body.ends[0] in (1, stride)


def has_settings(body: Body) -> bool:
    end = body.jobs * (body.machines + 2)
    return [*body.words[end:], *(line.first for line in body.after[:1])][:1] == ["o"]


def read(body: Body) -> Draft:
    refuse(body.options, ["jobs_in"], TITLE)
    stride = body.machines + 2
    for index in range(0, min(len(body.words), body.jobs * stride), stride):
        if body.words[index] != "0":
            raise InputError(
                f"{body.place(index)}: job {index // stride + 1} should begin with 0, not "
                f"{body.words[index][:20]}; the job before it must have {body.machines} times"
            )
    end = body.jobs * stride
    rest = body.words[end:]
    if not rest or rest[0] == "0" or (end not in body.ends and is_number(rest[0])):
        body.expect(body.jobs, stride)
    due = body.take(range(1, end, stride), DUE)
    draft = Draft(body.records(0, stride, range(2, stride)), {DUE: due})
    if after := rest or [word for line in body.after[:9] for word in line.words]:
        place = body.place(end) if rest else f"line {body.after[0].number}"
        part = f"{quoted(' '.join(after))} from {place} on"
        if has_settings(body):
            draft.account.append(taken(part, "a solver's settings", Evidence.CONTENT))
        else:
            draft.account.append(left_out(part, "it follows the last job"))
        body.after = []  # which is no section, whatever its labels
    return draft
