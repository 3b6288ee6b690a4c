"""The native backend's answers, held against exhaustive search."""

import pickle
import random
from dataclasses import dataclass, field

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactmo import Box, Control, Enumerated, Infeasible, Instance, Solution, Stopped
from exactmo._native import WIDTHS
from tests.backends.native.tuning import (
    FEW_KNOTS,
    NO_HEURISTICS,
    ON_DEMAND,
    TABLES,
    backend_for,
    tuned,
)
from tests.support import (
    ORDERED_PAIRS,
    exhaustive,
    exhaustive_front,
    instances,
    pareto,
    random_instance,
    values_of,
)

pairs = st.sampled_from(ORDERED_PAIRS)
widths = st.sampled_from(WIDTHS)


each_bound = pytest.mark.parametrize("tuning", [ON_DEMAND, TABLES], ids=["on demand", "tables"])


def front_of(backend, control=None):
    answer = backend.enumerate(backend.space(), control or Control())
    assert isinstance(answer, Enumerated)
    return [solution.values for solution in answer.solutions]


def some_solutions(reached, rng, count=4):
    values = rng.sample(sorted(reached), min(count, len(reached)))
    return [Solution(value, reached[value][0]) for value in values]


@each_bound
@pytest.mark.parametrize("pair", ORDERED_PAIRS, ids=",".join)
@settings(max_examples=15)
@given(instance=instances(), bits=widths, rng=st.randoms(use_true_random=False))
def test_front_equals_exhaustive_search(tuning, pair, instance, bits, rng):
    reached = exhaustive(instance, pair)
    backend = backend_for(instance, pair, bits, tuning)
    assert all(value in backend.space() for value in reached)
    answer = backend.enumerate(backend.space(), Control(some_solutions(reached, rng)))
    assert [solution.values for solution in answer.solutions] == pareto(reached)
    assert all(values_of(instance, s.decision, pair) == s.values for s in answer.solutions)


@each_bound
@settings(max_examples=150)
@given(instances(), pairs, widths)
def test_no_bound_is_too_strong_by_one(tuning, instance, pair, bits):
    """The box that ends at a Pareto point holds it; one unit less in either objective is empty."""
    backend = backend_for(instance, pair, bits, tuning)
    for first, second in exhaustive_front(instance, pair):
        for slack, expected in ((1, 1), [(first, second)]), ((0, 1), []), ((1, 0), []):
            box = Box(backend.space().lower, (first + slack[0], second + slack[1]))
            found = backend.enumerate(box, Control()).solutions
            assert [solution.values for solution in found] == expected


@each_bound
@settings(max_examples=150)
@given(instances(), pairs, st.randoms(use_true_random=False))
def test_minimize_equals_exhaustive_search(tuning, instance, pair, rng):
    reached = exhaustive(instance, pair)
    backend = backend_for(instance, pair, 16, tuning)
    space, somewhere = backend.space(), rng.choice(sorted(reached))
    upper = tuple(rng.choice([space.upper[a], somewhere[a], somewhere[a] + 1]) for a in (0, 1))
    weights = rng.choice([(1, 0), (0, 1), (1, 1), (rng.randint(1, 10**12), rng.randint(1, 10**12))])
    control = Control(some_solutions(reached, rng, rng.randint(0, 3)))
    answer = backend.minimize(weights, Box(space.lower, upper), control)

    def total(values):
        return weights[0] * values[0] + weights[1] * values[1]

    inside = [value for value in reached if value[0] < upper[0] and value[1] < upper[1]]
    if inside:
        assert answer.solution.values in inside
        assert total(answer.solution.values) == min(map(total, inside))
    else:
        assert answer == Infeasible()


@each_bound
@settings(max_examples=80)
@given(instances(max_jobs=5), pairs, widths, st.sampled_from([None, 1500]), st.integers(1, 130))
def test_ties_equal_exhaustive_search(tuning, instance, pair, bits, memory, limit):
    front = exhaustive_front(instance, pair)
    known = [Solution(point, front[point][0]) for point in list(front)[::2]]
    lists = backend_for(instance, pair, bits, tuning).ties(
        list(front), limit, Control(known, memory=memory)
    )
    for ties, sequences in zip(lists, front.values(), strict=True):
        assert set(ties.decisions) <= set(sequences)
        assert len(set(ties.decisions)) == len(ties.decisions) == min(limit, len(sequences))
        assert ties.truncated == (len(sequences) > limit)


def test_countless_ties_stop_at_the_limit():
    backend = backend_for(Instance([[3, 2]] * 40), ("makespan", "total-flowtime"))
    best = Solution((122, 2540), tuple(range(40)))
    (ties,) = backend.ties([best.values], 50, Control([best]))
    assert ties.truncated
    assert len(set(ties.decisions)) == 50


