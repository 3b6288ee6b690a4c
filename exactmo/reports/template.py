"""A workbook to fill in. Each thing that a shop can have is a column or a sheet of it."""

from __future__ import annotations

from typing import NamedTuple

from exactmo.reports.report import Report
from exactmo.reports.table import Cell, Table
from exactmo.reports.workbook import Sheet

HELP_HEADER = ["column", "how to fill it in"]  # readers skip the sheet with this header


class _Column(NamedTuple):
    header: str
    examples: tuple[Cell, ...]
    help: str = ""


_SHEETS = {
    "Jobs": (
        _Column("Job", ("Frame", "Hood", "Door", "Panel"), "A row and a name for each job."),
        _Column(
            "Cut (min)",
            (40, 25, 30, 15),
            "A column for each machine, in the order that all jobs visit them. Rename, add or "
            "delete these columns, and keep a unit in each header: (s), (min) or (h). Write - "
            "where a job skips a machine.",
        ),
        _Column("Weld (min)", (60, 35, 20, "-")),
        _Column("Paint (min)", (20, 30, 45, 25)),
        _Column(
            "Wait after Paint (min)",
            (0, 0, 0, 0),
            "Waiting that holds no machine, such as drying. It runs on through nights and "
            "weekends. Add such a column after any machine.",
        ),
        _Column(
            "Quantity",
            (None,) * 4,
            "Only for machines whose header has a time per piece or a rate, as in Cut (s/pc), "
            "Cut (min/100 pcs) or Cut (pcs/h).",
        ),
        _Column(
            "Due (min)",
            (200, 110, 150, "-"),
            "The time from the start by which the job should be done, or a date, which needs "
            "--start-date. Empty or - if it is never late.",
        ),
        _Column(
            "Hard deadline (min)", ("-",) * 4, "No plan may end the job later. Empty or - for none."
        ),
        _Column(
            "Weight",
            (1, 1, 1, 1),
            "How much the job's lateness counts.",
        ),
        _Column("Release (min)", (0, 0, 20, 0), "The earliest start, as a time or a date."),
        _Column(
            "Family",
            ("red", "white", "red", "white"),
            "What the sheet Setups goes by. Empty both if there are no setups.",
        ),
        _Column("Predecessor", ("-",) * 4, "The jobs that must come before it, between commas."),
        _Column(
            "Status",
            ("open",) * 4,
            "A job that is done, cancelled or on hold is not planned. With --previous, not "
            "started frees a job that the previous plan has begun.",
        ),
    ),
    "Setups": (
        _Column("Machine", ("Paint",) * 2, "A row for each change of family on a machine."),
        _Column("From", ("red", "white"), "The family of the job before."),
        _Column("To", ("white", "red"), "The family of the job after."),
        _Column("Setup (min)", (15, 5), "The time between the two."),
    ),
    "Stages": (
        _Column("Stage", ("Cut", "Weld", "Paint"), "A machine of the sheet Jobs."),
        _Column("Machines", (1, 1, 1), "How many identical ones work side by side there."),
    ),
    "Stops": (
        _Column("Machine", (), "A row for each maintenance or breakdown. Empty for all machines."),
        _Column("From", (), "A date and time, as 2027-01-13 10:00, or the time from the start."),
        _Column("To", (), "Work pauses until then. A date without a time includes that day."),
    ),
    "Shifts": (
        _Column("Machine", (), "A machine that has its own shifts. Empty for all the others."),
        _Column("Days", (), "As Mon-Fri."),
        _Column("Hours", (), "As 06:00-14:00,15:00-22:00. Shifts need --start-date."),
    ),
    "Holidays": (
        _Column("From", (), "A day without work, or with a time the beginning of some hours off."),
        _Column("To", (), "The last day, or the end of those hours. Empty for one day."),
    ),
    "Progress": (
        _Column("Job", (), "For --now: a row for each operation that did not run as planned."),
        _Column("Machine", ()),
        _Column("Start", (), "When it began. Leave both empty if it has not begun."),
        _Column("End", (), "When it ended, or is expected to. Empty if it is running."),
    ),
}


def template_report(_: None = None) -> Report:
    tables = {
        title: Table(
            [column.header for column in columns],
            list(zip(*(column.examples for column in columns), strict=True)),
        )
        for title, columns in _SHEETS.items()
    }
    helps = [
        [f"{title}: {column.header}", column.help]
        for title, columns in _SHEETS.items()
        for column in columns
        if column.help
    ]
    sheets = [Sheet(title, table) for title, table in tables.items()]
    return Report(
        document=lambda: {title: [table.header, *table.rows] for title, table in tables.items()},
        text=tables.values,
        sheet=lambda: tables["Jobs"],
        sheets=lambda: [*sheets, Sheet("Help", Table(HELP_HEADER, helps), prose=True)],
        outcome="replace the example, as the sheet Help says, then run exactmo plan on it",
    )
