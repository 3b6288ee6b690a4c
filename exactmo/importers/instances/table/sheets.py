"""The sheets of a workbook: one has the times, others may add to it, and the rest is told."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from exactmo.core.account import Entry, Evidence, left_out, taken
from exactmo.core.errors import InputError
from exactmo.documents.text import about, listed, quoted
from exactmo.importers.grid import Grid
from exactmo.importers.instances import vocabulary
from exactmo.importers.instances.draft import Draft
from exactmo.importers.instances.jobs_file import attribute_table, with_attributes
from exactmo.importers.instances.options import ReadOptions
from exactmo.importers.instances.parallel import take_named
from exactmo.importers.instances.setups.source import SetupSource, changeovers_of_sheets
from exactmo.importers.instances.side_tables import SideTables
from exactmo.importers.instances.table.dates import is_date
from exactmo.importers.instances.table.read import read_table
from exactmo.importers.instances.table.stages import with_stages
from exactmo.importers.instances.table.view import is_value, label_key
from exactmo.importers.workbook import Workbook

_UNREAD = (
    "it may hold stops, calendars or rules, but not under the name and headers that the template "
    "has for them"
)


@dataclass
class Sheets:
    """``grids`` may hold the jobs. ``account`` has the sheets that are dealt with already."""

    grids: list[Grid]
    setups: SetupSource | None = None
    account: list[Entry] = field(default_factory=list)
    tables: SideTables = field(default_factory=SideTables)
    counts: dict[str, str] = field(default_factory=dict)  # of machines, by stage

    def read(self, options: ReadOptions) -> Draft:
        draft = self._joined(options)
        with about("the sheet of stages"):
            take_named(draft, self.counts.items())
        return draft

    def _joined(self, options: ReadOptions) -> Draft:
        """A sheet with the jobs' attributes and no times is joined to the one that has times."""
        alone = len(self.grids) == 1 or "jobs_file" in options
        tables = [] if alone else list(filter(None, map(attribute_table, self.grids)))
        causes = {}
        if len(tables) == 1:
            grid = tables[0].view.grid
            rest = [each for each in self.grids if each is not grid]
            try:
                draft = with_attributes(
                    lambda given: _read_one(rest, given, {}), tables[0], _name(grid), options
                )
            except InputError as error:
                causes[grid.sheet] = str(error).removeprefix(f"{_name(grid)}: ")
            else:
                draft.account += [
                    taken(_name(grid), "the jobs' attributes", Evidence.HEADER),
                    *self.account,
                ]
                return draft
        draft = _read_one(self.grids, options, causes)
        draft.account += self.account
        return draft


def open_sheets(data: bytes, options: ReadOptions) -> Sheets:
    """``pick`` acts as ``sheet``."""
    if options.get("input_format") not in (None, "table", "matrix"):
        raise InputError(f"this is a workbook, not the {options['input_format']} layout")
    book, chosen = Workbook(data), options.get("sheet", options.get("pick"))
    grids = others = book.grids(chosen)
    if chosen is not None:
        others = []
        with suppress(InputError):  # a sheet that was not asked for may be past the limits
            others = book.grids()
        others = [grid for grid in others if grid.sheet != grids[0].sheet]
    side = SideTables()
    if len(others) > (chosen is None):
        others = [grid for grid in others if not side.take_sheet(grid, options)]
        grids = grids if chosen is not None else others or grids
    dealt_with = {entry.part for entry in side.account}
    asked = chosen is not None and "setups" in options
    tables = changeovers_of_sheets(others) if len(others) > (chosen is None) and not asked else []
    found = dict.fromkeys(table.view.grid.sheet for table in tables)
    sheets = Sheets([grid for grid in grids if grid.sheet not in found] or grids, tables=side)
    if tables and "setups" not in options and sheets.grids[0].sheet not in found:
        sheets.setups = SetupSource(f"sheet {listed(found)}", tables)
    for title in book.titles:
        part = f"sheet {quoted(title)}"
        if part in dealt_with or any(grid.sheet == title for grid in sheets.grids):
            continue
        if title in found and sheets.setups:
            sheets.account.append(taken(part, "setups", Evidence.CONTENT))
        elif title in found or chosen is not None:
            sheets.account.append(left_out(part, "as asked", Evidence.FLAG))
        elif title in book.hidden:
            sheets.account.append(left_out(part, "it is hidden", Evidence.CONTENT))
    sheets.grids = with_stages(sheets.grids, sheets.account, sheets.counts)
    return sheets


def _read_one(grids: Sequence[Grid], options: ReadOptions, causes: dict[str | None, str]) -> Draft:
    """The one sheet that holds times. ``causes`` says why another could not be joined to it."""
    drafts: dict[str | None, Draft] = {}
    errors: dict[str | None, InputError] = {}
    for grid in grids:
        try:
            with about(_name(grid)):
                drafts[grid.sheet] = read_table(grid, options)
        except InputError as error:
            errors[grid.sheet] = error
    # A sheet full of numbers that fails to read may be the one that was meant.
    rivals = [grid.sheet for grid in grids if grid.sheet in drafts or _has_numbers(grid)]
    rivals = [sheet for sheet in rivals if sheet not in causes or not drafts]
    failures = [str(errors[sheet]) for sheet in rivals if sheet in errors]
    if not drafts:
        raise InputError(". ".join(failures) or str(errors[grids[0].sheet]))
    if len(rivals) > 1:
        choice = f"the sheets {listed(rivals)} hold tables; choose one with --sheet"
        raise InputError(". ".join([choice, *failures]))
    (sheet, draft), *_ = drafts.items()
    evidence = Evidence.FLAG if options.keys() & {"sheet", "pick"} else Evidence.CONTENT
    draft.account.insert(0, taken(f"sheet {quoted(sheet)}", "the jobs", evidence, told=True))
    for grid in grids:
        if grid.sheet in causes or (grid.sheet != sheet and _may_matter(grid, draft)):
            why = causes.get(grid.sheet) or _UNREAD
            advice = f"--sheet {quoted(sheet)} confirms it"
            draft.account.append(left_out(_name(grid), f"{why}; {advice}"))
        elif grid.sheet != sheet:
            draft.account.append(left_out(_name(grid), "it holds no table", Evidence.CONTENT))
    return draft


def _name(grid: Grid) -> str:
    return f"sheet {quoted(grid.sheet)}"


def _has_numbers(grid: Grid) -> bool:
    """Unlike a list of stops or shifts, whose cells are dates and hours."""
    rows = (sum(is_value(cell) and not is_date(cell) for cell in row) for row in grid.rows)
    return sum(count > 1 for count in rows) > 1


def _may_matter(grid: Grid, draft: Draft) -> bool:
    """Unlike a sheet of prose, or a header with nothing under it."""
    rows = [cells for row in grid.rows if (cells := list(filter(None, row)))]
    below = {cell for row in rows[1:] for cell in row}
    machines = set(map(vocabulary.subject, draft.machine_names or ())) - {()}
    jobs = set(map(label_key, draft.job_names or ()))
    if any(label_key(cell) in jobs or vocabulary.subject(cell) in machines for cell in below):
        return True
    tabular = sum(len(row) > 1 for row in rows) > 1 or all(map(is_value, below))
    return tabular and any(cell[0].isdigit() for cell in below)
