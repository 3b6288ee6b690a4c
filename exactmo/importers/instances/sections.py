"""All that stands around the times: titles, labelled attributes and setups, a seed, an answer."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from exactmo.core.account import Entry, Evidence, left_out, taken
from exactmo.core.errors import InputError
from exactmo.core.wording import counted
from exactmo.documents.text import about, quoted
from exactmo.flowshop.attributes import ATTRIBUTES, DUE, RELEASE, WEIGHT, Attribute
from exactmo.importers.instances import vocabulary
from exactmo.importers.instances.body import Body, Line, Numbers
from exactmo.importers.instances.draft import Draft, counts_up
from exactmo.importers.instances.parallel import COUNTS, count_of
from exactmo.importers.instances.setups.matrices import add_setups
from exactmo.importers.instances.structure import (
    PARALLEL,
    check_routes,
    is_permutation,
    may_count_copies,
)
from exactmo.importers.instances.vocabulary import SHAPING, Role, role_of


def add_sections(draft: Draft, body: Body) -> Draft:
    """Reads each labelled section into the draft, and accounts for every other line."""
    jobs, machines = len(draft.times), len(draft.times[0])
    draft.account += _beside_the_size(body)
    above = []
    for line in body.titles:
        label, rest = line.split_label()
        if rest and (
            rest[0].width >= max(2, min(jobs, machines)) or role_of(label.text) in SHAPING
        ):
            above.append((label, rest))
        else:
            draft.account.append(taken(line.name, "a title", Evidence.POSITION))
    for label, rows in (*above, *_sections(body.after)):
        numbers, role = Numbers(rows, body.options, 4 * jobs), role_of(label.text)
        with about(f"line {label.number}"):
            if label.text.lower() == "reldue" and DUE not in draft.attributes:
                _read_reldue(draft, label, numbers)
            elif isinstance(role, Attribute) and role not in draft.attributes and rows:
                draft.attributes[role] = numbers.take(_indices(label, numbers, jobs, 1), role)
                draft.account.append(taken(label.name, f"the {role.name}s", Evidence.HEADER))
            elif (
                role is Role.SETUP and not draft.setups and rows and rows[-1].number > label.number
            ):
                add_setups(draft, numbers.matrix(), label.name, Evidence.HEADER)
            elif vocabulary.counts_machines(label.text) and rows:
                counts = list(map(count_of, numbers.words))
                draft.rules["parallel"] = counts * (machines if counts == [1] else 1)
                draft.account.append(
                    taken(label.name, COUNTS, Evidence.HEADER, told=max(counts) > 1)
                )
            else:
                draft.account.append(_unused(label, numbers, jobs, machines))
    return draft


def _beside_the_size(body: Body) -> Iterator[Entry]:
    yield taken(f"line {body.size_line}", "the size", Evidence.CONTENT)
    extras, part = body.extras, f"{quoted(' '.join(body.extras))} beside the size"
    if extras and vocabulary.mentions(body.heading, Role.FACTORY):
        raise InputError(f"it counts factories beside the jobs and machines; {Role.FACTORY.value}")
    if may_count_copies(extras) and len(extras) == 1:
        yield left_out(part, f"it may count factories, and {Role.FACTORY.value}")
    elif may_count_copies(extras) and len(extras) == body.machines:
        yield left_out(part, f"it may count each stage's machines, and {PARALLEL}")
    elif extras:
        harmless = Evidence.POSITION if len(extras) <= 3 else None
        yield left_out(part, "a seed and bounds stand there", harmless)


def _unused(label: Line, numbers: Numbers, jobs: int, machines: int) -> Entry:
    """A remark, a bound or a known answer. Any other numbers are refused."""
    role, rows = role_of(label.text), numbers.rows
    below = bool(rows) and rows[-1].number > label.number
    if isinstance(role, Role) and role in SHAPING:
        if below:
            raise InputError(f"{quoted(label.text)}: {role.value}")
        return left_out(label.name, role.value)
    sequences = [row for row in rows if row.width == jobs and is_permutation(row.words)]
    if below and numbers.count - jobs * len(sequences[:1]) > 2:
        if len(rows) == jobs and all(
            row.width == machines and is_permutation(row.words) for row in rows
        ):
            check_routes([row.words for row in rows])
        raise InputError(
            f"more numbers follow the times, under {quoted(label.text)}; "
            f"only {', '.join(f'{each.name}s' for each in ATTRIBUTES)} and setups may"
        )
    if vocabulary.names_result(label.text):
        return left_out(label.name, "a result, and no part of the shop", Evidence.HEADER)
    if numbers.count in (jobs, machines) or numbers.count > 2:
        return left_out(label.name, "its numbers stand under no known label")
    return left_out(label.name, "a remark", Evidence.CONTENT)


def _sections(lines: Sequence[Line]) -> list[tuple[Line, list[Line]]]:
    """Each label, with the numbers that follow it on its line and below."""
    sections: list[tuple[Line, list[Line]]] = []
    machines: list[Line] = []
    for line in lines:
        if line.is_numeric:
            sections[-1][1].append(line)
        elif sections and role_of(sections[-1][0].text) is Role.SETUP and _heads_a_matrix(line):
            machines.append(line)
        else:
            sections.append(line.split_label())
    if not counts_up([vocabulary.words(line.text)[-1] for line in machines]):
        raise InputError(f"line {machines[0].number}: the setups should list the machines in order")
    return sections


def _heads_a_matrix(line: Line) -> bool:
    """As ``M0`` does in Ruiz's layout."""
    return vocabulary.is_numbered_machine(line.text) and vocabulary.words(line.text)[-1].isdecimal()


def _indices(label: Line, numbers: Numbers, jobs: int, each: int) -> range:
    if numbers.count != jobs * each:
        raise InputError(
            f"{quoted(label.text)} should have {counted(each, 'number')} for each of "
            f"{counted(jobs, 'job')}, and has {numbers.count} in all"
        )
    return range(jobs * each)


def _read_reldue(draft: Draft, label: Line, numbers: Numbers) -> None:
    """Each job has a release date, a due date, an earliness weight and a weight; -1 is none."""
    indices = _indices(label, numbers, len(draft.times), 4)
    for place, attribute in enumerate((RELEASE, DUE, None, WEIGHT)):
        values, part = numbers.take(indices[place::4], DUE), f"column {place + 1} of {label.name}"
        if set(values) <= ({-1} if attribute in (DUE, WEIGHT) else {-1, 0}):
            continue
        if attribute is None:
            draft.account.append(left_out(part, "earliness has no cost in any objective"))
            continue
        none = None if attribute is DUE else attribute.default
        draft.attributes[attribute] = [none if value == -1 else value for value in values]
        told = attribute is RELEASE or -1 in values
        more = "-1 is none" if -1 in values else ""
        draft.account.append(
            taken(part, f"the {attribute.name}s", Evidence.HEADER, told=told, more=more)
        )
