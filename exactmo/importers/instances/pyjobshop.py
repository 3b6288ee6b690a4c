"""What PyJobShop's ``ProblemData.to_json`` writes, where that is a hybrid flow shop."""

from __future__ import annotations

from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

from exactmo.core.account import Evidence, doubted, left_out, taken
from exactmo.core.errors import InputError
from exactmo.flowshop.attributes import DUE, RELEASE, WEIGHT
from exactmo.importers.instances.draft import Draft
from exactmo.importers.instances.parallel import stage_name
from exactmo.importers.instances.structure import ONE_ROUTE, PARALLEL

_UNBOUNDED = 2**42
_READ = {
    "jobs": ("name", "tasks", "weight", "release_date", "due_date", "deadline"),
    "resources": ("name",),
    "tasks": ("name", "job"),
    "modes": ("name", "task", "resources", "duration"),
}
_DEFAULTS = {
    "type": "machine",
    "latest_start": _UNBOUNDED,
    "latest_end": _UNBOUNDED,
    "demands": [0],
}

_Stage = tuple[int, ...]  # its resources


def is_pyjobshop(document: Any) -> bool:
    return isinstance(document, dict) and document.keys() >= {*_READ, "constraints"}


def read_pyjobshop(document: dict[str, Any]) -> Draft:
    try:
        _refuse_the_rest(document)
        return _read(document)
    except InputError:
        raise
    except CycleError:
        raise InputError(ONE_ROUTE) from None
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"this looks like PyJobShop's JSON, but is damaged: {error!r}") from None


def _refuse_the_rest(document: dict[str, Any]) -> None:
    for kind, read in _READ.items():
        for number, entry in enumerate(document[kind]):
            for key, value in entry.items():
                if key not in read and value and value != _DEFAULTS.get(key):
                    raise InputError(f"{kind}[{number}]: PyJobShop's {key!r:.40} is not read")
    for key, entries in document["constraints"].items():
        if entries and key != "end_before_start":
            raise InputError(f"PyJobShop's constraint {key!r:.40} is not read")


def _read(document: dict[str, Any]) -> Draft:
    jobs, modes = document["jobs"], defaultdict[int, list[Any]](list)
    for mode in document["modes"]:
        modes[mode["task"]].append(mode)
    stage_of: dict[int, _Stage] = {}
    for task in range(len(document["tasks"])):
        if {len(each["resources"]) for each in modes[task]} != {1}:
            raise InputError(f"tasks[{task}] should take one machine in each of its modes")
        if len({each["duration"] for each in modes[task]}) > 1:
            raise InputError(f"the modes of tasks[{task}] differ in duration; {PARALLEL}")
        stage_of[task] = tuple(sorted({each["resources"][0] for each in modes[task]}))
    machines = [machine for stage in set(stage_of.values()) for machine in stage]
    if len(set(machines)) < len(machines):
        raise InputError(f"tasks that share a machine differ in their other machines; {PARALLEL}")

    delays: dict[tuple[int, int], int] = {}
    earlier: dict[_Stage, list[_Stage]] = {stage: [] for stage in stage_of.values()}
    for each in document["constraints"]["end_before_start"]:
        pair = each["task1"], each["task2"]
        delays[pair] = max(each["delay"], delays.get(pair, each["delay"]))
        earlier[stage_of[pair[1]]].append(stage_of[pair[0]])
    stages = {stage: at for at, stage in enumerate(TopologicalSorter(earlier).static_order())}
    times: list[list[Any]] = [[None] * len(stages) for _ in jobs]
    lags = [[0] * len(stages) for _ in jobs]
    for number, job in enumerate(jobs):
        tasks = sorted(job["tasks"], key=lambda task: stages[stage_of[task]])
        for task in tasks:
            times[number][stages[stage_of[task]]] = modes[task][0]["duration"]
        for pair in pairwise(tasks):
            if pair not in delays:
                raise InputError(f"the tasks of jobs[{number}] do not follow one another")
            lags[number][stages[stage_of[pair[0]]]] = delays.pop(pair)
    if delays or sum(len(job["tasks"]) for job in jobs) != len(stage_of):
        raise InputError("a task or an end_before_start lies outside the jobs' own routes")

    draft = Draft(times, {DUE: [job["due_date"] for job in jobs]})
    for attribute, key in ((WEIGHT, "weight"), (RELEASE, "release_date")):
        if any(job[key] != attribute.default for job in jobs):
            draft.attributes[attribute] = [job[key] for job in jobs]
    deadlines = [job["deadline"] if job["deadline"] < _UNBOUNDED else None for job in jobs]
    draft.rules = {"parallel": list(map(len, stages)), "lags": lags, "deadlines": deadlines}
    firsts = ((document["resources"][stage[0]]["name"], len(stage)) for stage in stages)
    draft.machine_names = _names(
        [stage_name(name) if count > 1 else name for name, count in firsts]
    )
    draft.job_names = _names([job["name"] for job in jobs])
    draft.account = [
        taken("the file", "a model of PyJobShop", Evidence.HEADER, told=True),
        left_out("its objective", "--objectives chooses them", Evidence.HEADER),
    ]
    if len(machines) == len(stages) > 1:
        draft.account.append(doubted("all machines keep one order here, unlike in PyJobShop"))
    return draft


def _names(names: list[str]) -> list[str] | None:
    return names if all(names) and len(set(names)) == len(names) else None
