"""One solver's front of one 0/1 model, with the seconds that it took after its imports.

    python model_runs.py SOLVER MODEL.json

The peers run in an environment of their own, so this file needs only the solver that is named.
"""

from __future__ import annotations

import json
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import chdir, redirect_stdout
from functools import partial
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

Points = list[list[int]]


class Model(NamedTuple):
    """All rows of ``costs`` are minimised. A row is its columns, factors, and two limits.

    Only pyaugmecon is told ``span``, the front's widest range in an objective but the first. Past
    two objectives it also needs a ``nadir``: for each of those, its least value plus ``span``.
    """

    costs: list[list[int]]
    rows: list[tuple[list[int], list[int], int, int]]
    span: int = 0
    nadir: Sequence[int] = ()


def exactmo(workers: int | None = None) -> Callable[[Model], Points]:
    """After Ctrl-C it gives the points that it has proven."""
    from ortools.sat.python import cp_model

    from exactmo import Interrupted, ModelProblem, solve

    def run(data: Model) -> Points:
        model, total = cp_model.CpModel(), cp_model.LinearExpr.weighted_sum
        x = [model.new_bool_var("") for _ in data.costs[0]]
        for columns, factors, lower, upper in data.rows:
            model.add_linear_constraint(total([x[i] for i in columns], factors), lower, upper)
        problem = ModelProblem(model, [total(x, row) for row in data.costs])
        try:
            front = solve(problem, workers=workers)
        except Interrupted as interruption:
            front = interruption.front
        return [list(map(int, point.values)) for point in front if point.proven]

    return run


def highs() -> Callable[[Model], Points]:
    """An epsilon loop on one persistent model, with one solve for each point and no gap."""
    highspy, np = import_module("highspy"), import_module("numpy")

    def run(data: Model) -> Points:
        solver, costs = highspy.Highs(), np.array(data.costs)
        solver.silent()
        solver.setOptionValue("mip_rel_gap", 0)
        columns = np.arange(count := costs.shape[1])
        solver.addVars(count, np.zeros(count), np.ones(count))
        solver.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
        for indices, factors, lower, upper in [*data.rows, (columns, costs[1], -np.inf, np.inf)]:
            solver.addRow(lower, upper, len(indices), np.array(indices), np.array(factors, float))
        solver.changeColsCost(count, columns, (abs(costs[1]).sum() + 1.0) * costs[0] + costs[1])
        points: Points = []
        while True:
            solver.run()
            if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return points
            points.append((costs @ np.rint(solver.getSolution().col_value).astype(int)).tolist())
            solver.changeRowBounds(len(data.rows), -np.inf, points[-1][1] - 1)

    return run


def pyaugmecon(solver: str) -> Callable[[Model], Points]:
    """On all cores, with a grid point for each value of each objective but the first."""
    pyomo, peer = import_module("pyomo.environ"), import_module("pyaugmecon")
    gap = {"highs": {"mip_rel_gap": 0}, "cbc": {"ratio": 0}}.get(solver, {})
    factory = pyomo.SolverFactory  # Pyomo's HiGHS refuses the keywords that are meant for Gurobi
    vars(pyomo)["SolverFactory"] = lambda name, **_: factory(name)

    def run(data: Model) -> Points:
        model = pyomo.ConcreteModel()
        x = model.x = pyomo.Var(range(len(data.costs[0])), within=pyomo.Binary)
        model.rows, model.obj_list = pyomo.ConstraintList(), pyomo.ObjectiveList()
        for columns, factors, lower, upper in data.rows:
            total = pyomo.quicksum(a * x[i] for i, a in zip(columns, factors, strict=True))
            model.rows.add(total == upper if lower == upper else total <= upper)
        for row in data.costs:
            model.obj_list.add(pyomo.quicksum(a * x[i] for i, a in enumerate(row))).deactivate()
        options = {"grid_points": data.span + 1, "output_excel": False, "solver_name": solver}
        options["nadir_points"] = [-value for value in data.nadir]  # it maximises
        with TemporaryDirectory() as folder, chdir(folder), redirect_stdout(sys.stderr):
            search = peer.PyAugmecon(model, options, {"MIPGap": None, **gap})
            search.solve()
        return [list(map(round, point)) for point in search.get_pareto_solutions()]

    return run


SOLVERS: dict[str, Callable[[], Callable[[Model], Points]]] = {
    "exactmo": exactmo,
    "one-worker": partial(exactmo, 1),
    "highs-loop": highs,
    **{f"pyaugmecon-{name}": partial(pyaugmecon, name) for name in ("glpk", "cbc", "highs")},
}

if __name__ == "__main__":
    solve_it, given = SOLVERS[sys.argv[1]](), Model(*json.loads(Path(sys.argv[2]).read_text()))
    began = time.perf_counter()
    found = solve_it(given)
    print(json.dumps([time.perf_counter() - began, found]))
