"""The whole makespan solver: its answers for a box, and what it says when it is stopped."""

import csv
from dataclasses import dataclass, field

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactmo import Box, Infeasible, Instance, Optimal
from exactmo.backends.native.engines.depth_first.makespan import MakespanSearch
from exactmo.core.answers import Stopped
from exactmo.core.control import Control
from exactmo.flowshop.generators import taillard
from exactmo.flowshop.objectives import Objective
from tests.backends.native.tuning import (
    DEFAULT,
    NO_HEURISTICS,
    tuned,
)
from tests.support import exhaustive, instances, random_instance, values_of

PAIR = (Objective.MAKESPAN, Objective.TOTAL_FLOWTIME)
EVERYTHING = Box((0, 0), (2**60, 2**60))
TREES_ALONE = tuned(NO_HEURISTICS, trees={"first_work": 10})  # in many short rounds


@dataclass
class Watcher(Control):
    """Stops at the given question, and keeps what it is handed."""

    questions: float = float("inf")
    handed: list = field(default_factory=list)

    def should_stop(self):
        self.questions -= 1
        return self.questions < 0

    def found(self, solution):
        self.handed.append(solution)


def minimize_makespan(shop, objectives, box, control, parameters=DEFAULT):
    """The answer that a task would get from this search alone."""
    search = MakespanSearch(shop, objectives, box, control, parameters)
    search.run()
    inside = (search.best,) if search.shortest < box.upper[search.axis] and search.best else ()
    if search.lower < search.upper:
        return Stopped(inside, (search.cut,))
    return Optimal(*inside) if inside else Infeasible()


@given(instances(), st.sampled_from([PAIR, (Objective.MAX_TARDINESS, Objective.MAKESPAN)]))
def test_the_upper_edge_is_exclusive_on_either_axis(instance, objectives):
    axis = objectives.index(Objective.MAKESPAN)
    optimum = min(values[axis] for values in exhaustive(instance, objectives))
    for box in (EVERYTHING, EVERYTHING.below(axis, optimum + 1).at_least(axis, optimum)):
        solution = minimize_makespan(instance.shop, objectives, box, Control()).solution
        assert solution.values[axis] == optimum
        assert solution.values == values_of(instance, solution.decision, objectives)
    for known in ((), (solution,)):
        box = EVERYTHING.below(axis, optimum)
        assert minimize_makespan(instance.shop, objectives, box, Control(known)) == Infeasible()


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("axis", [0, 1])
def test_a_stop_at_any_step_gives_a_true_bound_and_a_real_incumbent(seed, axis):
    instance = random_instance(seed, jobs=7, machines=6, longest=(99, 10**9)[seed % 2])
    objectives = PAIR[::-1] if axis else PAIR
    reached = exhaustive(instance, objectives)
    best = min(reached, key=lambda values: values[axis])
    for questions in range(1000):
        control = Watcher(questions=questions)
        answer = minimize_makespan(instance.shop, objectives, EVERYTHING, control, TREES_ALONE)
        assert all(found.decision in reached[found.values] for found in control.handed)
        if not isinstance(answer, Stopped):
            break
        (cut,) = answer.cuts
        assert cut.weights[axis] == 1
        assert cut.level >= max(map(sum, zip(*instance.times, strict=True)))
        assert not cut.excludes(best)
        assert list(answer.incumbents) == control.handed[-1:]
    assert questions > 3
    assert answer.solution.values[axis] == best[axis]


@pytest.mark.parametrize("name, optimum", [("ta005", 1235), ("ta014", 1377), ("ta041", 2991)])
def test_the_trees_alone_reach_published_optima(name, optimum):
    search = MakespanSearch(taillard(name).shop, PAIR, EVERYTHING, Control(threads=2), TREES_ALONE)
    search.run()
    assert search.lower == search.shortest == optimum
    assert search.probe.nodes > 0


def test_the_quick_taillard_instances_give_their_published_optima(shared_data):
    slow = {"ta017", "ta042", "ta043", "ta047", "ta050"}
    with (shared_data / "published" / "taillard.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if row["optimal_makespan"]]
    rows = [row for row in rows if int(row["machines"]) <= 10 and row["name"] not in slow]
    assert len(rows) == 55
    for row in rows:
        answer = minimize_makespan(taillard(row["name"]).shop, PAIR, EVERYTHING, Control())
        assert answer.solution.values[0] == int(row["optimal_makespan"]), row["name"]


def test_a_known_optimum_on_the_lower_edge_needs_no_search():
    shop = taillard("ta011").shop
    solution = minimize_makespan(shop, PAIR, EVERYTHING, Control()).solution
    box = EVERYTHING.at_least(0, solution.values[0])
    assert minimize_makespan(shop, PAIR, box, Watcher([solution], questions=0)) == Optimal(solution)


def test_probes_lift_the_bound_of_an_instance_too_hard_to_prove():
    shop = taillard("ta051").shop
    levels = [
        minimize_makespan(shop, PAIR, EVERYTHING, Watcher(questions=questions)).cuts[0].level
        for questions in (0, 150)
    ]
    assert levels[0] < levels[1]


@pytest.mark.parametrize(
    "times",
    [
        [[0, 0, 0]] * 500,
        [[3, 9, 4]] * 3000,
        random_instance(3, jobs=3, machines=6).times * 40,
        (*random_instance(4, jobs=10, machines=6).times, *[(0,) * 6] * 100),
    ],
    ids=["all zero", "one kind", "three kinds", "mostly zero"],
)
def test_identical_jobs_and_zero_times_do_not_blow_up(times):
    answer = minimize_makespan(Instance(times).shop, PAIR, EVERYTHING, Watcher(questions=2000))
    assert isinstance(answer, Optimal)


def test_with_no_memory_to_spare_one_thread_still_proves_the_optimum():
    search = MakespanSearch(
        taillard("ta014").shop, PAIR, EVERYTHING, Control(threads=8, memory=0), DEFAULT
    )
    assert search.proof.threads == 1
    search.run()
    assert search.lower == search.shortest == 1377


@pytest.mark.parametrize(("memory", "searched"), [(None, True), (200_000, False)])
def test_no_tree_is_searched_whose_stack_passes_the_memory(memory, searched):
    search = MakespanSearch(
        random_instance(1, 800, 10).shop, PAIR, EVERYTHING, Control(memory=memory), DEFAULT
    )
    search.step(1000)
    assert (search.proof.work > 0) == searched
    assert search.best is not None
