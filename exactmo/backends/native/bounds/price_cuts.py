"""Price cuts: the time-indexed Lagrangian relaxation of the machines' capacity.

Each machine charges a price for each unit of time, and each job takes its cheapest route as if it
were alone. No schedule uses a machine twice at once, so it costs at least those routes less the
price of all the machines' time. That holds for any cost of a job's end, and a cap on a maximum is a
deadline for each route. docs/explanation/bounds.md has the details, and ext/cuts/ the code.
"""

from collections.abc import Sequence
from functools import cached_property, partial
from itertools import product, zip_longest
from operator import mul

from exactmo._native import cuts
from exactmo.backends.native.bounds.base import FLOWTIMES, MAXIMA, Tally
from exactmo.backends.native.bounds.cuts import CutBound
from exactmo.backends.native.helper_control import allowance
from exactmo.backends.native.model import Property
from exactmo.backends.native.restated import Form, Restated
from exactmo.backends.native.threads import run_together
from exactmo.backends.native.view import View
from exactmo.core.space import Values, Weights, weighted
from exactmo.flowshop.shop import Cost

# The limits under which no cut overflows; see ext/cuts/price_cut.h.
MOST_JOBS, MOST_MACHINES, MOST_COST, HORIZONS = 1024, 128, 2**50, 8
USE_BYTES = 4  # an exported cut begins with how much it was used; see ext/cuts/transfer.h
SUMS = (*FLOWTIMES, Form.TARDINESS, Form.WEIGHTED, Form.COUNT)


def routes_of(view: View) -> cuts.Routes:
    """An objective that prices cannot bound costs nothing, and sets no deadline."""
    nothing = Cost((0,) * view.shop.jobs, (0,) * view.shop.jobs, is_max=False)
    capping = [o.form in MAXIMA and Property.CAPACITY in o.properties for o in view.objectives]
    pairs = zip(view.objectives, capping, strict=True)
    costs = [each.cost if caps or PriceCuts.accepts(each) else nothing for each, caps in pairs]
    return cuts.Routes(view.reduced, costs)


def _highest_costs(view: View) -> list[int]:
    """The most that each sum adds to a cut, with a weight of one; zero for other objectives."""
    late = [(job, HORIZONS * (view.shop.horizon + 1)) for job in range(view.shop.jobs)]
    return [each.cost.of(late) if PriceCuts.accepts(each) else 0 for each in view.objectives]


