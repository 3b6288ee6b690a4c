"""Keeps the large data of calls on the workers, where Dask moves it, spills it and frees it.

Dask makes lost data again by running its call again. But a call's result depends on the clock, so
the pieces of two runs need not fit together. Each run therefore has a token, and a piece with
another token counts as gone.
"""

from __future__ import annotations

import io
import pickle
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import distributed

from exactmo.core.parts import Bulk, Gone

KEY_PREFIX = "exactmo-bulk-"
SMALL = 100_000  # bytes, which travel with the rest of a message
READ_PATIENCE = 60.0

Chunks = list[bytes]
Output = tuple[str, list[Chunks]]  # what a call leaves on its worker: its token, and its bulks


class RemoteBulk(Bulk):
    """One of the bulks that ``call`` has left. Dask frees it once this object is dropped."""

    here = False

    def __init__(self, call: Any, token: str, index: int) -> None:
        key = KEY_PREFIX + uuid.uuid4().hex
        self.future = call.client.submit(_piece, call, token, index, key=key, priority=1)
        self._gone = False

    @property
    def gone(self) -> bool:
        """If so, Dask is told not to make it again."""
        future = self.future
        if future.status not in ("pending", "finished") or future.client.status != "running":
            self.release()
        return self._gone

    def read(self) -> Chunks:
        if not self.gone:
            with suppress(OSError, distributed.CancelledError, distributed.KilledWorker):
                if chunks := self.future.result(timeout=READ_PATIENCE):
                    return list(chunks)
        raise Gone

    def release(self) -> None:
        self._gone = True
        self.future.release()


def _piece(output: Output, token: str, index: int) -> Chunks:
    if output[0] != token:
        raise Gone
    return output[1][index]


def split_off_bulks(value: object) -> tuple[bytes, list[Any]]:
    """``value`` pickled without its large bulks; and of each of those, its future or its chunks."""
    bulks: list[Any] = []

    class Pickler(pickle.Pickler):
        def persistent_id(self, part: object) -> int | Chunks | None:
            if not isinstance(part, Bulk):
                return None
            if isinstance(part, RemoteBulk):
                bulks.append(part.future)
            elif sum(map(len, chunks := list(map(bytes, part.read())))) <= SMALL:
                return chunks
            else:
                bulks.append(chunks)
            return len(bulks) - 1

    Pickler(stream := io.BytesIO()).dump(value)
    return stream.getvalue(), bulks


def restore_bulks(pickled: bytes, bulk: Callable[[int], Bulk]) -> Any:
    class Unpickler(pickle.Unpickler):
        def persistent_load(self, which: int | Sequence[bytes]) -> Bulk:
            return bulk(which) if isinstance(which, int) else Bulk(which)

    return Unpickler(io.BytesIO(pickled)).load()
