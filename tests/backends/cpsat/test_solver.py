"""One call of CP-SAT: threads, stopping, signals, memory, and the solver's known faults."""

import os
import random
import signal
import threading
import time
from itertools import filterfalse
from types import SimpleNamespace

import psutil
import pytest
from ortools.sat.python import cp_model

import exactmo
from exactmo import Control, ExactmoWarning, Solution, Stopped
from exactmo.backends.cpsat import branch_and_bound, model_backend, short_searches
from exactmo.backends.cpsat.monitor import SolverMonitor
from exactmo.backends.cpsat.solver import new_solver, solve
from tests.doubles import has_ended, script, wait_until
from tests.support import random_instance


@pytest.fixture(autouse=True)
def every_search_goes_to_cpsat(monkeypatch):
    monkeypatch.setattr(branch_and_bound, "MAX_ROWS", -1)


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


def test_a_search_has_the_runs_threads_and_no_gap_and_a_listing_one_thread(monkeypatch, tmp_path):
    def spy(solver, model, listener):
        used = solver.parameters
        assert used.absolute_gap_limit == used.relative_gap_limit == 0
        assert used.presolve_inclusion_work_limit == 0
        kind = f"{used.num_workers} {used.enumerate_all_solutions} {model.has_objective()}"
        (tmp_path / kind).touch()
        return real(solver, model, listener)

    real = cp_model.CpSolver.solve
    monkeypatch.setattr(cp_model.CpSolver, "solve", spy)
    instance = random_instance(3, jobs=4, machines=3)
    exactmo.solve(instance, backend="cpsat", workers=2, all_schedules=True)
    assert {path.name for path in tmp_path.iterdir()} == {"2 False True", "1 True False"}


def workers():
    """Python's resource tracker stays for good once a process has been spawned."""
    children = filterfalse(has_ended, psutil.Process().children(recursive=True))
    return {child.pid for child in children if "resource_tracker" not in str(child.cmdline())}


def line():
    model = cp_model.CpModel()
    x, y = model.new_int_var(0, 3, "x"), model.new_int_var(0, 3, "y")
    model.add(x + y >= 3)
    return exactmo.ModelProblem(model, (x, y))


@pytest.mark.parametrize("method", ["sweep", "ppm"])
def test_a_deadline_holds_though_cpsat_never_returns_and_its_solutions_stay(monkeypatch, method):
    def deaf(solver, model, listener):
        real(solver, model, listener)
        threading.Event().wait()

    real, before = cp_model.CpSolver.solve, workers()
    monkeypatch.setattr(cp_model.CpSolver, "solve", deaf)
    front = exactmo.solve(line(), method=method, workers=2, progress=lambda event: event.points)
    assert (front.status, front.stats["reason"]) == ("partial", "progress callback")
    assert front.points
    front = exactmo.solve(line(), method=method, workers=2, time_limit=0.1)
    assert (front.status, front.stats["reason"]) == ("partial", "time limit")
    wait_until(lambda: workers() <= before)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_ends_a_cpsat_that_never_returns(number):
    run = script("""
        import threading, exactmo
        from ortools.sat.python import cp_model
        cp_model.CpSolver.solve = lambda *_: print("stuck") or threading.Event().wait()
        try:
            exactmo.solve(exactmo.generate(jobs=6, machines=3), backend="cpsat", workers=1)
        except exactmo.Interrupted as interruption:
            print(interruption.front.status)
    """)
    try:
        assert run.stdout.readline() == "stuck\n"
        (worker,) = psutil.Process(run.pid).children()
        run.send_signal(number)
        assert run.communicate(timeout=60) == ("" if number == signal.SIGKILL else "partial\n", "")
        wait_until(lambda: has_ended(worker))
    finally:
        run.kill()


def test_the_process_goes_with_its_backend_as_on_a_cluster_that_drops_it():
    backend = line().problem().backend
    backend.minimize((1, 0), backend.space(), Control())
    pid = backend.worker_pid
    assert psutil.pid_exists(pid)
    del backend
    assert not psutil.pid_exists(pid)


def test_a_crash_of_cpsat_leaves_the_front_open(monkeypatch):
    monkeypatch.setattr(cp_model.CpSolver, "solve", lambda *_: os._exit(7))
    with pytest.warns(ExactmoWarning, match="exit code 7"):
        assert exactmo.solve(line()).status == "partial"


