"""Short searches: branch-and-bound on a linear model's relaxation, or propagation on a schedule.

Neighbouring points of a front are mostly proven in a few hundred nodes. Presolve, probing and
cutting planes would then take several times as long as the search.
"""

from __future__ import annotations

from ortools.sat.python import cp_model

from exactmo.backends.cpsat.rows import is_linear
from exactmo.core.space import Box, Cut, Weights, with_value

FIRST_ALLOWANCE = 1.0  # seconds
# For our own branch-and-bound, before and after CP-SAT's short search. Either may be far
# faster than the other: ours where the relaxation is strong, and CP-SAT's on big-M rows.
OWN_ALLOWANCES = 0.2, 5.0
SCHEDULING_ALLOWANCE = 10.0  # the full search is seldom quicker on a schedule

_PLAIN = "num_workers: 1 symmetry_level: 0 cp_model_probing_level: 0 use_sat_inprocessing: false"
_TUNING = f"{_PLAIN} linearization_level: 2 add_lp_constraints_lazily: false cut_level: 0"
# A schedule's relaxation costs far more than it prunes, and branching towards a sum of its
# completion times takes ten times the conflicts.
SCHEDULING = f"{_PLAIN} linearization_level: 0 exploit_objective: false"


def is_schedule(model: cp_model.CpModel) -> bool:
    return any(row.has_no_overlap() or row.has_cumulative() for row in model.proto.constraints)


def tuning_for(model: cp_model.CpModel) -> str | None:
    """CP-SAT's parameters for short searches; None unless every constraint is linear.

    Branching by reduced costs halves the time where a few rows weigh many things, as in a knapsack.
    It doubles it on assignments, and does worse still on big-M rows.
    """
    rows, weighing = model.proto.constraints, 0
    few_rows = 4 * len(rows) <= len(model.proto.variables)
    for row in rows:
        if row.has_linear():
            weighing += few_rows and len(set(map(abs, row.linear.coeffs))) > 1
        elif not is_linear(row):
            return None
    knapsack = 2 * weighing > len(rows)
    return f"{_TUNING} search_branching: LP_SEARCH" if knapsack else _TUNING


class ShortSearchPolicy:
    """Decides whether a search starts as a short search, and how long that may take.

    Each failure in a row doubles the number of searches that then go without one.
    """

    def __init__(self, allowance: float) -> None:
        self.allowance = allowance
        self._failures = self._pause = 0

    def due(self) -> bool:
        self._pause -= 1
        return self._pause < 0

    def succeeded(self) -> None:
        self._failures = 0

    def failed(self, full_search: float) -> None:
        """Later short searches may take as many seconds as the full search then did."""
        self.allowance = max(self.allowance, full_search)
        self._pause = 2**self._failures - 1
        self._failures += 1


def tie_breaking(weights: Weights, box: Box) -> Weights:
    """For one objective of a pair, weights that also settle its ties in the same search.

    One step in that objective outweighs all that the other can differ by in the box.
    """
    if len(weights) > 2 or all(weights):
        return weights
    other = weights.index(0)
    return with_value((max(box.upper[other] - box.lower[other], 1),) * 2, other, 1)


def on_one_objective(weights: Weights, cut: Cut) -> Cut:
    """What a cut with tie-breaking weights says of the objective that has one of ``weights``."""
    other = weights.index(0)
    rest = cut.level - cut.weights[other] * (cut.upper[other] - 1)
    return Cut(cut.upper, with_value((1, 1), other, 0), -(-rest // cut.weights[1 - other]))
