"""The tree of sequences whose makespan may be under a bound."""

import json
from collections.abc import Sequence

from exactmo._native.depth_first import MakespanExplorer, TourExplorer
from exactmo.backends.native.engines.depth_first.shared import SharedTree
from exactmo.backends.native.model import Property, properties_of
from exactmo.core.space import Solution
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.reduced import reduced
from exactmo.flowshop.shop import Shop

SNAPSHOT_FORMAT = {"format": "exactmo-tree", "version": 1}
MOST_TOURED_JOBS = 600  # the first assignment cannot be paused


def has_tree(shop: Shop) -> bool:
    """A plain shop has one, and so has a shop whose makespan is the length of a tour."""
    properties = properties_of(shop, Objective.MAKESPAN)
    if not {Property.ANY_ORDER, Property.NEIGHBOURS_ONLY} <= properties:
        return False
    if Property.PLAIN in properties:
        return True
    model = reduced(shop).shop
    return model.machines == 1 and model.setups is not None and shop.jobs <= MOST_TOURED_JOBS


def _tour_costs(shop: Shop) -> list[list[int]]:
    """The time from one job's end to the next one's. One more stop is both start and finish."""
    model = reduced(shop).shop
    assert model.setups is not None
    (setups,) = model.setups
    rows = [*setups, [row[job] for job, row in enumerate(setups)]]
    return [[*(s + time for s, (time,) in zip(row, model.times, strict=True)), 0] for row in rows]


class MakespanTree(SharedTree[MakespanExplorer | TourExplorer]):
    """``bound`` falls to each makespan met. Once the tree is ``exhausted``, none is under it."""

    objective = Objective.MAKESPAN
    bound = 0
    best: Solution | None = None  # the last that was met; its makespan is ``bound``

    def lower_bound(self) -> int:
        """That of the root. It must be asked before the search starts."""
        explorer = self._explorers[0]
        return (explorer if isinstance(explorer, TourExplorer) else self.types).lower_bound()

    def start(self, bound: int) -> None:
        """Begins again at the root, remembering the nogoods of earlier searches."""
        self.resume([[]])
        self.bound, self.best = bound, None

    def target(self) -> tuple[int]:
        return (self.bound,)

    def learn(self, known: Sequence[Solution]) -> None:
        axis = self.objectives.index(Objective.MAKESPAN)
        for solution in known:
            if solution.values[axis] < self.bound:
                self.bound, self.best = solution.values[axis], solution

    @property
    def incumbents(self) -> Sequence[Solution]:
        return [self.best] if self.best else []

    def save(self) -> None:
        if not self.exhausted and self.control.wants_snapshot():
            state = {**SNAPSHOT_FORMAT, "bound": self.bound, "stacks": self.open_stacks()}
            self.control.save_snapshot([json.dumps(state).encode()])

    def load(self) -> None:
        """Goes on where ``save`` left it, unless the snapshot is another search's."""
        data, opening = self.control.load_snapshot(), json.dumps(SNAPSHOT_FORMAT)[:-1] + ","
        if data is not None and data[: len(opening)] == opening.encode():
            saved = json.loads(bytes(data))
            self.start(saved["bound"])
            self.resume(saved["stacks"])

    def _explorer(self, memory: int) -> MakespanExplorer | TourExplorer:
        if not self.is_plain:
            return TourExplorer(_tour_costs(self.shop))
        return MakespanExplorer(self.types, memory)

    def _advance(self, explorer: MakespanExplorer | TourExplorer, work: int) -> None:
        if met := explorer.advance(self.bound, work):
            makespan, types = met
            solution = self._solution(types)
            if solution.values[self.objectives.index(Objective.MAKESPAN)] != makespan:
                raise RuntimeError(f"the search took {solution} for a makespan of {makespan}")
            with self._lock:
                if makespan < self.bound:
                    self.bound, self.best = makespan, solution
                    self._news.append(solution)
