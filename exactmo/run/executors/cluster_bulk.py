"""Keeps the large data of calls on the workers, where Dask moves it, spills it and frees it."""

from __future__ import annotations

import io
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import distributed

from exactmo.core.parts import Bulk, Gone

READ_PATIENCE = 60.0


class RemoteBulk(Bulk):
    """The bulk that is the value of ``future``. Dask frees it once this object is dropped."""

    def __init__(self, future: Any, size: int) -> None:
        self.future, self.size = future, size

    def read(self) -> Any:
        if self.future.status == "finished" and self.future.client.status == "running":
            with suppress(OSError, distributed.CancelledError, distributed.KilledWorker):
                return present(self.future.result(timeout=READ_PATIENCE)).read()
        raise Gone


def present(bulk: Bulk | None) -> Bulk:
    """A call that Dask has run again may have been stopped, and then it has left no bulk."""
    if bulk is None:
        raise Gone
    return bulk


class _Pickler(pickle.Pickler):
    bulks: list[Bulk]

    def reducer_override(self, part: object) -> Any:
        if not isinstance(part, Bulk):
            return NotImplemented
        self.bulks.append(part)
        return Bulk, (len(self.bulks) - 1, part.size)


class _Unpickler(pickle.Unpickler):
    bulk: Callable[[int, int], Bulk]

    def find_class(self, module: str, name: str) -> Any:
        found = super().find_class(module, name)
        return self.bulk if found is Bulk else found


def split_off_bulks(value: object) -> tuple[bytes, list[Any]]:
    """``value`` pickled without its bulks, and those."""
    pickler = _Pickler(stream := io.BytesIO())
    pickler.bulks = []
    pickler.dump(value)
    return stream.getvalue(), pickler.bulks


def restore_bulks(pickled: bytes, bulk: Callable[[int, int], Bulk]) -> Any:
    """``bulk`` is given each one's index and size."""
    unpickler = _Unpickler(io.BytesIO(pickled))
    unpickler.bulk = bulk
    return unpickler.load()
