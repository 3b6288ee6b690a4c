"""Setups as bare rows of numbers, whose shape tells what they are."""

from __future__ import annotations

from exactmo.core.account import Entry, Evidence, guessed, taken
from exactmo.core.errors import InputError
from exactmo.core.wording import counted
from exactmo.importers.instances.draft import Draft, Rows, of_each_job

DIRECTION = "from the row's job to the column's"


def setups_of_rows(
    rows: Rows, jobs: int, machines: int, part: str, evidence: Evidence
) -> tuple[list[Rows], Entry]:
    """``[machine][before][after]``, from matrices one below the other, or one setup a time."""

    def told(more: str) -> Entry:
        return taken(part, "setups", evidence, told=True, more=more)

    if not rows:
        raise InputError("found no setups: a from/to table, or rows of numbers")
    shape = (len(rows), *{len(row) for row in rows})
    if shape == (machines * jobs, jobs):
        matrices = [rows[first : first + jobs] for first in range(0, len(rows), jobs)]
        return matrices, told(f"a matrix for each machine, {DIRECTION}")
    if shape == (jobs, jobs):
        one = f"one matrix for all machines, {DIRECTION}"
        if jobs == machines and any(rows[job][job] for job in range(jobs)):
            advice = "if it has one for each job and machine, make it a table"
            return [rows] * machines, guessed(part, f"setups, {one}", advice)
        return [rows] * machines, told(one)
    if shape in ((jobs, machines), (machines, jobs)):
        by_machine = zip(*rows, strict=True) if len(rows) == jobs else rows
        entry = told("one for each job and machine, whichever job came before")
        return list(map(of_each_job, by_machine)), entry
    widths = " or ".join(map(str, sorted(shape[1:])[:3]))
    raise InputError(
        f"the setups have {counted(len(rows), 'row')} of {widths} numbers, but "
        f"{counted(jobs, 'job')} take {jobs} rows of {jobs}, once or for each machine"
    )


def add_setups(draft: Draft, rows: Rows, part: str, evidence: Evidence) -> None:
    size = len(draft.times), len(draft.times[0])
    draft.setups, entry = setups_of_rows(rows, *size, part, evidence)
    draft.account.append(entry)
