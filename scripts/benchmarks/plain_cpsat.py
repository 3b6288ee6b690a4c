"""What one would write without exactmo: an epsilon-constraint loop on a textbook CP-SAT model.

Usage: python plain_cpsat.py INSTANCE SECONDS WORKERS
Prints each proven point of makespan against total tardiness; exits with 3 if time runs out.
"""

from __future__ import annotations

import sys
import time

from ortools.sat.python import cp_model

import exactmo
from exactmo.flowshop.shop import Shop

weighted_sum = cp_model.LinearExpr.weighted_sum


def build(shop: Shop) -> tuple[cp_model.CpModel, list[cp_model.LinearExpr]]:
    model, jobs = cp_model.CpModel(), range(shop.jobs)
    places = [[model.new_bool_var("") for _ in jobs] for _ in jobs]
    for index in jobs:
        model.add_exactly_one(places[index])
        model.add_exactly_one(place[index] for place in places)
    free = [model.new_constant(0)] * shop.machines
    tardiness = []
    for place in places:
        for machine, times in enumerate(zip(*shop.times, strict=True)):
            end = model.new_int_var(0, shop.horizon, "")
            for earlier in free[max(0, machine - 1) : machine + 1]:
                model.add(end >= earlier + weighted_sum(place, times))
            free[machine] = end
        tardiness.append(model.new_int_var(0, shop.horizon - min(0, *shop.due), ""))
        model.add(tardiness[-1] >= free[-1] - weighted_sum(place, shop.due))
    return model, [free[-1], cp_model.LinearExpr.sum(tardiness)]


def main() -> int:
    path, seconds, workers = sys.argv[1:]
    deadline = time.monotonic() + float(seconds)
    model, objectives = build(exactmo.read(path).shop)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = int(workers)
    while True:
        step, point = model.clone(), []
        for objective in objectives:
            step.minimize(objective)
            solver.parameters.max_time_in_seconds = max(0.01, deadline - time.monotonic())
            status = solver.solve(step)
            if status != cp_model.OPTIMAL:
                return 0 if status == cp_model.INFEASIBLE else 3
            point.append(solver.value(objective))
            step.add(objective <= point[-1])
        print(*point, flush=True)
        model.add(objectives[1] < point[1])


if __name__ == "__main__":
    sys.exit(main())
