"""What a backend may ask of the run that called it, and tell it."""

from __future__ import annotations

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from exactmo.core.parts import WorkerPool
from exactmo.core.space import Cut, Solution


@dataclass
class Control:
    """What one call of a backend may use, and where it reports.

    This base class has no limits but those given and drops all reports; a run subclasses it.

    Attributes:
        known: evaluated solutions from anywhere in the run, to use as incumbents or hints.
        threads: how many threads the call may keep busy.
        memory: how many bytes the call may allocate, or None for no limit. What
            ``Backend.start`` built counts in every call's allowance, divided by ``processes``.
        processes: how many processes share, by forking, what ``Backend.start`` built.
        deadline: the ``time.monotonic()`` at which the run ends, or None.
        gap: the fraction at which the run will stop, or 0 for a complete proof. It is a hint:
            a backend may aim its cuts at it, and the run decides when it is reached.
    """

    known: Sequence[Solution] = ()
    threads: int = 1
    memory: int | None = None
    processes: int = 1
    deadline: float | None = None
    gap: float = 0.0
    # These two are for the built-in backends, and no part of the public surface.
    # The cluster's workers, with which a call on this machine may share its search.
    _pool: WorkerPool | None = field(default=None, init=False, repr=False)
    # For a call on such a worker: if positive, return soon, split into this many parts.
    _pieces: int = field(default=0, init=False, repr=False)

    def should_stop(self) -> bool:
        """Whether to answer ``Stopped`` now. Ask at least ten times a second."""
        return self.deadline is not None and time.monotonic() >= self.deadline

    def found(self, solution: Solution) -> None:
        """Hands over a solution met on the way, which need not lie in the box."""

    def proved(self, cut: Cut) -> None:
        """Hands over a cut proven on the way. It holds whatever becomes of the call."""

    def report(self, activity: str) -> None:
        """Says in a few words what the call is doing, for the progress display."""

    def wants_snapshot(self) -> bool:
        """Whether the run has a checkpoint, so that ``save_snapshot`` is worth calling now."""
        return False

    def save_snapshot(self, parts: Iterable[bytes | memoryview]) -> None:
        """Stores the state of this subproblem's search, in place of any earlier state."""

    def load_snapshot(self) -> memoryview | None:
        """The joined parts that an earlier run saved for this same subproblem, if any."""
        return None
