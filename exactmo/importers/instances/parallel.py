"""How many identical machines each stage has: by the user's word, or by the file's."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterable, Sequence
from typing import Any

from exactmo.core.account import Evidence, Level, left_out, taken
from exactmo.core.errors import InputError
from exactmo.documents.text import listed, quoted
from exactmo.importers.instances.draft import Draft
from exactmo.importers.instances.vocabulary import Role, subject

COUNTS = "the number of machines at each stage"

# The end of a name such as "Press 2" or "Saw B", before any unit.
_UNIT = r"[(\[]"
_NUMBER = re.compile(rf"(?:[\s_#-]*\d+|[\s_-]+[A-Za-z])(?=\s*(?:{_UNIT}.*)?$)")


def count_of(value: object) -> int:
    if not (whole := re.fullmatch(r"(\d{1,9})([.,]0*)?([eE]\+?0+)?", text := str(value).strip())):
        raise InputError(f"a number of machines should stand here, not {quoted(text)}")
    return int(whole[1])


def stage_name(machine: str) -> str:
    """``Press`` for ``Press 2``."""
    return _NUMBER.sub("", machine, count=1)


def advice_to_join(*machines: str) -> str:
    return f"if so, give --parallel {shlex.quote(_stems(machines))}"


def _stems(machines: Sequence[str]) -> str:
    """Their common name without a number or a unit; else their own, between plus signs."""
    bare = [re.split(_UNIT, each)[0].strip() for each in machines]
    stems = [stage_name(each).strip() for each in bare]
    return stems[0] if all(_same(stem, stems[0]) for stem in stems) else "+".join(bare)


def take_flag(draft: Draft, entries: Sequence[str]) -> None:
    """Each entry is a count, or else each is ``STAGE=COUNT``, or a stage of numbered columns."""
    draft.account = [
        each
        for each in draft.account
        if not (each.level is Level.WARNING and "may count each stage's" in each.text)
    ]
    counts, downtime = draft.rules.get("parallel"), draft.rules.get("downtime")
    names_machines = draft.rules.get("fixed") or (
        isinstance(downtime, Sequence) and len(downtime) > len(draft.times[0])
    )
    counts = tuple(counts) if isinstance(counts, Sequence) else None
    if [entry.lower() for entry in entries] == ["none"]:
        if draft.rules.pop("parallel", None):
            draft.account.append(left_out("the parallel machines", "as asked", Evidence.FLAG))
    elif all(entry.isdecimal() for entry in entries):
        draft.rules["parallel"] = list(map(count_of, entries))
    else:
        take_named(draft, map(_name_and_count, entries))
    if counts and names_machines and counts != tuple(draft.rules.get("parallel", ())):
        raise InputError("the shop has stops or operations of single machines, so its counts stay")


def take_named(draft: Draft, counts: Iterable[tuple[str, str | None]]) -> None:
    """A name that several numbered machines share makes them one stage."""
    for name, count in counts:
        names = draft.machine_names or [f"M{at + 1}" for at in range(len(draft.times[0]))]
        if not (group := _group(name, names)):
            raise InputError(f"{quoted(name)} should be one of the machines {listed(names)}")
        if count is None and len(group) == 1:
            raise InputError(f"say how many machines {quoted(name)} has, as in {name}=2")
        parallel = draft.rules["parallel"] = list(draft.rules.get("parallel") or [1] * len(names))
        total = sum(parallel[at] for at in group)
        if len(group) > 1 and count is not None and count_of(count) != total:
            raise InputError(f"{quoted(name)} has times for {total} machines, not for {count}")
        parallel[group[0]] = total if count is None else count_of(count)
        if len(group) > 1:
            _join(draft, names, group)


def _group(name: str, names: Sequence[str]) -> list[int]:
    """One machine, those that have this name and a number, or those of ``One+Other``."""
    own = [at for at, each in enumerate(names) if _same(each, name)]
    if own:
        return own if len(own) == 1 else []
    if "+" in name:
        parts = [_group(part.strip(), names) for part in name.split("+")]
        return sorted({at for part in parts for at in part}) if all(parts) else []
    return [at for at, each in enumerate(names) if _same(stage_name(each), name)]


def are_joined(entries: Iterable[str], names: Sequence[str], one: str, other: str) -> bool:
    """Whether the flag makes one stage of these two among the machines."""
    groups = (_group(name, names) for name, _ in map(_name_and_count, entries))
    return any({one, other} <= {names[at] for at in group} for group in groups)


def _name_and_count(entry: str) -> tuple[str, str | None]:
    name, _, count = entry.rpartition("=") if "=" in entry else (entry, "", None)
    return name.strip(), count


def _same(one: str, other: str) -> bool:
    return one.casefold() == other.casefold() or subject(one) == subject(other) != ()


def _join(draft: Draft, names: Sequence[str], group: Sequence[int]) -> None:
    first, last, part = group[0], group[-1], listed([names[at] for at in group])
    if last - first >= len(group):
        raise InputError(f"{part} should stand side by side, to be one stage")

    def joined(row: Sequence[Any], what: str) -> list[Any]:
        if any(row[at] != row[first] for at in group):
            raise InputError(f"{part} differ in {what}; {Role.PARALLEL.value}")
        return [*row[: first + 1], *row[last + 1 :]]

    jobs = draft.job_names or range(1, len(draft.times) + 1)
    rows = zip(draft.times, jobs, strict=True)
    draft.times = [joined(row, f"their times for job {job}") for row, job in rows]
    draft.setups = draft.setups and joined(draft.setups, "their setups")
    if lags := draft.rules.get("lags"):  # one that follows the last column follows the stage
        if any(row[at] not in (None, 0, row[last]) for row in lags for at in group):
            raise InputError(f"{part} differ in their lags; {Role.PARALLEL.value}")
        draft.rules["lags"] = [[*row[:first], *row[last:]] for row in lags]
    if downtime := draft.rules.get("downtime"):
        draft.rules["downtime"] = joined(downtime, "their downtime")
    del draft.rules["parallel"][first + 1 : last + 1]
    name = _stems([names[at] for at in group])
    name = name if "+" in name else stage_name(names[first])
    draft.machine_names = [*names[:first], name, *names[last + 1 :]]
    draft.joined = {**draft.joined, name: [names[at] for at in group]}
    settled = f"({advice_to_join(names[first])})"
    draft.account = [each for each in draft.account if settled not in each.text]
    draft.account.append(taken(part, "identical parallel machines", Evidence.FLAG, told=True))
