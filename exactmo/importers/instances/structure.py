"""What bare numbers may be, judged by their values alone: routes, sequences, counts of machines."""

from __future__ import annotations

from collections.abc import Sequence

from exactmo.core.account import guessed
from exactmo.core.errors import InputError
from exactmo.documents.text import listed
from exactmo.flowshop.attributes import DUE
from exactmo.importers.instances.draft import Draft, counts_up
from exactmo.importers.instances.vocabulary import Role

PARALLEL = Role.PARALLEL.value
ONE_ROUTE = (
    "the jobs take different routes, and in a flow shop all jobs visit the machines in one order"
)

_MOST_COPIES = 20
_LEAST_JOBS = 5  # with fewer, a pattern in a column may be chance


def is_permutation(numbers: Sequence[object]) -> bool:
    """Of 0, 1, 2, ... or of 1, 2, 3, ..., as a sequence of the jobs or a job's route is."""
    words = sorted(map(str, numbers))
    return counts_up(sorted(words, key=len))


def may_count_copies(numbers: Sequence[object]) -> bool:
    """Whether these could be the number of factories, or of the machines at each stage."""
    words = set(map(str, numbers))
    return bool(words - {"1"}) and words <= {str(n + 1) for n in range(_MOST_COPIES)}


def check_routes(routes: Sequence[Sequence[object]]) -> None:
    """Refuses any but one route for all jobs, which has each machine once."""
    for job, route in enumerate(routes, 1):
        if len(set(map(str, route))) < len(route):
            raise InputError(
                f"job {job} visits a machine twice, which no flow shop has: {listed(route)}"
            )
        if route != routes[0]:
            raise InputError(
                f"job {job} has {listed(route)}, but job 1 {listed(routes[0])}; {ONE_ROUTE}"
            )


def doubting_minus_one(draft: Draft) -> Draft:
    """Many programs write -1 for a missing value. Among other negative due dates it is a date."""
    if {date for date in draft.given(DUE) if date < 0} == {-1}:
        advice = "if it means none, write null (in MiniZinc <>, in a table -)"
        draft.account.append(guessed("-1", "a due date before the start", advice))
    return draft


def doubt_outer_machines(draft: Draft, advice: str) -> None:
    """In a bare matrix the first column may number the jobs, and the last hold their due dates."""
    work = draft.work
    if len(work) < _LEAST_JOBS or len(work[0]) < 3:
        return
    if counts_up([row[0] for row in work]):
        draft.account.append(guessed("1, 2, 3, ...", "the first machine's times", advice))
    if all(last >= sum(rest) > 0 for *rest, last in work):
        though = "they are as large as due dates or totals"
        draft.account.append(guessed("the jobs' last numbers", "times", advice, though=though))


def is_flexible_job(words: Sequence[str]) -> bool:
    """As in Brandimarte's files: a count of operations, each a count of machine/time pairs."""
    at = 1
    for _ in range(_count(words[0])):
        if at >= len(words) or not _count(words[at]):
            return False
        at += 1 + 2 * _count(words[at])
    return at == len(words) > 1


def _count(word: str) -> int:
    return int(word) if word.isdecimal() and len(word) < 5 else 0
