"""``exactmo.evaluate``: the objective values and the timetable of one sequence."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Annotated, Unpack, cast

from exactmo.api.destination import Destination, Gantt
from exactmo.api.read import FileOptions, InstanceArgument, load
from exactmo.api.recall import recalled
from exactmo.core.errors import InputError, warn
from exactmo.core.files import StrPath
from exactmo.core.front import Front, Point
from exactmo.core.options import Argument, Option, public
from exactmo.core.wording import counted
from exactmo.decision.compromise import Choice
from exactmo.flowshop.dispatching import RULES, dispatched
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.schedule import Schedule
from exactmo.flowshop.sequences import (
    Decoding,
    check_decoding,
    parse_sequence,
    sequence_text,
    with_queues,
)
from exactmo.importers.sequence_file import SequenceFile, sequence_of_point
from exactmo.reports.report import SCHEDULE_FORMATS
from exactmo.reports.schedule import schedule_report


class Words(tuple[str, ...]):
    """A sequence as a shell has split it, having taken the quotes off names with spaces in them."""

    def joined(self, names: Sequence[str]) -> str:
        return " ".join(sequence_text([names.index(w)], names) if w in names else w for w in self)


@public
def evaluate(
    instance: InstanceArgument,
    sequence: Annotated[
        Iterable[object] | StrPath | Front | Point | Choice,
        Argument(
            "SEQUENCE",
            "Job names, or numbers from 0 or 1, between commas or spaces. Or a rule: edd, spt or "
            "as-listed. Or a file with a sequence, with the JSON of plan, choose, optimize, "
            "evaluate or solve, or with a plan's workbook or CSV, in the order of its rows.",
            many=True,
        ),
    ],
    *,
    numbering: Annotated[
        str | int | None,
        Option("names|0|1", "How to read the sequence, if job names are numbers: names, 0 or 1."),
    ] = None,
    point: Annotated[
        int | None, Option("N", "Which point of a front, as numbered in its table.")
    ] = None,
    decoding: Decoding = None,
    gantt: Gantt = None,
    **options: Unpack[FileOptions],
) -> Schedule:
    """The schedule of a sequence, with ``values`` for every objective and its ``operations``.

    ``sequence`` may also be a list of jobs, a ``Front``, a ``Point`` or a ``Choice``.
    """
    inputs = [instance, *sequence] if isinstance(sequence, Words) else [instance, sequence]
    given = " ".join(sequence) if isinstance(sequence, Words) else sequence
    is_file = isinstance(given, os.PathLike) or (isinstance(given, str) and _is_path(given))
    file = SequenceFile(cast(StrPath, given)) if is_file else None
    earlier = file.source if file else given.front if isinstance(given, Choice) else given
    options = recalled(options, instance, [earlier])
    destination = Destination(options, schedule_report, inputs, SCHEDULE_FORMATS, gantt=gantt)
    instance = load(instance, options)
    if isinstance(sequence, Words):
        sequence = sequence.joined(instance.job_names)
    if file:
        jobs = file.sequence(instance, numbering, point)
    elif isinstance(sequence, Front):
        jobs = sequence_of_point(sequence, instance, point)
    elif point is not None:
        raise InputError("--point picks from a front, and this is one sequence")
    elif isinstance(sequence, Choice):
        if sequence.point is None:
            raise InputError("the choice holds no sequence, since every point is vetoed")
        jobs = sequence_of_point(replace(sequence.front, points=(sequence.point,)), instance, None)
    elif isinstance(sequence, str) and _is_rule(rule := sequence.strip().lower(), instance):
        jobs = dispatched(instance.shop, rule)
    elif isinstance(sequence, Point):
        jobs = parse_sequence(instance, sequence.sequence, "0")
    else:
        jobs = parse_sequence(instance, cast(Iterable[object], sequence), numbering)
    check_decoding(instance, decoding)
    schedule = Schedule(instance, with_queues(instance, jobs, decoding))
    if broken := schedule.broken_rules:
        warn(f"the sequence breaks {counted(len(broken), 'rule')}: {'; '.join(broken[:5])}")
    return destination.save(schedule)


def _is_rule(word: str, instance: Instance) -> bool:
    if word == "edd" and instance.due is None and instance.jobs > 1:
        raise InputError(f"{instance.name}: edd needs due dates, and there are none")
    return word in RULES


def _is_path(text: str) -> bool:
    """Also a mistyped file name, which deserves a better message than "unknown job"."""
    exists = os.path.exists(text)  # noqa: PTH110 - Path.exists raises on text too long for a name
    return exists or re.fullmatch(r"\S+\.(json|txt|csv|tsv|xlsx)", text) is not None
