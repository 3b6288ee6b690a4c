"""What the native searches send to a cluster's workers along with each part."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from exactmo.backends.native.helper_control import HelperControl
from exactmo.backends.native.kernel import Kernel
from exactmo.core.control import Control
from exactmo.core.parts import Part, Searched

Searcher = TypeVar("Searcher")


@dataclass(frozen=True, eq=False, repr=False)
class ClusterJob(ABC, Generic[Searcher]):
    """A ``PartSearch``. A worker keeps what it learns for as long as the ``name`` is the same."""

    name: str

    @property
    def slot(self) -> type:
        """A worker keeps one searcher for each slot."""
        return type(self)

    @abstractmethod
    def begin(self, kernel: Kernel, control: Control) -> Searcher:
        """Made once on each worker."""

    @abstractmethod
    def search(self, searcher: Searcher, part: Part, control: Control) -> Searched:
        """Goes on until the part has ended, the run stops, or the run wants it split."""

    def __call__(self, backend: Any, part: Part, control: Control) -> Searched:
        """The ``backend`` is the worker's copy of the native one."""
        name, relay, searcher = backend.searchers.get(self.slot, (None, None, None))
        if name != self.name or relay is None:
            relay = HelperControl(threads=1, memory=control.memory, gap=control.gap, parent=control)
            searcher = self.begin(backend.kernel, relay)
            backend.searchers[self.slot] = self.name, relay, searcher
        relay.parent, relay.deadline = control, control.deadline
        return self.search(searcher, part, control)
