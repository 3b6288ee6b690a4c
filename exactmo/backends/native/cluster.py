"""What a cluster's worker keeps from one part of a native search to the next."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from exactmo.backends.native.helper_control import HelperControl
from exactmo.backends.native.kernel import Kernel
from exactmo.core.control import Control

S = TypeVar("S")


def kept_search(
    backend: Any, kind: type[S], name: str, control: Control, make: Callable[[Kernel, Control], S]
) -> S:
    """The worker's search of this kind, with all it has learnt. A new ``name`` makes a new one."""
    held, relay, search = backend.searches.get(kind, (None, None, None))
    if held != name:
        relay = HelperControl(threads=1, memory=control.memory, gap=control.gap, parent=control)
        search = make(backend.kernel, relay)
        backend.searches[kind] = name, relay, search
    relay.parent, relay.deadline = control, control.deadline
    return cast(S, search)
