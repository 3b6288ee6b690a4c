"""Tells apart the layouts that begin with the numbers of jobs and machines."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Protocol

from exactmo.core.account import Evidence, guessed, left_out, taken
from exactmo.core.errors import InputError
from exactmo.core.wording import counted
from exactmo.documents.text import quoted
from exactmo.importers.instances import basseur, due_row, liefooghe, matrix, pairs
from exactmo.importers.instances.body import Body, Line
from exactmo.importers.instances.draft import Draft
from exactmo.importers.instances.options import ReadOptions
from exactmo.importers.instances.parallel import COUNTS
from exactmo.importers.instances.sections import add_sections
from exactmo.importers.instances.setups.matrices import add_setups
from exactmo.importers.instances.structure import (
    ONE_ROUTE,
    PARALLEL,
    doubting_minus_one,
    is_flexible_job,
    is_permutation,
    may_count_copies,
)
from exactmo.importers.instances.vocabulary import Role


class Layout(Protocol):
    """What reads one layout; a module will do."""

    TITLE: str

    def read(self, body: Body) -> Draft:
        """Raises ``InputError`` unless every number has its place in this layout."""

    def resembles(self, body: Body) -> bool:
        """Whether the file begins like this layout, so that its error is the one to report."""


class _Ambiguous(InputError):
    """Several layouts fit."""


LAYOUTS: dict[str, Layout] = {
    "pairs": pairs,
    "basseur": basseur,
    "liefooghe": liefooghe,
    "due-first": due_row.DueRow(first=True),
    "due-last": due_row.DueRow(first=False),
    "matrix": matrix,
}


def read_sized(lines: Sequence[Line], options: ReadOptions) -> Draft:
    """The instance in lines that hold perhaps a title, then the size, then the numbers."""
    body = Body(lines, options)
    try:
        draft = _read_body(body)
    except _Ambiguous as error:
        cause = _cause(body, str(error))
        raise InputError(cause if str(error) in cause else error) from None
    except InputError as error:
        readings = _with_factories, _with_counts, _with_setups, _without_bounds
        if (other := next(filter(None, (read(body) for read in readings)), None)) is None:
            raise InputError(_cause(body, str(error))) from None
        draft = other
    return doubting_minus_one(add_sections(draft, body))


def _read_body(body: Body) -> Draft:
    """The one reading that fits. Layouts that give the same numbers count as one."""
    given = body.options.get("input_format")
    evident = "pairs" if pairs.is_evident(body) else "matrix" if matrix.is_evident(body) else None
    evident = None if basseur.has_settings(body) else evident
    drafts: dict[str, Draft] = {}
    errors: dict[str, InputError] = {}
    for name in [wanted] if (wanted := given or evident) else LAYOUTS:
        try:
            drafts[name] = LAYOUTS[name].read(body)
        except InputError as error:
            errors[name] = error
    if not drafts:
        raise errors[wanted or _likeliest(body)]
    (name, draft), *others = drafts.items()
    differ = any((o.times, o.attributes) != (draft.times, draft.attributes) for _, o in others)
    if differ and not (
        [*drafts] == ["due-first", "due-last"] and due_row.favours_first(draft, body)
    ):
        readings = (f"{LAYOUTS[name].TITLE} (--input-format {name})" for name in drafts)
        raise _Ambiguous(f"can be read as {' or as '.join(readings)}; choose one")
    size = f"{counted(len(draft.times), 'job')} on {counted(len(draft.times[0]), 'machine')}"
    evidence = Evidence.FLAG if given else Evidence.CONTENT
    draft.account.insert(0, taken(body.span, LAYOUTS[name].TITLE, evidence, told=True, more=size))
    return draft


def _likeliest(body: Body) -> str:
    spare = body.count - body.jobs * body.machines
    resembling = next(name for name, layout in LAYOUTS.items() if layout.resembles(body))
    if spare == 0 and resembling != "pairs":
        return "matrix"
    if spare == body.jobs == body.ends[0] and resembling == "matrix":
        return "due-first"
    return resembling


def _with_factories(body: Body) -> Draft | None:
    """The reading with the number of factories on a line of its own, below the size.

    Naderi and Ruiz's files have pairs after it. In any other, ``--factories`` must be given.
    """
    first, rest = body.rows[:1], body.with_rows(body.rows[1:])
    if not (rest.rows and first[0].width == 1 and may_count_copies(first[0].words)):
        return None
    if not (pairs.is_evident(rest) or "factories" in body.options):
        return None
    draft = _read_body(rest)
    draft.rules["factories"] = int(first[0].text)
    draft.account.append(
        taken(first[0].name, "the number of factories", Evidence.POSITION, told=True)
    )
    return draft


def _with_counts(body: Body) -> Draft | None:
    """The reading with each stage's machines below the size, as Carlier and Naderi have them."""
    first, rest = body.rows[:1], body.with_rows(body.rows[1:])
    if not (rest.rows and first[0].width == body.machines > 1 and may_count_copies(first[0].words)):
        return None
    try:
        draft = _read_body(rest)
    except _Ambiguous:
        raise
    except InputError:
        return None
    draft.rules["parallel"] = counts = list(map(int, first[0].words))
    # Beside times as small, it may be one more job than the size tells.
    if (
        rest.rows[0].width == body.machines
        and may_count_copies(rest.rows[0].words)
        and "parallel" not in body.options
    ):
        if max(counts) >= body.jobs:
            return None
        draft.account.append(guessed(first[0].name, COUNTS, "--parallel confirms it"))
    else:
        draft.account.append(taken(first[0].name, COUNTS, Evidence.POSITION, told=True))
    return draft


