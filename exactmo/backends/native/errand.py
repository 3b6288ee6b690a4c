"""The control that a search hands to a heuristic."""

from __future__ import annotations

from dataclasses import dataclass

from exactmo.core.control import Control


@dataclass(kw_only=True)
class Errand(Control):
    """Starting points of the search's choosing, and the caller's word on when to stop."""

    parent: Control

    def should_stop(self) -> bool:
        return self.parent.should_stop()
