"""Shares the time for a large goal among the searches, by the progress that each makes.

Only the end of a search proves anything. So the sweep and the suffix search each run again and
again, with ever smaller margins, until one of them ends with none.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from exactmo.backends.native.depth_first.makespan import FIRST_EFFORT, LONGEST_TURN, MakespanSearch
from exactmo.backends.native.depth_first.suffixes import BEYOND, SuffixSearch, suits
from exactmo.backends.native.helper_control import HelperControl
from exactmo.backends.native.heuristic_turns import HeuristicTurns
from exactmo.backends.native.sweep import Sweep
from exactmo.backends.native.sweep.passes import Passes
from exactmo.backends.native.sweep.tables import allowance
from exactmo.core.answers import Stopped
from exactmo.core.space import Box
from exactmo.flowshop.objectives import Objective

BEHIND = 1 / 8  # the share of a search that lags, beside one for the search that leads
MAKESPAN_SHARES = (1 / 32, 1 / 2)  # while the others can do without the least makespan; while not
MAKESPAN_SECONDS = 10  # after which they have to
TOWARDS_TABLES = 5e8  # of the effort that pays for tables, for each second of growing suffixes
MEMORY_PARTS = 10  # the depth-first searches take one each; the rest is left to the sweep


@dataclass
class _Runner:
    step: Callable[[], None]
    share: Callable[[], float]
    next_step_seconds: Callable[[], float] = float
    charged: float = 0.0  # its seconds, each over its share at the time

    def due(self) -> float:
        """When half of its next step would be paid for."""
        share = self.share()
        return self.charged + self.next_step_seconds() / 2 / share if share else math.inf


class Race:
    def __init__(self, sweep: Sweep, objectives: Sequence[Objective]) -> None:
        shop, goal, control = sweep.view.shop, sweep.goal, sweep.control
        self._sweep, self._passes = sweep, Passes(sweep)
        heuristics = HeuristicTurns(sweep.improver)
        self._runners = [_Runner(heuristics.step, lambda: heuristics.share)]
        memory = allowance(control) // MEMORY_PARTS
        helper = HelperControl(
            goal.known, control.threads, memory, 1, control.deadline, control.gap, parent=control
        )
        for axis in sweep.view.wanted:
            if objectives[axis] is Objective.MAKESPAN:
                count = len(objectives)
                anything = Box((0,) * count, (BEYOND,) * count).below(axis, goal.box.upper[axis])
                self._makespan = MakespanSearch(shop, objectives, anything, helper)
                self._turn, self._makespan_seconds = FIRST_EFFORT, 0.0
                self._runners.append(_Runner(self._raise_least_makespan, self._makespan_share))
        self._suffixes = None
        if suits(shop, objectives):
            pooled = replace(helper)
            pooled._pool = control._pool
            self._suffixes = SuffixSearch(shop, objectives, goal, pooled)
            self._runners.append(
                _Runner(partial(self._grow_suffixes, self._suffixes), self._suffix_share)
            )
        self._runners.append(
            _Runner(self._passes.step, self._sweep_share, lambda: sweep.next_step_seconds)
        )

    def run(self) -> Stopped | None:
        """None once the goal's incumbents are proven."""
        goal = self._sweep.goal
        while goal.gap and goal.most():
            if self._sweep.control.should_stop():
                return self._sweep.stopped()
            runner = min(self._runners, key=_Runner.due)
            share, began = runner.share(), time.monotonic()
            runner.step()
            runner.charged += (time.monotonic() - began) / share
        return None

    @property
    def _suffixes_lead(self) -> bool:
        """A sweep that has its tables gets to the end steadily, even from behind."""
        if self._suffixes is None or self._sweep.pruning.tabled:
            return False
        return self._suffixes.ladder.reached <= self._passes.ladder.reached

    def _grow_suffixes(self, suffixes: SuffixSearch) -> None:
        sweep, began = self._sweep, time.monotonic()
        suffixes.step()
        sweep.view.kernel.effort += int((time.monotonic() - began) * TOWARDS_TABLES)
        sweep.pruning.build_tables(sweep.view.kernel.effort, sweep.held)

    def _suffix_share(self) -> float:
        return 1 if self._suffixes_lead else BEHIND

    def _sweep_share(self) -> float:
        return 0 if self._passes.idle else BEHIND if self._suffixes_lead else 1

    def _makespan_share(self) -> float:
        """Left of the front the other objective prunes nothing, and this search is far quicker."""
        search, goal = self._makespan, self._sweep.goal
        if max(search.lower, goal.box.lower[search.axis]) >= search.upper:
            return 0
        margin = min(goal.gap, self._sweep.margin)
        needed = search.lower < search.upper * (1 - margin)
        return MAKESPAN_SHARES[needed and self._makespan_seconds < MAKESPAN_SECONDS]

    def _raise_least_makespan(self) -> None:
        search, goal, began = self._makespan, self._sweep.goal, time.monotonic()
        search.consider(goal.known)
        search.step(self._turn)
        self._turn = min(2 * self._turn, LONGEST_TURN // 4 // search.shop.machines)
        self._makespan_seconds += time.monotonic() - began
        goal.offer([search.best] if search.best else [])
        goal.box = goal.box.at_least(search.axis, search.lower)
