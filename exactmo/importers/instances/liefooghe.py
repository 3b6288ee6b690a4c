"""Liefooghe's layout: a seed, then each job's index, due date and times."""

from __future__ import annotations

from exactmo.core.errors import InputError
from exactmo.flowshop.attributes import DUE
from exactmo.importers.instances.body import Body
from exactmo.importers.instances.draft import Draft, counts_up
from exactmo.importers.instances.options import refuse

TITLE = "Liefooghe's layout"


def _start(body: Body) -> int:
    """The seed stands beside the size or on the next line."""
    return 0 if body.extras else 1


def resembles(body: Body) -> bool:
    start, stride = _start(body), body.machines + 2
    indices = body.words[start : start + 2 * stride : stride]
    return bool(indices) and counts_up(indices) and body.ends[0] in (1, start + stride, stride)


def read(body: Body) -> Draft:
    refuse(body.options, ["jobs_in"], TITLE)
    start, stride = _start(body), body.machines + 2
    if start and body.ends[:1] != [1]:
        raise InputError("a seed should follow the numbers of jobs and machines")
    first = int(body.words[start : start + 1] == ["1"])
    for job, index in enumerate(range(start, len(body.words), stride)[: body.jobs], first):
        if body.words[index] != str(job):
            raise InputError(
                f"{body.place(index)}: the job index {job} should come next, not "
                f"{body.words[index][:20]}; the job before it must have {body.machines} times"
            )
    body.expect(body.jobs, stride, start)
    due = body.take(range(start + 1, body.count, stride), DUE)
    return Draft(body.records(start, stride, range(2, stride)), {DUE: due})
