"""The connection to a Dask cluster, and the check that all of it runs this same exactmo."""

from __future__ import annotations

import asyncio
import logging
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import wait
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import distributed
from dask.base import annotate

from exactmo.core.errors import InputError
from exactmo.processes.calls import GRACE, TICK
from exactmo.run.executors.cluster_task import source_version, thread_memory

CONNECT_TIMEOUT = 5


class WorkerState(NamedTuple):
    """Dask pauses a worker whose memory is full, until it has moved enough to disk."""

    threads: int
    memory: int | None  # for each thread
    keys: Sequence[Any]  # of its tasks
    paused: bool


class Link:
    """``scheduler`` is an address, or a ``Client`` that stays its owner's."""

    def __init__(self, scheduler: Any) -> None:
        self._owned = not isinstance(scheduler, distributed.Client)
        self.client = _connect(scheduler) if self._owned else scheduler
        if self.client.asynchronous or not self.up:
            raise InputError("the Dask client must be open, and not asynchronous")
        self._version = source_version()
        self._checked: dict[str, int | None] = {}  # with each thread's memory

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

    def workers(self) -> dict[str, WorkerState] | None:
        """The checked ones, by address. None if the scheduler does not answer in time."""
        if not self.up:
            return {}
        try:
            scheduler, ask = (
                self.client.scheduler,
                partial(self.client.sync, callback_timeout=GRACE),
            )
            threads = ask(scheduler.ncores)
            self._check_workers(list(threads.keys() - self._checked.keys()))
            keys, running = ask(scheduler.processing), ask(scheduler.ncores_running)
        except OSError:  # which covers a timeout
            return None
        return {
            one: WorkerState(count, self._checked[one], keys.get(one, ()), one not in running)
            for one, count in threads.items()
            if one in self._checked
        }

    def submit(
        self, function: Callable[..., Any], tasks: dict[str, tuple[str | None, tuple[Any, ...]]]
    ) -> list[Any]:
        """The futures of tasks, given by key with their preferred worker and their arguments."""
        if not tasks:
            return []
        preferred = {key: [worker] if worker else [] for key, (worker, _) in tasks.items()}
        arguments = zip(*(given for _, given in tasks.values()), strict=True)
        with (
            annotate(workers=preferred.get, allow_other_workers=True),
            warnings.catch_warnings(),
        ):
            warnings.filterwarnings("ignore", "Sending large graph")  # the problem has to get there
            return list(self.client.map(function, *arguments, key=list(tasks)))

    def scatter(self, values: Sequence[object], give_up: Callable[[], bool]) -> list[Any] | None:
        """Their futures; None if that fails. Dask's own call could not be interrupted."""

        async def scatter() -> Any:
            return await self.client.scatter(list(values), hash=False, asynchronous=True)

        if not self.up:
            return None
        sending = asyncio.run_coroutine_threadsafe(scatter(), self.client.loop.asyncio_loop)
        while not (wait([sending], TICK).done or give_up()):
            pass
        return None if sending.cancel() or sending.exception() else sending.result()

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
        equal = []
        run = partial(self.client.run, workers=new, callback_timeout=CONNECT_TIMEOUT)
        for address, answer in run(source_version, on_error="return").items():
            if not isinstance(answer, OSError):  # as from one that has just left
                self._check(f"the Dask worker {address}", answer)
                equal.append(address)
        if equal:
            self._checked |= run(thread_memory, workers=equal, on_error="ignore")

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
