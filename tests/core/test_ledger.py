"""The ledger calls proven only what its cuts prove, and catches a backend that errs."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactmo import Box, Cut, Enumerated, Infeasible, Optimal, Solution, SolverError, Stopped
from exactmo.core.ledger import Ledger
from exactmo.core.subproblems import Subproblem
from tests.support import pareto

SPACE = Box((0, 0), (20, 20))


def at(*values):
    return Solution(values, values)


@given(st.lists(st.tuples(st.integers(0, 19), st.integers(0, 19))))
def test_it_keeps_the_nondominated_solutions_in_order(values):
    ledger = Ledger(SPACE)
    for value in values:
        ledger.add(at(*value))
    assert [solution.values for solution in ledger.solutions] == pareto(values)


def test_a_point_is_proven_only_once_both_objectives_are_settled():
    ledger = Ledger(SPACE)
    ledger.record(Subproblem((20, 20), (1, 0)), Optimal(at(5, 9)))
    assert ledger.impossible((4, 1000))
    assert not ledger.proven((5, 9))
    ledger.record(Subproblem((6, 10), (0, 1)), Optimal(at(5, 7)))
    assert ledger.proven((5, 7))
    assert ledger.open_boxes() == [Box((6, 0), (20, 7))]
    assert not ledger.complete
    ledger.record(Subproblem((20, 7), (1, 0)), Infeasible())
    assert ledger.complete


def test_a_stopped_answer_closes_nothing_but_its_cuts():
    ledger = Ledger(SPACE)
    ledger.record(Subproblem((20, 20)), Stopped((at(8, 8),), (Cut((20, 20), (1, 1), 12),)))
    assert ledger.open_boxes() == [Box((0, 5), (8, 20)), Box((8, 0), (20, 8))]
    assert ledger.bound((1, 1), (20, 20)) == 12
    assert not ledger.settles(Subproblem((20, 20), (1, 1)))


def test_numpy_integers_become_plain_ones():
    ledger = Ledger(SPACE)
    ledger.add(Solution(np.array([3, 4]), [1]))
    assert ledger.solutions == [Solution((3, 4), (1,))]
    assert type(ledger.solutions[0].values[0]) is int


@pytest.mark.parametrize(
    ("subproblem", "answer", "message"),
    [
        (Subproblem((20, 20), (1, 0)), Infeasible(), "ruled out"),
        (Subproblem((20, 20), (1, 0)), Optimal(at(11, 3)), "ruled out"),
        (Subproblem((20, 20), (1, 1)), Optimal(at(9, 12)), "ruled out"),
        (Subproblem((20, 20)), Enumerated((at(3, 15),)), "ruled out"),
        (Subproblem((20, 20)), Stopped((at(1, 19),)), "ruled out"),
        (Subproblem((20, 20)), Stopped((), (Cut((11, 11)),)), "ruled out"),
        (Subproblem((9, 20), (0, 1)), Optimal(at(9, 12)), "outside its box"),
        (Subproblem((20, 20)), Stopped((at(25, 3),)), "outside the backend's"),
        (Subproblem((20, 20), (1, 0)), Optimal(Solution((5, 5), (5, 6))), "to a solution with"),
        (Subproblem((20, 20), (1, 0)), Optimal(at(5.0, 5)), "two integers"),
        (Subproblem((20, 20), (1, 0)), Enumerated(()), "answered"),
        (Subproblem((20, 20), (1, 0)), None, "answered"),
    ],
)
def test_an_answer_that_contradicts_what_is_known_is_an_error(subproblem, answer, message):
    ledger = Ledger(SPACE, evaluate=lambda decision: decision)
    ledger.add(at(10, 10))
    ledger.add_cut(Cut((2, 20)))
    with pytest.raises(SolverError, match=message):
        ledger.record(subproblem, answer)
