"""The five objectives, all minimised."""

from __future__ import annotations

from enum import StrEnum

from exactmo.core.errors import InputError


class Objective(StrEnum):
    MAKESPAN = "makespan"
    TOTAL_FLOWTIME = "total-flowtime"
    TOTAL_TARDINESS = "total-tardiness"
    WEIGHTED_TARDINESS = "weighted-tardiness"
    MAX_TARDINESS = "max-tardiness"

    @property
    def needs_due_dates(self) -> bool:
        return self not in (Objective.MAKESPAN, Objective.TOTAL_FLOWTIME)


def parse_objective(name: str) -> Objective:
    try:
        return Objective(str(name).strip().lower().replace("_", "-"))
    except ValueError:
        raise InputError(
            f"unknown objective {name!r}; choose from {', '.join(Objective)}"
        ) from None
