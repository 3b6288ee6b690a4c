"""One call of CP-SAT: threads, stopping, signals, memory, and the solver's known faults."""

import random
import threading
import time
from types import SimpleNamespace

import psutil
import pytest
from ortools.sat.python import cp_model

import exactmo
from exactmo import Control, ExactmoWarning, Solution, Stopped
from exactmo.backends.cpsat.solver import new_solver, solve
from tests.doubles import script
from tests.support import random_instance


def hard_model():
    """A market split with slack: solutions come at once, a proof not for hours."""
    rng, model = random.Random(1), cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in range(60)]
    misses = [model.new_int_var(0, 6000, "") for _ in range(8)]
    for miss in misses:
        sizes = [rng.randint(0, 99) for _ in chosen]
        model.add(cp_model.LinearExpr.weighted_sum(chosen, sizes) + miss == sum(sizes) // 2)
    return model, (sum(misses) + 1000, sum(chosen))


def hard_backend():
    return exactmo.ModelProblem(*hard_model()).problem().backend


@pytest.fixture
def parameters(monkeypatch):
    """The parameters of every call of CP-SAT in this process."""
    seen, real = [], cp_model.CpSolver.solve

    def spy(solver, model, listener):
        seen.append((solver.parameters, model.has_objective()))
        return real(solver, model, listener)

    monkeypatch.setattr(cp_model.CpSolver, "solve", spy)
    return seen


def test_a_search_has_the_runs_threads_and_no_gap_and_a_listing_one_thread(parameters):
    instance = random_instance(3, jobs=4, machines=3)
    exactmo.solve(instance, backend="cpsat", workers=2, all_schedules=True)
    kinds = {(used.num_workers, used.enumerate_all_solutions, aimed) for used, aimed in parameters}
    assert kinds == {(2, False, True), (1, True, False)}
    for used, _ in parameters:
        assert used.absolute_gap_limit == used.relative_gap_limit == 0
        assert used.presolve_inclusion_work_limit == 0


@pytest.mark.parametrize("status", [cp_model.OPTIMAL, cp_model.INFEASIBLE])
def test_the_status_of_a_stopped_search_is_not_believed(status):
    stopped = threading.Event()
    liar = SimpleNamespace(solve=lambda *_: stopped.wait(60) and status, stop_search=stopped.set)
    assert not solve(liar, cp_model.CpModel(), lambda: True, print).closed


def test_a_stopped_search_keeps_its_incumbent_and_an_integer_bound():
    class Content(Control):
        best = None

        def found(self, solution):
            assert threading.current_thread() is threading.main_thread()
            self.best = solution

        def should_stop(self):
            return self.best is not None

    backend, control = hard_backend(), Content()
    answer = backend.minimize((2, 0), backend.space(), control)
    assert answer.incumbents == (control.best,)
    (cut,) = answer.cuts
    assert type(cut.level) is int
    assert cut.excludes((999, 0))
    assert not cut.excludes(control.best.values)


def test_no_thread_outlives_an_exception_so_forking_stays_safe():
    def interrupt():
        raise KeyboardInterrupt

    model, (misses, _) = hard_model()
    model.minimize(misses)
    before = threading.enumerate()
    with pytest.raises(KeyboardInterrupt):
        solve(new_solver(2, presolve=False), model, interrupt, print)
    assert set(threading.enumerate()) <= set(before)


def test_the_search_stops_and_says_so_when_the_process_outgrows_its_memory(monkeypatch):
    sizes = iter(range(10**9, 10**12, 1000))
    monkeypatch.setattr(psutil.Process, "memory_info", lambda _: SimpleNamespace(rss=next(sizes)))
    backend = hard_backend()
    with pytest.warns(ExactmoWarning, match="memory limit"):
        answer = backend.minimize((1, 0), backend.space(), Control(memory=2500))
    assert isinstance(answer, Stopped)
    assert next(sizes) == 10**9 + 4000


def test_ctrl_c_reaches_pythons_handler_during_a_search_and_after_it():
    process = script("""
        import os, signal
        from exactmo import Control
        from tests.backends.cpsat.test_solver import hard_backend

        caught = []
        signal.signal(signal.SIGINT, lambda *_: caught.append("during"))

        class Interrupting(Control):
            def found(self, solution):
                if not caught:
                    os.kill(os.getpid(), signal.SIGINT)

            def should_stop(self):
                return bool(caught)

        backend = hard_backend()
        answer = backend.minimize((1, 0), backend.space(), Interrupting())
        before = len(caught)
        signal.raise_signal(signal.SIGINT)
        print(type(answer).__name__, len(caught) - before)
    """)
    try:
        assert process.communicate(timeout=120) == ("Stopped 1\n", "")
    finally:
        process.kill()


def test_under_a_time_limit_a_hard_model_is_first_looked_at_from_several_sides(monkeypatch):
    """Without this, the search for the least first objective would take all the time."""
    backend, asked = hard_backend(), []

    def minimize(weights, box, control):
        asked.append(weights)
        assert control.deadline < time.monotonic() + 51
        control.found(Solution((1000, 30) if weights[0] else (5000, 0), ()))

    monkeypatch.setattr(backend, "minimize", minimize)
    backend.start(Control())
    assert not asked
    backend.start(Control(deadline=time.monotonic() + 1000))
    assert asked == [(1, 0), (0, 1), (30, 4000), (90, 4000), (30, 12000)]
