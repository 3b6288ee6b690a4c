"""The evaluator that checks every backend, against the independent one."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactmo import SolverError
from exactmo.flowshop.objectives import Objective
from exactmo.solving.evaluation import SequenceEvaluator
from tests.support import PAIRS, instances, random_instance, values_of


@given(instances(max_jobs=80, longest=(3, 99, 10**9)), st.sampled_from(PAIRS), st.integers(0, 99))
def test_loops_and_arrays_both_give_the_true_values(instance, names, seed):
    sequence = tuple(random.Random(seed).sample(range(instance.jobs), instance.jobs))
    evaluate = SequenceEvaluator(instance.shop, tuple(map(Objective, names)))
    assert evaluate(sequence) == values_of(instance, sequence, names)


@pytest.mark.parametrize("sequence", [(0, 1), (0, 1, 1), (0, 1, -1), (0, 1, 2, 2)])
def test_what_is_no_permutation_is_an_error(sequence):
    evaluate = SequenceEvaluator(random_instance(0, 3, 2).shop, tuple(map(Objective, PAIRS[0])))
    with pytest.raises(SolverError, match="no permutation"):
        evaluate(sequence)
