"""Answers the methods' questions about a shop with several factories or speeds."""

from __future__ import annotations

import time
from collections.abc import Sequence
from functools import cached_property
from operator import lt
from typing import Any

from exactmo.backends.distributed.greedy import Greedy
from exactmo.backends.distributed.modes import Modes
from exactmo.backends.distributed.root_bounds import energy_cuts, priced
from exactmo.backends.distributed.sweep import SetSweep
from exactmo.backends.from_front import best_of
from exactmo.core.answers import Enumerated, Infeasible, Optimal, Stopped
from exactmo.core.backend import Backend
from exactmo.core.control import Control
from exactmo.core.corners import corners
from exactmo.core.errors import warn
from exactmo.core.space import Box, Cut, Solution, Values, Weights, nondominated, weighted
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Feature, Shop

_MOST_LEVEL = 2**61  # of a weighted sum in compiled code
_QUICK_JOBS, _JOBS_IN_REACH = 16, 21  # each further job about triples the time
_JOBS_WITH_SPEEDS = 5  # having a choice of speeds costs about as much as so many more jobs
_LONGEST_TURN = 4  # seconds of local search between two reports of its points


class DistributedBackend(Backend):
    def __init__(self, shop: Shop, objectives: Sequence[Objective]) -> None:
        self.shop, self.objectives = shop, tuple(objectives)
        self._modes = Modes(shop, self.objectives)
        self._sweeps = {self._modes.objectives: SetSweep(self._modes)}
        self._size = shop.jobs + _JOBS_WITH_SPEEDS * (len(self._modes.speeds) > 1)
        if Feature.OPERATION_SPEEDS in shop.features:
            self._size += shop.jobs * (shop.machines - 1) // 2
        self._searched, self._priced = set[Weights](), set[Weights]()  # by aim

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.shop, self.objectives)

    @cached_property
    def _space(self) -> Box:
        lower = (max(0, value) for value in self._modes.problem.ideal())
        return Box(tuple(lower), tuple(self.shop.ceiling(each) + 1 for each in self.objectives))

    def space(self) -> Box:
        return self._space

    def out_of_reach(self) -> bool:
        return self._size > _JOBS_IN_REACH

    def minimize(
        self, weights: Weights, box: Box, control: Control
    ) -> Optimal | Infeasible | Stopped:
        fits = weighted(weights, self._space.upper) < _MOST_LEVEL
        return best_of(self._search(box, weights if fits else (), control), weights)

    def enumerate(self, box: Box, control: Control) -> Enumerated | Stopped:
        return self._search(box, (), control)

    def improve(self, control: Control) -> None:
        self._improve(self._space, (), control, list(control.known))

    def _search(self, box: Box, weights: Weights, control: Control) -> Enumerated | Stopped:
        """The front of the box or, with ``weights``, solutions among which is the best."""
        known, aim = list(control.known), self._aim(box, weights)
        if aim not in self._searched:
            self._searched.add(aim)
            greedy = Greedy(self._modes)
            greedy.take(known)
            _hand_over(greedy.run(self._first_effort(), control, aim), known, control)
            for cut in energy_cuts(self.shop, self.objectives, self._space):
                control.proved(cut)
        may_stop = control.deadline is not None or control.gap or self.out_of_reach()
        if self._size <= _QUICK_JOBS or not may_stop or aim in self._priced:
            return self._settle(box, weights, control, known)
        self._priced.add(aim)
        with priced(self.shop, self.objectives, self._space, aim, known, control) as relay:
            return self._settle(box, weights, relay, known)

    def _settle(
        self, box: Box, weights: Weights, control: Control, known: list[Solution]
    ) -> Enumerated | Stopped:
        sweep = self._sweep_for(box, weights)
        try:
            if sweep.fits(control):
                return self._prove(sweep, box, weights, control, known)
        except MemoryError:
            if control.deadline is None:
                raise
            warn("the job sets do not fit in the memory limit, so the local search goes on alone")
        return self._improve(box, weights, control, known)

    def _aim(self, box: Box, weights: Weights) -> Weights:
        """The local search knows no caps, so under one it looks for the whole front."""
        return weights if box.upper == self._space.upper else ()

    def _first_effort(self) -> int:
        """In evaluations: a small part of what the exact search will take."""
        effort = 40 * min(self._size, _JOBS_IN_REACH) ** 3 * min(len(self._modes.speeds), 3)
        effort <<= min(max(0, self._size - _QUICK_JOBS), 5)
        return effort * _JOBS_IN_REACH**2 // max(self.shop.jobs, _JOBS_IN_REACH) ** 2

    def _sweep_for(self, box: Box, weights: Weights) -> SetSweep:
        """One that ignores each objective with neither a weight nor a cap."""
        capped = map(lt, box.upper, self._space.upper)
        sides = zip(self.objectives, weights or self._space.upper, capped, strict=True)
        wanted = tuple(each if weight or cap else None for each, weight, cap in sides)
        if wanted not in self._sweeps:
            self._sweeps[wanted] = SetSweep(Modes(self.shop, wanted))
        return self._sweeps[wanted]

    def _open(
        self, upper: Values, weights: Weights, known: list[Solution]
    ) -> tuple[list[Solution], list[Values], int]:
        """The best solutions under ``upper``; and the corners and level of what would be better."""
        best = nondominated(each for each in known if all(map(lt, each.values, upper)))
        sums = (weighted(weights, each.values) for each in best)
        level = min(sums, default=_MOST_LEVEL) if weights else 1
        tops = [upper] if weights else corners((each.values for each in best), upper)
        lower = self._space.lower
        if weighted(weights, lower) >= level:
            tops = []
        return best, [top for top in tops if all(map(lt, lower, top))], level

    def _prove(
        self, sweep: SetSweep, box: Box, weights: Weights, control: Control, known: list[Solution]
    ) -> Enumerated | Stopped:
        """In one pass if that fits in memory, and else in one for each part of the corners."""
        _, tops, level = self._open(box.upper, weights, known)
        parts = [tops] if tops else []
        while parts:
            tops = parts.pop()
            try:
                found = sweep.search(tops, weights, level, control)
            except MemoryError:
                if len(tops) == 1:
                    raise
                parts += tops[len(tops) // 2 :], tops[: len(tops) // 2]
                continue
            if found is None:
                return Stopped()
            solutions = [Solution(self.shop.values(each, self.objectives), each) for each in found]
            _hand_over(solutions, known, control)
            for top in tops if parts else ():
                for corner in corners((each.values for each in solutions), top):
                    control.proved(Cut(corner))
        return Enumerated(tuple(self._open(box.upper, weights, known)[0]))

    def _improve(
        self, box: Box, weights: Weights, control: Control, known: list[Solution]
    ) -> Enumerated | Stopped:
        """Local search in turns that grow, until it is stopped or has reached the lower bounds."""
        greedy, evaluations = Greedy(self._modes, control.threads, seed=2), 10_000
        greedy.take(known)
        while True:
            control.report("local search")
            began = time.monotonic()
            _hand_over(greedy.run(evaluations, control, self._aim(box, weights)), known, control)
            evaluations *= 2 if time.monotonic() - began < _LONGEST_TURN / 2 else 1
            known[:] = nondominated(known)
            best, tops, _ = self._open(box.upper, weights, known)
            if not tops:
                return Enumerated(tuple(best))
            if control.should_stop():
                return Stopped()


def _hand_over(solutions: Sequence[Solution], known: list[Solution], control: Control) -> None:
    known += solutions
    for solution in solutions:
        control.found(solution)
