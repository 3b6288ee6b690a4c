"""One search in parts: what a backend hands to the run, to be searched on other machines."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

from exactmo.core.space import Solution


class Gone(Exception):
    """Bulk was lost with the worker that held it, the cluster has failed, or the run stops."""


class Bulk:
    """A value of about ``size`` bytes that a cluster keeps on its workers until this is dropped."""

    def __init__(self, value: Any, size: int) -> None:
        self._value, self.size = value, size

    def __sizeof__(self) -> int:
        """By this, Dask decides what to move to disk."""
        return self.size

    def read(self) -> Any:
        """Raises ``Gone`` if it is."""
        return self._value


PartSearch = Callable[[Any, Any, Any], Any]
"""Runs on a worker, with its copy of the backend, a part, and a ``Control``.

It is pickled for each part. The part may hold bulks that the cluster keeps, and the result one new
bulk. A lost bulk may be made again from the same part, so any two results must be able to stand in
for each other.
"""


class PartCall(NamedTuple):
    """The item of a call that searches a part."""

    search: PartSearch
    part: Any


class Searched(NamedTuple):
    """What a worker has made of a part of a ``Shared`` search.

    Attributes:
        rest: the parts that take its place. The last is to be searched first.
        solutions: all that it has pruned with, since its work is void without them.
        findings: anything else that the backend wants to know.
    """

    rest: Sequence[Any]
    solutions: Sequence[Solution]
    findings: Any = None


class Shared(Protocol):
    """A search whose parts split further on the workers. Their ``known`` is kept up to date."""

    @property
    def open(self) -> list[Any]:
        """The parts not yet accounted for. Any that is being searched is as it was handed out."""

    def advance(self, search: PartSearch, until: Callable[[], bool]) -> list[Any]:
        """Keeps the workers on it for a while, and returns the findings of the parts that ended.

        Once the pool has no workers, the open parts are all the caller's.
        """

    def recall(self) -> list[Any]:
        """Stops its workers, and takes in what they have done."""


class WorkerPool(Protocol):
    """The workers of a cluster. They serve one search at a time: the one that last used them."""

    @property
    def workers(self) -> int:
        """How many threads the cluster has now; none once it has failed."""

    @property
    def memory(self) -> float:
        """The bytes that any one of those threads may hold."""

    @property
    def known(self) -> Sequence[Solution]:
        """The best solutions, among them all that any part was pruned with."""

    def share(self, parts: Sequence[Any]) -> Shared: ...

    def keep(self, bulks: Sequence[Bulk]) -> list[Bulk]:
        """The same, moved to the workers. Raises ``Gone`` if they fail, or the run stops first."""

    def map(self, search: PartSearch, parts: list[Any]) -> list[Any]:
        """The result of each part. Raises ``Gone`` as ``keep`` does, and for a result of None.

        It takes the parts out of the list, so that the bulks of one that has ended can be freed.
        Neighbouring parts go to the same worker, the last first.
        """

    def give_up(self, reason: str) -> None:
        """Warns that the search goes on without the cluster."""
