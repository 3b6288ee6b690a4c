"""The checkpoint file: one line of JSON, a backend's snapshot if any, and a SHA-256 of both."""

from __future__ import annotations

import hashlib
import json
import mmap
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import astuple, dataclass, replace
from itertools import chain
from operator import lt
from pathlib import Path
from typing import Any, BinaryIO

from exactmo.core.details import restored
from exactmo.core.errors import InputError, SolverError
from exactmo.core.files import StrPath, atomic_write, check_writable
from exactmo.core.ledger import Ledger
from exactmo.core.problem import Problem
from exactmo.core.space import Cut, Solution, Values
from exactmo.core.subproblems import Subproblem
from exactmo.run.migration import from_version_1

FORMAT = "exactmo-checkpoint"
VERSION = 3
PAIR_VERSION = 2  # the same, for two objectives

Parts = Iterable[bytes | memoryview]

_OPENING = json.dumps({"format": FORMAT})[:-1].encode()
_TRAILER = 65  # the digest in hexadecimal, and a newline
_CHUNK = 1 << 20


class _Abandoned(Exception):
    """A long write was given up; the earlier file stands."""


@dataclass(frozen=True)
class _Owner:
    """Whose search state a snapshot is. It is of use only once its box's ``lower`` is proven."""

    backend: str
    subproblem: Subproblem
    lower: Values


@dataclass(frozen=True)
class _Snapshot:
    """Where the file holds a search's state. ``trailer`` tells that file from any other."""

    owner: _Owner
    start: int
    end: int
    trailer: bytes


