"""The one-machine front, against exhaustive search and the general solver."""

import pickle
from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactmo
from exactmo import Box, Control, ExactmoWarning, Infeasible, Instance, Stopped
from exactmo.backends.single_machine import SingleMachineBackend
from exactmo.core.space import weighted
from exactmo.flowshop.objectives import Objective
from tests.doubles import values
from tests.support import exhaustive, exhaustive_front, instances, pareto, random_instance

PAIR = ("total-flowtime", "max-tardiness")
shops = instances(max_jobs=6, max_machines=1, longest=(2, 3, 9, 99, 10**11))
orders = st.sampled_from([PAIR, PAIR[::-1]])


def backend_for(instance, objectives=PAIR):
    return SingleMachineBackend(instance.shop, tuple(map(Objective, objectives)))


class StopsAt(Control):
    def __init__(self, poll):
        super().__init__()
        self.left = poll

    def should_stop(self):
        self.left -= 1
        return self.left < 0


@given(shops, orders)
def test_auto_chooses_it_and_gets_the_maximal_set(instance, objectives):
    front = exactmo.solve(instance, objectives, all_schedules=True, max_schedules=720)
    assert front.stats["backend"] == "single-machine"
    assert front.complete
    listed = {point.values: list(point.sequences) for point in front}
    assert listed == exhaustive_front(instance, objectives)


@given(shops, orders, st.randoms(use_true_random=False))
def test_boxes_and_weighted_sums(instance, objectives, rng):
    backend, reachable = backend_for(instance, objectives), list(exhaustive(instance, objectives))
    assert all(value in backend.space() for value in reachable)
    upper = tuple(rng.choice(pareto(reachable))[axis] + rng.randint(0, 1) for axis in (0, 1))
    box, weights = Box(backend.space().lower, upper), rng.choice([(1, 0), (0, 1), (2, 7)])
    inside = pareto(value for value in reachable if value in box)
    assert [s.values for s in backend.enumerate(box, Control()).solutions] == inside
    answer = backend.minimize(weights, box, Control())
    if inside:
        assert weighted(weights, answer.solution.values) == min(
            weighted(weights, v) for v in inside
        )
    else:
        assert answer == Infeasible()


@given(shops, orders)
def test_a_stop_at_any_step_cuts_off_nothing_reachable(instance, objectives):
    backend, reachable = backend_for(instance, objectives), exhaustive(instance, objectives)
    for poll in count():
        answer = backend.enumerate(backend.space(), StopsAt(poll))
        if not isinstance(answer, Stopped):
            break
        assert len(answer.incumbents) == len(answer.cuts) == poll
        assert not any(cut.excludes(value) for cut in answer.cuts for value in reachable)
    listed = backend.ties(pareto(reachable), 10, StopsAt(1))
    assert all(each.decision in reachable[each.values] for each in listed.incumbents)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_it_agrees_with_the_general_solver_past_the_reach_of_exhaustive_search(seed):
    instance = exactmo.generate(jobs=14, scheme="morita", seed=seed, due_range=1)
    fast, general = (exactmo.solve(instance, PAIR, method=m, workers=1) for m in ("auto", "sweep"))
    assert (fast.stats["backend"], general.stats["backend"]) == ("single-machine", "native")
    assert values(fast) == values(general)
    assert len(fast) > 1


def test_first_solutions_reach_both_ends_of_the_front():
    instance, control = exactmo.generate(jobs=60, scheme="morita"), Control()
    control.found = (found := []).append
    backend_for(instance).start(control)
    front, seen = values(exactmo.solve(instance, PAIR)), {solution.values for solution in found}
    assert {front[0], front[-1]} < seen <= set(front)


def test_astronomically_many_ties_are_cut_at_the_limit():
    instance = Instance([[3]] * 300, due=[0] * 300)
    (point,) = exactmo.solve(instance, PAIR, all_schedules=True, max_schedules=50)
    assert (len(set(point.sequences)), point.truncated) == (50, True)


def test_it_stops_and_says_so_before_its_sequences_outgrow_the_memory():
    backend, tight = backend_for(exactmo.generate(jobs=100, scheme="morita")), Control(memory=10**4)
    points = [s.values for s in backend.enumerate(backend.space(), Control()).solutions]
    with pytest.warns(ExactmoWarning, match="memory limit"):
        assert 0 < len(backend.enumerate(backend.space(), tight).incumbents) < len(points)
    with pytest.warns(ExactmoWarning, match="memory limit"):
        assert 0 < len(backend.ties(points, 1000, tight).incumbents) < 10


def test_it_can_be_pickled():
    one = random_instance(1, jobs=5, machines=1)
    assert pickle.loads(pickle.dumps(backend_for(one))).space() == backend_for(one).space()