def directions(view: View, weights: Weights | None) -> list[Values]:
    """Weights of the sums, as large as integers allow. Neighbours are alike."""
    shop, objectives, highest = view.shop, view.objectives, _highest_costs(view)
    # By how much each sum grows if all jobs end one unit of time later.
    units = [sum(o.cost.weights) / (shop.horizon / 2 + 1) ** o.cost.is_count for o in objectives]
    parts = 4 if sum(map(bool, highest)) == 2 else 2
    mixes = product(*(range(parts + 1 if each else 1) for each in highest))
    rates = [
        [part and part / unit for part, unit in zip(mix, units, strict=True)]
        for mix in mixes
        if sum(mix) == parts
    ]
    if weights is not None and len(rates) > 1:
        own = list(map(mul, view.in_native_order(weights), map(bool, highest)))
        rates.insert(len(rates) // 2, own)
    scales = ((MOST_COST // 2 / sum(map(mul, each, highest)), each) for each in rates if any(each))
    whole = (tuple(int(scale * rate) for rate in each) for scale, each in scales)
    return [each for each in dict.fromkeys(whole) if any(each)]


def highest_sum(weights: Values, corners: Sequence[Values]) -> int:
    return max((weighted(weights, corner) for corner in corners), default=0)


def _cut_bytes(view: View) -> int:
    return view.machines * (200 * view.shop.jobs + 8 * view.parameters.prices.steps)


def _search_bytes(view: View, knots: int, threads: int) -> int:
    """The working memory of one search for prices."""
    return 16 * knots * (view.shop.jobs + 64 * view.machines * threads)


def fits(view: View, memory: int, threads: int) -> bool:
    """Whether there are ``directions``, and room for a few cuts and each thread's search."""
    tuning = view.parameters.prices
    small = 1 < view.shop.jobs <= MOST_JOBS and view.machines <= MOST_MACHINES
    needed = threads * _search_bytes(view, tuning.root_knots[0], 1) + 4 * _cut_bytes(view)
    if not small or needed > tuning.memory_share * memory:
        return False
    return any(0 < each <= MOST_COST // 4 for each in _highest_costs(view))


class PriceCuts(CutBound):
    requires = {form: {Property.CAPACITY} for form in SUMS}
    rank, dispensable = 1, False  # they drop few labels while no job is late, and many after that
    _spent = 0.0

    def suits(self) -> bool:
        """Flow cuts are stronger and quicker for flowtime, where they see the whole shop."""
        view, control = self.view, self.control
        useful = any(
            self.accepts(each) and not _is_plain_flowtime(each) for each in view.objectives
        )
        if not (useful or view.parameters.prices.always):
            return False
        return fits(view, allowance(control), control.threads)

    def replaces(self, objective: Restated) -> bool:
        return self.accepts(objective)

    @cached_property
    def directions(self) -> list[Values]:
        return directions(self.view, self.goal.weights)

    @cached_property
    def routes(self) -> cuts.Routes:
        return routes_of(self.view)

    @cached_property
    def filters(self) -> list[cuts.PriceFilter]:
        tuning = self.view.parameters.prices
        plan = self.routes, self.directions, tuning.suffix_length, tuning.suffixes
        return [cuts.PriceFilter(*plan) for _ in range(self.control.threads)]

    @cached_property
    def _roots(self) -> dict[Values, cuts.RootPrices]:
        threads = self.control.threads
        return {each: cuts.RootPrices(self.routes, each, threads) for each in self.directions}

    @cached_property
    def _saved(self) -> dict[int, cuts.SavedPrices]:
        return {}

    def aim(
        self, depth: int, corners: Sequence[Values], labels: int, before: Sequence[object] = ()
    ) -> list[object]:
        tuning, rest = self.view.parameters.prices, self.view.shop.jobs - depth
        self._refine_roots(corners)
        knots = min(tuning.knots, tuning.knots_per_job * (rest + self.view.machines))
        cut_effort = self.routes.cut_effort(rest, knots, tuning.iterations, tuning.steps)
        learning = self.learning_effort(depth, labels, cut_effort)
        learning *= learning >= cut_effort / 2
        capsules = self.capsules(depth, corners, labels, before, tuning.iterations, learning)
        saved = [self._saved[at] for at in (depth, depth - 1) if at in self._saved]
        for each in self.filters:
            each.take(list(self._roots.values()), saved, knots, tuning.steps, self._capacity)
        return capsules

    def collect(self, depth: int) -> Tally:
        self._save(depth, cuts.SavedPrices(self.filters, self._capacity))
        return self.tally()

    def record(self, tally: Tally) -> None:
        self._spent += tally.effort
        tuning = self.view.parameters
        useful = tally.kept <= (1 - tuning.bounds.least_dropped) * tally.tested
        halved = max(tuning.prices.least_effort, self.effort_factor / 2)
        self.effort_factor = 1 if useful else halved

    def export(self) -> list[bytes]:
        return [each.export() for each in self._roots.values()]

    def restore(self, exported: list[bytes]) -> None:
        self.revision = len(self.view.parameters.prices.root_knots)  # so it refines no further
        for root, each in zip(self._roots.values(), exported, strict=True):
            root.restore(each)

    def learnt(self, depth: int) -> list[bytes] | None:
        return self._saved[depth].export() if depth in self._saved else None

    def inherit(self, depth: int, learnt: Sequence[list[bytes]]) -> None:
        by_rank = (each for rank in zip_longest(*learnt) for each in rank if each)
        distinct = list({each[USE_BYTES:]: each for each in by_rank}.values())
        self._save(depth, cuts.SavedPrices.restore(self.routes, distinct[: self._capacity]))

    def _save(self, depth: int, saved: cuts.SavedPrices) -> None:
        self._saved.pop(depth, None)
        self._saved[depth] = saved
        while sum(each.size for each in self._saved.values()) > self._memory / 2:
            del self._saved[next(iter(self._saved))]

    @property
    def _memory(self) -> float:
        return self.view.parameters.prices.memory_share * allowance(self.control)

    @cached_property
    def _capacity(self) -> int:
        room = self._memory / 2 / _cut_bytes(self.view) / (len(self.filters) + 1)
        return max(1, min(self.view.parameters.prices.capacity, int(room)))

    def _refine_roots(self, corners: Sequence[Values]) -> None:
        """Finer prices are better and slower, so each waits until the search has earned it."""
        view, tuning = self.view, self.view.parameters.prices
        if self.revision == len(tuning.root_knots):
            return
        jobs, knots = view.shop.jobs, tuning.root_knots[self.revision]
        knots = min(knots, tuning.root_knots_per_job * (jobs + view.machines))
        plan = knots, tuning.root_iterations + knots, tuning.steps_per_knot * knots
        effort = len(self._roots) * self.routes.cut_effort(jobs, *plan)
        time_left = view.parameters.clock.until(self.control.deadline)
        fitting = _search_bytes(view, knots, self.control.threads) < self._memory
        affordable = effort <= tuning.root_share * self._spent and effort / 1e9 < time_left / 4
        if not self.revision or (fitting and affordable):
            self.revision += 1
            self.control.report("pricing the machines' time")
            for weights, root in self._roots.items():
                refine = partial(root.refine, *plan, highest_sum(weights, corners))
                root.resume()
                run_together([refine], root.halt, self.control)


def _is_plain_flowtime(objective: Restated) -> bool:
    return objective.form is Form.FLOWTIME and Property.PLAIN in objective.properties
