"""One search in parts: what a backend hands to the run, to be searched on other machines."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

from exactmo.core.space import Solution


class Gone(Exception):
    """Bulk was lost with the worker that held it."""


class Bulk:
    """Chunks of data that may be large. A cluster keeps them on its workers, not ``here``."""

    here = True

    def __init__(self, chunks: Sequence[bytes | memoryview]) -> None:
        self._chunks = chunks

    @property
    def gone(self) -> bool:
        return False

    def read(self) -> Sequence[bytes | memoryview]:
        """Raises ``Gone`` if it is."""
        return self._chunks


class Part(NamedTuple):
    """What is left to search of some share of the solutions. Only its backend can read it."""

    outline: Any
    bulk: Bulk = Bulk(())


class Searched(NamedTuple):
    """What a worker has made of a part.

    Attributes:
        rest: the parts that take its place. The last is to be searched first.
        solutions: all that it has pruned with, since its work is void without them.
        findings: anything else that the backend wants to know.
    """

    rest: Sequence[Part]
    solutions: Sequence[Solution]
    findings: Any = None


PartSearch = Callable[[Any, Part, Any], Searched]
"""Runs on a worker, with its copy of the backend, a part, and a ``Control``.

It is pickled for each part. The control's ``known`` is kept up to date while it runs.
"""


class PartCall(NamedTuple):
    """The item of a call that searches a part."""

    search: PartSearch
    part: Part


class Shared(Protocol):
    """A search whose parts are with the worker pool."""

    @property
    def open(self) -> list[Part]:
        """Those not yet accounted for. Any that is being searched is as it was handed out."""

    @property
    def stranded(self) -> bool:
        """Whether it has no worker left. The open parts are then all here, for the caller."""

    def advance(self, search: PartSearch, until: Callable[[], bool]) -> list[Any]:
        """Keeps the workers on it for a while, and returns the findings of the parts that ended."""

    def recall(self) -> list[Any]:
        """Stops its workers, and takes in what they have done."""


class WorkerPool(Protocol):
    """The workers of a cluster. They serve one search at a time: the one that last advanced."""

    @property
    def workers(self) -> int:
        """How many threads the cluster has now; none once it has failed."""

    @property
    def known(self) -> Sequence[Solution]:
        """The best solutions, among them all that any part was pruned with."""

    def share(self, parts: Sequence[Part]) -> Shared: ...
