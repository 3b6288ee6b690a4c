"""What a user can say about a file, where its content leaves a doubt."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from typing import TypedDict


class ReadOptions(TypedDict, total=False):
    """The keywords of ``read``, which every call that takes an instance passes on."""

    pick: str | int | None
    input_format: str | None
    sheet: str | int | None
    encoding: str | None
    delimiter: str | None
    decimal: str | None
    jobs_in: str | None
    job_column: str | None
    due_column: str | None
    weight_column: str | None
    machine_columns: str | Sequence[str] | None
    ignore_columns: str | Sequence[str] | None
    time_unit: str | None
    start_date: str | date | None
    round_to: int | None
