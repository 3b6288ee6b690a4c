"""Bounds lateness by the exact optimum of a few long jobs that are due early.

Where few jobs need be late, the other relaxations let them off: a fraction of a long job fits where
the whole does not. No job ends later in a ``subshop``, so its optimum bounds what its jobs cost in
the whole shop. Each other job costs at least what it does alone.
"""

from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from exactmo.backends.native.engines.heuristics import CountedHeuristics
from exactmo.backends.native.engines.sweep.passes import Passes
from exactmo.backends.native.helper_control import Aside, allowance
from exactmo.backends.native.kernel import Kernel
from exactmo.backends.native.model import Property
from exactmo.backends.native.portfolio import Engine, Portfolio
from exactmo.backends.native.task import Task
from exactmo.core.space import Box, Solution
from exactmo.flowshop.dispatching import earliest_ends
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Shop
from exactmo.flowshop.subshop import subshop
from exactmo.heuristics.seeding import seed_weighted

FIRST_ALONE = 1, 0  # the weights of the objective and of the makespan, which only makes up a pair


class Choice(NamedTuple):
    """Some jobs, the best solution that is known of their subshop, and what the others cost."""

    shop: Shop
    best: Solution
    others: int


class SubshopBound:
    """For one objective: solves ever larger subshops, while one may still raise its bound."""

    def __init__(self, task: Task, axis: int) -> None:
        self._task, self._axis, self._tuning = task, axis, task.parameters.subshops
        self._pair = task.objectives[axis], Objective.MAKESPAN
        self._cost = task.shop.cost(task.objectives[axis])
        self._sizes = list(self._tuning.sizes)
        self._hope: int | None = None  # what the largest subshop may prove
        self._solving: tuple[Choice, Portfolio] | None = None

    @property
    def is_promising(self) -> bool:
        return bool(self._sizes or self._solving) and (
            self._hope is None or self._gains(self._hope)
        )

    def step(self) -> None:
        if self._hope is None:
            self._hope = self._value(self._choose(self._sizes[-1]))
        elif self._solving is None:
            choice = self._choose(self._sizes.pop(0))
            if self._gains(self._value(choice)):
                self._solving = choice, self._search(choice)
        else:
            choice, search = self._solving
            if not search.closed:
                search.step()
            choice = choice._replace(best=min(search.task.goal.known, key=attrgetter("values")))
            if search.closed:
                self._task.raise_lower(self._axis, self._value(choice))
            if search.closed or not self._gains(self._value(choice)):
                self._solving = None

    def _gains(self, value: int) -> bool:
        """Whether a bound of this value would say more than the gap that is proven."""
        goal, axis = self._task.goal, self._axis
        best = min((each.values[axis] for each in goal.inside), default=0)
        return value > goal.box.lower[axis] and value > (1 - goal.gap) * best

    def _value(self, choice: Choice) -> int:
        values = choice.best.values[0], choice.others
        return max(values) if self._cost.is_max else sum(values)

    def _choose(self, size: int) -> Choice:
        """The longest jobs of those due first, for whichever count of those seems to cost most."""
        shop, cost = self._task.shop, self._cost
        free = sorted(set(range(shop.jobs)) - set(shop.frozen_by_job), key=cost.due.__getitem__)
        counts = (round(size * self._tuning.widening**at) for at in range(self._tuning.choices))
        subsets = dict.fromkeys(
            frozenset(sorted(free[:first], key=self._bulks.__getitem__)[-size:]) for first in counts
        )
        return max((self._try([*shop.frozen_by_job, *sorted(s)]) for s in subsets), key=self._value)

    def _try(self, jobs: list[int]) -> Choice:
        shop, evaluations = subshop(self._task.shop, jobs), self._tuning.evaluations
        best = seed_weighted(shop, self._pair, FIRST_ALONE, evaluations, self._control())
        assert best  # a subshop has no deadlines
        others = ((job, end) for job, end in enumerate(self._earliest) if job not in jobs)
        return Choice(shop, best, self._cost.of(others))

    def _search(self, choice: Choice) -> Portfolio:
        kernel = Kernel(choice.shop, self._pair, self._task.parameters)
        box = Box((0, 0), (choice.best.values[0] + 1, choice.shop.horizon + 1))
        task = Task(kernel, box, FIRST_ALONE, self._control(choice.best), wanted=[0])
        task.anytime = False
        return Portfolio(task, (Passes, CountedHeuristics))

    def _control(self, *known: Solution) -> Aside:
        run = self._task.control
        memory = int(allowance(run) * self._tuning.memory_share)
        return Aside(known, run.threads, memory, 1, run.deadline, parent=run)

    @cached_property
    def _bulks(self) -> list[int]:
        pairs = zip(self._task.shop.times, self._cost.weights, strict=True)
        return [sum(times) * weight for times, weight in pairs]

    @cached_property
    def _earliest(self) -> list[int]:
        return earliest_ends(self._task.shop)


def _axes(task: Task) -> list[int]:
    return [axis for axis in task.view.wanted if task.objectives[axis].needs_due_dates]


class Subshops(Engine):
    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._tuning = task.parameters.subshops
        self._bounds = [SubshopBound(task, axis) for axis in _axes(task)]

    @classmethod
    def applies(cls, task: Task) -> bool:
        shop, tuning = task.shop, task.parameters.subshops
        work = shop.jobs * shop.machines * (shop.jobs if task.view.reduced.shop.setups else 1)
        suits = shop.jobs - len(shop.frozen) > tuning.sizes[-1] and work <= tuning.most_numbers
        return task.anytime and suits and Property.HEREDITARY in task.view.properties

    def share(self) -> float:
        wide = self.task.goal.gap > self._tuning.wide_gap
        return self._tuning.share if wide and any(b.is_promising for b in self._bounds) else 0

    def least_credit(self) -> float:
        return self._tuning.patience

    def step(self, credit: float) -> None:
        self.task.control.report("solving for a few of the jobs")
        for bound in self._bounds:
            if bound.is_promising:
                bound.step()
