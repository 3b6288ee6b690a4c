"""One subproblem, and all that the engines working on it share."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from exactmo.backends.native.goal import Goal
from exactmo.backends.native.helper_control import HelperControl, allowance
from exactmo.backends.native.kernel import Kernel
from exactmo.backends.native.selection import Selection
from exactmo.core.control import Control
from exactmo.core.space import Box, Cut, Decision, Solution, Weights, with_value
from exactmo.heuristics.search import slowness
from exactmo.heuristics.seeding import seed_front, seed_weighted


class Task:
    """Engines know each other only through this. Only the ``wanted`` objectives matter.

    Attributes:
        anytime: whether to prove ever smaller gaps, or else to make one exact pass.
        effort: roughly the nanoseconds that the engines have spent, as they count them.
        margin: the gap that the sweep is proving now.
        effort_factor: shortens the heuristics' turns in a single pass while they find nothing.
    """

    def __init__(
        self,
        kernel: Kernel,
        box: Box,
        weights: Weights | None,
        control: Control,
        wanted: Sequence[int] | None = None,
    ) -> None:
        self.kernel, self.control, self.view = kernel, control, kernel.view(wanted)
        self.shop, self.objectives = shop, _ = kernel.shop, kernel.objectives
        self.parameters, self.clock = kernel.parameters, kernel.parameters.clock
        self.goal = Goal(box, weights, self.parameters.portfolio.cutoff_steps)
        self.goal.offer(control.known)
        self.selection = Selection(kernel, self.view, self.goal, control)
        self.anytime = shop.jobs >= self.parameters.portfolio.large_jobs or control.gap > 0
        self.effort, self.margin, self.effort_factor = 0.0, Fraction(1), 1.0
        self.evaluation_effort = int(slowness(shop) * (shop.jobs * shop.machines // 10 + 10))

    def offer(self, solutions: Iterable[Solution]) -> bool:
        """Hands solutions to the goal and the run. Tells whether any was an improvement."""
        better = self.goal.offer(solutions)
        for solution in better:
            self.control.found(solution)
        return bool(better)

    def offer_sequences(self, sequences: Iterable[Decision]) -> bool:
        allowed = filter(self.shop.allows, sequences)
        return self.offer(Solution(self.shop.values(s, self.objectives), s) for s in allowed)

    def raise_lower(self, axis: int, lower: int) -> None:
        """Tells the goal and the run that no sequence has a smaller value on this axis."""
        box = self.goal.box
        if (lower := min(lower, box.upper[axis])) > box.lower[axis]:
            self.goal.box = box.at_least(axis, lower)
            self.control.proved(Cut(with_value(box.upper, axis, lower)))

    def local_search(self, evaluations: int, seed: int) -> bool:
        """Starts from the incumbents, and tells whether it has improved them."""
        shop, objectives, weights = self.shop, self.objectives, self.goal.weights
        helper = HelperControl(self.goal.known, self.control.threads, parent=self.control)
        if weights is not None and len(self.view.wanted) == 1:
            best = seed_weighted(shop, objectives, weights, evaluations, helper, seed)
            return self.offer([best] if best else [])
        return self.offer(seed_front(shop, objectives, evaluations, helper, seed))

    def tree_control(self) -> HelperControl:
        """For a depth-first search beside the sweep, which keeps most of the memory."""
        run = self.control
        memory = int(allowance(run) * self.parameters.trees.memory_share)
        known = self.goal.known
        return HelperControl(known, run.threads, memory, 1, run.deadline, run.gap, parent=run)
