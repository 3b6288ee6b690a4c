"""Annealing finds schedules, a tree search proves them, and prices prove a gap meanwhile."""

from __future__ import annotations

import json
import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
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
from exactmo.flowshop.shop import Feature, Shop
from exactmo.heuristics.annealing import Annealer, costs_of, solutions_of

JOBS_IN_REACH = 12  # with setups, half as many
MOST_TREE_WORDS = 2**22  # along one path; a larger shop gets only the bound of the root
TREE_STEP = 2**21  # operations: a few hundredths of a second
TREE_MEMORY = 2**30  # for the searched nodes, unless a third of the limit is less
PRICES_WAIT = 0.1  # seconds for which the others work first
SMALL_SHARE = 0.1  # of the time, for whichever of annealing and the tree is unlikely to matter
SNAPSHOT_FORMAT = {"format": "exactmo-parallel-tree", "version": 1}


class ParallelBackend(Backend):
    def __init__(self, shop: Shop, objectives: Sequence[Objective]) -> None:
        self.shop, self.objectives = shop, tuple(objectives)

    def space(self) -> Box:
        return self._space

    @cached_property
    def _space(self) -> Box:
        costs, zeros = costs_of(self.shop, self.objectives), (0,) * len(self.objectives)
        lower = native.Tree(self.shop, costs, zeros, zeros, zeros, 0).root_bound() or zeros
        return Box(lower, tuple(self.shop.ceiling(each) + 1 for each in self.objectives))

    def out_of_reach(self) -> bool:
        jobs = sum(map(bool, self.shop.outset.routes))
        return jobs * (2 if self.shop.setups else 1) > JOBS_IN_REACH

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

    def has_no_sequence(self, control: Control) -> bool:
        """Whether that is proven. The search ends at the first schedule that it meets."""
        tree = native.Tree(
            self.shop, [], (), (), (), min(TREE_MEMORY, control.memory or 2**28) // 3
        )
        while _nodes_per_step(self.shop) and not control.should_stop():
            if tree.run(_nodes_per_step(self.shop)):
                return not tree.take()
        return False


def _nodes_per_step(shop: Shop) -> int:
    """Zero if a path of the tree would take too much memory."""
    operations = shop.jobs * shop.machines
    fits = operations * (3 * shop.jobs + 2 * sum(shop.copies)) <= MOST_TREE_WORDS
    return fits * TREE_STEP // operations


def _mirror(shop: Shop) -> Shop:
    times = tuple(row[::-1] for row in shop.times)
    skips = shop.skips and tuple(row[::-1] for row in shop.skips)
    return replace(shop, times=times, skips=skips, parallel=shop.parallel[::-1])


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
        # The tree leaves out the objectives that have neither a weight nor a cap.
        tops = enumerate(backend.space().upper)
        self._axes = [k for k, top in tops if not weights or weights[k] or box.upper[k] < top]
        self._halts: list[Callable[[], None]] = []
        self._halted = self._closed = False
        self._places = self._load()  # of the trees, by direction

    def run(self) -> Enumerated | Stopped:
        """With weights, only the best of the solutions is proven."""
        large, control = self._backend.out_of_reach(), self._control
        threads = [
            [_Engine(self._annealing(seed), 1 if large else SMALL_SHARE)]
            for seed in range(control.threads if large else 1)
        ]
        share = 3 * SMALL_SHARE if large else 1
        threads[0] += [_Engine(self._tree(mirrored), share) for mirrored in self._directions()]
        threads[0].append(_Engine(self._prices(), 1 if large else SMALL_SHARE, PRICES_WAIT))
        run_together([partial(self._take_turns, each) for each in threads], self._halt, control)
        self._save()
        inside = tuple(each for each in self._front if each.values in self._box)
        return Enumerated(inside) if self._closed else Stopped(inside)

    def _load(self) -> list[list[int]]:
        """A snapshot of another kind or version only costs time."""
        data, opening = self._control.load_snapshot(), json.dumps(SNAPSHOT_FORMAT)[:-1] + ","
        if data is None or data[: len(opening)] != opening.encode():
            return [[], []]
        return list(json.loads(bytes(data))["places"])

    def _save(self) -> None:
        if any(self._places) and not self._closed and self._control.wants_snapshot():
            state = {**SNAPSHOT_FORMAT, "places": self._places}
            self._control.save_snapshot([json.dumps(state).encode()])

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
            old, front = {each.values for each in self._front}, nondominated([*self._front, *found])
            for solution in front:
                if solution.values not in old:
                    self._control.found(solution)
            self._front = front  # only now, so a checkpoint has all that the tree prunes with

    def _annealing(self, thread: int) -> Iterator[None]:
        shop, deadline = self._shop, self._control.deadline or math.inf
        seed = hash((thread, *self._box.upper, len(self._front)))
        annealer = Annealer(shop, self._objectives, seed, self._box.upper, self._weights)
        self._halts.append(annealer.halt)
        return map(self._keep, annealer.rounds(lambda: self._front, deadline))

    def _directions(self) -> list[bool]:
        """A schedule run backwards has the same makespan, and one end may be far easier."""
        alone = [self._objectives[axis] for axis in self._axes] == [Objective.MAKESPAN]
        reversible = {Feature.PARALLEL, Feature.SKIPS}.issuperset(self._shop.features)
        return [False, True] if alone and reversible else [False]

    def _tree(self, mirrored: bool) -> Iterator[None]:
        shop, box, weights, axes = self._shop, self._box, self._weights, self._axes
        costs = costs_of(shop, (self._objectives[axis] for axis in axes))
        sides = box.lower, box.upper, weights or (0,) * len(box.upper)
        lower, upper, slope = ([side[axis] for axis in axes] for side in sides)
        memory = min(TREE_MEMORY, (self._control.memory or 3 * TREE_MEMORY) // 3)
        tree = native.Tree(_mirror(shop) if mirrored else shop, costs, lower, upper, slope, memory)
        tree.resume(self._places[mirrored])
        self._halts.append(tree.halt)

        def steps() -> Iterator[None]:
            for step in count():
                for solution in self._front:
                    tree.know([solution.values[axis] for axis in axes])
                closed = tree.run(min(256 << min(step, 20), _nodes_per_step(shop)))
                self._keep(solutions_of(tree, shop, self._objectives, axes, mirrored))
                if closed:
                    self._closed = True
                    self._halt()
                self._places[mirrored] = tree.place()
                self._save()
                self._control.report(f"{tree.nodes:,} partial schedules searched")
                yield

        return steps()

    def _prices(self) -> Iterator[None]:
        costs = costs_of(self._shop, self._objectives)
        sequences = [each.decision for each in self._front] or [tuple(range(self._shop.jobs))]
        (makespan,) = self._shop.values(sequences[-1], [Objective.MAKESPAN])
        pricing = Pricing(self._shop, costs, self._backend.space(), makespan, self._weights)
        self._halts.append(pricing.halt)
        if self._halted:
            return
        for cut in pricing.cuts(lambda: [each.values for each in self._front]):
            self._control.proved(cut)
            yield
