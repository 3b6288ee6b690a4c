"""The evidence that each column of times is a machine of its own.

A column of numbers that nothing else claims becomes a machine, so each is held against the others:
one with less to show for it than they have is a guess.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from exactmo.core.account import Entry, Evidence, doubted, guessed, taken
from exactmo.core.errors import InputError
from exactmo.core.scale import Number
from exactmo.documents.text import listed
from exactmo.flowshop.attributes import DUE
from exactmo.importers.instances import vocabulary
from exactmo.importers.instances.draft import Draft
from exactmo.importers.instances.parallel import advice_to_join
from exactmo.importers.instances.table.columns import ColumnRoles, has_unit
from exactmo.importers.instances.table.view import tidy_name
from exactmo.importers.instances.vocabulary import MACHINE_PREFIX, Role, role_of, subject

_OUTLIER = 5  # times the load of the busiest other machine
_MOST_COMPARED = 100  # machines; each is held against all the others
_LEAST_JOBS = 4  # with fewer, most patterns in a column's numbers may be chance
# The strength of a header: a machine's name or a unit of time; a place in a series such as T1, T2;
# and 1 for a machine's word among others.
_NAMED, _SERIES = 3, 2
_ADVICE = "--machine-columns confirms it, and --ignore-columns leaves it out"

_LAG = "--lag-columns makes it a time lag"

_Times = Sequence[Number]


def machine_columns(columns: ColumnRoles, draft: Draft) -> Iterator[Entry]:
    if columns.settled is not Evidence.FLAG:
        yield from times_per_piece(columns)
    if columns.settled:
        for place, column in enumerate(columns.machines, 1):
            yield taken(columns.name(column), f"machine {place}", columns.settled)
        return
    machines = _Machines(columns, draft)
    yield from map(machines.entry, range(len(columns.machines)))
    numbers = [vocabulary.numbered(label) for label in machines.labels]
    if len({stem for stem, _ in numbers}) == 1 and numbers != sorted(numbers):  # M1, M10, M2
        yield doubted(
            "jobs visit the machines in the order above, not by number; see --machine-columns"
        )
    if len(crossed := _crossed(machines.labels)) > 3:
        yield doubted(
            f"took each of {listed(crossed)} for a machine, though they may be several figures "
            "for each; choose with --machine-columns"
        )


def times_per_piece(columns: ColumnRoles) -> Iterator[Entry]:
    """Those that are not multiplied. Beside a quantity, they are certainly not the jobs' times."""
    quantities = [at for at in columns.free() if role_of(columns.label(at)) is Role.QUANTITY]
    for column in columns.machines:
        if vocabulary.is_per_piece(columns.label(column)) and column not in columns.by_quantity():
            text = f"{columns.name(column)} is a time per piece, and is not multiplied by"
            if quantities:
                raise InputError(
                    f"{text} the quantity in {columns.name(quantities[0])}; give each job's "
                    "whole time on each machine"
                )
            yield doubted(f"{text} a quantity; --machine-columns confirms it")


