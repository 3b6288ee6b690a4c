"""The protocol between the methods and whatever solves their subproblems."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import Protocol, runtime_checkable

from exactmo.core.answers import Enumerated, Infeasible, Optimal, Stopped, Ties
from exactmo.core.control import Control
from exactmo.core.errors import InputError
from exactmo.core.space import Box, Values, Weights


@runtime_checkable
class Backend(Protocol):
    """Answers questions about boxes in objective space.

    Subclass it and write ``space`` and ``minimize``; the rest has defaults. To run on a cluster a
    backend must be picklable.
    """

    @abstractmethod
    def space(self) -> Box:
        """A box that holds the values of every solution, with an axis for each objective.

        It need not be tight.
        """

    @abstractmethod
    def minimize(
        self, weights: Weights, box: Box, control: Control
    ) -> Optimal | Infeasible | Stopped:
        """The least weighted sum in ``box``. Weights are integers, not negative, not all zero."""

    def enumerate(self, box: Box, control: Control) -> Enumerated | Stopped:
        """Every nondominated value in ``box``; by default through ``minimize``, point by point."""
        from exactmo.core.walk import Walk
        from exactmo.core.zone_walk import ZoneWalk

        def minimize(weights: Weights, part: Box) -> Optimal | Infeasible | Stopped:
            return self.minimize(weights, part, control)

        if len(box.upper) > 2:
            return ZoneWalk(box, minimize, control).finish()
        return Walk.resumed(box, control).finish(minimize, control)

    def ties(
        self, points: Sequence[Values], limit: int, control: Control
    ) -> Sequence[Ties] | Stopped:
        """For each of these proven Pareto points, up to ``limit`` decisions that reach it.

        The incumbents of a ``Stopped`` are the decisions that were found by then.
        """
        raise InputError(f"{type(self).__name__} cannot list all the solutions of a point")

    def start(self, control: Control) -> None:
        """Called before the subproblems of a front; again in each worker that is not forked.

        The place to hand first incumbents to ``control.found`` and to build what workers share.
        """
        return

    def out_of_reach(self) -> bool:
        """Whether the problem looks far too large for its front to be proven."""
        return False

    def improve(self, control: Control) -> None:
        """Hands better solutions to ``control.found``, proving nothing, until told to stop."""
        return
