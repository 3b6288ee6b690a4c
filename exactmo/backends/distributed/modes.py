"""A shop as ``ext/distributed`` takes it: one factory, with a *mode* for each job and speed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import TypeVar

from exactmo._native import distributed as native
from exactmo.core.errors import InputError
from exactmo.core.space import Decision
from exactmo.flowshop.data import Speeds, Variant
from exactmo.flowshop.distributed import (
    Speed,
    charge,
    decision,
    durations,
    orders,
    speed_row,
    speeds_of,
)
from exactmo.flowshop.instance import MAX_SETUPS
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.reduced import cost_of, reduced
from exactmo.flowshop.shop import Cost, Feature, Shop

Plan = Sequence[Sequence[int]]  # the modes of each factory, in order
T = TypeVar("T")

MOST_OPERATION_MODES = 10_000  # a label has two bytes for a mode
_MAKESPAN, _ENERGY, _IGNORED = 0, -1, -2  # as in problem.h


def choices(shop: Shop) -> list[Speed]:
    """Every way to run a job, the fastest first."""
    speeds = shop.speeds or Speeds()
    falling = sorted(range(len(speeds.paces)), key=speeds.paces.__getitem__)
    if not speeds.per_operation:
        return [*falling]
    if shop.jobs * len(falling) ** shop.machines > MOST_OPERATION_MODES:
        raise InputError(
            f"with {Feature.OPERATION_SPEEDS}, jobs * speeds^machines is past the limit of "
            f"{MOST_OPERATION_MODES:,}; use the backend cpsat, or one speed for each job"
        )
    return [*product(falling, repeat=shop.machines)]


class Modes:
    """An objective of None is ignored: the compiled searches take it to be zero."""

    def __init__(self, shop: Shop, objectives: Sequence[Objective | None]) -> None:
        self.shop, self.objectives = shop, tuple(objectives)
        self.factories = min(shop.factories, shop.jobs)
        speeds, has_energy = shop.speeds or Speeds(), Objective.ENERGY in objectives
        # A shorter operation delays nothing, where jobs may wait.
        only_fastest = not has_energy and shop.variant is not Variant.NO_WAIT
        self.speeds = [speeds.fastest] if only_fastest else choices(shop)
        if shop.setups and (shop.jobs * len(self.speeds)) ** 2 * shop.machines > MAX_SETUPS:
            raise InputError(
                f"with {len(self.speeds)} speeds for each job, the setups pass the limit of "
                f"{MAX_SETUPS:,}"
            )
        self._modes = [(job, speed) for job in range(shop.jobs) for speed in self.speeds]

        one, idle = self._one_factory(), speeds.idle * shop.machines * has_energy
        needs_makespan = bool(idle) or Objective.MAKESPAN in objectives
        costs = [(Cost((0,) * one.jobs, (int(needs_makespan),) * one.jobs, is_max=True), False)]
        special = {Objective.MAKESPAN: _MAKESPAN, Objective.ENERGY: _ENERGY, None: _IGNORED}
        kinds = []
        for objective in objectives:
            kinds.append(special.get(objective, len(costs)))
            if objective and objective not in special:
                costs.append((cost_of(one, objective), objective.needs_setups))
        charges = [charge(shop, *mode) * has_energy for mode in self._modes]
        # A no-wait shop keeps its machines, since the bounds need their loads.
        compiled = replace(reduced(replace(one, variant=Variant.BUFFERED)), shop=one)
        sizes = len(self.speeds), self.factories
        self.problem = native.Problem(compiled, *sizes, costs, kinds, charges, idle)

    def _one_factory(self) -> Shop:
        shop = self.shop

        def by_mode(rows: Sequence[T]) -> tuple[T, ...]:
            return tuple([rows[job] for job, _ in self._modes])

        return Shop(
            tuple(durations(shop, *mode) for mode in self._modes),
            by_mode(shop.due),
            by_mode(shop.weights),
            by_mode(shop.release),
            setups=shop.setups and tuple(by_mode([*map(by_mode, each)]) for each in shop.setups),
            skips=shop.skips and by_mode(shop.skips),
            variant=shop.variant,
        )

    def decision(self, plan: Plan) -> Decision:
        speeds = dict(self._modes[mode] for modes in plan for mode in modes)
        factories = sorted([self._modes[mode][0] for mode in modes] for modes in plan if modes)
        return decision(self.shop, factories, [speeds[job] for job in range(self.shop.jobs)])

    def plan(self, sequence: Decision) -> Plan:
        """A speed that has no mode gives way to the fastest."""
        ranks = {speed_row(self.shop, speed): rank for rank, speed in enumerate(self.speeds)}
        own = [ranks.get(speed_row(self.shop, s), 0) for s in speeds_of(self.shop, sequence)]
        factories = filter(None, orders(self.shop, sequence))
        return [[job * len(ranks) + own[job] for job in jobs] for jobs in factories]