class _Machines:
    """The columns of times, by their place in the routing."""

    def __init__(self, columns: ColumnRoles, draft: Draft) -> None:
        self.columns = columns
        self.labels = list(map(columns.label, columns.machines))
        self.subjects = list(map(subject, self.labels))
        self.stems = [vocabulary.numbered(label)[0] for label in self.labels]
        self.times: list[_Times] = list(zip(*draft.work, strict=True))
        self.loads = list(map(sum, self.times))
        self.timed = [has_unit(columns, column) for column in columns.machines]
        self.named = list(map(vocabulary.names_work, self.labels))
        self.strengths = [
            max(_NAMED * (named or timed), _SERIES * in_series, vocabulary.suggests_machine(label))
            for label, named, timed, in_series in zip(
                self.labels, self.named, self.timed, vocabulary.in_series(self.labels), strict=True
            )
        ]

    def entry(self, at: int) -> Entry:
        name, label = self.columns.name(self.columns.machines[at]), self.labels[at]
        if self.columns.machines[at] in self.columns.by_quantity():
            return taken(name, f"machine {at + 1}", Evidence.HEADER)
        if not label.startswith(MACHINE_PREFIX):
            if why := self._no_machine(at) or self._not_in_series(at):
                return guessed(name, "a machine", _ADVICE, though=why)
            if vocabulary.may_be_lag(label):
                more = f"it takes one job at a time; {_LAG}"
                return taken(name, "a machine", Evidence.POSITION, told=True, more=more)
        evidence = Evidence.HEADER if self.strengths[at] else Evidence.POSITION
        return taken(name, f"machine {at + 1}", evidence)

    def _no_machine(self, at: int) -> str | None:
        label, machines = self.labels[at], self.columns.machines
        if label and any(self.timed) and not self.timed[at]:
            return (
                "it has no unit of time, as others have, and may be a count or a machine's number"
            )
        if vocabulary.may_be_rate(label):
            return "its unit may be that of a rate"
        if role_of(label) is Role.MACHINE:
            return None
        others = [*self.times[:at], *self.times[at + 1 :]]
        compared = 0 < len(others) <= _MOST_COMPARED
        long = vocabulary.may_be_lag(label) or (self.named[at] and self.timed[at])
        if compared and others[1:] and not long and (why := _size(self.times[at], others)):
            return why
        if self.named[at] or not label:
            return None
        if machines[0] < (self.columns.single.get(DUE) or 0) < machines[at]:
            return "it stands after the due date"
        if self.strengths[at] < max(self.strengths):
            return "its header is no known machine or operation"
        if not self.strengths[at] and at == 0 and self._stands_apart():
            return "it stands alone among text"
        plain = compared and self.strengths[at] in (0, _NAMED)
        return _pattern(self.times[at], others, self.timed[at]) if plain else None

    def _stands_apart(self) -> bool:
        """Whether the first is alone among text, or text parts it from the others."""
        first, *rest = self.columns.machines
        texts, job = self.columns.texts(), self.columns.single.get(Role.JOB) or 0
        return any(first < at < rest[0] for at in (*texts, job)) if rest else bool(texts)

    def _not_in_series(self, at: int) -> str | None:
        """Why it may be no stage of its own, with one machine that takes one job at a time."""
        label = self.labels[at]
        if self.subjects[at] and self.subjects[at] in self.subjects[:at]:
            return (
                "its name stands twice: a second visit is not modelled, and " + Role.PARALLEL.value
            )
        stem = self.stems[at]
        if stem and self.named[at] and not vocabulary.is_stage(stem) and stem in self.stems[:at]:
            return f"they may be parallel machines ({advice_to_join(tidy_name(label))})"
        others = [*self.loads[:at], *self.loads[at + 1 :]]
        if vocabulary.may_be_lag(label) and self.loads[at] > max(others, default=0):
            return f"jobs may wait there side by side ({_LAG})"
        return None


def _size(times: _Times, others: Sequence[_Times]) -> str | None:
    if any(times) and all(own == sum(rest) for own, *rest in zip(times, *others, strict=True)):
        return "it is the sum of the others"
    if sum(times) > _OUTLIER * max(map(sum, others)):
        return "its numbers are far larger than the others"
    return None


def _pattern(times: _Times, others: Sequence[_Times], timed: bool) -> str | None:
    """With a unit of time, a column may well be constant or have zeros."""
    commonest = max(Counter(times).values())
    varied = min(len(set(other)) for other in others)
    if not timed and varied > 2 and 5 * commonest >= 4 * len(times):
        return "its numbers hardly vary, unlike the others"
    if len(times) < _LEAST_JOBS:
        return None
    if all(after == before + 1 for before, after in pairwise(times)):
        return "it counts up, as a running number does"
    if others[1:] and min(times) > max(map(max, others)):
        return "its numbers are all larger than the others"
    if not timed and others[1:] and 0 in times and not any(0 in other for other in others):
        return "it alone has zeros"
    small = max(times) < min(map(max, others)) / (_OUTLIER if timed or not others[1:] else 2)
    few = len(set(times)) < varied and (max(times) < 20 or 2 * len(set(times)) <= len(times))
    if small and few:
        return "it has a few small numbers, as a code or a count has"
    return None


def _crossed(labels: Sequence[str]) -> list[str]:
    """Those that share their beginning with one header and their end with another.

    As do 'Cut planned', 'Cut actual', 'Weld planned' and 'Weld actual', or p1, p2, s1 and s2.
    """
    plain = (label for label in labels if not label.startswith(MACHINE_PREFIX))
    split = ((label, vocabulary.core_words(label)) for label in plain)
    parts = {(core[:-1], core[-1]): label for label, core in split if core[1:]}
    heads, tails = Counter(head for head, _ in parts), Counter(tail for _, tail in parts)
    return [label for (head, tail), label in parts.items() if heads[head] > 1 and tails[tail] > 1]
