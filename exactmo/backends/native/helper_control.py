"""The control that a search hands to a helper, such as a heuristic."""

from dataclasses import dataclass

from exactmo.core.control import Control
from exactmo.core.space import Cut, Solution

UNLIMITED = 8 << 30  # bytes, for a call that was given no limit


def allowance(control: Control) -> int:
    return UNLIMITED if control.memory is None else control.memory


@dataclass(kw_only=True)
class HelperControl(Control):
    """Starting points and limits of the search's choosing; it also stops when its parent does."""

    parent: Control

    def should_stop(self) -> bool:
        return self.parent.should_stop() or super().should_stop()

    def found(self, solution: Solution) -> None:
        self.parent.found(solution)

    def proved(self, cut: Cut) -> None:
        self.parent.proved(cut)

    def report(self, activity: str) -> None:
        self.parent.report(activity)


class Aside(HelperControl):
    """For the search of another problem, whose solutions and proofs mean nothing to the run."""

    def found(self, solution: Solution) -> None:
        pass

    def proved(self, cut: Cut) -> None:
        pass
