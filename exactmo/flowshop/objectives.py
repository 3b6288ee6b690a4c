"""The objectives, all minimised. A new one is an entry here; other code asks for its properties."""

from __future__ import annotations

import re
from enum import Enum, StrEnum
from typing import NamedTuple, Self

from exactmo.core.errors import InputError
from exactmo.core.wording import nearest


class JobCost(Enum):
    """What one job adds to an objective. Each backend lists those that it can search for."""

    COMPLETION = "completion time"
    FLOWTIME = "completion time less release date"
    TARDINESS = "tardiness"
    TARDY = "one if it is late"
    SETUP = "its setups on all machines"
    OVERTAKEN = "the jobs that were before it in the previous order, and now come after it"
    ENERGY = "its operations' energy; the machines add theirs while they stand still"


class Formula(NamedTuple):
    """An objective is the sum of the jobs' costs or, with ``is_max``, the largest of them.

    Attributes:
        titles: a pattern for what a column of its values may be called, as lower-case letters.
        weighted: whether each job's cost is multiplied by its weight.
        is_time: whether a job's cost is a time, and so has the decimal places of the times.
    """

    job_cost: JobCost
    titles: str
    is_max: bool = False
    weighted: bool = False
    is_time: bool = True


class Objective(StrEnum):
    MAKESPAN = "makespan", Formula(JobCost.COMPLETION, "makespan|cmax", is_max=True)
    TOTAL_FLOWTIME = (
        "total-flowtime",
        Formula(JobCost.FLOWTIME, "(total|sum)?(flowtime|completiontime)s?|tft|tct|sumc[ij]?|csum"),
    )
    TOTAL_TARDINESS = (
        "total-tardiness",
        Formula(JobCost.TARDINESS, "(total|sum)?tardiness|tt|sumt[ij]?|tsum"),
    )
    WEIGHTED_TARDINESS = (
        "weighted-tardiness",
        Formula(
            JobCost.TARDINESS, "(total|sum)?weightedtardiness|twt|sumw[ij]?t[ij]?", weighted=True
        ),
    )
    MAX_TARDINESS = (
        "max-tardiness",
        Formula(JobCost.TARDINESS, "max(imum)?tardiness|tmax", is_max=True),
    )
    TARDY_JOBS = (
        "tardy-jobs",
        Formula(JobCost.TARDY, "(number|num|no)?(of)?(tardy|late)jobs|sumu[ij]?", is_time=False),
    )
    WEIGHTED_FLOWTIME = (
        "weighted-flowtime",
        Formula(
            JobCost.FLOWTIME,
            "(total|sum)?weighted(flowtime|completiontime)s?|twft|twct|sumw[ij]?[cf][ij]?",
            weighted=True,
        ),
    )
    TOTAL_SETUP = (
        "total-setup",
        Formula(JobCost.SETUP, "(total|sum)?(setup|changeover)(time)?s?|tst"),
    )
    REORDERED_PAIRS = (
        "reordered-pairs",
        Formula(JobCost.OVERTAKEN, "reorderedpairs|kendalltau(distance)?", is_time=False),
    )
    ENERGY = "energy", Formula(JobCost.ENERGY, "(total)?energy(consumption)?|tec")

    form: Formula

    def __new__(cls, name: str, form: Formula) -> Self:
        objective = str.__new__(cls, name)
        objective._value_, objective.form = name, form
        return objective

    @property
    def needs_due_dates(self) -> bool:
        return self.form.job_cost in (JobCost.TARDINESS, JobCost.TARDY)

    @property
    def needs_setups(self) -> bool:
        return self.form.job_cost is JobCost.SETUP

    @property
    def needs_previous(self) -> bool:
        return self.form.job_cost is JobCost.OVERTAKEN

    @property
    def needs_power(self) -> bool:
        return self.form.job_cost is JobCost.ENERGY

    @property
    def is_of_completions(self) -> bool:
        """Whether the jobs' completion times tell its value."""
        return not (self.needs_setups or self.needs_previous or self.needs_power)


def parse_objective(name: str) -> Objective:
    key = str(name).strip().lower().replace("_", "-")
    for objective in Objective:
        if objective == key:
            return objective
    letters = re.sub("[^a-z]", "", key)  # as in Cmax or TWT
    meant = next((each for each in Objective if re.fullmatch(each.form.titles, letters)), key)
    guess = nearest(meant, map(str, Objective))
    raise InputError(f"unknown objective {name!r}{guess}; choose from {', '.join(Objective)}")