def test_without_fork_one_fresh_process_serves_the_run_and_ends_with_it(no_fork, monkeypatch):
    monkeypatch.setattr(short_searches, "FIRST_ALLOWANCE", 60)  # a busy machine starts it slowly
    before, seen = workers(), set()
    front = exactmo.solve(line(), all_schedules=True, progress=lambda _: seen.update(workers()))
    assert (front.status, front.values.tolist()) == ("complete", [[k, 3 - k] for k in range(4)])
    assert len(seen - before) == 1
    assert workers() <= before


def test_a_model_whose_presolve_never_ends_is_solved_without_it(monkeypatch):
    monkeypatch.setattr(model_backend, "PRESOLVE_SECONDS", 0.1)
    model = cp_model.CpModel()
    x, on = model.new_int_var(1, 5, "x"), model.new_bool_var("on")
    z = model.new_int_var_from_domain(cp_model.Domain.from_values([1, 2, 6, 9]), "z")
    model.add_multiplication_equality(z + 1, [z, x])
    model.add(2 * z - 2 * x != 3)
    model.add_multiplication_equality(-x, [x, x]).only_enforce_if(~on)
    problem = exactmo.ModelProblem(model, (z + on, on - z))
    front = exactmo.solve(problem, all_schedules=True, time_limit=30)
    assert front.complete
    assert [point.sequences for point in front] == [((2, 1, 1),)]  # z + 1 = z x only for z = 1


def test_a_long_search_is_not_taken_for_a_stuck_presolve():
    monitor, solver = (
        SolverMonitor(Control(), Control.should_stop, 1e-9),
        new_solver(1, presolve=True),
    )
    model, (misses, _) = hard_model()
    model.minimize(misses)
    SolverMonitor.report_presolve(solver, monitor)
    solutions = []
    solve(solver, model, lambda: bool(solutions), solutions.append)
    assert not monitor.should_stop()


def test_a_clash_with_highspy_is_named():
    run = script("""
        import sys, types, exactmo
        sys.modules.update(highspy=types.ModuleType("highspy"), ortools=None)
        try:
            exactmo.solve("ta001", backend="cpsat")
        except exactmo.InputError as error:
            print(error)
    """)
    assert "Upgrade highspy" in run.communicate(timeout=60)[0]


@pytest.mark.parametrize("status", [cp_model.OPTIMAL, cp_model.INFEASIBLE])
def test_the_status_of_a_stopped_search_is_not_believed(status):
    stopped = threading.Event()
    liar = SimpleNamespace(solve=lambda *_: stopped.wait(60) and status, stop_search=stopped.set)
    assert not solve(liar, cp_model.CpModel(), lambda: True, print).closed


def test_a_stopped_search_keeps_its_incumbent_and_an_integer_bound(monkeypatch):
    monkeypatch.setattr("exactmo.processes.isolated.GRACE", 60)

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


def test_no_thread_outlives_an_exception():
    def interrupt():
        raise KeyboardInterrupt

    model, (misses, _) = hard_model()
    model.minimize(misses)
    before = threading.enumerate()
    with pytest.raises(KeyboardInterrupt):
        solve(new_solver(2, presolve=False), model, interrupt, print)
    assert set(threading.enumerate()) <= set(before)


def test_the_search_stops_and_says_so_when_the_process_outgrows_its_memory(monkeypatch):
    def memory_info(process):
        return SimpleNamespace(rss=10**9 if process.pid == os.getpid() else next(sizes))

    sizes = iter(range(10**9, 10**12, 1000))
    monkeypatch.setattr(psutil.Process, "memory_info", memory_info)
    backend = hard_backend()
    with pytest.warns(ExactmoWarning, match="memory limit"):
        answer = backend.minimize((1, 0), backend.space(), Control(memory=2500))
    assert isinstance(answer, Stopped)
    assert next(sizes) == 10**9 + 4000


def test_ctrl_c_reaches_pythons_handler_during_a_search_and_after_it():
    process = script("""
        import os, signal
        from exactmo import Control
        from tests.backends.cpsat.test_solver import branch_and_bound, hard_backend

        branch_and_bound.MAX_ROWS = -1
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
    found = {(1, 0): (1000, 30), (0, 1): (5000, 0), (3, 400): (2000, 5)}

    def improve_on(known, weights, box, control):
        asked.append(weights)
        assert control.deadline < time.monotonic() + 51
        control.found(Solution(found.get(weights, (5000, 30)), ()))

    monkeypatch.setattr(backend, "improve_on", improve_on)
    backend.start(Control())
    assert not asked
    backend.start(Control(deadline=time.monotonic() + 1000))
    assert asked == [(1, 0), (0, 1), (3, 400), (1, 40), (1, 600)]