@pytest.mark.parametrize("bits", WIDTHS)
@pytest.mark.parametrize("pair", [ORDERED_PAIRS[1], ORDERED_PAIRS[7]], ids=",".join)
def test_large_groups_on_threads_equal_exhaustive_search(pair, bits):
    """Without incumbents, sets are large enough for the index. 18 machines pass one block."""
    instance = random_instance(5, 7, 18, longest=40)
    backend = backend_for(
        instance, pair, bits, tuned(NO_HEURISTICS, sweep={"least_threaded_effort": 0})
    )
    assert backend.kernel.compiled.bits == bits
    assert front_of(backend, Control(threads=3)) == list(exhaustive_front(instance, pair))


@pytest.mark.parametrize(("longest", "bits"), [(99, 16), (10**6, 32), (10**11, 64)])
def test_the_width_follows_from_the_instance(longest, bits):
    assert (
        backend_for(random_instance(1, 8, 4, longest), ORDERED_PAIRS[1]).kernel.compiled.bits
        == bits
    )


@each_bound
@pytest.mark.parametrize("edge", [2**16, 2**32])
@pytest.mark.parametrize("pair", ORDERED_PAIRS[:4], ids=",".join)
def test_values_just_either_side_of_a_width(tuning, pair, edge):
    widths = set()
    for step in range(14):
        instance = random_instance(step, 5, 3, int(edge / 1.6 ** (step + 2)))
        backend = backend_for(instance, pair, 16, tuning)
        widths.add(backend.kernel.compiled.bits)
        assert front_of(backend) == list(exhaustive_front(instance, pair))
    assert len(widths) > 1


@settings(max_examples=40)
@given(instances(), pairs, st.sampled_from([0, 2_000, 20_000]))
def test_little_memory_changes_no_point(instance, pair, memory):
    front = front_of(backend_for(instance, pair), Control(memory=memory))
    assert front == list(exhaustive_front(instance, pair))


@pytest.mark.parametrize("jobs", [63, 64, 65, 130, 300])
def test_no_ceiling_on_jobs(jobs):
    """Hidden among many jobs that take no time, six real ones keep their front."""
    real, pair = random_instance(3, 6, 3), ("makespan", "total-tardiness")
    rows = [([0, 0, 0], 0)] * (jobs - 6) + list(zip(real.times, real.due, strict=True))
    random.Random(jobs).shuffle(rows)
    rough = tuned(NO_HEURISTICS, prices=FEW_KNOTS | {"steps": 100}, cuts={"most_steps": 20})
    backend = backend_for(Instance(*zip(*rows, strict=True)), pair, parameters=rough)
    assert front_of(backend) == list(exhaustive_front(real, pair))


@dataclass
class Interruption(Control):
    """Stops at the k-th question, and keeps what a checkpoint would."""

    questions: int = 10**9
    snapshot: bytes | None = None
    met: list = field(default_factory=list)

    def should_stop(self):
        self.questions -= 1
        return self.questions < 0

    def found(self, solution):
        self.met.append(solution)

    def wants_snapshot(self):
        return True

    def save_snapshot(self, parts):
        self.snapshot = b"".join(parts)

    def load_snapshot(self):
        return self.snapshot and memoryview(self.snapshot)


@pytest.mark.parametrize("memory", [None, 6_000])
@pytest.mark.parametrize("pair", ORDERED_PAIRS[::3], ids=",".join)
def test_a_stop_at_any_step_cuts_off_nothing_and_resumes(pair, memory):
    instance = random_instance(11, 6, 3)
    reached = exhaustive(instance, pair)
    for questions in range(0, 10**6, 1 if memory is None else 7):
        backend, control = (
            backend_for(instance, pair),
            Interruption(memory=memory, questions=questions),
        )
        answer = backend.enumerate(backend.space(), control)
        if not isinstance(answer, Stopped):
            break
        assert answer.cuts
        assert not any(cut.excludes(value) for cut in answer.cuts for value in reached)
        resumed = Interruption(control.met, snapshot=control.snapshot)
        assert front_of(backend_for(instance, pair, 64), resumed) == pareto(reached)
    assert questions > instance.jobs


def test_a_resumed_search_starts_at_its_saved_layer():
    instance, pair = random_instance(11, 6, 3), ORDERED_PAIRS[0]
    whole, stopped = Interruption(), Interruption(questions=8)
    backend = backend_for(instance, pair)
    backend.enumerate(backend.space(), whole)
    backend.enumerate(backend.space(), stopped)
    resumed = Interruption(snapshot=stopped.snapshot)
    backend.enumerate(backend.space(), resumed)
    assert resumed.questions > whole.questions


def test_a_used_backend_can_be_sent_to_a_cluster():
    backend = backend_for(random_instance(2, 6, 3), ORDERED_PAIRS[1])
    front = front_of(backend)
    assert front_of(pickle.loads(pickle.dumps(backend))) == front