class Checkpoint:
    """Keeps a ledger and the optima of finished subproblems in a file.

    Creating it loads the file, if there is one, into ``ledger`` and ``optima``.
    """

    def __init__(
        self,
        path: StrPath,
        problem: Problem,
        ledger: Ledger,
        optima: dict[Subproblem, Values | None],
    ) -> None:
        self.path = Path(path)
        self._problem, self._ledger, self._optima = problem, ledger, optima
        self._snapshot: _Snapshot | None = None
        check_writable(path)
        self.resumed = self.path.exists()
        if self.resumed:
            try:
                self._load()
            except OSError as error:
                raise InputError(f"cannot read {self.path}: {error.strerror}") from None
            except (ArithmeticError, LookupError, TypeError, ValueError, SolverError) as error:
                cause = error if isinstance(error, InputError) else "the checkpoint is damaged"
                raise InputError(
                    f"{self.path}: {cause}; it is left untouched, so name another file"
                ) from None

    def save(self, hurry: Callable[[], bool] = bool) -> None:
        """Writes the ledger, and carries over the snapshot while its subproblem is unfinished.

        Raises ``OSError`` on failure, and gives up once ``hurry()``; the earlier file then stands.
        """
        old = self._snapshot
        wanted = old is not None and not self._ledger.settles(old.owner.subproblem)
        stream = self._reopen(old) if old and wanted else None
        if old is None or stream is None:
            self._write(None, (), hurry)
        else:

            def carried() -> Iterator[bytes]:
                yield from _chunks(stream, old.start, old.end)
                stream.close()  # Windows cannot replace a file that is open

            with stream:
                self._write(old.owner, carried(), hurry)

    def save_snapshot(
        self, subproblem: Subproblem, parts: Parts, hurry: Callable[[], bool] = bool
    ) -> None:
        """As ``save``, with a new snapshot. The incumbents that pruned it are saved too."""
        self._write(self._owner(subproblem), parts, hurry)

    def load_snapshot(self, subproblem: Subproblem) -> memoryview | None:
        old, owner = self._snapshot, self._owner(subproblem)
        if old is None or replace(old.owner, lower=owner.lower) != owner:
            return None
        if any(map(lt, owner.lower, old.owner.lower)) or (stream := self._reopen(old)) is None:
            return None
        with stream:
            if sys.platform == "win32":  # where the next save could not replace a mapped file
                stream.seek(old.start)
                return memoryview(stream.read(old.end - old.start))
            mapped = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
        return memoryview(mapped)[old.start : old.end]

    def discard_snapshot(self) -> None:
        self._snapshot = None

    def _owner(self, subproblem: Subproblem) -> _Owner:
        lower = self._ledger.cuts.box_under(subproblem.upper).lower
        return _Owner(self._problem.backend_name, subproblem, lower)

    def _reopen(self, snapshot: _Snapshot) -> BinaryIO | None:
        """The file, unless someone has removed or replaced it since the snapshot was checked."""
        try:
            stream = self.path.open("rb")
        except OSError:
            return None
        stream.seek(snapshot.end)
        if stream.read(_TRAILER) == snapshot.trailer:
            return stream
        stream.close()
        return None

    def _write(self, owner: _Owner | None, parts: Parts, hurry: Callable[[], bool]) -> None:
        header = json.dumps(self._document(owner), default=int).encode() + b"\n"
        digest = hashlib.sha256(header)
        size = len(header)

        def payload() -> Iterator[memoryview]:
            nonlocal size
            for part in parts:
                view = memoryview(part).cast("B") if len(part) else memoryview(b"")
                for start in range(0, len(view), _CHUNK):
                    if hurry():
                        raise _Abandoned
                    digest.update(view[start : start + _CHUNK])
                    yield view[start : start + _CHUNK]
                size += len(view)
            yield memoryview(_trailer(digest.hexdigest()))

        try:
            atomic_write(self.path, chain([header], payload()))
        except _Abandoned:
            return
        trailer = _trailer(digest.hexdigest())
        self._snapshot = _Snapshot(owner, len(header), size, trailer) if owner else None

    def _document(self, owner: _Owner | None) -> dict[str, Any]:
        source = self._problem.source
        return {
            "format": FORMAT,
            "version": VERSION if len(self._problem.objectives) > 2 else PAIR_VERSION,
            "instance": {"name": source.name, "sha256": source.sha256},
            "objectives": self._problem.objectives,
            **self._ledger.contents(),
            "optima": [(key.upper, key.weights, values) for key, values in self._optima.items()],
            "snapshot": owner and (owner.backend, *astuple(owner.subproblem), owner.lower),
        }

    def _load(self) -> None:
        if not self.path.is_file():
            raise InputError("a checkpoint must be a regular file")
        with self.path.open("rb") as stream:
            end = os.fstat(stream.fileno()).st_size - _TRAILER
            if end == -_TRAILER:  # an empty file, as from mktemp, holds nothing to lose
                self.resumed = False
                return
            if stream.read(len(_OPENING)) != _OPENING:
                raise InputError("this is not an exactmo checkpoint")
            document = json.loads(_OPENING + stream.readline())
            start = stream.tell()
            if document["version"] > VERSION:
                raise InputError(
                    f"the checkpoint has version {document['version']} and this exactmo reads up "
                    f"to {VERSION}; upgrade exactmo to resume it"
                )
            digest = hashlib.sha256()
            for chunk in _chunks(stream, 0, end):
                digest.update(chunk)
            trailer = stream.read()
        if trailer != _trailer(digest.hexdigest()):
            raise InputError("the checkpoint is damaged (its checksum does not match)")
        self._check_owner(document)
        if document["version"] == 1:
            document = from_version_1(document, self._problem, self._ledger.space, self.path)
        for values, decision in document["solutions"]:
            self._ledger.add(Solution(tuple(values), restored(decision)))
        for upper, weights, level in document["cuts"]:
            self._ledger.add_cut(Cut(tuple(upper), tuple(weights), level))
        for upper, weights, values in document["optima"]:
            self._optima[_subproblem(upper, weights)] = values and tuple(values)
        if document["snapshot"]:
            backend, upper, weights, lower = document["snapshot"]
            owner = _Owner(backend, _subproblem(upper, weights), tuple(lower))
            self._snapshot = _Snapshot(owner, start, end, trailer)

    def _check_owner(self, document: dict[str, Any]) -> None:
        if document["instance"]["sha256"] != self._problem.source.sha256:
            name = document["instance"]["name"]
            raise InputError(f"the checkpoint belongs to another instance (named {name!r})")
        if tuple(document["objectives"]) != self._problem.objectives:
            raise InputError(
                f"the checkpoint is for the objectives {','.join(document['objectives'])}, "
                f"not {','.join(self._problem.objectives)}"
            )


def _chunks(stream: BinaryIO, start: int, end: int) -> Iterator[bytes]:
    stream.seek(start)
    for position in range(start, end, _CHUNK):
        yield stream.read(min(_CHUNK, end - position))


def _trailer(digest: str) -> bytes:
    return f"{digest}\n".encode()


def _subproblem(upper: list[int], weights: list[int] | None) -> Subproblem:
    return Subproblem(tuple(upper), None if weights is None else tuple(weights))
