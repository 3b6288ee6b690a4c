"""Sequences as people write them: by job name, or numbered from 0 or from 1."""

from __future__ import annotations

import json
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Annotated, Any, Literal, get_args

from exactmo.core.details import detailed, details_of
from exactmo.core.errors import ExactmoWarning, InputError
from exactmo.core.options import Option, one_of
from exactmo.core.scale import Number
from exactmo.core.space import Decision
from exactmo.flowshop.details import check_details
from exactmo.flowshop.distributed import FACTORY, SPEED
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.parallel import DECODINGS, decoded
from exactmo.flowshop.placements import Placed, from_lists, from_text, placed_text

Numbering = Literal["names", "0", "1"]
Decoding = Annotated[
    str | None,
    Option(
        "fifo|permutation",
        "How a bare sequence is laid out on parallel machines. Later stages take the jobs as they "
        "arrive (fifo, the default), or in sequence (permutation).",
        one_of(DECODINGS),
    ),
]

_TOLD = {"names": "job names", "0": "numbers from 0", "1": "numbers from 1"}
_QUOTED = r'"((?:[^"]|"")*)"'
_WORDS = (
    r"(?:(?!->)[^\s,;>])+",  # between spaces, commas, semicolons or arrows
    r"[^\s,;][^,;\t\n]*",  # names with spaces in them, between commas or on lines
    r"[^\s-]+",  # 3-1-2
)
_FLOAT = r"[0-9]{1,9}(\.[0-9]{0,40})?([eE][-+]?[0-9]{1,3})?"
_DETAILS = r'\{\s*"\w+"\s*:[^{}]*\}\s*$'
_MAX_LISTED = 5


def sequence_text(
    sequence: Sequence[int], job_names: Sequence[str] | None, speeds: Sequence[Number] | None = None
) -> str:
    """The jobs' names between spaces, in quotes where ``parse_sequence`` needs them."""
    is_placed = not details_of(sequence).keys().isdisjoint((FACTORY, SPEED))
    names = [
        f"J{job + 1}" if job_names is None else _quote(job_names[job], "|@" * is_placed)
        for job in sequence
    ]
    return placed_text(sequence, names, speeds or ()) if is_placed else " ".join(names)


def details_text(sequence: Decision) -> str:
    """What follows the names where a text must hold the whole schedule."""
    details = {k: v for k, v in details_of(sequence).items() if k not in (FACTORY, SPEED)}
    return f" {json.dumps(details, separators=(',', ':'))}" if details else ""


def _quote(name: str, marks: str) -> str:
    if name.isalnum() or re.fullmatch(rf'[^\s,;"\'\[\]()>{marks}]+', name):
        return name
    return '"' + name.replace('"', '""') + '"'


def parse_sequence(
    instance: Instance, sequence: str | Iterable[object], numbering: str | int | None = None
) -> Decision:
    """The job indices of a sequence, given as text or as a list of names or numbers.

    A permutation shows by itself whether it counts from 0 or from 1. Where it also fits the job
    names and means another order then, text is read as names and integers as numbers, with a
    warning unless they are indices from 0; ``numbering`` (``names``, ``0`` or ``1``) settles it.
    """
    if numbering is not None and str(numbering) not in get_args(Numbering):
        raise InputError(f"the numbering must be names, 0 or 1, not {numbering!r}")
    if not isinstance(sequence, Iterable) or isinstance(sequence, bytes | Mapping):
        raise InputError(f"a sequence is text or a list, not {type(sequence).__name__}")
    details = details_of(sequence)
    if isinstance(sequence, str) and (found := re.search(_DETAILS, sequence)):
        try:
            sequence, details = sequence[: found.start()], json.loads(found[0])
        except (RecursionError, ValueError):
            raise InputError("the details after the sequence are not valid JSON") from None
    items, placed = _items(sequence, instance)
    words = [_plain(str(item), instance.job_names) for item in items]
    by_name = all(isinstance(item, str) for item in items)
    order = ["names", "0", "1"] if by_name else ["0", "1", "names"]
    readings = {
        way: _read(words, way, instance.job_names)
        for way in (order if numbering is None else [str(numbering)])
    }
    valid = {
        way: tuple(job for job in jobs if job is not None)
        for way, jobs in readings.items()
        if len(jobs) == instance.jobs == len(set(jobs) - {None})
    }
    if not valid:
        closest = min(readings, key=lambda way: (readings[way].count(None), way == "0"))
        raise InputError(_fault(words, readings[closest], closest, instance.job_names))
    (way, jobs), *others = valid.items()
    for other, other_jobs in others:
        if other_jobs != jobs and way != "0":
            warnings.warn(
                f"sequences fit both {_TOLD[way]} and {_TOLD[other]}, and were read as "
                f"{_TOLD[way]}; --numbering {other} gives the other order",
                ExactmoWarning,
                stacklevel=2,
            )
    jobs = detailed(jobs, {**details, **placed.by_job(jobs)} if placed else details)
    check_details(instance.shop, details_of(jobs))
    return jobs


