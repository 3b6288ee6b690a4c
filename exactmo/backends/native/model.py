"""What a shop's features leave true. Bounds and searches ask for properties, never for features.

A feature or a job cost that is not declared here keeps no property. Such a shop gets no bound, no
dominance and no depth-first search, and the sweep still solves it exactly.
"""

from enum import Enum, auto

from exactmo.flowshop.objectives import JobCost, Objective
from exactmo.flowshop.shop import Feature, Shop


class Property(Enum):
    # Every order of the jobs is a solution.
    ANY_ORDER = auto()
    # No cost rises because a machine is free sooner. Dominance rests on this.
    MONOTONE = auto()
    # Jobs with equal ``Reduced.traits``, due dates and weights can trade places.
    SYMMETRIC = auto()
    # A machine takes its jobs one at a time in the sequence's order, each for at least its time and
    # its least setup; and a job takes the machines on its route one after another.
    CAPACITY = auto()
    # No job ends later in a ``subshop`` than in the same order among all the jobs.
    HEREDITARY = auto()
    # No job ends sooner than in the plain shop with the same times.
    NO_SOONER = auto()
    # Every job visits every machine.
    FULL_ROUTES = auto()
    # The last job of a sequence ends last, when it leaves the last machine.
    LAST_ENDS_LAST = auto()
    # A setup is that of ``Shop.setups`` for the job and the one before it on the machine.
    PAIRWISE_SETUPS = auto()
    # Nothing but its neighbour in the sequence, and the setup between them, ever delays a job.
    NEIGHBOURS_ONLY = auto()
    # Every time is the length of a longest path from time 0 or a release date, and each step of a
    # path takes as long whenever it begins.
    LONGEST_PATHS = auto()
    # Every job ends exactly when it does in the plain shop.
    PLAIN = auto()


_P = Property
_BASIC = {_P.ANY_ORDER, _P.MONOTONE, _P.SYMMETRIC, _P.CAPACITY, _P.PAIRWISE_SETUPS, _P.HEREDITARY}
_DELAYING = _BASIC | {_P.NO_SOONER, _P.FULL_ROUTES, _P.LAST_ENDS_LAST}

KEEPS: dict[Feature | JobCost, set[Property]] = {
    Feature.RELEASE: _DELAYING | {_P.LONGEST_PATHS},
    Feature.SETUPS: _DELAYING | {_P.LONGEST_PATHS, _P.NEIGHBOURS_ONLY},
    Feature.BLOCKING: _DELAYING | {_P.LONGEST_PATHS, _P.NEIGHBOURS_ONLY},
    Feature.NO_WAIT: _DELAYING | {_P.LONGEST_PATHS, _P.NEIGHBOURS_ONLY},
    Feature.SKIPS: _BASIC,  # a job may overtake others where it skips a machine
    Feature.PRECEDENCE: set(Property) - {_P.ANY_ORDER},  # it only takes sequences away
    Feature.DEADLINES: set(Property) - {_P.ANY_ORDER},  # and none for ending sooner
    Feature.LAGS: _DELAYING,
    Feature.LAST_LAGS: _DELAYING - {_P.LAST_ENDS_LAST},
    Feature.DOWNTIME: _DELAYING,  # work that may begin sooner still ends no later
    Feature.NOW: _DELAYING,
    Feature.FROZEN: _DELAYING - {_P.ANY_ORDER},  # in ``Shop`` they take no time and no setup
    # ``Cost`` describes these fully, so their ``Form`` tells which bounds hold.
    JobCost.COMPLETION: set(Property),
    JobCost.FLOWTIME: set(Property),
    JobCost.TARDINESS: set(Property),
    JobCost.TARDY: set(Property),
    JobCost.SETUP: set(Property),
    JobCost.OVERTAKEN: set(Property),  # it depends on the job and the set before it alone
}


def properties_of(shop: Shop, *objectives: Objective) -> frozenset[Property]:
    """Those that every feature of the shop keeps, and the job cost of each objective."""
    parts: list[Feature | JobCost] = [
        *shop.features,
        *(objective.form.job_cost for objective in objectives),
    ]
    return frozenset(Property).intersection(*(KEEPS.get(part, ()) for part in parts))
