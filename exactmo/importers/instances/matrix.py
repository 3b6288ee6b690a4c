"""The size, then the times: one row for each job, or one for each machine."""

from __future__ import annotations

from itertools import pairwise

from exactmo.core.account import Entry, Evidence, guessed, noted, taken
from exactmo.core.errors import InputError
from exactmo.flowshop.attributes import Attribute
from exactmo.importers.instances.body import Body
from exactmo.importers.instances.draft import Draft, counts_up
from exactmo.importers.instances.structure import doubt_outer_machines
from exactmo.importers.instances.vocabulary import counted_first, role_of

TITLE = "a matrix of times"


def resembles(body: Body) -> bool:
    return True


def is_evident(body: Body) -> bool:
    """Whether several rows begin with 1, 2, 3, which is no coincidence."""
    return body.jobs > 2 and _is_numbered(body)


def _is_numbered(body: Body) -> bool:
    widths = [row.width for row in body.rows]
    return widths == [body.machines + 1] * body.jobs and counts_up([r.first for r in body.rows])


def read(body: Body) -> Draft:
    if body.jobs > 1 and _is_numbered(body):
        times = body.records(0, body.machines + 1, range(1, body.machines + 1))
        return Draft(times, account=[noted("each row is a job, after its number")])
    jobs_in, first = body.options.get("jobs_in"), counted_first(body.heading)
    width = body.jobs if jobs_in == "rows" else body.machines
    against_size = jobs_in and {row.width for row in body.rows} == {width}
    if against_size and first != "jobs" and min(body.jobs, body.machines) > 1:
        body = body.with_rows(body.rows)  # the flag fits only if the size gives the machines first
        body.jobs, body.machines = body.machines, body.jobs
    draft = read_times(body)
    if not jobs_in:
        doubt_outer_machines(draft, "--jobs-in confirms it")
    unusual = first == "machines" or (first is None and 1 < body.jobs < body.machines)
    labels = (line.text for line in body.after if not line.is_numeric)
    counted = any(isinstance(role_of(text), Attribute) or text == "Reldue" for text in labels)
    if unusual and not jobs_in and not counted:
        other = "columns" if len(body.rows) == body.jobs else "rows"
        advice = f"if it has the machines first, give --jobs-in {other}"
        draft.account.append(guessed("the size", body.size, advice))
    return draft


def read_times(body: Body, square: str | None = None) -> Draft:
    """``square`` says where the jobs are if no shape tells."""
    jobs, machines = body.jobs, body.machines
    widths = [row.width for row in body.rows]
    jobs_in = body.options.get("jobs_in")
    usual = "columns" if widths.count(jobs) > widths.count(machines) else "rows"
    by_machine = (jobs_in or usual) == "columns"
    count, width = (machines, jobs) if by_machine else (jobs, machines)
    body.expect(count, width, what="machine" if by_machine else "job")

    fits = [way for way, each in (("rows", machines), ("columns", jobs)) if body.breaks_every(each)]
    if len(set(widths)) > 1 and not fits:
        row = next(row for row in body.rows if row.width != width)
        raise InputError(f"line {row.number}: has {row.width} numbers, not {width}")
    if jobs != machines and set(widths) in ({jobs}, {machines}):
        if jobs_in not in (None, usual) and min(jobs, machines) > 1:
            raise InputError(f"declares {body.size}, so the jobs are in {usual}, not {jobs_in}")
        jobs_in = usual
    jobs_in = jobs_in or (fits[0] if len(fits) == 1 else square)

    by_job = body.records(0, machines, range(machines)) if jobs_in != "columns" else None
    if jobs_in == "rows" and by_job:
        return Draft(by_job, account=[_rows_as_jobs(body, len(fits) > 1)])
    times = [body.take(range(first, body.count, jobs)) for first in range(jobs)]
    if jobs_in is None and times != by_job:
        raise InputError(
            f"the times of {body.size} may run job by job (--jobs-in rows) "
            "or machine by machine (--jobs-in columns); choose one"
        )
    return Draft(times, account=[noted("each row is a machine")] if jobs_in else [])


def _rows_as_jobs(body: Body, fits_both: bool) -> Entry:
    """Several rows may make up a machine's times, unless a longer line shows that none wraps."""
    may_wrap = fits_both and body.jobs > body.machines > 1 and body.widest <= body.machines
    if "jobs_in" in body.options or not may_wrap:
        return noted("each row is a job")
    advice = "if they are the machines' times, wrapped, put each machine on one line"
    pairs = zip(body.ends, pairwise(body.rows), strict=False)
    gaps = [end for end, (above, row) in pairs if row.number > above.number + 1]
    if gaps == list(range(body.jobs, body.count, body.jobs)):
        return guessed("each row", "a job", advice, though="they stand in a block for each machine")
    return taken("each row", "a job", Evidence.POSITION, told=True, more=advice)
