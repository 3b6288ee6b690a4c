"""Annealing finds schedules, a tree search proves them, and prices prove a gap meanwhile."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import count

from exactmo._native import parallel as native
from exactmo.backends.from_front import best_of
from exactmo.backends.native.threads import run_together
from exactmo.backends.parallel.prices import Pricing
from exactmo.core.answers import Enumerated, Infeasible, Optimal, Stopped
from exactmo.core.backend import Backend
from exactmo.core.control import Control
from exactmo.core.space import Box, Solution, Weights, nondominated, weighted
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Shop
from exactmo.heuristics.annealing import Annealer, solutions_of

JOBS_IN_REACH = 12  # with setups, half as many
MOST_TREE_WORDS = 2**22  # along one path; a larger shop gets only the bound of the root
TREE_STEP = 2**21  # operations: a few hundredths of a second
TREE_MEMORY = 2**30  # for the searched nodes, unless half the limit is less
PRICES_WAIT = 0.1  # seconds for which the others work first
SMALL_SHARE = 0.1  # of the time, for whichever of annealing and the tree is unlikely to matter


class ParallelBackend(Backend):
    def __init__(self, shop: Shop, objectives: Sequence[Objective]) -> None:
        self.shop, self.objectives = shop, tuple(objectives)

    def space(self) -> Box:
        return self._space

    @cached_property
    def _space(self) -> Box:
        costs, zeros = list(map(self.shop.cost, self.objectives)), (0,) * len(self.objectives)
        lower = native.Tree(self.shop, costs, zeros, zeros, zeros, 0).root_bound() or zeros
        return Box(lower, tuple(self.shop.ceiling(each) + 1 for each in self.objectives))

    def out_of_reach(self) -> bool:
        return self.shop.jobs * (2 if self.shop.setups else 1) > JOBS_IN_REACH

    def start(self, control: Control) -> None:
        for solution in Annealer(self.shop, self.objectives, 0).run((), 0):
            control.found(solution)

    def minimize(
        self, weights: Weights, box: Box, control: Control
    ) -> Optimal | Infeasible | Stopped:
        fits = weighted(weights, self._space.upper) < 2**62
        return best_of(_Search(self, box, weights if fits else None, control).run(), weights)

    def enumerate(self, box: Box, control: Control) -> Enumerated | Stopped:
        return _Search(self, box, None, control).run()

    def improve(self, control: Control) -> None:
        self.enumerate(self._space, control)


@dataclass
class _Engine:
    """Each of its ``steps`` is charged its seconds divided by its ``share``."""

    steps: Iterator[object]
    share: float
    charged: float = 0


class _Search:
    """One subproblem. Its engines take turns, on a thread or several, until the tree is done."""

    def __init__(
        self, backend: ParallelBackend, box: Box, weights: Weights | None, control: Control
    ) -> None:
        self._backend, self._box, self._weights, self._control = backend, box, weights, control
        self._shop, self._objectives = backend.shop, backend.objectives
        self._front, self._lock = nondominated(control.known), threading.Lock()
        self._halts: list[Callable[[], None]] = []
        self._halted = self._closed = False

    def run(self) -> Enumerated | Stopped:
        """With weights, only the best of the solutions is proven."""
        large, control = self._backend.out_of_reach(), self._control
        threads = [
            [_Engine(self._annealing(seed), 1 if large else SMALL_SHARE)]
            for seed in range(control.threads if large else 1)
        ]
        threads[0] += [
            _Engine(self._tree(), 3 * SMALL_SHARE if large else 1),
            _Engine(self._prices(), 1 if large else SMALL_SHARE, PRICES_WAIT),
        ]
        run_together([partial(self._take_turns, each) for each in threads], self._halt, control)
        inside = tuple(each for each in self._front if each.values in self._box)
        return Enumerated(inside) if self._closed else Stopped(inside)

    def _halt(self) -> None:
        self._halted = True
        for halt in self._halts:
            halt()

    def _take_turns(self, engines: list[_Engine]) -> None:
        while True:
            engine, began = min(engines, key=lambda each: each.charged), time.monotonic()
            going = next(engine.steps, False) is None
            engine.charged += (time.monotonic() - began) / engine.share if going else math.inf
            if self._halted:
                return

    def _keep(self, solutions: Iterable[Solution]) -> None:
        found = list(solutions)
        with self._lock:
            old = {each.values for each in self._front}
            self._front = front = nondominated([*self._front, *found])
        for solution in front:
            if solution.values not in old:
                self._control.found(solution)

    def _annealing(self, thread: int) -> Iterator[None]:
        shop, deadline = self._shop, self._control.deadline or math.inf
        seed = hash((thread, *self._box.upper, len(self._front)))
        annealer = Annealer(shop, self._objectives, seed, self._box.upper, self._weights)
        self._halts.append(annealer.native.halt)
        return map(self._keep, annealer.rounds(lambda: self._front, deadline))

    def _tree(self) -> Iterator[None]:
        """It leaves out the objectives that have neither a weight nor a cap."""
        shop, box, weights = self._shop, self._box, self._weights
        tops = enumerate(self._backend.space().upper)
        axes = [k for k, top in tops if not weights or weights[k] or box.upper[k] < top]
        costs = [shop.cost(self._objectives[axis]) for axis in axes]
        sides = box.lower, box.upper, weights or (0,) * len(box.upper)
        lower, upper, slope = ([side[axis] for axis in axes] for side in sides)
        memory = min(TREE_MEMORY, (self._control.memory or 2 * TREE_MEMORY) // 2)
        tree = native.Tree(shop, costs, lower, upper, slope, memory)
        self._halts.append(tree.halt)
        operations = shop.jobs * shop.machines
        fits = operations * (3 * shop.jobs + 2 * sum(shop.copies)) <= MOST_TREE_WORDS

        def steps() -> Iterator[None]:
            for step in count():
                for solution in self._front:
                    tree.know([solution.values[axis] for axis in axes])
                closed = tree.run(fits * min(256 << min(step, 20), TREE_STEP // operations))
                self._keep(solutions_of(tree, shop, self._objectives, axes))
                if closed:
                    self._closed = True
                    self._halt()
                self._control.report(f"{tree.nodes:,} partial schedules searched")
                yield

        return steps()

    def _prices(self) -> Iterator[None]:
        costs = list(map(self._shop.cost, self._objectives))
        sequences = [each.decision for each in self._front] or [range(self._shop.jobs)]
        (makespan,) = self._shop.values(sequences[-1], [Objective.MAKESPAN])
        pricing = Pricing(self._shop, costs, self._backend.space(), makespan, self._weights)
        self._halts.append(pricing.halt)
        if self._halted:
            return
        for cut in pricing.cuts(lambda: [each.values for each in self._front]):
            self._control.proved(cut)
            yield
