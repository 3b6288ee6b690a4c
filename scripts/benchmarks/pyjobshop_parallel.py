"""One objective of a hybrid flow shop by PyJobShop, as an outside baseline. It needs no exactmo.

Arguments: an instance as exactmo's JSON, with whole times; makespan or total_flow_time; seconds;
workers. Prints the best value, or null, and its lower bound.
"""

import json
import math
import sys
from itertools import pairwise
from pathlib import Path
from typing import Any

from pyjobshop import Model


def model_of(shop: dict[str, Any], objective: str) -> Any:
    """A mode for each machine, as in PyJobShop's own example of this shop."""
    model = Model()
    stages = [[model.add_machine() for _ in range(count)] for count in shop["parallel"]]
    for times in shop["times"]:
        job = model.add_job()
        tasks = [model.add_task(job) for _ in times]
        for task, machines, time in zip(tasks, stages, times, strict=True):
            for machine in machines:
                model.add_mode(task, machine, time)
        for before, after in pairwise(tasks):
            model.add_end_before_start(before, after)
    model.set_objective(**{f"weight_{objective}": 1})
    return model


if __name__ == "__main__":
    path, objective, seconds, workers = sys.argv[1:]
    result = model_of(json.loads(Path(path).read_text(encoding="utf-8")), objective).solve(
        time_limit=float(seconds), num_workers=int(workers), display=False
    )
    best = round(result.objective) if math.isfinite(result.objective) else None
    print(json.dumps([best, round(result.lower_bound)]))
