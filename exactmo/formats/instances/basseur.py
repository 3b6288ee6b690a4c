"""Basseur's layout: each job is a zero, its due date and its times. A solver's settings follow."""

from __future__ import annotations

from exactmo.core.errors import InputError
from exactmo.formats.instances.body import Body
from exactmo.formats.instances.draft import Draft
from exactmo.formats.instances.tail import with_tail

TITLE = "Basseur's layout"


def resembles(body: Body) -> bool:
    stride = body.machines + 2
    return set(body.words[: 2 * stride : stride]) == {"0"} and body.ends[0] in (1, stride)


def read(body: Body) -> Draft:
    stride = body.machines + 2
    for index in range(0, min(len(body.words), body.jobs * stride), stride):
        if body.words[index] != "0":
            raise InputError(
                f"{body.place(index)}: job {index // stride + 1} should begin with 0, not "
                f"{body.words[index][:20]}; the job before it must have {body.machines} times"
            )
    body.expect(body.jobs, stride)
    due = body.take(range(1, len(body.words), stride), "due date")
    draft = Draft(body.records(0, stride, range(2, stride)), due)
    has_settings = body.tail and len(body.tail[0].words[0]) == 1  # as in "o 2000 0.5 0.5"
    return draft if has_settings else with_tail(draft, body)
