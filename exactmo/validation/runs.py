"""Points as somebody states them, and what their sequences really give."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import get_args

from exactmo.core.details import details_of
from exactmo.core.errors import InputError
from exactmo.core.scale import Number
from exactmo.core.space import Decision, Solution
from exactmo.core.wording import values_text
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.parallel import DECODINGS
from exactmo.flowshop.schedule import rule_text
from exactmo.flowshop.sequences import Numbering, parse_sequence, with_queues

WrittenSequence = str | Sequence[object] | Mapping[str, object]


@dataclass(frozen=True)
class Witness:
    """A sequence, with the values that evaluating it gave."""

    values: tuple[Number, ...]
    sequence: Decision


@dataclass(frozen=True)
class StatedPoint:
    """Values that somebody states, in the user's units, and the ``place`` where they stand.

    Attributes:
        witnesses: those of its sequences that are permutations, evaluated afresh.
        fault: what is wrong with one of its sequences, if anything.
    """

    values: tuple[Number, ...]
    place: str
    witnesses: tuple[Witness, ...] = ()
    fault: str | None = None


@dataclass(frozen=True)
class Run:
    """The points of one run.

    Attributes:
        algorithm: its algorithm's name, if the file gives one.
        says_complete: whether its file states that it is the proven front of this instance.
        open_corners: where its file is a partial front of this instance, the best corners of the
            boxes that hold the rest.
    """

    name: str
    points: tuple[StatedPoint, ...]
    algorithm: str | None = None
    says_complete: bool = False
    open_corners: tuple[tuple[Number, ...], ...] = ()


def points_of(*groups: Iterable[Run]) -> list[StatedPoint]:
    return [point for runs in groups for run in runs for point in run.points]


def evaluated(instance: Instance, objectives: Sequence[Objective], sequence: Decision) -> Witness:
    """Refuses a sequence that is no solution, since its values bear witness to nothing."""
    for rule in instance.shop.broken(sequence):
        raise InputError(f"the sequence breaks the rule that {rule_text(instance, rule)}")
    values = zip(objectives, instance.shop.values(sequence, objectives), strict=True)
    return Witness(tuple(instance.scale(name).to_user(value) for name, value in values), sequence)


def recheck(
    instance: Instance,
    objectives: Sequence[Objective],
    point: StatedPoint,
    sequences: Iterable[WrittenSequence],
    numbering: str | int | None = None,
    decoding: str | None = None,
) -> StatedPoint:
    """The point, with what the sequences that were given for it turn out to be."""
    witnesses, faults = [], []
    for written in sequences:
        way = (
            _fitting(instance, objectives, point, written, decoding)
            if numbering is None
            else numbering
        )
        try:
            sequence = with_queues(instance, parse_sequence(instance, written, way), decoding)
            witness = evaluated(instance, objectives, sequence)
        except InputError as error:
            faults.append(str(error))
            continue
        witnesses.append(witness)
        if witness.values != point.values:
            bare = instance.parallel and not details_of(sequence)
            rule = f" by --decoding {DECODINGS[0]}, the default" if bare else ""
            faults.append(f"its sequence gives {values_text(witness.values)}{rule}")
    return StatedPoint(point.values, point.place, tuple(witnesses), next(iter(faults), None))


def _fitting(
    instance: Instance,
    objectives: Sequence[Objective],
    point: StatedPoint,
    written: WrittenSequence,
    decoding: str | None,
) -> Numbering | None:
    """Where the jobs' names are numbers, a reading of the sequence that reaches the point."""
    if all(name.isdecimal() for name in instance.job_names):
        ways: tuple[Numbering, ...] = get_args(Numbering)
        for way in ways:
            with suppress(InputError):
                sequence = with_queues(instance, parse_sequence(instance, written, way), decoding)
                if evaluated(instance, objectives, sequence).values == point.values:
                    return way
    return None


def known_solutions(
    instance: Instance, objectives: Sequence[Objective], points: Iterable[StatedPoint]
) -> list[Solution]:
    """What a proof may start from: the points' sequences with their true values, never a claim."""
    distinct = {each.values: each.sequence for point in points for each in point.witnesses}
    return [Solution(instance.shop.values(s, objectives), s) for s in distinct.values()]
