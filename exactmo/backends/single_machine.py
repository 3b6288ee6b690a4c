"""One machine, total flowtime against maximum tardiness (Van Wassenhove and Gelders, 1980)."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import islice, product

from exactmo.backends.from_front import best_of
from exactmo.core.answers import (
    SEQUENCES_FILL_MEMORY,
    Enumerated,
    Infeasible,
    Optimal,
    Stopped,
    Ties,
    sequence_room,
    stopped_listing,
)
from exactmo.core.backend import Backend
from exactmo.core.control import Control
from exactmo.core.errors import SolverError, warn
from exactmo.core.space import (
    Box,
    Cut,
    Decision,
    Solution,
    Values,
    Weights,
    nondominated,
)
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Shop

FIRST_SOLUTIONS = 16


class SingleMachineBackend(Backend):
    """Each point costs one pass of Smith's rule under a cap on tardiness: O(n log n)."""

    def __init__(self, shop: Shop, objectives: Sequence[Objective]) -> None:
        self._shop, self._objectives = shop, tuple(objectives)
        self._flow_first = objectives[0] is Objective.TOTAL_FLOWTIME
        times = [row[0] for row in shop.times]
        self._total = sum(times)
        # A job's rank is its claim to go last: the longest first, then the later due date.
        self._ranked = sorted(range(shop.jobs), key=lambda job: (-times[job], -shop.due[job], -job))
        self._times = [times[job] for job in self._ranked]
        self._due = [shop.due[job] for job in self._ranked]
        self._by_due = sorted((due, rank) for rank, due in enumerate(self._due))

    def space(self) -> Box:
        """Shortest jobs first gives the least flowtime, earliest due dates the least tardiness."""
        shop = self._shop
        by_due = sorted(range(shop.jobs), key=shop.due.__getitem__)
        (flowtime,) = shop.values(self._ranked[::-1], [Objective.TOTAL_FLOWTIME])
        (tardiness,) = shop.values(by_due, [Objective.MAX_TARDINESS])
        first, second = (shop.ceiling(objective) + 1 for objective in self._objectives)
        return Box(self._turn((flowtime, tardiness)), (first, second))

    def start(self, control: Control) -> None:
        """Spreads a few solutions over the whole front, in case the run is stopped early."""
        space = self.space()
        loosest = self._least_flowtime(self._turn(space.upper)[1])
        assert loosest is not None
        low, high = self._turn(space.lower)[1], self._turn(loosest.values)[1]
        control.found(loosest)
        for cap in range(low, high, (high - low) // FIRST_SOLUTIONS + 1):
            if solution := self._least_flowtime(cap):
                control.found(solution)
            if control.should_stop():
                return

    def minimize(
        self, weights: Weights, box: Box, control: Control
    ) -> Optimal | Infeasible | Stopped:
        return best_of(self.enumerate(box, control), weights)

    def enumerate(self, box: Box, control: Control) -> Enumerated | Stopped:
        """Lowers the cap to just under each tardiness reached, until no sequence meets it."""
        flow_bound, tardiness_bound = self._turn(box.upper)
        found: list[Solution] = []
        cuts: list[Cut] = []
        while not control.should_stop():
            solution = self._least_flowtime(tardiness_bound - 1)
            if solution is None or self._turn(solution.values)[0] >= flow_bound:
                return Enumerated(tuple(nondominated(found)))
            if len(found) >= sequence_room(control.memory, self._shop.jobs):
                warn(SEQUENCES_FILL_MEMORY)
                break
            control.found(solution)
            found.append(solution)
            flowtime, tardiness = self._turn(solution.values)
            cuts.append(Cut(self._turn((flowtime, tardiness_bound))))
            tardiness_bound = tardiness
        return Stopped(tuple(found), tuple(cuts))

    def ties(
        self, points: Sequence[Values], limit: int, control: Control
    ) -> Sequence[Ties] | Stopped:
        """Smith's rule leaves one freedom: which of several equally long jobs takes a place."""
        room = sequence_room(control.memory, self._shop.jobs)
        lists = []
        for point in points:
            sequences = list(islice(self._sequences_of(point, control), min(limit, room) + 1))
            room -= len(sequences[:limit])
            lists.append(Ties(tuple(sequences[:limit]), len(sequences) > limit))
            if room < 0:
                warn(SEQUENCES_FILL_MEMORY)
            if room < 0 or control.should_stop():
                return stopped_listing(zip(points, (e.decisions for e in lists), strict=False))
        return lists

    def _sequences_of(self, point: Values, control: Control) -> Iterator[Decision]:
        """Jobs of one length can trade places as long as each meets the cap in its new place.

        A job that may take a place may take every earlier one. So, going backwards, the number of
        jobs to choose from at a place does not depend on the choices made before.
        """
        cap = self._turn(point)[1]
        pattern = self._least_flowtime(cap)
        if pattern is None or pattern.values != point:
            raise SolverError(f"{point} is no Pareto point")
        times, due = self._shop.times, self._shop.due
        unused: dict[tuple[int, ...], list[int]] = {}
        for job in self._ranked:
            unused.setdefault(times[job], []).append(job)  # the latest due date first
        choices = []
        end, left = self._total, {length: jobs.copy() for length, jobs in unused.items()}
        for job in reversed(pattern.decision):
            choices.append(range(bisect_right(left[times[job]], cap - end, key=lambda j: -due[j])))
            left[times[job]].remove(job)
            end -= times[job][0]
        for picks in product(*choices):
            if control.should_stop():
                return
            left = {length: jobs.copy() for length, jobs in unused.items()}
            places = zip(reversed(pattern.decision), picks, strict=True)
            yield tuple([left[times[job]].pop(pick) for job, pick in places][::-1])

    def _turn(self, values: Values) -> Values:
        """Between the caller's order of the objectives and (flowtime, tardiness), either way."""
        return values if self._flow_first else (values[1], values[0])

    def _least_flowtime(self, cap: int) -> Solution | None:
        """The least flowtime with no job more than ``cap`` late, if any sequence meets the cap.

        Smith's rule: of the jobs that may end last, the longest does. Swapping it with a shorter
        last job moves that one and all between them forward, so it breaks no cap and saves time.
        """
        if cap < 0:
            return None
        times, due, ranked = self._times, self._due, self._ranked
        waiting = self._by_due.copy()
        allowed: list[int] = []
        backwards = []
        end, flowtime, tardiness = self._total, 0, 0
        for _ in ranked:
            while waiting and waiting[-1][0] + cap >= end:
                heappush(allowed, waiting.pop()[1])
            if not allowed:
                return None
            rank = heappop(allowed)
            backwards.append(ranked[rank])
            flowtime += end
            if end - due[rank] > tardiness:
                tardiness = end - due[rank]
            end -= times[rank]
        return Solution(self._turn((flowtime, tardiness)), tuple(reversed(backwards)))
