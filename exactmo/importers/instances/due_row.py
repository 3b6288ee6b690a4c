"""A matrix of times, with all the due dates in one row above it or below it."""

from __future__ import annotations

from exactmo.core.account import Evidence, guessed, taken
from exactmo.core.errors import InputError
from exactmo.flowshop.attributes import DUE, Attribute
from exactmo.importers.instances.body import Body
from exactmo.importers.instances.draft import Draft
from exactmo.importers.instances.matrix import read_times
from exactmo.importers.instances.structure import is_permutation
from exactmo.importers.instances.vocabulary import role_of

_FEW_JOBS = 4  # among so few numbers, a row may stand out by chance


class DueRow:
    """A ``sized.Layout``."""

    def __init__(self, first: bool) -> None:
        self.first = first
        self.TITLE = "due dates, then a matrix" if first else "a matrix, then due dates"

    def resembles(self, body: Body) -> bool:
        rows = body.rows[:3] if self.first else body.rows[:-4:-1]
        widths = [row.width for row in rows]
        return widths == [body.jobs, body.machines, body.machines] and body.jobs != body.machines

    def read(self, body: Body) -> Draft:
        split = body.jobs if self.first else body.count - body.jobs
        if split not in body.ends[:-1]:
            raise InputError(f"a row of {body.jobs} due dates should stand beside the times")
        if (
            len(body.rows) == body.jobs != body.machines + 1
            and len({r.width for r in body.rows}) == 1
        ):
            raise InputError(f"{body.span}: each has one number more than a job has times")
        at = body.ends.index(split) + 1
        above, below = body.with_rows(body.rows[:at]), body.with_rows(body.rows[at:])
        row, times = (above, below) if self.first else (below, above)
        if not (self.first or body.breaks_every(body.jobs, split)):
            raise InputError(f"{row.span}: the {body.jobs} due dates should stand in one row")
        draft = read_times(times, square="rows")
        if len(times.rows) > 1 and not any(map(times.breaks_every, (body.jobs, body.machines))):
            raise InputError(f"{times.span}: each should be a job or a machine of {body.size}")
        published = self.first and body.stacked  # Vallada's and Ishibuchi's have a row for each job
        if body.jobs == body.machines > 1 and not (published or "jobs_in" in body.options):
            advice = "choose with --jobs-in rows or --jobs-in columns"
            draft.account.append(guessed("each row", "a job", advice))
        label = role_of(body.label) if self.first else None
        attribute = label if isinstance(label, Attribute) else DUE
        values = draft.attributes[attribute] = row.take(range(body.jobs), attribute)
        what, work = f"the {attribute.name}s", map(sum, draft.work)
        feasible = sum(date >= least for date, least in zip(values, work, strict=True))
        timely = feasible > (0 if self.first else body.jobs // 2)  # benchmarks put tight ones first
        if "input_format" in body.options or label is attribute:
            entry = taken(row.span, what, Evidence.HEADER if label else Evidence.FLAG)
        elif timely and not is_permutation(values):
            entry = taken(row.span, what, Evidence.CONTENT, told=True)
        else:
            advice = f"if they are, give --input-format due-{'first' if self.first else 'last'}"
            though = "they list the jobs" if timely else "few jobs or none could be on time"
            entry = guessed(row.span, what, advice, though=though)
        draft.account.append(entry)
        return draft


def favours_first(draft: Draft, body: Body) -> bool:
    """Where rows of one length fit both ways: whether the first is too large to be times.

    ``draft`` is the reading with that row as due dates. It gets a warning if the margin is small.
    """
    total = sum(draft.given(DUE))
    if total <= max(map(sum, zip(*draft.work, strict=True))):
        return False
    rows = body.with_rows(body.rows[1:]).matrix(DUE)
    if body.jobs <= _FEW_JOBS or total <= 2 * max(map(sum, rows)):
        advice = "choose with --input-format due-first or --input-format due-last"
        draft.account[-1] = guessed(
            body.place(0), "the due dates", advice, though="the last row fits too"
        )
    return True
