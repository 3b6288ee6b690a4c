"""The connection to a Dask cluster, and the check that all of it runs this same exactmo."""

from __future__ import annotations

import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import distributed

from exactmo.core.errors import InputError
from exactmo.processes.calls import GRACE
from exactmo.run.executors.cluster_task import source_version

CONNECT_TIMEOUT = 5


class Link:
    """``scheduler`` is an address, or a ``Client`` that stays its owner's."""

    def __init__(self, scheduler: Any) -> None:
        self._owned = not isinstance(scheduler, distributed.Client)
        self.client = _connect(scheduler) if self._owned else scheduler
        if self.client.asynchronous or not self.up:
            raise InputError("the Dask client must be open, and not asynchronous")
        self._version = source_version()
        self._checked: set[str] = set()

    @property
    def up(self) -> bool:
        return bool(self.client.status == "running")

    def check_scheduler(self) -> None:
        """It unpickles each task, so it needs exactmo too."""
        try:
            answer = self.client.run_on_scheduler(source_version, callback_timeout=CONNECT_TIMEOUT)
        except OSError as error:
            raise InputError(f"the Dask scheduler does not answer: {error}") from None
        except Exception as error:  # Dask does not keep the class of what went wrong there
            answer = error
        self._check("the Dask scheduler", answer)

    def workers(self) -> tuple[dict[str, int], Mapping[str, Sequence[Any]]] | None:
        """By address, the threads of each checked worker and the keys of its tasks.

        None if the scheduler is connected but does not answer in time.
        """
        if not self.up:
            return {}, {}
        try:
            threads = self.client.nthreads(callback_timeout=GRACE)
            self._check_workers(list(threads.keys() - self._checked))
            processing = self.client.sync(self.client.scheduler.processing, callback_timeout=GRACE)
        except OSError:  # which covers a timeout
            return None
        return {one: threads[one] for one in threads if one in self._checked}, processing

    def close(self) -> None:
        if not self._owned:
            return
        # Closing a client that is trying to reconnect makes Dask log a traceback.
        logger = logging.getLogger("distributed.client")
        was_disabled, logger.disabled = logger.disabled, True
        try:
            with suppress(OSError):
                self.client.close(timeout=GRACE)
        finally:
            logger.disabled = was_disabled

    def _check_workers(self, new: list[str]) -> None:
        if not new:
            return
        answers = self.client.run(
            source_version, workers=new, on_error="return", callback_timeout=CONNECT_TIMEOUT
        )
        for address, answer in answers.items():
            if not isinstance(answer, OSError):  # as from one that has just left
                self._check(f"the Dask worker {address}", answer)
                self._checked.add(address)

    def _check(self, who: str, answer: str | Exception) -> None:
        if answer == self._version:
            return
        if isinstance(answer, str):
            fault = f"has exactmo {answer}"
        elif "No module named 'exactmo'" in str(answer):
            fault = "has no exactmo"
        else:
            fault = f"has another or a broken exactmo ({answer})"
        raise InputError(
            f"{who} {fault}; install exactmo {self._version} there, as here, and restart it"
        )


def _connect(address: Any) -> Any:
    if not isinstance(address, str) or not address:
        raise InputError(f"the scheduler must be an address or a Dask Client, not {address!r}")
    try:
        return distributed.Client(address, timeout=CONNECT_TIMEOUT, set_as_default=False)
    except Exception as error:  # each of Dask's transports fails in its own way
        cause = str(error)
        if isinstance(error, TypeError) and address.startswith(("tls:", "wss:")):
            cause = (
                "TLS needs certificates. Name them under distributed.comm.tls in Dask's "
                "configuration, or in Python pass a Client made with security="
            )
        raise InputError(f"cannot reach a Dask scheduler at {address}: {cause}") from None
