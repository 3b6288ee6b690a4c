"""The sequence in a plan's own workbook or CSV, after someone has moved its rows."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from exactmo.core.details import detailed
from exactmo.core.errors import InputError, warn
from exactmo.core.space import Decision
from exactmo.documents.text import about, quoted, spelled
from exactmo.flowshop.dispatching import respecting
from exactmo.flowshop.distributed import FACTORY, SPEED, along_route
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.parallel import QUEUES, check_queues, from_queues
from exactmo.flowshop.placements import speed_index
from exactmo.flowshop.schedule import lanes
from exactmo.flowshop.sequences import parse_sequence
from exactmo.importers.grid import Grid, split_table
from exactmo.importers.numbers import parse_number
from exactmo.importers.workbook import is_workbook, read_sheets

_HEADER = re.compile(r'(?i)(?:sep=.\s+)?(?:[^\n]*?([,;\t]))?"?job"?([,;\t])')


class _Row(NamedTuple):
    job: str
    machine: str
    position: str
    parallel_index: str
    start: str
    end: str
    factory: str
    speed: str


class PlanTable(NamedTuple):
    """``rows`` are of jobs or of operations. ``others`` are a workbook's lists by machine."""

    rows: list[_Row]
    others: Sequence[_Row] = ()

    def sequence(self, instance: Instance) -> Decision:
        """The order of the rows counts, and not the column ``position``."""
        names = {spelled(name).strip(): name for name in instance.job_names}
        names |= {f"'{text}": name for text, name in names.items() if f"'{text}" not in names}
        listed = [names.get(row.job, row.job) for row in self.rows]
        order = self._order(instance, names, listed)
        if not instance.shop.is_distributed:
            return order
        jobs = parse_sequence(instance, list(dict.fromkeys(listed)), "names")
        rows: dict[str, list[_Row]] = {}
        for name, row in zip(listed, self.rows, strict=True):
            rows.setdefault(name, []).append(row)
        details = _details(instance, dict(sorted(zip(jobs, rows.values(), strict=True))))
        return parse_sequence(instance, detailed(order, details), "0")

    def _order(self, instance: Instance, names: dict[str, str], listed: list[str]) -> Decision:
        by_operation = any(row.machine for row in self.rows)
        distinct = list(dict.fromkeys(listed)) if by_operation else listed
        order = parse_sequence(instance, distinct, "names")
        if instance.parallel and (by_operation or self.others):
            lists = self._queues(instance, names)
            if instance.previous:  # its jobs wait for those ahead of them in the sequence
                return from_queues(instance.shop, lists, self._waiting(instance, names, order))
            return detailed(order, {QUEUES: lists})
        if _were_moved(self.others):
            warn("rows of the sheet Machines were moved, but only those of the sheet Jobs count")
        if len(list(groupby(listed))) == len(order):
            return order
        # The rows are by machine or by time, and a job that skips a machine is first named late.
        jobs = dict(zip(distinct, order, strict=True))
        queues: dict[tuple[str, str], list[int]] = {}
        for name, row in zip(listed, self.rows, strict=True):
            queues.setdefault((row.factory, row.machine), []).append(jobs[name])
        sequence = respecting(order, (pair for each in queues.values() for pair in pairwise(each)))
        placed = set(sequence)
        if stuck := [name for name, job in jobs.items() if job not in placed]:
            raise InputError(
                f"the machines take the jobs in different orders, from {quoted(stuck[0])} on; "
                "move all the rows of a job together"
            )
        return sequence

    def _waiting(self, instance: Instance, names: dict[str, str], order: Decision) -> Decision:
        """The order in which the jobs start; none if rows of the sheet Machines were moved."""
        if not self.others:
            jobs = (names.get(row.job, row.job) for row in _in_order(self.rows, True))
            return parse_sequence(instance, list(dict.fromkeys(jobs)), "names")
        lists = (list(rows) for _, rows in groupby(self.others, lambda row: row.machine))
        kept = all(row.position == str(at) for rows in lists for at, row in enumerate(rows, 1))
        return order if kept else ()

    def _queues(self, instance: Instance, names: dict[str, str]) -> list[list[list[int]]]:
        """The order of each machine's rows counts; with ``parallel_index``, their times."""
        rows, places = self.others or self.rows, {name: at for at, name in lanes(instance).items()}
        if rows[0].parallel_index:
            places = {
                f"{instance.machine_names[at]}{copy}": (at, copy) for at, copy in lanes(instance)
            }
        jobs = {name: job for job, name in enumerate(instance.job_names)}
        queues = [[list[int]() for _ in range(count)] for count in instance.shop.copies]
        for row in _in_order(rows):
            place = places.get(row.machine + row.parallel_index)
            job = jobs.get(names.get(row.job, row.job))
            if place is None or job is None:
                raise InputError(f"this shop has no job {quoted(row.job)} on {quoted(row.machine)}")
            queues[place[0]][place[1]].append(job)
        check_queues(instance.shop, queues)
        return queues


def _in_order(rows: Sequence[_Row], starts_only: bool = False) -> Sequence[_Row]:
    """By their times if they have a ``parallel_index``, and else as they stand."""
    if not rows[0].parallel_index:
        return rows
    times = slice(1 if starts_only else 2)
    return sorted(rows, key=lambda row: [parse_number(t, ".") for t in (row.start, row.end)[times]])


def _details(instance: Instance, rows: dict[int, list[_Row]]) -> dict[str, list[object]]:
    """From the columns ``factory``, which has an index or a name such as F1, and ``speed``."""
    details: dict[str, list[object]] = {}
    for job, own in rows.items():
        with about(instance.job_names[job]):
            if instance.factories and any(each[0].factory for each in rows.values()):
                found = re.fullmatch(r"(?i)(F?)([0-9]{1,3})", " ".join({r.factory for r in own}))
                if not found:
                    raise InputError("it needs one factory, such as F1")
                details.setdefault(FACTORY, []).append(int(found[2]) - len(found[1]))
            if instance.speeds and any(each[0].speed for each in rows.values()):
                words = [word for row in own for word in row.speed.replace(",", ".").split("/")]
                chosen = [speed_index(word, instance.speeds) for word in words]
                details.setdefault(SPEED, []).append(along_route(instance.shop, job, chosen))
    return details


def plan_table(data: bytes, text: str) -> PlanTable | None:
    """None for text that has no header with a column ``job``."""
    if is_workbook(data):
        sheets = {grid.sheet: rows for grid in read_sheets(data) if (rows := _rows(grid))}
        if not sheets:
            raise InputError("no sheet has a column 'job', as the sheet Jobs of a plan does")
        if "Jobs" in sheets:
            return PlanTable(sheets["Jobs"], sheets.get("Machines", ()))
        return PlanTable(next(iter(sheets.values())))
    header = None if text.lstrip().startswith("{") else _HEADER.match(text)
    rows = _rows(split_table(text, header[2])) if header else []
    return PlanTable(rows) if rows else None


def _rows(grid: Grid) -> list[_Row]:
    filled = [at for at, row in enumerate(grid.rows) if any(row)]
    header = [cell.lower() for cell in grid.rows[filled[0]]] if filled else []
    if "job" not in header:
        return []
    columns = [header.index(name) if name in header else None for name in _Row._fields]
    rows = (_Row(*("" if c is None else grid.cell(at, c) for c in columns)) for at in filled[1:])
    return [row for row in rows if row.job]


def _were_moved(rows: Sequence[_Row]) -> bool:
    numbered = [row for row in rows if row.position.isdecimal()]
    return any(
        one.machine == other.machine and int(one.position) > int(other.position)
        for one, other in pairwise(numbered)
    )
