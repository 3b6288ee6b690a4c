"""The one interface behind which calls run in this process, in a pool or on a cluster."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Generic, Self

from exactmo.core.control import Control
from exactmo.core.parts import Bulk
from exactmo.processes.calls import Item, Lost, Result, Work

INPUT_LOST = Lost("a worker was lost with the data of a call")


@dataclass(eq=False)
class Call(Generic[Item]):
    """One item to work on. Wherever it runs, it reports to ``control`` and is stopped by it.

    A cluster tries to run the calls of one ``slot`` on one worker.
    """

    item: Item
    control: Control
    slot: int | None = None


class Executor(ABC, Generic[Item, Result]):
    """Calls one function on items.

    Attributes:
        slots: how many calls can run at a time.
        processes: how many of them divide the cores and the memory of this machine.
        remote_memory: the bytes that any thread of a cluster may hold.
    """

    slots = 1
    processes = 1
    remote_memory = inf

    @abstractmethod
    def submit(self, call: Call[Item]) -> None:
        """Starts a call. Only a cluster takes more than ``slots`` at a time."""

    @abstractmethod
    def collect(self) -> list[tuple[Call[Item], Result | Lost]]:
        """Relays reports and stop requests, and returns the calls that end within a ``TICK``.

        An exception in a call is raised here.
        """

    def remote_threads(self) -> int:
        """How many threads a cluster has at this moment."""
        return 0

    def keep(self, bulks: Sequence[Bulk], control: Control) -> list[Bulk] | Lost:
        """Moves bulks to where a cluster's calls can have them."""
        return list(bulks)

    def withdraw(self, call: Call[Item]) -> None:
        """A cluster stops the call if it has not ended, and never returns it."""
        raise NotImplementedError

    def release(self) -> None:
        """Frees what the workers hold while there is no call. Later calls start new ones."""

    def close(self) -> None:
        """Ends all calls and frees everything."""
        self.release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Inline(Executor[Item, Result]):
    """Runs each call in the caller's thread, inside ``collect``."""

    def __init__(self, work: Work[Item, Result]) -> None:
        self._work = work
        self._calls: list[Call[Item]] = []

    def submit(self, call: Call[Item]) -> None:
        self._calls.append(call)

    def collect(self) -> list[tuple[Call[Item], Result | Lost]]:
        calls, self._calls = self._calls, []
        return [(call, self._work(call.item, call.control)) for call in calls]
