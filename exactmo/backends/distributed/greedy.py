"""The local search over factories, positions and speeds. It proves nothing."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from exactmo._native import distributed as native
from exactmo.backends.distributed.modes import Modes, Plan
from exactmo.backends.native.threads import run_together
from exactmo.core.control import Control
from exactmo.core.space import Solution, Weights, nondominated
from exactmo.flowshop.dispatching import RULES, dispatched

# Each point that a search hands over is evaluated again in Python, so large shops keep fewer.
_KEPT_OPERATIONS, _LEAST_KEPT, _SMALL_JOBS, _KEPT_IF_SMALL = 100_000, 8, 20, 20_000


class Greedy:
    """One search for each thread. They take each other's points between two runs."""

    def __init__(self, modes: Modes, threads: int = 1, seed: int = 1) -> None:
        shop, count = modes.shop, len(modes.speeds)
        kept = max(_LEAST_KEPT, _KEPT_OPERATIONS // (shop.jobs * shop.machines))
        kept = _KEPT_IF_SMALL if shop.jobs <= _SMALL_JOBS else kept
        self._modes = modes
        self._searches = [native.Greedy(modes.problem, kept, seed + at) for at in range(threads)]
        orders = (dispatched(shop, rule) for rule in RULES)
        self._offer(
            [
                [job * count + speed for job in order[f :: modes.factories]]
                for f in range(modes.factories)
            ]
            for order in orders
            for speed in range(count)
        )

    @property
    def evaluations(self) -> int:
        return sum(search.evaluations for search in self._searches)

    def take(self, known: Iterable[Solution]) -> None:
        self._offer(self._modes.plan(each.decision) for each in known)

    def run(self, evaluations: int, control: Control, aim: Weights = ()) -> list[Solution]:
        """Goes on for so many evaluations in each thread, and returns what is new in its front."""
        for search in self._searches:
            search.resume()
        tasks = [partial(s.run, s.evaluations + evaluations, aim) for s in self._searches]
        run_together(tasks, self._halt, control)
        news = [each for search in self._searches for each in search.news()]
        if len(self._searches) > 1:
            self._offer(plan for _, plan in news)
            news = [each for search in self._searches for each in search.news()] + news
        plans = dict(news)
        best = nondominated(Solution(values, ()) for values in plans)
        return [Solution(each.values, self._modes.decision(plans[each.values])) for each in best]

    def _offer(self, plans: Iterable[Plan]) -> None:
        for plan in plans:
            for search in self._searches:
                search.offer(plan)

    def _halt(self) -> None:
        for search in self._searches:
            search.halt()
