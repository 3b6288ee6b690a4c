"""A decision that is more than a permutation."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from exactmo.core.errors import InputError
from exactmo.core.space import Decision


class Detailed(tuple[int, ...]):
    """A sequence of jobs that carries what else its schedule needs, by name, in ``details``.

    Each detail is a tuple of integers, or of such tuples. ``tuple(sequence)`` drops them.
    """

    details: dict[str, Any]

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) is True and self.details == getattr(
            other, "details", self.details
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return super().__hash__()


def detailed(sequence: Iterable[int], details: object) -> Decision:
    """The sequence with these details, which may come from JSON. Without any it is a tuple."""
    if not details:
        return tuple(sequence)
    if not isinstance(details, Mapping):
        raise InputError('"details" must be an object')
    decision = Detailed(sequence)
    decision.details = {str(name): _nested(name, value) for name, value in details.items()}
    return decision


def details_of(sequence: object) -> Mapping[str, Any]:
    return sequence.details if isinstance(sequence, Detailed) else {}


def stored(decision: Decision) -> tuple[object, ...]:
    """For the JSON of a checkpoint: the details, if any, follow the jobs."""
    return (*decision, decision.details) if isinstance(decision, Detailed) else decision


def restored(entries: list[Any]) -> Decision:
    has_details = entries and isinstance(entries[-1], dict)
    return detailed(entries[:-1], entries[-1]) if has_details else tuple(entries)


def _nested(name: str, value: object, depth: int = 3) -> tuple[Any, ...]:
    if not isinstance(value, list | tuple) or not depth:
        raise InputError(f"the detail {name!r:.40} must be lists of whole numbers")
    return tuple(each if type(each) is int else _nested(name, each, depth - 1) for each in value)