def _with_setups(body: Body) -> Draft | None:
    """The reading with a last matrix of setups for each machine, or one if its shape tells."""
    jobs = body.jobs
    for count in (jobs * body.machines, *([jobs] if jobs != body.machines else [])):
        spare = body.count - count * jobs
        if spare >= jobs * body.machines and {row.width for row in body.rows[-count:]} == {jobs}:
            try:
                draft = _read_body(body.with_rows(body.rows[:-count]))
            except InputError:
                if spare == jobs * body.machines:  # then it is about the times themselves
                    raise
                continue
            matrices = body.with_rows(body.rows[-count:])
            add_setups(draft, matrices.matrix(), matrices.span, Evidence.CONTENT)
            return draft
    return None


def _without_bounds(body: Body) -> Draft | None:
    """The reading without one or two short last lines, if they are no job and no attribute."""
    for count in () if body.after else range(1, min(3, len(body.rows))):
        rest, last = body.with_rows(body.rows[:-count]), body.with_rows(body.rows[-count:])
        like_rows = rest.rows[-1].width in (last.count, last.rows[-1].width)
        if like_rows or last.count > 3 or last.count == body.jobs:
            continue
        with suppress(InputError):
            draft = _read_body(rest)
            longest = max(map(sum, draft.work))  # no useful bound on the makespan is less
            if all(bound >= longest or not bound for bound in last.take(range(last.count))):
                why = f"{quoted(' '.join(last.words))} can only be bounds"
                draft.account.append(left_out(last.span, why, Evidence.CONTENT))
                return draft
    return None


def _cause(body: Body, error: str) -> str:
    """Why no layout fits, where the spare numbers have the shape of something that is known."""
    jobs, machines, rows = body.jobs, body.machines, body.rows
    if not rows:
        return error
    first, operations = rows[0], jobs * machines
    if len(rows) == jobs and all(is_flexible_job(row.words) for row in rows):
        return f"this is a flexible job shop: {ONE_ROUTE}; {PARALLEL}"
    # A matrix of setups may have a row and a column for the start, and stand once or per machine.
    sizes = (jobs * jobs, jobs * (jobs + 1), (jobs + 1) ** 2)
    setups = {size * machines for size in sizes if machines > 1}
    setups.update(sizes if rows[-1].width != first.width else ())
    for spare in (body.count - operations, body.count - 2 * operations):
        counts = may_count_copies(first.words) and spare - first.width in (0, jobs, *setups)
        if counts and first.width == 1:
            return f"line {first.number} counts {first.text} factories; {Role.FACTORY.value}"
        if counts and first.width == machines:
            return f"{error}; line {first.number} may count each stage's machines, and {PARALLEL}"
        if spare in setups and rows[-1].width in (jobs, jobs + 1):
            return (
                f"the times of {body.size} are followed by {spare:,} numbers, as many as the "
                f"setups between jobs take; those should be {jobs} rows of {jobs} for each machine"
            )
    if (
        len(rows) == jobs
        and {row.width for row in rows} == {machines + 1}
        and not pairs.resembles(body)
    ):
        return f"{error}; to name a further column, put a header such as 'M1 M2 due' for the size"
    if body.count == 2 * operations and not pairs.resembles(body):
        for half in (rows[:jobs], rows[jobs:]):
            if len({row.text for row in half}) > 1 and all(is_permutation(r.words) for r in half):
                return f"{body.with_rows(half).span}: {ONE_ROUTE}"
        return f"{error}; if half are setups, put a line 'setups' above them"
    return error
