"""The backends for flow shops, and what each supports. A new one is an entry here."""

from collections.abc import Collection, Iterator, Sequence
from functools import partial
from importlib import import_module
from typing import Annotated, NamedTuple

from exactmo.backends.infeasible import NoSequence
from exactmo.core.backend import Backend
from exactmo.core.errors import InputError, warn
from exactmo.core.options import Option, one_of
from exactmo.flowshop.conflicts import evident_conflict
from exactmo.flowshop.objectives import JobCost, Objective
from exactmo.flowshop.shop import Feature, Shop


class Support(NamedTuple):
    """Where a backend's class is, to be imported when it is chosen, and which shops it takes.

    Attributes:
        job_costs: those that its objectives may be made of.
        features: what it takes beyond the plain shop, in any mix.
        pair: the only two objectives that it takes, if it is made for them.
        no_ties_with: the features with which it cannot list all the solutions of a point.
        anytime, splits: as in ``Problem``.
    """

    place: str
    job_costs: Collection[JobCost]
    features: Collection[Feature] = ()
    pair: Sequence[Objective] = ()
    no_ties_with: Collection[Feature] = ()
    one_machine: bool = False
    anytime: bool = False
    splits: bool = False

    def lacks(self, shop: Shop, objectives: Sequence[Objective]) -> Iterator[str]:
        if self.one_machine and shop.machines > 1:
            yield f"{shop.machines} machines"
        yield from (feature for feature in shop.features if feature not in self.features)
        for objective in objectives:
            foreign = self.pair and objective not in self.pair
            if foreign or objective.form.job_cost not in self.job_costs:
                yield objective


_LINEAR = (JobCost.COMPLETION, JobCost.FLOWTIME, JobCost.TARDINESS)
_COSTS = (*_LINEAR, JobCost.TARDY, JobCost.SETUP)
_FEATURES = (Feature.RELEASE, Feature.SETUPS, Feature.SKIPS, Feature.BLOCKING, Feature.NO_WAIT)
_WITH_PAIRS = (*_COSTS, JobCost.OVERTAKEN)
_WITH_RULES = (
    *(*_FEATURES, Feature.PRECEDENCE, Feature.DEADLINES, Feature.LAGS, Feature.LAST_LAGS),
    *(Feature.DOWNTIME, Feature.NOW, Feature.FROZEN),
)

# A new feature or job cost is refused by name until a backend lists it.
BACKENDS = {
    "native": Support("native.NativeBackend", _WITH_PAIRS, _WITH_RULES, anytime=True, splits=True),
    "cpsat": Support("cpsat.flowshop.CpSatFlowShop", _WITH_PAIRS, _WITH_RULES),
    "single-machine": Support(
        "single_machine.SingleMachineBackend",
        _LINEAR,
        pair=(Objective.TOTAL_FLOWTIME, Objective.MAX_TARDINESS),
        one_machine=True,
    ),
}
# What stands behind the same names for a shop with several factories or speeds.
_CHOICES = (Feature.FACTORIES, Feature.SPEEDS, Feature.OPERATION_SPEEDS)
_distributed = partial(
    Support,
    job_costs=(*_COSTS, JobCost.ENERGY),
    features=(*_FEATURES, *_CHOICES),
    no_ties_with=_CHOICES,
)
_DISTRIBUTED = {
    "native": _distributed("distributed.backend.DistributedBackend", anytime=True),
    "cpsat": _distributed("cpsat.distributed.CpSatDistributed"),
}
# And for a shop with parallel machines.
_ENDS = (*_LINEAR, JobCost.TARDY, JobCost.OVERTAKEN)
_STAGED = (
    *(Feature.PARALLEL, Feature.RELEASE, Feature.SETUPS, Feature.SKIPS, Feature.DEADLINES),
    *(Feature.LAGS, Feature.LAST_LAGS, Feature.DOWNTIME, Feature.NOW, Feature.FIXED),
)
_parallel = partial(Support, job_costs=_ENDS, features=_STAGED, no_ties_with=[Feature.PARALLEL])
_PARALLEL = {
    "native": _parallel("parallel.backend.ParallelBackend", anytime=True),
    "cpsat": _parallel("cpsat.parallel.CpSatParallel"),
}
BackendName = Annotated[
    str | None, Option("NAME", f"For a flow shop: {', '.join(BACKENDS)}. The first is the default.")
]


def backends_for(shop: Shop) -> dict[str, Support]:
    if shop.parallel:
        return BACKENDS | _PARALLEL
    return BACKENDS | _DISTRIBUTED if shop.is_distributed else BACKENDS


def choose_backend(
    shop: Shop, objectives: Sequence[Objective], name: str | None, method: str
) -> tuple[str, Backend]:
    """The named backend, else the first that takes the shop.

    In place of the native backend, ``auto`` takes the one-machine algorithm where it can.
    """
    backends = backends_for(shop)
    missing = {key: list(entry.lacks(shop, objectives)) for key, entry in backends.items()}
    if not name:
        name = next((key for key in BACKENDS if not missing[key]), "native")
        if name != "native":
            lacked = " or ".join(missing["native"])
            warn(f"the backend native does not support {lacked}, so the slower {name} is used")
    one_of(BACKENDS)("--backend", name)
    if (name, method) == ("native", "auto") and not missing["single-machine"]:
        name = "single-machine"
    if missing[name]:
        able = " or ".join(other for other in BACKENDS if not missing[other])
        advice = f"; use {able}" if able else f" with {Feature.PARALLEL}" * bool(shop.parallel)
        raise InputError(
            f"the backend {name} does not support {' or '.join(missing[name])}{advice}"
        )
    if evident_conflict(shop):
        return name, NoSequence(len(objectives))
    module, _, kind = backends[name].place.rpartition(".")
    return name, getattr(import_module(f"exactmo.backends.{module}"), kind)(shop, objectives)
