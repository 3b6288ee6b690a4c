"""Native work on several threads, while the calling thread keeps in touch with the run."""

import threading
from collections.abc import Callable, Sequence
from typing import TypeVar

from exactmo.core.control import Control

POLL_SECONDS = 0.02
Item = TypeVar("Item")


def run_together(
    tasks: Sequence[Callable[[], None]], halt: Callable[[], None], control: Control
) -> None:
    """Gives each task a thread. ``halt`` must make them all return soon."""
    errors: list[BaseException] = []

    def guarded(task: Callable[[], None]) -> None:
        try:
            task()
        except BaseException as error:
            errors.append(error)
            halt()

    threads = []
    try:
        for task in tasks:
            thread = threading.Thread(target=guarded, args=(task,))
            thread.start()
            threads.append(thread)
        for thread in threads:
            while thread.is_alive() and not control.should_stop():
                thread.join(POLL_SECONDS)
    finally:
        halt()
        for thread in threads:
            thread.join()
    if errors:
        raise errors[0]


def share_out(items: list[Item], work: Callable[[Item], None], control: Control) -> bool:
    """Does short pieces of work in any order; false if the run stopped before all were done."""
    pending, lock, halted = items[::-1], threading.Lock(), threading.Event()

    def take_turns() -> None:
        while True:
            with lock:
                if halted.is_set() or not pending:
                    return
                item = pending.pop()
            work(item)

    if control.threads > 1 and len(items) > 1:
        run_together([take_turns] * control.threads, halted.set, control)
    else:
        while pending and not control.should_stop():
            work(pending.pop())
    return not pending