def _items(sequence: str | Iterable[object], instance: Instance) -> tuple[list[Any], Placed | None]:
    """The jobs as they are written; and with them their factories and speeds, if it has any."""
    items = _split(sequence, instance.job_names) if isinstance(sequence, str) else list(sequence)
    if not instance.shop.is_distributed:
        return items, None
    placed = from_lists(items, instance.factories)
    if not placed and not set(map(str, items)) <= set(instance.job_names):
        text = sequence if isinstance(sequence, str) else " ".join(map(str, items))
        placed = from_text(text, instance.factories, instance.speeds)
    return placed.words if placed else items, placed


def check_decoding(instance: Instance, rule: str | None) -> None:
    if rule and not instance.parallel:
        raise InputError("--decoding does not apply to a shop without parallel machines")


def with_queues(instance: Instance, sequence: Decision, rule: str | None) -> Decision:
    """One that has its queues keeps them."""
    return decoded(instance.shop, sequence, rule) if rule and not details_of(sequence) else sequence


def _split(text: str, job_names: Sequence[str]) -> list[str]:
    """By the first kind of separator that gives as many words as there are jobs."""
    text = text.strip()
    if text[:1] + text[-1:] in ("[]", "()"):
        text = text[1:-1]
    text = re.sub(r"^'(?=[=+@-])", "", text)  # CSV output guards a leading name like this
    splits = [
        [
            match[1].replace('""', '"') if match[2] is None else match[2].strip()
            for match in re.finditer(rf"{_QUOTED}|({word})", text)
        ]
        for word in _WORDS
    ]
    return next((words for words in splits if len(words) == len(job_names)), splits[0])


def _plain(word: str, job_names: Sequence[str]) -> str:
    """An array of floats is saved as 3.0 or 3.000e+00, where it means 3."""
    if word.isdecimal() or not re.fullmatch(_FLOAT, word) or word in job_names:
        return word
    number = Decimal(word)
    return str(int(number)) if number == int(number) else word


def _read(words: Sequence[str], way: str, job_names: Sequence[str]) -> list[int | None]:
    """The job that each word means in one numbering, or None."""
    if way == "names":
        exact = {name: job for job, name in enumerate(job_names)}
        folded = {name.casefold(): job for name, job in exact.items()}
        if len(folded) < len(exact):
            folded = {}
        return [exact.get(word, folded.get(word.casefold())) for word in words]
    numbers = (int(word) - int(way) if re.fullmatch("[0-9]{1,9}", word) else -1 for word in words)
    return [job if 0 <= job < len(job_names) else None for job in numbers]


def _fault(
    words: Sequence[str], jobs: Sequence[int | None], way: str, job_names: Sequence[str]
) -> str:
    def listed(labels: Sequence[str]) -> str:
        more = f" and {len(labels) - _MAX_LISTED} more" if len(labels) > _MAX_LISTED else ""
        return ", ".join(repr(label[:40]) for label in labels[:_MAX_LISTED]) + more

    def label(job: int) -> str:
        return job_names[job] if way == "names" else str(job + int(way))

    uses = Counter(jobs)
    faults = {
        "unknown": [word for word, job in zip(words, jobs, strict=True) if job is None],
        "repeated": [label(job) for job in uses if job is not None and uses[job] > 1],
        "missing": [label(job) for job in range(len(job_names)) if job not in uses],
    }
    details = "; ".join(f"{kind}: {listed(labels)}" for kind, labels in faults.items() if labels)
    return (
        f"the sequence must hold each of the {len(job_names)} jobs once; "
        f"read as {_TOLD[way]}, {details}"
    )
