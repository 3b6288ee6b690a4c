"""Each job as pairs of a machine number and a time: VRF, Minella, IRIDIA and OR-Library."""

from __future__ import annotations

from exactmo.core.errors import InputError
from exactmo.documents.text import about
from exactmo.importers.instances.body import Body
from exactmo.importers.instances.draft import Draft, counts_up
from exactmo.importers.instances.options import refuse
from exactmo.importers.instances.structure import check_routes, is_permutation

TITLE = "machine/time pairs"


def resembles(body: Body) -> bool:
    first = body.words[: 2 * body.machines : 2]
    whole_line = 2 * body.machines in body.ends[:1]
    return len(first) == body.machines and is_permutation(first) and (whole_line or len(first) > 2)


def _are_machines(route: list[str]) -> bool:
    return set(route) <= set(map(str, range(len(route) + 1)))


def is_evident(body: Body) -> bool:
    """Whether several jobs all list the machines in order, which is no coincidence."""
    routing = body.words[: 2 * body.machines : 2]
    several = body.jobs > 1 and body.machines > 1
    machines = body.words[: 2 * body.machines * body.jobs : 2]
    return several and counts_up(routing) and machines == routing * body.jobs


def read(body: Body) -> Draft:
    refuse(body.options, ["jobs_in"], TITLE)
    stride = 2 * body.machines
    body.expect(body.jobs, stride)
    routes = [body.words[at : at + stride : 2] for at in range(0, body.count, stride)]
    first = int(body.words[0] == "1")
    for index in range(0, body.count, 2):
        machine = first + index % stride // 2
        if body.words[index].lstrip("0") != str(machine).lstrip("0"):
            with about(body.place(index)):
                check_routes(routes if all(map(_are_machines, routes)) else [])
                raise InputError(
                    f"machine {machine} should come next, not {body.words[index][:20]}"
                )
    return Draft(body.records(0, stride, range(1, stride, 2)))
